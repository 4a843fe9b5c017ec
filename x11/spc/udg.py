"""The summary that X-13 writes under its flag `-s`: one `key: value` a line."""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import groupby
from typing import TypeAlias

from x11.core.axis import UNITS, Axis
from x11.diagnostics.suite import Diagnosed
from x11.regarima.design import ORDINALS
from x11.regarima.fit import Coefficient, Fit, Trial
from x11.spc import estimates
from x11.spc.layout import scientific
from x11.spc.reader import SpecFile
from x11.spec import X11, AutoModel, Easter, Feast, Interval, Outlier, PickModel, Seats, UserRegressor
from x11.spec.model import cut

Entries: TypeAlias = Iterator[tuple[str, object]]

_MODES = {"mult": "multiplicative", "add": "additive", "logadd": "logarithmic", "pseudoadd": "pseudo-add"}
_TRANSFORMS: dict[object, str] = {
    "log": "Log(y)",
    "none": "No transformation",
    "sqrt": "sqrt(y)",
    "logistic": "log(y/(1-y))",
}
_FILTERS = {"msr": "MSR", "x11default": "def", "stable": "Stbl"}
_OUTLIER_KEYS = {
    "AO": "ao",
    "LS": "ls",
    "TC": "tc",
    "SO": "so",
    "Rp": "rp",
    "TL": "tls",
    "QI": "rp",
    "QD": "rp",
}


def entries(file: SpecFile, result: Diagnosed, name: str) -> dict[str, str]:
    """X-13's keys for the series, the model and the method. The diagnostics write their own."""
    found = dict(_series(file, result, name))
    if fit := result.model:
        found |= _model(result, fit)
        found |= _choices(file, result, fit)
        found |= _coefficients(file, fit)
        found |= _outlier_counts(fit)
        found |= _likelihood(fit)
    found |= _criteria(result)
    found |= _method(file, result)
    return {key: str(value) for key, value in found.items()}


def _yes(truth: object) -> str:
    return "yes" if truth else "no"


def _span(axis: Axis) -> str:
    if axis.frequency == 1:
        return f"{axis.start.year} to {axis.end.year}"
    unit, dates = UNITS.get(axis.frequency, "period"), (axis.start, axis.end)
    return " to ".join(f"{ORDINALS[period - 1]:>4} {unit},{year}" for year, period in dates)


def _series(file: SpecFile, result: Diagnosed, name: str) -> Entries:
    yield "srstit", file.blocks["series"].text("title") or f"dessaz run of {name}"
    yield "srsnam", name
    yield "freq", f"{result.axis.frequency:5}"
    yield "span", _span(result.axis)
    yield "nobs", f"{result.axis.length:5}"
    yield "mdg", _yes(result.model)
    metadata = file.blocks["metadata"]
    values = metadata.texts("values")
    keys = metadata.texts("keys") or [f"key{number}" for number in range(1, len(values) + 1)]
    yield from ((f"metadata.{key}", value) for key, value in zip(keys, values, strict=False))


def _model(result: Diagnosed, fit: Fit) -> Entries:
    spec, forecast = result.spec, result.preadjusted.forecast
    transform = (
        _TRANSFORMS.get(fit.scale.name)
        or f"{fit.scale.power:.2f}^2+((y^{fit.scale.power:5.2f})-1)/{fit.scale.power:5.2f}"
    )
    yield "transform", "Automatic selection" if spec.transform == "auto" else transform
    if spec.transform == "auto":
        yield "aictrans", transform
    yield "nfcst", f"{forecast.axis.length if forecast else 0:5}"
    if forecast:
        yield "ciprob", f"{spec.forecast_probability:12.6f}"
    yield "modelspan", _span(fit.axis)
    yield "nobsmodelspan", f"{fit.axis.length:6}"
    yield "arimamdl", fit.arima
    yield "maxiter", f"{spec.estimation.max_iterations:6}"
    yield "tol", " " + scientific(spec.estimation.tolerance, 6, "")
    yield "converged", "yes"
    if spec.outliers and fit.critical:
        yield "outlierspan", _span(cut(fit.axis, spec.outliers.span, "outlier span"))
        given = spec.outliers.critical
        for kind, value, own in zip(
            ("AO", "LS", "TC"), fit.critical, given if isinstance(given, tuple) else (given,) * 3, strict=True
        ):
            if kind in spec.outliers.types:
                yield f"{kind.lower()}crit", f"{value:6.3f} {'' if own else '*'}"


