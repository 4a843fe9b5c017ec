"""What the automatic procedures ask of an estimate."""

from __future__ import annotations

from itertools import accumulate

import numpy as np

from x11.identify.roots import factor_roots
from x11.regarima.model import Estimate
from x11.stats.correlogram import Correlogram
from x11.stats.statistics import autocorrelations, centred


def ljung_box_p(estimate: Estimate, lag: int) -> float:
    """0 when the test has no degree of freedom."""
    residuals = estimate.residuals
    acf = autocorrelations(centred(residuals), lag)
    outcome = Correlogram(acf, residuals.size, estimate.model.problem.free.size).ljung_box(lag)
    return outcome.p_value if outcome else 0.0


def autocorrelation(estimate: Estimate) -> float:
    """The confidence with which `automdl` finds the residuals autocorrelated."""
    count, year = estimate.model.effective, estimate.model.data.axis.frequency
    lag = 6 if year == 4 and 18 <= count <= 22 else {12: 24, 1: 8}.get(year, 4 * year)
    return 1 - ljung_box_p(estimate, lag if lag < count else count // 2)


def is_determined(estimate: Estimate, tolerance: float) -> bool:
    """False when the data say next to nothing about one parameter, beside what they say about another."""
    left = estimate.arma_information.tolist()
    sizes = [row[i] for i, row in enumerate(left)]
    floor = (2 * tolerance / estimate.model.effective) ** 2 * max(sizes, default=0.0)
    while left:
        best = sizes.index(max(sizes))
        if not sizes[best] > floor:
            return False
        pivot = left.pop(best)
        shares = [(j, value / sizes[best]) for j, value in enumerate(pivot) if j != best]
        left = [[row[j] - row[best] * share for j, share in shares] for row in left]
        sizes = [row[i] for i, row in enumerate(left)]
    return True


def mean_t(estimate: Estimate) -> float:
    residuals = estimate.residuals
    deviations = centred(residuals)
    return float(np.add.reduce(residuals) / np.sqrt(deviations @ deviations))


def regular_ma_sum(estimate: Estimate) -> float:
    """Near 1, the MA factor undoes a difference."""
    names = estimate.model.arima.parameter_names
    return float(sum(v for name, v in zip(names, estimate.parameters, strict=True) if name.startswith("ma")))


def weak_lags(estimate: Estimate, limit: float) -> list[tuple[int, float]]:
    """The factors whose top lag is small and insignificant, with its |t|: the weakest, then any after it."""
    model, parameters = estimate.model, estimate.parameters
    if parameters.size < 2:
        return []
    p, _, q, sp, _, sq = model.arima.orders
    small = 0.15 if model.data.axis.length <= 150 else 0.1
    weak: list[tuple[int, float]] = []
    for which, (order, top) in enumerate(zip((p, sp, q, sq), accumulate((p - 1, sp, q, sq)), strict=True)):
        if order and abs(parameters[top]) < min(small, limit * estimate.arma_errors[top]):
            size = float(abs(parameters[top]) / estimate.arma_errors[top])
            weak = [(which, size)] if not weak or size < weak[0][1] else [*weak, (which, size)]
    # Near a unit root the t statistics mean little.
    roots = (root for factor in factor_roots(model.arima, parameters) for root in factor)
    return [] if weak and any(abs(root) <= 1 / 0.95 for root in roots) else weak
