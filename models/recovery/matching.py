"""Finds the ARIMA orders under which the regression gives the coefficients and forecasts that were read."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from functools import cache
from typing import NamedTuple

import numpy as np

from models.recovery.equations import Equations
from models.recovery.last_pass import YEAR
from models.recovery.orders import COMMON, Orders
from models.recovery.search import Search
from models.recovery.shocks import Shocks, Split
from models.recovery.trials import Trials
from models.schema.model import Model
from x11 import Result
from x11.core.axis import Floats
from x11.spec import Outlier

_MOST_TRIALS, _MOST_SOLVES = 900, 2000
_ROUNDS, _RESTARTS = 3, 4
#: Of a split's neighbours, only those that X-11 bears out best are worth an estimation.
_SPLITS_TRIED, _SPLITS_KEPT = 25, 10
#: So many times the rounding is what another path to the same maximum leaves.
_FOUND = 30
#: More parameters come closer by chance, which must not draw the search away from the simple models.
_PARAMETER_PRICE = 1.03
#: The calendar effect counts for as much as so many forecasts.
_CALENDAR_WEIGHT = 12


class Candidate(NamedTuple):
    orders: Orders
    split: Split
    year: int | None


class Matcher:
    """A candidate is estimated with exactly its split's outliers, so no search of the engine's blurs it."""

    def __init__(self, shocks: Shocks, trials: Trials) -> None:
        self.shocks, self.trials = shocks, trials
        self._cost: Callable[[Candidate], float] = cache(self._estimated_cost)

    def candidates(self, found: Iterable[Outlier]) -> list[Candidate]:
        """The closest first. `found` are the outliers of a plain adjustment."""
        shocks, search = self.shocks, Search(self._cost, 0.0, _MOST_TRIALS)
        starts = [shocks.like(found), shocks.like(())]
        splits = shocks.likeliest(starts)
        search.visit(Candidate(orders, splits[0], None) for orders in COMMON)
        for orders in () if shocks.is_certain(splits[0]) else COMMON[:_RESTARTS]:
            if not search.done:
                search.visit(self._restart(Candidate(orders, starts[0], None))[:_SPLITS_KEPT])
        for _ in range(_ROUNDS):
            if search.done or shocks.is_certain(splits[0]):
                break
            before = search.best
            search.visit(before._replace(split=split) for split in (*starts, *splits[:_SPLITS_KEPT]))
            search.explore(self._by_equations, patience=1)
            search.explore(self._other_splits, patience=2)
            search.visit(search.best._replace(orders=orders) for orders in COMMON)
            search.explore(self._other_orders, patience=2)
            if not search.done and (result := self.trials.try_out(self._exactly(search.best))):
                shocks.find_hidden(search.best.split, self._b1_apart(result, search.best.split))
                splits = shocks.likeliest([search.best.split, splits[0]])
                search.visit(search.best._replace(split=split) for split in splits[:_SPLITS_KEPT])
            if search.best == before:
                break
        if shocks.is_certain(splits[0]) and min(search.costs.values()) > 0:
            search.costs = {each: cost for each, cost in search.costs.items() if each.split == splits[0]}
            search.visit(Candidate(orders, splits[0], None) for orders in COMMON)
        for patience in (4, 2):
            search.explore(self._other_orders, patience)
            search.explore(self._other_years, patience=1)
        return search.ranked

    def _restart(self, start: Candidate) -> list[Candidate]:
        """Wrong orders and wrong outliers can suit each other, so begin anew from what the engine finds."""
        search = Search(self._cost, 0.0, _MOST_TRIALS)
        search.visit([self._as_found(start, self.model(start).with_outliers(()))])
        for _ in range(2):
            search.explore(self._by_equations, patience=1)
            search.visit(search.best._replace(orders=orders) for orders in COMMON)
        search.explore(self._other_orders, patience=1)
        return search.ranked

    def model(self, candidate: Candidate) -> Model:
        """With every outlier listed, and the search for others on."""
        guess, outliers = self.shocks.reading.last_pass, self.shocks.outliers(candidate.split)
        calendar = self.shocks.reading.regressors
        return Model(
            decomposition="multiplicative" if guess.log else "additive",
            arima=candidate.orders.arima,
            regressors=(*calendar, *candidate.orders.regressors, *(outlier.name for outlier in outliers)),
            centring_year=candidate.year,
            backcasts=None if guess.backcasts else 0,
            seasonal_filter=guess.seasonalma,
        )

    def distance(self, result: Result, split: Split) -> Floats:
        """From the figures that were read to the result's, in usual monthly changes.

        First comes each month's calendar effect, then the backcasts and forecasts, then the outliers.
        """
        reading, log = self.shocks.reading, self.shocks.reading.last_pass.log
        effects, whole = result.preadjusted.effects, result.preadjusted.linear.axis
        calendar = [effects[kind].on(whole) for kind in ("td", "holiday") if kind in effects]
        apart = sum(map(np.log, calendar) if log else calendar) - reading.calendar
        assert result.model is not None
        estimates = {each.name: each.value for each in result.model.regression}
        parts = (
            _less_months(apart, reading.dictionary.observed),
            np.delete(self._b1_apart(result, split), reading.dictionary.observed),
            [estimates[each.name] - size for each, size in self.shocks.outliers(split).items()],
        )
        return np.concatenate(parts) / reading.pair.usual_change(log)

    def _b1_apart(self, result: Result, split: Split) -> Floats:
        reading, b1 = self.shocks.reading, result.preadjusted.linear.values
        apart = (np.log(b1) if reading.last_pass.log else b1) - self.shocks.b1(split)
        return _less_months(apart, reading.dictionary.observed)

    def _exactly(self, candidate: Candidate) -> Model:
        return self.model(candidate).model_copy(update={"outlier_search": ()})

    def _estimated_cost(self, candidate: Candidate) -> float:
        model = self._exactly(candidate)
        if (result := self.trials.run(model)) is None:
            return np.inf
        if self.trials.gaps[model] <= _FOUND * self.trials.rounding:
            return 0.0
        calendar, others = np.split(self.distance(result, candidate.split), [len(self.shocks.reading.d1)])
        # Square roots, because a forecast that X-11 took as extreme is far from the reading under any model.
        total = _CALENDAR_WEIGHT * np.sqrt(calendar.std()) + np.sqrt(np.abs(others)).sum()
        return float(total * _PARAMETER_PRICE**candidate.orders.parameters)

    def _other_orders(self, candidate: Candidate) -> Iterator[Candidate]:
        return (candidate._replace(orders=orders) for orders in candidate.orders.neighbours())

    def _other_years(self, candidate: Candidate) -> Iterator[Candidate]:
        """A seasonal difference removes the holidays' centring from the estimation."""
        if not candidate.orders.sd:
            yield from (
                candidate._replace(year=each.centring_year)
                for each in self.trials.centred(self.model(candidate))
            )

    def _other_splits(self, candidate: Candidate) -> Iterator[Candidate]:
        listed = self.model(candidate)
        yield from (self._as_found(candidate, model) for model in (listed, listed.with_outliers(())))
        for split in sorted(self.shocks.neighbours(candidate.split), key=self.shocks.misfit)[:_SPLITS_TRIED]:
            yield candidate._replace(split=split)

    def _as_found(self, candidate: Candidate, model: Model) -> Candidate:
        """With the outliers that `model` ends with, its search included."""
        if (result := self.trials.run(model)) is None or result.model is None:
            return candidate
        outliers = (each for each in result.model.regressors if isinstance(each, Outlier))
        return candidate._replace(split=self.shocks.like(outliers))

    def _by_equations(self, candidate: Candidate) -> Iterator[Candidate]:
        """Splits several steps away, which a run of shocks such as 2020's may need."""
        if (result := self.trials.try_out(self._exactly(candidate))) and result.model:
            search = Search(Equations(self.shocks, result.model).misfit, 0.0, _MOST_SOLVES)
            search.visit([candidate.split])
            search.explore(self.shocks.neighbours, patience=8)
            yield from (candidate._replace(split=split) for split in search.ranked[:_SPLITS_KEPT])


def _less_months(values: Floats, observed: slice) -> Floats:
    """Without a fixed yearly pattern, which the level and the holidays' centring may leave in a reading."""
    inside = values[observed]
    pattern = np.median(inside[: len(inside) // YEAR * YEAR].reshape(-1, YEAR), axis=0)
    return np.asarray(values - np.resize(pattern, len(values)))
