"""One number that ranks adjustments for review, with JDCruncheR's weights."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

from x11.diagnostics.finding import GRADES, Finding

WEIGHTS = {
    "qs_adjusted": 30,
    "seasonal_f_adjusted": 30,
    "trading_day_adjusted": 30,
    "qs_irregular": 20,
    "seasonal_f_irregular": 20,
    "trading_day_irregular": 20,
    "forecast_bias": 15,
    "ljung_box": 15,
    "forecast_error": 10,
    "homoskedasticity": 5,
    "skewness": 5,
    "m7": 5,
    "q2": 5,
}
POINTS = {"good": 0, "uncertain": 1, "bad": 3, "severe": 5}
#: One of the heaviest tests makes the whole bad (90) or severe (150) by being so itself.
_LIMITS = (45, 90, 150)


@dataclass(frozen=True, eq=False, kw_only=True)
class QualityScore(Finding):
    """Lower is better, and 0 is faultless."""

    #: Keys with their points, the largest first; faultless tests are left out.
    contributions: tuple[tuple[str, int], ...]


def quality_score(findings: Iterable[Finding]) -> QualityScore:
    scored = [(finding, WEIGHTS[finding.key] * POINTS[finding.grade]) for finding in findings]
    faults = sorted((pair for pair in scored if pair[1]), key=lambda pair: -pair[1])
    score = sum(points for _, points in faults)
    grade = GRADES[sum(score >= limit for limit in _LIMITS)]
    verdict = {
        "good": "The adjustment is sound.",
        "uncertain": "The adjustment is usable, with reservations.",
        "bad": "The adjustment needs a review.",
        "severe": "The adjustment has serious faults.",
    }[grade]
    if grade != "good":
        verdict += f" {faults[0][0].verdict}"
    contributions = tuple((finding.key, points) for finding, points in faults)
    return QualityScore(
        key="quality_score", statistic=float(score), grade=grade, verdict=verdict, contributions=contributions
    )
