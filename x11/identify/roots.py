"""Roots of the ARMA factors that lie on or near the unit circle."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import accumulate, islice, pairwise

import numpy as np

from x11.core.axis import Floats
from x11.spec import Arima


@dataclass(frozen=True)
class UnitRoots:
    """Pairs are (regular, seasonal)."""

    #: The AR roots at frequency zero whose modulus is within the limit.
    counts: tuple[int, int]
    #: The largest inverse modulus among the other roots at that frequency; -1 if there is none.
    nearest: tuple[float, float]
    explosive: bool


def factor_roots(arima: Arima, parameters: Floats) -> Iterator[list[complex]]:
    """Of the AR, seasonal AR, MA and seasonal MA factors, for orders with no lag left out."""
    p, _, q, sp, _, sq = arima.orders
    for start, stop in pairwise(accumulate((0, p, sp, q, sq))):
        yield _roots(parameters[start:stop])


def _roots(part: Floats) -> list[complex]:
    """Of 1 - c₁z - c₂z² - …. Most factors are too short to need an eigenvalue solver."""
    if part.size < 2:
        return [1 / value for value in part.tolist() if value]
    return list(map(complex, np.roots([*-part[::-1], 1.0])))


def unit_roots(arima: Arima, parameters: Floats | None, limit: float) -> UnitRoots:
    """No parameters count as explosive ones: both call for a better estimate."""
    if parameters is None:
        return UnitRoots((0, 0), (-1.0, -1.0), True)
    counts, nearest, explosive = [], [], False
    for roots in islice(factor_roots(arima, parameters), 2):
        # As in X-13, a complex pair counts once, by its lower root, however far from the real axis.
        rightward = [(abs(root), root.imag) for root in roots if root.real > 0]
        counts.append(sum(size <= limit and height <= 0.05 for size, height in rightward))
        others = (1 / size for size, height in rightward if size > limit and height <= 0.02)
        nearest.append(max(others, default=-1.0))
        explosive |= any(abs(root) < 1 for root in roots)
    return UnitRoots((counts[0], counts[1]), (nearest[0], nearest[1]), explosive)
