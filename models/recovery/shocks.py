"""Tells the model's outliers from X-11's extreme values, among the shocks that a reading shows.

Both leave D1 in the same way, and one run of shocks can be written in several: a level shift in April is
one in May and a spike in April. The ways are the bases of one span, so they are a pivot apart. The right
one leaves a table B1 in which X-11 finds exactly the remaining spikes to be extreme.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import linprog

from models.recovery.dictionary import KINDS
from models.recovery.inversion import Reading
from models.recovery.last_pass import YEAR
from models.recovery.search import Search
from x11 import AdjustmentError
from x11.core.axis import Date, Floats, Ints
from x11.passes.filters import Filters
from x11.passes.iteration import pass_b, pass_c
from x11.spec import X11, Mode, Outlier

_LEVEL = -1  # the constant, which the factors cannot show
_ZERO = 1e-7
#: Shocks under this share of a usual monthly change are rounding.
_NEGLIGIBLE = 4e-3
#: Calling an extreme value an outlier always hides its own misfit, so an outlier must gain this much.
_OUTLIER_PRICE = 1.12
#: No wrong split leaves D1 so close, on average and in usual monthly changes.
_BORNE_OUT = 5e-4
#: A shift or temporary change is as rare as so many spikes.
_LASTING_PRICE = 1.4
_MOST_ADDITIVE, _MOST_HIDDEN, _WORST_MONTHS = 12, 6, 5
#: A hidden extreme is tried at these shares of its estimate, and then moved by these.
_SHARES = ((0.0, 0.6, 1.0, 1.5), (0.0, -0.2, 0.2), (0.0, -0.1, 0.1), (0.0, -0.04, 0.04), (0.0, -0.015, 0.015))
_MOST_TRIALS = 1500


@dataclass(frozen=True)
class Split:
    """One way to write the shocks. Columns count from the first AO, so that a spike's is its month."""

    #: The model's outliers: every shift and temporary change in use, and some of the spikes.
    outliers: frozenset[int]
    extremes: frozenset[int]
    basis: tuple[int, ...] = field(compare=False)
    #: Each column of the pool in terms of the basis, and then the shocks themselves.
    tableau: Floats = field(compare=False)

    def toggled(self, month: int) -> Split:
        """With that month's spike as an extreme value in place of an outlier, or the reverse."""
        return Split(self.outliers ^ {month}, self.extremes ^ {month}, self.basis, self.tableau)

    @property
    def sizes(self) -> dict[int, float]:
        return dict(zip(self.basis, self.tableau[:, -1].tolist(), strict=True))


class Possible(NamedTuple):
    """Every outlier that some split could have."""

    #: The position of each, by its name.
    months: dict[str, int]
    #: Counted as a split's are.
    numbers: list[int]
    columns: Floats
    #: One way to write the shocks in them.
    sizes: Floats
    #: The months that can have no spike, where the outliers must account for everything.
    binding: Ints

    @property
    def total(self) -> Floats:
        return self.columns @ self.sizes


