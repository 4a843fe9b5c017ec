"""The ARMA orders, by the BIC: the seasonal part, then the regular one, then the seasonal again."""

from __future__ import annotations

import math
from collections.abc import Iterable
from itertools import product
from typing import NamedTuple

from x11.core.errors import ConvergenceError
from x11.identify.checks import is_determined
from x11.identify.differences import ROUGH
from x11.identify.trace import Trace
from x11.regarima.data import Data
from x11.regarima.fit import Trial
from x11.regarima.model import RegArima
from x11.spec import Arima, AutoModel

_SHORTLIST = 5


class _Orders(NamedTuple):
    p: int
    q: int
    sp: int
    sq: int

    @property
    def regular(self) -> int:
        return self.p + self.q

    @property
    def seasonal(self) -> int:
        return self.sp + self.sq


def find_orders(data: Data, differences: tuple[int, int], options: AutoModel, trace: Trace) -> Arima:
    """`data` is free of regression effects."""
    d, sd = differences
    most, most_seasonal = options.max_order
    most_seasonal *= data.axis.frequency > 1
    tried: dict[_Orders, float] = {}

    def arima(orders: _Orders) -> Arima:
        return Arima.of(orders.p, d, orders.q, orders.sp, sd, orders.sq)

    def pairs(ar: int, ma: int) -> list[tuple[int, int]]:
        return [pair for pair in product(range(ar + 1), range(ma + 1)) if options.mixed or not all(pair)]

    def ranked(scores: dict[_Orders, float], candidates: Iterable[_Orders]) -> list[_Orders]:
        for orders in candidates:
            if orders not in tried:
                tried[orders] = _bic(RegArima.starting(data, arima(orders), ()), trace)
            if tried[orders] < math.inf:
                scores[orders] = tried[orders]
        if not scores:
            raise ConvergenceError("none of the candidate ARMA models could be estimated")
        return sorted(scores, key=scores.__getitem__)[:_SHORTLIST]

    scores: dict[_Orders, float] = {}
    best = ranked(scores, (_Orders(3, 0, *pair) for pair in pairs(most_seasonal, most_seasonal)))[0]
    if most < 3:
        trace.contest(
            "seasonal orders", "BIC", {str(arima(k)): v for k, v in scores.items()}, str(arima(best))
        )
        scores = {}
    leaders = ranked(scores, (_Orders(*pair, best.sp, best.sq) for pair in pairs(most, most)))
    best = next((orders for orders in leaders if any(orders)), leaders[0])
    seasonal_ar = 0 if sd == 1 and most_seasonal < 2 else most_seasonal
    leaders = ranked(scores, (_Orders(best.p, best.q, *pair) for pair in pairs(seasonal_ar, most_seasonal)))
    winner = arima(
        _parsimonious({orders: scores[orders] for orders in leaders}, differences, options.balanced)
    )
    trace.contest("orders", "BIC", {str(arima(k)): v for k, v in scores.items()}, str(winner))
    return winner


def _bic(model: RegArima, trace: Trace) -> float:
    """For each observation; infinite for a candidate that is out of the running."""
    name, (p, _, q, sp, _, sq) = str(model.arima), model.arima.orders
    if q and sp and sq and not p:
        # X-13's likelihood of a (0 d q)(1 D 1) model is erratic, so it stalls far from the optimum.
        fault = "passed over, since X-13 misjudges models of this shape and seldom chooses one"
    elif not (estimate := trace.attempt("orders", name, model, ROUGH, with_slopes=True)):
        return math.inf
    elif is_determined(estimate, ROUGH):
        return (
            estimate.parameter_count * math.log(model.effective) - 2 * estimate.log_likelihood
        ) / model.effective
    else:
        fault = "the data do not determine its parameters"
    trace.append(Trial("orders", name, "BIC", math.inf, False, fault))
    return math.inf


def _parsimonious(leaders: dict[_Orders, float], differences: tuple[int, int], balanced: bool) -> _Orders:
    """The best, or a runner-up that is simpler or better balanced at little cost. Never white noise."""
    ranking, scores = list(leaders), list(leaders.values())
    spread = scores[-1] - scores[0] if len(scores) == _SHORTLIST else math.inf
    scale = 1 / 16 if spread < 0.003 else 1 / 4 if spread < 0.03 else 1.0
    chosen, spent = 0, 0.0
    for i in range(1, len(ranking)):
        margin = _simplicity_margin(ranking[chosen], ranking[i], runner_up=i == 1)
        if balanced:
            margin = max(margin, _balance_margin(ranking[chosen], ranking[i], differences))
        if scores[i] - scores[chosen] < margin * scale - spent:
            chosen, spent = i, spent + scores[i] - scores[0]
    return ranking[chosen + (not any(ranking[chosen]) and chosen + 1 < len(ranking))]


def _simplicity_margin(held: _Orders, rival: _Orders, runner_up: bool) -> float:
    """How much BIC the rival's shape is worth."""
    if rival.seasonal == held.seasonal and rival.regular:
        if rival.p < held.p and rival.q == held.q:
            return 0.0075
        if rival.regular < held.regular or (runner_up and (held.regular, rival.regular) == (0, 1)):
            return 0.0025
    return 0.0025 if rival.regular == held.regular and 0 < rival.seasonal < held.seasonal else 0.0


def _balance_margin(held: _Orders, rival: _Orders, differences: tuple[int, int]) -> float:
    """A model is balanced when its MA order equals its AR order with the differences."""
    d, sd = differences
    (regular, seasonal), (rival_regular, rival_seasonal) = (
        (abs(each.p + d - each.q), abs(each.sp + sd - each.sq)) for each in (held, rival)
    )
    same_regular, same_seasonal = rival.regular == held.regular, rival.seasonal == held.seasonal
    if same_regular and same_seasonal and (rival_regular < regular or rival_seasonal < seasonal):
        return 0.01
    closer = rival_regular < regular and rival.regular <= held.regular and rival.p > 0 and rival.q > 0
    better = (
        rival_regular == rival_seasonal == 0
        or (same_seasonal and (closer or (rival.regular > held.regular and rival_regular == 0)))
        or (same_regular and not same_seasonal and rival.seasonal > 0 and rival_seasonal == 0)
    )
    return 0.0025 if better else 0.0
