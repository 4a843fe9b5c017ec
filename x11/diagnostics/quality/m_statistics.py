"""Table F3: Lothian and Morry's M1 to M11, and their weighted mean Q. Under 1 is acceptable."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from x11.diagnostics.finding import GRADES, Finding
from x11.diagnostics.parts import Parts
from x11.diagnostics.quality.summary_measures import SummaryMeasures
from x11.spec import X11
from x11.stats.tails import ratio

_WEIGHTS = (10, 11, 10, 8, 11, 10, 18, 7, 7, 4, 4)
#: Without M8 to M11.
_SHORT_WEIGHTS = (14, 15, 10, 8, 11, 10, 32)
_CEILING = 3.0
_YEARS_FOR_DRIFT = 6

#: What each statistic says when it is under 1, and when it is not.
_VERDICTS = {
    "m1": (
        "The irregular is a small part of the three-month changes.",
        "The irregular is a large part of the three-month changes, which blurs the seasonal.",
    ),
    "m2": (
        "The irregular is a small part of the detrended series.",
        "The irregular is a large part of the detrended series, which blurs the seasonal.",
    ),
    "m3": (
        "The trend's changes stand out from the irregular's.",
        "The irregular's changes swamp the trend's, as happens when the trend is flat.",
    ),
    "m4": ("The irregular's rises and falls look random.", "The irregular's rises and falls are not random."),
    "m5": (
        "The trend outgrows the irregular within six months.",
        "The trend takes six months or more to outgrow the irregular.",
    ),
    "m6": (
        "A 3x5 seasonal filter suits how fast the seasonal moves.",
        "The seasonal moves too fast or too slowly for a 3x5 filter.",
    ),
    "m7": (
        "Stable seasonality outweighs moving seasonality.",
        "Stable seasonality is too weak beside moving seasonality to be identified.",
    ),
    "m8": ("The seasonal changes little from year to year.", "The seasonal changes much from year to year."),
    "m9": (
        "The seasonal drifts little over the whole series.",
        "The seasonal drifts much over the whole series.",
    ),
    "m10": (
        "The seasonal has changed little from year to year lately.",
        "The seasonal has changed much from year to year lately: expect revisions.",
    ),
    "m11": (
        "The seasonal has drifted little lately.",
        "The seasonal has drifted much lately: expect revisions.",
    ),
}


@dataclass(frozen=True, eq=False, kw_only=True)
class Q(Finding):
    #: The keys of the M statistics that reach 1.
    failures: tuple[str, ...]


def m_statistics(parts: Parts, measures: SummaryMeasures, m7: float) -> dict[str, Finding]:
    """By key. M6 needs X-11; M8 to M11 need six years and a seasonal that may move."""
    shares, variances = measures.change_shares, measures.variance_shares
    quarter, months = parts.frequency // 4 - 1, 12 // parts.frequency
    decisions = parts.result.decisions
    ic_ratio = float(decisions["ic_ratio"] if parts.by_x11 else measures.ic_ratios[0])
    # X-13 counts the backcasts here, though not in the runs.
    n = parts.seasonal.axis.length
    runs = 3 * (n - 1) / measures.run_length("irregular")
    values = {
        "m1": 10 * ratio(shares["modified_irregular"][quarter], 1 - shares["prior"][quarter]),
        "m2": 10 * ratio(variances["modified_irregular"], abs(100 - variances["prior"])),
        "m3": (ic_ratio * months - 1) / 2,
        "m4": abs(runs - 2 * n + 1) / (2.577 * math.sqrt(1.6 * n - 2.9)),
        "m5": (_crossing(measures, months) * months - 0.5) / 5,
        **({"m6": abs(float(decisions["msr"]) - 4) / 2.5} if parts.by_x11 else {}),
        "m7": m7,
    }
    if n // parts.frequency >= _YEARS_FOR_DRIFT and not _asked_for_stable(parts):
        values |= _seasonal_movement(parts)
    return {key: _m(key, min(max(value, 0.0), _CEILING)) for key, value in values.items()}


def q(parts: Parts, statistics: Mapping[str, Finding], *, with_m2: bool) -> Q:
    table = _WEIGHTS if "m8" in statistics else _SHORT_WEIGHTS
    weights = {f"m{number}": weight for number, weight in enumerate(table, 1)}
    if not _used_3x5(parts):
        del weights["m6"]
    if not with_m2:
        del weights["m2"]
    value = sum(weight * statistics[key].statistic for key, weight in weights.items()) / sum(weights.values())
    failures = tuple(key for key, finding in statistics.items() if finding.statistic >= 1)
    verdict = f"The adjustment is {'acceptable' if value <= 1 else 'not acceptable'} by the M statistics"
    if failures:
        verdict += f"{', though' if value <= 1 else ':'} {', '.join(failures).upper()}"
        verdict += " fails" if len(failures) == 1 else " fail"
    return Q(
        key="q" if with_m2 else "q2",
        statistic=value,
        grade="good" if value <= 1 else "bad",
        verdict=f"{verdict}.",
        failures=failures,
    )


def mcd(parts: Parts, measures: SummaryMeasures) -> Finding:
    span = measures.mcd
    if measures.ic_ratios[-1] >= 1:
        verdict = "Even a year's change is more irregular than trend."
    elif span == 1:
        verdict = f"One {parts.unit}'s change is already more trend than irregular."
    else:
        verdict = (
            f"Changes over {span} {parts.unit}s or more are mostly trend; shorter ones, mostly irregular."
        )
    slow = span * 12 // parts.frequency > 6
    return Finding(key="mcd", statistic=float(span), grade="uncertain" if slow else "good", verdict=verdict)


def _m(key: str, value: float) -> Finding:
    """Only M7 can condemn an adjustment alone; its limits are JDCruncheR's."""
    level = (0, 2, 3)[(value > 1) + (value > 2)] if key == "m7" else int(value >= 1)
    return Finding(key=key, statistic=value, grade=GRADES[level], verdict=_VERDICTS[key][level > 0])