class Shocks:
    """The shocks of an exact reading."""

    def __init__(self, reading: Reading) -> None:
        self.reading, columns = reading, reading.dictionary
        self._months, first = reading.pair.axis.length, columns.shocks.start
        self._negligible = _NEGLIGIBLE * reading.pair.usual_change(reading.last_pass.log)
        every = np.column_stack([columns.matrix[columns.observed, first:], np.ones(self._months)])
        every[list(reading.pair.gaps)] = 0.0  # no shock shows there
        pairs = zip(reading.fit.columns, reading.fit.coefficients.tolist(), strict=True)
        sizes = self._sizes = {column - first: size for column, size in pairs if column >= first}
        in_span = _within(every[:, [_LEVEL, *sizes]], every[:, :-1])
        self._pool: list[int] = [_LEVEL, *np.flatnonzero(in_span).tolist()]
        total = every[:, list(sizes)] @ np.array(list(sizes.values()))
        self._columns = np.column_stack([every[:, self._pool], total])
        self._misfits: dict[Split, float] = {}
        self._hidden = np.zeros(len(reading.d1))
        guess, axis = reading.last_pass, reading.pair.axis
        mode: Mode = "mult" if guess.log else "add"
        self._filters = Filters(X11(mode, guess.seasonalma), mode, axis.extended(guess.backcasts, YEAR), axis)

    def outliers(self, split: Split) -> dict[Outlier, float]:
        """The model's outliers by date, with their coefficients."""
        columns, sizes = self.reading.dictionary, split.sizes
        by_date = sorted(split.outliers, key=lambda column: (column % self._months, column))
        return {columns.outlier(columns.shocks[column]): sizes[column] for column in by_date}

    @cached_property
    def possible(self) -> Possible:
        known, numbers, sizes = self.reading.dictionary, self._pool[1:], self._sizes
        months = {known.outlier(known.shocks[each]).name: each % self._months for each in numbers}
        binding = np.delete(np.arange(self._months), [each for each in numbers if each < self._months])
        read = np.array([sizes.get(each, 0.0) for each in numbers])
        return Possible(months, numbers, self._columns[:, 1:-1], read, binding)

    def without(self, split: Split, name: str) -> Split:
        """With the additive outlier of that name as an extreme value."""
        return split.toggled(self.reading.pair.axis.position(Date.parse(name[2:])))

    def b1(self, split: Split) -> Floats:
        """D1 with the extreme values put back."""
        values, sizes = self.reading.d1.copy(), split.sizes
        for month in split.extremes:
            values[month + self.reading.last_pass.backcasts] += sizes[month]
        return values

    def like(self, outliers: Iterable[Outlier]) -> Split:
        """The split that has as many of these outliers as the shocks allow."""
        axis = self.reading.pair.axis
        known = (each for each in outliers if each.kind in KINDS)
        wanted = {KINDS.index(each.kind) * axis.length + axis.position(each.date) for each in known}
        return self._simplest(wanted, wanted)

    def _simplest(self, first: Collection[int], wanted: Collection[int]) -> Split:
        """From a basis with as many of `first` as it can hold. The outliers `wanted` stay."""
        order = sorted(range(len(self._pool)), key=lambda i: bool(i) and self._pool[i] not in first)
        chosen = [order[i] for i in _independent(self._columns[:, order])]
        tableau = np.linalg.lstsq(self._columns[:, chosen], self._columns)[0]
        split = self._split(tuple(self._pool[i] for i in chosen), tableau, wanted)
        # A shift or temporary change that was not asked for goes where it saves the most spikes.
        while True:
            kept = (each for each in self._pivots(split) if each.outliers >= split.outliers & {*wanted})
            best = min(kept, key=_count, default=split)
            if _count(best) >= _count(split):
                return split
            split = best

    def sparsest(self) -> Split:
        """A reading may write two weak level shifts as a run of spikes, which no single pivot undoes."""
        split = self.like(())
        terms, sizes = split.tableau[1:, 1:-1], split.tableau[1:, -1]
        prices = np.where(np.array(self._pool[1:]) < self._months, 1.0, _LASTING_PRICE)
        used, usual = np.ones(len(prices)), self._negligible / _NEGLIGIBLE
        for _ in range(3 if terms.size else 0):  # the least sum of sizes, reweighted towards the least count
            solution = linprog(np.tile(prices / used, 2), A_eq=np.hstack([terms, -terms]), b_eq=sizes / usual)
            if solution.x is None:
                return split
            used = solution.x.reshape(2, -1).sum(axis=0) + 0.1
        return self._simplest(
            [self._pool[1 + i] for i in np.argsort(-used) if used[i] > 0.1 + _NEGLIGIBLE], ()
        )

    def likeliest(self, starts: Iterable[Split]) -> list[Split]:
        """The splits around `starts`, those that X-11 bears out best first."""
        search = Search(self.misfit, _BORNE_OUT / 5, _MOST_TRIALS)
        for start in dict.fromkeys(starts):
            descent = Search(self.misfit, search.enough, _MOST_TRIALS)
            descent.visit(self._with_largest(start))
            descent.explore(self._at_worst_months, patience=2)
            search.visit(descent.ranked[:_MOST_ADDITIVE])
            if self.is_certain(search.best):
                return search.ranked
        search.explore(self.neighbours, patience=1)
        return search.ranked

    def is_certain(self, split: Split) -> bool:
        return self._d1_distance(split, self._hidden) < _BORNE_OUT

    def find_hidden(self, split: Split, estimate: Floats) -> None:
        """Allow for extremes among the backcasts and forecasts, which no spike shows.

        They still count in X-11's sigma. `estimate` is how far a model's B1 lies from this split's.
        """
        estimate, hidden = estimate.copy(), np.zeros(len(estimate))
        estimate[self.reading.dictionary.observed] = 0.0
        for shares in _SHARES:
            for at in np.argsort(-np.abs(estimate))[:_MOST_HIDDEN]:
                steps = np.outer(shares, np.arange(len(hidden)) == at) * estimate[at]
                if estimate[at]:
                    hidden = min(hidden + steps, key=lambda each: self._d1_distance(split, each))
            estimate[hidden == 0] = 0.0
        self._hidden, self._misfits = hidden, {}

    def neighbours(self, split: Split, months: Collection[int] | None = None) -> Iterator[Split]:
        """With one spike on the other side, or one pivot away; only at `months` if they are given."""
        for month in sorted(split.outliers | split.extremes):
            if month < self._months and (months is None or month in months):
                yield split.toggled(month)
        for other in self._pivots(split, months):
            yield other
            if entering := other.extremes - split.extremes:
                yield Split(other.outliers | entering, other.extremes - entering, other.basis, other.tableau)

    def misfit(self, split: Split) -> float:
        """How far from the reading's is the D1 that X-11 makes of this split's B1."""
        if split not in self._misfits:
            price = _OUTLIER_PRICE ** len(split.outliers)
            self._misfits[split] = self._d1_distance(split, self._hidden) * price
        return self._misfits[split]

    def _with_largest(self, split: Split) -> Iterator[Split]:
        """The outlier search leaves X-11 the smaller spikes."""
        sizes = split.sizes
        yield split
        for month in sorted(split.extremes, key=lambda month: -abs(sizes[month]))[:_MOST_ADDITIVE]:
            yield (split := split.toggled(month))

    def _at_worst_months(self, split: Split) -> Iterator[Split]:
        worst = np.argsort(-self._d1_apart(split, self._hidden))[:_WORST_MONTHS].tolist()
        yield from self.neighbours(split, {*worst, *(month + by for month in worst[:2] for by in (-1, 1))})
        yield from (split.toggled(month) for month in sorted(split.outliers) if month < self._months)

    def _d1_distance(self, split: Split, hidden: Floats) -> float:
        return float(self._d1_apart(split, hidden).mean())

    def _d1_apart(self, split: Split, hidden: Floats) -> Floats:
        """In each month of the data, in usual monthly changes."""
        reading, log = self.reading, self.reading.last_pass.log
        reading.pair.budget.check()
        b1 = self.b1(split) + hidden
        try:
            b = pass_b(self._filters, np.exp(b1) if log else b1, None, None)
            d1 = pass_c(self._filters, b, None, None).end.cleaned
        except AdjustmentError:
            return np.full(self._months, np.inf)
        apart = np.abs((np.log(d1) if log else d1) - reading.d1)[reading.dictionary.observed]
        return np.where(apart < np.inf, apart, np.inf) / reading.pair.usual_change(log)

    def _pivots(self, split: Split, months: Collection[int] | None = None) -> Iterator[Split]:
        for row, index in (np.argwhere(np.abs(split.tableau[1:, :-1]) > 1e-3) + np.array([1, 0])).tolist():
            entering, leaving = self._pool[index], split.basis[row]
            near = months is None or entering % self._months in months or leaving % self._months in months
            if entering != leaving and near:
                scaled = split.tableau[row] / split.tableau[row, index]
                tableau = split.tableau - np.outer(split.tableau[:, index], scaled)
                tableau[row] = scaled
                basis = (*split.basis[:row], entering, *split.basis[row + 1 :])
                yield self._split(basis, tableau, split.outliers)

    def _split(self, basis: tuple[int, ...], tableau: Floats, additive: Collection[int]) -> Split:
        sizes = np.abs(tableau[1:, -1]).tolist()
        used = frozenset(c for c, size in zip(basis[1:], sizes, strict=True) if size > self._negligible)
        outliers = frozenset(column for column in used if column >= self._months or column in additive)
        return Split(outliers, used - outliers, basis, tableau)


def _count(split: Split) -> float:
    return _LASTING_PRICE * len(split.outliers) + len(split.extremes)


def _within(spanning: Floats, columns: Floats) -> NDArray[np.bool_]:
    """Which columns lie in the span of others."""
    basis = np.linalg.qr(spanning[:, _independent(spanning)])[0]
    outside = np.linalg.norm(columns - basis @ (basis.T @ columns), axis=0)
    return np.asarray(outside < _ZERO * np.linalg.norm(columns, axis=0))


def _independent(columns: Floats) -> list[int]:
    """Those that are not in the span of the ones before them."""
    kept: list[int] = []
    basis = np.zeros((0, len(columns)))
    for index, column in enumerate(columns.T):
        for _ in range(2):
            column = column - (basis @ column) @ basis
        if (size := np.linalg.norm(column)) > 100 * _ZERO:
            kept.append(index)
            basis = np.vstack([basis, column / size])
    return kept
