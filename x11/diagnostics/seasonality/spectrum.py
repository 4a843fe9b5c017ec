"""X-13's autoregressive spectrum, and the peaks that it calls visually significant."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from x11.core.axis import Floats, highest
from x11.diagnostics.finding import Finding, Grade
from x11.diagnostics.parts import RECENT, Parts
from x11.diagnostics.seasonality.leftovers import NAMES
from x11.stats.statistics import autocorrelations, centred, yule_walker

#: In cycles a month, under X-13's labels.
SEASONAL = {f"s{k}": k / 12 for k in range(1, 6)}
TRADING_DAY = {"t1": 0.3482, "t2": 0.432}

_ORDER = 30
_STEP = 1 / 120
_POINTS = 61
#: Heights are in stars, the 52nds of the range that X-13's line-printer plot had.
_STARS = 52
_SIGNIFICANT = 6
_TRADING_DAY_MINIMUM = 61


class Peak(NamedTuple):
    frequency: float
    decibels: float
    #: The height over the higher neighbour; negative when there is no peak.
    stars: float
    above_median: bool

    @property
    def significant(self) -> bool:
        return self.above_median and self.stars > _SIGNIFICANT


@dataclass(frozen=True, eq=False, kw_only=True)
class Spectrum(Finding):
    """The last eight years of a monthly series. The statistic is the highest peak, in stars."""

    frequencies: Floats
    decibels: Floats
    #: At each frequency of `SEASONAL` and `TRADING_DAY`, by its label. The latter need over five years.
    peaks: Mapping[str, Peak]
    #: The frequencies of the significant peaks.
    seasonal_peaks: tuple[float, ...]
    trading_day_peaks: tuple[float, ...]


def spectrum(
    parts: Parts, name: Literal["original", "adjusted", "irregular", "residuals"]
) -> Spectrum | None:
    if parts.frequency != 12:
        return None
    values = centred(_stationary(parts, name))
    if highest(np.abs(values)) <= (0 if name == "residuals" else parts.noise):
        return None
    acf = autocorrelations(values, min(_ORDER, len(values) - 1))
    weights = yule_walker(acf)
    share = 1 - float(weights @ acf)  # of the variance, which the autoregression leaves
    gain = np.abs(1 - _waves()[:, : len(weights)] @ weights) ** 2
    levels = 10 * np.log10(share * float(values @ values) / len(values) / gain)
    decibels = levels[:_POINTS]
    bottom, median, top = np.sort(decibels)[:: _POINTS // 2].tolist()
    star = (top - bottom) / _STARS
    if not star > 0:
        return None
    peaks = {
        label: Peak(frequency, level, (level - max(below, above)) / star, level > median)
        for (label, frequency), (below, level, above) in zip(
            (SEASONAL | TRADING_DAY).items(), levels[_POINTS:].reshape(-1, 3).tolist(), strict=True
        )
    }
    if len(values) < _TRADING_DAY_MINIMUM:
        peaks = {label: peaks[label] for label in SEASONAL}
    # X-13 leaves the fifth harmonic out of its warnings: it raises too many false alarms.
    seasonal = [peaks[label] for label in ("s1", "s2", "s3", "s4")]
    weekly = [peaks[label] for label in TRADING_DAY if label in peaks]
    seasonal_peaks = tuple(peak.frequency for peak in seasonal if peak.significant)
    trading_day_peaks = tuple(peak.frequency for peak in weekly if peak.significant)
    grade, verdict = _judge(name, seasonal_peaks, trading_day_peaks)
    return Spectrum(
        key=f"spectrum_{name}",
        statistic=max([0.0, *(peak.stars for peak in seasonal + weekly if peak.above_median)]),
        grade=grade,
        verdict=verdict,
        frequencies=_frequencies()[:_POINTS].copy(),
        decibels=decibels,
        peaks=peaks,
        seasonal_peaks=seasonal_peaks,
        trading_day_peaks=trading_day_peaks,
    )


def _stationary(parts: Parts, name: Literal["original", "adjusted", "irregular", "residuals"]) -> Floats:
    if name == "residuals":
        return parts.fit.residuals.values[-parts.recent_residuals :]
    values = parts.modified(name)[-RECENT:]
    if name == "irregular":
        return parts.about_zero(values)
    return np.diff(parts.levelled(values), max(parts.differences - 1, 1))


def _judge(name: str, seasonal: tuple[float, ...], weekly: tuple[float, ...]) -> tuple[Grade, str]:
    found = []
    if seasonal:
        cycles = ", ".join(f"{12 * frequency:.0f}" for frequency in seasonal)
        found.append(
            f"{'a seasonal peak' if len(seasonal) == 1 else 'seasonal peaks'} (cycles a year: {cycles})"
        )
    if weekly:
        found.append("a trading-day peak")
    verdict = f"The spectrum of {NAMES[name]} has {' and '.join(found) or 'no seasonal or trading-day peak'}."
    if name == "original":
        return "good" if seasonal else "uncertain", verdict
    # One peak alone is common in noise.
    return ("good", "uncertain", "bad")[min(len(seasonal) + len(weekly), 2)], verdict


@cache
def _frequencies() -> Floats:
    """The plotted grid, bent through the trading-day frequencies; then each peak with its neighbours."""
    around = np.array([-_STEP, 0, _STEP])
    grid = np.arange(_POINTS) * _STEP
    for frequency in TRADING_DAY.values():
        nearest = round(frequency / _STEP)
        grid[nearest - 1 : nearest + 2] = frequency + around
    return np.concatenate([grid, *(frequency + around for frequency in (SEASONAL | TRADING_DAY).values())])


@cache
def _waves() -> NDArray[np.complex128]:
    return np.exp(-2j * np.pi * np.outer(_frequencies(), np.arange(1, _ORDER + 1)))
