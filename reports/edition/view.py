"""One series as readers see it. Every page takes its rates from here, rounded and written the same way."""

from __future__ import annotations

import math
from dataclasses import replace
from functools import cached_property
from typing import Literal, TypeAlias

import numpy as np

from reports.edition.rates import Rates, change, value_at
from reports.layout.document import Cell, number_cell
from reports.release.series import Adjusted, Check
from reports.text.language import Language, rounded
from x11.core.axis import Axis, Floats

Direction: TypeAlias = Literal["up", "down", "flat"]
#: Marks a change that is a difference, in a table of percentages.
DIFFERENCE = "†"
#: Marks a series whose adjusted figures are the source's own.
BORROWED = "*"
#: The score weighs these lightly, but no adjustment that fails one may be called good.
_DECISIVE = ("q", "m7", "identifiable_seasonality", "residual_seasonality")


class SeriesView:
    """`now` is the period reported on: the series' last, unless a release names its own."""

    def __init__(self, say: Language, part: Adjusted, now: int | None = None) -> None:
        self.say, self.figures, self.details = say, part.figures, part.details
        self.axis: Axis = part.figures.axis
        self.now = self.axis.first + self.axis.length - 1 if now is None else now
        self.rates = Rates(self.axis, self.figures.original, self.figures.published)
        self.official_gap = part.figures.distance
        self.inferred = part.inferred
        self.has_stand_in = bool(part.inferred and part.inferred.stands_in_for)

    def at(self, values: Floats | None, back: int = 0) -> float:
        """The value `back` periods before `now`, or NaN."""
        return value_at(self.axis, values, self.now - back)

    def recent(self, periods: int) -> tuple[Axis, slice]:
        """The last periods up to `now`, and where they lie in the series."""
        end = max(1, min(self.now + 1 - self.axis.first, self.axis.length))
        start = max(0, end - periods)
        return Axis(self.axis.first + start, end - start, self.axis.frequency), slice(start, end)

    @property
    def is_current(self) -> bool:
        return math.isfinite(self.at(self.rates.monthly))

    @cached_property
    def level_digits(self) -> int:
        """One decimal for an index, none for large amounts, and more for small ones."""
        size = float(np.nanmean(np.abs(self.figures.adjusted))) or 1.0
        return 0 if size >= 10_000 else 1 if size >= 10 else min(2 - math.floor(math.log10(size)), 8)

    @property
    def rate_digits(self) -> int:
        return 1 if self.rates.percent else self.level_digits

    def printed(self, rate: float) -> float:
        return rounded(rate, self.rate_digits)

    def direction(self, rate: float) -> Direction:
        """By the printed figure, so that the words never contradict it."""
        printed = self.printed(rate)
        return "up" if printed > 0 else "down" if printed < 0 else "flat"

    def rate_text(self, rate: float) -> str:
        return self.say.percent(rate) if self.rates.percent else self.say.number(rate, self.rate_digits)

    def phrase(self, key: str, rate: float, /, **values: object) -> str:
        """The phrase's `up`, `down` or `flat` form, with the rate's size as `{value}`."""
        return self.say(f"{key}.{self.direction(rate)}", value=self.rate_text(abs(rate)), **values)

    def rate_cell(self, rate: float) -> Cell:
        cell = number_cell(self.say, rate, self.rate_digits)
        return (
            cell if self.rates.percent or cell.value is None else replace(cell, text=cell.text + DIFFERENCE)
        )

    def level_cell(self, level: float) -> Cell:
        return number_cell(self.say, level, self.level_digits)

    def since(self, ordinal: int) -> float:
        """The adjusted series now, against an earlier period."""
        now, then = self.at(self.figures.published), value_at(self.axis, self.figures.published, ordinal)
        return float(change(np.array([now]), np.array([then]), percent=self.rates.percent)[0])

    def run(self, rates: Floats, back: int = 0) -> int:
        """How many periods in a row have gone the same way, counting back from `back`."""
        way, length = self.direction(self.at(rates, back)), 0
        while math.isfinite(rate := self.at(rates, back + length)) and self.direction(rate) == way:
            length += 1
        return length

    @cached_property
    def official_monthly(self) -> Floats | None:
        """The monthly rates of the source's own adjusted series."""
        official = self.figures.official
        return None if official is None else Rates(self.axis, self.figures.original, official).monthly

    @property
    def grade(self) -> str:
        """The overall verdict, or `unrated` where no diagnostic applies."""
        score = self.details.check("quality_score")
        if score and score.grade == "good" and self.decisive_fault:
            return "uncertain"
        return score.grade if score else "unrated"

    @property
    def decisive_fault(self) -> Check | None:
        checks = filter(None, map(self.details.check, _DECISIVE))
        # X-11's measures are acceptable only under 1, whatever their own grade.
        return next(
            (
                c
                for c in checks
                if c.grade in ("bad", "severe") or (c.key in ("q", "m7") and c.statistic >= 1)
            ),
            None,
        )

    @property
    def record(self) -> int:
        """The period of the highest published level up to `now`."""
        return self.axis.first + int(np.nanargmax(self.figures.published[: self.now + 1 - self.axis.first]))
