"""Seasonal adjustment with X-13's numbers: `x11.adjust(series)`.

In the examples, `series` is `flows.demo.data.industry()`, and the other names are in `x11` and `x11.spec`.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from x11.core.axis import Date
from x11.core.errors import AdjustmentError, CollinearityError, ConvergenceError, SeriesError, SpecError
from x11.spec import Arima, OutlierSearch, Spec, parse_regressors

if TYPE_CHECKING:
    from x11.api.adjust import adjust
    from x11.api.result import Result
    from x11.spc import read_spc, write_spc

#: Stored with each release. Raise it whenever a change moves the numbers.
ENGINE_VERSION = "2"

__all__ = [
    "ENGINE_VERSION", "AdjustmentError", "Arima", "CollinearityError", "ConvergenceError", "Date",
    "OutlierSearch", "Result", "SeriesError", "Spec", "SpecError", "adjust", "parse_regressors",
    "read_spc", "write_spc",
]  # fmt: skip

_ON_FIRST_USE = {"adjust": "api.adjust", "Result": "api.result", "read_spc": "spc", "write_spc": "spc"}


def __getattr__(name: str) -> Any:
    """What needs pandas loads on first use, so that a run on arrays starts quickly."""
    if name not in _ON_FIRST_USE:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    value = globals()[name] = getattr(import_module(f"x11.{_ON_FIRST_USE[name]}"), name)
    return value


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
