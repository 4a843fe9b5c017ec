"""`pickmdl`: the first or the best of a list that forecasts well and leaves clean residuals."""

from __future__ import annotations

import math
from collections.abc import Callable

from x11.core.errors import AdjustmentError
from x11.identify import checks
from x11.identify.trace import Trace
from x11.regarima.accuracy import year_ahead_errors
from x11.regarima.fit import Trial
from x11.regarima.model import Estimate, RegArima
from x11.spec import Arima, PickModel


def pick_model(
    options: PickModel, complete: Callable[[Arima], Estimate], trace: Trace
) -> tuple[Estimate, bool]:
    """The winner, or the first candidate if none passes; and whether one passed.

    `complete` estimates a model with its own AIC tests and outliers.
    """
    first = complete(options.candidates[0])
    shares_regressors = options.identify == "first"
    winner, limit, outcomes = None, options.forecast_limit, []
    for arima in options.candidates:
        try:
            if arima == first.model.arima:
                estimate = first
            elif shares_regressors:
                estimate = RegArima.starting(
                    first.model.data, arima, first.model.regressors, first.model.found
                ).estimate()
            else:
                estimate = complete(arima)
            error = sum(year_ahead_errors(estimate, out_of_sample=options.out_of_sample)) / 3
        except AdjustmentError as failure:
            outcomes.append((arima, math.inf, str(failure)))
            continue
        outcomes.append((arima, error, _fault(estimate, error, options)))
        if not outcomes[-1][2] and error <= limit:
            winner, limit = estimate, error
            if options.method == "first":
                break
    for arima, error, fault in outcomes:
        chosen = winner is not None and arima == winner.model.arima
        reason = fault or ("passes" if chosen else "passes, but another forecasts better")
        trace.append(Trial("pickmdl", str(arima), "forecast error %", error, chosen, reason))
    if winner is None or winner is first or not shares_regressors:
        return winner or first, winner is not None
    return complete(winner.model.arima), True


def _fault(estimate: Estimate, error: float, options: PickModel) -> str:
    if error > options.forecast_limit:
        return f"the forecast error is above {options.forecast_limit:g}%"
    lag = 24 if estimate.model.data.axis.frequency == 12 else 12
    p_value = 100 * checks.ljung_box_p(estimate, lag) if lag < estimate.model.effective else 0.0
    if p_value <= options.q_limit:
        return f"the residuals are autocorrelated (Ljung-Box p = {p_value:.2g}%)"
    if estimate.model.arima.d and checks.regular_ma_sum(estimate) >= options.overdifferencing:
        return "the series is overdifferenced"
    return ""
