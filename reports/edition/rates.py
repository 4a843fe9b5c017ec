"""The rates that IBGE publishes, for every period of a series."""

from __future__ import annotations

import math

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from x11.core.axis import Axis, Floats
from x11.core.lazy import lazy

MOVING_AVERAGE_TERMS = 3


class Rates:
    """Each lies on the series' axis, and is NaN where a value that it needs is missing.

    A series with negative values has no meaningful percentages, so its rates are differences of means.
    `yearly`, `year_to_date` and `twelve_months` compare the raw series with the same periods a year before.
    """

    def __init__(self, axis: Axis, original: Floats, adjusted: Floats) -> None:
        self._axis, self._original, self._adjusted = axis, original, adjusted
        self.percent = not (original < 0).any()

    @lazy
    def monthly(self) -> Floats:
        """The adjusted series on the period before."""
        return self._on(self._adjusted, 1)

    @lazy
    def moving_average(self) -> Floats:
        """The mean of three adjusted periods on the same a period earlier."""
        return self._on(trailing_mean(self._adjusted, MOVING_AVERAGE_TERMS), 1)

    @lazy
    def yearly(self) -> Floats:
        return self._on(self._original, self._axis.frequency)

    @lazy
    def year_to_date(self) -> Floats:
        return self._on(_mean_since_january(self._original, self._axis), self._axis.frequency)

    @lazy
    def twelve_months(self) -> Floats:
        return self._on(trailing_mean(self._original, self._axis.frequency), self._axis.frequency)

    def _on(self, values: Floats, lag: int) -> Floats:
        before = np.concatenate((np.full(lag, np.nan), values))[: len(values)]
        return change(values, before, percent=self.percent)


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
