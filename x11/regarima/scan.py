"""The t statistic of every candidate outlier at once, in time linear in the series' length.

A candidate o needs e'Wo and |Wo|² - |Q'Wo|², where W whitens, e is the residual and Q spans the
whitened regressors. Running W backwards over e and Q gives those products for an impulse at every
date, and running sums turn them into level shifts and temporary changes. |Wo|² is the squared
response of a plain recursion, corrected for the start in the same way.
"""

from __future__ import annotations

import numpy as np

from x11.core.axis import Floats
from x11.core.jit import kernel
from x11.regarima.algebra import UInt, add_scaled, dot, solve_upper
from x11.regarima.igls import Regression
from x11.regarima.polynomials import FLOOR, divide, multiply, multiply_transposed, product
from x11.regarima.whitening import Problem, Whitener, remove_start, whitener

#: A candidate with less than this share of its own left is already in the model.
_EXPLAINED = 1e-9


@kernel
def scan(problem: Problem, parameters: Floats, difference: Floats, fit: Regression, rate: float) -> Floats:
    """Rows for AO, LS and TC. Divided by the residuals' sigma, they are t statistics."""
    model = whitener(problem, parameters, fit.noise.shape[1])
    p, q = model.head_loadings.shape
    count = fit.coefficients.size
    length = fit.noise.shape[1] + difference.size - 1
    filtering = product(model.ar, difference, np.int64(1))

    # One row each: a constant's plain response, the residual, Q, the head's p and the start's q.
    probes = np.zeros((2 + count + p + q, fit.residuals.size))
    level = 0.0
    for weight in filtering:
        level += weight
    for t in range(p + q, probes.shape[1]):
        probes[0, t] = level
    divide(probes[:1], model.seasonal_ma, model.period)
    divide(probes[:1], model.regular_ma, np.int64(1))
    level = dot(probes[0], probes[0])
    add_scaled(probes[1], 1.0, fit.residuals)
    for j in range(count):
        add_scaled(probes[2 + j], 1.0, fit.whitened[j])
    _orthonormalise(probes[2 : 2 + count], fit.factor)
    for j in range(p):
        probes[2 + count + j, j] = 1.0
    for j in range(q):
        add_scaled(probes[2 + count + p + j, p + j :], 1.0, model.response)
    _orthonormalise(probes[2 + count + p :], model.start_factor)
    heads = _run_backwards(model, probes, 2 + count + p)

    own = _plain_squares(model, filtering, length, rate)
    left, statistics, products = own.copy(), np.zeros((3, length)), np.zeros((3, length))
    for r in range(len(probes)):  # one by one, so that a long series' work stays in the processor's cache
        filtered = multiply_transposed(probes[r : r + 1], model.ar, p + q)
        add_scaled(filtered[0], 1.0, heads[r])
        impulses = multiply_transposed(filtered, difference, np.int64(0))[0]
        _for_each_kind(impulses, rate, statistics if r == 1 else products)
        if r == 0:
            for t in range(length):
                left[1, t] -= 2.0 * products[1, t] + level  # a level shift is a step less a constant
        elif r > 1:
            sign = 1.0 if 2 + count <= r < 2 + count + p else -1.0
            for kind in range(3):
                for t in range(length):
                    left[kind, t] += sign * (products[kind, t] * products[kind, t])
    for kind in range(3):
        for t in range(length):
            new = left[kind, t] > _EXPLAINED * (own[kind, t] + own[0, length - 1])
            statistics[kind, t] = statistics[kind, t] / np.sqrt(left[kind, t]) if new else 0.0
    return statistics


@kernel
def _for_each_kind(impulses: Floats, rate: float, products: Floats) -> None:
    """From the products with an impulse at each date, those with an AO, an LS and a TC."""
    before = fading = 0.0
    for t in range(impulses.size):
        back = UInt(impulses.size - 1 - t)
        fading = impulses[back] + FLOOR + rate * fading
        products[0, t], products[1, t], products[2, back] = impulses[t], -before, fading
        before += impulses[t]


@kernel
def _orthonormalise(rows: Floats, factor: Floats) -> None:
    for i in range(len(rows)):
        for j in range(i):
            add_scaled(rows[i], -factor[i, j], rows[j])
        scale = 1.0 / factor[i, i]
        for t in range(rows.shape[1]):
            rows[i, t] *= scale


@kernel
def _run_backwards(model: Whitener, probes: Floats, exact: int) -> Floats:
    """The transpose of `whiten` on the rows from 1 to `exact`, and of the plain recursion on the others.

    It stops before the AR filter, and returns what the head adds after that.
    """
    p, q = model.head_loadings.shape
    heads, weights = np.zeros((len(probes), p)), np.zeros(q)
    if p:  # without a head, these rows are already free of the start
        for r in range(1, exact):
            add_scaled(heads[r], 1.0, probes[r])
            solve_upper(model.head_factor, heads[r])
            for i in range(p):
                add_scaled(probes[r, p:], -heads[r, i], model.head_loadings[i])
            remove_start(model, probes[r, p:], weights)
    divide(probes, model.seasonal_ma, -model.period)
    divide(probes, model.regular_ma, np.int64(-1))
    return heads


@kernel
def _plain_squares(model: Whitener, filtering: Floats, length: int, rate: float) -> Floats:
    """The sum of squares of the recursion from zeros, for an impulse, step and decay at each date."""
    lost = filtering.size - 1
    shapes = np.zeros((3, lost + length))
    shapes[0, lost] = decay = 1.0
    for t in range(lost, lost + length):
        shapes[1, t], shapes[2, t] = 1.0, decay
        decay = rate * decay + FLOOR
    inputs = multiply(shapes, filtering, np.int64(0))
    responses = inputs.copy()
    divide(responses, model.seasonal_ma, model.period)
    divide(responses, model.regular_ma, np.int64(1))
    squares = np.zeros((3, length))
    for kind in range(3):
        total = 0.0
        for t in range(length - lost):
            total += responses[kind, t] ** 2
            squares[kind, length - 1 - t] = total
        # A candidate among the first dates loses its first inputs to the differences.
        for j in range(lost):
            add_scaled(responses[kind, j:], -inputs[kind, j], model.response)
            kept = responses[kind, j + 1 : j + 1 + length - lost]
            squares[kind, lost - 1 - j] = dot(kept, kept)
    return squares
