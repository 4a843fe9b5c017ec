"""Passes B, C and D. Each estimates the components afresh from a series that the last one cleaned.

Tables have their textbook names and lie on the extended span; 2 to 4 lack half a year at each end. In each
pass, 1 is the series, 2 a first trend, 3 and 4 the seasonal-irregular (SI) values, 5 their factors, 6 the
series adjusted, 7 its Henderson trend, 8 and 9 the SI values again, 10 their factors, 11 the series adjusted,
13 the irregular, 17 its weights, 19 the series less calendar effects, and 20 the extreme values.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from x11.components.tables import NO_VALUE
from x11.core.axis import Floats
from x11.passes.extremes import replace_extremes
from x11.passes.filters import Filters, SeasonalChoice, Trend
from x11.passes.smoothing import centred_average

if TYPE_CHECKING:
    from x11.passes.calendar import Calendar, CalendarEstimate
    from x11.spec import Pinned


class Cleaning(NamedTuple):
    """How pass B or C ends."""

    calendar: CalendarEstimate | None
    #: Table 13 without its calendar effects.
    irregular: Floats
    #: Whether table 17 gave each month its own sigma.
    months_differ: bool
    #: The series without its extreme values and calendar effects, which opens the next pass.
    cleaned: Floats


class PassB(NamedTuple):
    b1: Floats
    b2: Floats
    b3: Floats
    b4: Floats
    b5: Floats
    b6: Floats
    b7: Floats
    b8: Floats
    b9: Floats
    b10: Floats
    b11: Floats
    b13: Floats
    b17: Floats
    b19: Floats | None
    b20: Floats
    trend: Trend
    end: Cleaning
    #: Whether B4 and B9 gave each month its own sigma.
    months_differ: bool


class PassC(NamedTuple):
    c1: Floats
    c2: Floats
    c4: Floats
    c5: Floats
    c6: Floats
    c7: Floats
    c9: Floats
    c10: Floats
    c11: Floats
    c13: Floats
    c17: Floats
    c19: Floats | None
    c20: Floats
    trend: Trend
    end: Cleaning


class PassD(NamedTuple):
    d1: Floats
    d2: Floats
    d4: Floats
    d5: Floats
    d6: Floats
    d7: Floats
    d8: Floats
    d9: Floats
    d10: Floats
    trend: Trend
    #: The modified SI values that gave D10, and its filter.
    si: Floats
    choice: SeasonalChoice


def pass_b(x: Filters, b1: Floats, calendar: Calendar | None, pinned: Pinned | None) -> PassB:
    """Nothing has cleaned the series yet, so extreme SI values are replaced on the way."""
    b2 = centred_average(b1, x.period)
    b3 = x.remove(b1[x.inner], b2)
    irregular = x.without_seasonal(b3, x.first_seasonal(b3)[x.inner], 1.0)
    differ = x.months_differ(irregular[x.measured(len(irregular))], 0)
    b4, si = _replacements(x, b3, irregular, differ)
    b5 = x.first_seasonal(si)
    b6 = x.first_adjusted(b1, b5, b2)
    b7, trend = x.trend(b6, None)
    b8 = x.remove(b1, b7)
    b9, si = _replacements(x, b8, x.without_seasonal(b8, x.second_seasonal(b8), 1.0), differ)
    b10 = x.second_seasonal(si)
    b11 = x.without_seasonal(b1, b10, b7)
    b13 = x.remove(b11, b7)
    b15 = calendar.estimate(b13, None, _coefficients(pinned, 0)) if calendar else None
    b17, b19, b20, end = _cleaning(x, b1, b7, b10, b13, b15 if b15 and b15.columns else None, None)
    return PassB(b1, b2, b3, b4, b5, b6, b7, b8, b9, b10, b11, b13, b17, b19, b20, trend, end, differ)


def pass_c(x: Filters, b: PassB, calendar: Calendar | None, pinned: Pinned | None) -> PassC:
    c1, b15 = b.end.cleaned, b.end.calendar
    c2 = centred_average(c1, x.period)
    c4 = x.remove(c1[x.inner], c2)
    c5 = x.first_seasonal(c4)
    c6 = x.first_adjusted(c1, c5, c2)
    c7, trend = x.trend(c6, b.trend)
    c9 = x.remove(c1, c7)
    c10 = x.second_seasonal(c9)
    c11 = x.without_seasonal(b.b1, c10, c7)
    c13 = x.remove(c11, c7)
    c15 = calendar.estimate(c13, b15, _coefficients(pinned, 1)) if calendar and b15 else None
    c17, c19, c20, end = _cleaning(x, b.b1, c7, c10, c13, c15, b.end.months_differ)
    return PassC(c1, c2, c4, c5, c6, c7, c9, c10, c11, c13, c17, c19, c20, trend, end)


def pass_d(x: Filters, c: PassC) -> PassD:
    d1 = c.end.cleaned
    d2 = centred_average(d1, x.period)
    d4 = x.remove(d1[x.inner], d2)
    d5 = x.first_seasonal(d4)
    d6 = x.first_adjusted(d1, d5, d2)
    d7, trend = x.trend(d6, c.trend)
    si = x.remove(d1, d7)
    d8 = si * c.c20 if x.ratios else si + c.c20
    if x.options.calendarsigma in ("all", "select"):
        si[: x.observed.stop] = replace_extremes(d8[: x.observed.stop], c.c17[: x.observed.stop], x.period)
    d9 = np.where(c.c17 == 1, NO_VALUE, si)
    d10, choice = x.final_seasonal(si)
    return PassD(d1, d2, d4, d5, d6, d7, d8, d9, d10, trend, si, choice)


def _coefficients(pinned: Pinned | None, which: int) -> dict[str, float] | None:
    return dict(pinned.coefficients[which]) if pinned and pinned.coefficients else None


def _replacements(x: Filters, si: Floats, irregular: Floats, months_differ: bool) -> tuple[Floats, Floats]:
    """The replacements of the extreme SI values alone, and the SI values with them."""
    weights = x.weights(irregular, months_differ)
    modified = replace_extremes(si, weights, x.period)
    return np.where(weights == 1, NO_VALUE, modified), modified


def _cleaning(
    x: Filters, b1: Floats, trend: Floats, seasonal: Floats, irregular: Floats,
    calendar: CalendarEstimate | None, differ: bool | None,
) -> tuple[Floats, Floats | None, Floats, Cleaning]:  # fmt: skip
    """Tables 17, 19 and 20. Pass B tests whether the months differ, and pass C takes its answer."""
    series = b1
    if calendar:
        rows = x.axis.within(calendar.axis)
        scale = np.log if x.mode == "logadd" else np.asarray
        series = x.remove(b1, scale(calendar.remaining[rows]))
        irregular = x.remove(irregular, scale(calendar.estimated.both[rows]))
    differ = x.months_differ(irregular[: x.observed.stop], 1) if differ is None else differ
    weights = x.weights(irregular, differ)
    extremes = irregular / (1 + weights * (irregular - 1)) if x.ratios else irregular * (1 - weights)
    pseudo = x.mode == "pseudoadd"
    cleaned = trend * (seasonal + weights * (irregular - 1)) if pseudo else x.remove(series, extremes)
    return weights, series if calendar else None, extremes, Cleaning(calendar, irregular, differ, cleaned)
