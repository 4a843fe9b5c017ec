"""X-11's estimators of the trend, the seasonal and the extremes, set up for one series and one spec."""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache
from typing import Literal, NamedTuple

import numpy as np

from x11.core.axis import Axis, Floats, Ints, lowest
from x11.core.errors import SeriesError, SpecError
from x11.passes import extremes, smoothing
from x11.passes.weights import SEASONAL_FILTERS, SEASONAL_REACH, SEASONAL_ROWS, henderson_rows
from x11.spec import X11, Mode

NO_RATIO = 999.99


class Trend(NamedTuple):
    values: Floats
    terms: int
    ic_ratio: float
    #: The I/C ratio that shaped the end weights, which the next trend inherits.
    end_ratio: float
    #: 0 for B7, then C7, D7 and D12.
    stage: int


@dataclass(frozen=True)
class SeasonalChoice:
    """The final seasonal filter of each month, and the moving seasonality ratios tried to reach it."""

    filters: tuple[str, ...]
    source: Literal["spec", "msr", "fallback"]
    trials: tuple[float, ...] = ()


class Filters:
    """Arrays lie on `axis`, the extended span. A log-additive series arrives in logs."""

    def __init__(self, options: X11, mode: Mode, axis: Axis, observed: Axis) -> None:
        self.options, self.mode, self.axis = options, mode, axis
        self.observed = observed.within(axis)
        self.period = axis.frequency
        #: Where a first trend, the centred average of a year, exists.
        self.inner = slice(self.period // 2, -(self.period // 2))
        self.phase = axis.first % axis.frequency
        self.ratios = mode in ("mult", "pseudoadd")
        self.neutral = 1.0 if self.ratios else 0.0
        self.remove = np.divide if self.ratios else np.subtract
        self._limits = float(options.sigmalim[0]), float(options.sigmalim[1])
        self.asked = self._asked_filters()
        self._first_stage, self._second_stage = _codes(self.asked, "s3x3"), _codes(self.asked, "s3x5")
        if max(options.sigmavec, default=0) > self.period:
            raise SpecError(f"sigmavec names period {max(options.sigmavec)}, but a year has {self.period}")
        longest = options.trendma or max(options.pinned.hendersons if options.pinned else (0,))
        if longest > axis.length:
            raise SpecError(f"the trend filter has {longest} terms, but the series only {axis.length} values")

    def _asked_filters(self) -> tuple[str, ...]:
        asked = self.options.seasonalma
        names: tuple[str, ...] = (asked,) if isinstance(asked, str) else asked
        if len(names) == 1:
            names *= self.period
        if len(names) != self.period:
            raise SpecError(f"seasonalma lists {len(names)} filters; give one, or {self.period}")
        if "s3x15" in names and self.phase + self.axis.length <= 19 * self.period:
            return tuple("stable" if name == "s3x15" else name for name in names)
        return names

    def without_seasonal(self, series: Floats, seasonal: Floats, trend: Floats | float) -> Floats:
        if self.mode == "pseudoadd":
            return series - trend * (seasonal - 1)
        return self.remove(series, seasonal)

    def first_seasonal(self, si: Floats) -> Floats:
        """Factors from SI values that lack half a year at each end, where the next year's serve."""
        return self._seasonal(si, self._first_stage)

    def first_adjusted(self, series: Floats, seasonal: Floats, first_trend: Floats) -> Floats:
        adjusted, inner = self.remove(series, seasonal), self.inner
        if self.mode == "pseudoadd":
            # The ends have no first trend, so they stay ratios.
            if not (seasonal[: inner.start].all() and seasonal[inner.stop :].all()):
                raise SeriesError("a month is zero in every year, so it has no factor; use the additive mode")
            adjusted[inner] = self.without_seasonal(series[inner], seasonal[inner], first_trend)
        return adjusted

    def second_seasonal(self, si: Floats) -> Floats:
        return self._seasonal(si, self._second_stage)

    def final_seasonal(self, si: Floats) -> tuple[Floats, SeasonalChoice]:
        choice = self._choose_seasonal(si)
        return self._seasonal(si, _codes(choice.filters, "s3x5")), choice

    def _seasonal(self, si: Floats, asked: Ints) -> Floats:
        lacking = (self.axis.length - len(si)) // 2
        if self.options.type == "trend":
            return np.full(self.axis.length, self.neutral)
        short = len(si) < 5 * self.period and not self.options.sfshort
        used = _codes(("stable",) * self.period, "stable") if short else asked
        return smoothing.seasonal_factors(
            si, self.phase + lacking, lacking, used, asked, SEASONAL_ROWS, SEASONAL_REACH, self.ratios
        )

    def _choose_seasonal(self, si: Floats) -> SeasonalChoice:
        # X-13 overlooks `msr` in a list that opens with the 3x1 filter.
        if "msr" not in self.asked or self.asked[0] == "s3x1":
            return SeasonalChoice(self._with_msr("s3x5"), "spec")
        if pinned := self.options.pinned:
            if pinned.seasonal == "fallback":
                return SeasonalChoice(self._with_msr("s3x5"), "fallback")
            return SeasonalChoice(self._with_msr(pinned.seasonal), "msr")
        trials: list[float] = []
        last_december = self.observed.stop - (self.observed.stop + self.phase) % self.period
        for stop in range(last_december, 5 * self.period - 1, -self.period):
            irregular, seasonal, _ = np.add.reduce(self.yearly_changes(si[:stop]), axis=1).tolist()
            trials.append(msr := moving_seasonality(irregular, seasonal))
            if msr <= 2.5 or 3.5 <= msr <= 5.5 or msr >= 6.5:
                chosen = "s3x3" if msr <= 2.5 else "s3x9" if msr >= 6.5 else "s3x5"
                return SeasonalChoice(self._with_msr(chosen), "msr", tuple(trials))
        return SeasonalChoice(self._with_msr("s3x5"), "fallback", tuple(trials))

    def _with_msr(self, chosen: str) -> tuple[str, ...]:
        meaning = {"msr": chosen, "x11default": "s3x5"}
        return tuple([meaning.get(name, name) for name in self.asked])

    def yearly_changes(self, si: Floats) -> Floats:
        return smoothing.yearly_changes(si, self.phase, self.period, self.ratios, self.mode == "pseudoadd")

    def trend(self, adjusted: Floats, previous: Trend | None) -> tuple[Floats, Trend]:
        """A Henderson trend that can divide, and the filter's own. The I/C ratio chooses its length."""
        terms = self.period + 1
        end_ratio = previous.end_ratio if previous else self._first_end_ratio()
        values = self.henderson(adjusted, terms, end_ratio)
        start, stop = terms // 2, self.observed.stop - terms // 2
        ic_ratio = smoothing.irregular_to_trend(adjusted, values, start, stop, self.ratios)
        stage = previous.stage + 1 if previous else 0
        chosen = self.options.trendma or self._choose_henderson(ic_ratio, stage)
        if chosen != terms:
            # Choosing 13 terms later does not restore the end ratio that a choice of 9 or 23 sets here.
            if not self.options.trendma and (self.period == 12 or self.options.true7term):
                end_ratio = 1.0 if chosen < terms else 4.5
            values = self.henderson(adjusted, chosen, end_ratio)
        found = Trend(values, chosen, ic_ratio, end_ratio, stage)
        return self.positive(values) if self.ratios else values, found

    def _choose_henderson(self, ic_ratio: float, stage: int) -> int:
        if self.options.pinned:
            return self.options.pinned.hendersons[stage]
        monthly_ratio = ic_ratio * 12 / self.period
        if monthly_ratio >= 3.5 and stage:
            return 2 * self.period - 1
        return 9 if monthly_ratio < 1 and self.period == 12 else self.period + 1

    def _first_end_ratio(self) -> float:
        terms = self.options.trendma or self.period + 1
        if self.options.trendic:
            return self.options.trendic
        if self.period == 4:
            return 0.001 if terms <= 5 else 4.5
        return 1.0 if terms <= 9 else 3.5 if terms <= 13 else 4.5

    def henderson(self, series: Floats, terms: int, end_ratio: float) -> Floats:
        out = np.empty(len(series))
        smoothing.smooth(series, henderson_rows(terms, end_ratio, self.options.true7term), terms // 2, out)
        return out

    def positive(self, trend: Floats) -> Floats:
        """The trend with each value of zero or less replaced by the mean of its positive neighbours."""
        if not lowest(trend) <= 0:
            return trend
        trend = trend.copy()
        for i in np.flatnonzero(trend <= 0):
            before, after = trend[self.observed.start : i], trend[i + 1 : self.observed.stop]
            neighbours = [*before[before > 0][-1:], *after[after > 0][:1]]
            if not neighbours:
                raise SeriesError("the trend is nowhere positive; use the additive mode")
            trend[i] = np.mean(neighbours)
        return trend

    def months_differ(self, irregular: Floats, stage: int) -> bool:
        """Whether `calendarsigma="signif"` is to give each month its own sigma: at B4 (0), or at B17 (1)."""
        if self.options.calendarsigma != "signif":
            return False
        if self.options.pinned:
            return self.options.pinned.sigma_by_month[stage]
        # X-13 measures a log-additive irregular from 1 here, so that the test never rejects.
        return extremes.months_differ(irregular - (self.mode != "add"), self.period)

    def measured(self, length: int) -> slice:
        """The part of an array that sigma is measured on. A short array lacks as much at either end."""
        if not self.options.excludefcst:
            return slice(0, length)
        return slice(self.observed.start, self.observed.stop - (self.axis.length - length))

    def weights(self, irregular: Floats, months_differ: bool) -> Floats:
        """Each point's weight, from 1 down to 0 as it passes the sigma limits."""
        period, measured = self.period, self.measured(len(irregular))
        phase = (self.phase + (self.axis.length - len(irregular)) // 2) % period
        lower, upper = self._limits
        if self.options.calendarsigma in ("none", "signif") and not months_differ:
            start, stop = measured.start, measured.stop
            return extremes.moving_weights(irregular, self.neutral, start, stop, phase, period, lower, upper)
        positions = np.arange(len(irregular))
        if self.options.calendarsigma == "select":
            named = np.isin((positions + phase) % period + 1, self.options.sigmavec)
            groups = [(positions[measured][side[measured]], positions[side]) for side in (named, ~named)]
        else:
            groups = [
                (_month_sample(first, measured, period), positions[first::period]) for first in range(period)
            ]
        return extremes.grouped_weights(irregular - self.neutral, groups, measured, lower, upper)


def _month_sample(first: int, measured: slice, period: int) -> Ints:
    # X-13 measures a month that opens among excluded backcasts on the first observed month instead.
    last = first + (measured.stop - 1 - first) // period * period
    return np.arange(max(first, measured.start), last + 1, period)


def moving_seasonality(irregular: float, seasonal: float) -> float:
    """The moving seasonality ratio (MSR), with X-13's stand-in where the seasonal does not move."""
    return irregular / seasonal if seasonal != 0 and irregular <= 999 * seasonal else NO_RATIO


@lru_cache(maxsize=256)
def _codes(names: tuple[str, ...], default: str) -> Ints:
    known = (name if name in SEASONAL_FILTERS else default for name in names)
    return np.array([SEASONAL_FILTERS.index(name) for name in known], dtype=np.int64)
