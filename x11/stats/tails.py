"""Tail probabilities. Importing SciPy for them would take 0.2 s, the time of many adjustments."""

from __future__ import annotations

import math
from typing import NamedTuple, SupportsFloat

#: Stands for an infinite ratio, so that every statistic can be stored and printed.
HUGE = 1e12


class Outcome(NamedTuple):
    """A statistic and the chance of one as extreme when the null hypothesis holds."""

    statistic: float
    p_value: float


def ratio(numerator: SupportsFloat, denominator: SupportsFloat) -> float:
    """The ratio of two non-negative amounts: 0 when the first is nothing, else at most `HUGE`."""
    above, below = float(numerator), float(denominator)
    if above <= 0:
        return 0.0
    return above / below if above / HUGE < below else HUGE


def normal_tails(z: float) -> float:
    """Both tails."""
    return math.erfc(abs(z) / math.sqrt(2))


def chi2_tail(x: float, freedom: int) -> float:
    """The upper tail, which for whole degrees of freedom is a finite sum of Poisson terms."""
    if x <= 0:
        return 1.0
    half = x / 2
    shape = (freedom % 2) / 2
    total = math.erfc(math.sqrt(half)) if shape else 0.0
    term = math.exp(shape * math.log(half) - half - math.lgamma(shape + 1))
    for _ in range(freedom // 2):
        total += term
        shape += 1
        term *= half / shape
    return min(total, 1.0)


def f_tail(x: float, numerator: int, denominator: int) -> float:
    """The upper tail of Fisher's F."""
    if x <= 0:
        return 1.0
    a, b = denominator / 2, numerator / 2
    whole = denominator + numerator * x
    below, above = denominator / whole, numerator * x / whole
    if below < (a + 1) / (a + b + 2):
        return _incomplete_beta(a, b, below, above)
    return 1 - _incomplete_beta(b, a, above, below)


def _incomplete_beta(a: float, b: float, x: float, rest: float) -> float:
    """By the hypergeometric series of DLMF 8.17.8, whose terms fall when x is below the mean."""
    front = a * math.log(x) + b * math.log(rest) + math.lgamma(a + b) - math.lgamma(a + 1) - math.lgamma(b)
    total = term = 1.0
    upper, lower = a + b, a + 1
    while term > 1e-14:
        term *= x * upper / lower
        total += term
        upper += 1
        lower += 1
    return math.exp(front) * total
