"""Least squares that uses few of many columns."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from x11.core.axis import Floats

#: A column is in the span of others when so little of its square lies outside.
_DEPENDENT = 1e-11


class Sparse(NamedTuple):
    columns: list[int]
    coefficients: Floats
    #: Of the residuals, for each degree of freedom left.
    variance: float


def select(
    matrix: Floats, target: Floats, start: Sequence[int], *, kept: int, most: int, least_gain: float
) -> Sparse:
    """Add the most useful column while it lowers the sum of squares by `least_gain`, then drop the idle.

    The search begins with the columns `start`, and the first `kept` of those always stay.
    """
    chosen = _forward(matrix, target, start, most, least_gain)
    return _backward(matrix, target, chosen, set(start[:kept]), least_gain)


def _forward(matrix: Floats, target: Floats, start: Sequence[int], most: int, least_gain: float) -> list[int]:
    """Orthogonal least squares: each column is judged by its part outside those already chosen."""
    outside = np.einsum("ij,ij->j", matrix, matrix)
    floor = _DEPENDENT * outside
    basis, residual = np.zeros((max(most, len(start)), len(target))), target.copy()
    chosen: list[int] = []

    def add(column: int) -> bool:
        known, direction = basis[: len(chosen)], matrix[:, column]
        for _ in range(2):  # once is not enough where columns are nearly dependent
            direction = direction - (known @ direction) @ known
        if (square := direction @ direction) <= floor[column]:
            return False
        direction = basis[len(chosen)] = direction / np.sqrt(square)
        residual[:] -= (direction @ residual) * direction
        chosen.append(column)
        return True

    for column in start:
        add(column)
    shares = basis[: len(chosen)] @ matrix
    outside -= np.einsum("ij,ij->j", shares, shares)
    products = residual @ matrix
    while len(chosen) < most:
        gains = np.divide(products**2, outside, out=np.zeros(len(outside)), where=outside > floor)
        if gains[best := int(gains.argmax())] < least_gain:
            break
        before = residual.copy()
        if add(best):
            shares = basis[len(chosen) - 1] @ matrix
            outside -= shares**2
            products -= (basis[len(chosen) - 1] @ before) * shares
        outside[best] = 0.0
    return chosen


def _backward(matrix: Floats, target: Floats, chosen: list[int], kept: set[int], least_gain: float) -> Sparse:
    q, r = np.linalg.qr(matrix[:, chosen])
    root, fitted = np.linalg.inv(r), target @ q
    squares = float(np.sum((target - q @ fitted) ** 2))
    limit = least_gain * max(squares / max(len(target) - len(chosen), 1), 1.0)
    columns, stays = np.array(chosen), np.array([column in kept for column in chosen])
    while not stays.all():
        # The coefficients are `root @ fitted`, and their covariance is `root @ root.T`.
        losses = np.where(stays, np.inf, (root @ fitted) ** 2 / np.einsum("ij,ij->i", root, root))
        weakest = int(losses.argmin())
        if losses[weakest] >= limit:
            break
        squares += float(losses[weakest])
        direction, others = root[weakest] / np.linalg.norm(root[weakest]), np.arange(len(columns)) != weakest
        root = (root - np.outer(root @ direction, direction))[others]
        columns, stays = columns[others], stays[others]
    return Sparse(columns.tolist(), root @ fitted, squares / max(len(target) - len(columns), 1))