def _choices(file: SpecFile, result: Diagnosed, fit: Fit) -> Entries:
    """The outcomes of automatic modelling and of the AIC tests."""
    search = {AutoModel: "automdl", PickModel: "pickmdl"}.get(type(result.spec.arima))
    yield "automodeltype", search or "none"
    if search:
        for rank, trial in enumerate(best_five(result), 1):
            yield f"automdl.best5.mdl{rank}", trial.candidate
            yield f"automdl.best5.bic{rank}", f"{trial.value:.3f}"
        yield "automdl", fit.arima
    tests = result.spec.aic_tests
    if tests is None:
        yield "aictest", "none"
        return
    kept = [each.name for each in fit.regressors]
    asked = []
    if tests.trading_day:
        asked.append(tests.trading_day[0].name)
        yield "aictest.td", next((each.name for each in tests.trading_day if each.name in kept), "no")
    for length in tests.length:
        asked.append(length.name)
        yield f"aictest.{length.name}", _yes(length.name in kept)
    if tests.easter:
        asked.append("easter")
        windows = [
            each.days for each in fit.regressors if isinstance(each, Easter | Feast) and each in tests.easter
        ]
        yield "aictest.e", _yes(windows)
        yield "aictest.e.window", f"{windows[0] if windows else -99999:6}"
    if tests.user:
        asked.append("user")
        yield "aictest.u", _yes(set(tests.user) & set(kept))
    yield "aictest", " ".join(asked)


def best_five(result: Diagnosed) -> list[Trial]:
    """Of the last search for orders."""
    tried = (trial for trial in result.trials if trial.value < math.inf)
    searches = [
        list(trials) for stage, trials in groupby(tried, lambda trial: trial.stage) if stage == "orders"
    ]
    return sorted(searches[-1], key=lambda trial: trial.value)[:5] if searches else []


def _criteria(result: Diagnosed) -> Entries:
    """The AICCs of the two transforms, and by how much each tested regressor last lowered the AICC."""
    tests = result.spec.aic_tests
    keys = {"trading day": "td", "Easter": "e", "user regressors": "u"}
    if tests and tests.length:
        keys["length of month"] = tests.length[0].name
    contests = (trial for trial in result.trials if trial.criterion == "AICC")
    for stage, trials in groupby(contests, lambda trial: trial.stage):
        values = {trial.candidate: trial.value for trial in trials}
        if stage == "transform":
            yield "aictest.trans.aicc.nolog", scientific(values["none"], 15, " ")
            yield "aictest.trans.aicc.log", scientific(values["log"], 15, " ")
        elif stage in keys and len(values) > 1:
            without = values.pop("none")
            yield f"aictest.diff.{keys[stage]}", scientific(without - min(values.values()), 10, " ")


def _estimate(coefficient: Coefficient, digits: int) -> str:
    values = (coefficient.value, coefficient.standard_error, coefficient.t_value)
    return " ".join([*(scientific(value, digits) for value in values), "(fixed)" * coefficient.fixed])


def _coefficients(file: SpecFile, fit: Fit) -> Entries:
    listed, lags = estimates.terms(file, fit), estimates.lags(fit)
    derived = list(estimates.derived(listed, fit))
    yield "nreg", f"{len(fit.regression):3}"
    yield from ((f"{term.group}${term.name}", _estimate(term.coefficient, 15)) for term in listed)
    if derived:
        yield "nregderived", f"{len(derived):3}"
    yield from ((f"{term.group}${term.name}", _estimate(term.coefficient, 15)) for term in derived)
    yield "nonseasonaldiff", f"{fit.arima.d:3}"
    yield "seasonaldiff", f"{fit.arima.seasonal_d:3}"
    yield "nmodel", f"{len(lags):3}"
    for operator, factor, period, lag, coefficient in lags:
        yield f"{operator}${factor}${period:02}${lag:02}", _estimate(coefficient, 14)
    yield "variance$mle", scientific(fit.variance, 14, " ")
    yield "variance$se", scientific(estimates.variance_error(fit), 14, " ")


