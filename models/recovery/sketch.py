"""The engine's adjustment without its tables, intervals and checks: a search runs thousands."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np
from scipy.linalg import LinAlgError

from models.recovery.last_pass import YEAR
from models.recovery.pair import Pair
from models.schema.model import Model
from x11 import AdjustmentError, Arima
from x11.core.axis import Floats, Table
from x11.preadjust.removal import model_data
from x11.preadjust.stages import Preadjusted
from x11.regarima import outliers as outlier_search
from x11.regarima.data import Data
from x11.regarima.forecast import expected
from x11.regarima.model import Estimate, RegArima
from x11.run.engine import decompose
from x11.spec import AIRLINE, X11, Holiday, Outlier, OutlierSearch, Preset, Regressor, Spec, parse_regressor

#: What a model that does not suit the series may raise.
FAILURES = (AdjustmentError, LinAlgError)


@dataclass(frozen=True, eq=False)
class Sketch:
    """An estimated model. Its arrays are on the model's scale, and include the backcasts and forecasts."""

    pair: Pair
    estimate: Estimate
    method: Spec

    @property
    def parameters(self) -> tuple[float, ...]:
        return tuple(self.estimate.parameters.tolist())

    @property
    def outliers(self) -> list[Outlier]:
        """Those listed and those found."""
        model = self.estimate.model
        return [each for each in model.regressors + model.found if isinstance(each, Outlier)]

    @cached_property
    def sizes(self) -> dict[str, float]:
        names = (each.name for each in self.estimate.model.columns)
        return dict(zip(names, self.estimate.coefficients.tolist(), strict=True))

    @property
    def t_values(self) -> dict[str, float]:
        """Infinite for a fixed coefficient."""
        names = (each.name for each in self.estimate.model.free_columns)
        free = np.abs(self.estimate.t_values).tolist() if self.estimate.regression.coefficients.size else ()
        return dict.fromkeys(self.sizes, np.inf) | dict(zip(names, free, strict=True))

    @property
    def fixed(self) -> dict[str, float]:
        return {each.name: each.value for each in self.estimate.model.data.spec.presets}

    @cached_property
    def point(self) -> Floats:
        """What a fit moves: the ARMA parameters, then the fixed coefficients in usual monthly changes."""
        return np.concatenate([self.estimate.parameters, np.array([*self.fixed.values()]) / self._unit])

    @property
    def _unit(self) -> float:
        return self.pair.usual_change(self.estimate.model.data.log)

    @cached_property
    def calendar(self) -> Floats:
        leap_year = self.estimate.model.leap_year
        return self._effects("td", "holiday") + (0.0 if leap_year is None else leap_year)

    @cached_property
    def b1(self) -> Floats:
        estimate, data, axis = self.estimate, self.estimate.model.data, self.pair.axis
        backcasts = axis.first - data.extended.first
        before = expected(estimate, axis, backcasts, backwards=True) if backcasts else np.zeros(0)
        whole = np.concatenate([before, data.series.values, expected(estimate, axis, YEAR)])
        return np.asarray(whole - self.calendar - self._effects("ao", "ls", "tc", "so"))

    @cached_property
    def apart(self) -> Floats:
        """The adjusted series less the official one, in the months that have both."""
        pair, data = self.pair, self.estimate.model.data
        linear = Table(data.extended, np.exp(self.b1) if data.log else self.b1)
        try:
            done = decompose(
                Preadjusted(pair.axis, data.log, linear.on(pair.axis), linear, linear), self.method
            )
        except AdjustmentError:
            return np.full(len(pair.rows), np.inf)
        left = data.series.values - self.calendar[pair.axis.within(data.extended)]
        adjusted = np.exp(left) / done.seasonal if data.log else left - done.seasonal
        return np.asarray((adjusted - pair.official)[pair.rows])

    def at(self, point: Floats) -> Sketch | None:
        """The same regressors at another `point`. None where its parameters are not stationary."""
        self.pair.budget.check()
        parameters, sizes = np.split(point, [len(self.estimate.parameters)])
        fixed = zip(self.fixed, (sizes * self._unit).tolist(), strict=True)
        try:
            return replace(self, estimate=_held(self.estimate.model, parameters, fixed).estimate())
        except FAILURES:
            return None

    def suspects(self, count: int) -> list[str]:
        """The outliers that the search would add next, the strongest first."""
        try:
            sizes = np.abs(outlier_search.t_statistics(self.estimate))
        except FAILURES:
            return []
        sizes[1, :2] = sizes[1:, -1] = 0.0  # the same as an AO
        strongest = (divmod(at, sizes.shape[1]) for at in np.argsort(-sizes.ravel())[:count].tolist())
        return [Outlier(outlier_search.KINDS[kind], self.pair.axis.date(at)).name for kind, at in strongest]

    def _effects(self, *kinds: str) -> Floats:
        total = np.zeros(self.estimate.model.data.extended.length)
        for column, size in zip(self.estimate.model.columns, self.estimate.coefficients, strict=True):
            if column.effect in kinds:
                total += size * column.values
        return total


class Sketcher:
    """Sketches one series' models, which share their regression columns."""

    def __init__(self, pair: Pair) -> None:
        self._pair = pair
        self._data: dict[tuple[bool, int], Data] = {}

    def sketch(self, model: Model) -> Sketch:
        """`model` names its decomposition and orders, and keeps X-11 and a year of forecasts."""
        pair, log = self._pair, model.decomposition == "multiplicative"
        data = self._scale(log, YEAR if model.backcasts is None else model.backcasts)
        year = model.centring_year or pair.usual_year
        regressors = tuple(_regressor(name, year) for name in model.regressors)
        start = RegArima.starting(data, Arima.parse(model.arima), regressors)
        if model.parameters:
            start = _held(start, np.array(model.parameters), model.coefficients)
        estimate = start.estimate()
        if model.outlier_search:
            options = OutlierSearch(model.outlier_search, model.critical_value)
            estimate = outlier_search.search(estimate, options, outlier_search.critical_values(data, options))
        method = X11(
            "mult" if log else "add", model.seasonal_filter, model.henderson, sigmalim=model.sigma_limits
        )
        return Sketch(pair, estimate, Spec(method=method))

    def _scale(self, log: bool, backcasts: int) -> Data:
        if (log, backcasts) not in self._data:
            spec = Spec("log" if log else "none", AIRLINE, forecasts=YEAR, backcasts=backcasts)
            series = Table(self._pair.axis, np.asarray(self._pair.raw, np.float64))
            self._data[log, backcasts] = model_data(series, spec, log)
        return self._data[log, backcasts]


def _held(model: RegArima, parameters: Floats, fixed: Iterable[tuple[str, float]]) -> RegArima:
    problem, data = model.problem._replace(free=model.problem.free[:0]), model.data
    if presets := tuple(Preset(name, size, fixed=True) for name, size in fixed):
        data = data.under(replace(data.spec, presets=presets))
    return replace(model, data=data, problem=problem, parameters=parameters, warm=False)


@lru_cache(maxsize=4096)
def _regressor(name: str, year: int) -> Regressor:
    regressor = parse_regressor(name)
    return replace(regressor, last_year=year) if isinstance(regressor, Holiday) else regressor
