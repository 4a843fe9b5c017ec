"""`automdl`: TRAMO's five stages, with the limits that X-13 applies.

The airline model goes first, to find the regressors and outliers. The differences and then the orders
are chosen on the series without their effects. That model must beat the airline and leave no
autocorrelation, or the search is repeated with more outliers. Last, it is rid of what it does not need.
"""

from __future__ import annotations

from dataclasses import dataclass, field, replace

import numpy as np

from x11.core.axis import Table
from x11.identify import checks
from x11.identify.differences import Differences, find_differences
from x11.identify.orders import find_orders
from x11.identify.regressors import (
    CONSTANT,
    SIGNIFICANT,
    Regressors,
    aic_tests,
    try_constant,
    with_constant,
    without_weak,
)
from x11.identify.roots import unit_roots
from x11.identify.trace import Trace
from x11.regarima.data import Data
from x11.regarima.fit import Trial
from x11.regarima.model import Estimate, RegArima
from x11.regarima.outliers import Critical, search
from x11.spec import Arima, AutoModel
from x11.spec.regressors import is_fixed_seasonal

_LOWEST_CRITICAL = 2.8
#: A constant that has come this far stays with less evidence.
_KEEPS_CONSTANT = 1.6
#: The limit for the residuals' autocorrelation loosens by these at the first and the second check.
_LOOSENING = (0.025, 0.04)


@dataclass(frozen=True, eq=False)
class _Standing:
    """An estimate, with what later ones are compared on."""

    estimate: Estimate
    autocorrelation: float
    outliers: int

    @classmethod
    def of(cls, estimate: Estimate) -> _Standing:
        return cls(estimate, checks.autocorrelation(estimate), len(estimate.model.found))


