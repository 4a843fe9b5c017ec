"""Pre-adjustment: prior factors and regression effects come out, forecasts and backcasts go on."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from statistics import NormalDist
from typing import TypeAlias

import numpy as np

from x11.core.axis import Axis, Floats, Table, highest, lowest
from x11.core.errors import ExactFitError, SeriesError, SpecError
from x11.core.interrupts import safe_interrupts
from x11.core.lazy import lazy
from x11.core.notices import Message
from x11.core.series import require_positive
from x11.identify import Choice, choose
from x11.preadjust.priors import prior_effects
from x11.preadjust.stages import Preadjusted, Removed
from x11.regarima.data import Data
from x11.regarima.fit import Fit, Forecast
from x11.regarima.forecast import expected, standard_errors
from x11.regarima.model import Estimate
from x11.regarima.outliers import MOST_FOUND, Critical
from x11.regarima.transfer import with_transfers
from x11.regarima.transforms import Scale
from x11.spec import X11, AutoModel, Seats, Spec
from x11.spec.model import cut
from x11.spec.regressors import is_fixed_seasonal

#: X-11's own calendar factors, which must come out before the model, though they are found by the passes.
CalendarPriors: TypeAlias = Callable[
    [Table, Spec, bool, dict[Removed, Floats], Axis], Mapping[Removed, Floats]
]


def preadjust(series: Table, spec: Spec, calendar: CalendarPriors | None = None) -> Preadjusted:
    series = Table(series.axis, series.values + spec.constant)
    if not spec.has_model and spec.transform != "auto":
        return _without_model(_Scale.of(series, spec, spec.transform == "log", calendar))
    scales = {log: _Scale.of(series, spec, log, calendar) for log in _transforms(series, spec)}
    # X-13 chooses the transform before the irregular's regression has taken anything out.
    regresses = len(scales) > 1 and isinstance(spec.method, X11) and spec.method.regression
    compared = [_Scale.of(series, spec, log, None).data() for log in scales] if regresses else None
    try:
        choice = choose([scale.data() for scale in scales.values()], compared)
    except ExactFitError as error:
        if not isinstance(spec.arima, AutoModel) or not isinstance(spec.method, X11) or spec.regressors:
            raise
        english = "the series has too little noise to estimate a model from, so it was adjusted without one"
        return replace(_without_model(scales[error.log]), notices=(Message("no_noise", english),))
    scale = scales[choice.estimate.model.data.log]
    if not spec.has_model:
        return replace(_without_model(scale), trials=choice.trials)
    return _with_model(scale, choice)


def model_data(series: Table, spec: Spec, log: bool, calendar: CalendarPriors | None = None) -> Data:
    """The series as the spec's model sees it under that transform."""
    return _Scale.of(Table(series.axis, series.values + spec.constant), spec, log, calendar).data()


def _transforms(series: Table, spec: Spec) -> list[bool]:
    if spec.transform != "auto":
        return [spec.transform == "log"]
    return [False] if (series.values <= 0).any() else [False, True]


@dataclass(frozen=True, eq=False)
class _Scale:
    """The series under one transform, with the spans and prior factors that follow from it."""

    series: Table
    spec: Spec
    log: bool
    multiplicative: bool
    extended: Axis
    wide: Axis
    priors: dict[Removed, Floats]

    @classmethod
    def of(cls, series: Table, spec: Spec, log: bool, calendar: CalendarPriors | None) -> _Scale:
        axis, multiplicative = series.axis, _is_multiplicative(spec, log)
        takes_zeros = isinstance(spec.method, X11) and spec.method.mode == "pseudoadd"
        if log or (multiplicative and not takes_zeros):
            require_positive(series, "the log transform" if log else "a multiplicative adjustment")
        forecasts, backcasts = _forecast_count(spec, axis.frequency), _backcast_count(spec, axis)
        wide = axis.extended(backcasts, max(forecasts, axis.frequency))
        if spec.power and spec.priors and not multiplicative:
            raise SpecError(f"under the {spec.power} transform, prior factors need multiplicative X-11")
        priors = prior_effects(spec, axis, wide, multiplicative)
        if calendar and isinstance(spec.method, X11) and spec.method.regression:
            priors |= calendar(series, spec, multiplicative, priors, wide)
        return cls(series, spec, log, multiplicative, axis.extended(backcasts, forecasts), wide, priors)

    @lazy
    def transform(self) -> Scale:
        return Scale("log" if self.log else self.spec.power or "none")

    def without_priors(self, values: Floats, axis: Axis) -> Floats:
        for factors in self.priors.values():
            part = factors[axis.within(self.wide)]
            values = values / part if self.multiplicative else values - part
        return values

    def original(self, transformed: Floats, axis: Axis) -> Floats:
        """Back from the model's scale."""
        values = self.transform.back(transformed)
        for factors in self.priors.values():
            part = factors[axis.within(self.wide)]
            values = values * part if self.multiplicative else values + part
        return values

    def data(self) -> Data:
        axis, values = self.series.axis, self.series.values
        gaps = np.isnan(values)
        model_axis = cut(axis, self.spec.model_span, "model span")
        missing = tuple(gaps.nonzero()[0].tolist())
        for position in missing:
            if not 0 <= axis.first + position - model_axis.first < model_axis.length:
                raise SeriesError(f"{axis.label(position)} is missing and outside the model span; widen it")
        if missing:
            values = np.interp(np.arange(axis.length), np.flatnonzero(~gaps), values[~gaps])
        free, transform = self.without_priors(values, axis), self.transform
        transform.check(Table(axis, free))
        placeholder = None if transform.name == "logistic" else self.spec.missing_value
        slopes = transform.log_slopes(
            np.where(gaps, placeholder, values) if missing and placeholder else values
        )
        series = Table(axis, transform.forward(free))
        return Data(self.spec, self.log, series, missing, slopes, model_axis, self.extended, self.wide)


