"""A search by the gap alone: for coarse or short official series, or where the reading led to no match."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain

from models.recovery.dictionary import KINDS
from models.recovery.fitting import polished
from models.recovery.nearby import listings, mend, try_orders
from models.recovery.orders import COMMON, STALLING, Orders
from models.recovery.search import Search
from models.recovery.trials import HOLIDAYS, Trials, estimated, searching
from models.schema.model import Model
from x11.core.axis import Date
from x11.spec import Outlier

_MOST_TRIALS, _ROUNDS, _SUSPECTS = 3000, 3, 12
#: So many of the closest models get an outlier search of their own, and so many have their outliers mended.
_SEARCHED, _MENDED = 10, 3
#: The calendar regressors by how their names start, with what each group may be. In the notes' order.
_CALENDARS = {
    HOLIDAYS: [(), HOLIDAYS, HOLIDAYS[:1], HOLIDAYS[1:]],
    ("td", "workingdays", "lpyear"): [(), ("td",), ("td1coef",), ("workingdays",)],
    ("easter",): [(), ("easter[1]",), ("easter[8]",), ("easter[15]",)],
}


class Blind:
    """Orders and calendars are compared under fixed outliers, since searching for them is slow."""

    def __init__(
        self, trials: Trials, starts: Iterable[Model], suspects: Sequence[Outlier], *, calendar_known: bool
    ) -> None:
        """`suspects` are what a reading shows, which may be a few months out, or no outliers at all."""
        self._suspects = suspects[:_SUSPECTS]
        self._trials, self._calendar_known = trials, calendar_known
        self._search = Search(trials.mean_gap, 0.0, _MOST_TRIALS)
        self._search.visit(estimated(trials.spelt_out(start)) for start in starts)

    @property
    def best(self) -> Model:
        return self._search.best

    def skim(self) -> None:
        """The usual calendars and orders, with the outliers that the engine finds."""
        search = self._search
        self._other_recipes()
        search.visit([orders.given_to(estimated(self.best)) for orders in COMMON])
        self._search_outliers()
        self._other_recipes()

    def dig(self) -> None:
        """Rarer orders, outliers that only a list could have brought, and parameters that stalled."""
        search, trials = self._search, self._trials
        steps = (self._listed, self._other_orders, self._search_outliers, self._mend, self._other_recipes)
        for _ in range(_ROUNDS):
            before = search.costs[self.best]
            for step in steps:
                if not trials.matched:
                    step()
            if search.costs[self.best] > 0.9 * before and not trials.matched:
                self._fix_parameters()
            if trials.matched or search.costs[self.best] > 0.9 * before:
                return

    def _other_recipes(self) -> None:
        search, trials = self._search, self._trials
        if not self._calendar_known:
            search.explore(self._other_calendars, patience=1)
        if not trials.matched:
            search.visit(trials.centred(self.best))

    def _listed(self) -> None:
        """An outlier that was listed may be too weak for any search of the likelihood to suspect."""
        axis = self._trials.pair.axis
        months = (axis.position(each.date) + by for each in self._suspects for by in (0, -1, 1, -2, -3))
        dates = [axis.date(at) for at in dict.fromkeys(months) if 1 < at < axis.length - 1]
        names = [Outlier(kind, date).name for date in dates for kind in ("LS", "TC")]
        own = (
            axis.position(Date.parse(name[2:])) + by for name in self.best.outliers for by in (0, -1, 1, 2)
        )
        beside = [axis.date(at) for at in own if 1 < at < axis.length - 1]
        names += [Outlier(kind, date).name for date in beside for kind in KINDS]
        self._search.explore(lambda model: (model.with_outliers({*model.outliers, n}) for n in names), 1)

    def _other_orders(self) -> None:
        try_orders(self._search, patience=3)

    def _search_outliers(self) -> None:
        trials = self._trials
        for model in self._search.leaders(Orders.of, _SEARCHED).values():
            if trials.matched:
                return
            self._search.visit(trials.spelt_out(each) for each in listings(trials, model))

    def _mend(self) -> None:
        closest = self._search.leaders(Orders.of, _MENDED).values()
        self._search.visit(mend(self._trials, each, widely=True) for each in closest)

    def _fix_parameters(self) -> None:
        trials, best = self._trials, self.best
        fits = Search(trials.mean_gap, 0.0, _MOST_TRIALS)
        for orders in dict.fromkeys([*self._search.leaders(Orders.of, _MENDED), *STALLING]):
            if (orders.may_stall or trials.pair.late) and not trials.matched:
                model = orders.given_to(best)
                found = trials.spelt_out(searching(model.with_outliers(())))
                fits.visit(polished(trials, each) for each in dict.fromkeys([model, found]))
        self._search.visit(mend(trials, each, widely=True) for each in fits.ranked[:_MENDED])

    def _other_calendars(self, model: Model) -> Iterator[Model]:
        groups = [[name for name in model.regressors if name.startswith(starts)] for starts in _CALENDARS]
        others = [name for name in model.regressors if not any(name in group for group in groups)]
        for at, choices in enumerate(_CALENDARS.values()):
            for choice in choices:
                yield model.replace(regressors=tuple(chain(*groups[:at], choice, *groups[at + 1 :], others)))
        if self._trials.pair.shows_backcasts:
            yield model.replace(backcasts=None if model.backcasts == 0 else 0)
        if self._trials.pair.positive:
            other = "multiplicative" if model.decomposition == "additive" else "additive"
            yield self._trials.spelt_out(searching(model.replace(decomposition=other).with_outliers(())))
