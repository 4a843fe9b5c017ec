"""The fitted ARIMA model as SEATS reads it: polynomials in B, with the AR roots shared among components."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import reduce

import numpy as np

from x11.core.axis import Floats
from x11.core.errors import SpecError
from x11.spec import Arima, Seats

#: SEATS moves a coefficient to its bound once it has come this share of the way there.
_NEAR_BOUND = 0.98
#: With no other sign of seasonality, a regular AR root must be this strong to count as seasonal.
_LONE_SEASONAL_ROOT = 0.9
_UNIT = 1e-6


def product(polynomials: Iterable[Floats]) -> Floats:
    return reduce(np.convolve, polynomials, np.ones(1))


@dataclass(frozen=True, eq=False)
class Autoregression:
    """One component's AR polynomial, as its unit-root factor and its stationary factor."""

    unit: Floats
    stationary: Floats

    @property
    def whole(self) -> Floats:
        return np.convolve(self.unit, self.stationary)

    def __mul__(self, other: Autoregression) -> Autoregression:
        return Autoregression(
            np.convolve(self.unit, other.unit), np.convolve(self.stationary, other.stationary)
        )


NO_ROOTS = Autoregression(np.ones(1), np.ones(1))


@dataclass(frozen=True, eq=False)
class FactoredModel:
    """Coefficients run from lag 0 with their true signs. The innovation variance is 1."""

    trend: Autoregression
    seasonal: Autoregression
    transitory: Autoregression
    ma: Floats
    #: The model's own differences, which a constant applies to.
    differences: Floats

    @property
    def ar(self) -> Floats:
        return (self.trend * self.seasonal * self.transitory).whole


def read_model(
    arima: Arima, coefficients: Mapping[str, float], frequency: int, options: Seats
) -> FactoredModel:
    """Share out the roots of a model whose coefficients are named as in `Arima.parameter_names`."""
    if arima.third_period:
        raise SpecError(f"{arima} has a third factor, which only the model's fit and X-11 take")

    def polynomial(prefix: str, lags: tuple[int, ...], bound: float) -> Floats:
        values = np.zeros(max(lags, default=0))
        for lag in lags:
            values[lag - 1] = coefficients[f"{prefix}{lag}"]
        return np.append(1.0, -_bounded(values, _NEAR_BOUND * options.xl, bound))

    shares = dict.fromkeys(("trend", "seasonal", "transitory"), NO_ROOTS)

    def give(component: str, factor: Floats, modulus: float) -> None:
        one = np.ones(1)
        shares[component] *= (
            Autoregression(factor, one) if modulus > 1 - _UNIT else Autoregression(one, factor)
        )

    for _ in range(arima.d):
        give("trend", np.array([1.0, -1.0]), 1.0)
    for root in [1.0] * arima.seasonal_d + inverse_roots(polynomial("sar", arima.seasonal_ar, 1.0)):
        if root.imag == 0 and root.real > 0:
            # 1 - r^s B^s is (1 - rB) times a factor with a peak at every seasonal frequency.
            rate = root.real ** (1 / frequency)
            give("trend", np.array([1.0, -rate]), rate)
            give("seasonal", rate ** np.arange(frequency), rate)
        else:
            give("transitory", _yearly(_factor(root), frequency), abs(root))
    seasonal_limit = options.rmod if shares["seasonal"].whole.size > 1 else _LONE_SEASONAL_ROOT
    for root in inverse_roots(polynomial("ar", arima.ar, 1.0)):
        give(_home(root, frequency, seasonal_limit, options), _factor(root), abs(root))

    seasonal_ma = _yearly(polynomial("sma", arima.seasonal_ma, options.xl), frequency)
    difference = np.array([1.0, -1.0])
    return FactoredModel(
        **shares,
        ma=np.convolve(polynomial("ma", arima.ma, options.xl), seasonal_ma),
        differences=product([difference] * arima.d + [_yearly(difference, frequency)] * arima.seasonal_d),
    )


def _home(root: complex, frequency: int, seasonal_limit: float, options: Seats) -> str:
    """The component that a root of the regular AR polynomial belongs to, by its frequency and strength."""
    modulus, degrees, step = abs(root), float(np.degrees(np.angle(root))), 360 / frequency
    if degrees < step / 2:
        return "trend" if modulus >= options.rmod else "transitory"
    off_season = abs(degrees - step * round(degrees / step))
    is_seasonal = root.imag == 0 or off_season < options.epsphi
    return "seasonal" if is_seasonal and modulus >= seasonal_limit else "transitory"


def _bounded(coefficients: Floats, limit: float, bound: float) -> Floats:
    """Set each partial autocorrelation beyond `limit` to `bound`, as SEATS does before it decomposes."""
    partials, rest = [], coefficients
    while rest.size:
        last = float(np.clip(rest[-1], _UNIT - 1, 1 - _UNIT))
        partials.append(last)
        rest = (rest[:-1] + last * rest[-2::-1]) / (1 - last**2) if rest.size > 1 else rest[:0]
    if all(abs(partial) <= limit for partial in partials):
        return coefficients
    for partial in reversed(partials):
        kept = partial if abs(partial) <= limit else np.copysign(bound, partial)
        rest = np.r_[rest - kept * rest[::-1], kept]
    return rest


def inverse_roots(polynomial: Floats) -> list[complex]:
    """The real inverse roots, and one of each complex pair."""
    return [complex(root) for root in np.roots(polynomial) if root.imag >= 0 and abs(root) > _UNIT]


def _factor(root: complex) -> Floats:
    if root.imag == 0:
        return np.array([1.0, -root.real])
    return np.array([1.0, -2 * root.real, abs(root) ** 2])


def _yearly(polynomial: Floats, frequency: int) -> Floats:
    spread = np.zeros((polynomial.size - 1) * frequency + 1)
    spread[::frequency] = polynomial
    return spread
