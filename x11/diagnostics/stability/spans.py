"""Sliding spans: does a month's adjustment depend on which years surround it?"""

from __future__ import annotations

from bisect import bisect_right
from dataclasses import dataclass, replace

import numpy as np

from x11.core.axis import Axis, Date, Floats
from x11.core.errors import SpecError
from x11.diagnostics.finding import GRADES, Finding
from x11.diagnostics.parts import Parts
from x11.diagnostics.reruns import changes, held, rerun, with_values
from x11.run.outcome import Run
from x11.spec import Seats, Span

#: The years of a span, by the longest seasonal filter in use.
_YEARS = {"s3x1": 6, "s3x3": 7, "s3x5": 8, "x11default": 8, "s3x9": 11, "s3x15": 17}
#: Under SEATS a span has 4 years, and one more for each of these that the seasonal MA coefficient reaches.
_SEATS_STEPS = (0.16, 0.325, 0.49, 0.535, 0.62, 0.64, 0.695, 0.71, 0.75, 0.76, 0.795, 0.805, 0.84, 0.85, 0.91)
_MOST = 4
#: The Census Bureau's "too high" and "much too high", in percent of the periods.
_FACTOR_LIMITS, _CHANGE_LIMITS = (15, 25), (35, 40)


@dataclass(frozen=True, eq=False)
class Comparison:
    """One quantity as each span estimates it."""

    #: From the first span's start to the last one's end.
    axis: Axis
    #: A row a span, NaN outside it.
    estimates: Floats
    #: The largest less the smallest estimate, NaN where fewer than two spans have one.
    differences: Floats
    #: Periods whose difference reaches the threshold, and periods compared.
    flagged: int
    compared: int

    @property
    def percent(self) -> float:
        return 100 * self.flagged / self.compared


@dataclass(frozen=True, eq=False, kw_only=True)
class SlidingSpans(Finding):
    """The statistic is the percentage of periods whose seasonal factor is unstable.

    Everything is in percent. Under the additive mode, `factors` are the ratios of the original to the
    adjusted series; where the latter is not positive, all is in percent of its mean size instead.
    """

    spans: tuple[Axis, ...]
    runs: tuple[Run, ...]
    factors: Comparison
    adjusted: Comparison
    #: On the period before, and on the year before.
    changes: Comparison
    yearly_changes: Comparison

    def in_differences(self) -> dict[str, Comparison]:
        """The same four in the series' own units, as X-13 shows an additive adjustment. None is flagged."""
        done = [run.decomposition for run in self.runs]
        rows = {
            "factors": [each.seasonal for each in done],
            "adjusted": [each.adjusted for each in done],
            "changes": [changes(each.adjusted, 1, percent=False) for each in done],
            "yearly_changes": [
                changes(each.adjusted, self.spans[0].frequency, percent=False) for each in done
            ],
        }
        whole = self.factors.axis
        return {name: _compare(whole, self.spans, each, np.inf, 0, False) for name, each in rows.items()}


