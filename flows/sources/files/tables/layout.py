"""A table within a sheet: its titles, its header rows and the cells that hold its values."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np

from flows.sources.files import headings
from flows.sources.files.dates.anchor import Anchor
from flows.sources.files.dates.timeline import NOT_A_PERIOD
from flows.sources.files.decode.cells import QUARTER, YEAR
from flows.sources.files.decode.sheet import Indices, Line, Mask, Sheet
from flows.sources.words import some, with_text

DEEPEST_HEADER = 12
#: Fewer numbers than this with no dates belong to a title or a note.
FEW_NUMBERS = 12


@dataclass(eq=False)
class SheetTable:
    sheet: Sheet
    #: The table's own line of dates: one of its columns, or one of its header rows.
    anchor: Anchor
    titles: list[int]
    header: list[int]
    rows: Indices
    #: Those that hold values or labels. Where time runs across, only those that hold values.
    columns: Indices
    #: The rows of text among the values, each of which heads the rows under it.
    sections: list[int] = field(default_factory=list)

    def heading(self, column: int) -> str:
        """The lowest header cell of a column."""
        cells = self.sheet.grid[self.header, column]
        return self.sheet.text(cells[cells > 0][-1]) if cells.any() else ""

    @property
    def stubs(self) -> list[int]:
        """The columns that may hold labels."""
        return self.columns.tolist() if self.anchor.down else list(range(self.columns[0]))

    @property
    def trailing(self) -> range:
        """Where time runs across, the columns after the last date."""
        return range(0) if self.anchor.down else range(self.columns[-1] + 1, self.sheet.grid.shape[1])

    def column(self, index: int) -> Line:
        return Line(self.sheet, True, index, self.rows)


def set_aside(line: Line, kept: Mask, valued: Mask, cause: str = NOT_A_PERIOD) -> None:
    """Account for the values that have no date: totals are left out with a remark, a bad date is refused."""
    sheet, inside = line.sheet, np.flatnonzero(kept)
    left_out = []
    for n in np.flatnonzero(valued & ~kept).tolist():
        text, position = sheet.text(line.cells[n]), int(line.positions[n])
        words = sheet.texts(position)[:3] if line.down and not text else [text]
        if not (line.kinds[n] & (YEAR | QUARTER) or any(map(headings.is_summary, words))):
            beside = min(abs(position - line.positions[end]) for end in inside[[0, -1]]) == 1
            if inside[0] < n < inside[-1] or (beside and looks_dated(text)):
                raise line.fault(n, cause if text else "is empty, so the values beside it have no date")
        name = sheet.row_name(position) if line.down else sheet.column_name(position)
        left_out.append(with_text(name, text))
    (sheet.accounted if line.down else sheet.accounted.T)[line.positions[valued & ~kept]] = True
    remark_undated(sheet, left_out)


def remark_undated(sheet: Sheet, places: Iterable[str]) -> None:
    if listed := some(places, 3):
        sheet.remark("undated", places=listed)


def looks_dated(text: str) -> bool:
    """Whether a text that is no date may be one gone wrong."""
    return any(map(str.isdigit, text)) and not headings.is_footer(text)
