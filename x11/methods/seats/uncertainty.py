"""The exact finite-sample filter for one component and the covariance of its error (McElroy, 2008).

The model's coefficients and the regression effects are taken as known.
"""

from __future__ import annotations

import numpy as np
from scipy import linalg

from x11.core.axis import Floats
from x11.methods.seats.canonical import Component, power_ratio, two_sided

_FREQUENCIES = 2**13
#: A canonical spectrum touches zero; this much white noise keeps its covariance matrix invertible.
_JITTER = 1e-10


def error_covariance(signal: Component, rest: Component, length: int) -> Floats:
    """Of the estimate of `signal`, and so of `rest`, in units of the innovation variance."""
    if signal.absent or rest.absent:
        return np.zeros((length, length))
    return np.asarray(np.linalg.inv(_precision(signal, length) + _precision(rest, length)), dtype=np.float64)


def filter_matrix(signal: Component, rest: Component, length: int) -> Floats:
    """Row t holds the weights that estimate `signal` at t."""
    if signal.absent or rest.absent:
        return np.eye(length) * rest.absent
    return error_covariance(signal, rest, length) @ _precision(rest, length)


def _precision(component: Component, length: int) -> Floats:
    """What the component's model says about its own path: D' Cov(Dx)^-1 D, where D takes its differences."""
    differences = linalg.convolution_matrix(component.ar.unit, length, "valid")
    covariances = _autocovariances(component, len(differences))
    covariances[0] *= 1 + _JITTER
    factor = linalg.cholesky(linalg.toeplitz(covariances), lower=True, check_finite=False)
    whitened = linalg.solve_triangular(factor, differences, lower=True, check_finite=False)
    return np.asarray(whitened.T @ whitened)


def _autocovariances(component: Component, count: int) -> Floats:
    """Of the differenced component."""
    if component.ar.stationary.size == 1:
        return np.pad(two_sided(component.numerator)[component.numerator.size - 1 :], (0, count))[:count]
    frequencies = np.linspace(0, np.pi, max(_FREQUENCIES, 2 * count) + 1)
    spectrum = power_ratio(component.numerator, component.ar.stationary, frequencies)
    return np.fft.irfft(np.maximum(spectrum, 0))[:count]
