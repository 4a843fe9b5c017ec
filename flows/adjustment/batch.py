"""Adjust a publication's series. Releases, replays, explanations and backtests all come through here."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from concurrent.futures import Executor
from dataclasses import dataclass, field, replace
from typing import NamedTuple, TypeAlias

import numpy as np
import pandas as pd

import x11
from flows.adjustment.official import as_published
from flows.adjustment.refresh import Recipe, apply, factors_of, refreshed
from flows.adjustment.window import keep_published
from flows.runtime.workers import Progress, run_batch
from flows.store import Edition, Entry, Memory, Store
from models import Model, ModelSet, Publication
from reports.release.series import REBASED, Details, Figures, month_ordinal, rescaling
from x11.aggregate import Aggregate, TotalSummary, aggregate_all
from x11.core.axis import Axis, Table
from x11.diagnostics import Depth

#: The entry, with the whole result if a total needs it; or the reason for a failure.
_Outcome: TypeAlias = "tuple[Entry, x11.Result | None] | str"


@dataclass(frozen=True, eq=False)
class Work:
    """Raw series with the rules for adjusting them. The results will bear the name `release`."""

    release: str
    month: str
    publication: Publication
    models: ModelSet
    original: Mapping[str, pd.Series[float]]
    official: Mapping[str, pd.Series[float]] = field(default_factory=dict)
    bases: Mapping[str, str] = field(default_factory=dict)
    #: Whether to print the official figures wherever ours differ.
    follow: bool = False
    #: Models that take the place of the set's. No refresh policy or revision window applies to them.
    inferred: Mapping[str, Model] = field(default_factory=dict)

    def model(self, series: str) -> Model:
        return self.inferred.get(series) or self.models.model(series)


class Past(NamedTuple):
    """A series in an earlier release, and the set that adjusted it there."""

    entry: Entry
    models: ModelSet


@dataclass(frozen=True, eq=False)
class Adjustments:
    entries: dict[str, Entry]
    #: The reason, by series.
    failed: dict[str, str]
    totals: dict[str, TotalSummary]


@dataclass(frozen=True, eq=False)
class Rounds:
    """For a month that is adjusted twice: under the set's models, and then with inferred ones among them."""

    #: The series whose models are likely to be dropped, and are not worth their diagnostics.
    doubtful: Collection[str] = ()
    #: What the set's models gave for the others.
    kept: dict[str, _Outcome] = field(default_factory=dict)


def recall(store: Store, releases: Mapping[str, str | None]) -> dict[str, Past]:
    """Each series from the release named for it."""
    editions: list[Edition] = [
        store.edition(release, [key for key in releases if releases[key] == release])
        for release in dict.fromkeys(filter(None, releases.values()))
    ]
    return {key: Past(entry, each.models) for each in editions for key, entry in each.entries.items()}


def adjust_month(
    work: Work,
    previous: Mapping[str, Past],
    basis: Mapping[str, Past],
    *,
    depth: Depth | None = None,
    progress: Progress | None = None,
    executor: Executor | None = None,
    rounds: Rounds | None = None,
) -> Adjustments:
    """Under the set's refresh policy, which starts from `basis`, and its window, which keeps `previous`."""
    recipes = {key: _recipe(work, key, basis.get(key)) for key in work.original}
    done = adjust_by(work, recipes, depth=depth, progress=progress, executor=executor, rounds=rounds)
    for key, entry in done.entries.items():
        before, start = (group[key].entry if key in group else None for group in (previous, basis))
        window = None if key in work.inferred else work.models.revision_window
        if window is not None and before and not rebasing(before, work.original[key], entry.base):
            entry = keep_published(entry, before, month_ordinal(work.month) - window)
        done.entries[key] = replace(
            entry,
            figures=as_published(entry.figures) if work.follow else entry.figures,
            previous=before.release if before else None,
            basis=start.release if start else None,
            inferred=work.inferred.get(key),
        )
    return done