def _outlier_counts(fit: Fit) -> Entries:
    users = [each.effect for each in fit.regressors if isinstance(each, UserRegressor)]
    typed = [effect for effect in users if effect in ("ao", "ls", "so")]
    kinds = typed + [
        _OUTLIER_KEYS[each.kind] for each in fit.regressors if isinstance(each, Outlier | Interval)
    ]
    yield from ((f"outlier.{key}", f"{kinds.count(key):2}") for key in _OUTLIER_KEYS.values())
    if users:
        yield "outlier.user", f"{len(typed):2}"
    yield "outlier.total", f"{len(kinds):2}"
    if fit.critical:
        yield "autoout", f"{len(fit.found_outliers):2}"


def _likelihood(fit: Fit) -> Entries:
    yield "nefobs", f"{fit.effective:6}"
    values = (fit.log_likelihood, fit.aic, fit.aicc, fit.bic, fit.hannan_quinn)
    yield from zip(("loglikelihood", "aic", "aicc", "bic", "hq"), map("{:12.4f}".format, values), strict=True)
    for operator, factor, number, root in estimates.roots(fit):
        yield f"roots.{operator}.{factor}.{number:02}".lower(), "\t".join(map(scientific, root))


def _method(file: SpecFile, result: Diagnosed) -> Entries:
    spec, method = result.spec, result.spec.method
    if method is None:
        return
    mode = _MODES[result.mode]
    if isinstance(method, Seats):
        yield "samode", "SEATS seasonal adjustment"
        yield "samodeseats", f"{_MODES['add' if result.mode == 'add' else 'logadd']} seasonal adjustment"
        yield "seatsadj", "yes"
        yield "seatsmdl", result.decisions["decomposed_model"]
    else:
        yield "samode", f"{'auto-mode' if spec.transform == 'auto' else mode} seasonal adjustment"
    if spec.transform == "auto" or isinstance(method, Seats):
        yield "finmode", mode
    if not isinstance(method, X11):
        return
    yield "adjtot", _yes(spec.force and spec.force.type != "none")
    filters = method.seasonalma
    filters = (filters,) * result.axis.frequency if isinstance(filters, str) else filters
    yield "siglim", " ".join(map("{:12.6f}".format, method.sigmalim))
    yield "seasonalma", " ".join(_FILTERS.get(name, name[1:]).ljust(5) for name in filters)
    yield "trendma", method.trendma or "default"
    yield "x11regress", _yes(method.regression and method.regression.estimates)
    for term in estimates.irregular_terms(file, result.decisions, "c15"):
        yield f"{term.group}${term.name}", _estimate(term.coefficient, 15)
    yield from _moving_seasonality(result)
    if "msr_filter" in result.decisions:
        yield "sfmsr", str(result.decisions["msr_filter"]).removeprefix("s")
    if method.trendma is None:
        yield "d7trendma", f"{result.decisions['henderson_d7']:3}"
        yield "finaltrendma", f"{result.decisions['henderson']:3}"


def _moving_seasonality(result: Diagnosed) -> Entries:
    """Table D9A, and the ratios that chose the seasonal filter."""
    decisions = result.decisions
    for key, value in decisions.items():
        if key.startswith("msr_trial_"):
            yield f"autosf.msr{int(key.removeprefix('msr_trial_')):02}", f"{value:6.2f}"
    for month in range(1, result.axis.frequency + 1):
        row = (decisions[f"{name}_{month:02}"] for name in ("irregular_change", "seasonal_change", "msr"))
        yield f"d9a.{month:02}", " ".join(scientific(float(value), 10, " ") for value in row)
