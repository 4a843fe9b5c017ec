"""Seasonal adjustment with X-13's numbers: `x11.adjust(series)`."""

from typing import TYPE_CHECKING, Any

from x11.api.adjust import adjust
from x11.api.result import Result
from x11.core.axis import Date
from x11.core.errors import AdjustmentError, CollinearityError, ConvergenceError, SeriesError, SpecError
from x11.spec import Arima, OutlierSearch, Spec, parse_regressors

if TYPE_CHECKING:
    from x11.spc import read_spc, write_spc

#: Stored with each release. Raise it whenever a change moves the numbers.
ENGINE_VERSION = "1"

__all__ = [
    "ENGINE_VERSION", "AdjustmentError", "Arima", "CollinearityError", "ConvergenceError", "Date",
    "OutlierSearch", "Result", "SeriesError", "Spec", "SpecError", "adjust", "parse_regressors",
    "read_spc", "write_spc",
]  # fmt: skip


def __getattr__(name: str) -> Any:
    """The spec-file functions load on first use, so that importing the engine stays quick."""
    if name not in ("read_spc", "write_spc"):
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from x11 import spc

    return getattr(spc, name)
