"""Levenberg-Marquardt steps for the ARMA parameters, in Moré's (1978) trust-region form.

On a flat likelihood the published figure depends on where the search stops, so the method, its
constants and its stopping rule are the ones that X-13 uses.
"""

from __future__ import annotations

import numpy as np

from x11.core.axis import Floats
from x11.core.jit import kernel
from x11.regarima.algebra import cholesky, cross_products, dot, solve_lower, solve_upper
from x11.regarima.polynomials import THIRD_AR, factor, predictors
from x11.regarima.whitening import Problem, Whitener, whiten, whitening, with_other_ar

EPSILON = 2.220446049250313e-16


@kernel
def slopes_at(problem: Problem, parameters: Floats, model: Whitener, noise: Floats) -> Floats:
    """A row of the scaled residuals' slopes for each free parameter."""
    return _jacobian(problem, parameters, model, noise, _scaled(model, whiten(model, noise)))


@kernel
def _scaled(model: Whitener, whitened: Floats) -> Floats:
    """Residuals whose sum of squares falls as the likelihood rises. NaN for an improper model."""
    residuals: Floats = whitened[0]
    scale = np.exp(model.log_determinant / (2 * (residuals.size - len(model.start_factor))))
    for t in range(residuals.size):
        residuals[t] *= scale
    return residuals


@kernel
def _jacobian(
    problem: Problem, parameters: Floats, model: Whitener, noise: Floats, residuals: Floats
) -> Floats:
    """By forward differences, or backward ones at the edge of stationarity."""
    slopes = np.zeros((problem.free.size, residuals.size))
    for j in range(problem.free.size):
        i = problem.free[j]
        value = parameters[i]
        step = np.sqrt(EPSILON) * (abs(value) if value != 0.0 else 1.0)
        for _ in range(2):
            parameters[i] = value + step
            if problem.layout[i, 0] < 2:
                other = with_other_ar(model, parameters, problem.layout)
                whitened = whiten(other, noise)
            else:
                other, whitened = whitening(problem, parameters, noise)
            moved = _scaled(other, whitened)
            if not np.isnan(moved[0]):
                for t in range(residuals.size):
                    slopes[j, t] = (moved[t] - residuals[t]) / step
                break
            step = -step
        parameters[i] = value
    return slopes


@kernel
def _admissible(problem: Problem, parameters: Floats) -> bool:
    """Whether each factor with a free parameter has its roots outside the unit circle."""
    layout, tested = problem.layout, THIRD_AR - 1
    for i in problem.free:
        which = layout[i, 0]
        if problem.skipped and which < 2:  # conditional AR factors need not be stationary
            continue
        if (i == 0 or layout[i - 1, 0] != which) and (i + 1 == len(layout) or layout[i + 1, 0] != which):
            if not abs(parameters[i]) < 1.0:  # the factor's only one
                return False
        elif which != tested and predictors(factor(parameters, layout, which))[0, 0] == 0.0:
            return False
        tested = which
    return True


@kernel
def _damped_step(normal: Floats, gradient: Floats, damping: float, step: Floats) -> tuple[float, float]:
    """Solve (normal + damping) step = -gradient. Returns its length, and how fast damping shortens it."""
    matrix, row = normal.copy(), np.zeros((1, step.size))
    for j in range(step.size):
        matrix[j, j] += damping
        step[j] = row[0, j] = -gradient[j]
    if cholesky(matrix, EPSILON) < step.size:
        return np.inf, np.inf
    solve_lower(matrix, row)
    solve_upper(matrix, row)
    for j in range(step.size):
        step[j] = row[0, j]
    squared = dot(step, step)
    solve_lower(matrix, row)
    return np.sqrt(squared), dot(row[0], row[0]) / squared


@kernel
def _step_within(normal: Floats, gradient: Floats, radius: float, damping: float, step: Floats) -> float:
    """Find the damping whose step is within a tenth of the radius, or none if Gauss-Newton's fits."""
    length, slope = _damped_step(normal, gradient, 0.0, step)
    if length <= 1.1 * radius:
        return 0.0
    steepness = np.sqrt(dot(gradient, gradient))
    low = (length - radius) / radius / slope if length < np.inf else 0.0
    high = steepness / radius
    damping = min(max(damping, low), high)
    for attempt in range(10):
        if damping == 0.0:
            damping = 0.001 * high
        length, slope = _damped_step(normal, gradient, damping, step)
        if abs(length - radius) <= 0.1 * radius or attempt == 9 or length == np.inf:
            break
        if length > radius:
            low = max(low, damping)
        else:
            high = min(high, damping)
        damping = max(low, damping + (length - radius) / radius / slope)
    return damping


@kernel
def descend(
    problem: Problem, parameters: Floats, model: Whitener, noise: Floats, tolerance: float, limit: int,
    penalty: float,
) -> tuple[int, Whitener]:  # fmt: skip
    """Improve `parameters` in place until a step gains under `tolerance`. Returns the steps and the model.

    `penalty` stands for the sum of squares of a step that is out of bounds.
    """
    size = problem.free.size
    scales, gradient, step = np.zeros(size), np.zeros(size), np.zeros(size)
    residuals = _scaled(model, whiten(model, noise))
    squares = dot(residuals, residuals)
    radius = damping = 0.0
    taken = 0
    while taken < limit:
        slopes = _jacobian(problem, parameters, model, noise, residuals)
        normal = cross_products(slopes)
        extent = 0.0
        for j in range(size):
            scales[j] = max(scales[j], np.sqrt(normal[j, j]))
            if scales[j] == 0.0:
                scales[j] = 1.0
            gradient[j] = dot(slopes[j], residuals) / scales[j]
            extent += (scales[j] * parameters[problem.free[j]]) ** 2
            for k in range(j + 1):
                normal[j, k] /= scales[j] * scales[k]
        extent = np.sqrt(extent)
        if not dot(gradient, gradient) > EPSILON**2 * squares:
            return taken, model
        if taken == 0:
            radius = 100.0 * (extent if extent > 0.0 else 1.0)

        accepted = False
        while not accepted:
            damping = _step_within(normal, gradient, radius, damping, step)
            length = np.sqrt(dot(step, step))
            if taken == 0:
                radius = min(radius, length)
            trial = parameters.copy()
            for j in range(size):
                trial[problem.free[j]] += step[j] / scales[j]
            other, moved, gain = model, residuals, min(1.0 - penalty / squares, -EPSILON)
            if _admissible(problem, trial):
                other, whitened = whitening(problem, trial, noise)
                moved = _scaled(other, whitened)
                if not np.isnan(moved[0]):
                    gain = 1.0 - dot(moved, moved) / squares
            descent = -dot(gradient, step) / squares
            promised = descent + damping * length**2 / squares
            ratio = gain / promised

            if not ratio > 0.25:
                shrink = 0.5 if gain >= 0.0 else max(0.1, 0.5 * descent / (descent - 0.5 * gain))
                radius = shrink * min(radius, 10.0 * length)
                damping /= shrink
            elif damping == 0.0 or ratio >= 0.75:
                radius = 2.0 * length
                damping *= 0.5
            accepted = ratio >= 1e-4
            if accepted:
                for i in problem.free:
                    parameters[i] = trial[i]
                model, residuals, squares = other, moved, dot(moved, moved)
                taken += 1
            settled = max(abs(gain), promised) <= max(tolerance, EPSILON) and ratio <= 2.0
            if settled or not radius > EPSILON * max(extent, EPSILON):
                return taken, model
    return taken, model
