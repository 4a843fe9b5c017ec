"""Is there seasonality to remove? Tests of the SI ratios and of the original series."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from x11.diagnostics.finding import GRADES, Finding, grade_presence, graded
from x11.diagnostics.parts import Parts
from x11.stats import statistics
from x11.stats.tails import Outcome, ratio

Identifiable = Literal["present", "probably not present", "not present"]
_OUTCOMES: tuple[Identifiable, ...] = ("present", "probably not present", "not present")

PRESENCE = (
    "The series is seasonal.",
    "The evidence of seasonality is weak.",
    "There is no evidence of seasonality.",
)


@dataclass(frozen=True, eq=False, kw_only=True)
class CombinedTest(Finding):
    """Lothian and Morry's rule. The statistic is M7."""

    outcome: Identifiable


@dataclass(frozen=True, eq=False, kw_only=True)
class Periodicity(Finding):
    """The statistic is the largest ordinate's share of the periodogram."""

    #: The length of the strongest cycle, in months or quarters.
    period: float


def stable(parts: Parts) -> Finding:
    test = statistics.between_periods(parts.tested_si.on(parts.axis), parts.frequency)
    return graded("stable_seasonality", test, grade_presence(test.p_value, 0.001), PRESENCE)


def preliminary(parts: Parts) -> Outcome | None:
    """X-11's first F test, on the ratios of table B1 to its centred yearly average."""
    if not parts.by_x11:
        return None
    linear, year = parts.result.preadjusted.linear, parts.frequency
    values = np.log(linear.values) if parts.result.mode == "logadd" else linear.values
    average = np.convolve(values, np.convolve(np.ones(year), np.ones(2)) / (2 * year), "valid")
    inner = values[year // 2 : -year // 2]
    si = parts.remove(inner, average) if parts.si_centre else inner - average
    backcasts = parts.axis.first - linear.axis.first
    return statistics.between_periods(si[backcasts : backcasts + parts.axis.length - year], year)


def moving(parts: Parts) -> Finding:
    si, frequency = parts.tested_si, parts.frequency
    skipped = -si.axis.first % frequency
    years = (si.axis.length - skipped) // frequency
    sizes = np.abs(si.values[skipped : skipped + years * frequency] - parts.si_centre)
    table = sizes.reshape(years, frequency)
    test = (
        statistics.between_years(table) if np.ptp(table, axis=0).max() > parts.noise else statistics.NOTHING
    )
    verdicts = (
        "The seasonal swings keep their size from year to year.",
        "The seasonal swings change in size from year to year.",
        "",
    )
    # Moving filters are built for this, so it is only a fault against weak stable seasonality: see M7.
    return graded("moving_seasonality", test, "good" if test.p_value > 0.05 else "uncertain", verdicts)


def kruskal_wallis(parts: Parts) -> Finding:
    test = statistics.kruskal_wallis(parts.tested_si.values, parts.frequency)
    return graded("kruskal_wallis", test, grade_presence(test.p_value), PRESENCE)


def m7(stable_f: float, moving_f: float) -> float:
    return math.sqrt(sum(_terms(stable_f, moving_f)) / 2)


def combined(stable: Finding, moving: Finding, ranks: Finding) -> CombinedTest:
    statistic = m7(stable.statistic, moving.statistic)
    if stable.grade != "good" or (moving.grade != "good" and statistic >= 1):
        level = 2
    else:
        level = int(max(_terms(stable.statistic, moving.statistic)) >= 1 or (ranks.p_value or 0) > 0.001)
    verdicts = (
        "Identifiable seasonality is present.",
        "Identifiable seasonality is probably not present: the adjustment may remove little but noise.",
        "The series has no identifiable seasonality: consider publishing it unadjusted.",
    )
    return CombinedTest(
        key="identifiable_seasonality",
        statistic=statistic,
        grade=GRADES[level],
        verdict=verdicts[level],
        outcome=_OUTCOMES[level],
    )


def friedman(parts: Parts) -> Finding:
    test = statistics.friedman(np.diff(parts.levelled(parts.linear)), parts.frequency)
    return graded("friedman", test, grade_presence(test.p_value), PRESENCE)


def fisher(parts: Parts) -> Periodicity:
    changes = np.diff(parts.levelled(parts.linear))
    # Whole years put the seasonal frequencies among the Fourier ones.
    test, cycles = statistics.fisher(changes[len(changes) % parts.frequency :])
    seasonal = math.isclose(cycles * parts.frequency, round(cycles * parts.frequency))
    grade = grade_presence(test.p_value)
    cycle = f"The strongest cycle, of {1 / cycles:.3g} {parts.unit}s,"
    if grade != "good":
        verdict = f"{cycle} could be noise."
    elif seasonal:
        verdict = f"{cycle} is seasonal and too strong to be noise."
    else:
        grade, verdict = "uncertain", f"{cycle} is too strong to be noise, but is not seasonal."
    return Periodicity(
        key="fisher",
        statistic=test.statistic,
        p_value=test.p_value,
        grade=grade,
        verdict=verdict,
        period=1 / cycles,
    )


def _terms(stable_f: float, moving_f: float) -> tuple[float, float]:
    return min(ratio(7, stable_f), 9), min(ratio(3 * moving_f, stable_f), 9) if stable_f else 9
