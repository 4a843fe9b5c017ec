"""What the package raises."""

from __future__ import annotations

from collections.abc import Sequence

_MOST_SHOWN = 10


class ModelError(ValueError):
    """A publication or model set is missing or wrong. The message names the file, series and key.

    Example:
        >>> parse_model_set("name = 'mine'", "mine.toml")
        Traceback (most recent call last):
        models.schema.errors.ModelError: mine.toml: key format: the file must start with format = 1
    """

    exit_status = 2

    @classmethod
    def listing(cls, origin: str, faults: Sequence[str]) -> ModelError:
        """One line for each of a file's faults."""
        lines = [f"{origin}: {fault}" for fault in faults[:_MOST_SHOWN]]
        if len(faults) > _MOST_SHOWN:
            lines.append(f"{origin}: and {len(faults) - _MOST_SHOWN} more")
        return cls("\n".join(lines))