def _crossing(measures: SummaryMeasures, months: int) -> float:
    """The span, interpolated, at which the irregular's changes equal the trend's."""
    span, ratios = measures.mcd, measures.ic_ratios.tolist()
    if span == 1:
        fall = ratios[0] - ratios[1]
        return min(max(1 + (ratios[0] - 1) / fall, 0.5), 1.0) if fall else 0.5
    fall = ratios[span - 2] - ratios[span - 1]
    return span + (ratios[span - 1] - 1) / fall if fall > 0 else 15.5 * months


def _seasonal_movement(parts: Parts) -> dict[str, float]:
    """M10 and M11 repeat M8 and M9 over the four years that end two years before the series does."""
    frequency = parts.frequency
    factors = parts.about_zero(parts.seasonal.values)
    scores = factors * 10 * math.sqrt(ratio(len(factors), factors @ factors) if factors.any() else 0)
    steps = scores[frequency:] - scores[:-frequency]
    months = np.arange(len(steps)) % frequency
    recent = steps[-5 * frequency : -2 * frequency].reshape(3, frequency)
    return {
        "m8": float(np.abs(steps).mean()),
        "m9": float(np.abs(np.bincount(months, steps) / np.bincount(months)).mean()),
        "m10": float(np.abs(recent).mean()),
        "m11": float(np.abs(recent.mean(axis=0)).mean()),
    }


def _asked(parts: Parts) -> tuple[str, ...]:
    options = parts.result.spec.method
    if not (parts.by_x11 and isinstance(options, X11)):
        return ()
    return (options.seasonalma,) if isinstance(options.seasonalma, str) else options.seasonalma


def _asked_for_stable(parts: Parts) -> bool:
    asked = _asked(parts)
    return "stable" in asked or ("s3x15" in asked and "s3x15" not in _filters(parts))


def _used_3x5(parts: Parts) -> bool:
    """M6 judges the 3x5 filter. X-13 does not count one that the MSR rule only fell back on."""
    if not parts.by_x11 or parts.result.decisions["msr_fallback"]:
        return False
    if "msr" not in _asked(parts):
        return set(_asked(parts)) <= {"s3x5", "x11default"}
    return set(_filters(parts)) == {"s3x5"}


def _filters(parts: Parts) -> list[str]:
    return str(parts.result.decisions["seasonal_filter"]).split()
