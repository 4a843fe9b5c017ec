"""The total's components, made by adding up those of its parts."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from x11.aggregate.weights import Weights
from x11.api.result import Result
from x11.components.tables import Tables, preadjustment_tables
from x11.core.axis import Axis, Floats, Table
from x11.core.errors import SeriesError


def columns(results: Sequence[Result], axis: Axis, values: Callable[[Result], Floats]) -> Floats:
    """One of each result's series on `axis`, side by side."""
    return np.column_stack([values(result)[axis.within(result.axis)] for result in results])


def indirect_result(
    direct: Result, parts: Sequence[Result], axis: Axis, weights: Weights, notices: tuple[str, ...]
) -> Result:
    """The direct result with the parts' components in the place of its own, over `axis`.

    In the current base period each is the plain weighted sum. Earlier weights are only estimates, so there
    the sum is moved by whatever the weighted raw parts miss of the raw total. The seasonal, the calendar
    effect and the irregular are what it takes to recombine to the total as its source gave it.
    """
    own, inside = direct.decomposition, axis.within(direct.axis)
    original = direct.preadjusted.original
    missed = original[inside] - weights.total(columns(parts, axis, lambda part: part.preadjusted.original))
    linking = np.where(np.arange(axis.length) < weights.base_start, missed, 0.0)

    def summed(values: Callable[[Result], Floats], added: Floats = linking) -> Floats:
        whole = values(direct).copy()
        whole[inside] = weights.total(columns(parts, axis, values)) + added
        return whole

    adjusted = summed(lambda result: result.decomposition.adjusted)
    trend = summed(lambda result: result.decomposition.trend)
    without_calendar = summed(_without_calendar, missed)
    ratios = own.mode != "add"
    if ratios and not min(adjusted.min(), trend.min(), without_calendar.min()) > 0:
        raise SeriesError("the sum of the adjusted parts is not positive; give the total an additive model")
    remove = np.divide if ratios else np.subtract
    ahead = np.column_stack([_projected_effect(part) for part in parts]) @ weights.by_period[-1]
    decomposition = replace(
        own,
        method="indirect",
        mode="mult" if ratios else "add",
        adjusted=adjusted,
        trend=trend,
        seasonal=remove(without_calendar, adjusted),
        calendar=remove(original, without_calendar),
        irregular=remove(adjusted, trend),
        projected_factors=Table(own.projected_factors.axis, 1 + ahead / trend[-1] if ratios else ahead),
        tables=Tables(partial(preadjustment_tables, direct.preadjusted, direct.spec)),
        decisions={},
        notices=notices,
    )
    return replace(direct, decomposed=decomposition)


def _without_calendar(result: Result) -> Floats:
    original, calendar = result.preadjusted.original, result.decomposition.calendar
    return original - calendar if result.mode == "add" else original / calendar


def _projected_effect(part: Result) -> Floats:
    """Next year's seasonal and calendar effects in the part's units, at the last level of its trend."""
    found = part.decomposition
    factors = found.projected_factors.values
    return factors if found.mode == "add" else (factors - 1) * found.trend[-1]
