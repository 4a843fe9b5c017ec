"""Charts as data, with their scales worked out once for the browser and for the PDF."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import ClassVar, Literal, NamedTuple

import numpy as np

from reports.text.language import Language
from x11.core.axis import Axis, Floats, Ints

#: Heights run from 0 at the top of the plot to this at its foot.
HEIGHT = 10_000
_MOST_YEARS, _MOST_MONTHS = 9, 5


class Pen(NamedTuple):
    """No `colour` means the publisher's. Dashes tell lines apart without colour."""

    colour: str
    width: float
    dashes: tuple[float, ...] = ()


MAIN = Pen("", 2.2)
THIN = Pen("", 1.3)
FAINT = Pen("#8d98a3", 1.0)
ACCENT = Pen("#c2571a", 1.8, (6, 3))
GUIDE = Pen("#6b7682", 1.0, (2, 3))
DOTS = Pen("#8d98a3", 3.6)
#: For traces that name no pen, in turn.
PALETTE = (
    MAIN, ACCENT, Pen("#1b7f5c", 1.6, (2, 2)), Pen("#7b4fa3", 1.6, (9, 3, 2, 3)), Pen("#b8326b", 1.2),
    Pen("#8a6d00", 1.6, (12, 4)), Pen("#2a8fc7", 1.6, (4, 4)), Pen("#22272e", 1.2, (1, 3)), FAINT,
)  # fmt: skip


@dataclass(frozen=True, eq=False)
class Trace:
    """One value a point, NaN for none. `rules` draws an upright line at each point that has a value.

    A trace without a name stays out of the legend and of the read-out.
    """

    name: str
    values: Floats
    pen: Pen | None = None
    shape: Literal["line", "dots", "bars", "rules"] = "line"


class Tick(NamedTuple):
    """`at` is a point's position on the horizontal axis, and a value on the upright one."""

    at: float
    label: str


class Scale(NamedTuple):
    low: float
    high: float
    step: float

    @classmethod
    def covering(cls, low: float, high: float, intervals: int = 5) -> Scale:
        """Round limits about the values, some `intervals` round steps apart."""
        if high - low <= 1e-9 * max(abs(low), abs(high)):
            margin = abs(high) / 100 or 1.0
            low, high = low - margin, high + margin
        rough = (high - low) / intervals
        power = 10.0 ** math.floor(math.log10(rough))
        step = power * next(factor for factor in (1, 2, 5, 10) if factor * power >= rough * 0.8)
        return cls(math.floor(low / step + 1e-9) * step, math.ceil(high / step - 1e-9) * step, step)

    def heights(self, values: Floats) -> Floats:
        return np.round((self.high - values) / (self.high - self.low) * HEIGHT)

    def height(self, value: float) -> float:
        return (self.high - value) / (self.high - self.low) * HEIGHT

    def ticks(self, say: Language) -> list[Tick]:
        digits = max(0, -math.floor(math.log10(self.step) + 1e-9))
        values = (self.low + i * self.step for i in range(round((self.high - self.low) / self.step) + 1))
        return [Tick(value, say.number(value, digits)) for value in values]


@dataclass(frozen=True, eq=False)
class Chart:
    """Traces over evenly spaced points. `labels` names each point for the read-out."""

    kind: ClassVar[str] = "chart"
    title: str
    traces: Sequence[Trace]
    labels: Sequence[str]
    ticks: Sequence[Tick]
    subtitle: str = ""
    note: str = ""
    #: What the chart shows, for those who cannot see it. The title serves when it is empty.
    description: str = ""
    digits: int = 1
    #: A value that is always in view, with a firmer line. Bars grow from it.
    baseline: float | None = None
    short: bool = False
    axis: Axis | None = None
    #: For charts that are read against each other. Left out, the scale covers the traces.
    shared_scale: Scale | None = None

    @cached_property
    def scale(self) -> Scale:
        if self.shared_scale:
            return self.shared_scale
        values = np.concatenate(
            [trace.values for trace in self.traces if trace.shape != "rules"]
            + [np.array([] if self.baseline is None else [self.baseline])]
        )
        values = values[np.isfinite(values)]
        low, high = (float(values.min()), float(values.max())) if values.size else (0.0, 1.0)
        return Scale.covering(low, high, 4 if self.short else 5)

    @property
    def pens(self) -> list[Pen]:
        return [trace.pen or PALETTE[i % len(PALETTE)] for i, trace in enumerate(self.traces)]

    def points(self, trace: Trace) -> tuple[Ints, Ints]:
        """The positions that have a value, and their heights."""
        present = np.flatnonzero(np.isfinite(trace.values))
        return present, self.scale.heights(trace.values[present]).astype(np.int64)

    def runs(self, trace: Trace) -> list[list[tuple[int, int]]]:
        """The trace as unbroken runs of (position, height), so that a gap is drawn as a gap."""
        present, heights = self.points(trace)
        points = list(zip(present.tolist(), heights.tolist(), strict=True))
        edges = [0, *(np.flatnonzero(np.diff(present) > 1) + 1).tolist(), len(points)]
        return [points[start:end] for start, end in pairwise(edges) if end > start]


def time_chart(
    say: Language,
    title: str,
    axis: Axis,
    traces: Sequence[Trace],
    *,
    subtitle: str = "",
    note: str = "",
    description: str = "",
    digits: int = 1,
    baseline: float | None = None,
    short: bool = False,
) -> Chart:
    """A chart of traces that lie on `axis`."""
    labels = say.short_periods(axis)
    ticks = _time_ticks(axis, labels)
    return Chart(title, traces, labels, ticks, subtitle, note, description, digits, baseline, short, axis)


def _time_ticks(axis: Axis, labels: Sequence[str]) -> list[Tick]:
    year = axis.frequency
    steps = [year // 4, year // 2, *(year * years for years in (1, 2, 3, 5, 10, 20, 50, 100))]
    step = next(
        (s for s in steps if axis.length / s <= (_MOST_YEARS if s >= year else _MOST_MONTHS)), steps[-1]
    )
    # Over a short span, the newest period is the one to name.
    anchor = axis.ordinals[-1] if step < year else 0
    positions = np.flatnonzero((axis.ordinals - anchor) % step == 0).tolist()
    return [Tick(at, labels[at] if step < year else str(axis.date(at).year)) for at in positions]


@dataclass(frozen=True)
class Bar:
    label: str
    value: float
    text: str
    strong: bool = False


@dataclass(frozen=True)
class Bars:
    """Labelled bars to either side of zero."""

    kind: ClassVar[str] = "bars"
    title: str
    bars: Sequence[Bar]
    subtitle: str = ""
    note: str = ""

    @cached_property
    def _reach(self) -> tuple[float, float]:
        values = [0.0, *(bar.value for bar in self.bars)]
        return min(values), max(values) - min(values) or 1.0

    @property
    def zero(self) -> float:
        """Where zero falls, as a share of the width."""
        low, width = self._reach
        return abs(low) / width

    def extent(self, bar: Bar) -> tuple[float, float]:
        """Where the bar starts and how long it is, as shares of the width."""
        low, width = self._reach
        return (min(bar.value, 0.0) - low) / width, abs(bar.value) / width
