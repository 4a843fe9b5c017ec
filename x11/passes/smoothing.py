"""The compiled moving averages, and the ratios that choose among them.

`phase` is the month or quarter of an array's first point, counted from 0.
"""

from __future__ import annotations

import numpy as np

from x11.core.axis import Floats, Ints
from x11.core.jit import kernel

_3X15, _STABLE = 4, 5


@kernel
def centred_average(x: Floats, period: int) -> Floats:
    """The 2 x `period` average, which lacks half a year at each end."""
    out = np.empty(len(x) - period)
    for i in range(len(out)):
        out[i] = 0.5 * (x[i] + x[i + period])
    for lag in range(1, period):
        shifted = x[lag:]
        for i in range(len(out)):
            out[i] += shifted[i]
    for i in range(len(out)):
        out[i] /= period
    return out


@kernel
def smooth(x: Floats, rows: Floats, reach: int, out: Floats) -> None:
    """Apply a filter matrix. A row longer than the data gives the data's mean."""
    n = len(x)
    inner = out[reach:]
    for i in range(n - 2 * reach):
        inner[i] = 0.0
    for lag in range(2 * reach + 1):
        weight, shifted = rows[reach, lag], x[lag:]
        for i in range(n - 2 * reach):
            inner[i] += weight * shifted[i]
    for distance in range(min(reach, (n + 1) // 2)):
        length = distance + reach + 1
        early = late = 0.0
        for lag in range(min(length, n)):
            weight = rows[distance, lag] if length <= n else 1.0 / n
            early += weight * x[lag]
            late += weight * x[n - 1 - lag]
        out[distance], out[n - 1 - distance] = early, late


@kernel
def seasonal_factors(
    si: Floats, phase: int, lacking: int, filters: Ints, asked: Ints, rows: Floats, reach: Ints, ratios: bool
) -> Floats:
    """Smooth each month's SI values by its filter, then centre the factors on each year.

    `asked` are the filters of the spec, which a short span may have overruled in `filters`.
    Where SI values are `lacking` at each end, the nearest year's factors serve.
    """
    n, period = len(si), len(filters)
    whole, column, smoothed = np.empty(n + 2 * lacking), np.empty(n // period + 1), np.empty(n // period + 1)
    factors = whole[lacking : lacking + n]
    for first in range(period):
        years = (n - 1 - first) // period + 1
        total = 0.0
        for year in range(years):
            column[year] = si[first + year * period]
            total += column[year]
        kind = filters[(phase + first) % period]
        stable = kind == _STABLE or (kind == _3X15 and years < 20)
        if not stable:
            smooth(column[:years], rows[kind], reach[kind], smoothed)
        for year in range(years):
            factors[first + year * period] = total / years if stable else smoothed[year]

    level, half = centred_average(factors, period), period // 2
    for i in range(n):
        at = i - half
        if at < 0 or at >= len(level):
            if asked[(phase + i) % period] == _STABLE:
                at += period if at < 0 else -period
            else:
                at = 0 if at < 0 else len(level) - 1
        factors[i] = factors[i] / level[at] if ratios else factors[i] - level[at]
    for i in range(lacking):
        whole[i], whole[lacking + n + i] = whole[i + period], whole[lacking + n + i - period]
    return whole


@kernel
def irregular_to_trend(x: Floats, trend: Floats, start: int, stop: int, ratios: bool) -> float:
    """The I/C ratio: the irregular's mean absolute change over the trend's."""
    trend_changes = irregular_changes = 0.0
    before = x[start] / trend[start] if ratios else x[start] - trend[start]
    for i in range(start + 1, stop):
        now = x[i] / trend[i] if ratios else x[i] - trend[i]
        trend_changes += abs(trend[i] - trend[i - 1]) / (trend[i - 1] if ratios else 1.0)
        irregular_changes += abs(now - before) / (before if ratios else 1.0)
        before = now
    return irregular_changes / trend_changes if trend_changes != 0 else 999.0


@kernel
def yearly_changes(si: Floats, phase: int, period: int, ratios: bool, pseudo: bool) -> Floats:
    """For each month, the sums of absolute yearly changes in the irregular and the seasonal, and their count.

    The seasonal is a 7-term mean, so the sums are corrected for its ends.
    """
    n = len(si)
    out, padded = np.empty((3, period)), np.empty(n // period + 7)
    for first in range(period):
        years = (n - 1 - first) // period + 1
        for year in range(years):
            padded[year + 3] = si[first + year * period]
        early = (padded[3] + padded[4] + padded[5]) / 3
        late = (padded[years] + padded[years + 1] + padded[years + 2]) / 3
        for i in range(3):
            padded[i], padded[years + 3 + i] = early, late

        irregular_sum = seasonal_sum = last_seasonal = last_irregular = 0.0
        for year in range(years):
            seasonal = 0.0
            for lag in range(7):
                seasonal += padded[year + lag]
            seasonal /= 7
            value = padded[year + 3]
            irregular = value / seasonal if ratios and not pseudo else value - seasonal + 1
            if year:
                irregular_sum += abs(irregular - last_irregular) / (last_irregular if ratios else 1.0)
                seasonal_sum += abs(seasonal - last_seasonal) / (last_seasonal if ratios else 1.0)
            last_seasonal, last_irregular = seasonal, irregular

        changes = years - 1
        if changes < 6:
            irregular_sum *= (1.0, 1.02584, 1.01779, 1.01383)[changes - 2]
            seasonal_sum *= (1.0, 3.0, 1.55291, 1.30095)[changes - 2]
        else:
            irregular_sum *= 12.247449 * changes / (73.239334 + 12.247449 * (changes - 6))
            seasonal_sum *= 1.732051 * changes / (8.485281 + 1.732051 * (changes - 6))
        month = (phase + first) % period
        out[0, month], out[1, month], out[2, month] = irregular_sum, seasonal_sum, changes
    return out
