"""The weights that turn the raw parts into the raw total.

A chain-linked index changes its weights at each new base period, always in January. The current period's
weights are the user's or are estimated; those of earlier periods can only be estimated.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from x11.core.axis import Axis, Floats
from x11.core.errors import SeriesError, SpecError
from x11.core.notices import Message

#: A year belongs to an earlier base period when it misfits by this many times the later years' variance.
_BREAK = 9.0
#: Relative to the total, differences under this are rounding.
_ROUNDING = 1e-9
#: The sum of the weights enters the regression as one more row, this many times heavier than the data.
_CONSTRAINT = 1e4

_Estimator: TypeAlias = Callable[[Floats, Floats], Floats]


@dataclass(frozen=True, eq=False)
class Weights:
    #: A row for each period and a column for each part.
    by_period: Floats
    #: Where the current base period starts.
    base_start: int
    estimated: bool
    notices: tuple[str, ...] = ()

    def total(self, parts: Floats) -> Floats:
        return np.asarray((self.by_period * parts).sum(axis=1))


def find_weights(
    total: Floats, parts: Floats, axis: Axis, given: Sequence[float] | None, base_year: int | None
) -> Weights:
    """`parts` has a column for each part, on `axis`."""
    count, notices = parts.shape[1], []
    start = None if base_year is None else max(base_year * axis.frequency - axis.first, 0)
    if start is not None and axis.length - start < (count + 1 if given is None else 1):
        english = (
            "the data end in {month}, too early for the base period that starts in {year}; "
            "the weights of the last years were estimated instead"
        )
        notices.append(Message("early_base", english, month=axis.label(axis.length - 1), year=str(base_year)))
        start, given = None, None
    if given is None:
        start = _period_start(total, parts, axis, _shares) if start is None else start
        _require_distinct(parts[start:], axis.label(start))
        current = _shares(total[start:], parts[start:])
    else:
        start = start or 0
        current = _scaled(_checked(given, count), total[start:], parts[start:])

    by_period, stop = np.tile(current, (axis.length, 1)), start
    # Linking rescales each series, so an earlier period's weights no longer sum to one.
    while stop > count:
        first = _period_start(total[:stop], parts[:stop], axis, _non_negative)
        by_period[:stop], stop = _non_negative(total[first:stop], parts[first:stop]), first
    return Weights(by_period, start, given is None, tuple(notices))


def _period_start(total: Floats, parts: Floats, axis: Axis, estimate: _Estimator) -> int:
    """Go back a year at a time from the end, for as long as one set of weights still fits."""

    def misfit(start: int) -> float:
        residuals = total[start:] - parts[start:] @ estimate(total[start:], parts[start:])
        return float(residuals @ residuals)

    length, count = parts.shape
    januaries = {0, *range(-axis.first % axis.frequency, length, axis.frequency)}
    enough = count + max(axis.frequency // 2, 3)
    start, *earlier = sorted((each for each in januaries if length - each >= enough), reverse=True) or [0]
    fitted, rounding = misfit(start), _ROUNDING**2 * float(np.mean(total**2))
    for candidate in earlier:
        wider, variance = misfit(candidate), max(fitted / (length - start - count), rounding)
        if (wider - fitted) / (start - candidate) > _BREAK * variance:
            break
        start, fitted = candidate, wider
    return start


def _non_negative(total: Floats, parts: Floats) -> Floats:
    from scipy.optimize import nnls

    size = float(np.abs(parts).max()) or 1.0
    return np.asarray(nnls(parts / size, total / size, maxiter=100 * parts.shape[1])[0])


def _shares(total: Floats, parts: Floats) -> Floats:
    """Least squares, with weights that are not negative and sum to one."""
    heavy = _CONSTRAINT * float(np.linalg.norm(parts))
    weights = _non_negative(np.r_[total, heavy], np.vstack([parts, np.full(parts.shape[1], heavy)]))
    return np.asarray(weights / weights.sum())


def _scaled(weights: Floats, total: Floats, parts: Floats) -> Floats:
    """An index is its parts' weighted mean, whatever the weights' scale. An amount is their weighted sum."""
    return min(
        (weights / weights.sum(), weights), key=lambda each: float(np.linalg.norm(total - parts @ each))
    )


def _checked(given: Sequence[float], count: int) -> Floats:
    weights = np.asarray(given, dtype=np.float64)
    if weights.shape != (count,) or not (np.isfinite(weights) & (weights > 0)).all():
        raise SpecError(f"the weights are {list(given)}; give a positive one for each of the {count} parts")
    return weights


def _require_distinct(parts: Floats, since: str) -> None:
    count = parts.shape[1]
    if np.linalg.matrix_rank(np.vstack([parts / np.abs(parts).max(), np.ones(count)])) < count:
        raise SeriesError(
            f"the weights cannot be estimated from {since}: some parts repeat others, or there are more "
            "parts than periods; give the weights, or list each part once"
        )
