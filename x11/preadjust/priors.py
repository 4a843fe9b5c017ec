"""Prior factors: effects that are known, and come out before any model."""

from __future__ import annotations

import numpy as np

from x11 import calendar
from x11.core.axis import Axis, Floats, Table
from x11.core.errors import SpecError
from x11.preadjust.stages import Removed
from x11.regarima.design import carries_leap_year
from x11.spec import Spec


def prior_effects(spec: Spec, observed: Axis, wide: Axis, multiplicative: bool) -> dict[Removed, Floats]:
    """Each kind of prior on `wide`. Past the data, a factor that was not given is neutral."""
    effects: dict[Removed, Floats] = {}
    if spec.prior_length:
        effects["length"] = _length(spec, wide, multiplicative)
    for prior in spec.priors:
        kind: Removed = "permanent" if prior.permanent else "temporary"
        values = np.array(prior.values, dtype=np.float64)
        own = Axis.starting(prior.start, values.size, wide.frequency)
        if own.first > observed.first or own.end < observed.end:
            raise SpecError(
                f"the {kind} prior factors run from {own.label(0)} to {own.label(own.length - 1)}; they "
                f"must cover the series, {observed.label(0)} to {observed.label(observed.length - 1)}"
            )
        usable = np.isfinite(values) & ((values > 0) | (not multiplicative))
        if not usable.all():
            bad = int(np.argmin(usable))
            raise SpecError(f"the {kind} prior factor for {own.label(bad)} cannot be {values[bad]:g}")
        factors = Table(own, values).over(wide, float(multiplicative))
        if kind in effects:
            factors = factors * effects[kind] if multiplicative else factors + effects[kind]
        effects[kind] = factors
    return effects


def _length(spec: Spec, axis: Axis, multiplicative: bool) -> Floats:
    if not multiplicative:
        raise SpecError(f"the prior adjustment {spec.prior_length} is a ratio; it needs transform 'log'")
    if any(map(carries_leap_year, spec.regressors)):
        raise SpecError(
            f"td and td1coef already treat the leap year; with the prior adjustment {spec.prior_length}, "
            "use tdnolpyear or td1nolpyear"
        )
    if spec.prior_length == "lpyear":
        return calendar.leap_year_factor(axis)
    return calendar.lengths(axis) / calendar.mean_length(axis.frequency)
