"""Estimates of the components: the Wiener-Kolmogorov filters, run over the series and its forecasts."""

from __future__ import annotations

import numpy as np
from scipy import linalg, signal

from x11.core.axis import Floats
from x11.methods.seats.canonical import Canonical, Component, squared, times, two_sided
from x11.methods.seats.model import FactoredModel

#: The series is extended until the filters' weights have fallen to this.
_NEGLIGIBLE = 1e-12
_LONGEST_REACH = 200_000


def extract(values: Floats, found: Canonical, *, constant: bool, ahead: int) -> dict[str, Floats]:
    """The trend, seasonal, transitory and irregular, over `values` and `ahead` periods more."""
    model = found.model
    order = model.differences.size - 1
    drift = float(np.convolve(values, model.differences, "valid").mean()) if constant else 0.0
    # With no differences the constant is the level, which belongs to the trend as it stands.
    level, drift = (0.0, drift) if order else (drift, 0.0)
    centred = values - level
    reach = _reach(model.ma) + model.ar.size + model.ma.size + ahead
    # Reversing time turns each difference round, and the drift with it.
    backcasts = forecast(centred[::-1], model, drift * model.differences[-1], reach)[::-1]
    extended = np.concatenate([backcasts, centred, forecast(centred, model, drift, reach)])
    wanted = slice(reach, reach + values.size + ahead)

    def estimate(component: Component, rest: Floats) -> Floats:
        if component.absent:
            return np.zeros(values.size + ahead)
        moved = np.convolve(extended, two_sided(times(component.numerator, squared(rest))), "same")
        forwards = signal.lfilter([1.0], model.ma, moved)
        return np.asarray(signal.lfilter([1.0], model.ma, forwards[::-1])[::-1][wanted])

    parts = {
        "seasonal": estimate(found.seasonal, (model.trend * model.transitory).whole),
        "transitory": estimate(found.transitory, (model.trend * model.seasonal).whole),
        "irregular": estimate(found.irregular, model.ar),
    }
    return {"trend": extended[wanted] + level - sum(parts.values()), **parts}


def forecast(values: Floats, model: FactoredModel, drift: float, count: int) -> Floats:
    """As in SEATS: exact in the MA part, and conditional on the first values in the AR part."""
    ar, order = model.ar, model.ma.size - 1
    mean = drift * float(np.polydiv(ar, model.differences)[0].sum())
    moving_average = np.convolve(values, ar, "valid") - mean
    future = np.full(count, mean)
    if order:
        size = moving_average.size
        covariances = np.pad(np.correlate(model.ma, model.ma, "full")[order:], (0, size))
        weights = linalg.solve_toeplitz(covariances[:size], moving_average)[::-1]
        future[:order] += [covariances[lead : lead + size] @ weights for lead in range(1, order + 1)]
    if ar.size == 1:
        return future
    return np.asarray(signal.lfilter([1.0], ar, future, zi=signal.lfiltic([1.0], ar, values[::-1]))[0])


def _reach(ma: Floats) -> int:
    slowest = max(float(np.abs(np.roots(ma)).max(initial=0.0)), 0.5)
    return min(int(np.log(_NEGLIGIBLE) / np.log(min(slowest, 1 - 1e-9))), _LONGEST_REACH)
