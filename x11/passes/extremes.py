"""Extreme values: weighing the irregular against its standard deviation, and replacing SI values."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from x11.core.axis import Floats, Ints
from x11.core.jit import kernel

_LEVEL, _MOST_FREEDOM = 0.05, 40


def months_differ(deviations: Floats, period: int) -> bool:
    """Cochran's test that one month's irregular varies more than the others'."""
    variances = [np.mean(deviations[first::period] ** 2) for first in range(period)]
    freedom = min(max(len(deviations) // period - 1, 1), _MOST_FREEDOM)
    return bool(max(variances) >= _cochran_limit(period, freedom) * sum(variances) > 0)


def _cochran_limit(groups: int, freedom: int) -> float:
    """The share of the largest variance that is significant. Each group's share has a beta distribution.

    X-13 holds it to four places.
    """
    from scipy.special import betaincinv

    return round(float(betaincinv(freedom / 2, (groups - 1) * freedom / 2, 1 - _LEVEL / groups)), 4)


@kernel
def _graded(size: float, weight: float, lower: float, upper: float, second_round: bool) -> float:
    """A point's new weight at `size` sigmas. One first rejected in the second round is marked -1."""
    if size > upper:
        return -1.0 if second_round and weight > 0 else 0.0
    return (upper - size) / (upper - lower) if second_round and size > lower else weight


@kernel
def moving_weights(
    irregular: Floats,
    centre: float,
    start: int,
    stop: int,
    phase: int,
    period: int,
    lower: float,
    upper: float,
) -> Floats:
    """Weights from a sigma over five calendar years, measured between `start` and `stop`."""
    n = len(irregular)
    weights, deviations = np.empty(n), np.empty(n)
    for i in range(n):
        weights[i], deviations[i] = 1.0, irregular[i] - centre
    first_year, last_year = (start + phase) // period, (stop - 1 + phase) // period
    first_whole, last_whole = (start + phase + period - 1) // period, (stop + phase) // period - 1
    last_window = last_year - 4 if last_whole - first_whole >= 4 else first_year
    for turn in range(2):
        for year in range(first_year, last_window + 1):
            begin = year * period - phase
            end, graded_from, graded_to = begin + 5 * period, begin + 2 * period, begin + 3 * period
            if year == first_year:
                end = (first_whole + 5) * period - phase
            if year == last_window:
                begin, end, graded_to = (last_whole - 4) * period - phase, stop, n
            if year == first_year:
                begin, graded_from = start, 0
            squares = count = 0.0
            for i in range(begin, end):
                if weights[i] != 0 or turn == 0:
                    squares += deviations[i] * deviations[i]
                    count += 1
            if squares > 0:
                sigma = np.sqrt(squares / count)
                for i in range(graded_from, graded_to):
                    weights[i] = _graded(abs(deviations[i]) / sigma, weights[i], lower, upper, turn == 1)
    # X-13 leaves the mark of -1 as a weight on forecasts that were kept out of sigma.
    for i in range(start, stop):
        if weights[i] < 0:
            weights[i] = 0.0
    return weights


def grouped_weights(
    deviations: Floats, groups: Sequence[tuple[Ints, Ints]], measured: slice, lower: float, upper: float
) -> Floats:
    """Weights from one sigma for each group: the positions that measure it, and those that it grades."""
    weights = np.ones(len(deviations))
    for second_round in (False, True):
        for sample, graded in groups:
            kept = deviations[sample][(weights[sample] != 0) | (not second_round)]
            if kept.any():
                sizes = np.abs(deviations[graded]) / np.sqrt(np.mean(kept**2))
                for i, size in zip(graded[sizes > lower], sizes[sizes > lower], strict=True):
                    weights[i] = _graded(size, weights[i], lower, upper, second_round)
    weights[measured] = np.maximum(weights[measured], 0)
    return weights


@kernel
def replace_extremes(si: Floats, weights: Floats, period: int) -> Floats:
    """Average each down-weighted value with four full-weight ones of its month, two a side if there are."""
    n = len(si)
    out, sound = np.empty(n), np.empty(n // period + 1)
    for first in range(period):
        count = years = 0
        total = 0.0
        for i in range(first, n, period):
            total += si[i]
            years += 1
            if weights[i] == 1:
                sound[count] = si[i]
                count += 1
        before = 0
        for i in range(first, n, period):
            if weights[i] == 1:
                out[i] = si[i]
                before += 1
            elif count < 4:
                out[i] = total / years
            else:
                k = min(max(before - 2, 0), count - 4)
                neighbours = sound[k] + sound[k + 1] + sound[k + 2] + sound[k + 3]
                out[i] = (weights[i] * si[i] + neighbours) / (4 + weights[i])
    return out
