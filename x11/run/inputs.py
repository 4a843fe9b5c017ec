"""Input series of transfer functions: their forecasts, and the seasonality that they pass on."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from x11 import passes
from x11.core.axis import Axis, Table
from x11.core.errors import AdjustmentError, SpecError
from x11.core.notices import Message
from x11.preadjust.removal import preadjust
from x11.preadjust.stages import Preadjusted
from x11.spec import AIRLINE, X11, Spec, Transfer, UserRegressor

#: With no value counted extreme, X-11 is a linear filter.
_LINEAR = Spec("none", method=X11("add", "s3x5", sigmalim=(1e6, 1e6)))


def with_inputs(series: Table, spec: Spec) -> Preadjusted:
    """Pre-adjust under a spec whose transfer functions have input series."""
    axis, notices, regressors = series.axis, [], list(spec.regressors)
    needed = axis.extended(0, max(spec.forecasts or 0, 3 * axis.frequency))
    for at, each in enumerate(regressors):
        if isinstance(each, Transfer) and isinstance(source := each.input, UserRegressor):
            own = Axis.starting(source.start, len(source.values), axis.frequency)
            if own.start > axis.start or own.extended(0, each.delay + axis.frequency).end < axis.end:
                spans = (f"{span.label(0)} to {span.label(span.length - 1)}" for span in (own, axis))
                raise SpecError(
                    f"input {source.name} runs from {', and the series from '.join(spans)}; extend it"
                )
            # As Box and Jenkins do, the estimation leaves out the values whose inputs are unknown.
            known = own.date(each.delay + each.numerator)
            if known > (spec.model_span.start or axis.start):
                spec = replace(spec, model_span=replace(spec.model_span, start=known))
            regressors[at] = replace(each, input=_continued(source, own, needed))
            if own.extended(0, each.delay).end < axis.end:
                english = "input {name} ends in {end}, so its later values were forecast"
                notices.append(
                    Message("short_input", english, name=source.name, end=own.label(own.length - 1))
                )
    done = preadjust(series, replace(spec, regressors=tuple(regressors)), passes.calendar_priors)
    done = replace(done, notices=done.notices + tuple(notices))
    return _seasonality_moved(done) if spec.method and "user" in done.effects else done


def _continued(source: UserRegressor, own: Axis, needed: Axis) -> UserRegressor:
    """By the airline model; an input too regular or too short for it repeats its last year."""
    count = needed.first + needed.length - own.first - own.length
    if count <= 0:
        return source
    try:
        model = Spec("none", AIRLINE, forecasts=count, method=None)
        ahead = preadjust(Table(own, np.array(source.values)), model).extended.values[own.length :]
    except AdjustmentError:
        ahead = np.resize(source.values[-own.frequency :], count)
    return replace(source, values=(*source.values, *ahead))


def _seasonality_moved(done: Preadjusted) -> Preadjusted:
    """From the effect `user`, which stays in the adjusted series, to `seasonal`, which leaves it."""
    assert done.fit
    effects, carried, scale = dict(done.effects), {}, done.fit.scale
    for fit in done.fit.transfers:
        if fit.regressor.seasonal and fit.omega[0].effect == "user":
            wide, user = fit.effect.axis, effects["user"]
            # Before the data, the input may be only its first value repeated.
            known = wide.extended(wide.first - done.axis.first, 0)
            found = passes.decompose(preadjust(Table(known, fit.effect.on(known)), _LINEAR), _LINEAR).seasonal
            moved = np.pad(found, (known.first - wide.first, 0))
            before = scale.forward(effects["seasonal"].values) if "seasonal" in effects else 0.0
            effects["seasonal"] = Table(wide, scale.back(before + moved))
            effects["user"] = Table(wide, scale.back(scale.forward(user.values) - moved))
            carried[fit.regressor.input.name] = Table(wide, scale.back(moved))
    return replace(done, effects=effects, carried=carried)
