"""The tables of a sheet in which time runs along a row."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from flows.sources.files import headings
from flows.sources.files.dates.anchor import Anchor, dated, holds_dates, whole_line
from flows.sources.files.dates.beside import runs_like_dates
from flows.sources.files.dates.timeline import NOT_A_PERIOD
from flows.sources.files.decode.cells import CODED, FIGURE, NUMBER, PART, PERIOD, SERIAL, SYMBOL, WHOLE, YEAR
from flows.sources.files.decode.sheet import Indices, Line, Sheet, along, last_where
from flows.sources.files.tables.layout import (
    DEEPEST_HEADER,
    FEW_NUMBERS,
    SheetTable,
    looks_dated,
    remark_undated,
    set_aside,
)


def tables_across(sheet: Sheet, anchor: Anchor) -> Iterator[SheetTable]:
    """One table for each row of dates."""
    families = _rows_of_dates(sheet, anchor)
    times = list(families)
    starts = [int(np.argmax(dated(whole_line(sheet, False, row), families[row]))) for row in times]
    tops = [_header_top(sheet, *each) for each in zip(times, starts, [-1, *times], strict=False)]
    used, done = along(sheet.grid, 1), 0
    for row, start, (top, stop) in zip(times, starts, pairwise([*tops, len(used)]), strict=True):
        header = list(range(top, _header_bottom(sheet, row, start, stop) + 1))
        below = np.arange(header[-1] + 1, stop)
        rows = _rows_of_values(sheet, row, start, below)
        if not rows.size:
            continue
        _refuse_unread_dates(sheet, rows[:-1], start)
        own = Anchor(False, row, families[row])
        titles = (done + np.flatnonzero(used[done:top])).tolist()
        strays = [n for n in titles if np.count_nonzero(sheet.kinds[n] & NUMBER) >= FEW_NUMBERS]
        sheet.accounted[strays] = True
        remark_undated(sheet, map(sheet.row_name, strays))
        sections = np.setdiff1d(below[used[below] & (below < rows[-1])], rows).tolist()
        yield SheetTable(sheet, own, titles, header, rows, _columns(sheet, own, header, rows), sections)
        done = int(rows[-1]) + 1


def _rows_of_dates(sheet: Sheet, anchor: Anchor) -> dict[int, int]:
    """Each with its family, since a table lower down may write its dates in another way."""
    kinds, families, counts = sheet.kinds, {}, {}
    numbers = np.count_nonzero(kinds & NUMBER, axis=1)
    for family in dict.fromkeys((anchor.family, PERIOD, CODED, SERIAL)):
        found, own = np.count_nonzero(kinds & family, axis=1), family == anchor.family
        likely = (found >= (min(2, found[anchor.index]) if own else 2)) & (2 * found > numbers)
        likely[anchor.index] = own
        for row in np.flatnonzero(likely).tolist():
            line = whole_line(sheet, False, row)
            # Values can pass for codes, so another family must be headed as dates or stand apart.
            plain = own or not sheet.grid[row - 1].any() or headings.names_time(sheet.texts(row)[0])
            if row not in families and plain and holds_dates(line, family):
                families[row], counts[row] = family, (own, found[row])
    times: list[int] = []
    for row in sorted(families):
        # Of two rows of dates with no values between them, the one with more dates is the table's.
        if times and not (kinds[times[-1] + 1 : row] & FIGURE).any():
            times[-1] = max(times[-1], row, key=counts.__getitem__)
        else:
            times.append(row)
    return {row: families[row] for row in times}


def _refuse_unread_dates(sheet: Sheet, rows: Indices, start: int) -> None:
    """The values under such a row would get the dates of the table above."""
    labels = sheet.grid[rows, :start]
    words = [cell for cell in np.unique(labels).tolist() if headings.is_time(sheet.text(cell))]
    for row in rows[np.isin(labels, words).any(axis=1)].tolist():
        line = Line(sheet, False, row, start + np.flatnonzero(sheet.grid[row, start:]))
        if runs_like_dates(line, apart=not sheet.grid[row - 1].any()):
            raise line.fault(0, NOT_A_PERIOD)


def _rows_of_values(sheet: Sheet, row: int, start: int, below: Indices) -> Indices:
    figures = (sheet.kinds[below, start:] & FIGURE).any(axis=1)
    # A row with text under most dates is one of values too, and will be refused rather than passed over.
    wordy = np.count_nonzero(sheet.grid[below, start:], axis=1) > max(
        2, np.count_nonzero(sheet.grid[row]) // 2
    )
    return below[figures | wordy] if figures.any() else below[:0]


def _columns(sheet: Sheet, anchor: Anchor, header: list[int], rows: Indices) -> Indices:
    """Those under a date, or under the empty cells that a merged date leaves."""
    line = whole_line(sheet, False, anchor.index)
    kept = dated(line, anchor.family)
    start = int(np.argmax(kept))
    merged = (line.cells == 0) & sheet.grid[anchor.index + 1 : header[-1] + 1].any(axis=0)
    source = last_where(~merged)
    kept |= merged & (source >= 0) & kept[source]
    valued = along(sheet.kinds[rows] & NUMBER, 0)
    # The columns before the first date hold labels, unless a date there has gone wrong or missing.
    before = Line(sheet, True, start - 1, rows)
    headless = start > 1 and not sheet.grid[header, start - 1].any() and before.mostly(NUMBER)
    lost = (headless and not before.mostly(YEAR)) or (
        start and looks_dated(sheet.text(line.cells[start - 1]))
    )
    valued[: start - bool(lost)] = False
    set_aside(line, kept, valued)
    # SIDRA can follow each column of values with one of units.
    units = kept & along(sheet.grid[rows], 0) & ~along(sheet.kinds[rows] & FIGURE, 0)
    return np.flatnonzero(kept & ~units if kept.sum() <= 3 * units.sum() < 2 * kept.sum() else kept)


def _header_top(sheet: Sheet, row: int, start: int, floor: int) -> int:
    """The first header row: those above the dates have words or years over the values."""
    top, stubs = row, sheet.grid[row, :start]
    while top - 1 > floor and row - top < DEEPEST_HEADER:
        kinds, corner = sheet.kinds[top - 1, start:], sheet.grid[top - 1, :start]
        if not kinds.any() or (not start and np.count_nonzero(kinds) == 1 and not kinds[0] & YEAR):
            break
        words = not ((kinds & (FIGURE | YEAR)) == NUMBER).any() and not (kinds & SYMBOL).any()
        # A title has its own words before the values, where a header row has none or repeats a heading.
        untitled = ((corner == 0) | (corner == stubs)).all() or not stubs.any()
        labelling = untitled or (kinds & YEAR).any() or 2 * np.count_nonzero(kinds) > kinds.size
        # Numbers are codes only where no table lies above.
        if not (labelling if words else untitled and floor < 0):
            break
        top -= 1
    return top


def _header_bottom(sheet: Sheet, row: int, start: int, stop: int) -> int:
    """The last header row: those under the dates have words, years, or codes above words."""
    bottom, stubs = row, sheet.grid[row, :start]
    for below in range(row + 1, min(stop, row + DEEPEST_HEADER)):
        kinds, corner = sheet.kinds[below, start:], sheet.grid[below, :start]
        present, own = kinds[kinds > 0], corner[(corner > 0) & (corner != stubs)]
        if present.size:
            years = (
                (present & YEAR).all()
                and (sheet.kinds[row] & PART).any()
                and not (sheet.kind[own] & YEAR).any()
            )
            if years or not (present & FIGURE).any():
                bottom = below
            elif own.size or not (present & WHOLE).all():
                break
        elif own.size:
            # The headings of the label columns may have a row of their own.
            if below > bottom + 1 or stubs.any() or not all(headings.is_name(sheet.text(n)) for n in own):
                break
            bottom = below
    return bottom
