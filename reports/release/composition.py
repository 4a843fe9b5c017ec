"""How a raw total is made of its raw parts: the weights, and the months that do not add up."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from x11.core.axis import Floats, Ints, Table

if TYPE_CHECKING:
    from models import Total

#: The typical misfit of figures with one decimal is under this share of an index; a missing part's is not.
_POOR_FIT = 0.0015
#: Estimated weights say something only with this many more months than parts.
_SPARE = 10
#: So many months at most can be slips. Each misses by so many times the worst of the others.
_MOST_STRAYS, _STRAY = 3, 5.0
#: A year belongs to an earlier base period when it makes the fit this many times worse.
_BREAK = 2.0
_MOST_DECIMALS = 6


@dataclass(frozen=True, eq=False)
class Composition:
    #: The total is the sum of each part times its weight.
    weights: Mapping[str, float]
    estimated: bool
    #: The month from which the weights hold, as an axis counts it.
    start: int
    #: Whether the parts give the total, but for rounding and `strays`.
    adds_up: bool
    #: The parts' sum in each of the few months in which it is not the total.
    strays: Mapping[int, float] = field(default_factory=dict)


class _Fit(NamedTuple):
    weights: Floats
    #: The typical misfit, without the strays.
    typical: float
    strays: Ints


def compose(total: Total, raw: Mapping[str, Table]) -> Composition | None:
    """None when a series is absent, or there are too few months to estimate from.

    Declared weights hold from their base year. For data that end before it, they are estimated.
    """
    if any(key not in raw for key in (total.series, *total.parts)):
        return None
    axis = raw[total.series].axis
    table = np.column_stack([raw[key].over(axis) for key in (total.series, *total.parts)])
    whole = np.isfinite(table).all(axis=1)
    months, sums, parts = axis.ordinals[whole], table[whole, 0], table[whole, 1:]
    if not months.size:
        return None
    level = float(np.abs(sums[-12:]).mean())
    noise = max(_step(table[whole][-12:]), 2e-6 * level)
    needed = len(total.parts) + _SPARE
    first = int(np.searchsorted(months, 12 * (total.base_year or 0)))
    given = np.array(total.weights) if total.weights and first < months.size else None
    if given is not None and total.rest:
        return Composition(
            dict(zip(total.parts, given.tolist(), strict=True)), False, int(months[first]), False
        )
    if given is not None:
        # An index is its parts' weighted mean, whatever the weights' scale. An amount is their weighted sum.
        given = min(
            given / given.sum(), given, key=lambda each: np.median(np.abs(sums - parts @ each)[first:])
        )
    elif months.size < needed:
        return None
    elif not total.base_year or months.size - first < needed:
        first = _base_start(months, sums, parts, needed, noise)
    fit = _fit(sums[first:], parts[first:], given, noise)
    if fit.weights.min() < 0:
        # Rounding can do that to the weight of a very small part.
        fit = _fit(sums[first:], parts[first:], _non_negative(sums[first:], parts[first:], fit.strays), noise)
    adds_up = fit.typical <= _POOR_FIT * level
    strays = {int(months[at]): float(parts[at] @ fit.weights) for at in sorted(first + fit.strays)}
    weights = dict(zip(total.parts, fit.weights.tolist(), strict=True))
    return Composition(weights, given is None, int(months[first]), adds_up, strays if adds_up else {})


def _base_start(months: Ints, sums: Floats, parts: Floats, needed: int, noise: float) -> int:
    """A chained index changes its weights in a January. Go back for as long as one set still fits."""
    januaries = {0, *np.flatnonzero(months % 12 == 0).tolist()}
    start, *earlier = sorted((at for at in januaries if months.size - at >= needed), reverse=True)
    shortest = _fit(sums[start:], parts[start:], None, noise)
    for candidate in earlier:
        wider = _fit(sums[candidate:], parts[candidate:], None, noise)
        if (
            wider.typical > _BREAK * max(shortest.typical, noise / 3)
            or (wider.strays < start - candidate).sum() > 1
        ):
            break
        start = candidate
    return int(start)


def _fit(sums: Floats, parts: Floats, given: Floats | None, noise: float) -> _Fit:
    """Leave out the worst months one at a time. Those that then stand far from all the rest are strays."""
    kept, out = np.ones(len(sums), dtype=bool), list[int]()
    fits = []
    spare = len(sums) - (0 if given is not None else parts.shape[1])
    for _ in range(1 + int(np.clip(spare - _SPARE + 2, 0, _MOST_STRAYS))):
        weights, leverage = given, np.zeros(len(sums))
        if weights is None:
            inverse = np.linalg.pinv(parts[kept])
            weights, leverage = inverse @ sums[kept], ((parts @ inverse) ** 2).sum(axis=1)
        # On one scale, whether a month was in the regression or is predicted by it.
        misfits = np.abs(sums - parts @ weights) / np.sqrt(
            np.maximum(np.where(kept, 1 - leverage, 1 + leverage), 1e-9)
        )
        largest = float(misfits[kept].max())
        if (misfits[~kept] > _STRAY * max(largest, noise)).all():
            fits.append(_Fit(weights, float(np.sqrt(np.mean(misfits[kept] ** 2))), np.array(out, np.int64)))
        out.append(int(np.argmax(np.where(kept, misfits, -1.0))))
        kept[out[-1]] = False
    return fits[-1]


def _non_negative(sums: Floats, parts: Floats, strays: Ints) -> Floats:
    """Parts lose their weight, the most negative first. SciPy's solver would take longer to import."""
    sums, parts = np.delete(sums, strays), np.delete(parts, strays, axis=0)
    kept = np.ones(parts.shape[1], dtype=bool)
    while True:
        weights = np.zeros(len(kept))
        weights[kept] = np.linalg.pinv(parts[:, kept]) @ sums
        if weights.min() >= 0:
            return weights
        kept[np.argmin(weights)] = False


def _step(values: Floats) -> float:
    """The last decimal place to which the figures were rounded."""
    places = (n for n in range(_MOST_DECIMALS) if np.abs(values.round(n) - values).max() < 1e-9)
    return float(10.0 ** -next(places, _MOST_DECIMALS))
