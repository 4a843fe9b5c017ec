"""From an identified model to one fit for use: significant regressors, and no autocorrelation left."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

import x11
from models.review.assessment import LEVEL, Autocorrelation
from models.review.remark import Remark
from models.schema.model import Model
from x11 import AdjustmentError, Arima, Result
from x11.calendar.days import WEEKDAYS
from x11.stats.tails import chi2_tail

#: Where p, q, P and Q are among an ARIMA model's orders.
_P, _Q, _SEASONAL_P, _SEASONAL_Q = 0, 2, 3, 5
#: The note adds 1 or 2 to an order.
_MOST_ADDED = 2
_MOST_REPAIRS = 2
_COLUMNS = {
    "td": WEEKDAYS,
    "td1coef": ("Weekday",),
    "const": ("Constant",),
}


@dataclass(frozen=True)
class Candidate:
    model: Model
    autocorrelation: Autocorrelation
    aicc: float
    #: What was done to the identified model, in order.
    steps: tuple[Remark, ...] = ()


def significant(series: pd.Series[float], model: Model, steps: tuple[Remark, ...] = ()) -> Candidate:
    """Drop the weakest regressor while it is not significant. The six weekdays are tested together."""
    while True:
        result = x11.adjust(series, replace(model.spec(series.index[-1]), method=None, backcasts=0))
        p_values = {name: _p_value(result, name) for name in model.regressors}
        weakest = max(p_values, key=p_values.__getitem__, default=None)
        if weakest is None or p_values[weakest] < LEVEL:
            assert result.model is not None
            return Candidate(model, Autocorrelation.of(result), result.model.aicc, steps)
        model = model.replace(regressors=tuple(name for name in model.regressors if name != weakest))
        steps = (*steps, Remark("dropped", weakest, p_values[weakest]))


def repaired(series: pd.Series[float], start: Candidate) -> Candidate:
    """Raise the orders that the significant lags point to, while that leaves less autocorrelation."""
    best, first = start, Arima.parse(start.model.arima).orders
    for _ in range(_MOST_REPAIRS):
        tries = []
        for arima in _raised(Arima.parse(best.model.arima).orders, first, best.autocorrelation):
            steps = (*best.steps, Remark("raised", arima))
            with suppress(AdjustmentError):
                tries.append(significant(series, best.model.replace(arima=arima), steps))
        better = [each for each in tries if each.autocorrelation.faults < best.autocorrelation.faults]
        if not better:
            break
        best = min(better, key=lambda each: (each.autocorrelation.faults, each.aicc))
    return best


def _raised(orders: tuple[int, ...], first: tuple[int, ...], left: Autocorrelation) -> Iterator[str]:
    """The partial autocorrelations point to AR terms, and the plain ones to MA terms."""
    wanted: set[tuple[int, int]] = set()
    for lags, regular, seasonal in ((left.pacf, _P, _SEASONAL_P), (left.acf, _Q, _SEASONAL_Q)):
        for lag in lags:
            which, reach = (regular, lag) if lag < 12 else (seasonal, lag // 12)
            wanted |= {(which, added) for added in range(1, reach + 1)}
    if left and not wanted:  # Ljung-Box fails through other lags, which longer regular terms may reach
        wanted = {(which, added) for which in (_P, _Q) for added in (1, 2)}
    for which, added in sorted(wanted):
        if orders[which] + added <= first[which] + _MOST_ADDED:
            yield str(Arima.of(*(order + added * (at == which) for at, order in enumerate(orders))))


def _p_value(result: Result, regressor: str) -> float:
    fit, names = result.model, [name.lower() for name in _COLUMNS.get(regressor, (regressor,))]
    assert fit is not None
    rows = [i for i, each in enumerate(fit.regression) if each.name.lower() in names]
    values = np.array([fit.regression[i].value for i in rows])
    statistic = values @ np.linalg.solve(fit.regression_covariance[np.ix_(rows, rows)], values)
    return chi2_tail(float(statistic), len(rows))
