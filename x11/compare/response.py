"""Each method as a linear filter, from the pre-adjusted series to the adjusted one.

The filter is the one that ran, with its estimates held and the model's forecasts written as weights on the
data. What is not linear is left out: X-11's extreme values and STL's robustness weights.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from x11.core.axis import Floats, Table
from x11.methods.dispatch import split
from x11.methods.held import pin
from x11.methods.seats.extraction import forecast
from x11.methods.seats.model import read_model
from x11.methods.seats.substitution import choose
from x11.methods.seats.uncertainty import filter_matrix
from x11.methods.split import Sample, by_column
from x11.preadjust.stages import Preadjusted
from x11.run.outcome import Run
from x11.spec import X11, Seats, Spec

#: No irregular lies this many standard deviations out, so no value is treated as extreme.
_NEVER_EXTREME = (40.0, 50.0)


@dataclass(frozen=True, eq=False)
class Filter:
    """The weight of each observation in the adjusted value at `position`."""

    weights: Floats
    position: int

    def gain(self, frequencies: Floats) -> Floats:
        """How much of a cycle's amplitude passes. Frequencies are in cycles a period."""
        return np.asarray(np.abs(self._response(frequencies)))

    def delay(self, frequencies: Floats) -> Floats:
        """The phase as a time: by how many periods a cycle comes late. Frequencies must be positive."""
        return np.asarray(-np.angle(self._response(frequencies)) / (2 * np.pi * frequencies))

    def _response(self, frequencies: Floats) -> np.ndarray:
        leads = np.arange(self.weights.size) - self.position
        return np.asarray(np.exp(2j * np.pi * np.outer(frequencies, leads)) @ self.weights)


def centre_and_end(result: Run) -> tuple[Filter, Filter]:
    """The filters that gave the middle value of the adjusted series, and its last."""
    weights = adjustment_weights(result)
    middle, last = len(weights) // 2, len(weights) - 1
    return Filter(weights[middle], middle), Filter(weights[last], last)


def adjustment_weights(result: Run) -> Floats:
    """Row t holds the weights of the adjusted value at t, on the scale where the components add."""
    preadjusted, length = result.preadjusted, result.axis.length
    decisions = result.decisions
    assert result.spec.method is not None
    method = pin(result.spec.method, decisions)
    if isinstance(method, Seats):
        removed, kept = choose(preadjusted, method).removed_and_kept
        return filter_matrix(kept, removed, length)
    if isinstance(method, X11):
        seasonal = _x11_seasonal(preadjusted, method)
    else:
        seasonal = split(Sample.of(preadjusted), method).seasonal_filter
    return np.eye(length) - seasonal(_extension(preadjusted))


def _extension(preadjusted: Preadjusted) -> Floats:
    """From the observed series to the same with its backcasts and forecasts."""
    fit, axis = preadjusted.fit, preadjusted.axis
    observed, identity = axis.within(preadjusted.linear.axis), np.eye(axis.length)
    before, after = observed.start, preadjusted.linear.axis.length - observed.stop
    if fit is None or not before + after:
        return identity
    model = read_model(fit.arima, {each.name: each.value for each in fit.arma}, axis.frequency, Seats())
    reach = max(before, after, model.ma.size)
    ahead = by_column(lambda values: forecast(values, model, 0.0, reach))(identity)
    # The model runs the same way backwards.
    return np.vstack([ahead[:before][::-1, ::-1], identity, ahead[:after]])


def _x11_seasonal(preadjusted: Preadjusted, options: X11) -> Callable[[Floats], Floats]:
    from x11 import passes

    spec = Spec(method=replace(options, mode="add", sigmalim=_NEVER_EXTREME, regression=None))
    axis = preadjusted.linear.axis

    def seasonal(values: Floats) -> Floats:
        series = Table(axis, values)
        additive = Preadjusted(preadjusted.axis, False, series.on(preadjusted.axis), series, series)
        return passes.decompose(additive, spec).seasonal

    # An impulse alone leaves years with no irregular to measure, so it rides on noise.
    noise = np.random.default_rng(0).normal(size=axis.length)
    of_noise = seasonal(noise)
    return by_column(lambda values: seasonal(noise + values) - of_noise)
