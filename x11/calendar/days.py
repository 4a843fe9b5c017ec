"""Counts of days in each month or quarter."""

from __future__ import annotations

from functools import cache

import numpy as np
from numpy.typing import NDArray

from x11.core.axis import Axis, Floats

WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
_CYCLE_YEARS = 400  # after which the Gregorian calendar repeats, weekdays included


def first_days(axis: Axis) -> NDArray[np.datetime64]:
    """The day that opens each period, and the day after the last one."""
    months = axis.extended(0, 1).ordinals * (12 // axis.frequency) + axis.shift - 1970 * 12
    return months.astype("datetime64[M]").astype("datetime64[D]")


def weekday_counts(axis: Axis) -> Floats:
    """Seven rows, Monday to Sunday.

    Example:
        >>> weekday_counts(Axis.starting(Date(2024, 2), 1))[:, 0].tolist()
        [4.0, 4.0, 4.0, 5.0, 4.0, 4.0, 4.0]
    """
    return _cycle(axis.frequency, axis.shift).take(axis.ordinals, axis=1, mode="wrap")


def lengths(axis: Axis) -> Floats:
    """The days in each period.

    Example:
        >>> lengths(Axis.starting(Date(2024, 1), 2)).tolist()
        [31.0, 29.0]
    """
    return np.asarray(weekday_counts(axis).sum(axis=0))


def mean_length(frequency: int) -> float:
    """The days in a period, in the long run.

    Example:
        >>> mean_length(12)
        30.4375
    """
    return 365.25 / frequency


def leap_year(axis: Axis) -> Floats:
    """0.75 in a period with 29 February, -0.25 in that period of other years, else 0.

    Example:
        >>> leap_year(Axis.starting(Date(2024, 1), 2)).tolist()
        [0.0, 0.75]
    """
    months = axis.months
    return summed(np.where(months.periods == 2, lengths(months) - 28.25, 0.0), axis)


def leap_year_factor(axis: Axis) -> Floats:
    """The length of February's period over its long-run mean, else 1.

    Example:
        >>> leap_year_factor(Axis.starting(Date(2024, 1), 2)).round(3).tolist()
        [1.0, 1.027]
    """
    days = leap_year(axis)
    return 1.0 + days / (lengths(axis) - days)


def summed(monthly: Floats, axis: Axis) -> Floats:
    """Values on `axis.months`, added up by period."""
    return np.asarray(monthly.reshape(axis.length, -1).sum(axis=1))


@cache
def _cycle(frequency: int, shift: int) -> Floats:
    edges = first_days(Axis(2000 * frequency, _CYCLE_YEARS * frequency, frequency, shift))
    days = edges.astype(np.int64) + 3  # day 0 of NumPy's calendar is a Thursday
    before = (days - np.arange(7)[:, None] + 6) // 7
    return np.diff(before, axis=1).astype(np.float64)


def stock_weekdays(axis: Axis, day: int) -> Floats:
    """Seven rows, with a 1 for the weekday of that day of each month, or of a shorter month's last."""
    edges = first_days(axis).astype(np.int64)
    counted = np.minimum(edges[:-1] + day, edges[1:]) - 1
    return np.asarray((counted + 3) % 7 == np.arange(7)[:, None], dtype=np.float64)


def stock_length(axis: Axis) -> Floats:
    """The leap-year effect piled up from each February to the next, about its mean."""
    return np.asarray(0.375 - 0.25 * ((axis.ordinals - 1) // 12 % 4))
