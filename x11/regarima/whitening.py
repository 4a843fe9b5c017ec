"""The exact likelihood of an ARMA process, as a linear map from data to uncorrelated residuals.

Take N values w of an ARMA(p, q). After the AR filter, N - p values z of a pure moving average are
left. Their residuals are the expected innovations given z, the q before the sample included: the
MA recursion from zeros, less its projection on the q responses to an unknown start (Ljung and Box,
1979). The first p values of w then add their own residuals given z. That makes N + q in all, the
same that X-13 reports, and their sum of squares is w'Σ⁻¹w.

A conditional likelihood is the same map without the head, or without both the head and the start.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from x11.core.axis import Floats, Ints
from x11.core.jit import kernel
from x11.regarima.algebra import (
    AT_HAND,
    UInt,
    cholesky,
    dot,
    log_determinant,
    solve_lower,
    solve_upper,
    subtract_delayed,
)
from x11.regarima.polynomials import (
    THIRD_AR,
    THIRD_MA,
    add_filtered,
    autocovariances,
    divide_by_both,
    factor,
    product,
    times,
)


class Problem(NamedTuple):
    """Which parameters are free in which model."""

    layout: Ints
    free: Ints
    period: int
    #: How many first values the likelihood is conditional on: none, or the AR order.
    skipped: int = 0
    #: Whether the innovations before the sample are taken as zero.
    zero_start: bool = False


class Whitener(NamedTuple):
    """What the map needs for one set of parameters and one length."""

    ar: Floats
    regular_ma: Floats
    seasonal_ma: Floats
    period: int
    #: The weights of 1/MA.
    response: Floats
    #: Cholesky factor of the cross products of the q responses to the start.
    start_factor: Floats
    #: Covariances of the first p values with the first q innovations.
    head_loadings: Floats
    #: Cholesky factor of the covariance of the first p values given z.
    head_factor: Floats
    #: Of Σ; NaN when the parameters give no proper covariance.
    log_determinant: float


@kernel
def whitener(problem: Problem, parameters: Floats, length: int) -> Whitener:
    return whitening(problem, parameters, np.zeros((0, length)))[0]


@kernel
def whitening(problem: Problem, parameters: Floats, rows: Floats) -> tuple[Whitener, Floats]:
    """The map, and the rows under it. Their recursion runs beside that of its response, at little cost."""
    layout, period, length = problem.layout, problem.period, rows.shape[1]
    regular_ma = factor(parameters, layout, np.int64(2))
    if len(layout) and layout[-1, 0] == THIRD_MA:
        regular_ma = times(regular_ma, parameters, layout, np.int64(THIRD_MA), np.int64(1))
    seasonal_ma = factor(parameters, layout, np.int64(3))
    ar = _whole_ar(parameters, layout, period)
    p, q = ar.size - 1, regular_ma.size - 1 + period * (seasonal_ma.size - 1)
    if problem.zero_start:
        q = 0
    count = length - p + q
    out = np.zeros((1 + len(rows), length + q))
    out[0, 0] = 1.0
    add_filtered(out, rows, ar)
    divide_by_both(out, seasonal_ma, regular_ma, period)
    response = out[0]

    start = np.zeros((q, q))
    for i in range(q):
        start[i, 0] = dot(response[i:count], response)
        for j in range(1, i + 1):
            start[i, j] = start[i - 1, j - 1] - response[count - i] * response[count - j]
    determinant = log_determinant(start) if cholesky(start, 0.0) == q else np.nan
    p -= problem.skipped
    loadings = head = start[:0]
    if p:
        loadings, head, determinant = _head(
            ar, regular_ma, seasonal_ma, period, response, start, determinant, p
        )
    model = Whitener(ar, regular_ma, seasonal_ma, period, response, start, loadings, head, determinant)
    if problem.skipped:  # the residuals are then fewer than the response
        return model, whiten(model, rows)
    whitened = out[1:]
    remove_start(response, start, p, whitened)
    _fill_head(loadings, head, rows, whitened)
    return model, whitened


@kernel
def with_other_ar(model: Whitener, parameters: Floats, layout: Ints) -> Whitener:
    """For parameters that differ from a proper model's only in the AR factors."""
    _, regular_ma, seasonal_ma, period, response, start, _, head, _ = model
    ar = _whole_ar(parameters, layout, period)
    loadings, head, determinant = _head(
        ar, regular_ma, seasonal_ma, period, response, start, log_determinant(start), len(head)
    )
    return Whitener(ar, regular_ma, seasonal_ma, period, response, start, loadings, head, determinant)


@kernel
def _whole_ar(parameters: Floats, layout: Ints, period: int) -> Floats:
    both = times(factor(parameters, layout, np.int64(0)), parameters, layout, np.int64(1), period)
    return times(both, parameters, layout, np.int64(THIRD_AR), np.int64(1))


