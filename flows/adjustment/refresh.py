"""Refresh policies: how much of last month's adjustment this month's keeps."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

import x11
from flows.store import Entry
from models import Refresh
from x11.core.axis import Axis, Floats, Table
from x11.core.notices import Message
from x11.spec import Outlier, Regressor, Span, Spec
from x11.spec.regressors import Dated

_YEAR = 12
_CARRIED_OVER = "refresh policy {policy}: the model is carried over from {release}"
_RAN_OUT = Message("factors_ran_out", "the projected factors have run out, so they were estimated afresh")
_UNSUITED = "the earlier model does not suit the new data ({error}), so it was estimated afresh"
#: The codes of the notices that a policy had to be set aside.
AFRESH = ("factors_ran_out", "unsuited")


@dataclass(frozen=True, eq=False)
class Recipe:
    spec: Spec
    #: Factors to use in the place of the spec's own, wherever they reach.
    factors: Table | None = None
    #: What to run should `spec` not suit the new data.
    otherwise: Spec | None = None
    notices: tuple[str, ...] = ()


def refreshed(policy: Refresh, spec: Spec, basis: Entry | None, axis: Axis) -> Recipe:
    """The recipe for data on `axis`, from the set's `spec` and the series as an earlier month had it."""
    if policy == "concurrent" or basis is None:
        return Recipe(spec)
    frozen, factors = basis.memory.frozen, basis.memory.factors
    notices = (Message("carried_over", _CARRIED_OVER, policy=policy, release=basis.release),)
    if policy == "projected":
        if axis.first < factors.axis.first or axis.end > factors.axis.end:
            return Recipe(spec, notices=(_RAN_OUT,))
        return Recipe(frozen, factors, spec, notices)
    # The set may list an outlier whose month the earlier data did not reach.
    arrived = [each for each in spec.regressors if _is_outlier(each) and each not in frozen.regressors]
    kept = replace(frozen, regressors=(*frozen.regressors, *arrived))
    if policy != "fixed":
        kept = replace(kept, presets=spec.presets)
    if policy == "last-outliers" and spec.outliers:
        start = axis.date(max(0, axis.length - _YEAR))
        settled = [
            r for r in kept.regressors if not isinstance(r, Outlier) or r.date < start or r in spec.regressors
        ]
        # A search of twelve months would otherwise take the low critical value of a twelve-month series.
        critical = spec.outliers.critical or (basis.details.model.critical if basis.details.model else None)
        kept = replace(
            kept,
            regressors=tuple(settled),
            outliers=replace(spec.outliers, span=Span(start), critical=critical),
        )
    return Recipe(kept, None, spec, notices)


def unchanged(policy: Refresh, entry: Entry) -> Recipe:
    """The entry's own adjustment, with nothing estimated again."""
    return Recipe(entry.memory.frozen, entry.memory.factors if policy == "projected" else None)


def apply(recipe: Recipe, values: pd.Series[float]) -> tuple[x11.Result, Recipe]:
    """The result, and the recipe that gave it."""
    try:
        result = x11.adjust(values, recipe.spec)
    except x11.AdjustmentError as error:
        if recipe.otherwise is None:
            raise
        notice = Message("unsuited", _UNSUITED, error=str(error))
        return apply(Recipe(recipe.otherwise, notices=(notice,)), values)
    return (_with_factors(result, recipe.factors) if recipe.factors else result), recipe


def factors_of(result: x11.Result) -> Table:
    parts, ahead = result.decomposition, result.decomposition.projected_factors
    past = remove(parts.mode, result.preadjusted.original, parts.adjusted)
    return Table(result.axis.extended(0, ahead.axis.length), np.concatenate([past, ahead.values]))


def remove(mode: str, values: Floats, effect: Floats) -> Floats:
    return values - effect if mode == "add" else values / effect


def _with_factors(result: x11.Result, kept: Table) -> x11.Result:
    own = result.decomposition
    factors = kept.over(result.axis)
    factors = np.where(np.isnan(factors), factors_of(result).on(result.axis), factors)
    adjusted = remove(own.mode, result.preadjusted.original, factors)
    seasonal, irregular = remove(own.mode, factors, own.calendar), remove(own.mode, adjusted, own.trend)
    return replace(result, decomposed=replace(own, adjusted=adjusted, seasonal=seasonal, irregular=irregular))


def _is_outlier(regressor: Regressor) -> bool:
    return isinstance(regressor, Dated)
