"""Recovers one series' model: follow a known one, else read the factors and match them, else search."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

import x11
from models.recovery.blind import Blind
from models.recovery.budget import Budget, BudgetSpentError
from models.recovery.fitting import trimmed
from models.recovery.inversion import Reading, invert, tidied
from models.recovery.last_resort import stand_ins
from models.recovery.matching import Matcher
from models.recovery.nearby import follow, listings, mend
from models.recovery.orders import COMMON, Orders
from models.recovery.pair import Pair
from models.recovery.regrouping import Regrouper
from models.recovery.search import Search
from models.recovery.shocks import Shocks
from models.recovery.trials import HOLIDAYS, Trials, estimated, has_holidays
from models.schema.errors import ModelError
from models.schema.model import Model
from x11 import AdjustmentError, Result
from x11.spec import Outlier

#: So many of the best answers are run in full, in case the first does not bear out its sketch.
_CHECKED = 3
#: The keys of a start that a search carries on with.
_KEPT = {
    "parameters",
    "centring_year",
    "outlier_search",
    "critical_value",
    "backcasts",
    "seasonal_filter",
    "henderson",
}


@dataclass(frozen=True)
class Recovered:
    """What `recover` found for one series.

    Attributes:
        model: The best model. Its `gap` is its largest distance from the official series, in index points.
        years: The centring years known to do as well as the model's own, that one first. Empty when the
            model has no holiday.
        read: Whether the official factors were read exactly as X-11's. False too when no reading was needed.
        matches: Whether the gap is within `Pair.tolerance`.
    """

    model: Model
    years: tuple[int, ...]
    read: bool
    matches: bool


@np.errstate(all="ignore")
def recover(pair: Pair, *, starts: Sequence[Model] = (), seconds: float | None = None) -> Recovered:
    """Find the model that, under IBGE's recipe, turns a raw series into its official adjusted one.

    The answer is the same on every call, unless the time runs out. Calls may run on several threads.

    Args:
        pair: The two series.
        starts: Models that may be right or nearly so, the likeliest first: last month's, or the one in
            force. Each is tried as it is, however short the time, and the first that matches is the answer.
        seconds: A limit on this thread's CPU time, after which the closest model so far is the answer.

    Returns:
        A match if one is found, and otherwise a model at least as close as every start.
        `x11.adjust(pair.raw, found.model.spec(pair.raw.index[-1]))` gives exactly its `gap`.

    Raises:
        ModelError: Not even the airline model can adjust the raw series.

    Example:
        >>> found = recover(Pair.of(raw, official), starts=[last_month.model], seconds=30)  # doctest: +SKIP
        >>> found.matches, found.model.gap  # doctest: +SKIP
        (True, 1e-05)
    """
    recovery = _Recovery(replace(pair, budget=Budget(seconds)))
    for start in starts:
        start = start.model_copy(update={"aggregation": "direct"})
        if recovery.check(start) <= pair.tolerance:
            return recovery.answer(start)
    with suppress(BudgetSpentError):
        recovery.search()
    return recovery.best()


@np.errstate(all="ignore")
def stand_in(pair: Pair, closest: Model, *, seconds: float | None = None) -> Model | None:
    """For a series that `recover` missed, a model that gives this release's official figures and no other's.

    It fixes about two numbers for every five figures, and keeps `closest` as its `stands_in_for`.
    None where the official figures are too few or too coarse to be read exactly, or the time runs out.
    Gaps in the raw series can defeat it too, since the stand-in estimates them in its own way.
    """
    with suppress(BudgetSpentError):
        return _Recovery(replace(pair, budget=Budget(seconds))).stand_in(closest)
    return None


class _Recovery:
    def __init__(self, pair: Pair) -> None:
        self._pair, self._trials = pair, Trials(pair)
        #: The models that went through the whole engine, which alone vouches for a gap.
        self._results: dict[Model, Result] = {}
        self._gaps: dict[Model, float] = {}
        self._read = self._searched = False

    def check(self, model: Model) -> float:
        pair = self._pair
        if model not in self._gaps:
            self._gaps[model] = np.inf
            with suppress(AdjustmentError):
                result = self._results[model] = x11.adjust(pair.raw, model.spec(pair.axis.end.year))
                self._gaps[model] = float(
                    np.abs(result.decomposition.adjusted - pair.official)[pair.rows].max()
                )
        return self._gaps[model]

    def search(self) -> None:
        trials = self._trials
        known = (_in_recipe(model, result) for model, result in self._results.items())
        hints = list(dict.fromkeys(filter(None, known)))
        for hint in hints:
            if not trials.matched:
                follow(trials, hint)
        if not trials.matched:
            self._search_afresh(sorted(hints, key=trials.mean_gap))
        self._tidy()

    def best(self) -> Recovered:
        """The first that the trials rank, unless a start is as close."""
        if not self._results:
            self._rough()
        best = min(self._gaps, key=self._gaps.__getitem__)
        for model in self._trials.ranked[:_CHECKED]:
            model = model.replace()  # validated, as a stored model will be
            if self.check(model) < self._gaps[best] and self._gaps[model] <= 1.05 * self._trials.gaps[model]:
                return self.answer(model)
        return self.answer(min(self._gaps, key=self._gaps.__getitem__))

    def answer(self, model: Model) -> Recovered:
        gap = self._gaps[model]
        found = model.replace(gap=round(gap, 5))
        return Recovered(found, self._years(model), self._read, gap <= self._pair.tolerance)

    def stand_in(self, closest: Model) -> Model | None:
        pair, trials = self._pair, self._trials
        if pair.coarse:
            return None
        # The closest model knows the filters better than the airline model does.
        plain = closest.replace(forecasts=None, backcasts=None)
        near = self._results[plain] if plain.method == "x11" and self.check(plain) < np.inf else None
        reading = invert(pair, {near.model.log: near}, quickly=True) if near and near.model else None
        if not (reading and reading.exact) and not (reading := invert(pair, self._rough())).exact:
            return None
        for model in stand_ins(trials, reading):
            if trials.gap(model) <= pair.tolerance / 2:
                break
        if not trials.matched or (gap := self.check(model := trials.ranked[0])) > pair.tolerance:
            return None
        return model.replace(gap=round(gap, 5), stands_in_for=closest)

    def _search_afresh(self, hints: Sequence[Model]) -> None:
        trials, self._searched = self._trials, True
        self._pair.budget.check()
        rough = self._rough()
        # Coarse figures are never read exactly, so trying every filter can wait.
        for quickly in (True, False) if self._pair.coarse else (False,):
            if not trials.matched:
                self._search_from(tidied(invert(self._pair, rough, quickly=quickly)), rough, hints)

    def _search_from(self, reading: Reading, rough: Mapping[bool, Result], hints: Sequence[Model]) -> None:
        trials, guess, self._read = self._trials, reading.last_pass, reading.exact
        plain = _airline(guess.log, reading.regressors).replace(backcasts=None if guess.backcasts else 0)
        starts = [plain, *hints]
        if reading.exact:
            starts += self._from_reading(reading, rough, hints)
        if not trials.matched:
            blind = Blind(trials, starts, reading.lasting, calendar_known=reading.exact)
            blind.skim()
            if self._pair.late and not (trials.matched or self._pair.coarse):
                loose = tidied(invert(self._pair, rough, quickly=True, loosely=True))
                if loose.exact:
                    self._from_reading(loose, rough, hints)
            # Whole and fine figures that cannot be read are not X-11's work on this raw series.
            if reading.exact or self._pair.coarse or len(self._pair.rows) < len(self._pair.raw):
                blind.dig()

    def _from_reading(
        self, reading: Reading, rough: Mapping[bool, Result], hints: Sequence[Model]
    ) -> list[Model]:
        """Each search goes astray where another does not, so they take turns. Returns their closest."""
        trials, shocks, fit = self._trials, Shocks(reading), rough[reading.last_pass.log].model
        matcher = Matcher(shocks, trials, hints, fit.found_outliers if fit else ())
        regrouper = Regrouper(shocks, trials)
        turns: tuple[Callable[[], None], ...] = (
            matcher.advance,
            lambda: regrouper.run([matcher.plain], [*map(trials.spelt_out, hints)], thorough=False),
            matcher.advance,
            lambda: Regrouper(shocks, trials, by_gap=True).run([matcher.plain]),
            lambda: regrouper.run(matcher.closest[:2]),
            matcher.advance,
            lambda: self._by_other_paths([regrouper.best, *matcher.closest]),
            lambda: Regrouper(shocks, trials, by_gap=True).run([regrouper.best, *matcher.closest[:3]]),
        )
        # The later turns trust the early shocks too much for a reading that left them in doubt.
        for number, turn in enumerate(turns[: 3 if reading.unseen else None]):
            # A match that is not exact gets the matcher's second stage, which may find the true model.
            if trials.exact or (trials.matched and number > 2):
                return []
            turn()
        return [regrouper.best, *matcher.closest]

    def _by_other_paths(self, closest: Sequence[Model]) -> None:
        """Where the likelihood has several peaks, the outliers listed decide which is climbed."""
        trials = self._trials
        for model in closest:
            for each in listings(trials, estimated(model)):
                if trials.matched:
                    return
                trials.gap(each)
        mend(trials, trials.best_centred(min(closest, key=trials.mean_gap)), widely=True)

    def _tidy(self) -> None:
        """Of the ways to write the best model, try those that keep to IBGE's recipe: they last longer."""
        trials = self._trials
        if not trials.gaps:
            return
        model = trials.ranked[0]
        if model.coefficients or (model.outlier_search and not self._searched):
            return
        model = trials.spelt_out(model)
        if self._searched:
            model = trials.best_centred(model)
        shorter, ways = trimmed(trials, model), [model]
        if self._searched or shorter != model:
            # A constant near zero moves almost nothing, so it must prove that it is needed.
            plain = Orders.of(shorter)._replace(constant=0).given_to(shorter)
            ways = [plain.replace(centring_year=None), plain, estimated(shorter), shorter, model]
        search = Search(trials.gap, max(self._pair.exactly, trials.gap(model)), 3 * len(ways))
        search.visit(each for way in dict.fromkeys(ways) for each in listings(trials, way))

    def _rough(self) -> Mapping[bool, Result]:
        """The airline model's adjustment, in logs (True) where the series allows it, and in levels."""
        found = {}
        for log in (False, True) if self._pair.positive else (False,):
            for regressors in ((*HOLIDAYS, "td", "easter[8]"), ("td",), ()):
                if self.check(model := _airline(log, regressors)) < np.inf:
                    found[log] = self._results[model]
                    break
        if not found:
            raise ModelError("not even the airline model can adjust the raw series")
        return found

    def _years(self, model: Model) -> tuple[int, ...]:
        if not has_holidays(model):
            return ()
        trials, usual = self._trials, self._pair.usual_year
        years = [model.centring_year or usual]
        if recipe := _in_recipe(model, self._results[model]):
            if len(trials.centred(recipe)) == 1:
                years += trials.years
            elif self._searched:
                with suppress(BudgetSpentError):
                    limit, listed = max(self._pair.step, 1.05 * self._gaps[model]), trials.spelt_out(recipe)
                    close = (each for each in trials.centred(listed) if trials.gap(each) <= limit)
                    years += [each.centring_year or usual for each in close]
        return tuple(dict.fromkeys(years))


def _in_recipe(model: Model, result: Result) -> Model | None:
    """With its automatic choices made as they were in `result`. None for what no search tries."""
    fit = result.model
    if fit is None or fit.arima != x11.Arima.of(*fit.arima.orders) or model.inputs or model.transform:
        return None
    listed = (
        each for each in fit.regressors if not (isinstance(each, Outlier) and each in fit.found_outliers)
    )
    return Model(
        decomposition="multiplicative" if fit.log else "additive",
        arima=str(fit.arima),
        regressors=tuple(each.name for each in listed),
        **model.model_dump(include=_KEPT),
    )


def _airline(log: bool, regressors: tuple[str, ...]) -> Model:
    return Model(
        decomposition="multiplicative" if log else "additive", arima=COMMON[0].arima, regressors=regressors
    )