def adjust_by(
    work: Work,
    recipes: Mapping[str, Recipe],
    *,
    depth: Depth | None = None,
    progress: Progress | None = None,
    executor: Executor | None = None,
    rounds: Rounds | None = None,
) -> Adjustments:
    """A series that fails does not stop the others. With no `depth` there are no diagnostics."""
    indirect = {t.series for t in work.publication.totals if work.model(t.series).aggregation == "indirect"}
    totals = [
        total for total in work.publication.totals if (depth and not total.rest) or total.series in indirect
    ]
    summed = {key for total in totals for key in (total.series, *total.parts)}
    rounds = rounds or Rounds()
    outcomes = {key: each for key, each in rounds.kept.items() if key not in work.inferred}
    jobs = [
        _Job(
            work.release,
            key,
            values,
            work.official.get(key),
            work.bases.get(key),
            recipes[key],
            None if key in rounds.doubtful else depth,
            key in summed,
        )
        for key, values in work.original.items()
        if key not in outcomes
    ]
    for job, outcome in zip(
        jobs, run_batch(_adjust, jobs, progress=progress, executor=executor), strict=True
    ):
        outcomes[job.series] = outcome
        if job.series not in rounds.doubtful:
            rounds.kept[job.series] = outcome
    done, results = Adjustments({}, {}, {}), {}
    for key in work.original:
        if isinstance(outcome := outcomes[key], str):
            done.failed[key] = outcome
            continue
        done.entries[key], result = outcome
        if result is not None:
            results[key] = result
    for key, total in aggregate_all(totals, results, lambda key: work.model(key).aggregation).items():
        if isinstance(total, Aggregate):
            done.totals[key] = total.summary
            if key in indirect:
                figures = Figures.from_result(total.result, work.official.get(key))
                done.entries[key] = replace(
                    done.entries[key], figures=figures, details=Details.from_result(total.result, depth)
                )
        elif key in indirect:
            del done.entries[key]
            done.failed[key] = str(total)
    return done


def rebasing(before: Entry, values: pd.Series[float], base: str | None) -> str | None:
    """The evidence that the series is now on another base, if there is any."""
    if before.base and base and before.base != base:
        return f"its base went from {before.base} to {base}"
    if abs(shift := rescaling(before.figures, table_of(values)) - 1) > REBASED:
        return f"its whole history moved by {shift:+.1%}"
    return None


def table_of(values: pd.Series[float]) -> Table:
    axis = Axis(month_ordinal(str(values.index[0])), len(values))
    return Table(axis, np.asarray(values, dtype=np.float64))


def cut(series: Mapping[str, pd.Series[float]], month: str) -> dict[str, pd.Series[float]]:
    """The series as far as `month`, each ending on a value."""
    kept = {key: values[values.index <= pd.Period(month, "M")] for key, values in series.items()}
    return {
        key: values.iloc[: np.flatnonzero(values.notna())[-1] + 1]
        for key, values in kept.items()
        if values.count()
    }


def _recipe(work: Work, key: str, basis: Past | None) -> Recipe:
    spec, values = work.model(key).spec(work.month), work.original[key]
    if work.models.refresh == "concurrent" or basis is None or key in work.inferred or basis.entry.inferred:
        return Recipe(spec)
    # A new set is the periodic review, at which everything is estimated afresh.
    if basis.models.name != work.models.name or rebasing(basis.entry, values, work.bases.get(key)):
        return Recipe(spec)
    return refreshed(work.models.refresh, spec, basis.entry, table_of(values).axis)


class _Job(NamedTuple):
    release: str
    series: str
    values: pd.Series[float]
    official: pd.Series[float] | None
    base: str | None
    recipe: Recipe
    depth: Depth | None
    #: Whether a total needs the whole result.
    summed: bool


def _adjust(job: _Job) -> _Outcome:
    try:
        result, recipe = apply(job.recipe, job.values)
        memory = Memory(result.freeze(), recipe.factors or factors_of(result))
        figures, details = (
            Figures.from_result(result, job.official),
            Details.from_result(result, job.depth, recipe.notices),
        )
    except x11.AdjustmentError as error:
        return str(error)
    except (ArithmeticError, LookupError, ValueError) as error:
        return f"unexpected {type(error).__name__}: {error}"
    return Entry(job.release, figures, details, memory, job.base), result if job.summed else None


def with_parts(publication: Publication, models: ModelSet, series: Collection[str]) -> tuple[str, ...]:
    """The series and the parts of any indirect total among them."""
    parts = {total.series: total.parts for total in publication.totals}
    wanted, waiting = set(series), list(series)
    while waiting:
        key = waiting.pop()
        if key in parts and models.model(key).aggregation == "indirect":
            wanted.update(parts[key])
            waiting += parts[key]
    return tuple(key for key in publication.series if key in wanted)
