"""Lines of labels: filling in what merging left empty, and grouping the cells that share them."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from flows.sources.files.decode.cells import WHOLE
from flows.sources.files.decode.sheet import Indices, Sheet, last_where
from x11.core.axis import Ints


def filled(lines: Sequence[Indices], times: Ints) -> list[Indices]:
    """`lines` come outermost first. A label never runs on past a change in an outer one."""
    done: list[Indices] = []
    fresh = np.zeros(times.size, dtype=bool)
    for n, cells in enumerate(lines):
        # A line that repeats its labels means its empty cells.
        if not ((cells[1:] == cells[:-1]) & (cells[1:] > 0) & ~fresh[1:]).any():
            starts = fresh | (cells > 0)
            if n == len(lines) - 1:
                starts[1:] |= times[1:] == times[:-1]
            cells = cells[last_where(starts).clip(0)]
        fresh[1:] |= cells[1:] != cells[:-1]
        done.append(cells)
    return done


def combined(lines: Sequence[Indices], size: int) -> Ints:
    """A number for each distinct combination of labels, in the order in which they first appear."""
    keys = np.zeros(size, dtype=np.int64)
    for cells in lines:
        keys = np.unique(keys * (int(cells.max()) + 1) + cells, return_inverse=True)[1]
    first = np.unique(keys, return_index=True)[1]
    return np.argsort(np.argsort(first))[keys]


def count_distinct(*lines: Indices) -> int:
    return int(combined(lines, lines[0].size).max()) + 1


def grouped(lines: Sequence[Indices], size: int) -> list[Indices]:
    """The positions that have each combination of labels."""
    keys = combined(lines, size)
    order = np.argsort(keys, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(keys[order])) + 1)


def redundant_codes(sheet: Sheet, lines: Sequence[Indices]) -> list[bool]:
    """For each line, whether it holds codes that tell no more apart than the names in the others do."""
    coded = [bool((sheet.kind[cells[cells > 0]] & WHOLE).all()) for cells in lines]
    names = [cells for cells, code in zip(lines, coded, strict=True) if not code]
    told = count_distinct(*names) if names else 0
    return [code and told == count_distinct(cells, *names) for cells, code in zip(lines, coded, strict=True)]
