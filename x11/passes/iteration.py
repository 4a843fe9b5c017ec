"""Passes B, C and D. Each estimates the components afresh from a series that the last one cleaned.

A pass returns its tables by their textbook numbers, on the extended span. Tables 2 to 4 lack half a year at
each end.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from x11.components.tables import NO_VALUE
from x11.core.axis import Floats
from x11.core.errors import SeriesError
from x11.passes.extremes import replace_extremes
from x11.passes.filters import Filters, SeasonalChoice, Trend
from x11.passes.smoothing import centred_average
from x11.spec import Pinned

if TYPE_CHECKING:
    from x11.passes.calendar import Calendar, CalendarEstimate


class Pass(NamedTuple):
    tables: dict[int, Floats]
    #: Table 7 as the filter gave it.
    trend: Trend
    #: Whether each month had its own sigma: in pass B's tables 4 and 9, or in both tables 17 for pass C.
    months_differ: bool = False
    calendar: CalendarEstimate | None = None
    #: The series without its extreme values and calendar effects, which opens the next pass.
    cleaned: Floats = np.zeros(0)
    #: Table 13 without its calendar effects.
    irregular: Floats = np.zeros(0)


def cleaning_passes(
    filters: Filters, b1: Floats, calendar: Calendar | None, pinned: Pinned | None
) -> tuple[Pass, Pass]:
    """Passes B and C, each with its regression on the irregular if there is one."""
    in_b, in_c = map(dict, pinned.coefficients) if pinned and pinned.coefficients else (None, None)
    b = pass_b(filters, b1)
    estimate = calendar.estimate(b.tables[13], None, in_b) if calendar else None
    if estimate and not estimate.columns:
        calendar = estimate = None
    irregular = _without_calendar(filters, b.tables, b1, estimate)
    months_differ = filters.months_differ(irregular[: filters.observed.stop], 1)
    cleaned = _without_extremes(filters, b.tables, irregular, b1, months_differ)
    b = Pass(b.tables, b.trend, b.months_differ, estimate, cleaned, irregular)

    c = pass_c(filters, cleaned, b)
    estimate = calendar.estimate(c.tables[13], estimate, in_c) if calendar else None
    irregular = _without_calendar(filters, c.tables, b1, estimate)
    cleaned = _without_extremes(filters, c.tables, irregular, b1, months_differ)
    return b, Pass(c.tables, c.trend, months_differ, estimate, cleaned, irregular)


def pass_b(filters: Filters, b1: Floats) -> Pass:
    """Tables B1 to B13. Nothing has cleaned the series yet, so extreme SI values are replaced on the way."""
    b = _first_si(filters, b1)
    b[3] = b[4]
    irregular = filters.without_seasonal(b[3], filters.first_seasonal(b[3]), 1.0)
    months_differ = filters.months_differ(irregular[filters.measured(len(irregular))], 0)
    si, b[4] = _replaced(filters, b[3], filters.weights(irregular, months_differ))
    trend = _first_trend(filters, b, si, None)

    b[8] = filters.remove(b1, b[7])
    irregular = filters.without_seasonal(b[8], filters.second_seasonal(b[8]), 1.0)
    si, b[9] = _replaced(filters, b[8], filters.weights(irregular, months_differ))
    _irregular(filters, b, si, b1)
    return Pass(b, trend, months_differ)


def pass_c(filters: Filters, c1: Floats, b: Pass) -> Pass:
    """Tables C1 to C13."""
    c = _first_si(filters, c1)
    trend = _first_trend(filters, c, c[4], b.trend)
    c[9] = filters.remove(c1, c[7])
    _irregular(filters, c, c[9], b.tables[1])
    return Pass(c, trend)


def pass_d(filters: Filters, d1: Floats, c: Pass) -> tuple[Pass, Floats, SeasonalChoice]:
    """Tables D1 to D10, the modified SI values that gave D10, and its filter."""
    d = _first_si(filters, d1)
    trend = _first_trend(filters, d, d[4], c.trend)
    si, weights = filters.remove(d1, d[7]), c.tables[17]
    d[8] = si * c.tables[20] if filters.ratios else si + c.tables[20]
    if filters.options.calendarsigma in ("all", "select"):
        stop = filters.observed.stop
        si[:stop] = replace_extremes(d[8][:stop], weights[:stop], filters.period)
    d[9] = np.where(weights == 1, NO_VALUE, si)
    d[10], choice = filters.final_seasonal(si)
    return Pass(d, trend), si, choice


def _without_calendar(
    filters: Filters, tables: dict[int, Floats], series: Floats, estimate: CalendarEstimate | None
) -> Floats:
    """Add table 19, the series less the regression's effects, and return the irregular less the same."""
    if not estimate:
        return tables[13]
    rows = filters.axis.within(estimate.axis)
    estimated, remaining = estimate.estimated.both[rows], estimate.remaining[rows]
    if filters.mode == "logadd":
        estimated, remaining = np.log(estimated), np.log(remaining)
    tables[19] = filters.remove(series, remaining)
    return filters.remove(tables[13], estimated)


def _without_extremes(
    filters: Filters, tables: dict[int, Floats], irregular: Floats, series: Floats, months_differ: bool
) -> Floats:
    """Add tables 17 and 20 to a pass, and return the series that opens the next one."""
    weights = tables[17] = filters.weights(irregular, months_differ)
    if filters.ratios:
        tables[20] = irregular / (1 + weights * (irregular - 1))
    else:
        tables[20] = irregular * (1 - weights)
    if filters.mode == "pseudoadd":
        return tables[7] * (tables[10] + weights * (irregular - 1))
    return filters.remove(tables.get(19, series), tables[20])


def _first_si(filters: Filters, series: Floats) -> dict[int, Floats]:
    half = filters.period // 2
    level = centred_average(series, filters.period)
    return {1: series, 2: level, 4: filters.remove(series[half:-half], level)}


def _replaced(filters: Filters, si: Floats, weights: Floats) -> tuple[Floats, Floats]:
    """The SI values with the extremes replaced, and the replacements alone."""
    modified = replace_extremes(si, weights, filters.period)
    return modified, np.where(weights == 1, NO_VALUE, modified)


def _first_trend(filters: Filters, tables: dict[int, Floats], si: Floats, previous: Trend | None) -> Trend:
    """Add tables 5 to 7."""
    period, half, series = filters.period, filters.period // 2, tables[1]
    inner = filters.first_seasonal(si)
    seasonal = tables[5] = np.concatenate((inner[half:period], inner, inner[-period:-half]))
    tables[6] = filters.remove(series, seasonal)
    if filters.mode == "pseudoadd":
        # The ends have no first trend, so they stay ratios.
        if not (seasonal[:half].all() and seasonal[-half:].all()):
            raise SeriesError("a month is zero in every year, so it has no factor; use the additive mode")
        tables[6][half:-half] = filters.without_seasonal(series[half:-half], inner, tables[2])
    trend = filters.trend(tables[6], previous)
    tables[7] = filters.positive(trend.values) if filters.ratios else trend.values
    return trend


def _irregular(filters: Filters, tables: dict[int, Floats], si: Floats, b1: Floats) -> None:
    """Add tables 10, 11 and 13."""
    tables[10] = filters.second_seasonal(si)
    tables[11] = filters.without_seasonal(b1, tables[10], tables[7])
    tables[13] = filters.remove(tables[11], tables[7])