def _is_multiplicative(spec: Spec, log: bool) -> bool:
    if isinstance(spec.method, X11):
        if spec.method.mode and spec.transform != "auto":
            return spec.method.mode != "add"
        return log or spec.transform is None or bool(spec.power)
    return log or (spec.transform is None and not spec.has_model) or bool(spec.power and not spec.method)


def _forecast_count(spec: Spec, frequency: int) -> int:
    if not spec.has_model:
        return 0
    if spec.forecasts is not None:
        return spec.forecasts
    return 3 * frequency if isinstance(spec.method, Seats) else frequency


def _backcast_count(spec: Spec, axis: Axis) -> int:
    """A model that was not fitted to the first values says nothing about those before them."""
    if not (spec.backcasts and spec.has_model):
        return 0
    return spec.backcasts if cut(axis, spec.model_span, "model span").first == axis.first else 0


def _without_model(scale: _Scale) -> Preadjusted:
    series, axis = scale.series, scale.series.axis
    if np.isnan(series.values).any():
        month = axis.label(int(np.argmax(np.isnan(series.values))))
        raise SeriesError(f"{month} is missing; give an ARIMA model, which estimates missing values")
    linear = Table(axis, scale.without_priors(series.values, axis))
    effects = {kind: Table(scale.wide, values) for kind, values in scale.priors.items()}
    return Preadjusted(axis, scale.multiplicative, series.values, series, linear, effects)


def _with_model(scale: _Scale, choice: Choice) -> Preadjusted:
    estimate, axis = choice.estimate.lightened(), scale.series.axis
    data = estimate.model.data
    extended = scale.extended if choice.extends else axis
    before = axis.first - extended.first
    after = extended.length - axis.length - before
    # Forecasts start from the model span's first value, and backcasts from the series' last.
    forecast = _predicted(scale, estimate, axis.extended(axis.first - data.axis.first, 0), after, False)
    backcast = _predicted(scale, estimate, axis, before, True)

    if excluded := scale.spec.excluded:
        known = axis.extended(axis.first - data.axis.first, -excluded)
        if (
            known.length
            <= estimate.model.difference.size - 1 + estimate.model.arima.degrees(axis.frequency)[0]
        ):
            raise SpecError(f"too few values are left to forecast from once {excluded} are excluded")
        forecast = forecast[0], _predicted(scale, estimate, known, after, False)[1]

    effects, gaps = _regression_effects(estimate)
    notices = choice.notices + _notices(estimate)
    if effects and scale.spec.power:
        english = (
            "under the {transform} transform the regression effects serve only the forecasts, and stay in "
            "the series; use the log or no transform to remove them"
        )
        effects = {}
        notices += (Message("effects_kept", english, transform=scale.spec.power),) * bool(scale.spec.method)
    if effects and scale.spec.method and scale.log != scale.multiplicative:
        raise SpecError(
            "regression effects cannot be removed on one scale and the seasonal on another; use transform "
            "'log' with a multiplicative adjustment, or 'none' with an additive one"
        )
    filled = data.series.values - gaps[axis.within(data.wide)] if data.missing else data.series.values
    transformed = np.concatenate([backcast[0], filled, forecast[0]])
    whole = scale.original(transformed, extended)
    original, observed = scale.series.values, axis.within(extended)
    if data.missing:
        original = np.where(np.isnan(original), whole[observed], original)
    whole[observed] = original
    span = extended.within(data.wide)
    linear = scale.transform.back(transformed - sum([values[span] for values in effects.values()]))
    effects = {kind: scale.transform.back(values) for kind, values in effects.items()}
    if not -np.inf < lowest(whole) <= highest(whole) < np.inf:
        raise SeriesError(f"the forecasts of {estimate.model.arima} overflow; use a simpler model")
    return Preadjusted(
        axis=axis,
        multiplicative=scale.multiplicative,
        original=original,
        extended=Table(extended, whole),
        linear=Table(extended, linear),
        effects={kind: Table(data.wide, values) for kind, values in (effects | scale.priors).items()},
        fit=partial(_fit, estimate, choice.critical),
        forecast=forecast[1],
        backcast=backcast[1],
        trials=choice.trials,
        notices=notices,
        missing=data.missing,
    )


