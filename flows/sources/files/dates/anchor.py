"""Finding the row or column that holds a sheet's dates, by what its cells are and never by position."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from flows.sources.files import headings
from flows.sources.files.dates.timeline import steps_like_time
from flows.sources.files.decode.cells import CODED, FIGURE, NUMBER, PART, PERIOD, QUARTER, SERIAL, SMALL, YEAR
from flows.sources.files.decode.sheet import Line, Mask, Sheet, along

#: The ways in which a line gives its dates, the most certain first.
_FAMILIES = (PERIOD, CODED, PART, SERIAL, SMALL)
#: With this many different dates a line is beyond doubt, and the more certain family wins.
_CONVINCING = 24
_MOST_CANDIDATES = 40


@dataclass(frozen=True)
class Anchor:
    #: Whether time runs down a column.
    down: bool
    index: int
    family: int


def find_anchor(sheet: Sheet) -> Anchor | None:
    scored = [
        pair for family in _FAMILIES for down in (True, False) for pair in _candidates(sheet, family, down)
    ]
    return max(scored, key=lambda pair: pair[0])[1] if scored else None


def date_columns(sheet: Sheet) -> list[Anchor]:
    """Every column that holds dates, from the left, each in its most certain family."""
    found = {each.index: each for family in _FAMILIES[::-1] for _, each in _candidates(sheet, family, True)}
    return [found[index] for index in sorted(found)]


def whole_line(sheet: Sheet, down: bool, index: int) -> Line:
    return Line(sheet, down, index, np.arange(sheet.grid.shape[0 if down else 1]))


def dated(line: Line, family: int) -> Mask:
    """The cells of a line of dates that are dates. Forms may change along it, as people add to a sheet."""
    if family == SMALL:
        return line.has(SMALL | PART)
    found = line.has(PERIOD | PART | CODED | SERIAL)
    if family == CODED and not line.has(SERIAL)[line.has(CODED)].any():
        found = line.has(PERIOD | PART | CODED)
    if family == CODED and _in_fractions(line):
        found |= line.has(YEAR)
    quarters = line.has(QUARTER)
    # Quarters among months are subtotals.
    return found & ~quarters if 2 * quarters.sum() < found.sum() else found


def holds_dates(line: Line, family: int) -> bool:
    """Whether a line is one of dates, rather than of values that happen to look like them."""
    members = line.only(line.has(family))
    others = line.has(NUMBER) & ~line.has(family | YEAR)
    if members.positions.size <= others.sum():
        return False
    if family in (PERIOD, PART):
        return True
    if family == SMALL:
        return _cycles(members)
    if np.unique(members.cells).size < (3 if family == CODED else 6):
        return family == CODED and headings.is_time(heading_of(members))
    return steps_like_time(members)


def _candidates(sheet: Sheet, family: int, down: bool) -> Iterator[tuple[tuple[float, ...], Anchor]]:
    kinds = sheet.kinds if down else sheet.kinds.T
    members = (kinds & family) > 0
    if not members.any() or (family == SMALL and not (kinds & YEAR).any()):
        return
    figures = ((kinds & FIGURE) > 0) & ~members
    counts = members.sum(axis=0)
    counts[counts <= (((kinds & NUMBER) > 0) & ((kinds & (family | YEAR)) == 0)).sum(axis=0)] = 0
    beside = along(figures, 1) if family in (PERIOD, PART) else ((kinds & FIGURE) > 0).sum(axis=1) > 1
    for index in np.argsort(-counts, kind="stable")[:_MOST_CANDIDATES].tolist():
        line = whole_line(sheet, down, index)
        if not counts[index] or not holds_dates(line, family):
            continue
        found = line.only(members[:, index])
        distinct = np.unique(found.cells).size
        heading = heading_of(found)
        weight = min(distinct, _CONVINCING) * (0.1 if headings.is_note(heading) else 1)
        # Dates head values: a column of them has values beside it, and a row has values under it.
        valued = beside[found.positions].mean() > 0.2
        score = (valued, weight, -_FAMILIES.index(family), headings.is_time(heading), distinct, down, -index)
        yield score, Anchor(down, index, family)


def heading_of(members: Line) -> str:
    """The last cell that is not empty before the first of these."""
    line = whole_line(members.sheet, members.down, members.index)
    before = line.cells[: members.positions[0]]
    return line.sheet.text(before[before > 0][-1]) if before.any() else ""


def _cycles(members: Line) -> bool:
    numbers = members.sheet.value[members.cells]
    if members.down and headings.is_part(heading_of(members)):
        return True
    last = numbers.max()
    steps = np.abs(np.diff(numbers))
    steps = steps[steps > 0]
    return bool(last in (4, 12) and steps.size >= 3 and np.isin(steps, (1, last - 1)).mean() > 0.9)


def _in_fractions(line: Line) -> bool:
    """Whether time is a decimal year, in which January is the bare year."""
    twelfths = 12 * line.sheet.value[line.cells[line.has(CODED)]]
    fractional = (np.abs(twelfths - np.round(twelfths)) < 0.07) & (twelfths < 12 * 2200)
    return bool(twelfths.size > 2 and fractional.mean() > 0.9)
