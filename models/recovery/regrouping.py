"""Searches the sets of outliers that could have left a reading's shocks, by the gap that each gives.

In a run of shocks such as 2020's, the outliers and X-11's extreme values overlap, and no split has the true
sizes. The reading still tells which outliers are possible, and whether a set accounts for all that lasts.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from itertools import chain, islice, pairwise, product

import numpy as np

from models.recovery.equations import SetEquations
from models.recovery.fitting import polished, spread
from models.recovery.matching import CALENDAR_WEIGHT, less_months
from models.recovery.nearby import try_orders
from models.recovery.orders import STALLING, Orders
from models.recovery.search import Search
from models.recovery.shocks import Shocks
from models.recovery.trials import Trials, estimated, searching
from models.schema.model import Model
from x11.core.axis import Floats

_MOST_TRIALS, _RUNNERS_UP = 8000, 6
#: In usual monthly changes. What a set leaves unexplained under this is the reading's own error.
_UNEXPLAINED = 0.06
#: An outlier is added, or takes another's place, within so many months of it.
_REACH = 3
_SUSPECTS = 12
#: A run of shocks is rewritten so many months at a time.
_WINDOW = 5
_DESCENTS, _PROPOSED = 3, 10
#: Under wrong parameters an outlier too many gains by chance, by how much we cannot know.
_OUTLIER_PRICES = (1.0, 0.15)
#: A longer model comes closer by chance.
_TERM_PRICE = 1.04


class Regrouper:
    def __init__(self, shocks: Shocks, trials: Trials, *, by_gap: bool = False) -> None:
        self._trials, self._by_gap = trials, by_gap
        self._search: Search[Model] = Search(self._cost, 0.0, _MOST_TRIALS)
        self._shocks, possible = shocks, shocks.possible
        self._months, self._binding = possible.months, possible.binding
        self._columns = dict(zip(possible.months, possible.columns.T, strict=True))
        self._near = {
            name: [other for other, at in self._months.items() if abs(at - month) <= _REACH]
            for name, month in self._months.items()
        }
        self._total = possible.total[self._binding] / trials.pair.usual_change(shocks.reading.last_pass.log)
        self._probe = np.random.default_rng(0).normal(size=trials.pair.axis.length)
        self._fitted: set[Model] = set()
        self._spellings: dict[float, frozenset[str]] = {}

    @property
    def best(self) -> Model:
        return self._search.best

    def run(self, starts: Sequence[Model], hints: Sequence[Model] = (), *, thorough: bool = True) -> None:
        """After each gain, the cheapest steps get another turn.

        `starts` come from the reading, and `hints` lend them orders and outliers. All have their search off.
        """
        search = self._search
        hinted = (Orders.of(hint).given_to(starts[0]).with_outliers(hint.outliers) for hint in hints)
        for start in (*hinted, *starts):
            search.visit([start, *self._as_found(estimated(start))])
        steps = [self._equations, self._orders, self._fit, self._outliers, self._years, self._runners_up]
        steps, at = steps if thorough else steps[:3], 0
        while at < len(steps) and not self._trials.matched:
            before = search.costs[self.best]
            steps[at]()
            at = 0 if at and search.costs[self.best] < 0.9 * before else at + 1

    def _equations(self) -> None:
        self._search.explore(self._by_equations, patience=1)

    def _orders(self) -> None:
        try_orders(self._search, patience=1)
        self._search.visit(self._as_found(estimated(self.best)))

    def _outliers(self) -> None:
        self._search.explore(self._other_outliers, patience=2)

    def _years(self) -> None:
        self._search.visit(self._trials.centred(self.best))

    def _runners_up(self) -> None:
        """Wrong orders and wrong outliers can suit each other."""
        for model in self._search.leaders(Orders.of, _RUNNERS_UP).values():
            for each in (model, *self._as_found(estimated(model))):
                if not self._trials.matched:
                    self._search.visit(self._by_equations(each))

    def _fit(self) -> None:
        best, own = self.best, Orders.of(self.best)
        seasonal = (own._replace(sp=sp, sd=sd, sq=1) for sd, sp in product((1, 0), (1, 2)))
        likely = dict.fromkeys([*self._search.leaders(Orders.of, 3), *seasonal, *STALLING[:2]])
        stalling = [each.given_to(best) for each in likely if each.may_stall]
        for start in [best, *stalling] if best.parameters else stalling:
            if not self._trials.matched and start not in self._fitted:
                self._fitted.add(start)
                self._search.visit([polished(self._trials, start)])

    def _cost(self, model: Model) -> float:
        """The gap jumps where X-11 takes other values as extreme. The distance from the reading does not."""
        gap, reading = self._trials.mean_gap(model), self._shocks.reading
        price = _TERM_PRICE ** (len(model.regressors) + Orders.of(model).parameters)
        if self._by_gap or not 0 < gap < np.inf or (sketch := self._trials.sketch(model)) is None:
            return gap * price
        b1 = less_months(sketch.b1 - reading.d1, reading.dictionary.observed)
        calendar = CALENDAR_WEIGHT * (sketch.calendar - reading.calendar) @ reading.calendar_basis
        distance = spread(np.concatenate([calendar, np.delete(b1, reading.dictionary.observed)]))
        return float(np.sqrt(gap * distance) * price)

    def _as_found(self, model: Model) -> Iterator[Model]:
        """What the engine's search finds, once the outliers that it cannot find are listed."""
        listed: frozenset[str] = frozenset()
        for _ in range(2):
            found = self._trials.spelt_out(searching(model.with_outliers(listed))).outliers
            possible = frozenset(found).intersection(self._columns)
            yield self._with(model, whole := self._completed(possible))
            if whole == possible:
                return
            listed |= whole - possible

    def _completed(self, names: frozenset[str]) -> frozenset[str]:
        lasting = [name for name in self._columns if not name.startswith("AO")]
        for _ in lasting:
            if self._suffices(names):
                break
            names |= {min(lasting, key=lambda name: float(np.square(self._left(names | {name})).sum()))}
        return names

    def _other_outliers(self, model: Model) -> Iterator[Model]:
        if (sketch := self._trials.sketch(model)) is None:
            return
        own = frozenset(model.outliers).intersection(self._columns)
        added = [name for name in sketch.suspects(_SUSPECTS) if name in self._columns]
        for names in dict.fromkeys(self._one_step(own, added)):
            if self._suffices(names):
                yield self._with(model, names)

    def _by_equations(self, model: Model) -> Iterator[Model]:
        """Sets several steps away, which take too long to reach by estimating each."""
        if sketch := self._trials.sketch(model):
            equations = SetEquations(self._shocks, sketch.estimate.to_fit())
            own = frozenset(model.outliers).intersection(self._columns)
            for price in _OUTLIER_PRICES:
                models = (self._with(model, names) for names in self._descent(equations, own, price))
                yield from islice(dict.fromkeys(models), _PROPOSED)

    def _descent(self, equations: SetEquations, best: frozenset[str], price: float) -> list[frozenset[str]]:
        misfits: dict[frozenset[str], float] = {}
        step = partial(self._one_step, added=self._columns)
        for _ in range(_DESCENTS):
            last = best
            for move in (step, step, *(partial(self._rewritten, month) for month in self._runs(best))):
                sets = [best, *move(best)]
                values = equations.misfits(sets, price)
                misfits |= {sets[at]: values[at] for at in np.argsort(values)[: 2 * _PROPOSED]}
                best = min(misfits, key=misfits.__getitem__)
            if misfits[best] > misfits.get(last, np.inf) - 1e-3:
                break
        return sorted(misfits, key=misfits.__getitem__)[: 4 * _PROPOSED]

    def _runs(self, own: frozenset[str]) -> list[int]:
        """The first month of each window that starts just before an outlier, and holds another."""
        months = sorted(self._months[name] for name in own)
        firsts = (first for first, second in pairwise(months) if second - first < _WINDOW - 1)
        return sorted({first - 1 for first in firsts})

    def _rewritten(self, first: int, own: frozenset[str]) -> Iterator[frozenset[str]]:
        """With every choice of one outlier or none for each month of that window."""
        window = range(first, first + _WINDOW)
        outside = frozenset(name for name in own if self._months[name] not in window)
        choices = ([(), *((name,) for name, at in self._months.items() if at == month)] for month in window)
        return (outside.union(*chosen) for chosen in product(*choices))

    def _one_step(self, own: frozenset[str], added: Iterable[str]) -> Iterator[frozenset[str]]:
        """With one fewer, one in the place of another, or one more."""
        names = sorted(own)
        yield from (own - {name} for name in names)
        yield from (own - {name} | {other} for name in names for other in self._near[name])
        yield from (own | {other} for other in chain(added, *(self._near[name] for name in names)))

    def _with(self, model: Model, names: frozenset[str]) -> Model:
        """Sets with one span give one adjustment, so each span is always written the same way."""
        columns = self._matrix(names)
        coefficients, _, rank, _ = np.linalg.lstsq(columns, self._probe)
        if rank == columns.shape[1]:
            names = self._spellings.setdefault(round(float(self._probe @ columns @ coefficients), 8), names)
        return model.with_outliers(names)

    def _suffices(self, names: frozenset[str]) -> bool:
        return bool(np.abs(self._left(names)).max() < _UNEXPLAINED)

    def _left(self, names: frozenset[str]) -> Floats:
        columns = self._matrix(name for name in names if not name.startswith("AO"))[self._binding]
        return np.asarray(self._total - columns @ np.linalg.lstsq(columns, self._total)[0])

    def _matrix(self, names: Iterable[str]) -> Floats:
        return np.column_stack([np.ones(len(self._probe)), *(self._columns[name] for name in sorted(names))])
