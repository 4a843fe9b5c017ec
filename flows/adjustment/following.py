"""Which models give the source's own adjusted series: those in force, or else inferred ones."""

from __future__ import annotations

import math
import time
from collections.abc import Collection, Mapping, Sequence
from concurrent.futures import Executor
from typing import TYPE_CHECKING, NamedTuple

import pandas as pd

from flows.adjustment.batch import Work
from flows.runtime.progress import watcher
from flows.runtime.workers import cores, run_batch
from flows.store import Edition, Entry
from models import Model, ModelError
from models.schema.model import REMARKS
from x11.core.matching import MATCH

# The search is imported only when a model is lacking: it brings in much of SciPy.
if TYPE_CHECKING:
    from models.recovery import Recovered

#: Seconds for a whole release, unless the user gives another budget.
BUDGET = 600.0
#: Within it, the seconds for one series' searches in all, for one with coarse figures, and for a stand-in.
_LONGEST, _COARSE, _STAND_IN = 45.0, 8.0, 6.0
#: The seconds in which a known model is brought up to date, and those that a new one is thought to need.
_GLANCE, _AFRESH = 0.4, 5.0
#: The seconds for the stand-in of a series that had none last time.
_AGAIN = 1.0
#: "Many" series are at least so many, and at least this share of those that the source adjusts.
_FEWEST, _SHARE = 3, 1 / 3
#: The official figures are printed, so a search that breaks down must not stop the release.
_BREAKDOWNS = (ModelError, ArithmeticError, LookupError, ValueError)


class Search(NamedTuple):
    """For the model behind one official series."""

    raw: pd.Series[float]
    official: pd.Series[float]
    starts: tuple[Model, ...]
    seconds: float
    #: By the clock, since workers may be other processes.
    deadline: float = 0.0

    @property
    def seconds_left(self) -> float:
        return max(min(self.seconds, self.deadline - time.time()), 0.0)


def infer(
    work: Work,
    in_force: Mapping[str, Entry],
    last: Edition | None,
    budget: float | None = None,
    executor: Executor | None = None,
) -> dict[str, Model]:
    """The models to run in the place of the set's. `last` is the newest release, published or not."""
    # A model that fails is infinitely far.
    far = {key: in_force[key].figures.official_gap if key in in_force else math.inf for key in work.official}
    gaps = {key: gap for key, gap in far.items() if gap is not None and key in work.original}
    known = last.inferred if last else {}
    # With no official series to go by, the last inferred model is the best guess until a new set comes.
    carried = known if last and last.models.name == work.models.name else {}
    inferred = {key: carried[key].ordinary for key in work.original if key in carried and key not in gaps}

    def search(key: str) -> Search:
        starts = (*([known[key].ordinary] if key in known else []), work.models.model(key))
        usual = usual_seconds(work.official[key])
        return Search(work.original[key], work.official[key], starts, usual if budget is None else budget)

    searches = {key: search(key) for key, gap in gaps.items() if gap > MATCH}
    if searches:
        watcher().begin(f"Inferring the source's models for {len(searches)} series")
    # A budget of the user's own asks for a new search, whatever the last release found.
    before = last.entries if last and budget is None else {}
    found = _models_for(searches, before, gaps, BUDGET if budget is None else budget, executor)
    for key, model in found.items():
        if model.gap is not None and model.gap < round(gaps[key], 5):
            inferred[key] = model
    return inferred


