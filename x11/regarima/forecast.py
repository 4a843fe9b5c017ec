"""Forecasts and backcasts on the transformed scale."""

from __future__ import annotations

import numpy as np

from x11.core.axis import Axis, Floats
from x11.core.jit import kernel
from x11.regarima.model import Estimate, RegArima
from x11.regarima.polynomials import multiply, product
from x11.regarima.whitening import Problem, whiten, whitener


def expected(estimate: Estimate, known: Axis, horizon: int, *, backwards: bool = False) -> Floats:
    """The `horizon` values after `known`, or before it, in date order."""
    model, data, direction = estimate.model, estimate.model.data, -1 if backwards else 1
    span, regressors = _regressors(model, known, horizon, direction)
    effects = estimate.regression.coefficients @ regressors + model.known_effects()[span][::direction]
    noise = data.series.on(known)[::direction] - effects[: known.length]
    ahead = _continued(estimate, noise[None], horizon)[0]
    return np.asarray(ahead + effects[known.length :])[::direction]


def standard_errors(estimate: Estimate, known: Axis, horizon: int, *, backwards: bool = False) -> Floats:
    """Of those values, allowing for the errors of the regression coefficients."""
    direction = -1 if backwards else 1
    regressors = _regressors(estimate.model, known, horizon, direction)[1]
    ahead = _continued(estimate, regressors[:, : known.length].copy(), horizon)
    surprise = regressors[:, known.length :] - ahead[:-1]
    variances: Floats = estimate.variance * np.cumsum(ahead[-1] ** 2)
    variances += (surprise * (estimate.covariance @ surprise)).sum(axis=0)
    return np.sqrt(variances)[::direction]


def _regressors(model: RegArima, known: Axis, horizon: int, direction: int) -> tuple[slice, Floats]:
    """The free columns over `known` and the horizon, in the forecasts' direction, and where they lie."""
    start = known.first - model.data.wide.first - horizon * (direction < 0)
    span = slice(start, start + known.length + horizon)
    rows = [column.values[span][::direction] for column in model.free_columns]
    return span, np.array(rows) if rows else np.zeros((0, known.length + horizon))


def _continued(estimate: Estimate, rows: Floats, horizon: int) -> Floats:
    model = estimate.model
    fitted = model.effective + model.problem.skipped
    if not model.data.spec.excluded:
        fitted = min(fitted, rows.shape[1] - model.difference.size + 1)
    return continued(model.problem, estimate.parameters, model.difference, rows, fitted, horizon)


@kernel
def continued(
    problem: Problem, parameters: Floats, difference: Floats, rows: Floats, fitted: int, horizon: int
) -> Floats:
    """The ARIMA forecast of each row, and then a row with the response to one new innovation."""
    count, length = rows.shape
    effective = length - difference.size + 1
    model = whitener(problem, parameters, effective)
    if fitted != effective:  # on another span, X-13 weighs the start as it did on the model's
        earlier = whitener(problem, parameters, fitted).start_factor
        for i in range(len(earlier)):
            for j in range(i + 1):
                model.start_factor[i, j] = earlier[i, j]
    ar = product(model.ar, difference, np.int64(1))
    ma = product(model.regular_ma, model.seasonal_ma, model.period)
    ahead = np.zeros((count + 1, horizon))
    innovations = np.zeros((0, 0))
    for r in range(count + 1):
        if r % 2 == 0 and r < count:  # two at a time, which is as quick as all and takes little memory
            innovations = whiten(model, multiply(rows[r : r + 2], difference))
        for h in range(horizon):
            value = 0.0
            for lag in range(1, min(h + 1, ar.size)):
                value -= ar[lag] * ahead[r, h - lag]
            if r < count:
                for lag in range(h + 1, ar.size):
                    value -= ar[lag] * rows[r, length + h - lag]
                for lag in range(h + 1, ma.size):
                    value += ma[lag] * innovations[r % 2, innovations.shape[1] + h - lag]
            elif h < ma.size:
                value += ma[h]
            ahead[r, h] = value
    return ahead
