"""X-11 from end to end: check the series, run the passes, and put the effects back."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

import numpy as np

from x11.components.recompose import Components, finish, put_back
from x11.components.tables import restored, without
from x11.core.axis import Floats, Table, lowest
from x11.core.errors import SeriesError, SpecError
from x11.core.notices import Message
from x11.passes.decisions import Decisions
from x11.passes.filters import Filters
from x11.passes.iteration import pass_b, pass_c, pass_d
from x11.passes.part_e import change_tables, modified_tables
from x11.passes.prior import Regressions, as_effects, calendar_of, mode_of, runs_first
from x11.passes.saved import calendar_tables, final_tables, pass_tables
from x11.preadjust.stages import Decomposition, Preadjusted
from x11.spec import X11, Mode, Spec


def decompose(preadjusted: Preadjusted, spec: Spec) -> Decomposition:
    """Decompose a pre-adjusted series by the spec's X-11 options.

    Example:
        >>> decompose(adjust(series, Spec()).preadjusted, Spec()).mode
        'mult'
    """
    options = spec.method
    if not isinstance(options, X11):
        raise SpecError(f"the spec's method is {options!r}, not X-11")
    mode = mode_of(options, preadjusted.multiplicative)
    if preadjusted.axis.frequency not in (4, 12):
        raise SeriesError(f"X-11 needs 12 or 4 periods a year, not {preadjusted.axis.frequency}")
    check_series(preadjusted, mode)
    axis = preadjusted.linear.axis
    b1 = np.array(preadjusted.linear.values, dtype=np.float64)
    calendar = calendar_of(preadjusted, options, mode)
    inline = calendar if calendar and calendar.options.estimates and not runs_first(spec, calendar) else None
    regressions = Regressions(calendar, preadjusted, options, None)
    # After a first run that found no month to differ, X-13 gives each its own sigma in the final one.
    if options.calendarsigma == "signif" and not inline and regressions.passes:
        options = (
            options if regressions.passes[1].end.months_differ else replace(options, calendarsigma="all")
        )
    filters = Filters(options, mode, axis, preadjusted.axis)

    with np.errstate(all="ignore"):
        b = pass_b(filters, np.log(b1) if mode == "logadd" else b1, inline, options.pinned)
        c = pass_c(filters, b, inline, options.pinned)
        d = pass_d(filters, c)
        modified = d.d1 if options.type == "summary" else filters.without_seasonal(d.d1, d.d10, d.d7)
        d12, final_trend = filters.trend(modified, d.trend)
        if inline:
            regressions = Regressions(calendar, preadjusted, options, (b, c))
        if inline and c.end.calendar:
            found = as_effects(c.end.calendar.combined, mode != "add")
            effects = {kind: Table(inline.axis, values) for kind, values in found.items()}
            preadjusted = replace(preadjusted, effects={**preadjusted.effects, **effects})

        seasonal, trend, bias = _a_year_ahead(d.d10, axis.frequency), final_trend.values, None
        if mode == "logadd":
            seasonal = np.exp(seasonal)
            whole_seasonal = restored(preadjusted, seasonal[: axis.length], axis, "seasonal", "so")
            bias = _bias(filters, whole_seasonal, c.end.irregular)
            trend = np.exp(trend) * bias
            d12 = filters.positive(trend)
        x11_seasonal = Table(axis.extended(0, axis.frequency), seasonal)
        components = put_back(preadjusted, spec, mode, x11_seasonal, Table(axis, d12))
        if options.type == "summary":
            components = _unadjusted(components, preadjusted)

    trends = zip(
        (b.b7, c.c7, d.d7, d12), (b.trend.values, c.trend.values, d.trend.values, trend), strict=True
    )
    return finish(
        "x11",
        components,
        preadjusted,
        spec,
        partial(final_tables, components, x11_seasonal, d, bias, preadjusted, spec),
        partial(modified_tables, components, c.c17, preadjusted, spec),
        partial(pass_tables, (b, c, d), preadjusted, spec),
        partial(change_tables, components, regressions, preadjusted, spec),
        partial(calendar_tables, regressions, spec),
        decisions=Decisions(filters, (b, c, d), final_trend, regressions),
        notices=_notices(filters, mended=any(used is not found for used, found in trends)),
    )


def check_series(preadjusted: Preadjusted, mode: Mode) -> None:
    axis, linear = preadjusted.axis, preadjusted.linear
    if axis.length < 3 * axis.frequency:
        raise SeriesError(
            f"X-11 needs three years, {3 * axis.frequency} values; the series has {axis.length}"
        )
    if mode == "add" or lowest(linear.values) > 0:
        return
    refused = np.flatnonzero(~(linear.values >= 0 if mode == "pseudoadd" else linear.values > 0))
    if len(refused):
        observed = axis.within(linear.axis)
        position = int(next((i for i in refused if i >= observed.start), refused[0]))
        what = (
            "backcast" if position < observed.start else "value" if position < observed.stop else "forecast"
        )
        raise SeriesError(
            f"the {what} for {linear.axis.label(position)} is {linear.values[position]:g}, which mode "
            f"{mode!r} cannot take; use mode 'add'"
            + ("" if mode == "pseudoadd" else ", or 'pseudoadd' for zeros")
        )


def _unadjusted(components: Components, preadjusted: Preadjusted) -> Components:
    """For a series that someone else has adjusted, and that is only to be measured."""
    series, remove = preadjusted.extended.values, np.subtract if components.mode == "add" else np.divide
    irregular = remove(series, components.trend)
    linear = without(preadjusted, irregular, components.axis, "ao", "tc")
    return replace(components, adjusted=series, irregular=irregular, linear_irregular=linear)


def _a_year_ahead(seasonal: Floats, period: int) -> Floats:
    """Each month's factor goes on by half of its last change."""
    last, before = seasonal[-period:], seasonal[-2 * period : -period]
    return np.concatenate((seasonal, last + 0.5 * (last - before)))


def _bias(filters: Filters, seasonal: Floats, log_irregular: Floats) -> Floats:
    """Thomson and Ozaki's factor, which lifts a geometric trend to the level of the series."""
    smooth_seasonal = filters.henderson(seasonal, 2 * filters.period - 1, 4.5)
    return np.asarray(np.exp(np.mean(log_irregular**2) / 2) * smooth_seasonal)


def _notices(filters: Filters, mended: bool) -> tuple[str, ...]:
    notices = []
    if "s3x15" in filters.options.seasonalma and "s3x15" not in filters.asked:
        english = "The 3x15 seasonal filter needs 20 years, so the stable filter was used."
        notices.append(Message("long_filter", english))
    if mended:
        english = (
            "The trend fell to zero or below, and was replaced there by its positive neighbours. "
            "Model the outliers, or use the additive mode."
        )
        notices.append(Message("negative_trend", english))
    return tuple(notices)
