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
    waiting, products = list(reversed(start)), target @ matrix
    chosen: list[int] = []
    while waiting or len(chosen) < most:
        if waiting:
            best = waiting.pop()
            if outside[best] <= floor[best]:
                continue
        else:
            gains = np.divide(products**2, outside, out=np.zeros(len(outside)), where=outside > floor)
            best = int(gains.argmax())
            if gains[best] < least_gain:
                break
        known, direction = basis[: len(chosen)], matrix[:, best]
        for _ in range(2):  # once is not enough where columns are nearly dependent
            direction = direction - (known @ direction) @ known
        direction = basis[len(chosen)] = direction / np.linalg.norm(direction)
        residual -= (direction @ residual) * direction
        shares, products = np.array([direction, residual]) @ matrix
        outside -= shares**2
        chosen.append(best)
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
