"""Did the adjustment leave seasonality or trading days behind?"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache, partial
from typing import Literal

import numpy as np

from x11.calendar import weekday_counts
from x11.core.axis import Axis, Floats, highest, read_only
from x11.core.lazy import Deferring, deferred
from x11.diagnostics.finding import GRADES, Finding, Grade, grade_presence, grade_residual, graded
from x11.diagnostics.model.residuals import innovations
from x11.diagnostics.parts import RECENT, Parts
from x11.diagnostics.seasonality.presence import PRESENCE
from x11.stats import statistics
from x11.stats.tails import Outcome

Component = Literal["adjusted", "irregular"]
NAMES = {
    "original": "the original series",
    "adjusted": "the adjusted series",
    "irregular": "the irregular",
    "residuals": "the residuals",
}
_YEARS = 8


@dataclass(frozen=True, eq=False, kw_only=True)
class Qs(Finding, Deferring):
    """QS over the whole series as it stands, with X-13's three variants."""

    #: Over the last 96 observations; None when there are no more than that.
    recent: deferred[Outcome] = deferred()
    #: Without outliers and extreme values; None for the residuals.
    modified: deferred[Outcome] = deferred()
    recent_modified: deferred[Outcome] = deferred()


def residual_f(parts: Parts, *, recent: bool) -> Finding | None:
    """X-11's test of table D11: the monthly means of three-month changes."""
    lag, span = max(parts.frequency // 4, 1), 3 * parts.frequency
    if recent and parts.axis.length - lag < span:
        return None

    def test(adjusted: Floats) -> Outcome:
        changes = parts.denoised(adjusted[lag:] - adjusted[:-lag])
        return statistics.between_periods(changes[-span:] if recent else changes, parts.frequency)

    whole = test(parts.result.decomposition.adjusted)
    where = "the last three years" if recent else NAMES["adjusted"]
    grade, verdict = _judge(whole, lambda: test(parts.adjusted_without_effects), where)
    key = "residual_seasonality_recent" if recent else "residual_seasonality"
    return Finding(key=key, statistic=whole.statistic, p_value=whole.p_value, grade=grade, verdict=verdict)


def qs(parts: Parts, name: Literal["original", "adjusted", "irregular", "residuals"]) -> Qs:
    plain: Floats = innovations(parts.fit) if name == "residuals" else getattr(parts, name)
    whole = _qs(parts, name, plain)
    robust = None if name == "residuals" else partial(_modified_qs, parts, name, len(plain))
    if name == "original":
        grade = grade_presence(whole.p_value)
        verdict = PRESENCE[GRADES.index(grade)]
    else:
        grade, verdict = _judge(whole, robust or (lambda: whole), NAMES[name])
    recent = parts.recent_residuals if name == "residuals" else RECENT
    # For this variant X-13 also counts the residuals that an MA model has before its first observation.
    every = parts.fit.residuals.values if name == "residuals" else plain
    long = len(every) > recent
    return Qs(
        key=f"qs_{name}",
        statistic=whole.statistic,
        p_value=whole.p_value,
        grade=grade,
        verdict=verdict,
        recent=partial(_qs, parts, name, every[-recent:]) if long else None,
        modified=robust,
        recent_modified=partial(_modified_qs, parts, name, RECENT) if long and name != "residuals" else None,
    )


def _modified_qs(parts: Parts, name: Literal["original", "adjusted", "irregular"], last: int) -> Outcome:
    return _qs(parts, name, parts.modified(name)[-last:])


def _qs(parts: Parts, name: str, values: Floats) -> Outcome:
    if name == "residuals":
        return statistics.qs(values, parts.frequency)
    if name == "irregular":
        return statistics.qs(parts.about_zero(values), parts.frequency)
    if not np.count_nonzero(parts.denoised(values[1:] - values[:-1])):
        return statistics.NOTHING
    return statistics.qs_of_levels(values, parts.frequency, min(max(parts.differences, 1), 2))


def seasonal_f(parts: Parts, name: Component) -> Finding | None:
    return _regression(parts, name, _months, (1,), f"seasonal_f_{name}", "seasonality")


def trading_day_f(parts: Parts, name: Component) -> Finding | None:
    # Adjustment leaves a negative correlation at a year, which would pass for trading days if ignored.
    lags = (1, 2, parts.frequency)
    return _regression(parts, name, _weekdays, lags, f"trading_day_{name}", "trading-day effect")


def _months(axis: Axis) -> Floats:
    return np.eye(axis.frequency)[axis.periods - 1, 1:]


def _weekdays(axis: Axis) -> Floats:
    counts = weekday_counts(axis).T
    return counts[:, :6] - counts[:, 6:]


@lru_cache(maxsize=64)
def _tested(columns: Callable[[Axis], Floats], axis: Axis, shift: int, changes: bool) -> Floats:
    """`shift` is in the key, since equal axes may differ in it."""
    return read_only(np.diff(columns(axis), int(changes), axis=0))


def _regression(
    parts: Parts, name: Component, columns: Callable[[Axis], Floats], lags: tuple[int, ...], key: str,
    effect: str,
) -> Finding | None:  # fmt: skip
    """Test `columns` over the last years, beside a mean and the component's own values at `lags`."""
    if name == "adjusted":
        values = np.diff(parts.levelled(parts.adjusted_without_effects))
    else:
        values = parts.about_zero(parts.irregular)
    count = min(_YEARS * parts.frequency, len(values) - max(lags))
    values = statistics.centred(values[-count - max(lags) :])
    size = highest(np.abs(values))
    test: Outcome | None = statistics.NOTHING
    if size > parts.noise:
        values = values / size
        kept = np.array([np.ones(count), *(values[-count - lag : -lag] for lag in lags)]).T
        added = _tested(columns, parts.axis, parts.axis.shift, name == "adjusted")
        test = statistics.added_regressors(values[-count:], kept, added[-count:])
    return test and graded(key, test, grade_residual(test.p_value), _verdicts(effect, NAMES[name]))


def _judge(test: Outcome, without_outliers: Callable[[], Outcome], where: str) -> tuple[Grade, str]:
    """Two lockdowns a year apart look like a season, so a rejection must survive the outliers' removal."""
    if test.p_value < 0.01 and without_outliers().p_value >= 0.05:
        return "uncertain", f"Only outliers make {where} look seasonal."
    grade = grade_residual(test.p_value)
    return grade, _verdicts("seasonality", where)[min(GRADES.index(grade), 2)]


def _verdicts(effect: str, where: str) -> tuple[str, str, str]:
    some = "seasonality" if effect == "seasonality" else f"a {effect}"
    return (
        f"No {effect} is left in {where}.",
        f"There may be {some} left in {where}.",
        f"There is {some} left in {where}.",
    )
