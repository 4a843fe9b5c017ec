"""One series under several methods, all on the same pre-adjustment."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from x11.api.result import Result
from x11.api.series import read_series
from x11.compare.response import Filter, centre_and_end
from x11.core.axis import Axis, Floats
from x11.core.errors import AdjustmentError, SpecError
from x11.diagnostics.parts import Parts
from x11.diagnostics.reruns import held, rerun, with_values
from x11.diagnostics.roughness import RECENT_YEARS, Quality
from x11.methods.held import pin
from x11.preadjust.stages import Preadjusted
from x11.run.engine import decompose, preadjust
from x11.spec import AUTOMATIC, METHODS, X11, Method, Seats, Spec, method_name, method_named
from x11.stats.changes import rates, signs

#: The earliest state of the series that is adjusted again has this many years.
_SHORTEST_YEARS = 4


@dataclass(frozen=True)
class Revisions:
    """Of the first estimates of the last `count` rates, in the rates' unit."""

    count: int
    #: The mean size of the revision one period later, and by today.
    next_period: float
    to_date: float
    largest: float
    #: How many pointed one way at first and point the other today.
    sign_changes: int


@dataclass(frozen=True, eq=False)
class Opinion:
    """One method's adjustment, and how it fares."""

    result: Result
    #: From the second period on.
    rates: Floats
    #: Their standard errors, from the methods that have them.
    rate_errors: Floats | None
    quality: Quality
    #: None when the series is too short, or its earlier states cannot be adjusted.
    revisions: Revisions | None
    centre: Filter
    end: Filter


@dataclass(frozen=True, eq=False)
class Comparison:
    """Mappings are by method name. The spec's own method comes first when it is among them."""

    opinions: Mapping[str, Opinion]
    #: Why the other methods could not adjust the series.
    refusals: Mapping[str, str]
    #: Whether rates are in percent. They are in the series' units when it is not positive throughout.
    percent: bool

    @property
    def first(self) -> Result:
        return next(iter(self.opinions.values())).result

    @property
    def rates(self) -> Floats:
        """A row for each method."""
        return np.array([opinion.rates for opinion in self.opinions.values()])

    @property
    def signs(self) -> Floats:
        return signs(self.rates, percent=self.percent)

    @property
    def clean(self) -> list[str]:
        """The methods that leave no residual seasonality."""
        return [name for name, opinion in self.opinions.items() if not opinion.quality.residual_seasonality]

    def disputed(self, among: Collection[str] | None = None) -> NDArray[np.bool_]:
        """For each rate, whether one method shows a rise and another a fall."""
        found = self.signs[[among is None or name in among for name in self.opinions]]
        return np.asarray((found > 0).any(axis=0) & (found < 0).any(axis=0))


def compare(
    series: pd.Series[float],
    spec: Spec | None = None,
    methods: Iterable[str] = METHODS,
    progress: Callable[[int, int], None] = lambda done, total: None,
) -> Comparison:
    """Adjust a series by each of the named methods. The spec's own method keeps its options."""
    spec = spec or AUTOMATIC
    chosen = _options(spec, methods)
    preadjusted = preadjust(read_series(series, spec.span), spec)
    results, refusals = {}, {}
    for name, method in chosen.items():
        own = replace(spec, method=method)
        try:
            results[name] = Result(own, series.copy(), preadjusted, decompose(preadjusted, own))
        except AdjustmentError as error:
            refusals[name] = str(error)
        progress(len(results) + len(refusals), 2 * len(chosen))
    if not results:
        raise SpecError("no method can adjust this series: " + "; ".join(dict.fromkeys(refusals.values())))

    percent = all(result.decomposition.adjusted.min() > 0 for result in results.values())
    states = _earlier_states(next(iter(results.values())))
    opinions = {}
    for name, result in results.items():
        changes = rates(result.decomposition.adjusted, percent=percent)
        revisions = _revisions(result, changes, states, percent=percent)
        errors, quality = _rate_errors(result, percent=percent), Quality.of(result, changes)
        opinions[name] = Opinion(result, changes, errors, quality, revisions, *centre_and_end(result))
        progress(len(chosen) + len(refusals) + len(opinions), 2 * len(chosen))
    return Comparison(opinions, refusals, percent)


def _options(spec: Spec, names: Iterable[str]) -> dict[str, Method]:
    chosen = {method_name(method): method for method in map(method_named, names)}
    if not chosen:
        raise SpecError(f"name at least one method of {', '.join(METHODS)}")
    if "seats" in chosen:
        # An approximate second opinion, with its notice, is worth more than none.
        chosen["seats"] = Seats(noadmiss=True)
    if spec.method and (own := method_name(spec.method)) in chosen:
        return {own: spec.method} | {name: method for name, method in chosen.items() if name != own}
    return chosen


def _rate_errors(result: Result, *, percent: bool) -> Floats | None:
    found = result.decomposition
    if "change_se" not in found.tables:
        return None
    errors = found.tables["change_se"].values
    return 100 * errors / found.adjusted[:-1] if percent and found.mode == "add" else errors


def _earlier_states(result: Result) -> list[Preadjusted]:
    """The series as it stood in each recent period, under today's orders and outliers, estimated afresh."""
    axis, parts = result.axis, Parts(result)
    spec = replace(held(parts), method=result.spec.method if result.model is None else None)
    if result.model:
        spec = with_values(spec, result.model.arma, fixed=False)
    shortest = max(axis.length - RECENT_YEARS * axis.frequency, _SHORTEST_YEARS * axis.frequency)
    states = []
    # A short state may not bear today's model; the longer ones still count.
    with suppress(AdjustmentError):
        for length in reversed(range(shortest, axis.length)):
            states.append(rerun(parts, spec, Axis(axis.first, length, axis.frequency)).preadjusted)
    return states[::-1]


def _revisions(
    result: Result, today: Floats, states: list[Preadjusted], *, percent: bool
) -> Revisions | None:
    method = result.spec.method
    if not states or method is None:
        return None
    # X-11 chooses its filters at every release, at no cost. Searching for the others' parameters is slow.
    spec = replace(result.spec, method=method if isinstance(method, X11) else pin(method, result.decisions))
    try:
        lasts = [rates(decompose(state, spec).adjusted[-3:], percent=percent) for state in states]
    except AdjustmentError:
        return None
    first = np.array([last[-1] for last in lasts])
    second = np.array([last[-2] for last in [*lasts[1:], today]])
    final = today[-len(states) - 1 : -1]
    return Revisions(
        count=len(states),
        next_period=float(np.abs(second - first).mean()),
        to_date=float(np.abs(final - first).mean()),
        largest=float(np.abs(final - first).max()),
        sign_changes=int((signs(first, percent=percent) * signs(final, percent=percent) < 0).sum()),
    )