def _models_for(
    searches: Mapping[str, Search],
    before: Mapping[str, Entry],
    compared: Collection[str],
    budget: float,
    executor: Executor | None,
) -> dict[str, Model]:
    """What the last release searched for gets only a glance, unless the source seems to have changed it."""
    deadline = time.time() + budget
    lost = {key for key, entry in before.items() if entry.figures.borrowed}
    known = {key: entry.inferred for key, entry in before.items() if entry.inferred and key not in lost}
    first = {
        key: each._replace(starts=each.starts[:1], seconds=_GLANCE) if key in known or key in lost else each
        for key, each in searches.items()
    }
    found = search_all(first, budget, executor)
    missed = {
        key: searches[key]._replace(starts=(each.model, *searches[key].starts))
        for key, each in found.items()
        if not each.matches
    }
    # On a busy machine the search overruns, so the stand-ins have time of their own.
    jobs = [
        job._replace(seconds=_AGAIN if key in lost else _STAND_IN, deadline=time.time() + budget / 2)
        for key, job in missed.items()
    ]
    outcomes = run_batch(_stand_in, jobs, executor=executor)
    stand_ins = {key: model for key, model in zip(missed, outcomes, strict=True) if model}

    left = [key for key in missed if key in known]
    # Stand-ins gather from month to month, so when there are many they get a whole search too.
    stood_in = [key for key, model in known.items() if model.stands_in_for]
    if not (are_many(stood_in, compared) or are_many({*left} - {*stood_in}, compared)):
        left = [key for key in left if _outline(stand_ins.get(key)) != _outline(known[key])]
    found |= search_all({key: missed[key] for key in left}, deadline - time.time(), executor)
    return {
        key: stand_ins[key].replace(stands_in_for=each.model)
        if key in stand_ins and not each.matches
        else each.model
        for key, each in found.items()
    }


def are_many(some: Collection[str], every: Collection[str]) -> bool:
    return len(some) >= max(min(_FEWEST, len(every)), _SHARE * len(every), 1)


def _outline(model: Model | None) -> object:
    """What a stand-in shares with the source's own model."""
    return model and (model.decomposition, set(model.with_outliers(()).regressors) - {"const"})


def usual_seconds(official: pd.Series[float]) -> float:
    """Figures with one decimal are printed as they are, whatever model is found."""
    return _COARSE if official.equals(official.round(1)) else _LONGEST


def same_in_essence(one: Model, other: Model) -> bool:
    """Whether they differ only in what a month's estimation moves: parameters, outliers and centring."""

    def essence(model: Model) -> object:
        rest = model.model_dump(
            exclude={"regressors", "parameters", "coefficients", "centring_year", *REMARKS}
        )
        # A search may be left out where the outliers that it would find are listed.
        return rest | {"outlier_search": None}, set(model.regressors) - set(model.outliers)

    return essence(one.ordinary) == essence(other.ordinary)


def _is_definite(model: Model) -> bool:
    return "automatic" not in (model.arima, model.decomposition) and model.aggregation == "direct"


def search_all(
    searches: Mapping[str, Search], budget: float, executor: Executor | None
) -> dict[str, Recovered]:
    """A glance at each series, then equal shares for those left, so that a hard one starves no other."""
    deadline, found = time.time() + budget, dict[str, "Recovered"]()
    waiting: Sequence[str] = list(searches)
    given, spent = -1.0, 0.0
    while waiting:
        share = max(deadline - time.time(), 0.0) * min(cores() / len(waiting), 1.0)
        share = min(share, _GLANCE) if given < 0 else share
        if share <= 2 * given:
            break
        if given >= 0:
            watcher().begin(f"Searching further for {len(waiting)} of them")
        jobs = [
            searches[key]._replace(
                starts=(*searches[key].starts, *([found[key].model] if key in found else [])),
                seconds=min(searches[key].seconds - spent, share),
                deadline=deadline,
            )
            for key in waiting
        ]
        expected = 0.0 if given < 0 else min(_AFRESH, *(job.seconds for job in jobs))
        outcomes = list(
            run_batch(_recover, jobs, progress=watcher().advance, executor=executor, expected=expected)
        )
        found |= {key: each for key, (each, _) in zip(waiting, outcomes, strict=True) if each}
        spent += share
        waiting = [
            key
            for key, (_, cut_short) in zip(waiting, outcomes, strict=True)
            if cut_short and searches[key].seconds - spent > 2 * share
        ]
        given = share
    return found


def _recover(job: Search) -> tuple[Recovered | None, bool]:
    """And whether more time might have helped."""
    from models.recovery import Pair, recover

    seconds, started = job.seconds_left, time.thread_time()
    starts = tuple(filter(_is_definite, job.starts))
    try:
        found = recover(Pair.of(job.raw, job.official), starts=starts, seconds=seconds)
    except _BREAKDOWNS:
        return None, False
    return found, not found.matches and time.thread_time() - started >= seconds


def _stand_in(job: Search) -> Model | None:
    from models.recovery import Pair, stand_in

    try:
        return stand_in(Pair.of(job.raw, job.official), job.starts[0], seconds=job.seconds_left)
    except _BREAKDOWNS:
        return None
