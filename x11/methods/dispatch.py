"""From a spec to its method. Each is imported when used, since statsmodels is slow to load."""

from __future__ import annotations

import numpy as np

from x11.components.recompose import finish, put_back
from x11.core.axis import Table
from x11.core.errors import SpecError
from x11.methods.split import Sample, Split, from_logs
from x11.preadjust.stages import Decomposition, Preadjusted
from x11.spec import (
    Classical,
    Dummies,
    HoltWinters,
    Method,
    Seats,
    Spec,
    Stl,
    Structural,
    Trigonometric,
    method_name,
)


def decompose(preadjusted: Preadjusted, spec: Spec) -> Decomposition:
    """Decompose a pre-adjusted series by the spec's method, which is any but X-11.

    Example:
        >>> decompose(adjust(series, Spec()).preadjusted, Spec(method=Classical())).method
        'classical'
    """
    if spec.method is None:
        raise SpecError("the spec names no decomposition method")
    if isinstance(spec.method, Seats):
        from x11.methods import seats

        return seats.decompose(preadjusted, spec, spec.method)
    sample, axis = Sample.of(preadjusted), preadjusted.axis
    found = split(sample, spec.method)
    trend, seasonal = found.trend, found.seasonal[: axis.length + axis.frequency]
    if sample.log and found.geometric:
        irregular = sample.values - trend - seasonal[: axis.length]
        trend, seasonal = from_logs(trend, seasonal, irregular, axis.frequency)
    elif sample.log:
        trend, seasonal = np.exp(trend), np.exp(seasonal)
    factors = Table(axis.extended(0, axis.frequency), seasonal)
    components = put_back(preadjusted, spec, sample.mode, factors, Table(axis, trend))
    name = method_name(spec.method)
    return finish(name, components, preadjusted, spec, decisions=found.decisions, notices=found.notices)


def split(sample: Sample, method: Method) -> Split:
    """Run one of the methods that need no ARIMA model."""
    match method:
        case Structural():
            from x11.methods.structural import structural

            return structural(sample, method)
        case Stl():
            from x11.methods.stl import stl

            return stl(sample, method)
        case HoltWinters():
            from x11.methods.holt_winters import holt_winters

            return holt_winters(sample, method)
        case Classical():
            from x11.methods.classical import classical

            return classical(sample)
        case Dummies():
            from x11.methods.regression import dummies

            return dummies(sample, method)
        case Trigonometric():
            from x11.methods.regression import trigonometric

            return trigonometric(sample, method)
    raise SpecError(f"method is {method!r}; use one of x11.spec.METHODS, or x11.spec.method_named('stl')")
