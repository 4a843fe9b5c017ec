"""Small dense algebra for the kernels. At these sizes a call into LAPACK costs more than the work."""

from __future__ import annotations

import numpy as np

from x11.core.axis import Floats
from x11.core.jit import kernel, kernel_fused, kernel_in_any_order

#: An unsigned index spares the test for a negative one.
UInt = np.uint64
#: So many rows of a very long series fit in the processor's cache together.
AT_HAND = 8


@kernel_in_any_order
def dot(x: Floats, y: Floats) -> float:
    """Over the length of `x`; `y` may be longer."""
    total = 0.0
    for i in range(x.size):
        total += x[i] * y[i]
    return total


@kernel_in_any_order
def add_scaled(target: Floats, scale: float, x: Floats) -> None:
    """Over the shorter of the two."""
    for i in range(min(target.size, x.size)):
        target[i] += scale * x[i]


@kernel_fused
def subtract_delayed(target: Floats, weights: Floats, x: Floats) -> None:
    """Take `weights[i]` times `x`, delayed by i, from `target`. Four at a time spare trips to memory."""
    whole = weights.size - weights.size % 4
    for i in range(0, whole, 4):
        for delay in range(3):
            for t in range(3 - delay):
                target[i + delay + t] -= weights[i + delay] * x[t]
        a, b, c, d = weights[i], weights[i + 1], weights[i + 2], weights[i + 3]
        rest = target[i + 3 :]
        for t in range(rest.size):
            rest[t] = rest[t] - a * x[t + 3] - b * x[t + 2] - c * x[t + 1] - d * x[t]
    for i in range(whole, weights.size):
        add_scaled(target[i:], -weights[i], x)


@kernel
def cross_products(rows: Floats) -> Floats:
    """The lower triangle of `rows @ rows.T`."""
    products = np.zeros((len(rows), len(rows)))
    for first in range(0, len(rows), AT_HAND):
        stop = min(first + AT_HAND, len(rows))
        for j in range(stop):
            for i in range(max(first, j), stop):
                products[i, j] = dot(rows[i], rows[j])
    return products


@kernel
def cholesky(matrix: Floats, tolerance: float) -> int:
    """Factor the lower triangle in place. Returns how many rows were done before one was singular."""
    # By columns, since the values of a column do not wait for each other as those of a row do.
    for j in range(len(matrix)):
        diagonal = left = matrix[j, j]
        for k in range(j):
            left -= matrix[j, k] * matrix[j, k]
        matrix[j, j] = left
        if not left > tolerance * diagonal:
            return j
        matrix[j, j] = root = np.sqrt(left)
        for row in range(j + 1, len(matrix), 2):
            i, m = UInt(row), UInt(min(row + 1, len(matrix) - 1))
            value, other = matrix[i, j], matrix[m, j]
            for k in range(j):
                value -= matrix[i, k] * matrix[j, k]
                other -= matrix[m, k] * matrix[j, k]
            matrix[i, j], matrix[m, j] = value / root, other / root
    return len(matrix)


@kernel
def solve_lower(factor: Floats, rows: Floats) -> None:
    """Replace each row x by L⁻¹x, as far as both reach. All rows at once, so that no division waits."""
    for i in range(min(len(factor), rows.shape[1])):
        for row in range(0, len(rows), 2):
            r, s = UInt(row), UInt(min(row + 1, len(rows) - 1))
            value, other = rows[r, i], rows[s, i]
            for k in range(i):
                value -= factor[i, k] * rows[r, k]
                other -= factor[i, k] * rows[s, k]
            rows[r, i], rows[s, i] = value / factor[i, i], other / factor[i, i]


@kernel
def solve_upper(factor: Floats, rows: Floats) -> None:
    """Replace each row x by L'⁻¹x."""
    size = min(len(factor), rows.shape[1])
    for done in range(size):
        i = UInt(size - 1 - done)
        for r in range(len(rows)):
            value = rows[r, i]
            for back in range(done):
                k = UInt(size - 1 - back)
                value -= factor[k, i] * rows[r, k]
            rows[r, i] = value / factor[i, i]


@kernel
def identity(size: int) -> Floats:
    rows = np.zeros((size, size))
    for i in range(size):
        rows[i, i] = 1.0
    return rows


@kernel
def inverse(factor: Floats, size: int) -> Floats:
    """Of the leading block of the matrix that has this Cholesky factor."""
    rows = identity(size)
    solve_lower(factor, rows)
    solve_upper(factor, rows)
    return rows


@kernel
def log_determinant(factor: Floats) -> float:
    total = 0.0
    for i in range(len(factor)):
        total += 2.0 * np.log(factor[i, i])
    return total
