"""Lag polynomials, held as 1, -c₁, -c₂, … and applied to the rows of a matrix."""

from __future__ import annotations

from typing import TypeAlias

import numpy as np

from x11.core.axis import Floats, Ints
from x11.core.jit import kernel, kernel_fused, kernel_in_any_order
from x11.regarima.algebra import UInt, add_scaled, dot

#: Kernels pass a literal as `np.int64(1)`, or numba would compile the callee again for each one.
Whole: TypeAlias = int | np.int64
#: Added in recursions, so that a dying response never reaches the slow subnormal numbers.
FLOOR = 1e-120
#: Factors 0 to 3 are AR, seasonal AR, MA and seasonal MA. Those of a third period count lags in periods.
THIRD_AR, THIRD_MA = -1, 4


@kernel
def factor(parameters: Floats, layout: Ints, which: Whole) -> Floats:
    """One of the ARMA factors. A row of `layout` gives a parameter's factor and lag."""
    order = 0
    for i in range(len(layout)):
        if layout[i, 0] == which:
            order = layout[i, 1]
    polynomial = np.zeros(order + 1)
    polynomial[0] = 1.0
    for i in range(len(layout)):
        if layout[i, 0] == which:
            polynomial[layout[i, 1]] = -parameters[i]
    return polynomial


@kernel
def product(regular: Floats, seasonal: Floats, period: Whole) -> Floats:
    full = np.zeros(regular.size + period * (seasonal.size - 1))
    for i in range(seasonal.size):
        for j in range(regular.size):
            full[i * period + j] += seasonal[i] * regular[j]
    return full


@kernel
def times(polynomial: Floats, parameters: Floats, layout: Ints, which: Whole, period: Whole) -> Floats:
    """Times that factor in B**period, if the model has it."""
    for i in range(len(layout)):
        if layout[i, 0] == which:
            return product(polynomial, factor(parameters, layout, which), period)
    return polynomial


@kernel
def predictors(polynomial: Floats) -> Floats:
    """Levinson's recursion backwards: row k is the best predictor polynomial of order k.

    The last coefficient of each row is a partial autocorrelation. The corner [0, 0] is the process's
    variance for unit innovations, or 0 when a root is on or inside the unit circle.
    """
    order = polynomial.size - 1
    rows = np.zeros((order + 1, order + 1))
    for j in range(order + 1):
        rows[order, j] = polynomial[j]
    variance = 1.0
    for k in range(order, 0, -1):
        partial = rows[k, k]
        if not abs(partial) < 1.0:
            return rows
        scale = 1.0 / (1.0 - partial * partial)
        variance *= scale
        for j in range(1, k):
            rows[k - 1, j] = (rows[k, j] - partial * rows[k, k - j]) * scale
    rows[0, 0] = variance
    return rows


@kernel
def autocovariances(ar: Floats, ma: Floats) -> Floats:
    """Of the ARMA process with unit innovations, at the lags below the AR order. Zeros if it has none."""
    p, q = ar.size - 1, ma.size - 1
    rows = predictors(ar)
    pure = np.zeros(p + q + 1)
    pure[0] = rows[0, 0]
    for k in range(1, pure.size):
        order, value = min(k, p), 0.0
        for j in range(1, order + 1):
            if rows[order, j] != 0.0:
                value -= rows[order, j] * pure[UInt(k - j)]
        pure[k] = value
    mixed = np.zeros(p)
    for i in range(q + 1):
        for j in range(q + 1 if ma[i] != 0.0 else 0):
            weight = ma[i] * ma[j]
            if weight != 0.0:
                for k in range(p):
                    mixed[k] += weight * pure[UInt(abs(k + i - j))]
    return mixed


@kernel
def multiply(rows: Floats, polynomial: Floats) -> Floats:
    """Filter each row, losing the polynomial's order at the start."""
    out = np.zeros((len(rows), rows.shape[1] - polynomial.size + 1))
    add_filtered(out, rows, polynomial)
    return out


@kernel
def difference_into(out: Floats, rows: Floats, difference: Floats, share: float) -> tuple[int, float]:
    """Row by row, so that `out` may be the start of the rows' own memory.

    Returns the first row that shrank to `share` of its size, and the last one's squares before.
    """
    vanished, squares = len(rows), 0.0
    for r in range(len(rows)):
        row, squares = multiply(rows[r : r + 1], difference)[0], dot(rows[r], rows[r])
        if r < vanished and dot(row, row) <= share * share * squares:
            vanished = r
        for t in range(row.size):
            out[r, t] = row[t]
    return vanished, squares


@kernel
def add_filtered(out: Floats, rows: Floats, polynomial: Floats) -> None:
    """Add the filtered rows to the last rows and the last columns of `out`."""
    order = polynomial.size - 1
    above, before = len(out) - len(rows), out.shape[1] - rows.shape[1] + order
    for r in range(len(rows)):
        for lag in range(order + 1):
            if polynomial[lag] != 0.0:
                add_scaled(out[above + r, before:], polynomial[lag], rows[r, order - lag :])


@kernel_in_any_order
def divide(rows: Floats, polynomial: Floats, step: Whole) -> None:
    """Divide each row in place by the polynomial in B**step."""
    count, length = rows.shape
    order = polynomial.size - 1
    for t in range(step, length if order else 0):
        depth = order if t >= order * step else t // step
        for r in range(count):
            value = rows[r, UInt(t)] + FLOOR
            for lag in range(depth, 0, -1):
                value -= polynomial[UInt(lag)] * rows[r, UInt(t - lag * step)]
            rows[r, UInt(t)] = value


@kernel_fused
def divide_by_both(rows: Floats, seasonal: Floats, regular: Floats, period: int) -> None:
    """Divide each row in place by a seasonal factor, and then by a regular one.

    Each value waits for the one before, so the usual orders share one sweep, two rows at a time.
    """
    if seasonal.size > 2:
        divide(rows, seasonal, period)
    yearly = -seasonal[1] if seasonal.size == 2 else 0.0
    first = -regular[1] if 2 <= regular.size <= 3 else 0.0
    second = -regular[2] if regular.size == 3 else 0.0
    floor = FLOOR if 2 <= regular.size <= 3 else 0.0
    count, length = rows.shape
    for r in range(0, count, 2):
        s = r + 1 if r + 1 < count else r
        x1 = x2 = y1 = y2 = 0.0
        for t in range(length):
            x, y = rows[r, t], rows[s, t]
            if t + period < length:
                later = UInt(t + period)
                rows[r, later], rows[s, later] = rows[r, later] + yearly * x, rows[s, later] + yearly * y
            x1, x2 = x + floor + second * x2 + first * x1, x1
            y1, y2 = y + floor + second * y2 + first * y1, y1
            rows[r, t], rows[s, t] = x1, y1
    if regular.size > 3:
        divide(rows, regular, np.int64(1))
