"""The last step of every method: the regression effects and prior factors return to the components."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from x11.components.tables import Tables, TableSource, less_constant, preadjustment_tables, restored, without
from x11.core.axis import Axis, Floats, Table, lowest
from x11.core.errors import SeriesError, SpecError
from x11.core.notices import Message
from x11.preadjust.stages import Decomposition, Preadjusted
from x11.spec import Mode, Spec


@dataclass(frozen=True, eq=False)
class Components:
    """The final components on `axis`, which holds the data and any backcasts and forecasts."""

    axis: Axis
    mode: Mode
    adjusted: Floats
    trend: Floats
    irregular: Floats
    #: The trend without level shifts, and the irregular without outliers.
    linear_trend: Floats
    linear_irregular: Floats
    #: These reach at least a year past the data. `factors` is the other two combined.
    seasonal: Table
    calendar: Table
    factors: Table


def put_back(preadjusted: Preadjusted, spec: Spec, mode: Mode, seasonal: Table, trend: Table) -> Components:
    """Complete the seasonal and the trend that a method found in `preadjusted.linear`.

    Both are on the series' own scale: ratios and levels unless the mode is `add`, never logs. `trend` covers
    the data, and as much of the extension as the method likes. `seasonal` starts with it, and reaches as far
    and at least a year past the data. The irregular is what remains.
    """
    ratios = mode != "add"
    if preadjusted.effects and preadjusted.multiplicative != ratios:
        raise SpecError(
            f"mode {mode!r} cannot take {'ratios' if preadjusted.multiplicative else 'differences'} as "
            f"regression effects or prior factors; use transform={'log' if ratios else 'none'!r}"
        )
    remove, combine = (np.divide, np.multiply) if ratios else (np.subtract, np.add)
    axis, data = trend.axis, preadjusted.axis
    stop = max(axis.first + axis.length, data.first + data.length + data.frequency)
    ahead = Axis(axis.first, stop - axis.first, axis.frequency)
    whole_seasonal = restored(preadjusted, seasonal.on(ahead), ahead, "seasonal", "so")
    calendar = restored(preadjusted, np.full(ahead.length, float(ratios)), ahead, "td", "holiday", "length")

    series, inside = preadjusted.extended.on(axis), slice(axis.length)
    if mode == "pseudoadd":
        adjusted = series - trend.values * (whole_seasonal[inside] - 1)
    else:
        adjusted = remove(series, whole_seasonal[inside])
    adjusted = without(preadjusted, remove(adjusted, calendar[inside]), axis, "permanent")
    irregular = remove(adjusted, trend.values)
    irregular = without(preadjusted, irregular, axis, "ao", "ls", "tc", "user", "temporary")
    trend_effects: list[Any] = [kind for kind in ("ls", *spec.in_trend) if kind not in spec.final]
    # As in X-13, `final` takes level shifts out of the trend, yet leaves outliers in the irregular.
    return Components(
        axis,
        mode,
        adjusted=without(preadjusted, adjusted, axis, *dict.fromkeys(spec.final)),
        trend=restored(preadjusted, trend.values, axis, *trend_effects),
        irregular=restored(preadjusted, irregular, axis, "ao", *(() if "tc" in spec.in_trend else ("tc",))),
        linear_trend=trend.values,
        linear_irregular=irregular,
        seasonal=Table(ahead, whole_seasonal),
        calendar=Table(ahead, calendar),
        factors=Table(ahead, combine(whole_seasonal, calendar)),
    )


def finish(
    method: str,
    components: Components,
    preadjusted: Preadjusted,
    spec: Spec,
    *tables: TableSource,
    decisions: Mapping[str, str | int | float],
    notices: tuple[str, ...] = (),
) -> Decomposition:
    """Cut the components to the data, force them if asked, and add part A to the method's tables."""
    axis = preadjusted.axis
    observed = axis.within(components.axis)
    year_ahead = Axis(axis.first + axis.length, axis.frequency, axis.frequency)
    adjusted, irregular = components.adjusted[observed], components.irregular[observed]
    trend, factors = components.trend[observed], components.factors.values[observed.start :]
    if not math.isfinite(np.concatenate((adjusted, irregular, trend, factors)).sum()):
        raise SeriesError(
            f"{method} met a division by zero or an overflow in this series; "
            "use the additive mode, or rescale the series"
        )
    if spec.force:
        from x11.components.force import forced_tables

        whole = Table(components.axis, components.adjusted)
        forced = forced_tables(whole, components.mode != "add", preadjusted, spec.force)
        adjusted, tables = forced["saa"].values if "saa" in forced else adjusted, (*tables, forced)
    tables = (*tables, partial(preadjustment_tables, preadjusted, spec))
    if spec.constant:
        adjusted, trend = adjusted - spec.constant, trend - spec.constant
        tables = (partial(less_constant, Tables(*tables), spec.constant), *tables)
    if lowest(adjusted) < 0 <= preadjusted.original.min() - spec.constant:
        english = (
            "the series has no negative value, yet it is adjusted to below zero in {count} period(s), "
            "first in {period}; a pseudo-additive or multiplicative adjustment may suit it better"
        )
        below = np.flatnonzero(adjusted < 0)
        notices += (Message("below_zero", english, count=len(below), period=axis.label(below[0])),)
    return Decomposition(
        method,
        components.mode,
        adjusted,
        trend,
        components.seasonal.values[observed],
        components.calendar.values[observed],
        irregular,
        Table(year_ahead, components.factors.on(year_ahead)),
        Tables(*tables),
        decisions,
        notices,
    )
