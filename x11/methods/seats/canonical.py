"""The canonical (Hillmer-Tiao) split of a model's spectrum into trend, seasonal, transitory and noise.

A symmetric polynomial in B and F is held as a Chebyshev series in cos(frequency), since
B^k + F^k is 2 T_k there. Products, sums and values then come from NumPy and stay well conditioned.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from numpy.polynomial import chebyshev

from x11.core.axis import Floats
from x11.methods.seats.model import NO_ROOTS, Autoregression, FactoredModel

#: Rounding can leave a variance that is really zero just under it.
_ROUNDING = 1e-10
_GRID = 1440


def times(first: Floats, second: Floats) -> Floats:
    return np.asarray(chebyshev.chebmul(first, second), dtype=np.float64)


def plus(first: Floats, second: Floats) -> Floats:
    return np.asarray(chebyshev.chebadd(first, second), dtype=np.float64)


def squared(polynomial: Floats) -> Floats:
    """p(B) p(F) as a Chebyshev series."""
    covariances = np.correlate(polynomial, polynomial, "full")[polynomial.size - 1 :]
    return np.append(covariances[0], 2 * covariances[1:])


def two_sided(series: Floats) -> Floats:
    """A Chebyshev series as the weights of a symmetric moving average."""
    return np.concatenate([series[:0:-1] / 2, series[:1], series[1:] / 2])


def power_ratio(numerator: Floats, ar: Floats, frequencies: Floats) -> Floats:
    """numerator / |ar|² at the given angles; infinite at a unit root."""
    denominator = np.abs(np.polyval(ar[::-1], np.exp(1j * frequencies))) ** 2
    with np.errstate(divide="ignore", invalid="ignore"):
        ratio = chebyshev.chebval(np.cos(frequencies), numerator) / denominator
    return np.asarray(np.where(denominator < 1e-24, np.inf, ratio), dtype=np.float64)


@dataclass(frozen=True, eq=False)
class Component:
    """A component whose pseudo-spectrum is numerator / |ar|², in units of the innovation variance."""

    ar: Autoregression
    numerator: Floats

    @property
    def absent(self) -> bool:
        return not self.numerator.any()

    def __add__(self, other: Component) -> Component:
        own, theirs = squared(self.ar.whole), squared(other.ar.whole)
        return Component(self.ar * other.ar, plus(times(self.numerator, theirs), times(other.numerator, own)))


@dataclass(frozen=True, eq=False)
class Canonical:
    """Components as smooth as they can be: all the white noise that they could hold is in the irregular."""

    model: FactoredModel
    trend: Component
    seasonal: Component
    transitory: Component
    #: Of the irregular. It is negative when no decomposition exists.
    noise_variance: float
    #: The innovation variance, over the fitted model's. Only an approximation moves it from 1.
    scale: float = 1.0

    @property
    def admissible(self) -> bool:
        return self.noise_variance > -_ROUNDING

    @property
    def irregular(self) -> Component:
        return Component(NO_ROOTS, np.array([max(self.noise_variance, 0.0)]))

    @property
    def adjusted(self) -> Component:
        return self.trend + self.transitory + self.irregular


def canonical(model: FactoredModel) -> Canonical:
    shares = (model.trend, model.seasonal, model.transitory)
    components, noise = [], 0.0
    for ar, numerator in zip(shares, _partial_fractions(model), strict=True):
        if ar.whole.size == 1 and numerator.size == 1:
            floor, numerator = float(numerator[0]), np.zeros(1)
        else:
            floor = _lowest(numerator, ar.whole)
            numerator = plus(numerator, -floor * squared(ar.whole))
        components.append(Component(ar, numerator))
        noise += floor
    trend, seasonal, transitory = components
    return Canonical(model, trend, seasonal, transitory, noise)


def nearest_admissible(found: Canonical) -> Canonical:
    """The same components in a model with just enough white noise added to leave the irregular at zero."""
    spectrum = plus(squared(found.model.ma), -found.noise_variance * squared(found.model.ar))
    roots = np.roots(two_sided(spectrum))
    ma = np.poly(roots[np.argsort(np.abs(roots))[: roots.size // 2]]).real.astype(np.float64)
    scale = spectrum[0] / float(ma @ ma)
    trend, seasonal, transitory = (
        replace(component, numerator=component.numerator / scale)
        for component in (found.trend, found.seasonal, found.transitory)
    )
    return Canonical(replace(found.model, ma=ma), trend, seasonal, transitory, 0.0, scale)


def _partial_fractions(model: FactoredModel) -> list[Floats]:
    """The numerators over the trend's, the seasonal's and the transitory's AR spectra.

    The last also takes the polynomial part: a constant, or more when the MA order exceeds the AR order.
    """
    trend, seasonal, transitory = (
        squared(ar.whole) for ar in (model.trend, model.seasonal, model.transitory)
    )
    target = squared(model.ma)
    size = max(target.size, model.ar.size)
    counts = [trend.size - 1, seasonal.size - 1, size - trend.size - seasonal.size + 2]
    others = (times(seasonal, transitory), times(trend, transitory), times(trend, seasonal))
    columns = [
        _padded(times(other, np.eye(degree + 1)[degree]), size)
        for other, count in zip(others, counts, strict=True)
        for degree in range(count)
    ]
    solution = np.linalg.solve(np.column_stack(columns), _padded(target, size))
    return [part if part.size else np.zeros(1) for part in np.split(solution, np.cumsum(counts)[:-1])]


def _lowest(numerator: Floats, ar: Floats) -> float:
    """The least value of numerator / |ar|², found on a grid that closes in on it."""
    frequencies = np.linspace(0, np.pi, _GRID + 1)
    for _ in range(4):
        values = power_ratio(numerator, ar, frequencies)
        best = int(np.argmin(values))
        frequencies = np.linspace(
            frequencies[max(best - 1, 0)], frequencies[min(best + 1, values.size - 1)], 101
        )
    return float(values[best])


def _padded(values: Floats, size: int) -> Floats:
    return np.pad(values, (0, size - values.size))