@safe_interrupts()
def _fit(estimate: Estimate, critical: Critical | None) -> Fit:
    return with_transfers(estimate.to_fit(critical), estimate)


def _predicted(
    scale: _Scale, estimate: Estimate, known: Axis, horizon: int, backwards: bool
) -> tuple[Floats, partial[Forecast] | None]:
    """On the transformed scale; and the way to the same on the original one, with their interval."""
    if not horizon:
        return np.zeros(0), None
    means = medians = expected(estimate, known, horizon, backwards=backwards)
    if scale.log and scale.spec.lognormal:
        means = medians + standard_errors(estimate, known, horizon, backwards=backwards) ** 2 / 2
    return means, partial(_with_interval, scale, estimate, known, means, medians, backwards)


@safe_interrupts()
def _with_interval(
    scale: _Scale, estimate: Estimate, known: Axis, means: Floats, medians: Floats, backwards: bool
) -> Forecast:
    horizon = len(means)
    errors = standard_errors(estimate, known, horizon, backwards=backwards)
    axis = Axis(known.first - horizon if backwards else known.first + known.length, horizon, known.frequency)
    reach = NormalDist().inv_cdf((1 + scale.spec.forecast_probability) / 2) * errors
    centre, lower, upper = (scale.original(each, axis) for each in (means, medians - reach, medians + reach))
    return Forecast(axis, centre, lower, upper, errors)


def _regression_effects(estimate: Estimate) -> tuple[dict[Removed, Floats], Floats]:
    """On the transformed scale: the effects by kind, and the error in the gaps' placeholders."""
    model = estimate.model
    effects: dict[Removed, Floats] = {} if model.leap_year is None else {"td": model.leap_year}
    gaps, spec = np.zeros(model.data.wide.length), model.data.spec
    # Other methods find a fixed seasonal in the series; SEATS finds only what the ARIMA model holds.
    seasonal = filter(is_fixed_seasonal, model.regressors) if isinstance(spec.method, Seats) else ()
    fixed_seasonal = {column.name for each in seasonal for column in model.data.columns(each)}
    for column, coefficient in zip(model.columns, estimate.coefficients.tolist(), strict=True):
        effect = coefficient * column.values
        if column in model.data.gap_columns:
            gaps += effect
        elif column.effect != "constant" or column.name in fixed_seasonal:
            kind: Removed = "seasonal" if column.effect == "constant" else column.effect
            effects[kind] = effects[kind] + effect if kind in effects else effect
    return {kind: values for kind, values in effects.items() if kind not in spec.unapplied}, gaps


def _notices(estimate: Estimate) -> tuple[str, ...]:
    data, notices = estimate.model.data, []
    if estimate.model.capped:
        english = (
            "the outlier search stopped at its limit of {limit}; so many mean that the model does not suit "
            "the series: try the other transform, or a shorter span"
        )
        notices.append(Message("outlier_limit", english, limit=MOST_FOUND))
    if months := ", ".join(map(data.series.axis.label, data.missing)):
        notices.append(
            Message("gaps", "missing values were estimated by the model: {periods}", periods=months)
        )
    if data.spec.backcasts and data.extended.first == data.series.axis.first:
        english = "no backcasts were made, since the model span starts after the series does"
        notices.append(Message("no_backcasts", english))
    return tuple(notices)
