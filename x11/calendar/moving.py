"""Easter and the other moving holidays, as shares of a window of days."""

from __future__ import annotations

import datetime
from functools import cache, lru_cache

import numpy as np
from dateutil.easter import easter as western_easter  # type: ignore[import-untyped]
from numpy.typing import NDArray

from x11.calendar.days import first_days, summed
from x11.core.axis import Axis, Floats
from x11.core.errors import SpecError
from x11.spec import Feast, Holiday

_CENSUS_YEARS = (1600, 2099)  # over which X-13 centres easter[w]


def easter_sunday(year: int) -> datetime.date:
    """In the Gregorian calendar.

    Example:
        >>> easter_sunday(2024)
        datetime.date(2024, 3, 31)
    """
    day: datetime.date = western_easter(year)
    return day


def easter(days: int, axis: Axis) -> Floats:
    """X-13's `easter[days]`.

    Each period's share of those days before Easter Sunday, less its long-run mean.

    Example:
        >>> easter(8, Axis.starting(Date(2024, 3), 2)).round(3).tolist()
        [0.618, -0.618]
    """
    shares = _shares(_easter_sundays(axis.start.year - 1, axis.end.year + 1), *_window(days), axis)
    return shares - _easter_means(days, axis.frequency, axis.shift)[axis.periods - 1]


def _window(days: int) -> tuple[int, int]:
    """The days before Easter Sunday; with none, the Sunday itself."""
    return -days, -min(days, 1)


def feast(regressor: Feast, axis: Axis) -> Floats:
    """Each moves activity from one month to the next; for a stock, the effect lasts until it is undone."""
    kind, days, months = regressor.kind, regressor.days, axis.months
    years = Axis(12 * months.start.year, 12 * (months.end.year - months.start.year + 1))
    values = np.zeros((years.length // 12, 12))
    if kind == "easterstock":
        values[:, :3] = easter(days, years).reshape(-1, 12).cumsum(axis=1)[:, :3]
        return values.ravel()[months.within(years)].reshape(axis.length, -1)[:, -1]
    if kind == "sceaster":
        shares = _shares(_easter_sundays(years.start.year, years.end.year), 1 - days, 0, years)
        month, moved = 3, shares.reshape(-1, 12)[:, 2]
    else:
        # The day is the first Monday of September, or the fourth Thursday of November: one of seven dates.
        day = np.arange(1, 8)
        if kind == "labor":
            month, weekday, shares = 8, 0, np.maximum(days + 1 - day, 0) / days
        else:
            month, weekday, shares = 11, 3, np.maximum(10 + days - day, 0) / (34 + days - day)
        opening = first_days(years)[8 if kind == "labor" else 10 :: 12].astype(np.int64) + 3
        moved = shares[(weekday - opening) % 7] - round(shares.mean(), 4)  # as X-13 holds the mean
    values[:, month - 1], values[:, month] = moved, -moved
    return summed(values.ravel()[months.within(years)], axis)


def holiday(regressor: Holiday, axis: Axis, observed: Axis) -> Floats:
    """The holiday's centred shares on `axis`, for a series that covers `observed`.

    Example:
        >>> months = Axis.starting(Date(2025, 2), 2)
        >>> holiday(Holiday("carnaval", -50, -47, centring="none"), months, months).tolist()
        [0.0, 1.0]
    """
    if regressor.dates:
        anchors = _listed_dates(regressor)
        first, last = (int(day.astype("datetime64[Y]").astype(int)) + 1970 for day in anchors[[0, -1]])
        if first > observed.start.year or last < observed.end.year:
            raise SpecError(
                f"holiday {regressor.name} has dates from {first} to {last}, but the series runs from "
                f"{observed.start.year} to {observed.end.year}; add the missing years"
            )
    else:
        first, last = observed.start.year - 1, observed.end.year + 1
    first, last = regressor.first_year or first, regressor.last_year or last
    if last < first:
        raise SpecError(f"holiday {regressor.name} is centred over no year: {first} to {last}")
    if not regressor.dates:
        anchors = _easter_sundays(min(first, axis.start.year) - 1, max(last, axis.end.year) + 1)
    shares = _shares(anchors, regressor.begin, regressor.end, axis)
    if regressor.centring == "none":
        return shares
    means = _means(anchors, regressor.begin, regressor.end, (first, last), axis)
    return shares - (means[axis.periods - 1] if regressor.centring == "calendar" else float(means.mean()))


def _listed_dates(regressor: Holiday) -> NDArray[np.datetime64]:
    try:
        dates = sorted(map(datetime.date.fromisoformat, regressor.dates))
    except ValueError as error:
        raise SpecError(f"holiday {regressor.name}: {error}; write dates like 2024-02-13") from None
    return np.array(dates, dtype="datetime64[D]")


def _shares(anchors: NDArray[np.datetime64], begin: int, end: int, axis: Axis) -> Floats:
    days = anchors[:, None] + np.arange(begin, end + 1)
    months = days.astype("datetime64[M]").astype(np.int64).ravel() + 1970 * 12
    positions = (months - axis.shift) // (12 // axis.frequency) - axis.first
    inside = positions[(positions >= 0) & (positions < axis.length)]
    return np.bincount(inside, minlength=axis.length) / (end - begin + 1)


def _means(
    anchors: NDArray[np.datetime64], begin: int, end: int, years: tuple[int, int], like: Axis
) -> Floats:
    count, frequency = years[1] - years[0] + 1, like.frequency
    shares = _shares(
        anchors, begin, end, Axis(years[0] * frequency, count * frequency, frequency, like.shift)
    )
    return np.asarray(shares.reshape(count, frequency).sum(axis=0) / count)


@cache
def _easter_means(days: int, frequency: int, shift: int) -> Floats:
    """X-13 holds each month's to seven digits."""
    monthly = _means(_easter_sundays(*_CENSUS_YEARS), *_window(days), _CENSUS_YEARS, Axis(0, 0))
    rounded = [float(f"{mean:.7g}") for mean in monthly]
    return np.asarray(np.roll(rounded, -shift).reshape(frequency, -1).sum(axis=1))


@lru_cache(maxsize=256)
def _easter_sundays(first: int, last: int) -> NDArray[np.datetime64]:
    years = range(max(first, datetime.MINYEAR), min(last, datetime.MAXYEAR) + 1)
    return np.array([easter_sunday(year) for year in years], dtype="datetime64[D]")
