"""Forecasts and backcasts on the transformed scale."""

from __future__ import annotations

import numpy as np

from x11.core.axis import Axis, Floats
from x11.core.jit import kernel
from x11.regarima.model import Estimate
from x11.regarima.polynomials import multiply, product
from x11.regarima.whitening import Problem, whiten, whitener


def predict(
    estimate: Estimate, known: Axis, horizon: int, *, backwards: bool = False
) -> tuple[Floats, Floats]:
    """The `horizon` values after `known`, or before it, and their standard errors, in date order."""
    model, data = estimate.model, estimate.model.data
    whole = known.extended(horizon, 0) if backwards else known.extended(0, horizon)
    span, direction = whole.within(data.wide), -1 if backwards else 1
    free = [column.values[span][::direction] for column in model.free_columns]
    regressors = np.array(free).reshape(len(free), whole.length)
    effects = estimate.regression.coefficients @ regressors + model.known_effects()[span][::direction]

    noise = data.series.on(known)[::direction] - effects[: known.length]
    rows = np.vstack([regressors[:, : known.length], noise])
    fitted = model.effective + model.problem.skipped
    if not data.spec.excluded:
        fitted = min(fitted, known.length - model.difference.size + 1)
    ahead = continued(model.problem, estimate.parameters, model.difference, rows, fitted, horizon)
    surprise = regressors[:, known.length :] - ahead[:-2]
    variances = estimate.variance * np.cumsum(ahead[-1] ** 2)
    variances += (surprise * (estimate.covariance @ surprise)).sum(axis=0)
    return (ahead[-2] + effects[known.length :])[::direction], np.sqrt(variances)[::direction]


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
            innovations = whiten(model, multiply(rows[r : r + 2], difference, np.int64(0)))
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
