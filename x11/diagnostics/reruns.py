"""Adjusting the same series again with its automatic choices held, for the diagnostics that compare runs."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from x11.core.axis import Axis, Floats, Table
from x11.core.series import usable
from x11.diagnostics.parts import Parts
from x11.regarima.design import columns, informs
from x11.regarima.fit import Coefficient, Fit
from x11.regarima.igls import retreat_from_unit_circle
from x11.regarima.model import problem_of
from x11.run.engine import run
from x11.run.freeze import pinned_centring
from x11.run.outcome import Run
from x11.spec import X11, Outlier, Preset, Span, Spec
from x11.spec.model import cut
from x11.spec.regressors import Dated


def held(parts: Parts) -> Spec:
    """The spec with the transform, orders, regressors and outliers that ran. Filters are still chosen."""
    spec, fit = parts.result.spec, parts.model
    if spec.transform == "auto":
        method = replace(spec.method, mode=None) if isinstance(spec.method, X11) else spec.method
        log = parts.result.preadjusted.multiplicative
        spec = replace(spec, transform="log" if log else "none", method=method)
    if fit is None:
        return spec
    names = {each.name.lower() for each in fit.coefficients}
    extended = parts.result.preadjusted.extended.axis
    backcasts = parts.axis.first - extended.first
    return replace(
        spec,
        arima=fit.arima,
        regressors=tuple(pinned_centring(each, parts.axis) for each in fit.regressors),
        outliers=None,
        aic_tests=None,
        presets=tuple(preset for preset in spec.presets if preset.name.lower() in names),
        forecasts=extended.length - parts.axis.length - backcasts,
        backcasts=backcasts,
    )


def with_values(spec: Spec, coefficients: Iterable[Coefficient], *, fixed: bool) -> Spec:
    """Start from these coefficients, or fix them. Missing values are always estimated afresh."""
    wanted = (each for each in coefficients if not (each.effect == "ao" and each.name.startswith("MV")))
    given = {each.name.lower(): Preset(each.name, each.value, fixed or each.fixed) for each in wanted}
    others = (preset for preset in spec.presets if preset.name.lower() not in given)
    return replace(spec, presets=(*others, *given.values()))


def starting_from(spec: Spec, fit: Fit) -> Spec:
    """Start near the fit's ARMA parameters, but off the unit circle, where a search would stay stuck."""
    values = np.array([each.value for each in fit.arma])
    retreat_from_unit_circle(
        problem_of(fit.arima, tuple(each.fixed for each in fit.arma), fit.axis.frequency), values
    )
    starts = (replace(each, value=value) for each, value in zip(fit.arma, values.tolist(), strict=True))
    return with_values(spec, starts, fixed=False)


def rerun(parts: Parts, spec: Spec, axis: Axis | None = None) -> Run:
    """Adjust the series again, or the part of it on `axis`."""
    series = parts.result.observed
    if axis is not None:
        model_span = _inside(spec.model_span, axis)
        lost = _beyond_reach(spec, cut(axis, model_span, "model span"))
        names = {column.name.lower() for each in lost for column in columns(each, axis, series.axis)}
        names |= {f"{each.label(axis.frequency)} delta{lag}".lower() for each in lost for lag in (1, 2, 3)}
        spec = replace(
            spec,
            span=Span(axis.start, axis.end),
            model_span=model_span,
            regressors=tuple(each for each in spec.regressors if each not in lost),
            presets=tuple(preset for preset in spec.presets if preset.name.lower() not in names),
        )
        if isinstance(spec.method, X11) and (regression := spec.method.regression):
            regression = replace(regression, span=_inside(regression.span, axis))
            spec = replace(spec, method=replace(spec.method, regression=regression))
        usable(series, axis)  # for its refusals: a gap at either end must stay, or the runs would not line up
        series = Table(axis, series.on(axis))
    return run(series, spec)


def changes(values: Floats, lag: int, *, percent: bool) -> Floats:
    steps = values[lag:] - values[:-lag]
    return 100 * steps / values[:-lag] if percent else steps


def _beyond_reach(spec: Spec, axis: Axis) -> list[Dated]:
    """The outliers outside the axis, and those that its last values are too few to tell apart."""
    dated = [each for each in spec.regressors if isinstance(each, Dated)]
    lost = [each for each in dated if not informs(each, spec.regressors, axis)]
    fixed = {preset.name.lower() for preset in spec.presets if preset.fixed}
    free = [
        each
        for each in dated
        if isinstance(each, Outlier) and each not in lost and each.label(axis.frequency).lower() not in fixed
    ]
    kept = 0
    for outlier in sorted(free, key=lambda each: -axis.position(each.date)):
        if kept < axis.length - axis.position(outlier.date):
            kept += 1
        else:
            lost.append(outlier)
    return lost


def _inside(span: Span, axis: Axis) -> Span:
    start, end = (date if date and axis.start < date < axis.end else None for date in (span.start, span.end))
    return Span(start, end)
