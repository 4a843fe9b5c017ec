"""A regARIMA model on its data, before and after estimation."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cache, lru_cache

import numpy as np

from x11.core.axis import Floats, Table
from x11.core.errors import CollinearityError, ConvergenceError, ExactFitError, SeriesError, SpecError
from x11.core.interrupts import stop_if_asked
from x11.core.lazy import lazy
from x11.regarima.algebra import cholesky, inverse
from x11.regarima.data import Data
from x11.regarima.design import Column, carries_leap_year, log_leap_year
from x11.regarima.fit import Coefficient, Fit, aicc_penalty
from x11.regarima.igls import Regression, maximise, retreat_from_unit_circle, slopes_of
from x11.regarima.polynomials import THIRD_AR, THIRD_MA, difference_into, divide
from x11.regarima.whitening import Problem
from x11.spec import Arima, Outlier, Regressor

_START = 0.1
#: What is this small beside the values that it came from is rounding error.
_ROUNDING = 1e-12
_NO_ROWS = np.zeros((0, 0))


@dataclass(frozen=True, eq=False)
class RegArima:
    """Orders, regressors and the ARMA parameters from which the next estimation starts."""

    data: Data
    arima: Arima
    regressors: tuple[Regressor, ...]
    problem: Problem
    parameters: Floats
    #: Outliers that the search added, beside `regressors`.
    found: tuple[Outlier, ...] = ()
    #: Whether `parameters` come from an earlier estimation.
    warm: bool = False
    #: Whether the search for `found` stopped at its limit.
    capped: bool = False

    @classmethod
    def starting(
        cls, data: Data, arima: Arima, regressors: tuple[Regressor, ...], found: tuple[Outlier, ...] = ()
    ) -> RegArima:
        count = len(arima.parameter_names)
        values, fixed = [_START] * count, [False] * count
        if presets := {preset.name.lower(): preset for preset in data.spec.presets}:
            for i, name in enumerate(arima.parameter_names):
                if name in presets:
                    values[i], fixed[i] = presets[name].value, presets[name].fixed
        problem = problem_of(arima, tuple(fixed), data.axis.frequency, data.spec.estimation.exact)
        return cls(data, arima, regressors, problem, np.array(values, np.float64), found)

    def with_regressors(
        self, regressors: tuple[Regressor, ...], found: tuple[Outlier, ...], estimated: Floats | None = None
    ) -> RegArima:
        """Starting from the `estimated` parameters, if any. What the change cannot move is kept."""
        start, warm = (self.parameters, self.warm) if estimated is None else (estimated, True)
        other = RegArima(self.data, self.arima, regressors, self.problem, start, found, warm, self.capped)
        kept = vars(other)
        kept.update(difference=self.difference, effective=self.effective, _least_length=self._least_length)
        if regressors is self.regressors:
            kept.update(leap_year=self.leap_year, _listed=self._listed)
        return other

    @lazy
    def difference(self) -> Floats:
        return difference_polynomial(self.arima.d, self.arima.seasonal_d, self.data.axis.frequency)

    @lazy
    def effective(self) -> int:
        return self.data.axis.length - self.difference.size + 1 - self.problem.skipped

    @lazy
    def columns(self) -> list[Column]:
        """All of them: the regressors', then one for each gap in the data, then the outliers found."""
        found = self.found
        return self._listed + [self.data.columns(each)[0] for each in found] if found else self._listed

    @lazy
    def _listed(self) -> list[Column]:
        listed: list[Column] = []
        for each in self.regressors:
            own = self.data.columns(each)
            listed += [self._integrated(own[0])] if own[0].name == "Constant" else own
        return listed + self.data.gap_columns

    @lazy
    def _least_length(self) -> int:
        p, q = self.arima.degrees(self.data.axis.frequency)
        return max(p + 1, q)

    @lazy
    def fixed(self) -> dict[int, float]:
        """The regression coefficients that the spec fixes, by column."""
        if not self.data.spec.presets:
            return {}
        values = {preset.name.lower(): preset.value for preset in self.data.spec.presets if preset.fixed}
        names = (column.name.lower() for column in self.columns)
        return {i: values[name] for i, name in enumerate(names) if name in values}

    @lazy
    def free_columns(self) -> list[Column]:
        fixed = self.fixed
        return [column for i, column in enumerate(self.columns) if i not in fixed] if fixed else self.columns

    @lazy
    def leap_year(self) -> Floats | None:
        """The log of the factor that stands in for the leap-year column, on the wide axis."""
        carriers = tuple(filter(carries_leap_year, self.regressors)) if self.data.log else ()
        return log_leap_year(carriers, self.data.wide, self.data.wide.shift) if carriers else None

    def known_effects(self) -> Floats:
        """The effects that need no estimate, on the wide axis."""
        leap_year = self.leap_year
        total = np.zeros(self.data.wide.length) if leap_year is None else leap_year
        for i, value in self.fixed.items():
            total = total + value * self.columns[i].values
        return total

    def rows(self) -> Floats:
        """The free columns and then the series less the known effects, on the model span."""
        data = self.data
        span = data.axis.within(data.wide)
        series = data.series.on(data.axis)
        if self.fixed or self.leap_year is not None:
            series = series - self.known_effects()[span]
        return np.array([*[column.values[span] for column in self.free_columns], series])

    def estimate(self, tolerance: float | None = None, *, with_slopes: bool = False) -> Estimate:
        """`with_slopes` is the quicker way for a caller that will read `arma_information`."""
        stop_if_asked()
        options, count = self.data.spec.estimation, len(self.free_columns)
        self._check_length(count)
        levels = self.rows()
        rows = np.ndarray((count + 1, self.effective + self.problem.skipped), np.float64, levels)
        vanished, size = difference_into(rows, levels, self.difference, _ROUNDING)
        if vanished < count:
            name = self.free_columns[vanished].name
            raise CollinearityError(
                f"regressor {name} is zero over the model span once differenced; leave it out"
            )
        parameters = self.parameters.copy()
        if self.warm:
            retreat_from_unit_circle(self.problem, parameters)
        regression, steps, stalled, slopes = maximise(
            self.problem,
            parameters,
            rows,
            tolerance or options.tolerance,
            options.max_iterations,
            with_slopes,
        )
        if math.isnan(regression.log_determinant):
            raise SpecError(f"the given parameters of {self.arima} are not stationary; use smaller ones")
        if regression.rank < count:
            raise self._collinear(rows, regression.rank)
        if regression.squares <= _ROUNDING**2 * size:
            raise ExactFitError(
                f"the model {self.arima} fits the series exactly, leaving nothing to estimate from; "
                "adjust it without a model",
                log=self.data.log,
            )
        if steps >= options.max_iterations:
            raise ConvergenceError(
                f"the estimation of {self.arima} did not converge in {options.max_iterations} iterations; "
                "allow more, or use a simpler model"
            )
        return Estimate(self, parameters, regression, steps, stalled, slopes)

    def _integrated(self, column: Column) -> Column:
        if column.effect != "constant":
            return column
        values = np.array([column.values])
        divide(values, self.difference, 1)
        return replace(column, values=values[0])

    def _check_length(self, regressors: int) -> None:
        needed = max(self._least_length, regressors + self.problem.free.size + 2)
        if self.effective < needed:
            raise SeriesError(
                f"the model {self.arima} with {regressors} regressors needs {needed} values after "
                f"differencing, but there are {max(self.effective, 0)}; use a simpler model or a longer span"
            )

    def _collinear(self, rows: Floats, rank: int) -> CollinearityError:
        names = [column.name for column in self.free_columns]
        weights = np.linalg.lstsq(rows[:rank].T, rows[rank])[0] * np.linalg.norm(rows[:rank], axis=1)
        others = [names[i] for i in np.flatnonzero(np.abs(weights) > 1e-6 * np.linalg.norm(rows[rank]))]
        return CollinearityError(
            f"regressor {names[rank]} is collinear with {', '.join(others)}; leave one of them out"
        )


