"""From a result back to a spec that leaves nothing to choose."""

from __future__ import annotations

from dataclasses import replace
from typing import cast

from x11.core.axis import Axis
from x11.run.outcome import Run
from x11.spec import X11, Holiday, Method, Preset, Regressor, Spec, Transfer


def freeze(result: Run, *, coefficients: bool) -> Spec:
    spec, fit, stage = result.spec, result.model, result.preadjusted
    frozen = replace(spec, method=_pinned_method(result, coefficients))
    if spec.transform == "auto":
        frozen = replace(frozen, transform="log" if stage.multiplicative else "none")
    if fit is None:
        return replace(frozen, arima=None, outliers=None, aic_tests=None, forecasts=None)
    names = {coefficient.name.lower() for coefficient in fit.coefficients}
    presets = tuple(preset for preset in spec.presets if preset.fixed and preset.name.lower() in names)
    if coefficients:  # the estimates of missing values are data, not coefficients
        gaps = {f"MV{stage.axis.date(gap).label(stage.axis.frequency)}" for gap in stage.missing}
        presets = tuple(Preset(c.name, c.value, fixed=True) for c in fit.coefficients if c.name not in gaps)
    return replace(
        frozen,
        arima=fit.arima,
        regressors=tuple(pinned_centring(each, stage.axis) for each in fit.regressors),
        outliers=None,
        aic_tests=None,
        presets=presets,
        forecasts=stage.forecast.axis.length if stage.forecast else 0,
        backcasts=stage.backcast.axis.length if stage.backcast else 0,
    )


def _pinned_method(result: Run, coefficients: bool) -> Method | None:
    method = result.spec.method
    if isinstance(method, X11):
        from x11 import passes

        method = replace(method, mode=result.mode) if method.mode else method
        return passes.pin(method, result.decisions, coefficients=coefficients)
    if method is None or not coefficients:
        return method
    from x11 import methods

    return methods.pin(method, result.decisions)


def pinned_centring(regressor: Regressor, observed: Axis) -> Regressor:
    """Left open, a holiday's means would follow the series as it grows."""
    if isinstance(regressor, Transfer) and isinstance(regressor.input, Holiday):
        return replace(regressor, input=cast(Holiday, pinned_centring(regressor.input, observed)))
    if not isinstance(regressor, Holiday) or regressor.dates:
        return regressor
    first, last = (
        regressor.first_year or observed.start.year - 1,
        regressor.last_year or observed.end.year + 1,
    )
    return replace(regressor, first_year=first, last_year=last)
