"""Table F2: how much each component moves, and how the movements share the series' variation."""

from __future__ import annotations

from collections.abc import Mapping
from functools import lru_cache
from typing import Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

from x11.components.tables import combined
from x11.core.axis import Floats, Ints, lowest
from x11.core.lazy import lazy
from x11.diagnostics.parts import Parts
from x11.stats.statistics import autocorrelations, centred
from x11.stats.tails import ratio

Moving: TypeAlias = Literal[
    "original", "adjusted", "irregular", "trend", "seasonal", "prior", "calendar", "mcd_average",
    "modified_original", "modified_adjusted", "modified_irregular",
]  # fmt: skip
#: The components among which F2.B and F2.F share the variation, in X-13's order.
SHARING: tuple[Moving, ...] = ("modified_irregular", "trend", "seasonal", "prior", "calendar")
_LONGEST_AVERAGE = 6


class SummaryMeasures:
    """Arrays of changes run over spans of 1 period to a year, in percent unless the mode is additive.

    `prior` is the prior factors with the model's outliers and user effects.
    """

    def __init__(self, parts: Parts) -> None:
        self._parts = parts
        self._averages: dict[Moving, Floats] = {}

    def average_change(self, name: Moving) -> Floats:
        """F2.A: without regard to sign."""
        if name not in self._averages:
            changes, counts = self._changes(name)
            self._averages[name] = np.add.reduce(np.abs(changes), axis=1) / counts
        return self._averages[name]

    @lazy
    def change_shares(self) -> Mapping[Moving, Floats]:
        """F2.B: each component's share, from 0 to 1, of the squared average changes."""
        total = np.maximum(self.squared_changes, np.finfo(float).tiny)
        return {name: self.average_change(name) ** 2 / total for name in SHARING}

    @lazy
    def squared_changes(self) -> Floats:
        return np.asarray(np.sum([self.average_change(name) ** 2 for name in SHARING], axis=0))

    def signed_change(self, name: Moving) -> tuple[Floats, Floats]:
        """F2.C: the mean change and its standard deviation."""
        changes, counts = self._changes(name)
        means = changes.sum(axis=1) / counts
        return means, np.sqrt(np.maximum((changes**2).sum(axis=1) / counts - means**2, 0))

    def run_length(self, name: Moving) -> float:
        """F2.D: the average duration of a rise or a fall."""
        steps = np.sign(np.diff(self._series(name)))
        moves = steps[steps != 0]
        return len(steps) / (1 + int(np.count_nonzero(moves[1:] != moves[:-1])))

    @lazy
    def ic_ratios(self) -> Floats:
        """F2.E: the irregular's average change over the trend's."""
        pairs = zip(
            self.average_change("irregular").tolist(), self.average_change("trend").tolist(), strict=True
        )
        return np.array([ratio(irregular, trend) for irregular, trend in pairs])

    @lazy
    def mcd(self) -> int:
        """The shortest span from which the trend moves more than the irregular; at most a year."""
        noisy = np.flatnonzero(self.ic_ratios >= 1)
        return min(int(noisy[-1]) + 2, self._parts.frequency) if noisy.size else 1

    @lazy
    def variance_shares(self) -> Mapping[Moving, float]:
        """F2.F: each component's variance, in percent of that of the series less a straight trend."""
        parts = self._parts
        scaled = {name: self._logs(self._series(name)) for name in SHARING}
        original = parts.tables["e1"].values if parts.by_x11 else parts.without(parts.original, "ao", "tc")
        time = centred(np.arange(parts.axis.length, dtype=np.float64))
        line = time * float(time @ scaled["trend"]) / float(time @ time)
        scaled["trend"], scaled["prior"] = centred(scaled["trend"] - line), centred(scaled["prior"])
        whole = centred(self._logs(original) - line)
        return {name: 100 * ratio(scaled[name] @ scaled[name], whole @ whole) for name in SHARING}

    @lazy
    def irregular_autocorrelations(self) -> Floats:
        """F2.G: from lag 1 to two past a year."""
        n, lags = self._parts.axis.length, self._parts.frequency + 2
        correlations = autocorrelations(self._parts.about_zero(self._parts.irregular), lags)
        return correlations * n / (n - np.arange(1, lags + 1))

    def _series(self, name: Moving) -> Floats:
        parts = self._parts
        match name:
            case "original":
                return parts.without(parts.original, "ao", "ls", "tc", "user")
            case "adjusted":
                return parts.adjusted_without_effects
            case "irregular":
                return parts.about_zero(parts.irregular) + float(parts.ratios)
            case "trend":
                return parts.trend
            case "seasonal":
                return parts.result.decomposition.seasonal
            case "calendar":
                return self._calendar()
            case "prior":
                return self._prior()
            case "mcd_average":
                return self._mcd_average()
            case "modified_irregular":
                return parts.about_zero(parts.modified("irregular")) + float(parts.ratios)
            case "modified_original" if parts.by_x11:
                return parts.without(parts.tables["e1"].values, "ls", "user")
            case "modified_adjusted" if parts.by_x11:
                return parts.without(parts.tables["e2"].values, *parts.not_final("ls", "user"))
        return self._series("original" if name == "modified_original" else "adjusted")

    def _calendar(self) -> Floats:
        parts = self._parts
        calendar = parts.result.decomposition.calendar
        return calendar if "td" in parts.result.preadjusted.effects else parts.without(calendar, "length")

    def _prior(self) -> Floats:
        preadjusted, parts = self._parts.result.preadjusted, self._parts
        if not preadjusted.effects:
            return np.full(parts.axis.length, float(parts.ratios))
        prior = combined(
            preadjusted, parts.axis, "length", "permanent", "temporary", "ao", "ls", "tc", "user"
        )
        return parts.without(prior, "length") if "td" in preadjusted.effects else prior

    def _mcd_average(self) -> Floats:
        span = min(self.mcd, _LONGEST_AVERAGE)
        weights = np.ones(span) if span % 2 else np.convolve(np.ones(span), np.ones(2))
        return np.convolve(self._parts.adjusted, weights / weights.sum(), "valid")

    def _logs(self, values: Floats) -> Floats:
        """Zeros, which a pseudo-additive series may hold, count as the mean."""
        if not self._parts.ratios:
            return values
        positive = values > 0
        if positive.all():
            return np.log(values)
        logs = np.log(np.where(positive, values, 1.0))
        return np.where(positive, logs, logs.sum() / max(positive.sum(), 1))

    def _changes(self, name: Moving) -> tuple[Floats, Floats]:
        """A row for each span, padded with zeros, and the count of its changes."""
        values = self._series(name)
        later, inside, counts = _spans(len(values), self._parts.frequency)
        changes = values.take(later)
        changes -= values
        if not self._parts.ratios:
            return changes, counts
        if min(lowest(values), lowest(self._parts.original)) > 0:
            return changes * (100 / values), counts
        # A pseudo-additive series may hold zeros, from which no change in percent is counted.
        margin = (self._parts.axis.length - len(values)) // 2
        usable = (values > 0) & (self._parts.original[margin : margin + len(values)] > 0)
        changes *= np.divide(100, values, out=np.zeros(len(values)), where=usable)
        return changes, np.maximum((inside & usable).sum(axis=1), 1.0)


@lru_cache(maxsize=32)
def _spans(length: int, frequency: int) -> tuple[Ints, NDArray[np.bool_], Floats]:
    """Each point's partner at each span, or the point itself where the series ends first."""
    points = np.arange(length)
    later = points + np.arange(1, frequency + 1)[:, None]
    inside = later < length
    return np.where(inside, later, points), inside, np.maximum(inside.sum(axis=1), 1.0)
