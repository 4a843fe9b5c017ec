"""A fitted regARIMA model, as data."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from x11.core.axis import Axis, Floats, Table
from x11.regarima.design import decayed
from x11.regarima.transforms import Scale
from x11.spec import Arima, Effect, Outlier, Regressor, Transfer
from x11.spec.whole import Transform


@dataclass(frozen=True, slots=True)
class Coefficient:
    """One estimate. Regression names are X-13's: `Mon`, `Weekday`, `Leap Year`, `Easter[8]`, `AO2020.Apr`."""

    name: str
    value: float
    standard_error: float  # 0 when fixed
    effect: Effect | Literal["arma"]
    fixed: bool = False
    found: bool = False  # by the outlier search, not listed in the spec

    @property
    def t_value(self) -> float:
        return self.value / self.standard_error if self.standard_error else 0.0


@dataclass(frozen=True, eq=False)
class TransferFit:
    """An estimated transfer function. Its responses and its effect are on the model's scale."""

    regressor: Transfer
    omega: tuple[Coefficient, ...]
    delta: tuple[Coefficient, ...]
    effect: Table

    @property
    def gain(self) -> float:
        """The lasting effect of a lasting rise of 1 in the input."""
        return sum(each.value for each in self.omega) / (1 - sum(each.value for each in self.delta))

    def impulse_response(self, periods: int = 24) -> Floats:
        """The effect of 1 in one period's input, on that period and those after it."""
        start = [0.0] * self.regressor.delay + [each.value for each in self.omega] + [0.0] * periods
        return decayed(np.array(start[:periods]), [each.value for each in self.delta])


@dataclass(frozen=True, eq=False)
class Fit:
    """The model that ran, after every automatic choice."""

    log: bool
    arima: Arima
    #: The regressors in force: the listed ones that apply, those that the AIC tests kept, those found.
    regressors: tuple[Regressor, ...]
    found_outliers: tuple[Outlier, ...]
    #: The critical values of the AO, LS and TC search, when it ran.
    critical: tuple[float, float, float] | None
    regression: tuple[Coefficient, ...]
    #: Of `regression`, in its order; zero rows for fixed coefficients.
    regression_covariance: Floats
    #: In the order of `arima.parameter_names`.
    arma: tuple[Coefficient, ...]
    variance: float
    axis: Axis
    #: Observations left after differencing.
    effective: int
    #: X-13's exact residuals, ending with the model span. The MA order adds some at the start.
    residuals: Table
    #: Of the transformed series; `jacobian` brings it to the original scale.
    log_likelihood: float
    jacobian: float
    iterations: int
    transfers: tuple[TransferFit, ...] = ()
    #: Any transform but the log and none.
    power: Transform | float | None = None

    @property
    def scale(self) -> Scale:
        return Scale("log" if self.log else self.power or "none")

    @property
    def coefficients(self) -> tuple[Coefficient, ...]:
        return self.regression + tuple(each for fit in self.transfers for each in fit.delta) + self.arma

    @property
    def parameter_count(self) -> int:
        return 1 + sum(not coefficient.fixed for coefficient in self.coefficients)

    @property
    def aic(self) -> float:
        return self._criterion(2.0)

    @property
    def aicc(self) -> float:
        return self._criterion(aicc_penalty(self.effective, self.parameter_count))

    @property
    def bic(self) -> float:
        return self._criterion(math.log(self.effective))

    @property
    def hannan_quinn(self) -> float:
        return self._criterion(2.0 * math.log(math.log(self.effective)))

    def _criterion(self, penalty: float) -> float:
        return -2.0 * (self.log_likelihood + self.jacobian) + penalty * self.parameter_count


def aicc_penalty(effective: int, parameters: int) -> float:
    """What the corrected AIC charges for each parameter."""
    return 2.0 * effective / max(effective - parameters - 1, 1)


@dataclass(frozen=True, eq=False)
class Forecast:
    """Forecasts or backcasts on the original scale, with their interval."""

    axis: Axis
    values: Floats
    lower: Floats
    upper: Floats
    #: On the transformed scale.
    standard_errors: Floats


@dataclass(frozen=True, slots=True)
class Trial:
    """One candidate that automatic identification tried, and what became of it."""

    stage: str
    candidate: str
    criterion: str
    value: float
    chosen: bool
    reason: str = ""