@dataclass(eq=False)
class AutomaticModel:
    """One run. The critical values are its only state: they fall when a model is not good enough."""

    data: Data
    regressors: Regressors
    options: AutoModel
    critical: Critical | None
    trace: Trace
    #: How many times the search has been started.
    _round: int = field(default=1, init=False)

    def run(self, first: Arima) -> Estimate:
        default = _Standing.of(self._default(first))
        if self.options.accept_default and default.autocorrelation < self.options.ljung_box_limit:
            self._note("default", default, True, "accepted without a search")
            return default.estimate
        standing = self._accepted(self._identified(default.estimate, afresh=True), default)
        while True:
            estimate, unsettled = self._trimmed(self._checked(standing.estimate))
            if not unsettled:
                return estimate
            self._lower_critical()
            self._round += 1
            rival = replace(standing, estimate=estimate)
            standing = self._accepted(self._again(estimate, afresh=True), rival)

    @property
    def _may_difference(self) -> bool:
        """By seasons: that would wipe out a fixed seasonal."""
        return self.data.axis.frequency > 1 and not any(map(is_fixed_seasonal, self.regressors))

    def _default(self, arima: Arima) -> Estimate:
        model = RegArima.starting(self.data, arima, self.regressors)
        estimate = self._tested(model) or model.estimate()
        if self.options.check_mean:
            estimate = try_constant(estimate, SIGNIFICANT, self.trace).estimate()
        estimate = self._searched(estimate)
        kept = without_weak(estimate, SIGNIFICANT if self.options.check_mean else None, self.trace)
        return estimate.changed(kept).estimate()

    def _identified(self, estimate: Estimate, *, afresh: bool) -> Estimate:
        """The model that the series calls for without the effects of `estimate`."""
        options, current = self.options, estimate.model
        linear, has_mean = _without_effects(estimate), CONSTANT in current.regressors
        if options.diff:
            found = Differences(*options.diff, has_mean)
        else:
            seasonal = self._may_difference
            found = find_differences(linear, options.max_diff, seasonal, self.trace)
        mean = found.mean if options.check_mean and CONSTANT not in self.regressors else has_mean
        arima = find_orders(linear, (found.regular, found.seasonal), options, self.trace)
        if self._round == 1 and (arima, mean) == (current.arima, has_mean):
            return estimate
        start = RegArima.starting(linear, arima, ()).estimate().parameters
        regressors = with_constant(current.regressors, mean)
        model = RegArima.starting(self.data, arima, regressors, () if afresh else current.found)
        return self._searched(self._tested(model) or replace(model, parameters=start, warm=True).estimate())

    def _again(self, estimate: Estimate, *, afresh: bool) -> Estimate:
        """With no outlier taken out, a new identification would see the same series."""
        return self._identified(estimate, afresh=afresh) if estimate.model.found else self._searched(estimate)

    def _accepted(self, estimate: Estimate, rival: _Standing) -> _Standing:
        """The better of the two if its residuals pass; else a new search's, and at last a large model."""
        standing, original_critical = _Standing.of(estimate), self.critical
        while self._round <= len(_LOOSENING):
            fell_back = estimate is rival.estimate
            if reason := _reason_to_keep(rival, standing, first=self._round == 1):
                self._note("default", standing, False, f"{rival.estimate.model.arima} stays: {reason}")
                kept = rival.estimate.changed().estimate()
                standing, fell_back = replace(rival, estimate=kept, outliers=standing.outliers), True
            limit = self.options.ljung_box_limit + _LOOSENING[self._round - 1]
            passes = standing.autocorrelation <= limit
            self._note("residuals", standing, passes, f"{'within' if passes else 'above'} {limit:g}")
            if passes:
                break
            self._round += 1
            if self._round > len(_LOOSENING) or not self.critical:
                self._round, self.critical = len(_LOOSENING) + 1, original_critical
                return _Standing.of(self._last_resort(standing.estimate))
            self._lower_critical()
            rival, estimate = standing, standing.estimate
            estimate = self._searched(estimate) if fell_back else self._again(estimate, afresh=False)
            standing = _Standing.of(estimate)
        return standing

    def _last_resort(self, estimate: Estimate) -> Estimate:
        _, d, _, sp, sd, sq = estimate.model.arima.orders
        mixed, sp = self.options.mixed, 0 if sd else sp
        if self.options.max_order[1] and self.data.axis.frequency > 1 and (mixed or not sp):
            sq = 1
        for p in (3, 2, 1, 0):
            arima = Arima.of(p, d, int(mixed), sp, sd, sq)
            model = RegArima.starting(self.data, arima, estimate.model.regressors, estimate.model.found)
            if large := self.trace.attempt("last resort", str(arima), model):
                self._note("last resort", _Standing.of(large), True, "no smaller model passed")
                return self._searched(large.changed(found=()).estimate() if model.found else large)
        return estimate

    def _checked(self, estimate: Estimate) -> Estimate:
        """Without weak regressors, with unit roots as differences, and with a constant if one is missing."""
        options = self.options
        kept = without_weak(estimate, options.arma_limit if options.check_mean else None, self.trace)
        if kept != estimate.model.regressors:
            estimate, self._round = estimate.changed(kept).estimate(), len(_LOOSENING) + 1
        had_mean = CONSTANT in kept

        p, d, q, sp, sd, sq = estimate.model.arima.orders
        regular, seasonal = unit_roots(estimate.model.arima, estimate.parameters, 1.05).counts
        regular = int(regular > 0 and d <= 2)
        seasonal = int(seasonal > 0 and sd <= 1 and self._may_difference)
        if regular or seasonal:
            arima = Arima.of(p - regular, d + regular, q, sp - seasonal, sd + seasonal, sq)
            model = self._replacing(estimate, arima, "an AR root is a unit root")
            if had_mean:
                model = try_constant(model.estimate(), _KEEPS_CONSTANT, self.trace)
            estimate = self._searched(replace(model, found=()).estimate())

        p, d, q, sp, sd, sq = estimate.model.arima.orders
        if d and q and abs(checks.regular_ma_sum(estimate) - 1) < 0.001:
            model = self._replacing(
                estimate, Arima.of(p, d - 1, q - 1, sp, sd, sq), "the MA undoes a difference"
            )
            regressors = with_constant(model.regressors, True)
            estimate = self._searched(replace(model, regressors=regressors, found=()).estimate())
            if options.check_mean:
                estimate = try_constant(estimate, _KEEPS_CONSTANT, self.trace).estimate()

        if options.check_mean and not options.diff and not had_mean and (t := checks.mean_t(estimate)) > 2.5:
            self.trace.append(Trial("final checks", "const", "t", t, True, "the residuals' mean is not zero"))
            estimate = estimate.changed(with_constant(estimate.model.regressors, True)).estimate()
        return estimate

    def _trimmed(self, estimate: Estimate) -> tuple[Estimate, bool]:
        """Without its idle top lags; and whether so many were idle that the search should start again."""
        while weak := checks.weak_lags(estimate, self.options.arma_limit):
            p, d, q, sp, sd, sq = estimate.model.arima.orders
            p, sp, q, sq = (order - (i == weak[0][0]) for i, order in enumerate((p, sp, q, sq)))
            reason = f"the top lag's |t| is {weak[0][1]:.2f}"
            estimate = self._replacing(estimate, Arima.of(p, d, q, sp, sd, sq), reason).estimate()
            can_lower = self.critical is not None and max(self.critical) > _LOWEST_CRITICAL
            if len(weak) > 1 and can_lower and self._round <= len(_LOOSENING):
                return estimate, True
        return estimate, False

    def _tested(self, model: RegArima) -> Estimate | None:
        """After the AIC tests, which X-13 starts from zero parameters here."""
        tests = self.data.spec.aic_tests
        start = replace(model, parameters=0 * model.parameters)
        return aic_tests(start, tests, self.trace) if tests else None

    def _searched(self, estimate: Estimate) -> Estimate:
        options = self.data.spec.outliers
        return search(estimate, options, self.critical) if options and self.critical else estimate

    def _lower_critical(self) -> None:
        if self.critical and max(self.critical) > _LOWEST_CRITICAL:
            share = 1 - self.options.reduce_critical
            ao, ls, tc = (max(value * share, _LOWEST_CRITICAL) for value in self.critical)
            self.critical = (ao, ls, tc)
            self.trace.append(Trial("outliers", "lower critical value", "AO", ao, True, "to search again"))

    def _replacing(self, estimate: Estimate, arima: Arima, reason: str) -> RegArima:
        self._note("final checks", _Standing.of(estimate), False, f"{reason}: {arima} replaces it")
        model = RegArima.starting(self.data, arima, estimate.model.regressors, estimate.model.found)
        return replace(model, capped=estimate.model.capped)

    def _note(self, stage: str, standing: _Standing, chosen: bool, reason: str) -> None:
        name = str(standing.estimate.model.arima)
        self.trace.append(
            Trial(stage, name, "Ljung-Box confidence", standing.autocorrelation, chosen, reason)
        )


