"""From a whole line of dates to periods: day against month, 2022.1 against 2022.10, month against quarter."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from flows.sources import periods
from flows.sources.files.decode import cells
from flows.sources.files.decode.sheet import Indices, Line, Mask, first_of, last_where
from flows.sources.periods import Form
from flows.sources.replies import Hints
from x11.core.axis import Ints

_LAST_DAYS = np.array([31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])


class Timeline(NamedTuple):
    """For each cell of a line. A year is zero where the cell gives none, and periods count from 1."""

    years: Ints
    periods: Ints
    frequency: int
    month_ends: bool = False


def settle(line: Line, hints: Hints, *, year_count: int = 0) -> Timeline:
    """Every cell must be a period. `year_count` is how many years the table names outside the line."""
    distinct, inverse = np.unique(line.cells, return_inverse=True)
    form, year, first, second = _fields(line, distinct)[inverse].T
    if (form == Form.FRACTION).any():
        return _fractions(line)
    period = first.copy()
    if (slashed := form == Form.SLASHED).any():
        day_first = _day_first(line.only(slashed), year[slashed], first[slashed], second[slashed], hints)
        if day_first:
            period[slashed], second[slashed] = second[slashed], first[slashed]
    if (dated := slashed | (form == Form.DATE)).any():
        if not slashed.any() and _swapped(year[dated], period[dated], second[dated]):
            line.sheet.remark("swapped_dates")
            period[dated] = second[dated]
        else:
            _refuse_days(line.only(dated), year[dated] * 12 + period[dated], second[dated], hints)
    if (dotted := form == Form.DOTTED).any():
        period[_octobers(year, period, dotted & (second == 1), (second == 2) & dotted)] = 10
    frequency = _frequency(line, form, period, second, max(year_count, np.unique(year).size), hints)
    month_ends = bool(dated.all() and (second >= _LAST_DAYS[period.clip(1, 12) - 1]).all())
    return Timeline(year, period, frequency, month_ends)


def steps_like_time(line: Line) -> bool:
    """Whether numbers that could be periods follow one another as periods do."""
    distinct = np.unique(line.cells)
    form, year, first, _ = _fields(line, distinct).T
    if (form == Form.FRACTION).any():
        # Each January is a bare year, and so is not among these cells.
        months = np.union1d(np.round(12 * line.sheet.value[distinct]), 12 * year)
    else:
        months = np.unique(year * 12 + first)
    steps = np.diff(months)
    # From the fourth quarter to the next first is nine, when quarters are numbered like months.
    regular = np.isin(steps, (1, 3, 9)).sum() >= 0.75 * steps.size
    return bool(regular and 1.25 * months.size >= distinct.size)


def _fields(line: Line, distinct: Indices) -> Ints:
    sheet = line.sheet
    # 42005 is 1 January 2015, but also April 2005 without its zero.
    serials = bool(line.has(cells.SERIAL).any()) and not line.has(cells.CODED)[line.has(cells.SERIAL)].all()
    whens = [
        periods.serial(sheet.value[cell])
        if serials and sheet.kind[cell] & cells.SERIAL
        else cells.when_of(sheet.cells[cell], int(sheet.kind[cell]), sheet.value[cell])
        for cell in distinct
    ]
    if None in whens:
        raise line.fault(first_of(line.cells == distinct[whens.index(None)]), NOT_A_PERIOD)
    return np.array(whens, dtype=np.int64).reshape(-1, 4)


NOT_A_PERIOD = "is not a month or a quarter; write it like 2022-12, dez/22 or 2022Q4"


def _fractions(line: Line) -> Timeline:
    twelfths = 12 * line.sheet.value[line.cells]
    if (odd := ~(np.abs(twelfths - np.round(twelfths)) < 0.07)).any():
        culprits = line.has(cells.YEAR) if odd.mean() > 0.5 and line.has(cells.YEAR).any() else odd
        if odd.mean() > 0.5 and not line.has(cells.YEAR).any():
            culprits = _fields(line, line.cells)[:, 0] == Form.FRACTION
        raise line.fault(first_of(culprits), NOT_A_PERIOD)
    years, months = np.divmod(np.round(twelfths).astype(np.int64), 12)
    return Timeline(years, months + 1, 12)


def _day_first(line: Line, year: Ints, first: Ints, second: Ints, hints: Hints) -> bool:
    if hints.dates:
        day_first = hints.dates == "dmy"
        if (wrong := (second if day_first else first) > 12).any():
            raise line.fault(first_of(wrong), f"is not a date in the order of --dates {hints.dates}")
        return day_first
    days_first, months_first = first > 12, second > 12
    if days_first.any() and months_first.any():
        rare, usual = sorted((days_first, months_first), key=np.count_nonzero)
        other = line.locate(first_of(usual))
        raise line.fault(first_of(rare), f"has its day and month in the opposite order from {other}")
    if days_first.any() or months_first.any() or (first == second).all():
        return not months_first.any()
    # The day stays the same while the month moves.
    as_dmy, as_mdy = (np.unique(year * 12 + month).size for month in (second, first))
    if max(as_dmy, as_mdy) < 2 * min(as_dmy, as_mdy):
        cause = "may have the day or the month first, and the other dates do not settle it"
        raise line.fault(first_of(first != second), f"{cause}; give --dates dmy or --dates mdy")
    return as_dmy > as_mdy


def _swapped(year: Ints, month: Ints, day: Ints) -> bool:
    return bool(
        (month == 1).all() and day.max() <= 12 and np.unique(day).size > 3 and year.min() < year.max()
    )


def _refuse_days(line: Line, months: Ints, days: Ints, hints: Hints) -> None:
    dates, where = np.unique(months * 32 + days, return_index=True)
    if dates.size > 3.5 * np.unique(months).size:
        n = first_of(np.diff(dates // 32) == 0)
        advice = f"check --dates {hints.dates}, or " if hints.dates else ""
        raise line.fault(
            int(where[n + 1]),
            f"is in the same month as {line.locate(int(where[n]))}: the dates are daily or weekly; "
            f"{advice}give one value for each month or quarter",
        )


def _octobers(year: Ints, period: Ints, short: Mask, long: Mask) -> Mask:
    """Which of the cells written like 2022.1 are October, whose zero a spreadsheet dropped."""
    doubtful: Mask = short & (period == 1)
    if (long & (period == 10)).any() or not doubtful.any():
        return np.zeros_like(doubtful)
    if (long & (period < 10)).any():
        return doubtful
    if period.max() <= 4 or doubtful.all():
        return np.zeros_like(doubtful)
    # January and October are written alike, so only the neighbours tell.
    before = last_where(~doubtful)
    after = period.size - 1 - last_where(~doubtful[::-1])[::-1]
    october = np.zeros_like(doubtful)
    for side in (before, after):
        near = side.clip(0, period.size - 1)
        october |= (near == side) & (year[near] == year) & np.isin(period[near], (9, 11))
    return doubtful & october


def _frequency(line: Line, form: Ints, period: Ints, digits: Ints, years: int, hints: Hints) -> int:
    quarters, numbered = form == Form.QUARTER, (form == Form.NUMBERED) | (form == Form.DOTTED)
    if quarters.any():
        if (months := ~quarters & ~(numbered & (period <= 4))).any():
            other = line.locate(first_of(quarters))
            raise line.fault(first_of(months), f"is a month, among quarters such as {other}")
        return 4
    if not numbered.all() or period.max() > 4 or hints.frequency == "monthly":
        return 12
    if hints.frequency == "quarterly" or (years > 1 and period.max() == 4 and period.min() == 1):
        return 4
    if (digits == 2).all():
        return 12
    cause = "may be a month or a quarter, and the other dates do not settle it"
    raise line.fault(0, f"{cause}; give --frequency monthly or --frequency quarterly")
