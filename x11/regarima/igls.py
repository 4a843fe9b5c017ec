"""Iterative generalised least squares: the regression and the ARMA parameters in turn."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from x11.core.axis import Floats
from x11.core.jit import kernel
from x11.regarima.algebra import add_scaled, cholesky, cross_products, dot, solve_upper
from x11.regarima.marquardt import descend, slopes_at
from x11.regarima.polynomials import THIRD_MA, factor, predictors
from x11.regarima.whitening import Problem, Whitener, whiten_into, whitener

_COLLINEAR = 1e-11
_STEPS_A_ROUND = 40


class Regression(NamedTuple):
    """The regression at given ARMA parameters."""

    coefficients: Floats
    #: Cholesky factor of the whitened cross products; the series is the last row.
    factor: Floats
    whitened: Floats
    residuals: Floats
    #: The differenced series less the regression, as one row.
    noise: Floats
    squares: float
    log_determinant: float
    #: How many regressors precede the first that is collinear with them.
    rank: int


@kernel
def _regress(model: Whitener, rows: Floats, whitened: Floats) -> Regression:
    """`rows` holds the differenced regressors, then the differenced series. `whitened` is written over."""
    count = len(rows) - 1
    whiten_into(whitened, model, rows)
    products = cross_products(whitened)
    rank = min(cholesky(products, _COLLINEAR), count)
    solved = np.zeros((1, count))
    coefficients = solved[0]
    add_scaled(coefficients, 1.0, products[count])
    solve_upper(products, solved)
    residuals, noise = whitened[count].copy(), rows[count:].copy()
    for j in range(count):
        add_scaled(residuals, -coefficients[j], whitened[j])
        add_scaled(noise[0], -coefficients[j], rows[j])
    squares = dot(residuals, residuals)
    return Regression(
        coefficients, products, whitened, residuals, noise, squares, model.log_determinant, rank
    )


@kernel
def maximise(
    problem: Problem, parameters: Floats, rows: Floats, tolerance: float, limit: int, with_slopes: bool
) -> tuple[Regression, int, bool, Floats | None]:
    """Move `parameters` in place to the maximum of the likelihood.

    Returns the regression there, the steps taken, whether the last round found no step at all, and if
    asked the residuals' slopes in the free parameters.
    """
    regression, steps, stalled, model = _search(problem, parameters, rows, tolerance, limit)
    slopes = slopes_at(problem, parameters, model, regression.noise) if with_slopes else None
    return regression, steps, stalled, slopes


# These two are searches of no steps, since each kernel that Python calls is compiled whole.
def regress(problem: Problem, parameters: Floats, rows: Floats) -> Regression:
    """At the parameters as they are."""
    return maximise(problem, parameters, rows, 0.0, 0, False)[0]


def slopes_of(problem: Problem, parameters: Floats, noise: Floats) -> Floats:
    return np.asarray(maximise(problem, parameters.copy(), noise, 0.0, 0, True)[3])


@kernel
def _search(
    problem: Problem, parameters: Floats, rows: Floats, tolerance: float, limit: int
) -> tuple[Regression, int, bool, Whitener]:
    length, alone = rows.shape[1] - problem.skipped, len(rows) == 1
    relative = 2.0 * tolerance / length
    steps, rounds, previous, penalty = 0, 0, 0.0, 0.0
    model = whitener(problem, parameters, rows.shape[1])
    whitened = np.empty((len(rows), length + len(model.start_factor)))
    while True:
        regression = _regress(model, rows, whitened)
        deviance = regression.squares * np.exp(regression.log_determinant / length)
        if not problem.free.size or regression.rank < len(rows) - 1 or not deviance > 0 or steps >= limit:
            return regression, steps, False, model
        if (alone and rounds) or (rounds > 1 and abs(previous / deviance - 1.0) < relative):
            return regression, steps, False, model
        if not rounds:  # as if every residual were the largest of the first
            for residual in regression.residuals:
                penalty = max(penalty, residual * residual)
            penalty *= regression.residuals.size * deviance / regression.squares
        rounds, previous = rounds + 1, deviance
        # While the regression is still moving, the first two rounds need not be exact.
        coarse = 100.0 if rounds <= 2 and not alone else 1.0
        most = limit if alone else _STEPS_A_ROUND
        taken, model = descend(problem, parameters, model, regression.noise, coarse * relative, most, penalty)
        if not taken:
            return regression, steps, True, model
        steps += taken


@kernel
def retreat_from_unit_circle(problem: Problem, parameters: Floats) -> None:
    """Shrink an MA factor that has a root within 1.06, so that a new search does not start stuck there."""
    for which in range(2, THIRD_MA + 1):
        polynomial = factor(parameters, problem.layout, which)
        for lag in range(polynomial.size):
            polynomial[lag] *= 1.06**lag
        if predictors(polynomial)[0, 0] == 0.0:
            for i in problem.free:
                if problem.layout[i, 0] == which:
                    parameters[i] *= 0.9 ** (problem.layout[i, 1] * (problem.period if which == 3 else 1))
