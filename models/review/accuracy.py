"""How well a model predicts the first and the last year of its series from the years between."""

from __future__ import annotations

from dataclasses import replace
from statistics import median
from typing import NamedTuple

import numpy as np
import pandas as pd

import x11
from x11 import Result, Spec
from x11.core.axis import Floats
from x11.spec import Holiday, Outlier, Preset

_YEAR = 12
_OUTLIER_EFFECTS = ("ao", "ls", "tc")


class Errors(NamedTuple):
    """The MAPE in percent, the others in index points."""

    mape: float
    rmse: float
    mae: float

    @classmethod
    def of(cls, actual: Floats, predicted: Floats) -> Errors:
        known = np.isfinite(actual)
        actual, errors = actual[known], np.abs(actual - predicted)[known]
        shares = errors[actual != 0] / np.abs(actual[actual != 0])
        mape = 100 * float(shares.mean()) if shares.size else 0.0
        return cls(mape, float(np.sqrt(np.mean(errors**2))), float(errors.mean()))


class ForecastErrors(NamedTuple):
    #: With the coefficients, outliers' included, that the whole series gives.
    in_sample: Errors
    #: With those that the series gives without the two years.
    out_of_sample: Errors

    @property
    def median(self) -> float:
        return median((*self.in_sample, *self.out_of_sample))


def forecast_errors(result: Result) -> ForecastErrors:
    fit, series, axis = result.model, result.source, result.axis
    assert fit is not None
    # The holidays stay centred on the whole series' years.
    regressors = tuple(
        replace(each, first_year=axis.start.year - 1) if isinstance(each, Holiday) else each
        for each in fit.regressors
    )
    spec = Spec("log" if fit.log else "none", fit.arima, regressors, None, _YEAR, _YEAR, method=None)

    remove, restore = (np.divide, np.multiply) if fit.log else (np.subtract, np.add)
    shocks = np.full(axis.length, float(fit.log))
    for kind, effect in result.preadjusted.effects.items():
        shocks = restore(shocks, effect.on(axis)) if kind in _OUTLIER_EFFECTS else shocks
    known = replace(
        spec,
        regressors=tuple(r for r in regressors if not (isinstance(r, Outlier) and r.kind != "SO")),
        presets=tuple(
            Preset(c.name, c.value, True) for c in fit.coefficients if c.effect not in _OUTLIER_EFFECTS
        ),
    )
    cleaned = pd.Series(remove(series.to_numpy(), shocks), series.index)
    actual = _ends(np.asarray(series, np.float64))
    inside = restore(_predicted_ends(cleaned, known), _ends(shocks))
    return ForecastErrors(Errors.of(actual, inside), Errors.of(actual, _predicted_ends(series, spec)))


def _ends(values: Floats) -> Floats:
    return np.concatenate([values[:_YEAR], values[-_YEAR:]])


def _predicted_ends(series: pd.Series[float], spec: Spec) -> Floats:
    # A gap at either edge of the middle years would otherwise shorten them.
    middle = series.iloc[_YEAR:-_YEAR].copy()
    middle.iloc[[0, -1]] = series.interpolate().iloc[[_YEAR, -_YEAR - 1]]
    return _ends(x11.adjust(middle, spec).preadjusted.extended.values)
