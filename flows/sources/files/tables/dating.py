"""The period of every cell of a table, when dates may be split between a row and a column."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from flows.sources import periods
from flows.sources.files import headings
from flows.sources.files.dates.timeline import settle
from flows.sources.files.decode.cells import CODED, NUMBER, PART, PERIOD, SMALL, YEAR
from flows.sources.files.decode.sheet import Indices, Line, Mask, Sheet, first_of, last_where
from flows.sources.files.tables.layout import SheetTable, set_aside
from flows.sources.pieces import period_label
from flows.sources.replies import Hints
from x11.core.axis import Ints

_YEAR = re.compile(r"(?<![\d.,/=])(?:19|20)\d\d(?![\d.,/]|\s*=)")


class Times(NamedTuple):
    """A cell's period is its row's part plus its column's."""

    rows: Ints
    columns: Ints
    frequency: int
    month_ends: bool


def line_of_years(table: SheetTable) -> Line | None:
    """The column or header row with the years, if the dates lack them. The table loses what has no year."""
    sheet, anchor = table.sheet, table.anchor
    if anchor.family not in (PART, SMALL) or _line_of_dates(table).has(PERIOD | CODED).any():
        return None
    rows = (Line(sheet, False, n, table.columns) for n in table.header if anchor.down or n != anchor.index)
    columns = sorted(table.stubs, key=lambda column: not headings.is_time(table.heading(column)))
    # Over the columns of labels a row of years has headings, so only its numbers count.
    found = [line for line in rows if 2 * line.has(YEAR).sum() > line.has(NUMBER).sum()]
    found += [line for line in map(table.column, columns) if line.mostly(YEAR)]
    if not found:
        return None
    line, source = found[0], last_where(found[0].cells > 0)
    kept = (source >= 0) & line.has(YEAR)[source]
    if line.down == anchor.down and not kept.all():
        n = first_of(~kept)
        raise line.fault(n, "is not a year" if line.cells[n] else "is empty, so the month there has no year")
    valued = (sheet.kinds[np.ix_(table.rows, table.columns)] & NUMBER).any(axis=int(line.down))
    if line.down:
        set_aside(line, kept, valued, "is not a year")
        table.rows = table.rows[kept]
    else:
        labels = np.cumsum(kept) == 0
        set_aside(line, kept, valued & ~labels, "is not a year")
        table.columns = table.columns[kept | (labels & ~valued)]
    return replace(line, positions=table.rows if line.down else table.columns)


def times_of(table: SheetTable, years: Line | None, titles: Sequence[str], hints: Hints) -> Times:
    line = _line_of_dates(table)
    heading = table.heading(line.index) if line.down else ""
    if not hints.frequency and (headings.is_quarter(heading) or headings.is_month(heading)):
        hints = replace(hints, frequency="quarterly" if headings.is_quarter(heading) else "monthly")
    named = np.zeros(1, np.int64) if years is None else _years_of(table.sheet, years.cells)
    year, period, frequency, month_ends = settle(line, hints, year_count=np.unique(named).size)
    line.account()
    if not year.all():
        if years is None:
            year = _implied_years(table, line, year, titles)
        year = year + _next_year(table, line, years, year if years is None else named, period, frequency)
    times = Times(
        np.zeros(table.rows.size, np.int64), np.zeros(table.columns.size, np.int64), frequency, month_ends
    )
    (times.rows if line.down else times.columns)[:] += year * frequency + period - 1
    if years is not None:
        years.account()
        (times.rows if years.down else times.columns)[:] += named * frequency
    return times


def _next_year(
    table: SheetTable,
    line: Line,
    years: Line | None,
    year: Ints,
    period: Ints,
    frequency: int,
) -> Mask:
    """The months that follow December within a crop or fiscal year, which is named for its start."""
    none, steps = np.zeros(period.size, bool), np.diff(period)
    crosswise = years is not None and years.down != line.down
    within = np.ones(steps.size, bool) if crosswise else np.diff(year) == 0
    onward = steps % frequency == 1
    if not (within & onward & (steps < 0)).any() or (steps[within] % frequency > 1).mean() > 0.05:
        return none
    opening = np.unique(period[1:][onward & ~within]) if (onward & ~within).any() else period[:1]
    if opening.size > 1:
        return none
    later: Mask = period < opening[0]
    valued = (table.sheet.kinds[np.ix_(table.rows, table.columns)] & NUMBER) > 0
    if years is not None and years.down:
        valued[:, table.columns == years.index] = False
    valued, earliest = valued if line.down else valued.T, year == year.min()
    # A pivot of calendar years has its months in this order if the series starts in mid-year.
    if not (valued[later][:, earliest] if crosswise else valued[later & earliest]).any():
        return none
    first = int(year.min() * frequency + opening[0] - 1)
    span = {"first": period_label(first, frequency), "last": period_label(first + frequency - 1, frequency)}
    table.sheet.remark("crop_year", year=int(year.min()), **span)
    return later


def _line_of_dates(table: SheetTable) -> Line:
    """With a merged date standing for each of the cells that it covers."""
    down = table.anchor.down
    line = Line(table.sheet, down, table.anchor.index, table.rows if down else table.columns)
    return replace(line, positions=line.positions[last_where(line.cells > 0).clip(0)])


def _years_of(sheet: Sheet, cells: Indices) -> Ints:
    """Each cell's year, or that of the last cell before it that has one."""
    distinct, inverse = np.unique(cells, return_inverse=True)
    years = np.zeros(distinct.size, np.int64)
    for n in np.flatnonzero(sheet.kind[distinct] & YEAR):
        years[n] = periods.year_in(sheet.text(distinct[n])) or sheet.value[distinct[n]]
    return _carried(years[inverse])


def _carried(years: Ints) -> Ints:
    return np.take(years, last_where(years > 0).clip(0))


def _implied_years(table: SheetTable, line: Line, year: Ints, titles: Sequence[str]) -> Ints:
    """Years that stand once for many months: earlier in the same line, or in a title or the sheet's name."""
    sheet = table.sheet
    start, stop = (
        min([*table.titles, *table.header, table.rows[0]]) if line.down else 0,
        line.positions[-1] + 1,
    )
    cells = sheet.grid[start:stop, line.index] if line.down else sheet.grid[line.index, :stop]
    stated = np.where(sheet.kind[cells] & YEAR, _years_of(sheet, cells), 0)
    Line(sheet, line.down, line.index, start + np.flatnonzero(stated)).account()
    stated[line.positions - start] = year
    for row in (*table.titles[-1:], *table.sections) if line.down else ():
        stated[row - start] = stated[row - start] or _only_year(sheet.texts(row))
    year = _carried(stated)[line.positions - start]
    if not year.any():
        header = [text for row in table.header for text in sheet.texts(row)]
        year += next(
            filter(None, map(_only_year, (header, titles[-1:], sheet.names[1:], sheet.names[:1]))), 0
        )
    if not year.all():
        raise line.fault(first_of(year == 0), "has no year; add a column of years, or write it like 2022-12")
    return year


def _only_year(texts: Sequence[str]) -> int:
    found = {year for text in texts for year in _YEAR.findall(text)}
    return int(found.pop()) if len(found) == 1 else 0
