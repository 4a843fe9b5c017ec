"""Roots of the ARMA factors that lie on or near the unit circle."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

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


def factor_roots(arima: Arima, parameters: Floats) -> list[NDArray[np.complex128]]:
    """Of the AR, seasonal AR, MA and seasonal MA factors, for orders with no lag left out."""
    p, _, q, sp, _, _ = arima.orders
    parts = np.split(parameters, np.cumsum((p, sp, q)))
    return [_roots(part) for part in parts]


def _roots(part: Floats) -> NDArray[np.complex128]:
    """Of 1 - c₁z - c₂z² - …. Most factors are too short to need an eigenvalue solver."""
    roots = 1 / part[part != 0] if part.size < 2 else np.roots([*-part[::-1], 1.0])
    return np.asarray(roots, np.complex128)


def unit_roots(arima: Arima, parameters: Floats | None, limit: float) -> UnitRoots:
    """No parameters count as explosive ones: both call for a better estimate."""
    if parameters is None:
        return UnitRoots((0, 0), (-1.0, -1.0), True)
    counts, nearest, explosive = [], [], False
    for roots in factor_roots(arima, parameters)[:2]:
        # As in X-13, a complex pair counts once, by its lower root, however far from the real axis.
        moduli, rightward = np.abs(roots), roots.real > 0
        unit = rightward & (moduli <= limit) & (roots.imag <= 0.05)
        counts.append(int(unit.sum()))
        nearest.append(float(np.max(1 / moduli[rightward & ~unit & (roots.imag <= 0.02)], initial=-1.0)))
        explosive |= bool((moduli < 1).any())
    return UnitRoots((counts[0], counts[1]), (nearest[0], nearest[1]), explosive)
