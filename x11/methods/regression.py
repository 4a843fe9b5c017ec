"""Regression on monthly dummies or on sines and cosines, beside a spline trend and with AR(1) errors."""

from __future__ import annotations

import sys
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from scipy.interpolate import BSpline

from x11.core.axis import Axis, Floats
from x11.core.errors import SpecError
from x11.methods.split import Sample, Split
from x11.spec import Dummies, Trigonometric

#: A cubic spline this stiff follows the business cycle and cannot follow the seasons.
_YEARS_BETWEEN_KNOTS = 2
_MOST_PERSISTENCE = 0.95


@dataclass(frozen=True, eq=False)
class _Regression:
    trend: Floats
    #: Its rows run a year past the data.
    seasonal_columns: Floats
    #: From the series to the seasonal coefficients.
    estimator: Floats
    persistence: float
    bic: float


def dummies(sample: Sample, options: Dummies) -> Split:
    axis = sample.axis.extended(0, sample.frequency)
    indicators = np.eye(axis.frequency)[axis.periods - 1]
    columns = indicators[:, :-1] - indicators[:, -1:]
    if options.moving:
        time = np.arange(axis.length) / sample.axis.length - 0.5
        columns = np.hstack([columns, columns * time[:, None]])
    return _split(sample, _fit(sample, columns, _persistence(sample, columns)), {})


def trigonometric(sample: Sample, options: Trigonometric) -> Split:
    most = sample.frequency // 2
    if (options.harmonics or 0) > most:
        raise SpecError(f"harmonics is {options.harmonics}; a year of quarters has only {most}")
    axis = sample.axis.extended(0, sample.frequency)
    # One error model for all the candidates, so that their criteria compare and a frozen choice agrees.
    persistence = _persistence(sample, _waves(axis, most))
    counts = [options.harmonics] if options.harmonics else range(1, most + 1)
    fits = {count: _fit(sample, _waves(axis, count), persistence) for count in counts}
    chosen = min(fits, key=lambda count: fits[count].bic)
    return _split(sample, fits[chosen], {"harmonics": chosen})


def _waves(axis: Axis, harmonics: int) -> Floats:
    angles = 2 * np.pi * np.outer(axis.periods, np.arange(1, harmonics + 1)) / axis.frequency
    # The sine of the highest frequency is zero at every month.
    return np.hstack([np.cos(angles), np.sin(angles[:, : axis.frequency // 2 - 1])])


def _spline(axis: Axis) -> Floats:
    pieces = max(axis.length // (_YEARS_BETWEEN_KNOTS * axis.frequency), 1)
    knots = np.pad(np.linspace(0, axis.length - 1, pieces + 1), 3, mode="edge")
    return np.asarray(BSpline.design_matrix(np.arange(float(axis.length)), knots, 3).toarray())


def _persistence(sample: Sample, seasonal_columns: Floats) -> float:
    """The first autocorrelation of the least-squares residuals."""
    design = np.hstack([_spline(sample.axis), seasonal_columns[: sample.axis.length]])
    residuals = sample.values - design @ np.linalg.lstsq(design, sample.values)[0]
    correlation = residuals[1:] @ residuals[:-1] / max(float(residuals @ residuals), sys.float_info.min)
    return float(np.clip(correlation, 0.0, _MOST_PERSISTENCE))


def _fit(sample: Sample, seasonal_columns: Floats, persistence: float) -> _Regression:
    """Generalised least squares, by the Prais-Winsten transformation."""
    length, spline = sample.axis.length, _spline(sample.axis)
    design = np.hstack([spline, seasonal_columns[:length]])
    whitening = np.eye(length) - persistence * np.eye(length, k=-1)
    whitening[0, 0] = np.sqrt(1 - persistence**2)
    estimator = np.linalg.pinv(whitening @ design) @ whitening
    coefficients = estimator @ sample.values
    innovations = whitening @ (sample.values - design @ coefficients)
    variance = max(float(innovations @ innovations) / length, sys.float_info.min)
    bic = length * np.log(variance) + design.shape[1] * np.log(length)
    count = spline.shape[1]
    return _Regression(spline @ coefficients[:count], seasonal_columns, estimator[count:], persistence, bic)


def _split(sample: Sample, fit: _Regression, decisions: Mapping[str, int]) -> Split:
    observed = fit.seasonal_columns[: sample.axis.length]
    return Split(
        fit.trend,
        fit.seasonal_columns @ (fit.estimator @ sample.values),
        lambda columns: observed @ (fit.estimator @ columns[sample.observed]),
        {**decisions, "error_autocorrelation": fit.persistence},
    )
