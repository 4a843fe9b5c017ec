"""How far an adjusted series lies from the real X-13's, and why."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass
from typing import TypeAlias

import pandas as pd

from x11.core.matching import MATCH
from x11.spc.census import X13Run

#: Scaling a series by 1 plus one of these changes nothing but its last bits.
NUDGES = (1e-13, -1e-13, 2e-13)
#: X-13's own unsteadiness accounts for a gap of up to so many times its size, and no more.
_WITHIN_ITS_OWN = 2.0

#: Runs X-13, given whether to go on to convergence and a factor for the series.
Runner: TypeAlias = Callable[[bool, float], X13Run]


@dataclass(frozen=True)
class Judgement:
    """`gap` is the largest distance from `nearest`: X-13's default run, or its converged one if closer."""

    gap: float
    nearest: X13Run
    converged: bool
    #: Empty for a match.
    cause: str = ""
    #: Whether X-13 moves about as far when the data's last bits change. A known fault is named as a cause,
    #: but says nothing of the gap's size, and so does not count.
    x13_at_fault: bool = False

    @property
    def matches(self) -> bool:
        return not self.cause


def distance(one: pd.Series[float], other: pd.Series[float]) -> float:
    """The largest over the months that both have."""
    return float((one - other).abs().max())


def judge(
    adjusted: pd.Series[float],
    run: Runner,
    *,
    outliers: Collection[str] = (),
    log_likelihood: float | None = None,
    faults: Iterable[str] = (),
    tolerance: float = MATCH,
) -> Judgement:
    """Runs X-13 as often as it takes.

    The outliers that we found, our likelihood, and the faults of X-13 that the spec meets explain a miss.
    """
    runs = [run(False, 1.0)]
    if distance(adjusted, runs[0].adjusted) > tolerance and (converged := run(True, 1.0)).succeeded:
        runs.append(converged)
    nearest = min(runs, key=lambda each: distance(adjusted, each.adjusted))
    gap, is_converged = distance(adjusted, nearest.adjusted), nearest is not runs[0]
    if gap <= tolerance:
        return Judgement(gap, nearest, is_converged)
    if known := "; ".join(faults):
        return Judgement(gap, nearest, is_converged, known)
    moved = 0.0
    for nudge in NUDGES:
        if (nudged := run(False, 1 + nudge)).succeeded:
            moved = max(moved, distance(nudged.adjusted, runs[0].adjusted))
        if moved > tolerance and gap <= _WITHIN_ITS_OWN * moved:
            cause = f"X-13 itself moves by {moved:.3f} when the series is multiplied by 1{nudge:+.0e}"
            return Judgement(gap, nearest, is_converged, cause, x13_at_fault=True)
    cause = _difference(nearest, outliers, log_likelihood)
    if moved > tolerance:
        cause += f"; X-13 itself moves by only {moved:.3f} when the series' last bits change"
    return Judgement(gap, nearest, is_converged, cause)


def other_outliers(run: X13Run, ours: Collection[str]) -> str:
    """How the two searches differ, in words; empty when they agree."""
    theirs = [key.removeprefix("AutoOutlier$") for key in run.udg if key.startswith("AutoOutlier$")]
    if set(theirs) == set(ours):
        return ""
    only = [
        " ".join(name for name in one if name not in other) or "none"
        for one, other in ((ours, theirs), (theirs, ours))
    ]
    return f"other outliers: only we find {only[0]}; only X-13 finds {only[1]}"


def _difference(run: X13Run, outliers: Collection[str], log_likelihood: float | None) -> str:
    if others := other_outliers(run, outliers):
        return others
    udg = run.udg
    lead = 0.0 if log_likelihood is None else log_likelihood - float(udg.get("loglikelihood", log_likelihood))
    if abs(lead) > 1e-3:
        return (
            f"other estimates: our log-likelihood is {'higher' if lead > 0 else 'lower'} by {abs(lead):.3f}"
        )
    return "unexplained: the outliers and the likelihood agree"
