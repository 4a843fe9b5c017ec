"""A grid of cells. Each distinct cell is examined once, and the grid holds its number."""

from __future__ import annotations

from array import array
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain, count
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from flows.sources.errors import InputError
from flows.sources.files.decode import limits
from flows.sources.files.decode.cells import TEXT, Cell, classify, text_of, tidy
from flows.sources.notices import remark
from flows.sources.words import quoted
from x11.core.axis import Floats
from x11.core.notices import Value

#: Positions in a sheet, or the numbers of cells; the empty cell is 0.
Indices: TypeAlias = NDArray[np.integer[Any]]
Mask: TypeAlias = NDArray[np.bool_]


@dataclass(frozen=True, eq=False)
class Sheet:
    #: The file, and the sheet where there is one.
    origin: str
    #: The file's name without its ending, and the sheet's name.
    names: tuple[str, ...]
    grid: Indices
    cells: Sequence[Cell]
    #: These three are by the cell's number, as `classify` gives them.
    kind: Indices
    point: Floats
    comma: Floats
    #: For cells whose decimal mark does not matter.
    value: Floats
    #: Like the grid: the cells that were used, or that a remark accounts for. Parts of a sheet share it.
    accounted: Mask
    #: What separates the fields of a text file.
    delimiter: str | None = None
    #: The rows and columns that lie before the grid.
    corner: tuple[int, int] = (0, 0)
    #: What was left out or worked round. All the sheets of one reading share the list.
    remarks: list[str] = field(default_factory=list)

    @classmethod
    def of(
        cls,
        origin: str,
        names: tuple[str, ...],
        rows: Iterable[Sequence[Cell]],
        delimiter: str | None = None,
        corner: tuple[int, int] = (0, 0),
    ) -> Sheet:
        raw: dict[Cell, int] = defaultdict(count(1).__next__, {"": 0})
        flat, lengths, width = array("i"), array("i"), 0
        for row in rows:
            flat.extend(map(raw.__getitem__, row))
            lengths.append(len(row))
            if len(row) > width or not len(lengths) % 128:
                width = max(width, len(row))
                limits.check_extent(origin, len(lengths), width)
        limits.check_extent(origin, len(lengths), width)
        tidied: dict[Cell, int] = defaultdict(count(1).__next__, {"": 0})
        numbers = np.array([tidied[tidy(c) if isinstance(c, str) else c] for c in raw], dtype=np.int32)
        grid = np.zeros((len(lengths), width), dtype=np.int32)
        grid[np.arange(width) < np.asarray(lengths)[:, None]] = numbers[np.asarray(flat)]
        facts = np.fromiter(chain.from_iterable(map(classify, tidied)), np.float64).reshape(-1, 3)
        kind, point, comma = facts[:, 0].astype(np.int16), facts[:, 1], facts[:, 2]
        value = np.where(np.isnan(point), comma, point)
        return cls(
            origin,
            names,
            grid,
            list(tidied),
            kind,
            point,
            comma,
            value,
            np.zeros(grid.shape, bool),
            delimiter,
            corner,
        )

    @cached_property
    def kinds(self) -> Indices:
        """The kinds of every cell in the grid."""
        return self.kind[self.grid]

    def text(self, cell: int | np.integer[Any]) -> str:
        return text_of(self.cells[int(cell)])

    def texts(self, row: int) -> list[str]:
        """The cells of a row that are not empty."""
        return [self.text(cell) for cell in self.grid[row][self.grid[row] > 0]]

    def above(self, row: int, column: int) -> str:
        """The nearest text above a cell."""
        cells = self.grid[:row, column][(self.kinds[:row, column] & TEXT) > 0]
        return self.text(cells[-1]) if cells.size else ""

    def part(self, rows: slice, columns: slice) -> Sheet:
        corner = (self.corner[0] + rows.start, self.corner[1] + columns.start)
        return replace(
            self, grid=self.grid[rows, columns], accounted=self.accounted[rows, columns], corner=corner
        )

    def area(self, top: int, left: int, bottom: int, right: int) -> str:
        """As spreadsheets write it: `B2:B49`."""
        corners = (f"{self.letters(c)}{self.corner[0] + r + 1}" for r, c in ((top, left), (bottom, right)))
        return ":".join(dict.fromkeys(corners))

    def row_name(self, row: int) -> str:
        return f"row {self.corner[0] + row + 1}"

    def column_name(self, column: int) -> str:
        return f"column {self.letters(column)}"

    def letters(self, column: int) -> str:
        letters, number = "", self.corner[1] + column + 1
        while number:
            number, letter = divmod(number - 1, 26)
            letters = chr(ord("A") + letter) + letters
        return letters

    def locate(self, row: int, column: int) -> str:
        return f"{quoted(self.cells[self.grid[row, column]])} in {self._address(row, column)}"

    def fault(self, row: int, column: int, cause: str) -> InputError:
        """`cause` completes a sentence that starts with the cell's text."""
        place = f"{self.origin}, {self._address(row, column)}"
        return InputError(f"{place}: {quoted(self.cells[self.grid[row, column]])} {cause}")

    def remark(self, code: str, **values: Value) -> None:
        self.remarks.append(remark(code, origin=self.origin, **values))

    def _address(self, row: int, column: int) -> str:
        return f"{self.row_name(row)}, {self.column_name(column)}"


@dataclass(frozen=True, eq=False)
class Line:
    """Some cells of one column, or of one row."""

    sheet: Sheet
    down: bool
    #: Which column or row.
    index: int
    #: Along it.
    positions: Indices

    @cached_property
    def cells(self) -> Indices:
        grid = self.sheet.grid
        return np.asarray(grid[self.positions, self.index] if self.down else grid[self.index, self.positions])

    @cached_property
    def kinds(self) -> Indices:
        return self.sheet.kind[self.cells]

    def has(self, kinds: int) -> Mask:
        return np.asarray(self.kinds & kinds, dtype=bool)

    def mostly(self, kinds: int) -> bool:
        """Whether most cells that are not empty are of these kinds."""
        return bool(2 * self.has(kinds).sum() > np.count_nonzero(self.cells))

    def only(self, kept: Mask) -> Line:
        return replace(self, positions=self.positions[kept])

    def account(self) -> None:
        """Note that these cells are used, or that a remark accounts for them."""
        (self.sheet.accounted.T if self.down else self.sheet.accounted)[self.index, self.positions] = True

    def place(self, n: int) -> tuple[int, int]:
        position = int(self.positions[n])
        return (position, self.index) if self.down else (self.index, position)

    def locate(self, n: int) -> str:
        return self.sheet.locate(*self.place(n))

    def fault(self, n: int, cause: str) -> InputError:
        return self.sheet.fault(*self.place(n), cause)


def last_where(present: Mask) -> Indices:
    """For each position, the latest one up to it that is present, or -1."""
    return np.maximum.accumulate(np.where(present, np.arange(present.size), -1))


def along(cells: Indices | Mask, axis: int) -> Mask:
    """Which columns (axis 0) or rows (axis 1) hold anything."""
    return np.asarray(cells.any(axis=axis))


def first_of(mask: Mask) -> int:
    return int(np.argmax(mask))
