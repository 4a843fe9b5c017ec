"""How many differences a series needs, from the roots of small models (Gómez and Maravall, 2001).

An autoregression finds the roots that are plainly unit roots. ARMA(1,1) models, regular and seasonal,
then find those that a moving average masks. The limits are the ones that X-13 applies.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from x11.core.axis import Floats
from x11.core.errors import AdjustmentError
from x11.identify.hannan_rissanen import hannan_rissanen
from x11.identify.regressors import CONSTANT
from x11.identify.roots import unit_roots
from x11.identify.trace import Trace
from x11.regarima.data import Data
from x11.regarima.fit import Trial
from x11.regarima.model import RegArima
from x11.spec import Arima

#: Candidate models are estimated only this closely.
ROUGH = 1e-3
_PLAIN_ROOT = 1 / 0.96
#: An AR coefficient this close to 1 is a unit root: regular, seasonal.
_NEAR_ONE = (0.136, 0.19)
#: AR and MA coefficients this close cancel. Each further round narrows the gap.
_CANCEL, _NARROWING = 0.1, 0.002
_ROUNDS = 6


@dataclass(frozen=True)
class Differences:
    regular: int
    seasonal: int
    #: Whether the differenced series has a significant mean.
    mean: bool


def find_differences(data: Data, limits: tuple[int, int], seasonal: bool, trace: Trace) -> Differences:
    """`data` is free of regression effects. `seasonal` allows the models a seasonal part."""
    model = RegArima.starting(data, Arima.of(2, 0, 0, int(seasonal)), ())
    roots = unit_roots(model.arima, hannan_rissanen(model), _PLAIN_ROOT)
    if roots.explosive:
        roots = unit_roots(model.arima, _by_likelihood(model), _PLAIN_ROOT)
    orders, nearest = roots.counts, roots.nearest
    _record(trace, "AR roots", orders, max(nearest))

    doubtful = False
    for turn in range(1, _ROUNDS + 1):
        if orders[0] > limits[0] or orders[1] > limits[1]:
            break
        model = RegArima.starting(
            data, Arima.of(1, orders[0], 1, int(seasonal), orders[1], int(seasonal)), ()
        )
        values = None if doubtful else hannan_rissanen(model)
        if values is None or (turn > 1 and not any(orders)):
            values = _by_likelihood(model, values)
        ar, ma = values.reshape(2, -1).tolist()
        cancels = [abs(a - m) <= _CANCEL - _NARROWING * turn for a, m in zip(ar, ma, strict=True)]
        more, doubtful = _masked_roots(ar, cancels, orders[1])
        again = doubtful or any(more)
        if all(more):  # one at a time
            more = _stronger(nearest)
        elif not any(orders) and not any(more):
            plain = max(nearest) >= 0.9 if any(cancels) else False
            if turn == 1 and (plain or _nearly_plain(ar, nearest)):
                more, doubtful, again = _stronger(nearest), False, True
            elif abs(1 - ar[0]) <= 0.15 or (seasonal and abs(1 - ar[1]) <= 0.25):
                nearest = (ar[0], ar[-1] if seasonal else -math.inf)
                more = _stronger(nearest)
        orders = (orders[0] + more[0], orders[1] + more[1])
        _record(trace, f"{model.arima}", orders, max(ar))
        if not again or orders[0] > 2 or orders[1] > 1:
            break
    mean = _has_mean(model if any(orders) else None, data, trace)
    return Differences(min(orders[0], limits[0], 2), min(orders[1], limits[1], 1), mean)


def _masked_roots(ar: list[float], cancels: list[bool], seasonal_differences: int) -> tuple[list[int], bool]:
    """The differences to add, and whether a coefficient is too wild to trust."""
    more, doubtful = [0, 0], False
    for part, value in enumerate(ar):
        near = abs(1 - value) <= _NEAR_ONE[part]
        if abs(value) > (1.02 if near else 1.12):
            doubtful = True
        elif near and not cancels[part] and not (part and seasonal_differences):
            more[part], doubtful = 1, False
    return more, doubtful


def _nearly_plain(ar: list[float], nearest: tuple[float, float]) -> bool:
    """Whether the autoregression's roots fell only just short."""
    gaps = [abs(1 - value) for value in ar]
    if (gaps[0] <= 0.15 or min(gaps[1:], default=1) <= 0.16) and (nearest[0] >= 0.9 or nearest[1] >= 0.88):
        return True
    return (len(ar) > 1 or gaps[0] <= 0.16) and (nearest[0] >= 0.91 or nearest[1] >= 0.89)


def _stronger(nearest: tuple[float, float]) -> list[int]:
    return [1, 0] if nearest[0] > nearest[1] else [0, 1]


def _by_likelihood(model: RegArima, start: Floats | None = None) -> Floats:
    if start is not None and np.abs(start).max() < 1:
        model = replace(model, parameters=start)
    try:
        return model.estimate(ROUGH).parameters
    except AdjustmentError:
        return model.parameters


def _has_mean(model: RegArima | None, data: Data, trace: Trace) -> bool:
    """With no model, the series is not differenced and its plain mean is tested."""
    length = data.axis.length
    if model is None:
        values = data.series.on(data.axis)
        size = math.sqrt(length) * abs(values.mean()) / values.std()
        limit = 1.96 if length <= 80 else 2.0 if length <= 200 else 2.55
    elif estimate := trace.attempt("mean", "const", replace(model, regressors=(CONSTANT,)), ROUGH):
        size = abs(estimate.t_values[0])
        limit = (1.96, 1.98, 2.1, 2.3, 2.5)[int(np.searchsorted((80, 155, 230, 350), length))]
    else:
        return False
    kept = bool(size >= limit)
    trace.append(
        Trial("mean", "const", "|t|", float(size), kept, f"{'reaches' if kept else 'is under'} {limit}")
    )
    return kept


def _record(trace: Trace, source: str, orders: tuple[int, int], largest: float) -> None:
    candidate = f"d={orders[0]} D={orders[1]}"
    trace.append(Trial("differences", candidate, "largest AR root left", max(largest, 0.0), True, source))
