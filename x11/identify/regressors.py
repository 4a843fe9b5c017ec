"""Which transform and regressors earn their place: by the AICC, and by their t statistics."""

from __future__ import annotations

import numpy as np

from x11.core.errors import SpecError
from x11.identify.trace import Trace
from x11.regarima.fit import Trial
from x11.regarima.model import Estimate, RegArima
from x11.spec import AicTests, Predefined, Regime, Regressor

CONSTANT = Predefined("const")
SIGNIFICANT = 1.96

Regressors = tuple[Regressor, ...]


def log_test(level: RegArima, log: RegArima, trace: Trace) -> tuple[bool, Estimate]:
    """Whether the log wins, and the estimate under the log."""
    in_levels, in_logs = level.estimate(), log.estimate()
    wins = in_logs.aicc - level.data.spec.log_preference < in_levels.aicc
    values = {"none": in_levels.aicc, "log": in_logs.aicc}
    trace.contest("transform", "AICC", values, "log" if wins else "none")
    return wins, in_logs


def aic_tests(model: RegArima, tests: AicTests, trace: Trace) -> Estimate | None:
    """Trading day, length of month, Easter and the user's regressors, each with those before it settled.

    Every candidate starts from the parameters of `model`. None when there is nothing to test.
    """
    users = tuple(each for each in model.regressors if each.name in tests.user)
    groups: dict[str, list[Regressors]] = {
        "trading day": [(each, *_regimes(each, model.regressors)) for each in tests.trading_day],
        "length of month": [(each,) for each in tests.length],
        "Easter": [(each,) for each in tests.easter],
        "user regressors": [users] if users else [],
    }
    best = None
    for stage, options in groups.items():
        if options:
            best = _aic_test(stage, model, options, tests.threshold, best, trace)
            model = model.with_regressors(best.model.regressors, model.found)
    return best


def _regimes(regressor: Regressor, regressors: Regressors) -> Regressors:
    """Its changes of regime, which stay or go with it."""
    own = regressor.regressor if isinstance(regressor, Regime) else regressor
    return tuple(r for r in regressors if isinstance(r, Regime) and r.regressor == own and r != regressor)


def _aic_test(
    stage: str,
    model: RegArima,
    options: list[Regressors],
    threshold: float,
    known: Estimate | None,
    trace: Trace,
) -> Estimate:
    """`known` is an estimate at hand, which may be one of the candidates."""
    tested = {each for option in options for each in option}
    others = tuple(each for each in model.regressors if each not in tested)
    at_hand = {frozenset(known.model.regressors): known} if known else {}
    without = at_hand.get(frozenset(others)) or model.with_regressors(others, model.found).estimate()
    estimates, best = {"none": without}, "none"
    for option in options:
        name = " ".join([each.name for each in option])
        candidate = model.with_regressors(others + option, model.found)
        if estimate := at_hand.get(frozenset(candidate.regressors)) or trace.attempt(stage, name, candidate):
            estimates[name], rival = estimate, estimates[best]
            simpler = estimate.parameter_count < rival.parameter_count
            if best == "none" or rival.aicc - estimate.aicc > (-threshold if simpler else threshold):
                best = name
    if not without.aicc - estimates[best].aicc > threshold:
        best = "none"
    trace.contest(stage, "AICC", {name: each.aicc for name, each in estimates.items()}, best)
    return estimates[best]


def check_names(tests: AicTests, regressors: Regressors) -> None:
    names = {each.name for each in regressors}
    if unknown := [name for name in tests.user if name not in names]:
        raise SpecError(f"the AIC test names {', '.join(unknown)}, which the regressors do not include")


def with_constant(regressors: Regressors, wanted: bool) -> Regressors:
    return (CONSTANT,) * wanted + tuple(each for each in regressors if each != CONSTANT)


def try_constant(estimate: Estimate, limit: float, trace: Trace) -> RegArima:
    """The model with a constant if its t statistic reaches `limit`, else without one."""
    regressors = estimate.model.regressors
    trial = trace.attempt("constant", "const", estimate.changed(with_constant(regressors, True)))
    if trial is None:
        return estimate.changed(with_constant(regressors, False))
    return trial.changed(with_constant(regressors, _keeps(trial, CONSTANT, limit, trace)))


def without_weak(estimate: Estimate, constant_limit: float | None, trace: Trace) -> Regressors:
    """Less what the AIC tests or the constant's let in, yet has no t statistic that reaches its limit."""
    tests = estimate.model.data.spec.aic_tests or AicTests()
    limits: dict[Regressor, float] = dict.fromkeys(tests.trading_day + tests.easter, SIGNIFICANT)
    if constant_limit is not None:
        limits[CONSTANT] = constant_limit
    regressors = estimate.model.regressors
    limits = {each: limit for each, limit in limits.items() if not _regimes(each, regressors)}
    return tuple(r for r in regressors if r not in limits or _keeps(estimate, r, limits[r], trace))


def _keeps(estimate: Estimate, regressor: Regressor, limit: float, trace: Trace) -> bool:
    names = [column.name for column in estimate.model.data.columns(regressor)]
    free = {column.name: i for i, column in enumerate(estimate.model.free_columns)}
    rows = [free[name] for name in names if name in free]
    if not rows:
        return True
    sizes: list[float] = estimate.t_values.tolist()
    size = max(abs(sizes[row]) for row in rows)
    if len(days := [free[name] for name in names if name in free and name != "Leap Year"]) > 1:
        # Sunday has no column, but its effect is the others' sum.
        variance = estimate.covariance.take(days, 0).take(days, 1).sum()
        size = max(size, float(abs(estimate.regression.coefficients[days].sum()) / np.sqrt(variance)))
    kept = size >= limit
    reason = f"{'reaches' if kept else 'is under'} {limit:g}"
    trace.append(Trial("significance", regressor.name, "|t|", size, kept, reason))
    return kept
