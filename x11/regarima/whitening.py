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
    with_third,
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
    regular_ma = with_third(factor(parameters, layout, np.int64(2)), parameters, layout, np.int64(THIRD_MA))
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
    model = _with_head(ar, regular_ma, seasonal_ma, period, response, start, determinant, p - problem.skipped)
    if problem.skipped:  # the residuals are then fewer than the response
        return model, whiten(model, rows)
    _allow_for_start(model, rows, out[1:])
    return model, out[1:]


@kernel
def with_other_ar(model: Whitener, parameters: Floats, layout: Ints) -> Whitener:
    """For parameters that differ from a proper model's only in the AR factors."""
    return _with_head(
        _whole_ar(parameters, layout, model.period), model.regular_ma, model.seasonal_ma, model.period,
        model.response, model.start_factor, log_determinant(model.start_factor), len(model.head_factor),
    )  # fmt: skip


@kernel
def _whole_ar(parameters: Floats, layout: Ints, period: int) -> Floats:
    both = product(factor(parameters, layout, np.int64(0)), factor(parameters, layout, np.int64(1)), period)
    return with_third(both, parameters, layout, np.int64(THIRD_AR))


@kernel
def _with_head(
    ar: Floats, regular_ma: Floats, seasonal_ma: Floats, period: int, response: Floats, start: Floats,
    determinant: float, p: int,
) -> Whitener:  # fmt: skip
    q = len(start)
    loadings, head = np.zeros((p, q)), np.zeros((p, p))
    if p and not np.isnan(determinant):
        _head_covariance(ar, product(regular_ma, seasonal_ma, period), response, start, loadings, head)
        determinant += log_determinant(head) if cholesky(head, 0.0) == p else np.nan
    return Whitener(ar, regular_ma, seasonal_ma, period, response, start, loadings, head, determinant)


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
            for k in range(q):
                a += unknown[r, k] * unknown[m, k] - loaded[r, k] * loaded[m, k]
                b += unknown[r, k] * unknown[n, k] - loaded[r, k] * loaded[n, k]
                c += unknown[s, k] * unknown[m, k] - loaded[s, k] * loaded[m, k]
                d += unknown[s, k] * unknown[n, k] - loaded[s, k] * loaded[n, k]
            upper[m], upper[n], lower[m], lower[n] = a, b, c, d


@kernel
def remove_start(model: Whitener, rows: Floats) -> None:
    """Take from each row's innovations, which follow the head, their projection on the start's responses."""
    p, q = model.head_loadings.shape
    response, weights = model.response, np.zeros((len(rows), q))
    for r in range(len(rows)):
        for i in range(q):
            weights[r, i] = dot(rows[r, p + i :], response)
    solve_lower(model.start_factor, weights)
    solve_upper(model.start_factor, weights)
    for r in range(len(rows)):
        subtract_delayed(rows[r, p:], weights[r], response)


@kernel
def whiten(model: Whitener, rows: Floats) -> Floats:
    """The N + q residuals of each row: p for the head, then the innovations."""
    p, q = model.head_loadings.shape
    out = np.zeros((len(rows), p + q + rows.shape[1] - model.ar.size + 1))
    add_filtered(out, rows, model.ar)
    divide_by_both(out, model.seasonal_ma, model.regular_ma, model.period)
    _allow_for_start(model, rows, out)
    return out


@kernel
def _allow_for_start(model: Whitener, rows: Floats, out: Floats) -> None:
    """Turn the rows' recursions from zeros into their exact residuals."""
    p, q = model.head_loadings.shape
    remove_start(model, out)
    for r in range(len(rows)):
        for i in range(p):
            value = rows[r, i]
            for k in range(min(i + q - p + 1, q)):
                value -= model.head_loadings[i, k] * out[r, UInt(p + k)]
            out[r, i] = value
    solve_lower(model.head_factor, out)
