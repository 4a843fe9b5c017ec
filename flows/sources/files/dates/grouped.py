"""Dates that a number format has dressed with a thousands separator: 201.806 for June 2018, or 2.018."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from flows.sources import periods
from flows.sources.files import headings
from flows.sources.files.dates.anchor import heading_of, holds_dates, whole_line
from flows.sources.files.decode.cells import CODED, NUMBER, PART, SERIAL, SMALL, classify
from flows.sources.files.decode.sheet import Line, Mask, Sheet
from x11.core.axis import Ints

_FEWEST, _MOST_CANDIDATES = 4, 40


def ungrouped(sheet: Sheet) -> Sheet:
    """Alone, such a cell is a number with three decimals. Only a line that steps like time is changed."""
    # A spreadsheet may have taken the separator for a decimal point, and kept October as 201.81.
    small = np.nan_to_num(np.fmin(sheet.point, sheet.comma)).clip(0, 1000) * 1000
    wholes = np.where(np.abs(small - small.round()) < 1e-6, small.round(), 0).astype(np.int64)
    possible = _could_be_dates(wholes)[sheet.grid]
    if np.count_nonzero(possible) < _FEWEST:
        return sheet
    numbers, changed = (sheet.kinds & NUMBER) > 0, sheet
    for axis, down in enumerate((True, False)):
        counts = np.count_nonzero(possible, axis=axis)
        found = np.flatnonzero((counts >= _FEWEST) & (2 * counts > np.count_nonzero(numbers, axis=axis)))
        for index in found[:_MOST_CANDIDATES].tolist():
            line = whole_line(sheet, down, index).only(possible[:, index] if down else possible[index])
            if _are_dates(line, wholes[line.cells]):
                changed = _with_wholes(changed, line, wholes)
                sheet.remark("grouped_dates", cell=line.locate(0), number=str(wholes[line.cells[0]]))
    return changed


def _could_be_dates(wholes: Ints) -> Mask:
    """A quick sieve: years, codes of months, and a spreadsheet's days at a month's start, middle or end."""

    def within(values: Ints, allowed: range) -> Mask:
        return (values >= allowed.start) & (values < allowed.stop)

    found = within(wholes, periods.YEARS)
    for year, month in (np.divmod(wholes, 100), np.divmod(wholes, 10_000)[::-1]):
        found |= within(year, periods.YEARS) & within(month, range(1, 13))
    serials = within(wholes, periods.SERIALS)
    morrows = np.datetime64("1899-12-31") + wholes[serials]
    found[serials] |= np.isin((morrows - morrows.astype("datetime64[M]")).astype(int), (0, 1, 15))
    return found


def _are_dates(line: Line, wholes: Ints) -> bool:
    distinct = np.unique(wholes)
    if distinct.size < 2:
        return False
    if distinct[-1] < periods.YEARS.stop:
        after = line.index + 1 < line.sheet.grid.shape[int(line.down)]
        months = after and replace(line, index=line.index + 1).mostly(PART | SMALL) and distinct.size > 2
        onward = np.isin(np.diff(wholes), (0, np.sign(wholes[-1] - wholes[0])))
        steady = (np.diff(distinct) == 1).all() and onward.mean() > 0.85
        return bool(steady and (headings.is_time(heading_of(line)) or months))
    trial = whole_line(Sheet.of("", (), [[str(each) for each in distinct]]), False, 0)
    return holds_dates(trial, CODED) or holds_dates(trial, SERIAL)


def _with_wholes(sheet: Sheet, line: Line, wholes: Ints) -> Sheet:
    """The line gets cells of its own, since the same text may be a value elsewhere."""
    distinct, inverse = np.unique(line.cells, return_inverse=True)
    grid, values = sheet.grid.copy(), wholes[distinct]
    (grid.T if line.down else grid)[line.index, line.positions] = len(sheet.cells) + inverse
    return replace(
        sheet,
        grid=grid,
        cells=[*sheet.cells, *(sheet.cells[each] for each in distinct)],
        kind=np.append(sheet.kind, np.array([classify(str(each))[0] for each in values], sheet.kind.dtype)),
        point=np.append(sheet.point, values),
        comma=np.append(sheet.comma, values),
        value=np.append(sheet.value, values),
    )
