"""The one shape that every diagnostic has, and the stable keys that name them."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal, TypeAlias

from x11.stats.tails import Outcome

#: Always in terms of the adjustment: `good` is what its author hopes to see.
Grade: TypeAlias = Literal["good", "uncertain", "bad", "severe"]
GRADES: tuple[Grade, ...] = ("good", "uncertain", "bad", "severe")

Group: TypeAlias = Literal["seasonality", "residual", "quality", "model", "stability", "overall"]

#: `quick` reads the finished result. `release` adds `likelihood`, which refits the model a few times.
#: `full` adds those that adjust the series again and again, and the second opinions.
Depth: TypeAlias = Literal["quick", "release", "full"]


@dataclass(frozen=True, eq=False, kw_only=True)
class Finding:
    """A diagnostic in brief. `statistic` is always finite; `verdict` is one or two English sentences.

    Example:
        >>> adjust(series, Spec()).diagnostics.q.grade
        'good'
    """

    key: str
    statistic: float
    p_value: float | None = None
    grade: Grade
    verdict: str

    @property
    def title(self) -> str:
        return TITLES[self.key]

    @property
    def group(self) -> Group:
        return _GROUPS[self.key]

    @property
    def failed(self) -> bool:
        return self.grade in ("bad", "severe")


def grade_residual(p_value: float) -> Grade:
    """For an effect that the adjustment should have removed. The limits are JDCruncheR's."""
    return GRADES[(p_value < 0.05) + (p_value < 0.01) + (p_value < 0.001)]


def grade_assumption(p_value: float) -> Grade:
    """For an assumption of the model. The limits are JDCruncheR's."""
    return GRADES[(p_value < 0.1) + (p_value < 0.01)]


def grade_presence(p_value: float, level: float = 0.01) -> Grade:
    """For seasonality in the series to be adjusted, where rejecting the null is the good news."""
    return GRADES[(p_value >= level) + (p_value >= 0.05)]


def graded(key: str, test: Outcome, grade: Grade, verdicts: tuple[str, str, str]) -> Finding:
    """A test's finding. `verdicts` are for good, uncertain, and anything worse."""
    verdict = verdicts[min(GRADES.index(grade), 2)]
    return Finding(key=key, statistic=test.statistic, p_value=test.p_value, grade=grade, verdict=verdict)


#: Keys are stored with releases, so none is ever renamed or given a new meaning.
_CATALOGUE: Mapping[Group, Mapping[str, str]] = {
    "seasonality": {
        "identifiable_seasonality": "Identifiable seasonality",
        "stable_seasonality": "Stable seasonality (F)",
        "moving_seasonality": "Moving seasonality (F)",
        "kruskal_wallis": "Stable seasonality (Kruskal-Wallis)",
        "qs_original": "Seasonality in the original series (QS)",
        "spectrum_original": "Spectral peaks in the original series",
        "friedman": "Seasonality in the original series (Friedman)",
        "fisher": "Periodicity in the original series (Fisher)",
        "hegy": "Seasonal unit roots (HEGY)",
    },
    "residual": {
        "residual_seasonality": "Residual seasonality (F)",
        "residual_seasonality_recent": "Residual seasonality, last three years (F)",
        "qs_adjusted": "Seasonality in the adjusted series (QS)",
        "qs_irregular": "Seasonality in the irregular (QS)",
        "seasonal_f_adjusted": "Seasonality in the adjusted series, last eight years (F)",
        "seasonal_f_irregular": "Seasonality in the irregular, last eight years (F)",
        "trading_day_adjusted": "Trading days in the adjusted series (F)",
        "trading_day_irregular": "Trading days in the irregular (F)",
        "spectrum_adjusted": "Spectral peaks in the adjusted series",
        "spectrum_irregular": "Spectral peaks in the irregular",
    },
    "quality": {
        "m1": "M1: the irregular's share of three-month changes",
        "m2": "M2: the irregular's share of the stationary variance",
        "m3": "M3: the irregular's changes against the trend's",
        "m4": "M4: runs in the irregular",
        "m5": "M5: time for the trend to outgrow the irregular",
        "m6": "M6: the irregular's yearly changes against the seasonal's",
        "m7": "M7: moving against stable seasonality",
        "m8": "M8: fluctuation of the seasonal",
        "m9": "M9: drift of the seasonal",
        "m10": "M10: recent fluctuation of the seasonal",
        "m11": "M11: recent drift of the seasonal",
        "q": "Q",
        "q2": "Q without M2",
        "mcd": "Periods for cyclical dominance (MCD)",
    },
    "model": {
        "ljung_box": "Independence of the residuals (Ljung-Box)",
        "normality": "Normality of the residuals",
        "skewness": "Skewness of the residuals",
        "homoskedasticity": "Constant variance of the residuals",
        "forecast_bias": "Bias of recent one-step forecasts",
        "forecast_error": "Size of recent one-step forecast errors",
        "outlier_share": "Share of outliers",
        "qs_residuals": "Seasonality in the residuals (QS)",
        "spectrum_residuals": "Spectral peaks in the residuals",
        "likelihood": "Flat likelihood or rival optima",
    },
    "stability": {
        "sliding_spans": "Stability across sliding spans",
        "revision_history": "Revision history",
    },
    "overall": {
        "quality_score": "Weighted quality score",
    },
}
TITLES: Mapping[str, str] = {key: title for titles in _CATALOGUE.values() for key, title in titles.items()}
_GROUPS = {key: group for group, titles in _CATALOGUE.items() for key in titles}
