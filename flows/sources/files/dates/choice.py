"""Which column dates the figures, when the user names one or when two of them disagree."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from flows.sources.errors import InputError
from flows.sources.files import headings
from flows.sources.files.dates.anchor import Anchor, date_columns, heading_of, whole_line
from flows.sources.files.dates.timeline import settle
from flows.sources.files.decode.cells import PART, SMALL, YEAR
from flows.sources.files.decode.sheet import Sheet
from flows.sources.replies import Hints
from flows.sources.words import fold, quoted, some, with_text

_EVENT, _PLAIN, _PERIOD, _REFERENCE = range(4)
_FEWEST_ROWS = 6


def named_column(sheet: Sheet, name: str) -> Anchor | None:
    """The column of `--date-column`, by heading or else by letter. None if the sheet has no dates."""
    columns = date_columns(sheet)
    found = [each for each in columns if fold(_heading(sheet, each)) == fold(name)]
    found += [each for each in columns if sheet.letters(each.index) == name.upper()]
    if columns and not found:
        there = some(_described(sheet, each) for each in columns)
        raise InputError(
            f"{sheet.origin}: --date-column {quoted(name)} is no column of dates; those are {there}"
        )
    return found[0] if found else None


def among_rivals(sheet: Sheet, anchor: Anchor, hints: Hints) -> Anchor:
    """The column whose heading speaks most plainly of the reference period. The choice is always stated."""
    others = [each for each in date_columns(sheet) if each.index != anchor.index] if anchor.down else []
    rivals = [each for each in others if _disagree(sheet, anchor, each, hints)]
    if not rivals:
        return anchor
    # Bare months may be those of a fiscal year, so they outrank only the date of some event.
    bare_will_do = _rank(sheet, anchor) == _EVENT and (sheet.kinds & YEAR).any()
    fit = [each for each in rivals if bare_will_do or each.family not in (PART, SMALL)]
    chosen = max([anchor, *fit], key=lambda each: _rank(sheet, each))
    passed = some(_described(sheet, each) for each in (anchor, *rivals) if each != chosen)
    sheet.remark("date_column", column=_described(sheet, chosen), others=passed)
    return chosen


def _disagree(sheet: Sheet, one: Anchor, other: Anchor, hints: Hints) -> bool:
    # What is remarked on in a mere trial is not for the user.
    lines = [whole_line(replace(sheet, remarks=[]), True, each.index) for each in (one, other)]
    both = lines[0].has(one.family) & lines[1].has(other.family)
    if min(np.unique(line.cells[both]).size for line in lines) < 4 or both.sum() < _FEWEST_ROWS:
        return False
    try:
        first, second = (settle(line.only(both), hints, year_count=2) for line in lines)
    except InputError:
        return False
    months = [(each.periods - 1) * (12 // each.frequency) for each in (first, second)]
    step = 3 if any(np.unique(each % 3).size == 1 for each in months) else 1
    years = (first.years != second.years) & (first.years > 0) & (second.years > 0)
    return bool((years | (months[0] // step != months[1] // step)).any())


def _rank(sheet: Sheet, anchor: Anchor) -> int:
    heading = _heading(sheet, anchor)
    if headings.is_event(heading) or headings.is_note(heading):
        return _EVENT
    if headings.is_reference(heading):
        return _REFERENCE
    return _PERIOD if headings.is_time(heading) and headings.is_part(heading) else _PLAIN


def _heading(sheet: Sheet, anchor: Anchor) -> str:
    line = whole_line(sheet, True, anchor.index)
    return heading_of(line.only(line.has(anchor.family)))


def _described(sheet: Sheet, anchor: Anchor) -> str:
    return with_text(sheet.column_name(anchor.index), _heading(sheet, anchor))
