"""Time as integers, so that the numerical code never handles dates."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from x11.core.errors import SpecError

if TYPE_CHECKING:
    import pandas as pd

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.int64]

MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
UNITS = {12: "month", 4: "quarter", 1: "year"}
_PANDAS_EPOCH = 1970


def lowest(values: Floats) -> float:
    """As `min`, NaN included, in a third of its time on an array as short as a series."""
    return values.item(values.argmin())


def highest(values: Floats) -> float:
    return values.item(values.argmax())


def read_only(values: Floats) -> Floats:
    """For an array that a cache hands to many."""
    values.flags.writeable = False
    return values


class Date(NamedTuple):
    """A month, or a quarter in a quarterly series.

    Wherever one is asked for, text, a pandas Period or a timestamp will do.

    Example:
        >>> Date.parse("2020.Apr")
        Date(year=2020, period=4)
    """

    year: int
    period: int

    @classmethod
    def parse(cls, text: str) -> Date:
        """Read `2020-04`, `2020.4`, `2020.Apr` or `2020Q2`."""
        found = re.fullmatch(r"(\d{4})(?:[.-]|-?[Qq])(\d{1,2}|[A-Za-z]{3})", text.strip())
        if found and found[2].title() in MONTHS:
            return cls(int(found[1]), MONTHS.index(found[2].title()) + 1)
        if found and found[2].isdecimal() and 1 <= int(found[2]) <= 12:
            return cls(int(found[1]), int(found[2]))
        raise SpecError(f"{text!r} is not a date; write it like 2020.Apr or 2020.4")

    def label(self, frequency: int = 12) -> str:
        """X-13's spelling: `2020.Apr`, or `2020.2` for a quarter."""
        if frequency == 1:
            return str(self.year)
        return f"{self.year}.{MONTHS[self.period - 1] if frequency == 12 else self.period}"


@dataclass(frozen=True, slots=True)
class Axis:
    """Consecutive months or quarters. `first` counts periods since January of year 0."""

    first: int
    length: int
    frequency: int = 12
    #: By how many months the quarters open after the calendar's. Only the calendar regressors heed it.
    shift: int = field(default=0, compare=False)

    @classmethod
    def starting(cls, start: Date, length: int, frequency: int = 12) -> Axis:
        return cls(start.year * frequency + start.period - 1, length, frequency)

    @property
    def start(self) -> Date:
        return self.date(0)

    @property
    def end(self) -> Date:
        return self.date(self.length - 1)

    @property
    def ordinals(self) -> Ints:
        return np.arange(self.first, self.first + self.length, dtype=np.int64)

    @property
    def years(self) -> Ints:
        return self.ordinals // self.frequency

    @property
    def periods(self) -> Ints:
        """Each point's month or quarter, from 1."""
        return self.ordinals % self.frequency + 1

    @property
    def months(self) -> Axis:
        """The months that it covers."""
        step = 12 // self.frequency
        return Axis(self.first * step + self.shift, self.length * step)

    def date(self, position: int) -> Date:
        year, period = divmod(self.first + int(position), self.frequency)
        return Date(year, period + 1)

    def label(self, position: int) -> str:
        """A point as messages name it: `2020-04` or `2020Q2`."""
        year, period = self.date(position)
        if self.frequency not in (4, 12):
            return Date(year, period).label(self.frequency)
        return f"{year}-{period:02}" if self.frequency == 12 else f"{year}Q{period}"

    def position(self, date: Date) -> int:
        """Where the date falls, which may be outside the axis."""
        if not 1 <= date.period <= self.frequency:
            raise SpecError(f"{date.year}.{date.period} is not a date in a year of {self.frequency} periods")
        return date.year * self.frequency + date.period - 1 - self.first

    def extended(self, before: int, after: int) -> Axis:
        if not (before or after):
            return self
        return Axis(self.first - before, self.length + before + after, self.frequency, self.shift)

    def within(self, outer: Axis) -> slice:
        """The part of an array on `outer` that lies on this axis."""
        offset = self.first - outer.first
        return slice(offset, offset + self.length)

    def index(self) -> pd.PeriodIndex:
        import pandas as pd

        ordinals = self.ordinals - _PANDAS_EPOCH * self.frequency
        dtype = pd.PeriodDtype("M" if self.frequency == 12 else "Q-DEC")
        return pd.PeriodIndex(pd.arrays.PeriodArray(ordinals, dtype=dtype))


@dataclass(frozen=True, slots=True, eq=False)
class Table:
    """Values on an axis."""

    axis: Axis
    values: Floats

    def on(self, axis: Axis) -> Floats:
        """The values for a part of this table's axis."""
        offset = axis.first - self.axis.first
        return self.values[offset : offset + axis.length]

    def over(self, axis: Axis, elsewhere: float = np.nan) -> Floats:
        """The values cut and padded to fit any axis."""
        result, start = np.full(axis.length, elsewhere), max(self.axis.first - axis.first, 0)
        inside = self.values[max(axis.first - self.axis.first, 0) :][: max(axis.length - start, 0)]
        result[start : start + inside.size] = inside
        return result
