"""Recovers one series' model: read the factors, match the orders, then settle the rest by running it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from models.recovery.blind import search_blindly, toggled
from models.recovery.budget import Budget, BudgetSpentError
from models.recovery.inversion import invert
from models.recovery.matching import Candidate, Matcher
from models.recovery.orders import COMMON
from models.recovery.pair import Pair
from models.recovery.search import Search
from models.recovery.shocks import Shocks
from models.recovery.stalled import try_fixed_parameters
from models.recovery.trials import HOLIDAYS, MATCH, Trials
from models.schema.errors import ModelError
from models.schema.model import Decomposition, Model
from x11 import Result

_FINALISTS = 3
_MOST_LISTINGS, _MOST_PATHS = 200, 40


@dataclass(frozen=True)
class Recovered:
    #: Its `gap` is the largest distance from the official series.
    model: Model
    #: The centring years that do as well as the model's own; none when it has no holiday.
    years: tuple[int, ...]
    #: Whether the official factors could be read exactly as X-11's.
    read: bool
    #: Whether it is within `MATCH` of the official figures, or within their rounding where that is coarser.
    matches: bool


@np.errstate(all="ignore")
def recover(pair: Pair, *, starts: Sequence[Model] = (), seconds: float | None = None) -> Recovered:
    """The model, under IBGE's recipe, that comes closest to the official series.

    `starts` are tried first. After `seconds` of this thread's time, the closest so far is the answer.
    """
    trials = Trials(replace(pair, budget=Budget(seconds)))
    try:
        return _search(trials, starts)
    except BudgetSpentError:
        model = trials.best
        return Recovered(model.replace(gap=round(trials.gaps[model], 5)), (), False, trials.matched)


def _search(trials: Trials, starts: Sequence[Model]) -> Recovered:
    pair = trials.pair
    for start in starts:
        if trials.gap(start) <= max(MATCH, trials.rounding):
            return Recovered(start.replace(gap=round(trials.gaps[start], 5)), (), False, True)
    rough = _rough(trials)
    reading = invert(pair, rough)
    guess = reading.last_pass
    if reading.exact:
        matcher, fit = Matcher(Shocks(reading), trials), rough[guess.log].model
        candidates = matcher.candidates(fit.found_outliers if fit else ())
        _settle(trials, [matcher.model(each) for each in _finalists(candidates)])
        if not trials.matched:
            _settle(trials, _by_other_paths(matcher, candidates))
        if not trials.matched:
            try_fixed_parameters(matcher, candidates)
    if not trials.matched:
        start = _airline(guess.log, reading.regressors).replace(backcasts=None if guess.backcasts else 0)
        search_blindly(trials, start, calendar_known=reading.exact)
    model = trials.best
    limit = max(trials.rounding, 1.05 * trials.gaps[model])
    years = (each.centring_year for each in trials.centred(model) if trials.gap(each) <= limit)
    return Recovered(
        model.replace(gap=round(trials.gaps[model], 5)),
        tuple(filter(None, years)),
        reading.exact,
        trials.matched,
    )


def _rough(trials: Trials) -> dict[bool, Result]:
    """The airline model's adjustment, in logs (True) where the series allows it, and in levels."""
    found = {}
    for log in (False, True) if trials.pair.positive else (False,):
        for regressors in ((*HOLIDAYS, "td", "easter[8]"), ("td",), ()):
            if result := trials.run(_airline(log, regressors)):
                found[log] = result
                break
    if not found:
        raise ModelError("not even the airline model can adjust the raw series")
    return found


def _airline(log: bool, regressors: tuple[str, ...]) -> Model:
    decomposition: Decomposition = "multiplicative" if log else "additive"
    return Model(decomposition=decomposition, arima=COMMON[0].arima, regressors=regressors)


def _finalists(candidates: Sequence[Candidate]) -> list[Candidate]:
    """A constant near zero moves almost nothing, so it must prove that it is needed."""
    best = candidates[0]
    plain = best._replace(orders=best.orders._replace(constant=0))
    return list(dict.fromkeys([plain, *candidates[:_FINALISTS]]))


def _by_other_paths(matcher: Matcher, candidates: Sequence[Candidate]) -> list[Model]:
    """Where the likelihood has several peaks, the outliers listed at the start decide which is climbed."""
    best, trials = candidates[0], matcher.trials
    orders = list(dict.fromkeys(each.orders for each in candidates if each.split == best.split))
    models = [matcher.model(best._replace(orders=each)) for each in orders[:_MOST_PATHS]]
    gaps = {
        model: min(
            map(trials.mean_gap, dict.fromkeys([model.with_outliers(()), _least_listed(trials, model)]))
        )
        for model in models
    }
    return sorted(gaps, key=gaps.__getitem__)[:_FINALISTS]


def _least_listed(trials: Trials, model: Model) -> Model:
    """With only the outliers that are too weak for the search to find."""
    result = trials.try_out(model)
    if not (result and result.model and result.model.critical):
        return model
    bar = min(result.model.critical)
    weak = {each.name for each in result.model.regression if abs(each.t_value) < bar}
    return model.with_outliers(weak.intersection(model.outliers))


def _settle(trials: Trials, finalists: Sequence[Model]) -> None:
    """Which outliers were listed and which found steers the optimiser, and the centring year the extremes."""
    search = Search(trials.mean_gap, 0.0, _MOST_LISTINGS)
    for model in finalists:
        outliers = model.outliers
        search.visit([model.with_outliers(()), _least_listed(trials, model), model])
        search.visit(trials.centred(search.best))
        model = model.model_copy(update={"centring_year": search.best.centring_year})
        search.visit(model.with_outliers(outliers[:count]) for count in reversed(range(len(outliers))))
    search.explore(lambda model: toggled(model, finalists[0].outliers), patience=2)
    search.visit(trials.centred(search.best))
    if not trials.matched:
        search.visit(trials.centred(finalists[0].replace(outlier_search=())))
