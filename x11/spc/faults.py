"""Where X-13 (version 1.1, build 62) does not compute what a spec says. We do, so the numbers differ."""

from __future__ import annotations

from collections.abc import Iterator

from x11.core.notices import Message
from x11.regarima.fit import Fit
from x11.spec import (
    X11,
    Arima,
    Force,
    Holiday,
    Interval,
    IrregularRegression,
    Outlier,
    Regime,
    Seats,
    Spec,
    UserRegressor,
)
from x11.spec.regressors import is_fixed_seasonal

#: What X-13 puts in a gap unless `series{missingval}` says otherwise.
PLACEHOLDER = 1e9


def x13_faults(spec: Spec) -> Iterator[str]:
    """Those that this spec meets."""
    yield from _of_the_model(spec)
    if isinstance(spec.method, X11) and spec.method.regression:
        yield from _of_the_irregular(spec.method.regression, spec.has_model)
    if isinstance(spec.method, Seats):
        yield from _of_seats(spec)
    if spec.force and spec.force.decimals is not None:
        yield "X-13's rounded series (rnd) misses the yearly totals that it is meant to keep"
    if spec.force and spec.force.type != "none":
        yield from _of_forcing(spec.force, spec)


def _of_the_model(spec: Spec) -> Iterator[str]:
    if spec.power == "logistic" and isinstance(spec.method, X11) and spec.method.mode != "add":
        yield "X-13 does not extend a multiplicative adjustment with logistic forecasts under one half"
    days = [each for each in spec.regressors if each.name.startswith("td")]
    later = any(isinstance(each, Regime) and not each.before for each in days)
    if spec.aic_tests and spec.aic_tests.trading_day and later and len(days) > 1:
        yield "X-13's AIC test drops one of the two sets of trading days"
    if spec.lognormal and spec.backcasts:
        yield "under lognormal, X-13 saves other backcasts (bct) than those that it uses"
    arma = spec.arima.parameter_names if isinstance(spec.arima, Arima) else ()
    fixed = {preset.name for preset in spec.presets if preset.fixed}
    if spec.backcasts and fixed.difference(arma):
        yield "with backcasts, X-13 shifts the regressors of fixed coefficients in time while it estimates"
    users = [each for each in spec.regressors if isinstance(each, UserRegressor)]
    effects = {each.effect for each in users}
    # A constant effect may be either of two types in the file.
    mixed = len(effects) > 1 or (len(users) > 1 and effects == {"constant"})
    if mixed and any(each.name in fixed for each in users):
        yield "with user regressors of several types, X-13 mistakes one for another when one is fixed"
    if spec.missing_value == PLACEHOLDER and spec.transform != "log" and spec.outliers:
        yield "without a log, X-13's placeholder for a missing value, 1e9, blurs its tests for outliers"


def _of_seats(spec: Spec) -> Iterator[str]:
    if spec.power:
        yield "under a power transform, X-13's SEATS components do not add up to the series"
    if any(isinstance(each, UserRegressor) and each.effect == "seasonal" for each in spec.regressors):
        yield "X-13's SEATS takes a user's seasonal regressor for a mean, and removes its effect twice"
    others = [each for each in spec.regressors if not is_fixed_seasonal(each) and each.name != "const"]
    dated = all(isinstance(each, Outlier | Interval) and each.kind != "SO" for each in others)
    if isinstance(spec.arima, Arima) and not any(spec.arima.orders[3:]) and (spec.aic_tests or not dated):
        yield "with no seasonal ARIMA factor, X-13's s11 and s16 do not agree with its other components"


def _of_the_irregular(regression: IrregularRegression, has_model: bool) -> Iterator[str]:
    names = [each.name for each in regression.regressors]
    own_holidays = any(
        isinstance(each, Holiday) or (isinstance(each, UserRegressor) and each.effect == "holiday")
        for each in regression.regressors
    )
    if "td1coef" in regression.aictest or any(name.startswith("td1") for name in names):
        yield "X-13 estimates a one-coefficient trading day of the irregular, but leaves it in the series"
    if "td" in regression.aictest and not any(name.startswith("td") for name in names):
        yield "X-13's AIC test on the irregular fails unless the trading days are among its variables"
    if own_holidays and not any(name.startswith("easter") for name in names):
        yield "X-13 estimates a user's holiday on the irregular, but without Easter leaves it in the series"
    if regression.span.end and has_model:
        yield "with a model, X-13 loses the end of the series after the irregular regression's span"


def _of_forcing(force: Force, spec: Spec) -> Iterator[str]:
    method = spec.method
    if force.target in ("permprioradj", "both") and spec.has_model:
        if force.usefcst and spec.forecasts != 0:
            yield f"when the forecasts complete a year, X-13 takes those of the target {force.target} as zero"
        if spec.backcasts and spec.priors:
            yield f"with backcasts, X-13 shifts the prior factors of the target {force.target} in time"
    if (
        force.target == "calendaradj"
        and isinstance(method, X11)
        and method.mode == "logadd"
        and method.regression
    ):
        yield "under logadd, X-13's totals miss a target adjusted by the irregular regression"


def erratic_likelihood(fit: Fit | None) -> Iterator[Message]:
    """Judged on the model that ran, since an automatic one may be of this form."""
    if fit is None:
        return
    arima = fit.arima
    if arima.seasonal_ma and 1 not in arima.ar and arima.degrees(fit.axis.frequency)[0]:
        english = (
            "the results may differ from X-13's, whose likelihood is erratic for {model}: "
            "it has a seasonal MA term, and AR terms but none at lag 1"
        )
        yield Message("spc_erratic", english, model=str(arima))


def ties(fit: Fit | None) -> Iterator[Message]:
    """Any two of an AO, a level shift at its date and one just after it make the same model."""
    if fit is None:
        return
    listed = {
        (each.kind, fit.axis.position(each.date)): each
        for each in fit.regressors
        if isinstance(each, Outlier)
    }
    for at in sorted({at for _, at in listed}):
        pair = [listed[key] for key in (("AO", at), ("LS", at), ("LS", at + 1)) if key in listed]
        if len(pair) == 2 and set(pair) & set(fit.found_outliers):
            english = (
                "{names} fit as well as another pair, which X-13 may choose by rounding; the adjusted series "
                "is the same, but not that period's trend and irregular. List the pair that you want"
            )
            yield Message(
                "spc_tie", english, names=" and ".join(each.label(fit.axis.frequency) for each in pair)
            )