@dataclass(frozen=True, eq=False)
class Estimate:
    """A model at the maximum of its likelihood."""

    model: RegArima
    parameters: Floats
    regression: Regression
    steps: int
    #: Whether the last round of the search found no better point.
    stalled: bool
    slopes: Floats | None = None

    def changed(
        self, regressors: tuple[Regressor, ...] | None = None, found: tuple[Outlier, ...] | None = None
    ) -> RegArima:
        """The same orders with other regressors, starting from these parameters."""
        model = self.model
        regressors = model.regressors if regressors is None else regressors
        return model.with_regressors(regressors, model.found if found is None else found, self.parameters)

    def lightened(self) -> Estimate:
        """Without the whitened columns, which are large and serve only the outlier scan."""
        regression = self.regression._replace(whitened=_NO_ROWS)
        return Estimate(self.model, self.parameters, regression, self.steps, self.stalled, self.slopes)

    @property
    def variance(self) -> float:
        return self.regression.squares / self.model.effective

    @property
    def log_likelihood(self) -> float:
        spread = self.model.effective * (math.log(2 * math.pi * self.variance) + 1)
        return -(self.regression.log_determinant + spread) / 2

    @property
    def parameter_count(self) -> int:
        return 1 + self.regression.coefficients.size + self.model.problem.free.size

    @lazy
    def aicc(self) -> float:
        effective, count = self.model.effective, self.parameter_count
        likelihood = self.log_likelihood + self.model.data.jacobian(effective)
        return -2 * likelihood + aicc_penalty(effective, count) * count

    @property
    def residuals(self) -> Floats:
        """One for each value left after differencing."""
        return self.regression.residuals[-self.model.effective :]

    @lazy
    def covariance(self) -> Floats:
        """Of the free regression coefficients."""
        return inverse(self.regression.factor, self.regression.coefficients.size) * self.variance

    @property
    def t_values(self) -> Floats:
        """Of the free regression coefficients."""
        return np.asarray(self.regression.coefficients / np.sqrt(self.covariance.diagonal()))

    @property
    def coefficients(self) -> Floats:
        """One for each column, the fixed ones included."""
        model = self.model
        if not model.fixed:
            return self.regression.coefficients
        free = iter(self.regression.coefficients)
        return np.array(
            [model.fixed[i] if i in model.fixed else next(free) for i in range(len(model.columns))]
        )

    @lazy
    def arma_information(self) -> Floats:
        """The cross products of the residuals' slopes in the free ARMA parameters."""
        if (slopes := self.slopes) is None:
            slopes = slopes_of(self.model.problem, self.parameters, self.regression.noise)
        return slopes @ slopes.T

    @lazy
    def arma_errors(self) -> Floats:
        """Standard errors of the ARMA parameters; 0 for a fixed one, or one that the data cannot tell."""
        problem, errors = self.model.problem, np.zeros(self.parameters.size)
        if problem.free.size:
            factor = self.arma_information.copy()
            if cholesky(factor, 0.0) == len(factor):
                errors[problem.free] = np.sqrt(inverse(factor, len(factor)).diagonal() * self.variance)
        return errors

    def to_fit(self, critical: tuple[float, float, float] | None = None) -> Fit:
        model, data = self.model, self.model.data
        count = len(model.columns)
        covariance = self.covariance
        if model.fixed:
            free = [i for i in range(count) if i not in model.fixed]
            covariance = np.zeros((count, count))
            covariance[np.ix_(free, free)] = self.covariance
        values, errors = self.coefficients.tolist(), np.sqrt(covariance.diagonal()).tolist()
        first_found = count - len(model.found)
        regression = tuple(
            Coefficient(column.name, values[i], errors[i], column.effect, i in model.fixed, i >= first_found)
            for i, column in enumerate(model.columns)
        )
        values, errors, free = (
            self.parameters.tolist(),
            self.arma_errors.tolist(),
            model.problem.free.tolist(),
        )
        arma = tuple(
            Coefficient(name, values[i], errors[i], "arma", i not in free)
            for i, name in enumerate(model.arima.parameter_names)
        )
        residuals = self.regression.residuals
        return Fit(
            log=data.log,
            arima=model.arima,
            regressors=model.regressors + model.found,
            found_outliers=model.found,
            critical=critical,
            regression=regression,
            regression_covariance=covariance,
            arma=arma,
            variance=self.variance,
            axis=data.axis,
            effective=model.effective,
            residuals=Table(data.axis.extended(residuals.size - data.axis.length, 0), residuals),
            log_likelihood=self.log_likelihood,
            jacobian=data.jacobian(model.effective),
            iterations=self.steps,
            power=data.spec.power,
        )


@lru_cache(maxsize=256)
def problem_of(arima: Arima, fixed: tuple[bool, ...], frequency: int, exact: str = "arma") -> Problem:
    lags = {
        0: arima.ar, 1: arima.seasonal_ar, THIRD_AR: [arima.third_period * lag for lag in arima.third_ar],
        2: arima.ma, 3: arima.seasonal_ma, THIRD_MA: [arima.third_period * lag for lag in arima.third_ma],
    }  # fmt: skip
    layout = np.array([(which, lag) for which in lags for lag in lags[which]], np.int64)
    free = np.array([i for i, known in enumerate(fixed) if not known], np.int64)
    skipped = 0 if exact == "arma" else arima.degrees(frequency)[0]
    return Problem(layout.reshape(-1, 2), free, frequency, skipped, exact == "none")


@cache
def difference_polynomial(regular: int, seasonal: int, period: int) -> Floats:
    polynomial = np.ones(1)
    for lag in (1,) * regular + (period,) * seasonal:
        polynomial = np.pad(polynomial, (0, lag)) - np.pad(polynomial, (lag, 0))
    return polynomial
