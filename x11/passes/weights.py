"""The weights of X-11's moving averages.

A filter of 2h + 1 terms is a matrix of h + 1 rows. Row d serves the point d places from an end of the data
and starts at that end; the last row is the symmetric filter.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from x11.core.axis import Floats

#: The seasonal filters, in the order of `SEASONAL_ROWS`.
SEASONAL_FILTERS = ("s3x1", "s3x3", "s3x5", "s3x9", "s3x15", "stable")


@lru_cache(maxsize=64)
def henderson(terms: int) -> Floats:
    """The symmetric filter that keeps cubics and has the smoothest weights."""
    half = terms // 2
    n = half + 2.0
    lag2 = np.arange(-half, half + 1.0) ** 2
    shape = ((n - 1) ** 2 - lag2) * (n**2 - lag2) * ((n + 1) ** 2 - lag2) * (3 * n**2 - 16 - 11 * lag2)
    return np.asarray(shape / shape.sum())


def musgrave(symmetric: Floats, length: int, ic_ratio: float) -> Floats:
    """The filter on the first `length` terms that is revised least, if the trend is locally a line."""
    slope_to_noise = 4 / (np.pi * ic_ratio**2)
    offsets = np.arange(len(symmetric)) - (length - 1) / 2
    lost = symmetric[length:]
    tilt = slope_to_noise / (1 + slope_to_noise * length * (length**2 - 1) / 12)
    return np.asarray(
        symmetric[:length] + lost.sum() / length + offsets[:length] * tilt * (offsets[length:] @ lost)
    )


@lru_cache(maxsize=64)
def henderson_rows(terms: int, ic_ratio: float, true7term: bool = False) -> Floats:
    symmetric = henderson(terms)
    if terms == 7 and not true7term:
        # X-11 ends its 7-term filter with the 5-term one, whatever ratio was asked for.
        return _matrix([*henderson_rows(5, 0.001), symmetric])
    ends = [musgrave(symmetric, length, ic_ratio)[::-1] for length in range(terms // 2 + 1, terms)]
    return _matrix([*ends, symmetric])


def _matrix(rows: Sequence[Sequence[float] | Floats], shape: tuple[int, int] | None = None) -> Floats:
    matrix = np.zeros(shape or (len(rows), len(rows[-1])))
    for target, row in zip(matrix, rows, strict=False):
        target[: len(row)] = np.divide(row, np.sum(row))
    return matrix


def _ends_3x15() -> list[list[float]]:
    """X-13 rounds these to five places and lets the innermost weight absorb the rounding."""
    outer = [[weight] * 5 for weight in (0.16, 0.14667, 0.13333, 0.12, 0.10667, 0.09333, 0.08)]
    outer.append([0.04889] + [0.07111] * 4)
    rows = [[*start, *[0.06667] * (distance + 2), 0.04444] for distance, start in enumerate(outer)]
    return [[*row, 1 - sum(row)] for row in rows]


# The seasonal end weights follow no formula: these are the published ones, up to a factor.
_SEASONAL_ENDS: dict[int, Sequence[Sequence[float]]] = {
    1: [(61, 39)],
    3: [(11, 11, 5), (7, 10, 7, 3)],
    5: [(17, 17, 17, 9), (15, 15, 15, 11, 4), (9, 13, 13, 13, 8, 4)],
    9: [
        (246, 221, 197, 173, 112, 51),
        (208, 192, 176, 160, 144, 92, 28),
        (173, 163, 154, 143, 133, 123, 79, 32),
        (141, 137, 132, 128, 123, 117, 113, 75, 34),
        (84, 120, 118, 117, 116, 114, 113, 111, 73, 34),
    ],
    15: _ends_3x15(),
}

#: The matrices of the 3xN filters, padded to one shape, and each one's h.
SEASONAL_ROWS = np.array(
    [_matrix([*ends, np.convolve(np.ones(3), np.ones(n))], (9, 17)) for n, ends in _SEASONAL_ENDS.items()]
)
SEASONAL_REACH = np.array([len(ends) for ends in _SEASONAL_ENDS.values()], dtype=np.int64)