def sliding_spans(
    parts: Parts,
    length: int | None,
    count: int | None,
    start: Date | None,
    thresholds: tuple[float, float],
    refit: bool,
) -> SlidingSpans | None:
    """None when the series is too short for two spans."""
    if (count is not None and not 2 <= count <= _MOST) or (
        length is not None and length < 3 * parts.frequency
    ):
        raise SpecError(f"sliding spans need 2 to {_MOST} spans of at least three years")
    factor_threshold, change_threshold = thresholds
    spans = _spans(parts, length, count)
    if not spans:
        return None
    spec = replace(held(parts), model_span=Span())
    if parts.model:
        spec = with_values(spec, parts.model.coefficients, fixed=not refit)
    runs = tuple(rerun(parts, spec, span) for span in spans)
    whole = spans[0].extended(0, spans[-1].first - spans[0].first)
    first = max(whole.position(start), 0) if start else 0
    if first >= whole.length - parts.frequency:
        raise SpecError(f"the sliding spans compare nothing from {whole.label(first)}; start earlier")

    adjusted = [run.decomposition.adjusted for run in runs]
    relative = min(values.min() for values in adjusted) > 0
    scale = 1.0 if relative else 100 / float(np.abs(adjusted).mean())

    def compare(rows: list[Floats], threshold: float, *, ratios: bool = False) -> Comparison:
        return _compare(whole, spans, [scale * row for row in rows], threshold, first, ratios and relative)

    def moves(lag: int) -> Comparison:
        return compare([changes(values, lag, percent=relative) for values in adjusted], change_threshold)

    factors = compare([_factors(run, relative) for run in runs], factor_threshold, ratios=True)
    monthly = moves(1)
    level = max(
        sum(factors.percent > limit for limit in _FACTOR_LIMITS),
        sum(monthly.percent > limit for limit in _CHANGE_LIMITS),
    )
    other_limit = f"differ by {factor_threshold:g}% or more, " * (factor_threshold != change_threshold)
    verdict = (
        f"The adjustment is {('stable', 'not very stable', 'unstable')[level]}: across {len(spans)} spans, "
        f"{factors.percent:.0f}% of the seasonal factors {other_limit}and {monthly.percent:.0f}% of the "
        f"{parts.unit}ly changes differ by {change_threshold:g}% or more."
    )
    return SlidingSpans(
        key="sliding_spans",
        statistic=factors.percent,
        grade=GRADES[level],
        verdict=verdict,
        spans=spans,
        runs=runs,
        factors=factors,
        adjusted=compare(adjusted, factor_threshold, ratios=True),
        changes=monthly,
        yearly_changes=moves(parts.frequency),
    )


def longest_filter(parts: Parts) -> str:
    """The seasonal filter that sets how much data a steady adjustment needs; 3x5 stands for other methods."""
    used = str(parts.result.decisions["seasonal_filter"]).split() if parts.by_x11 else ["s3x5"]
    return max(used, key=lambda name: _YEARS.get(name, 0))


def _spans(parts: Parts, length: int | None, count: int | None) -> tuple[Axis, ...]:
    """They start a year apart, and the last ends with the series."""
    axis, year = parts.axis, parts.frequency
    chosen, seasonal_filter = length is None, longest_filter(parts)
    if length is None:
        length = _stable_length(axis, count) if seasonal_filter == "stable" else _years(parts) * year
    room = (axis.length - length) // year + 1
    count = count or min(room, _MOST)
    if not 2 <= count <= room:
        return ()
    first = axis.first + axis.length - length - (count - 1) * year
    if chosen and seasonal_filter not in ("stable", "s3x15"):
        # X-13 lengthens the spans so that they start in January, or else with the series.
        earlier = min(first % year, first - axis.first)
        first, length = first - earlier, length + earlier
    return tuple(Axis(first + number * year, length, year) for number in range(count))


def _years(parts: Parts) -> int:
    if isinstance(parts.result.spec.method, Seats) and parts.model:
        theta = next((each.value for each in parts.model.arma if each.name == "sma1"), 0.0)
        return 4 + bisect_right(_SEATS_STEPS, theta)
    return _YEARS[longest_filter(parts)]


def _stable_length(axis: Axis, count: int | None) -> int:
    year = axis.frequency
    spans = count or min(axis.length // year - 2, _MOST)
    length, longest = axis.length - (spans - 1) * year, _YEARS["s3x15"] * year
    return max(length, 3 * year) if length <= longest else longest - year * (axis.end.period < year)


def _factors(run: Run, relative: bool) -> Floats:
    done = run.decomposition
    if not relative:
        return run.preadjusted.original - done.adjusted
    return 100 * (run.preadjusted.original / done.adjusted if done.mode == "add" else done.seasonal)


def _compare(
    whole: Axis, spans: tuple[Axis, ...], rows: list[Floats], threshold: float, first: int, ratios: bool
) -> Comparison:
    estimates = np.full((len(spans), whole.length), np.nan)
    for target, span, row in zip(estimates, spans, rows, strict=True):
        target[span.within(whole)][-len(row) :] = row
    highest, lowest = np.fmax.reduce(estimates), np.fmin.reduce(estimates)
    differences = 100 * (highest - lowest) / lowest if ratios else highest - lowest
    differences[np.isfinite(estimates).sum(axis=0) < 2] = np.nan
    counted = differences[first:][np.isfinite(differences[first:])]
    return Comparison(whole, estimates, differences, int((counted >= threshold).sum()), max(len(counted), 1))
