"""The two ways in which getting data goes wrong: bad input (exit 2) and a failing source (exit 1)."""

from flows.runtime.errors import DessazError, InputError

__all__ = ["BlockedError", "InputError", "SourceError"]


class SourceError(DessazError):
    """IBGE's services failed, or answered with something other than the data."""


class BlockedError(SourceError):
    """A proxy or a certificate stands in the way, so asking again is of no use."""