@kernel
def _head(
    ar: Floats, regular_ma: Floats, seasonal_ma: Floats, period: int, response: Floats, start: Floats,
    determinant: float, p: int,
) -> tuple[Floats, Floats, float]:  # fmt: skip
    """Its loadings and its factor, and `determinant` with its share."""
    q = len(start)
    loadings, head = np.zeros((p, q)), np.zeros((p, p))
    if p and not np.isnan(determinant):
        _head_covariance(ar, product(regular_ma, seasonal_ma, period), response, start, loadings, head)
        determinant += log_determinant(head) if cholesky(head, 0.0) == p else np.nan
    return loadings, head, determinant


@kernel
def _head_covariance(
    ar: Floats, ma: Floats, response: Floats, start: Floats, loadings: Floats, head: Floats
) -> None:
    p, q = loadings.shape
    psi, convolved = np.zeros(q), np.zeros(q)
    for k in range(q):
        value = ma[k]
        for lag in range(1, min(k, p) + 1):
            value -= ar[UInt(lag)] * psi[UInt(k - lag)]
        psi[k], value = value, 0.0
        for lag in range(k + 1):
            value += psi[UInt(k - lag)] * response[lag]
        convolved[k] = value
    # Earlier values than these have no loadings. `unknown` is the part that z cannot reveal.
    first = max(p - q, 0)
    unknown = np.zeros((p - first, q))
    loaded = loadings[first:]
    for i in range(p - first):
        for k in range(i + first + q - p + 1):
            age = UInt(i + first + q - p - k)
            loaded[i, k], unknown[i, k] = psi[age], convolved[age]
    solve_lower(start, unknown)
    covariances = autocovariances(ar, ma)
    for i in range(p):
        for j in range(i + 1):
            head[i, j] = covariances[UInt(i - j)]
    for row in range(0, p - first, 2):  # two by two, so that no sum waits
        r, s = UInt(row), UInt(min(row + 1, p - first - 1))
        upper, lower = head[first + row, first:], head[first + np.int64(s), first:]
        for column in range(0, row + 1, 2):
            m, n = UInt(column), UInt(min(column + 1, p - first - 1))
            a, b, c, d = upper[m], upper[n], lower[m], lower[n]
            reach = min(column + 2 + first + q - p, q)  # of the loadings
            for k in range(reach):
                a += unknown[r, k] * unknown[m, k] - loaded[r, k] * loaded[m, k]
                b += unknown[r, k] * unknown[n, k] - loaded[r, k] * loaded[n, k]
                c += unknown[s, k] * unknown[m, k] - loaded[s, k] * loaded[m, k]
                d += unknown[s, k] * unknown[n, k] - loaded[s, k] * loaded[n, k]
            for k in range(reach, q):
                a += unknown[r, UInt(k)] * unknown[m, UInt(k)]
                b += unknown[r, UInt(k)] * unknown[n, UInt(k)]
                c += unknown[s, UInt(k)] * unknown[m, UInt(k)]
                d += unknown[s, UInt(k)] * unknown[n, UInt(k)]
            upper[m], upper[n], lower[m], lower[n] = a, b, c, d


@kernel
def remove_start(response: Floats, start_factor: Floats, p: int, rows: Floats) -> None:
    """Take from each row's innovations, which follow p values, their projection on the start's responses."""
    weights = np.zeros((len(rows), len(start_factor)))
    for r in range(len(rows)):
        for i in range(len(start_factor)):
            weights[r, i] = dot(rows[r, p + i :], response)
    solve_lower(start_factor, weights)
    solve_upper(start_factor, weights)
    for r in range(len(rows)):
        subtract_delayed(rows[r, p:], weights[r], response)


@kernel
def _fill_head(loadings: Floats, head_factor: Floats, rows: Floats, out: Floats) -> None:
    """The residuals of the first p values, given the innovations that `out` already holds."""
    p, q = loadings.shape
    for r in range(len(rows)):
        for i in range(p):
            value = rows[r, i]
            for k in range(min(i + q - p + 1, q)):
                value -= loadings[i, k] * out[r, UInt(p + k)]
            out[r, i] = value
    solve_lower(head_factor, out)


@kernel
def whiten(model: Whitener, rows: Floats) -> Floats:
    """The N + q residuals of each row: p for the head, then the innovations."""
    p, q = model.head_loadings.shape
    out = np.empty((len(rows), p + q + rows.shape[1] - model.ar.size + 1))
    whiten_into(out, model, rows)
    return out


@kernel
def whiten_into(out: Floats, model: Whitener, rows: Floats) -> None:
    ar, regular_ma, seasonal_ma, period, response, start, loadings, head, _ = model
    for first in range(0, len(rows), AT_HAND):
        some, whitened = rows[first : first + AT_HAND], out[first : first + AT_HAND]
        for r in range(len(whitened)):
            for t in range(whitened.shape[1]):
                whitened[r, t] = 0.0
        add_filtered(whitened, some, ar)
        divide_by_both(whitened, seasonal_ma, regular_ma, period)
        remove_start(response, start, len(head), whitened)
        _fill_head(loadings, head, some, whitened)
