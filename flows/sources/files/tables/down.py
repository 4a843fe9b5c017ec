"""The tables of a sheet in which time runs down a column."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from flows.sources.files import headings
from flows.sources.files.dates.anchor import Anchor, dated, whole_line
from flows.sources.files.decode.cells import FIGURE, NUMBER, PERIOD, TEXT, WHOLE, YEAR
from flows.sources.files.decode.sheet import Indices, Mask, Sheet, along, last_where
from flows.sources.files.tables.layout import DEEPEST_HEADER, FEW_NUMBERS, SheetTable, looks_dated, set_aside


def tables_down(sheet: Sheet, anchor: Anchor) -> Iterator[SheetTable]:
    """A new header starts a new table. Other text among the dated rows only heads a section."""
    others = np.arange(sheet.grid.shape[1]) != anchor.index
    used = along(sheet.grid, 1)
    runs = _runs(sheet, anchor, others)
    body = np.zeros_like(used)
    body[np.concatenate(runs)] = True
    values = others & (sheet.kinds[body] & NUMBER).any(axis=0)
    loose = (sheet.kinds[:, values] & NUMBER).any(axis=1) & ~body
    tables: list[tuple[SheetTable, list[Indices]]] = []
    for start, run in zip([0, *(run[-1] + 1 for run in runs)], runs, strict=False):
        gap = (start + np.flatnonzero(used[start : run[0]])).tolist()
        header = _Above(sheet, anchor, run, tables[0][0] if tables else None).header(gap)
        loose[header] = False
        text = [row for row in gap if row not in header and not (loose[row] and tables)]
        if header or not tables:
            tables.append((SheetTable(sheet, anchor, text, header, run, run), [run]))
        else:
            tables[-1][0].sections += text
            tables[-1][1].append(run)
    if (header := tables[0][0].header) and loose[: header[0]].sum() < FEW_NUMBERS:
        loose[: header[0]] = False
    # The header counts as a dated row would, so that whatever lies under it must have a date.
    body[header[-1:]] = True
    set_aside(whole_line(sheet, True, anchor.index), body, loose)
    for table, parts in tables:
        table.rows = np.concatenate(parts)
        present = sheet.grid[table.rows].any(axis=0) | sheet.grid[table.header].any(axis=0)
        table.columns = np.flatnonzero(others & present)
        yield table


def _runs(sheet: Sheet, anchor: Anchor, others: Mask) -> list[Indices]:
    """The dated rows, cut wherever a row with something else lies between them."""
    line, kinds, used = whole_line(sheet, True, anchor.index), sheet.kinds[:, others], sheet.grid.any(axis=1)
    body, valued = dated(line, anchor.family), along(kinds & FIGURE, 1)
    # Under a merged date the cells are empty, and other labels tell the rows apart.
    under = (line.cells == 0) & valued & (kinds & TEXT).any(axis=1)
    above = last_where(used & ~under)
    under &= (above >= 0) & body[above]
    if 2 * under.sum() >= body.sum():
        body = body | under
    rows = np.flatnonzero(body)
    runs: list[Indices] = np.split(rows, np.flatnonzero(np.diff(np.cumsum(used & ~body)[rows])) + 1)
    # A date with no values is part of a title or a footer, unless it lies among the others.
    holding = [n for n, run in enumerate(runs) if valued[run].any()] or [len(runs) - 1]
    return runs[holding[0] : holding[-1] + 1]


@dataclass(frozen=True)
class _Above:
    """The rows above a run of dated rows. After the sheet's `first` table, a header must be plainly one."""

    sheet: Sheet
    anchor: Anchor
    run: Indices
    first: SheetTable | None

    @cached_property
    def values(self) -> Mask:
        figures = along(self.sheet.kinds[self.run] & FIGURE, 0)
        figures[self.anchor.index] = False
        return figures

    def header(self, gap: list[int]) -> list[int]:
        if not self.values.any():
            return [] if self.first else gap[-1:]
        header: list[int] = []
        for row in reversed(gap[-DEEPEST_HEADER:]):
            if self.sheet.grid[header][:, self.values].any():
                if not self._extends(row, header):
                    break
            elif not self._starts(row):
                if self.first or header:
                    break
                continue
            header.insert(0, row)
        return header

    def _corner(self, row: int) -> str:
        """What stands over the dates."""
        return self.sheet.text(self.sheet.grid[row, self.anchor.index])

    def _starts(self, row: int) -> bool:
        """Whether a row can be the lowest of the header."""
        corner, kinds = self._corner(row), self.sheet.kinds[row, self.values]
        numbers = kinds[(kinds & NUMBER) > 0]
        expected = self.first is None or self._is_like_first(row, self.first)
        if not numbers.size:
            return headings.is_time(corner) or (bool(kinds.any()) and expected)
        if self.anchor.family != PERIOD and (numbers & YEAR).all():
            return True
        named = headings.is_time(corner) and not headings.is_summary(corner)
        return expected and (named or (not self.first and not looks_dated(corner) and self._holds_codes(row)))

    def _is_like_first(self, row: int, first: SheetTable) -> bool:
        if not first.header or self._corner(row) != self._corner(first.header[-1]):
            return False
        if (self.sheet.grid[row] == self.sheet.grid[first.header[-1]]).all() and len(first.header) > 1:
            return True
        # With nothing over the dates, a single cell of text is only a note.
        cells = self.sheet.grid[row, self.values]
        return bool(self._corner(row) or (cells.all() and cells.size * len(first.header) > 1))

    def _holds_codes(self, row: int) -> bool:
        """Whole numbers that are unlike the values under them."""
        sheet = self.sheet
        cells, below = sheet.grid[row, self.values], sheet.grid[self.run[0], self.values]
        codes, first = np.abs(sheet.value[cells]), np.abs(sheet.value[below])
        whole = (sheet.kind[cells] & (NUMBER | WHOLE)) != NUMBER
        return bool(whole.all() and not ((codes < 2 * first) & (first < 2 * codes)).all())

    def _extends(self, row: int, header: list[int]) -> bool:
        """Whether a row above the header belongs to it, or is only a title."""
        grid, corner = self.sheet.grid, self._corner(row)
        named = any(headings.is_time(self._corner(each)) for each in header)
        leftmost = int(np.argmax(grid[self.run].any(axis=0)))
        if not grid[row, leftmost + 1 :].any() or (named and header[0] - row > 1):
            return False
        if not corner or headings.is_time(corner):
            return True
        labels, cells = grid[header][:, self.values], grid[row, self.values]
        repeated = np.unique(labels, axis=1).shape[1] < labels.shape[1]
        return bool(cells.any() and (repeated or (not named and cells.all())))
