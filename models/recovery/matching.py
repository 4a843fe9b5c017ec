"""Finds the ARIMA model under which the regression gives the coefficients and forecasts that were read."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache, partial
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from models.recovery.equations import Equations
from models.recovery.fitting import fitted, polished, spread
from models.recovery.last_pass import YEAR
from models.recovery.orders import COMMON, STALLING, Orders
from models.recovery.search import Search
from models.recovery.shocks import Shocks, Split
from models.recovery.sketch import Sketch
from models.recovery.trials import Trials, searching
from models.schema.model import Model
from x11.core.axis import Floats
from x11.spec import Outlier

_MOST_TRIALS, _MOST_SOLVES = 2500, 3000
_ROUNDS, _RESTARTS = 3, 4
#: Only so many of the best splits and orders are worth another estimation.
_SPLITS_KEPT, _ORDERS_KEPT = 10, 8
_MOST_FITTED = 7
#: A wrong model can just match, and will not next month, so the search goes on a little for an exact one.
_STEPS_AFTER_A_MATCH = 20
#: More parameters come closer by chance, which must not draw the search away from the simple models.
_PARAMETER_PRICE = 1.06
#: The calendar effect is read more surely than the ends, where X-11 may have taken a value as extreme.
CALENDAR_WEIGHT = 5.0
#: In usual monthly changes. Only nearly the right model comes so close to the reading.
_CLOSE = 0.008
_ORDERS = attrgetter("orders")


class Candidate(NamedTuple):
    orders: Orders
    split: Split
    year: int | None = None
    #: Left out, they are estimated.
    parameters: tuple[float, ...] = ()

    def with_orders(self, orders: Orders) -> Candidate:
        return self._replace(orders=orders, parameters=())


class Matcher:
    """A candidate is estimated with exactly its split's outliers, so no search of the engine's blurs it."""

    def __init__(
        self, shocks: Shocks, trials: Trials, hints: Sequence[Model], found: Iterable[Outlier]
    ) -> None:
        """`found` are the outliers of a plain adjustment."""
        self._shocks, self._trials = shocks, trials
        self._hinted = [Orders.of(each) for each in hints]
        self._year = next((each.centring_year for each in hints), None)
        self._cost: Callable[[Candidate], float] = cache(self._distance_cost)
        self._fit: Callable[[Candidate], Candidate] = cache(self._with_parameters_read)
        self._outliers: Callable[[Split], dict[str, float]] = cache(
            lambda split: {each.name: size for each, size in shocks.outliers(split).items()}
        )
        #: Apart, because parameters that were fitted to a wrong split make the right one look worse.
        self._estimates: Search[Candidate] = Search(self._cost, 0.0, _MOST_TRIALS)
        self._fits: Search[Candidate] = Search(self._cost, 0.0, _MOST_TRIALS)
        self._finished: set[Candidate] = set()
        self._starts = [shocks.like(found), shocks.sparsest()]
        self._first = Candidate(COMMON[0], shocks.likeliest(self._starts)[0], self._year)
        self._left = self._steps()

    @property
    def closest(self) -> list[Model]:
        both = [*self._estimates.ranked[:_SPLITS_KEPT], *self._fits.ranked[:3]]
        return [self._model(each) for each in sorted(both, key=self._cost)]

    @property
    def plain(self) -> Model:
        """The first that was tried: the airline model, with the split that X-11 bears out best."""
        return self._model(self._first)

    def advance(self) -> None:
        """Through the next stage, or until the trials are exact."""
        patience = _STEPS_AFTER_A_MATCH
        for candidate in self._left:
            if candidate:
                self._finish(candidate)
            elif not self._trials.matched:
                return
            patience -= self._trials.matched
            if self._trials.exact or not patience:
                return

    def _steps(self) -> Iterator[Candidate | None]:
        """The best after each step, the cheapest and likeliest steps first. None ends a stage."""
        shocks, search = self._shocks, self._estimates
        starts, first, split = self._starts, self._first, self._first.split
        search.visit(map(first.with_orders, (*self._hinted, *COMMON)))
        yield search.best
        yield None
        for turn in range(_ROUNDS):
            before = min(map(self._cost, (search.best, *self._fits.ranked[:1])))
            for _ in range(0 if shocks.is_certain(split) else _ROUNDS):
                last = search.best
                split = self._other_splits(search, [split, *starts])
                search.visit(map(search.best.with_orders, search.leaders(_ORDERS, _ORDERS_KEPT)))
                yield search.best
                if search.best == last:
                    break
            if shocks.is_certain(split):
                search.costs = {each: cost for each, cost in search.costs.items() if each.split == split}
                search.visit([first._replace(split=split)])
            search.visit(map(search.best.with_orders, COMMON))
            search.explore(lambda each: map(each.with_orders, each.orders.neighbours()), 1 + 2 * turn)
            yield search.best
            yield from self._stalled(split, widely=turn > 0)
            search.visit([self._fits.best.with_orders(self._fits.best.orders)])
            if not turn:
                yield None
            if turn == 1 and not shocks.is_certain(split):
                for orders in COMMON[:_RESTARTS]:
                    search.visit(self._restart(first._replace(orders=orders, split=starts[0])))
                    yield search.best
            elif turn and min(map(self._cost, (search.best, self._fits.best))) > 0.9 * before:
                return

    def _stalled(self, split: Split, *, widely: bool) -> Iterator[Candidate]:
        """With parameters fitted to the reading."""
        fits, like = self._fits, self._estimates.best
        likely = (*self._hinted, *self._estimates.leaders(_ORDERS, 3), *STALLING[: None if widely else 5])
        for orders in dict.fromkeys(likely):
            for each in dict.fromkeys([like.split, split]) if orders.may_stall else ():
                fits.visit([self._fit(like._replace(split=each).with_orders(orders))])
                yield fits.best
        for _ in range(2 * _ROUNDS):
            before = fits.best
            if not self._shocks.is_certain(before.split):
                split = self._other_splits(fits, [split])
                others = [split, *self._pruned(fits.best), *(each.split for each in fits.ranked[:3])]
                for each in dict.fromkeys(others):
                    fits.visit([self._fit(fits.best._replace(split=each))])
                    yield fits.best
            centre = fits.best
            for orders in centre.orders.neighbours():
                if orders.parameters <= (_MOST_FITTED if widely else _MOST_FITTED - 2):
                    parameters = orders.adapted(centre.orders, centre.parameters)
                    fits.visit([self._fit(centre._replace(orders=orders, parameters=parameters))])
                    yield fits.best
            if self._cost(fits.best) > 0.8 * self._cost(before):
                return

    def _finish(self, best: Candidate) -> None:
        """The official figures themselves tell the centring year, and the parameters' last digits."""
        trials = self._trials
        if best in self._finished or not self._cost(best) or not (sketch := trials.sketch(self._model(best))):
            return
        self._finished.add(best)
        if np.median(np.abs(self._distance(best.split, sketch))) > _CLOSE * (1 if best.orders.sd else 5):
            return
        model = trials.best_centred(self._model(best))
        centred = best._replace(year=model.centring_year)
        if best.parameters and not trials.exact:
            # Without a seasonal difference, the year moves the estimates too.
            centred = centred if best.orders.sd else self._fit(centred)
            model = polished(trials, self._model(centred))
            if not trials.exact and (other := trials.best_centred(model)) != model:
                polished(trials, other)
        (self._fits if best.parameters else self._estimates).visit([centred])

    def _other_splits(self, search: Search[Candidate], starts: Sequence[Split]) -> Split:
        """Visit those that the best model's equations favour, and those that X-11 does. Returns X-11's."""
        shocks, listed = self._shocks, self._model(search.best)
        search.visit(self._as_found(search.best, each) for each in (listed, listed.with_outliers(())))
        search.visit(search.best._replace(split=each) for each in (*starts, *self._pruned(search.best)))
        search.explore(self._by_equations, patience=1)
        if search.done or not (sketch := self._trials.sketch(self._model(best := search.best))):
            return starts[0]
        shocks.find_hidden(best.split, self._b1_apart(sketch, best.split))
        splits = shocks.likeliest([best.split, starts[0]])
        search.visit(best._replace(split=split) for split in splits[:_SPLITS_KEPT])
        return splits[0]

    def _pruned(self, candidate: Candidate) -> Iterator[Split]:
        """Less one, two and three of the additive outliers whose estimates are furthest from the reading."""
        split = candidate.split
        if sketch := self._trials.sketch(self._model(candidate)):
            sizes = self._outliers(split).items()
            errors = {name: abs(sketch.sizes[name] - size) for name, size in sizes if name.startswith("AO")}
            for name in sorted(errors, key=lambda name: -errors[name])[:3]:
                yield (split := self._shocks.without(split, name))

    def _restart(self, start: Candidate) -> list[Candidate]:
        """Wrong orders and wrong outliers can suit each other, so begin anew from what the engine finds."""
        search = Search(self._cost, 0.0, _MOST_TRIALS)
        search.visit([self._as_found(start, self._model(start).with_outliers(()))])
        for _ in range(2):
            search.explore(self._by_equations, patience=1)
            search.visit(map(search.best.with_orders, COMMON))
        return search.ranked[:_SPLITS_KEPT]

    def _model(self, candidate: Candidate) -> Model:
        """With every outlier listed, and the search off."""
        reading = self._shocks.reading
        return Model.model_construct(
            decomposition="multiplicative" if reading.last_pass.log else "additive",
            arima=candidate.orders.arima,
            regressors=(*reading.regressors, *candidate.orders.regressors, *self._outliers(candidate.split)),
            parameters=candidate.parameters,
            centring_year=candidate.year,
            outlier_search=(),
            backcasts=None if reading.last_pass.backcasts else 0,
            seasonal_filter=reading.last_pass.seasonalma,
        )

    def _distance(self, split: Split, sketch: Sketch) -> Floats:
        """From the calendar effect, the ends and the outliers that were read to the sketch's.

        In usual monthly changes.
        """
        reading = self._shocks.reading
        parts = (
            CALENDAR_WEIGHT * (sketch.calendar - reading.calendar) @ reading.calendar_basis,
            np.delete(self._b1_apart(sketch, split), reading.dictionary.observed),
            [sketch.sizes[name] - size for name, size in self._outliers(split).items()],
        )
        return np.concatenate(parts) / reading.pair.usual_change(reading.last_pass.log)

    def _b1_apart(self, sketch: Sketch, split: Split) -> Floats:
        return less_months(sketch.b1 - self._shocks.b1(split), self._shocks.reading.dictionary.observed)

    def _distance_cost(self, candidate: Candidate) -> float:
        model = self._model(candidate)
        if (sketch := self._trials.sketch(model)) is None:
            return np.inf
        distance = self._distance(candidate.split, sketch)
        # An outlier too many must not gain by adding one small term to a mean.
        cost = spread(distance) * (len(distance) / (2 * YEAR + 15)) ** 2
        if self._trials.gap(model) <= self._trials.pair.exactly:
            return 0.0
        return float(np.nan_to_num(cost, nan=np.inf) * _PARAMETER_PRICE**candidate.orders.parameters)

    def _with_parameters_read(self, candidate: Candidate) -> Candidate:
        """From its own parameters, or else from the estimates and then from other guesses."""
        orders, fits = candidate.orders, []
        for parameters in [candidate.parameters] if candidate.parameters else [(), *orders.guesses]:
            start = self._model(candidate._replace(parameters=parameters))
            model = fitted(self._trials, start, partial(self._distance, candidate.split))
            fits.append(candidate._replace(parameters=model.parameters))
            if self._cost(fits[-1]) < _CLOSE:
                break
        return min(fits, key=self._cost)

    def _as_found(self, candidate: Candidate, model: Model) -> Candidate:
        """With the outliers that `model` ends with, once its search is on."""
        self._trials.gap(searching(model))
        sketch = self._trials.sketch(searching(model))
        return candidate._replace(split=self._shocks.like(sketch.outliers)) if sketch else candidate

    def _by_equations(self, candidate: Candidate) -> Iterator[Candidate]:
        """Splits several steps away, which a run of shocks such as 2020's may need."""
        if sketch := self._trials.sketch(self._model(candidate)):
            search = Search(Equations(self._shocks, sketch.estimate.to_fit()).misfit, 0.0, _MOST_SOLVES)
            search.visit([candidate.split])
            search.explore(self._shocks.neighbours, patience=3)
            yield from (candidate._replace(split=split) for split in search.ranked[:_SPLITS_KEPT])


def less_months(values: Floats, observed: slice) -> Floats:
    """Without a fixed yearly pattern, which the level and the holidays' centring may leave in a reading."""
    inside = values[observed]
    years = np.sort(inside[: len(inside) // YEAR * YEAR].reshape(-1, YEAR), axis=0)
    return np.asarray(values - years[len(years) // 2][np.arange(len(values)) % YEAR])
