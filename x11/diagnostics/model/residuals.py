"""Do the model's residuals look like the Gaussian white noise that it assumes?"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from x11.core.axis import Floats
from x11.diagnostics.finding import GRADES, Finding, grade_assumption, graded
from x11.regarima.fit import Fit
from x11.spec import Interval, Outlier
from x11.stats.correlogram import Correlogram
from x11.stats.statistics import autocorrelations, centred
from x11.stats.tails import Outcome, chi2_tail, f_tail, normal_tails, ratio

#: Fewer residuals than this say nothing about their distribution.
_ENOUGH = 20


@dataclass(frozen=True, eq=False, kw_only=True)
class LjungBox(Finding):
    lag: int
    degrees_of_freedom: int
    correlogram: Correlogram


@dataclass(frozen=True, eq=False, kw_only=True)
class Normality(Finding):
    """D'Agostino and Pearson's K², with the three moments that X-13 prints."""

    skewness: float
    kurtosis: float
    geary: float
    #: The same three as standard normal deviates.
    deviates: tuple[float, float, float]


def innovations(fit: Fit) -> Floats:
    """One residual for each observation left after differencing."""
    return fit.residuals.values[-fit.effective :]


def correlogram_of(fit: Fit, lags: int, *, squares: bool = False) -> Correlogram:
    values = centred(innovations(fit))
    values = centred(values**2) if squares else values
    return Correlogram(autocorrelations(values, lags), len(values), sum(not each.fixed for each in fit.arma))


def ljung_box(fit: Fit) -> LjungBox | None:
    lag = _two_years(fit)
    correlogram = correlogram_of(fit, lag)
    test = correlogram.ljung_box(lag)
    if test is None:
        return None
    grade = grade_assumption(test.p_value)
    verdicts = (
        "The residuals show no autocorrelation.",
        "The residuals may be autocorrelated.",
        "The residuals are autocorrelated: the model misses part of the series' pattern.",
    )
    return LjungBox(
        key="ljung_box",
        statistic=test.statistic,
        p_value=test.p_value,
        grade=grade,
        verdict=verdicts[GRADES.index(grade)],
        lag=lag,
        degrees_of_freedom=lag - correlogram.parameters,
        correlogram=correlogram,
    )


def normality(values: Floats) -> Normality | None:
    n, deviations = len(values), centred(values)
    if n < _ENOUGH or not deviations.any():
        return None
    scores = deviations / math.sqrt(deviations @ deviations / n)
    squares = scores * scores
    skewness, kurtosis, geary = (
        float(x.mean()) for x in (squares * scores, squares * squares, np.abs(scores))
    )
    deviates = _skewness_deviate(skewness, n), _kurtosis_deviate(kurtosis, n), _geary_deviate(geary, n)
    statistic = deviates[0] ** 2 + deviates[1] ** 2
    grade = grade_assumption(p_value := chi2_tail(statistic, 2))
    verdicts = (
        "The residuals look normal.",
        "The residuals may not be normal.",
        "The residuals are not normal: look for unmodelled outliers, and distrust the forecast intervals.",
    )
    return Normality(
        key="normality",
        statistic=statistic,
        p_value=p_value,
        grade=grade,
        verdict=verdicts[GRADES.index(grade)],
        skewness=skewness,
        kurtosis=kurtosis,
        geary=geary,
        deviates=deviates,
    )


def skewness(shape: Normality) -> Finding:
    verdicts = ("The residuals are symmetric.", "The residuals may be skewed.", "The residuals are skewed.")
    return _assumption("skewness", Outcome(shape.skewness, normal_tails(shape.deviates[0])), verdicts)


def homoskedasticity(fit: Fit) -> Finding | None:
    """McLeod and Li's test: Ljung-Box on the squares, with X-13's degrees of freedom."""
    lag = _two_years(fit)
    test = correlogram_of(fit, lag, squares=True).ljung_box(lag)
    verdicts = (
        "The residuals' variance is steady.",
        "The residuals' variance may change over time.",
        "Large residuals come in clusters: their variance changes over time.",
    )
    return test and _assumption("homoskedasticity", test, verdicts)


def forecast_bias(fit: Fit) -> Finding | None:
    earlier, recent = _split(fit)
    if len(earlier) < len(recent):
        return None
    f = ratio(float(recent.sum()) ** 2 / len(recent), earlier @ earlier / len(earlier))
    test = Outcome(math.copysign(math.sqrt(f), recent.sum()), f_tail(f, 1, len(earlier)))
    side = "low" if test.statistic > 0 else "high"
    verdicts = (
        "The last 18 months' one-step forecasts are unbiased.",
        f"The last 18 months' one-step forecasts may run {side}.",
        f"The last 18 months' one-step forecasts run {side}.",
    )
    return _assumption("forecast_bias", test, verdicts)


def forecast_error(fit: Fit) -> Finding | None:
    earlier, recent = _split(fit)
    if len(earlier) < len(recent):
        return None
    f = ratio(recent @ recent / len(recent), earlier @ earlier / len(earlier))
    verdicts = (
        "The last 18 months' one-step errors are no larger than earlier ones.",
        "The last 18 months' one-step errors may be larger than earlier ones.",
        "The last 18 months' one-step errors are larger than earlier ones.",
    )
    return _assumption("forecast_error", Outcome(f, f_tail(f, len(recent), len(earlier))), verdicts)


def outlier_share(fit: Fit) -> Finding:
    count = sum(isinstance(regressor, Outlier | Interval) for regressor in fit.regressors)
    share = 100 * count / fit.axis.length
    grade = GRADES[(share > 3) + (share > 5)]
    verdict = f"The model has {count} outlier{'s' * (count != 1)} in {fit.axis.length} observations"
    verdict += {"good": ".", "uncertain": ", which is many."}.get(grade, ": too many for it to fit well.")
    return Finding(key="outlier_share", statistic=share, grade=grade, verdict=verdict)


def _assumption(key: str, test: Outcome, verdicts: tuple[str, str, str]) -> Finding:
    return graded(key, test, grade_assumption(test.p_value), verdicts)


def _two_years(fit: Fit) -> int:
    return min(2 * fit.axis.frequency, fit.effective - 1)


def _split(fit: Fit) -> tuple[Floats, Floats]:
    values, recent = innovations(fit), 3 * fit.axis.frequency // 2
    return values[:-recent], values[-recent:]


def _skewness_deviate(skewness: float, n: int) -> float:
    """D'Agostino's transformation."""
    scaled = skewness * math.sqrt((n + 1) * (n + 3) / (6 * (n - 2)))
    peakedness = 3 * (n * n + 27 * n - 70) * (n + 1) * (n + 3) / ((n - 2) * (n + 5) * (n + 7) * (n + 9))
    w2 = math.sqrt(2 * (peakedness - 1)) - 1
    return math.asinh(scaled * math.sqrt((w2 - 1) / 2)) / math.sqrt(math.log(w2) / 2)


def _kurtosis_deviate(kurtosis: float, n: int) -> float:
    """Anscombe and Glynn's transformation."""
    variance = 24 * n * (n - 2) * (n - 3) / ((n + 1) ** 2 * (n + 3) * (n + 5))
    scaled = (kurtosis - 3 * (n - 1) / (n + 1)) / math.sqrt(variance)
    skew = 6 * (n * n - 5 * n + 2) / ((n + 7) * (n + 9))
    skew *= math.sqrt(6 * (n + 3) * (n + 5) / (n * (n - 2) * (n - 3)))
    a = 6 + 8 / skew * (2 / skew + math.sqrt(1 + 4 / skew**2))
    # The approximating distribution has a lower bound, which two-valued residuals can pass.
    base = max(1 + scaled * math.sqrt(2 / (a - 4)), 1e-6)
    return (1 - 2 / (9 * a) - math.cbrt((1 - 2 / a) / base)) / math.sqrt(2 / (9 * a))


def _geary_deviate(geary: float, n: int) -> float:
    mean = math.sqrt(2 / math.pi) * (1 + 1 / (4 * (n - 1)))
    return (geary - mean) / math.sqrt((1 - 3 / math.pi) / n)
