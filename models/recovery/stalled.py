"""Finds the ARMA parameters behind an official series whose estimation stopped short of the maximum.

X-13's optimiser stalls on some models with a seasonal AR term, at a point that depends on the last bits
of its arithmetic. No estimation finds that point again, but the figures that were read give it away.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import product

import numpy as np
from scipy.optimize import least_squares

from models.recovery.matching import Candidate, Matcher
from models.recovery.orders import Orders
from models.recovery.trials import Trials
from models.schema.model import Model
from x11 import Result
from x11.core.axis import Floats

_CLOSEST, _SPLITS = 6, 3
_MOST_STEPS = 15
_DECIMALS = 7
#: In usual monthly changes, or index points. A figure further off is an extreme's doing, and counts for less.
_SCALE = 0.01
#: Only the right orders and outliers bring half of the backcasts, forecasts and outliers so close.
_CLOSE = 0.01
_FAILED = 1e3
#: The shapes on which X-13 stalls.
_STALLING = tuple(Orders(0, 1, q, sp, sd, 1) for q, sp, sd in product((1, 2, 3), (1, 2), (0, 1)))


def try_fixed_parameters(matcher: Matcher, candidates: Sequence[Candidate]) -> None:
    """From the simplest orders up, until the trials have a match."""
    best, trials = candidates[0], matcher.trials
    orders = {*list(dict.fromkeys(each.orders for each in candidates))[:_CLOSEST], *_STALLING}
    orders |= {each for each in best.orders.neighbours() if each.parameters < best.orders.parameters}
    splits = list(dict.fromkeys(each.split for each in candidates))
    for split in dict.fromkeys([min(splits, key=matcher.shocks.misfit), *splits[: _SPLITS - 1]]):
        for each in sorted(orders, key=lambda each: (each.parameters, each)):
            if each.parameters and (model := _from_reading(matcher, best._replace(orders=each, split=split))):
                _polish(trials, model)
                if trials.matched:
                    return


def _from_reading(matcher: Matcher, candidate: Candidate) -> Model | None:
    trials, months = matcher.trials, len(matcher.shocks.reading.d1)
    model = matcher.model(candidate).replace(outlier_search=())
    if (start := trials.try_out(model)) is None or start.model is None:
        return None

    def distance(result: Result) -> Floats:
        return matcher.distance(result, candidate.split)

    def typical(model: Model) -> float:
        result = trials.try_out(model)
        return _FAILED if result is None else float(np.median(np.abs(distance(result)[months:])))

    neutral = tuple(0.4 if "ma" in each else 0.1 for each in start.model.arima.parameter_names)
    for parameters in (tuple(each.value for each in start.model.arma), neutral):
        model = _fitted(trials, model.replace(parameters=parameters), distance)
        if not candidate.orders.sd and typical(model) < 10 * _CLOSE:
            model = _fitted(trials, min([model, *trials.centred(model)], key=typical), distance)
        if typical(model) < _CLOSE:
            return model
    return None


def _polish(trials: Trials, model: Model) -> None:
    """Against the official figures themselves, which also tell the centring year."""
    for _ in range(2):
        model = min(trials.centred(model) or [model], key=trials.mean_gap)
        model = _fitted(trials, model, trials.apart)
    trials.run(model)
    trials.run(model.replace(outlier_search=Model.model_fields["outlier_search"].default))


def _fitted(trials: Trials, model: Model, residuals: Callable[[Result], Floats]) -> Model:
    if (start := trials.try_out(model)) is None:
        return model
    failed = np.full(len(residuals(start)), _FAILED)

    def of(parameters: Floats) -> Floats:
        result = trials.try_out(model.model_copy(update={"parameters": tuple(parameters.tolist())}))
        return failed if result is None else np.nan_to_num(residuals(result), posinf=_FAILED, neginf=-_FAILED)

    found = least_squares(
        of, model.parameters, loss="cauchy", f_scale=_SCALE, max_nfev=_MOST_STEPS, ftol=1e-3
    )
    return model.replace(parameters=tuple(found.x.round(_DECIMALS).tolist()))
