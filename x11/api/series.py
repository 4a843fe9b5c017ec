"""Between pandas' indexes and the engine's axis."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from x11.core.axis import Axis, Floats, Ints, Table
from x11.core.dates import dated_for
from x11.core.errors import SeriesError
from x11.core.notices import Message
from x11.core.series import in_order, usable
from x11.spec import Span
from x11.spec.model import cut

_FREQUENCIES = ((pd.PeriodDtype("M"), 12), (pd.PeriodDtype("Q-DEC"), 4))


def read_series(series: pd.Series[float], span: Span) -> Table:
    """The series in date order, cut to `span`. Gaps inside it become NaN; empty ends are dropped."""
    if not isinstance(series, pd.Series):
        raise SeriesError(f"expected a pandas Series, not {type(series).__name__}")
    try:
        values = _floats(series)
    except (TypeError, ValueError) as error:
        raise SeriesError(f"the series holds something other than numbers: {error}") from None
    if not values.size or (math.isnan(values[0]) and np.isnan(values).all()):
        raise SeriesError("the series has no values")
    ordinals, frequency = _ordinals(series.index)
    axis = Axis(ordinals.item(0), len(ordinals), frequency)
    if _are_those_of(axis, ordinals):
        table = Table(axis, values)
    else:
        if np.ptp(ordinals) + 1 < len(ordinals):
            _refuse_finer(series.index)
        table = in_order(ordinals, values, frequency)
    if frequency == 4:
        table = Table(replace(table.axis, shift=_shift(series.index) or 0), table.values)
    return usable(table, cut(table.axis, dated_for(span, frequency), "span"))


def _floats(series: pd.Series[float]) -> Floats:
    if series.dtype == np.float64:
        return np.array(series.values)
    return np.array(series.to_numpy(dtype=np.float64, na_value=np.nan), np.float64)


def _are_those_of(axis: Axis, ordinals: Ints) -> bool:
    return ordinals.tobytes() == axis.ordinals.tobytes()


def quarter_notices(index: pd.Index, axis: Axis, uses_calendar: bool) -> tuple[str, ...]:
    """Which months a quarter was taken to cover, unless that is plain or moves nothing."""
    if axis.frequency != 4 or not (axis.shift or (uses_calendar and _shift(index) is None)):
        return ()
    which = {"quarter": axis.label(0), "first": axis.months.label(0), "last": axis.months.label(2)}
    if axis.shift:
        english = "the quarters are not the calendar's: {quarter} stands for {first} to {last}, and so on"
        return (Message("fiscal_quarters", english, **which),)
    english = (
        "the dates were taken for calendar quarters, starting with {first} to {last}; "
        "for other quarters, date each by its last day or give the index a frequency such as QS-DEC"
    )
    return (Message("calendar_quarters", english, **which),)


def _shift(index: Any) -> int | None:
    """`Axis.shift` for quarterly dates; None when they could open a quarter or lie inside one."""
    place, unit = (int(index[0].month) - 1) % 3, index.freqstr or ""
    if isinstance(index, pd.PeriodIndex):
        return place - 2 if unit.startswith("Q") else None if place else 0
    if unit.startswith(("QS", "BQS")):
        return place
    if unit.startswith(("Q", "BQ")) or index.is_month_end.all():
        return place - 2
    return None if place else 0


def _refuse_finer(index: Any) -> None:
    """Weekly or daily data are not monthly data with repeated dates."""
    moments = (index.to_timestamp() if isinstance(index, pd.PeriodIndex) else index).unique().sort_values()
    if len(moments) > 1 and (days := np.median(np.diff(moments.values)) / np.timedelta64(1, "D")) < 20:
        what = {7: "weekly", 1: "daily"}.get(days) or f"{days:g} days apart"
        raise SeriesError(
            f"the data are {what}, and only monthly and quarterly series are adjusted; "
            "sum or average them by month first, as with series.resample('MS').sum()"
        )


def index_like(given: pd.Index, axis: Axis) -> pd.Index:
    """An index for `axis` that lines up with the one that the user gave."""
    ordinals, _ = _ordinals(given)
    if _are_those_of(axis, ordinals):
        return given.view()
    periods = axis.index()
    if isinstance(given, pd.PeriodIndex) and given.freqstr == periods.freqstr:
        return periods.rename(given.name)
    positions = pd.Index(ordinals).get_indexer(pd.Index(axis.ordinals))
    if (positions >= 0).all():
        return given[positions]
    # Forecasts and gaps have no dates in the input: continue its pattern.
    step = 12 // axis.frequency
    anchor, offsets = given[0], (axis.ordinals - ordinals[0]) * step
    if isinstance(given, pd.PeriodIndex):
        months = pd.PeriodIndex([anchor.asfreq("M") + int(offset) for offset in offsets])
        return months.asfreq(given.freqstr).rename(given.name)
    day = 31 if given.is_month_end.all() else anchor.day  # type: ignore[attr-defined]
    dates = [anchor + pd.DateOffset(months=int(offset), day=day) for offset in offsets]
    return pd.DatetimeIndex(dates, name=given.name)


def _ordinals(index: pd.Index) -> tuple[Ints, int]:
    if not isinstance(index, (pd.PeriodIndex, pd.DatetimeIndex)):
        raise SeriesError("the series needs a monthly or quarterly PeriodIndex or DatetimeIndex")
    if index.hasnans:
        raise SeriesError("the series has a value without a date")
    if isinstance(index, pd.PeriodIndex):
        for kind, frequency in _FREQUENCIES:
            if index.dtype == kind:
                return index.asi8 + 1970 * frequency, frequency
    months = np.asarray(index.year, dtype=np.int64) * 12 + np.asarray(index.month) - 1
    step = int(np.gcd.reduce(months - months[0]))
    if step not in (0, 1, 3):
        raise SeriesError(
            f"the dates are {step} months apart; only monthly and quarterly series are adjusted"
        )
    return (months // 3, 4) if step == 3 else (months, 12)
