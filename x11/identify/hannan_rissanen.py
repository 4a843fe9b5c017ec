"""Quick ARMA estimates by regression on past values and past innovations (Hannan and Rissanen, 1982)."""

from __future__ import annotations

import math

import numpy as np

from x11.core.axis import Floats
from x11.regarima.model import RegArima
from x11.stats.statistics import autocorrelations, centred, yule_walker

_LONGEST = 50


def hannan_rissanen(model: RegArima) -> Floats | None:
    """The parameters in the model's order, or None when the series is too short or too regular."""
    p, _, q, sp, _, sq = model.arima.orders
    period = model.data.axis.frequency
    values = np.convolve(model.data.series.on(model.data.axis), model.difference, "valid")
    values = centred(values)
    reach = q + period * sq
    try:
        ar, ma = _regress(values, (p, sp), (q, sq), period, min(max(p + period * sp, 2 * reach), _LONGEST))
        if ar.size and ma.size:  # the MA part again, on the series less its AR part
            seasonal = np.zeros(period * sp + 1)
            seasonal[::period] = [1.0, *-ar[p:]]
            filtered = np.convolve(values, np.convolve([1.0, *-ar[:p]], seasonal), "valid")
            ma = _regress(filtered, (0, 0), (q, sq), period, p + period * sp + reach + 1)[1]
    except np.linalg.LinAlgError:
        return None
    return np.concatenate([ar, ma])


def _regress(
    values: Floats, ar: tuple[int, int], ma: tuple[int, int], period: int, least_order: int
) -> tuple[Floats, Floats]:
    """The products of regular and seasonal lags enter freely, and are then thrown away."""
    innovations = _innovations(values, least_order) if any(ma) else values
    ar_lags, ma_lags = ([i + period * j for j in range(s + 1) for i in range(r + 1)][1:] for r, s in (ar, ma))
    first, length = max(ar_lags + ma_lags), values.size
    if length - first < len(ar_lags + ma_lags):
        raise np.linalg.LinAlgError
    columns = [values[first - lag : length - lag] for lag in ar_lags]
    columns += [-innovations[first - lag : length - lag] for lag in ma_lags]
    design = np.array(columns)
    weights = np.linalg.solve(design @ design.T, design @ values[first:])
    own = np.array([lag < period or lag % period == 0 for lag in ar_lags + ma_lags])
    count = len(ar_lags)
    return weights[:count][own[:count]], weights[count:][own[count:]]


def _innovations(values: Floats, least_order: int) -> Floats:
    """The residuals of a long autoregression."""
    length = values.size
    order = max(int(math.log(length) ** 2), least_order)
    if order >= length:
        order = length - length // 4
    weights = yule_walker(autocorrelations(values, order))
    return np.convolve(values, np.concatenate(([1.0], -weights)))[:length]
