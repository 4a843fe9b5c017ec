"""The columns of the regression."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from x11 import calendar
from x11.calendar.days import WEEKDAYS
from x11.core.axis import MONTHS, Axis, Floats, Ints
from x11.core.errors import SpecError
from x11.spec import Easter, Effect, Holiday, Interval, Outlier, Predefined, Regressor, UserRegressor

_QUARTERS = ("1st", "2nd", "3rd", "4th")
_OUTLIER_EFFECTS: dict[str, Effect] = {"AO": "ao", "LS": "ls", "TC": "tc", "SO": "so"}
_NEGLIGIBLE_LOG = -230.0  # a temporary change ends here, before it reaches the slow subnormal numbers


@dataclass(frozen=True, slots=True, eq=False)
class Column:
    """One variable, on the axis that it was asked for."""

    name: str
    effect: Effect
    values: Floats


def columns(
    regressor: Regressor, axis: Axis, observed: Axis, *, log: bool = False, tc_rate: float | None = None
) -> list[Column]:
    """The regressor's columns on `axis`, for a series that covers `observed`.

    The constant comes as ones: the model integrates it through its own differences. A user's regressor
    is 0 where it has no values.
    """
    if isinstance(regressor, Outlier):
        name = regressor.label(axis.frequency)
        return [Column(name, _OUTLIER_EFFECTS[regressor.kind], _outlier(regressor, axis, tc_rate))]
    if isinstance(regressor, Predefined):
        return _predefined(regressor.name, axis, log)
    if isinstance(regressor, Easter):
        return [Column(regressor.name.title(), "holiday", calendar.easter(regressor.days, axis))]
    if isinstance(regressor, Holiday):
        return [Column(regressor.name, "holiday", calendar.holiday(regressor, axis, observed))]
    if isinstance(regressor, Interval):
        return [Column(regressor.label(axis.frequency), "ls", _interval(regressor, axis))]
    if isinstance(regressor, UserRegressor):
        return [Column(regressor.name, regressor.effect, _user(regressor, axis))]
    usual = 21 * 12 // axis.frequency
    return [Column(regressor.name, "td", calendar.working_days(axis, regressor.state) - usual)]


def decay_rate(frequency: int, tc_rate: float | None) -> float:
    return tc_rate or float(0.7 ** (12 / frequency))


def carries_leap_year(regressor: Regressor) -> bool:
    """Whether the leap year comes with it: as a column in levels, as a known factor under a log."""
    return isinstance(regressor, Predefined) and regressor.name in ("td", "td1coef")


def can_be_estimated(regressor: Regressor, axis: Axis) -> bool:
    """False for an outlier that the data on `axis` say nothing about."""
    if isinstance(regressor, Outlier):
        return int(regressor.kind in ("LS", "SO")) <= axis.position(regressor.date) < axis.length
    if isinstance(regressor, Interval):
        start, end, last = axis.position(regressor.start), axis.position(regressor.end), axis.length - 1
        return start < last and end > 0 and not (start <= 0 and end >= last)
    return True


def _predefined(name: str, axis: Axis, log: bool) -> list[Column]:
    if name == "const":
        return [Column("Constant", "constant", np.ones(axis.length))]
    if name == "seasonal":
        # Like the constant, fixed seasonal effects stay in the series for the decomposition to find.
        names, periods = MONTHS if axis.frequency == 12 else _QUARTERS, axis.periods
        last = (periods == axis.frequency).astype(np.float64)
        return [Column(names[i - 1], "constant", (periods == i) - last) for i in range(1, axis.frequency)]
    if name == "lpyear":
        return [Column("Leap Year", "td", calendar.leap_year(axis))]
    if name in ("lom", "loq"):
        title = "Length-of-Month" if axis.frequency == 12 else "Length-of-Quarter"
        return [Column(title, "td", calendar.lengths(axis) - calendar.mean_length(axis.frequency))]
    counts = calendar.weekday_counts(axis)
    if name in ("td", "tdnolpyear"):
        days = [Column(day, "td", row) for day, row in zip(WEEKDAYS, counts[:6] - counts[6], strict=False)]
    else:
        days = [Column("Weekday", "td", counts[:5].sum(axis=0) - 2.5 * counts[5:].sum(axis=0))]
    return days if log or "nolpyear" in name else days + _predefined("lpyear", axis, log)


def _outlier(outlier: Outlier, axis: Axis, tc_rate: float | None) -> Floats:
    since: Ints = np.arange(axis.length) - axis.position(outlier.date)
    if outlier.kind == "AO":
        return np.where(since == 0, 1.0, 0.0)
    if outlier.kind == "LS":
        return np.where(since < 0, -1.0, 0.0)
    if outlier.kind == "SO":
        pattern = np.where(since % axis.frequency == 0, -1.0, 1 / (axis.frequency - 1))
        return np.where(since < 0, pattern, 0.0)
    exponents = since * np.log(decay_rate(axis.frequency, tc_rate))
    values = np.zeros(axis.length)
    np.exp(exponents, out=values, where=(since >= 0) & (exponents > _NEGLIGIBLE_LOG))
    return values


def _interval(interval: Interval, axis: Axis) -> Floats:
    start, end = axis.position(interval.start), axis.position(interval.end)
    positions = np.arange(axis.length, dtype=np.float64)
    if interval.kind == "Rp":
        return np.clip(positions, start, end) - end
    return ((positions >= start) & (positions <= end)).astype(np.float64)


def _user(regressor: UserRegressor, axis: Axis) -> Floats:
    values = np.array(regressor.values, dtype=np.float64)
    own = Axis.starting(regressor.start, values.size, axis.frequency)
    if not np.isfinite(values).all():
        month = own.label(int(np.argmin(np.isfinite(values))))
        raise SpecError(f"user regressor {regressor.name} has no number for {month}")
    if regressor.centring != "none":
        groups = own.periods - 1 if regressor.centring == "calendar" else np.zeros(own.length, np.int64)
        values -= (np.bincount(groups, values) / np.maximum(np.bincount(groups), 1))[groups]
    return placed(values, own.first, axis, 0.0)


def placed(values: Floats, first: int, axis: Axis, elsewhere: float) -> Floats:
    """Values that begin at the ordinal `first`, cut and padded to fit `axis`."""
    positions = axis.ordinals - first
    inside = (positions >= 0) & (positions < values.size)
    result = np.full(axis.length, elsewhere)
    result[inside] = values[positions[inside]]
    return result