def _reason_to_keep(rival: _Standing, new: _Standing, *, first: bool) -> str:
    """Why the earlier model stays; empty if it does not."""
    old, model = rival.estimate.model, new.estimate.model
    same = old.arima == model.arima and (CONSTANT in old.regressors) == (CONSTANT in model.regressors)
    if same or rival.outliers > new.outliers:
        return ""
    sigmas = np.sqrt(rival.estimate.variance / new.estimate.variance)
    if new.autocorrelation >= 0.95:
        if rival.autocorrelation < 0.95 and (first or sigmas < 1 / 0.9875):
            return "only its residuals are free of autocorrelation"
    elif rival.autocorrelation < 0.75:
        if sigmas < 1:
            return "its residuals are smaller"
        if rival.autocorrelation < new.autocorrelation and sigmas < 1 / 0.9875:
            return "its residuals are as small, and less autocorrelated"
    p, d, q, sp, sd, sq = model.arima.orders
    if (p, d, sp, sd, sq) == (1, 0, 0, 1, 1) and q <= 1 and new.estimate.parameters[0] >= 0.82:
        return "the new regular AR term is nearly a difference"
    if (p, d, q, sp, sd) == (0, 1, 1, 1, 0) and sq <= 1 and new.estimate.parameters[0] >= 0.65:
        return "the new seasonal AR term is nearly a difference"
    return ""


def _without_effects(estimate: Estimate) -> Data:
    """The series less every regression effect but the constant's.

    X-13 reads the estimated effects as many periods too late as there are backcasts. That changes the
    orders it finds, IBGE's among them, so it is done here too; without backcasts the effects line up.
    """
    model, data = estimate.model, estimate.model.data
    axis, effects = data.axis, np.zeros(data.wide.length)
    for column, coefficient in zip(model.free_columns, estimate.regression.coefficients, strict=True):
        if column.name != "Constant":
            effects += coefficient * column.values
    backcasts = data.series.axis.first - data.extended.first
    forecasts = data.extended.length - data.series.axis.length - backcasts
    late = np.append(effects[axis.extended(0, forecasts).within(data.wide)], np.zeros(backcasts))[backcasts:]
    values = data.series.on(axis) - model.known_effects()[axis.within(data.wide)] - late[: axis.length]
    return replace(data, series=Table(axis, values), missing=())
