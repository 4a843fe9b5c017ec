"""The t statistic of every candidate outlier at once, in time linear in the series' length.

A candidate o needs e'Wo and |Wo|² - |Q'Wo|², where W whitens, e is the residual and Q spans the
whitened regressors. Running W backwards over e and Q gives those products for an impulse at every
date, and running sums turn them into level shifts and temporary changes. |Wo|² is the squared
response of a plain recursion, corrected for the start in the same way.
"""

from __future__ import annotations

import numpy as np

from x11.core.axis import Floats
from x11.core.jit import kernel, kernel_fused
from x11.regarima.algebra import UInt, add_scaled, dot, identity, solve_upper, subtract_delayed
from x11.regarima.igls import Regression
from x11.regarima.polynomials import FLOOR, Whole, divide_by_both, multiply, product
from x11.regarima.whitening import Problem, Whitener, remove_start, whitener

#: A candidate with less than this share of its own left is already in the model.
_EXPLAINED = 1e-9


@kernel
def scan(problem: Problem, parameters: Floats, difference: Floats, fit: Regression, rate: float) -> Floats:
    """Rows for AO, LS and TC. Divided by the residuals' sigma, they are t statistics."""
    model = whitener(problem, parameters, fit.noise.shape[1])
    p, q = model.head_loadings.shape
    count, size = fit.coefficients.size, fit.residuals.size
    length = fit.noise.shape[1] + difference.size - 1
    filtering = product(model.ar, difference, np.int64(1))
    own = _plain_squares(model, filtering, length, rate)
    left, statistics = own.copy(), np.zeros((3, length))

    # A level shift is a step less a constant, so the first probe is a constant's plain response.
    probes, level = np.zeros((2, size)), 0.0
    for weight in filtering:
        level += weight
    for t in range(p + q, size if level else 0):
        probes[0, t] = level
    divide_by_both(probes, model.seasonal_ma, model.regular_ma, model.period)
    add_scaled(probes[1], 1.0, fit.residuals)
    level = dot(probes[0], probes[0])
    impulses = _run_backwards(model, probes, difference, np.int64(1), np.int64(2))
    before = fading = shift = 0.0
    for t in range(length):
        fading = impulses[1, t] + FLOOR + rate * fading
        statistics[0, t], statistics[1, t] = impulses[1, length - 1 - t], before
        statistics[2, length - 1 - t] = fading
        left[1, t] -= 2.0 * shift + level
        before, shift = before - impulses[1, length - 1 - t], shift - impulses[0, length - 1 - t]

    # Then Q, the head's p and the start's q: two at a time, so that a long series' work stays in the cache.
    of_columns, of_start = identity(count), identity(q)
    solve_upper(fit.factor, of_columns)
    solve_upper(model.start_factor, of_start)
    for first in range(0, count + p + q, 2):
        probes = np.zeros((2, size))
        for r in range(first, min(first + 2, count + p + q)):
            if r < count:
                for j in range(r + 1):
                    add_scaled(probes[r - first], of_columns[r, j], fit.whitened[j])
            elif r < count + p:
                probes[r - first, r - count] = 1.0
            else:
                j = r - count - p
                subtract_delayed(probes[r - first, p:], of_start[j, : j + 1], model.response)
        impulses = _run_backwards(model, probes, difference, np.int64(0), min(count + p - first, 2))
        a = 1.0 if count <= first < count + p else -1.0  # only the head adds to what is left
        b = 1.0 if count <= first + 1 < count + p else -1.0
        _add_squares(left, impulses, a, b, rate)

    for kind in range(3):
        floor = own[0, length - 1]
        for t in range(length):
            new = left[kind, t] > _EXPLAINED * (own[kind, t] + floor)
            statistics[kind, t] = statistics[kind, t] / np.sqrt(left[kind, t]) if new else 0.0
    return statistics


@kernel_fused
def _add_squares(totals: Floats, impulses: Floats, a: float, b: float, rate: float) -> None:
    """Of two probes' products with an AO, an LS and a TC at each date, under the signs `a` and `b`."""
    length = impulses.shape[1]
    x_before = y_before = x_fading = y_fading = 0.0
    for t in range(length):
        back = UInt(length - 1 - t)
        x, y = impulses[0, back], impulses[1, back]
        x_fading = impulses[0, t] + FLOOR + rate * x_fading
        y_fading = impulses[1, t] + FLOOR + rate * y_fading
        totals[0, t] += a * x * x + b * y * y
        totals[1, t] += a * x_before * x_before + b * y_before * y_before
        totals[2, back] += a * x_fading * x_fading + b * y_fading * y_fading
        x_before, y_before = x_before + x, y_before + y


@kernel
def _run_backwards(model: Whitener, probes: Floats, difference: Floats, first: Whole, stop: Whole) -> Floats:
    """The products of each probe with an impulse at each date, the last date first.

    It is the transpose of `whiten` for the rows from `first` to `stop`, and of the plain recursion for the
    others. Turned back to front, the transpose of a filter is that filter.
    """
    p, q = model.head_loadings.shape
    size, lost = probes.shape[1], difference.size - 1
    order = model.ar.size - 1
    length = size - p - q + order
    filtered = np.zeros((2, length + 2 * lost))
    if p and first < stop:  # without a head, these rows are already free of the start
        exact = probes[first:stop]
        solve_upper(model.head_factor, exact)
        for r in range(first, stop):
            for i in range(p):
                filtered[r, lost + length - 1 - i] = probes[r, i]
                add_scaled(probes[r, p:], -probes[r, i], model.head_loadings[i])
        remove_start(model.response, model.start_factor, p, exact)
    turned = np.zeros((2, size - p - q))
    for r in range(2):
        for t in range(turned.shape[1]):
            turned[r, t] = probes[r, UInt(size - 1 - t)]
    divide_by_both(turned, model.seasonal_ma, model.regular_ma, model.period)
    for lag in range(order + 1):
        for r in range(2 if model.ar[lag] else 0):
            add_scaled(filtered[r, lost + lag :], model.ar[lag], turned[r])
    return multiply(filtered, difference)


@kernel
def _plain_squares(model: Whitener, filtering: Floats, length: int, rate: float) -> Floats:
    """The sum of squares of the recursion from zeros, for an impulse, step and decay at each date."""
    lost = filtering.size - 1
    shapes = np.zeros((3, lost + length))
    shapes[0, lost] = decay = 1.0
    for t in range(lost, lost + length):
        shapes[1, t], shapes[2, t] = 1.0, decay
        decay = rate * decay + FLOOR
    inputs, responses = multiply(shapes, filtering), multiply(shapes, filtering)
    divide_by_both(responses, model.seasonal_ma, model.regular_ma, model.period)
    squares = np.zeros((3, length))
    for kind in range(3):
        total = 0.0
        for t in range(length - lost):
            total += responses[kind, t] * responses[kind, t]
            squares[kind, length - 1 - t] = total
        # A candidate among the first dates loses its first inputs to the differences.
        for j in range(lost):
            add_scaled(responses[kind, j:], -inputs[kind, j], model.response)
            kept = responses[kind, j + 1 : j + 1 + length - lost]
            squares[kind, lost - 1 - j] = dot(kept, kept)
    return squares
