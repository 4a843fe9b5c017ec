"""No number goes missing in silence: whatever no stage has used or remarked on is reported here."""

from __future__ import annotations

import numpy as np

from flows.sources.files.decode.cells import NUMBER
from flows.sources.files.decode.sheet import Sheet
from flows.sources.words import some, with_text

_SHOWN = 5
#: How the legend under SIDRA's exports explains the symbol 0.
_LEGEND = "Zero"
_MOST_LEGENDS = 100


def remark_unused(sheet: Sheet) -> None:
    unused = ((sheet.kinds & NUMBER) > 0) & ~sheet.accounted
    for row, column in np.argwhere(unused[:, :-1] & (sheet.value == 0)[sheet.grid[:, :-1]])[
        -_MOST_LEGENDS:
    ].tolist():
        unused[row, column] = not sheet.text(sheet.grid[row, column + 1]).startswith(_LEGEND)
    columns = np.flatnonzero(unused.any(axis=0)).tolist()
    if columns:
        places = [_place(sheet, np.flatnonzero(unused[:, n]).tolist(), n) for n in columns[:_SHOWN]]
        listed = some([*places, *map(str, columns[_SHOWN:])], _SHOWN)
        sheet.remark("unused_numbers", count=int(unused.sum()), places=listed)


def _place(sheet: Sheet, rows: list[int], column: int) -> str:
    """The cells, with the number itself or, for several, with what stands above them."""
    shown = sheet.text(sheet.grid[rows[0], column]) if len(rows) == 1 else sheet.above(rows[0], column)
    return with_text(sheet.area(rows[0], column, rows[-1], column), shown)
