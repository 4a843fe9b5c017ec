"""Holt-Winters smoothing, through statsmodels. Past its start, a month's factor uses no later month."""

from __future__ import annotations

import warnings
from typing import Any

import numpy as np
from statsmodels.tools.sm_exceptions import ConvergenceWarning
from statsmodels.tsa.holtwinters import ExponentialSmoothing

from x11.core.axis import Floats
from x11.core.errors import SeriesError
from x11.methods.held import SMOOTHING
from x11.methods.split import Sample, Split, by_column, unsettled
from x11.spec import HoltWinters

#: statsmodels takes the first level and slope from this many values of a centred yearly average.
_START_UP = 10


def holt_winters(sample: Sample, options: HoltWinters) -> Split:
    origin, scale, frequency = sample.values[0], sample.typical_change, sample.frequency
    if sample.axis.length < (needed := _START_UP + frequency):
        raise SeriesError(
            f"holt-winters needs {needed} values to start from; the series has {sample.axis.length}"
        )

    def fit(values: Floats, weights: dict[str, float]) -> Any:
        # The first years give the starting states, which keeps the method linear in the data.
        model = ExponentialSmoothing(
            values, trend="add", seasonal="add", seasonal_periods=frequency, initialization_method="heuristic"
        )
        # A perfect fit takes the log of zero for criteria that are not used here.
        with warnings.catch_warnings(action="ignore", category=ConvergenceWarning), np.errstate(all="ignore"):
            return model.fit(**weights, optimized=not weights)

    given = dict(zip(SMOOTHING, options.smoothing, strict=True)) if options.smoothing else {}
    found = fit((sample.values - origin) / scale, given)
    weights = {name: float(np.clip(found.params[name], 0, 1)) for name in SMOOTHING}
    settled = bool(given or found.mle_retvals.success)
    seasonal, trend = _centred(found, frequency)
    ahead = found.season[-frequency:] - found.season[-frequency:].mean()
    return Split(
        trend * scale + origin,
        np.r_[seasonal, ahead] * scale,
        by_column(lambda values: _centred(fit(values[sample.observed], weights), frequency)[0]),
        weights,
        () if settled else (unsettled("holt-winters"),),
    )


def _centred(found: Any, frequency: int) -> tuple[Floats, Floats]:
    """The seasonal and the level. The seasonal states' mean drifts from zero, and belongs to the level."""
    states = np.r_[found.params["initial_seasons"][1:], found.season]
    drift = np.convolve(states, np.ones(frequency) / frequency, "valid")
    return found.season - drift, found.level + drift
