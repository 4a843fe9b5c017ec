"""What the review knows of one model on one series."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd

import x11
from models.recovery.pair import tolerance
from models.review.accuracy import ForecastErrors, forecast_errors
from models.schema.model import Model
from x11 import AdjustmentError, Result
from x11.core.axis import Table

#: Every test of the review is at this level.
LEVEL = 0.05
#: The lags whose residual autocorrelation is looked at.
LAGS = (1, 2, 12, 24)
#: The comparison shows the effect on so many monthly rates.
RATES = 24
_CRITICAL = 1.96


@dataclass(frozen=True)
class Autocorrelation:
    """The note's three tests of the residuals."""

    #: Of Ljung and Box's test over two years.
    p_value: float
    #: Those of `LAGS` that are significant.
    acf: tuple[int, ...]
    pacf: tuple[int, ...]

    @classmethod
    def of(cls, result: Result) -> Autocorrelation:
        test = result.diagnostics.ljung_box
        if test is None or test.p_value is None:
            return cls(0.0, (), ())
        found = test.correlogram
        lags = [lag for lag in LAGS if lag <= len(found.acf)]
        return cls(
            test.p_value,
            tuple(lag for lag in lags if abs(found.acf[lag - 1]) > _CRITICAL * found.acf_errors[lag - 1]),
            tuple(lag for lag in lags if abs(found.pacf[lag - 1]) > _CRITICAL * found.pacf_error),
        )

    @property
    def passes_ljung_box(self) -> bool:
        return self.p_value >= LEVEL

    @property
    def faults(self) -> tuple[bool, int]:
        """Smaller is better."""
        return not self.passes_ljung_box, len(self.acf) + len(self.pacf)

    def __bool__(self) -> bool:
        return any(self.faults)


@dataclass(frozen=True, eq=False)
class Assessment:
    """A model as a release would run it."""

    model: Model
    autocorrelation: Autocorrelation
    #: None when the series is too short for the model without its first and last years.
    errors: ForecastErrors | None
    aicc: float
    #: Regular and seasonal. AICCs compare only where these agree.
    differences: tuple[int, int]
    outliers: int
    #: X-11's quality measure, which other methods lack.
    q: float | None
    residual_seasonality: bool
    identifiable_seasonality: bool
    #: The last `RATES` monthly changes of the adjusted series, in percent.
    rates: Table
    #: The largest distance from the official series, in index points. None where there is none.
    gap: float | None = None
    #: Whether that is as close as `models recover` asks.
    matches: bool = False


def run(series: pd.Series[float], model: Model) -> Result:
    return x11.adjust(series, model.spec(series.index[-1]))


def errors_or_none(result: Result) -> ForecastErrors | None:
    try:
        return forecast_errors(result)
    except AdjustmentError:
        return None


def assess(series: pd.Series[float], model: Model, official: pd.Series[float] | None = None) -> Assessment:
    result = run(series, model)
    fit, diagnostics, adjusted = result.model, result.diagnostics, result.decomposition.adjusted
    assert fit is not None
    with np.errstate(divide="ignore", invalid="ignore"):
        rates = 100 * (adjusted[-RATES:] / adjusted[-RATES - 1 : -1] - 1)
    gap, matches = None, False
    if official is not None and (apart := (result.adjusted - official).abs().dropna()).size:
        gap = float(apart.max())
        matches = gap <= tolerance(np.asarray(official.dropna(), np.float64))
    return Assessment(
        model,
        Autocorrelation.of(result),
        errors_or_none(result),
        fit.aicc,
        (fit.arima.d, fit.arima.seasonal_d),
        sum(each.effect in ("ao", "ls", "tc", "so") for each in fit.regression),
        diagnostics.q.statistic if diagnostics.q else None,
        diagnostics.has_residual_seasonality,
        diagnostics.has_identifiable_seasonality is not False,
        Table(result.axis.extended(RATES - result.axis.length, 0), rates),
        gap,
        matches,
    )
