"""The rates that IBGE publishes, for every period of a series."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from x11.core.axis import Axis, Floats

MOVING_AVERAGE_TERMS = 3


@dataclass(frozen=True, eq=False)
class Rates:
    """Each lies on the series' axis, and is NaN where a value that it needs is missing.

    A series with negative values has no meaningful percentages, so its rates are differences of means.
    """

    percent: bool
    #: The adjusted series on the period before.
    monthly: Floats
    #: The mean of three adjusted periods on the same a period earlier.
    moving_average: Floats
    #: These three compare the raw series with the same periods a year before.
    yearly: Floats
    year_to_date: Floats
    twelve_months: Floats

    @classmethod
    def of(cls, axis: Axis, original: Floats, adjusted: Floats) -> Rates:
        percent, year = not bool((original < 0).any()), axis.frequency

        def on(values: Floats, lag: int) -> Floats:
            before = np.concatenate((np.full(lag, np.nan), values))[: len(values)]
            return change(values, before, percent=percent)

        return cls(
            percent,
            monthly=on(adjusted, 1),
            moving_average=on(trailing_mean(adjusted, MOVING_AVERAGE_TERMS), 1),
            yearly=on(original, year),
            year_to_date=on(_mean_since_january(original, axis), year),
            twelve_months=on(trailing_mean(original, year), year),
        )


def change(values: Floats, bases: Floats, *, percent: bool) -> Floats:
    """There is no percentage of a base that is not positive."""
    return 100 * (values / np.where(bases > 0, bases, np.nan) - 1) if percent else values - bases


def value_at(axis: Axis, values: Floats | None, ordinal: int) -> float:
    """NaN outside the axis."""
    position = ordinal - axis.first
    return float(values[position]) if values is not None and 0 <= position < axis.length else math.nan


def trailing_mean(values: Floats, terms: int) -> Floats:
    padded = np.concatenate((np.full(terms - 1, np.nan), values))
    return np.asarray(sliding_window_view(padded, terms).mean(axis=1))


def _mean_since_january(values: Floats, axis: Axis) -> Floats:
    before, after = axis.first % axis.frequency, -(axis.first + axis.length) % axis.frequency
    years = np.pad(values, (before, after), constant_values=np.nan).reshape(-1, axis.frequency)
    return np.asarray(years.cumsum(axis=1).ravel()[before : before + axis.length] / axis.periods)
