"""The model that is decomposed: the fitted one, or the simpler one that SEATS would put in its place."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from x11.core.axis import Table
from x11.core.errors import AdjustmentError, SpecError
from x11.core.notices import Message
from x11.methods.seats.canonical import Canonical, Component, canonical, nearest_admissible
from x11.methods.seats.model import FactoredModel, inverse_roots, read_model
from x11.preadjust.removal import preadjust
from x11.preadjust.stages import Preadjusted
from x11.regarima.fit import Fit
from x11.spec import Arima, Predefined, Preset, Seats, Spec

#: The angles, in degrees, between which SEATS takes a cycle for the trading days' by periods a year.
_TRADING_DAY_BAND = {12: (122.5, 131.76), 4: (12.456, 19.656)}
#: A real AR root stronger than this becomes a difference when the model is simplified.
_NEARLY_A_DIFFERENCE = 0.5
#: SEATS' limits on (p, d, q, P, D, Q).
_HIGHEST_ORDERS = (3, 2, 3, 1, 1, 1)


@dataclass(frozen=True, eq=False)
class Chosen:
    fit: Fit
    components: Canonical
    #: Whether the transitory component is a moving trading-day effect, which leaves the adjusted series.
    trading_day: bool
    notices: tuple[str, ...]

    @property
    def removed_and_kept(self) -> tuple[Component, Component]:
        """What the adjustment takes out of the series, and what it leaves."""
        found = self.components
        if self.trading_day:
            return found.seasonal + found.transitory, found.trend + found.irregular
        return found.seasonal, found.adjusted


def choose(preadjusted: Preadjusted, options: Seats) -> Chosen:
    fit = preadjusted.fit
    if fit is None:
        raise SpecError(
            "seats decomposes an ARIMA model and the spec has none; give one, such as (0 1 1)(0 1 1)"
        )
    given, notices = fit, []
    cycle = _trading_day_cycle(preadjusted, fit, options)
    if cycle is not None and fit.arima.orders[0] == 3 and _model(fit, options).transitory.whole.size == 4:
        fit = _with_cycle_alone(preadjusted, fit, cycle)
        english = "{used} was decomposed in the place of {given}, as SEATS would"
        notices.append(Message("substituted", english, given=str(given.arima), used=str(fit.arima)))
    found = canonical(_model(fit, options))
    if not found.admissible:
        if not options.noadmiss:
            raise SpecError(_refusal(given, found))
        fit, found = _approximate(preadjusted, fit, found, options)
        instead = "{used}" if found.scale == 1 else "{used} with white noise added"
        english = "{given} has no admissible decomposition; " + instead + " was decomposed in its place"
        notices = [Message("substituted", english, given=str(given.arima), used=str(fit.arima))]
    trading_day = (
        _trading_day_cycle(preadjusted, fit, options) is not None and found.model.transitory.whole.size == 3
    )
    if trading_day:
        english = "the model has a cycle at the trading days' frequency, removed as a calendar effect"
        notices.append(Message("weekly_cycle", english))
    if found.seasonal.absent:
        english = "{arima} has no seasonal component, so seats removed only the regression effects"
        notices.append(Message("no_seasonal", english, arima=str(fit.arima)))
    return Chosen(fit, found, trading_day, tuple(notices))


def has_constant(fit: Fit) -> bool:
    return Predefined("const") in fit.regressors


def _coefficients(fit: Fit) -> dict[str, float]:
    return {coefficient.name: coefficient.value for coefficient in fit.arma}


def _model(fit: Fit, options: Seats) -> FactoredModel:
    return read_model(fit.arima, _coefficients(fit), fit.axis.frequency, options)


def _regular_roots(fit: Fit) -> list[complex]:
    values = _coefficients(fit)
    lags = range(1, fit.arima.orders[0] + 1)
    return inverse_roots(np.array([1.0, *(-values.get(f"ar{lag}", 0.0) for lag in lags)]))


def _refusal(fit: Fit, found: Canonical) -> str:
    values = ", ".join(f"{name} = {value:.3f}" for name, value in _coefficients(fit).items())
    return (
        f"{fit.arima} has no admissible decomposition{f' with {values}' if values else ''}: the irregular's "
        f"variance would be negative ({found.noise_variance:.3g} of the model's). Use another model or "
        "another method; in a spec, noadmiss puts a simpler model in its place"
    )


def _trading_day_cycle(preadjusted: Preadjusted, fit: Fit, options: Seats) -> complex | None:
    """A transitory AR root that echoes the trading days, in a model that has such regressors."""
    if "td" not in preadjusted.effects or _model(fit, options).transitory.whole.size < 3:
        return None
    low, high = _TRADING_DAY_BAND[fit.axis.frequency]
    return next((root for root in _regular_roots(fit) if low < np.degrees(np.angle(root)) < high), None)


def _with_cycle_alone(preadjusted: Preadjusted, fit: Fit, cycle: complex) -> Fit:
    """The third AR root would leave the adjusted series with the cycle, so an MA term takes over from it."""
    _, d, q, *seasonal = fit.arima.orders
    fixed = (Preset("ar1", 2 * cycle.real, True), Preset("ar2", -(abs(cycle) ** 2), True))
    return _refit(preadjusted, fit, Arima.of(2, d, q + (q < 3), *seasonal), fixed)


def _approximate(
    preadjusted: Preadjusted, fit: Fit, found: Canonical, options: Seats
) -> tuple[Fit, Canonical]:
    """Simplify a step at a time until a decomposition exists."""
    while not found.admissible and (simpler := _simpler(fit)):
        try:
            fit = _refit(preadjusted, fit, *simpler)
        except AdjustmentError:
            break
        found = canonical(_model(fit, options))
    return fit, found if found.admissible else nearest_admissible(found)


def _simpler(fit: Fit) -> tuple[Arima, tuple[Preset, ...]] | None:
    """The regular AR terms go first, then the seasonal ones, then the MA terms."""
    p, d, q, sp, sd, sq = fit.arima.orders
    capped = tuple(map(min, fit.arima.orders, _HIGHEST_ORDERS))
    if capped != fit.arima.orders:
        return Arima.of(*capped), ()
    if p:
        if any(root.imag == 0 and root.real > _NEARLY_A_DIFFERENCE for root in _regular_roots(fit)):
            d = min(d + 1, 2)
        return Arima.of(p - 1, d, min(q + 1, p - 1 + d, 3), sp, sd, sq), ()
    if sp:
        return Arima.of(0, d, q, 0, 1, 1), ()
    if q > 1 and (sd or not sq):
        return Arima.of(0, d, q - 1, 0, sd, sq), ()
    if sq:
        kept = tuple(Preset(each.name, each.value, True) for each in fit.arma if sd and each.name == "ma1")
        return Arima.of(0, d, q, 0, sd, 0), kept
    return None


def _refit(preadjusted: Preadjusted, before: Fit, arima: Arima, presets: tuple[Preset, ...]) -> Fit:
    """On the pre-adjusted series, so the regression effects stay as they were estimated."""
    no_new_difference = arima.d + arima.seasonal_d <= before.arima.d + before.arima.seasonal_d
    constant = (Predefined("const"),) if has_constant(before) and no_new_difference else ()
    spec = Spec("log" if before.log else "none", arima, constant, forecasts=0, method=None, presets=presets)
    fit = preadjust(Table(preadjusted.axis, preadjusted.linear.on(preadjusted.axis)), spec).fit
    assert fit is not None
    return fit
