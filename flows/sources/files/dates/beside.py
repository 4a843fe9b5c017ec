"""Tables that share a sheet, each with its own dates. None may be dated by another's."""

from __future__ import annotations

from dataclasses import replace
from itertools import pairwise

import numpy as np

from flows.sources.files import headings
from flows.sources.files.dates.anchor import Anchor, date_columns, heading_of, holds_dates, whole_line
from flows.sources.files.decode.cells import CODED, NUMBER, PART, PERIOD, SMALL, TEXT, WHOLE, YEAR
from flows.sources.files.decode.sheet import Line, Sheet, last_where

_SHORTEST_BESIDE = 12
_DEEPEST_HEADING = 40
#: Numbers that put the month before the year step back once in twelve.
_MOSTLY = 0.85


def side_by_side(sheet: Sheet, anchor: Anchor) -> list[Sheet]:
    """The sheet, cut between tables that each have a column of dates."""
    kinds = sheet.kinds
    counts = ((kinds & (anchor.family | PERIOD)) > 0).sum(axis=0)
    times = []
    for column in np.flatnonzero(counts >= _SHORTEST_BESIDE).tolist() if anchor.down else ():
        line = whole_line(sheet, True, column)
        family = PERIOD if line.mostly(PERIOD) else anchor.family
        members = line.only(line.has(family))
        varied = np.unique(members.cells).size >= (
            _SHORTEST_BESIDE if family == anchor.family == PERIOD else 4
        )
        if varied and holds_dates(line, family) and not headings.is_note(heading_of(members)):
            times.append(column)
    if anchor.down:
        known = date_columns(sheet)
        times += [column for each in known for column in _standing_apart(sheet, each)]
        if unread := {line.index for line in unread_dates(sheet)} - {each.index for each in known}:
            times += [anchor.index, *unread]
        times = sorted(set(times))
    if len(times) < 2:
        return [sheet]
    values = ((kinds & NUMBER) > 0).sum(axis=0) > 2 * ((kinds & (YEAR | SMALL | CODED)) > 0).sum(axis=0)
    values[times] = False
    used = (sheet.grid > 0).sum(axis=0) > 1
    lead, cuts = times[0] - int(np.argmax(used)), [0]
    for earlier, later in pairwise(times):
        blank = np.flatnonzero(~used[earlier:later])
        gap = earlier + int(blank[-1]) if blank.size else 0
        if values[earlier + 1 : later].any() and values[later + 1 :].any():
            last_value = earlier + int(np.flatnonzero(values[earlier:later])[-1])
            ends_with_dates = not values[times[-1] :].any()
            parted = gap > last_value or (gap and ends_with_dates)
            cuts.append(gap if parted else max(later - lead, last_value + 1))
        elif values[cuts[-1] : gap].any() and values[gap:].any():
            # One of the two has its dates last.
            cuts.append(gap)
            sheet.remark("two_tables", column=sheet.column_name(gap + 1))
    return [
        sheet.part(slice(0, None), slice(start, stop)) for start, stop in pairwise([*cuts, kinds.shape[1]])
    ]


def unread_dates(sheet: Sheet) -> list[Line]:
    """The columns that are headed as dates and behave like them, whatever their form."""
    top = sheet.grid[:_DEEPEST_HEADING]
    words = np.unique(top[(sheet.kinds[:_DEEPEST_HEADING] & TEXT) > 0]).tolist()
    headed = np.isin(top, [cell for cell in words if headings.is_time(sheet.text(cell))])
    found = []
    for column in np.flatnonzero(headed.any(axis=0)).tolist():
        rows = np.arange(last_where(headed[:, column])[-1] + 1, len(sheet.grid))
        line = Line(sheet, True, column, rows[sheet.grid[rows, column] > 0])
        if runs_like_dates(line, apart=column > 0 and not sheet.grid[line.positions, column - 1].any()):
            found.append(line)
    return found


def runs_like_dates(line: Line, *, apart: bool) -> bool:
    """Under a heading such as "Mês" there may also be rates, a counter, or each row's own year or month.

    `apart` says that a blank line lies before this one, as between two tables.
    """
    if line.cells.size < 2:
        return False
    once = np.unique(line.cells).size == line.cells.size
    if not line.mostly(NUMBER):
        return (once or apart) and any(map(str.isdigit, line.sheet.text(line.cells[0])))
    line = line.only(line.has(NUMBER))
    if apart and line.has(WHOLE).all():
        return True
    numbers = line.sheet.value[line.cells]
    steps = np.diff(numbers)[np.diff(numbers) != 0]
    if not steps.size or line.has(SMALL).all() or (line.mostly(YEAR) and not once):
        return False
    counter = numbers.min() <= 1 and (np.abs(steps) == 1).mean() > _MOSTLY
    return bool(not counter and numbers.min() > 0 and max((steps > 0).mean(), (steps < 0).mean()) > _MOSTLY)


def _standing_apart(sheet: Sheet, anchor: Anchor) -> list[int]:
    """The columns of dates of any form, if they are a table's own and no echo of those in another column."""
    line = whole_line(sheet, True, anchor.index)
    members = line.only(line.has(anchor.family))
    heading, columns = heading_of(members), [anchor.index]
    if members.cells.size < (2 if headings.is_time(heading) else _SHORTEST_BESIDE) or headings.is_note(
        heading
    ):
        return []
    if anchor.family in (PART, SMALL):
        near = (n for n in (anchor.index - 1, anchor.index + 1) if 0 <= n < sheet.grid.shape[1])
        columns += [n for n in near if replace(members, index=n).mostly(YEAR)][:1]
        if len(columns) == 1:
            return []
    cells = sheet.grid[members.positions[:, None], columns].astype(np.int64)
    once = np.unique(cells[:, 0] * len(sheet.cells) + cells[:, -1]).size == len(cells)
    blank = not min(columns) or not sheet.grid[members.positions, min(columns) - 1].any()
    return columns if blank or (once and (anchor.family == PERIOD or headings.names_time(heading))) else []
