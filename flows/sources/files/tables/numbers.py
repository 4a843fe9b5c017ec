"""The values of a table, with the decimal mark settled from whole columns."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from flows.sources.errors import InputError
from flows.sources.files.decode.cells import FIGURE, MARKED, NUMBER, STORED
from flows.sources.files.decode.sheet import Indices, Mask, Sheet
from flows.sources.replies import Hints
from x11.core.axis import Floats

_AMBIGUOUS = "may have three decimals or a thousands separator; give --decimal comma or --decimal point"
#: A number whose decimal mark was taken for a thousands separator is at least this much too large.
_MANGLED = 100


class _Block(NamedTuple):
    sheet: Sheet
    rows: Indices
    columns: Indices
    #: Along which a series runs.
    axis: int

    def place(self, mask: Mask) -> tuple[int, int]:
        row, column = np.unravel_index(np.argmax(mask), mask.shape)
        return int(self.rows[row]), int(self.columns[column])

    def fault(self, mask: Mask, cause: str) -> InputError:
        return self.sheet.fault(*self.place(mask), cause)

    def dwarfing(self, values: Floats, these: Mask, those: Mask) -> Mask:
        """These cells, in the series where every one of them is far larger than all of those."""
        if not (these.any() and those.any()):
            return these & those
        sizes = np.abs(values)
        largest = sizes.max(self.axis, keepdims=True, where=those, initial=0)
        smallest = sizes.min(self.axis, keepdims=True, where=these, initial=np.inf)
        return np.asarray(these & (largest > 0) & (smallest > _MANGLED * largest))


def read_values(sheet: Sheet, rows: Indices, columns: Indices, down: bool, hints: Hints) -> Floats:
    """The values at these rows and columns, NaN where there is none. `down` says which way series run."""
    block, cells = _Block(sheet, rows, columns, 0 if down else 1), sheet.grid[np.ix_(rows, columns)]
    kinds = sheet.kind[cells]
    if (words := (kinds > 0) & ((kinds & FIGURE) == 0)).any():
        cause = "is text where a number should be; correct it, or leave the cell empty for a missing value"
        raise block.fault(words, cause)
    if (marked := (kinds & MARKED) > 0).any():
        cell = sheet.locate(*block.place(marked))
        sheet.remark("footnote_marks", count=int(marked.sum()), cell=cell)
    numbers = (kinds & NUMBER) > 0
    point: Floats = sheet.point[cells]
    comma: Floats = sheet.comma[cells]
    points, commas = numbers & np.isnan(comma), numbers & np.isnan(point)
    if hints.decimal:
        if (wrong := points if hints.decimal == "comma" else commas).any():
            raise block.fault(wrong, f"is not a number with a decimal {hints.decimal} (--decimal)")
        return comma if hints.decimal == "comma" else point
    either = numbers & ~points & ~commas & (point != comma)
    has_comma = _decimal_commas(block, points, commas)
    if either.any() and not (points.any() or commas.any()):
        # Every number has three decimals, with the mark that goes with the file's delimiter.
        has_comma[:] = sheet.delimiter == ";"
        own, other = (comma, point) if sheet.delimiter == ";" else (point, comma)
        if sheet.delimiter not in (";", ",", " ") or (np.abs(own) >= np.abs(other))[np.abs(own) >= 1].any():
            raise block.fault(either, _AMBIGUOUS)
    elif points.any() and commas.any():
        unsettled = either & ~(points | commas).any(block.axis, keepdims=True)
        if unsettled.any():
            raise block.fault(unsettled, _AMBIGUOUS)
    np.copyto(point, comma, where=has_comma)
    if (odd := block.dwarfing(point, either, points | commas)).any():
        raise block.fault(odd, f"is out of scale with the others, and {_AMBIGUOUS}")
    if (odd := block.dwarfing(point, (kinds & STORED) > 0, points | commas)).any():
        cause = "dwarfs the numbers kept as text beside it: a spreadsheet has dropped its decimal mark"
        raise block.fault(odd, f"{cause}; import the original file again")
    return point


def _decimal_commas(block: _Block, points: Mask, commas: Mask) -> Mask:
    """Which series have decimal commas. One that gives no sign follows the rest of the table."""
    has_point, has_comma = (np.asarray(mask.any(block.axis, keepdims=True)) for mask in (points, commas))
    if (mixed := has_point & has_comma).any():
        mixed &= np.cumsum(mixed).reshape(mixed.shape) == 1
        rare, usual = sorted((points & mixed, commas & mixed), key=np.count_nonzero)
        raise block.fault(rare, f"has another decimal mark than {block.sheet.locate(*block.place(usual))}")
    return has_comma if has_point.any() else np.full_like(has_comma, has_comma.any())
