"""HEGY's test for seasonal unit roots, in Beaulieu and Miron's monthly form."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from x11.core.axis import Floats
from x11.diagnostics.finding import Finding
from x11.diagnostics.parts import Parts
from x11.diagnostics.seasonality.hegy_table import CRITICAL, YEARS
from x11.stats.statistics import triangular


class UnitRoot(NamedTuple):
    """A t statistic at 0 cycles a year and at the highest frequency, an F statistic between them."""

    cycles_a_year: int
    statistic: float
    #: At 1%, 5% and 10%.
    critical: tuple[float, ...]
    #: At 5%.
    rejected: bool


@dataclass(frozen=True, eq=False, kw_only=True)
class Hegy(Finding):
    """The statistic is the F test that every seasonal frequency has a unit root."""

    #: Of that F test, at 1%, 5% and 10%.
    critical: tuple[float, ...]
    roots: tuple[UnitRoot, ...]
    lags: int


class HegyRegression(NamedTuple):
    #: By cycles a year, from 0.
    statistics: list[float]
    joint: float
    lags: int


def hegy(parts: Parts) -> Hegy | None:
    frequency = parts.frequency
    if parts.axis.length < YEARS[0] * frequency:
        return None
    fitted = regression(parts.levelled(parts.linear), frequency)
    if fitted is None:
        return None
    limits = critical_values(parts.axis.length, frequency)
    roots = []
    for cycles, statistic in enumerate(fitted.statistics):
        kind = "zero" if cycles == 0 else "highest" if 2 * cycles == frequency else "pair"
        rejected = statistic > limits[kind][1] if kind == "pair" else statistic < limits[kind][1]
        roots.append(UnitRoot(cycles, statistic, limits[kind], rejected))
    standing = [str(root.cycles_a_year) for root in roots[1:] if not root.rejected]
    if standing:
        verdict = f"The seasonal pattern may wander: unit roots stand (cycles a year: {', '.join(standing)})."
    else:
        verdict = "The seasonal pattern looks fixed: every seasonal unit root is rejected."
    differenced = parts.model is None or parts.model.arima.seasonal_d > 0
    at_odds = parts.model is not None and differenced != bool(standing)
    if at_odds:
        verdict += " Yet the model takes " + ("a" if differenced else "no") + " seasonal difference."
    return Hegy(
        key="hegy",
        statistic=fitted.joint,
        grade="uncertain" if at_odds else "good",
        verdict=verdict,
        critical=limits["joint"],
        roots=tuple(roots),
        lags=fitted.lags,
    )


def critical_values(length: int, frequency: int) -> Mapping[str, tuple[float, ...]]:
    """For `zero`, `highest`, `pair` and `joint`, at 1%, 5% and 10%; interpolated in 1 / length."""
    knots = -1 / np.array(YEARS)
    return {
        kind: tuple(float(np.interp(-frequency / length, knots, level)) for level in levels)
        for kind, levels in CRITICAL[frequency].items()
    }


def regression(values: Floats, frequency: int, lags: int | None = None) -> HegyRegression | None:
    """Regress the yearly change on seasonal dummies, a trend, the past year's cycles and its own lags.

    Left out, the number of lags is the BIC's choice. None when the series is an exact pattern.
    """
    values = (values - values.mean()) / (values.std() or 1)
    if lags is None:
        most = min(frequency, len(values) // frequency - 4)
        explained = triangular(_design(values, frequency, most))[:, -1] ** 2
        errors = np.maximum(np.cumsum(explained[::-1])[most::-1], 1e-300)
        n = len(values) - frequency - most
        lags = int(np.argmin(n * np.log(errors) + np.log(n) * np.arange(most + 1)))
    design = _design(values, frequency, lags)
    triangle = triangular(design)
    if np.abs(np.diag(triangle)).min() < 1e-9:
        return None
    inverse = np.linalg.inv(triangle[:-1, :-1])
    estimates = inverse @ triangle[:-1, -1]
    covariance = inverse @ inverse.T * triangle[-1, -1] ** 2 / (len(design) - len(estimates))

    def f(first: int, count: int) -> float:
        part = slice(first, first + count)
        return float(estimates[part] @ np.linalg.solve(covariance[part, part], estimates[part])) / count

    def t(column: int) -> float:
        return float(estimates[column] / np.sqrt(covariance[column, column]))

    pairs = [f(first, 2) for first in range(1, frequency - 1, 2)]
    return HegyRegression([t(0), *pairs, t(frequency - 1)], f(1, frequency - 1), lags)


def _design(values: Floats, frequency: int, lags: int) -> Floats:
    """The cycles from the lowest frequency up, the dummies, the trend, the lags; last, the yearly change."""
    angles = 2 * np.pi * np.arange(1, frequency + 1) / frequency
    waves = [wave(k * angles) for k in range(frequency // 2 + 1) for wave in (np.cos, np.sin)]
    del waves[-1], waves[1]  # The sines at 0 and at the highest frequency are zero.
    past = sliding_window_view(values[:-1], frequency)[lags:, ::-1]
    changes = sliding_window_view(values[frequency:] - values[:-frequency], lags + 1)[:, ::-1]
    time = np.arange(len(past))
    dummies = np.eye(frequency)[time % frequency]
    return np.column_stack(
        (past @ np.array(waves).T, dummies, time / len(time), changes[:, 1:], changes[:, 0])
    )
