"""Revision history: how far each period's first estimate lies from today's."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from x11.core.axis import Axis, Date, Floats
from x11.core.errors import SpecError
from x11.diagnostics.finding import GRADES, Finding
from x11.diagnostics.parts import Parts
from x11.diagnostics.reruns import changes, held, rerun, starting_from, with_values
from x11.diagnostics.stability.spans import longest_filter
from x11.run.outcome import Run
from x11.spec import Span

#: The years of data that X-13 wants before the first period, by the longest seasonal filter.
_START_UP = {"s3x1": 6, "s3x3": 6, "s3x5": 8, "x11default": 8, "s3x9": 12, "s3x15": 18, "stable": 6}
#: It also waits for this many observations before it estimates a model.
_FOR_A_MODEL = 60
#: Methods beside X-11 can take a good part of a second a run, so they are followed for fewer years.
_OTHER_METHODS_YEARS = 3
#: The changes' mean revision beside their mean size, from which a first estimate says little.
_LIMITS = (0.5, 1.0)


@dataclass(frozen=True, eq=False)
class Revisions:
    """One quantity's estimates for each period of the history."""

    #: When the period was the latest, and now.
    concurrent: Floats
    final: Floats
    #: As estimated that many periods later; NaN where that time has not come.
    later: Mapping[int, Floats]
    #: Whether revisions are in percent of the concurrent estimate, rather than plain differences.
    relative: bool

    def revisions(self, lag: int | None = None) -> Floats:
        """From the concurrent estimate to the final one, or to that of `lag` periods later."""
        steps = (self.final if lag is None else self.later[lag]) - self.concurrent
        return 100 * steps / self.concurrent if self.relative else steps

    def remaining(self, lag: int) -> Floats:
        """From the estimate of `lag` periods later to the final one; NaN where no later one exists."""
        steps = self.final - self.later[lag]
        steps[-lag:] = np.nan
        return 100 * steps / self.later[lag] if self.relative else steps

    @property
    def mean_size(self) -> float:
        return float(np.abs(self.revisions()).mean())


@dataclass(frozen=True, eq=False, kw_only=True)
class RevisionHistory(Finding):
    """The statistic is the adjusted series' mean absolute revision.

    Revisions and changes are in percent, or in the series' units when it is not positive.
    """

    #: Up to the last period but one: the last has had no revision.
    axis: Axis
    adjusted: Revisions
    changes: Revisions
    trend: Revisions
    trend_changes: Revisions
    seasonal: Revisions
    #: The periods whose change had one sign at first and has the other now.
    sign_changes: int


def vintages(
    parts: Parts,
    start: Date | None,
    refit: bool,
    *,
    of_model: bool = False,
    yearly: int | None = None,
    brief: bool = False,
) -> list[Run]:
    """The series as it stood at each period, adjusted with today's orders and outliers.

    `of_model` waits as long as a history of the model needs. With `yearly`, the model is estimated only up
    to the latest period of that number. `brief` shortens a slow method's.
    """
    whole, year = parts.axis, parts.frequency
    first = whole.position(start) if start else _default_start(parts, of_model)
    if brief and not (start or parts.by_x11):
        first = max(first, whole.length - 1 - _OTHER_METHODS_YEARS * year)
    if start and not 3 * year - 1 <= first < whole.length - 1:
        raise SpecError(
            f"the revision history must start between {whole.label(3 * year - 1)} and "
            f"{whole.label(whole.length - 2)}"
        )
    spec, runs = held(parts), []
    if parts.model:
        spec = (
            starting_from(spec, parts.model)
            if refit
            else with_values(spec, parts.model.coefficients, fixed=True)
        )
        # A model needs five years of its own span.
        fitted = parts.model.axis.first - whole.first
        if fitted and first + 1 - fitted < _FOR_A_MODEL:
            first = fitted + _FOR_A_MODEL
    for length in range(first + 1, whole.length + 1) if first < whole.length - 1 else ():
        axis = whole.extended(0, length - whole.length)
        if yearly:
            end = Date(axis.end.year - (axis.end.period < yearly), yearly)
            spec = replace(spec, model_span=Span(spec.model_span.start, end))
        runs.append(rerun(parts, spec, axis))
        if refit and (fit := runs[-1].model):  # as in X-13, each search starts where the last one ended
            spec = starting_from(spec, fit)
    return runs


def revision_history(parts: Parts, runs: Sequence[Run], lags: Sequence[int]) -> RevisionHistory | None:
    if not runs:
        return None
    whole, year, first = parts.axis, parts.frequency, runs[0].axis.length - 1
    found = (run.decomposition for run in runs)
    vintages = [{"adjusted": run.adjusted, "trend": run.trend, "seasonal": run.seasonal} for run in found]
    positive = all(vintage[name].min() > 0 for vintage in vintages for name in ("adjusted", "trend"))

    def follow(name: Literal["adjusted", "trend", "seasonal"], *, change: bool = False) -> Revisions:
        rows = [vintage[name][first - 1 :] for vintage in vintages]
        rows = [changes(row, 1, percent=positive) if change else row[1:] for row in rows]
        relative = not change and (parts.ratios if name == "seasonal" else positive)
        later = {lag: _after(rows, lag) for lag in lags}
        return Revisions(_after(rows, 0), rows[-1][:-1], later, relative)

    adjusted, moves = follow("adjusted"), follow("adjusted", change=True)
    flips = int((moves.concurrent * moves.final < 0).sum())
    level = sum(moves.mean_size > limit * np.abs(moves.final).mean() + parts.noise for limit in _LIMITS)
    level_unit, change_unit = ("%", " points") if positive else ("", "")
    verdict = (
        f"First estimates were revised by {adjusted.mean_size:.2g}{level_unit} on average, and their "
        f"{parts.unit}ly changes by {moves.mean_size:.2g}{change_unit}; "
        f"{flips} of {len(moves.final)} changes switched sign."
    )
    verdict += ("", " That is much beside the changes themselves.", " That exceeds the changes themselves.")[
        level
    ]
    return RevisionHistory(
        key="revision_history",
        statistic=adjusted.mean_size,
        grade=GRADES[level],
        verdict=verdict,
        axis=Axis(whole.first + first, whole.length - first - 1, year),
        adjusted=adjusted,
        changes=moves,
        trend=follow("trend"),
        trend_changes=follow("trend", change=True),
        seasonal=follow("seasonal"),
        sign_changes=flips,
    )


def _default_start(parts: Parts, of_model: bool) -> int:
    first = _START_UP[longest_filter(parts)] * parts.frequency
    if of_model:
        return max(first * parts.by_x11, (10 if parts.frequency == 4 else 8) * parts.frequency)
    if parts.model and first < _FOR_A_MODEL < parts.axis.length - 1:
        first = _FOR_A_MODEL
    return first


def _after(rows: list[Floats], lag: int) -> Floats:
    """Each period's estimate `lag` periods after its first. Row i ends with period i."""
    return np.array([rows[i + lag][i] if i + lag < len(rows) else np.nan for i in range(len(rows) - 1)])
