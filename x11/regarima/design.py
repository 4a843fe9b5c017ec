"""The columns of the regression."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from x11 import calendar
from x11.calendar.days import WEEKDAYS, stock_length, stock_weekdays
from x11.calendar.moving import feast
from x11.core.axis import MONTHS, Axis, Floats, Ints, Table, read_only
from x11.core.errors import SpecError
from x11.regarima.polynomials import divide
from x11.spec import (
    Easter,
    Effect,
    Feast,
    Holiday,
    Interval,
    Outlier,
    Predefined,
    Regime,
    Regressor,
    Sincos,
    StockDays,
    Transfer,
    UserRegressor,
    WorkingDays,
)
from x11.spec.regressors import is_fixed_seasonal

ORDINALS = ("1st", "2nd", "3rd", *(f"{number}th" for number in range(4, 13)))
#: Monday to Sunday: a stock's weekly pattern when the flows differ only between weekdays and the weekend.
_STOCK_PATTERN = np.array([-0.6, -0.2, 0.2, 0.6, 1.0, 0.0, -1.0])
_FEASTS = {
    "labor": "Labor",
    "thank": "Thanksgiving",
    "sceaster": "StatCanEaster",
    "easterstock": "StockEaster",
}
#: The rate of decay from which a transfer function's is sought: a temporary change's.
FIRST_DECAY = 0.7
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
    is 0 where it has no values. Columns that many series share are read-only.
    """
    if isinstance(regressor, Outlier):
        if regressor.kind == "SO" and axis.frequency == 1:
            raise SpecError("a yearly series has no seasonal outliers")
        name = regressor.label(axis.frequency)
        return [Column(name, _OUTLIER_EFFECTS[regressor.kind], _outlier(regressor, axis, tc_rate))]
    if isinstance(regressor, (Predefined, Easter, Holiday, WorkingDays)):
        under_log = log and isinstance(regressor, Predefined)  # no other heeds it
        return list(_of_the_calendar(regressor, axis, axis.shift, observed, under_log))
    return _built(regressor, axis, observed, log, tc_rate)


@lru_cache(maxsize=256)
def _of_the_calendar(regressor: Regressor, axis: Axis, shift: int, observed: Axis, log: bool) -> list[Column]:
    """The series of a batch have the same dates. `shift` is in the key, since equal axes may differ in it."""
    built = _built(regressor, axis, observed, log, None)
    for column in built:
        read_only(column.values)
    return built


def _built(
    regressor: Regressor, axis: Axis, observed: Axis, log: bool, tc_rate: float | None
) -> list[Column]:
    if axis.frequency != 12:
        _check_frequency(regressor, axis.frequency)
    if isinstance(regressor, Predefined):
        return _predefined(regressor.name, axis, log)
    if isinstance(regressor, Regime):
        acts = _acts(regressor, axis)
        whole, mark = columns(regressor.regressor, axis, observed, log=log), "I" if regressor.before else "II"
        return [Column(f"{each.name} {mark}", each.effect, each.values * acts) for each in whole]
    if isinstance(regressor, Transfer):
        return transfer_columns(regressor, axis, observed, first_decay(regressor), tc_rate)
    if isinstance(regressor, StockDays):
        counts = stock_weekdays(axis, regressor.day)
        return (
            [Column("Weekday", "td", _STOCK_PATTERN @ counts)] if regressor.one_coefficient else _days(counts)
        )
    if isinstance(regressor, Feast):
        return [Column(f"{_FEASTS[regressor.kind]}[{regressor.days}]", "holiday", feast(regressor, axis))]
    if isinstance(regressor, Sincos):
        year, angles = axis.frequency, 2 * np.pi * (axis.periods - 1) / axis.frequency
        return [
            Column(f"{wave.__name__}(2pi*{cycles}t/{year})", "constant", wave(cycles * angles))
            for cycles in regressor.harmonics
            for wave in (np.cos, np.sin)[: 1 + (2 * cycles < year)]
        ]
    if isinstance(regressor, Easter):
        return [Column(regressor.name.title(), "holiday", calendar.easter(regressor.days, axis))]
    if isinstance(regressor, Holiday):
        return [Column(regressor.name, "holiday", calendar.holiday(regressor, axis, observed))]
    if isinstance(regressor, Interval):
        return [Column(regressor.label(axis.frequency), "ls", _interval(regressor, axis))]
    if isinstance(regressor, UserRegressor):
        return [Column(regressor.name, regressor.effect, _user(regressor, axis))]
    assert isinstance(regressor, WorkingDays)
    usual = 21 * 12 // axis.frequency
    return [Column(regressor.name, "td", calendar.working_days(axis, regressor.state) - usual)]


def first_decay(transfer: Transfer) -> tuple[float, ...]:
    return transfer.decay or (FIRST_DECAY, 0.0, 0.0)[: transfer.denominator]


def transfer_columns(
    transfer: Transfer, axis: Axis, observed: Axis, decay: Sequence[float], tc_rate: float | None
) -> list[Column]:
    """One for each ω. Before its first value, the input is taken to have stood at that value."""
    source, lags = transfer.input, range(transfer.delay, transfer.delay + transfer.numerator + 1)
    first = axis.first - lags.stop - 3 * axis.frequency
    if isinstance(source, UserRegressor):
        first = min(first, own := Axis.starting(source.start, 0, axis.frequency).first)
    longer = axis.extended(axis.first - first, 0)
    [column] = columns(source, longer, observed, tc_rate=tc_rate)
    if isinstance(source, UserRegressor):
        column.values[: own - first] = column.values[min(own - first, longer.length - 1)]
    level = column.values[0]
    values = decayed(column.values - level, decay) + level / (1 - sum(decay))
    effect = "tc" if column.effect == "ao" and (decay or transfer.numerator) else column.effect
    return [
        Column(
            f"{transfer.label(axis.frequency)} omega{number}",
            effect,
            values[-axis.length - lag : -lag or None],
        )
        for number, lag in enumerate(lags)
    ]


def decayed(values: Floats, decay: Sequence[float]) -> Floats:
    """Divided by δ(B), from rest."""
    rows = np.array([values])
    divide(rows, np.array([1.0, *np.negative(decay)]), 1)
    return np.asarray(rows[0])


def _check_frequency(regressor: Regressor, frequency: int) -> None:
    name = regressor.name
    if isinstance(regressor, Sincos) and 2 * regressor.harmonics[-1] > frequency:
        raise SpecError(f"{name}: a year of {frequency} periods has at most {frequency // 2} cycles")
    if isinstance(regressor, Interval | UserRegressor | Regime | Transfer) or name == "const":
        return
    if (
        isinstance(regressor, StockDays)
        or name == "lomstock"
        or getattr(regressor, "kind", "") in ("labor", "thank")
    ):
        raise SpecError(f"{name} needs a monthly series")
    if frequency == 1 or (frequency != 4 and not is_fixed_seasonal(regressor)):
        raise SpecError(f"{name} needs a monthly or quarterly series")


def _days(counts: Floats) -> list[Column]:
    return [Column(day, "td", row) for day, row in zip(WEEKDAYS, counts[:6] - counts[6], strict=False)]


def decay_rate(frequency: int, tc_rate: float | None) -> float:
    return tc_rate or float(0.7 ** (12 / frequency))


def carries_leap_year(regressor: Regressor) -> bool:
    """Whether the leap year comes with it: as a column in levels, as a known factor under a log."""
    regressor = regressor.regressor if isinstance(regressor, Regime) else regressor
    return isinstance(regressor, Predefined) and regressor.name in ("td", "td1coef")


def known_leap_year(regressors: Sequence[Regressor], axis: Axis) -> Floats:
    """The factor that stands in for the leap-year column under a log, wherever such a regressor acts."""
    acts = np.zeros(axis.length, dtype=np.bool_)
    for each in filter(carries_leap_year, regressors):
        acts |= _acts(each, axis) if isinstance(each, Regime) else True
    return np.where(acts, calendar.leap_year_factor(axis), 1.0)


@lru_cache(maxsize=64)
def log_leap_year(carriers: tuple[Regressor, ...], axis: Axis, shift: int) -> Floats:
    return read_only(np.log(known_leap_year(carriers, axis)))


def _acts(regime: Regime, axis: Axis) -> NDArray[np.bool_]:
    return np.asarray((np.arange(axis.length) < axis.position(regime.date)) == regime.before)


def can_be_estimated(regressor: Regressor, axis: Axis) -> bool:
    """False for an outlier that the data on `axis` say nothing about."""
    if isinstance(regressor, Outlier):
        return int(regressor.kind in ("LS", "SO")) <= axis.position(regressor.date) < axis.length
    if isinstance(regressor, Regime):
        position = axis.position(regressor.date)
        return position > 0 if regressor.before else position < axis.length
    if isinstance(regressor, Transfer):
        lags = regressor.delay + regressor.numerator
        return can_be_estimated(regressor.input, axis.extended(regressor.delay, -lags))
    if isinstance(regressor, Interval):
        start, end, last = axis.position(regressor.start), axis.position(regressor.end), axis.length - 1
        return start < last and end > 0 and not (start <= 0 and end >= last)
    return True


def informs(regressor: Regressor, others: Sequence[Regressor], axis: Axis) -> bool:
    """Also false for a regime that holds throughout, beside the same regressor with none."""
    if isinstance(regressor, Regime) and regressor.regressor in others:
        return 0 < axis.position(regressor.date) < axis.length
    return can_be_estimated(regressor, axis)


def _predefined(name: str, axis: Axis, log: bool) -> list[Column]:
    if name == "const":
        return [Column("Constant", "constant", np.ones(axis.length))]
    if name == "seasonal":
        # Like the constant, fixed seasonal effects stay in the series for the decomposition to find.
        names, periods = MONTHS if axis.frequency == 12 else ORDINALS, axis.periods
        last = (periods == axis.frequency).astype(np.float64)
        return [Column(names[i - 1], "constant", (periods == i) - last) for i in range(1, axis.frequency)]
    if name == "lpyear":
        return [Column("Leap Year", "td", calendar.leap_year(axis))]
    if name == "lomstock":
        return [Column("Stock Length-of-Month", "td", stock_length(axis))]
    if name in ("lom", "loq"):
        title = "Length-of-Month" if axis.frequency == 12 else "Length-of-Quarter"
        return [Column(title, "td", calendar.lengths(axis) - calendar.mean_length(axis.frequency))]
    counts = calendar.weekday_counts(axis)
    if name in ("td", "tdnolpyear"):
        days = _days(counts)
    else:
        days = [Column("Weekday", "td", counts[:5].sum(axis=0) - 2.5 * counts[5:].sum(axis=0))]
    return days if log or "nolpyear" in name else days + _predefined("lpyear", axis, log)


def _outlier(outlier: Outlier, axis: Axis, tc_rate: float | None) -> Floats:
    """A window on the shape of its kind, so that many outliers take no more memory than one."""
    position = axis.position(outlier.date)
    reach = 1 << max(abs(position), abs(axis.length - position)).bit_length()
    return _shape(outlier.kind, reach, axis.frequency, tc_rate)[reach - position :][: axis.length]


@lru_cache(maxsize=64)
def _shape(kind: str, reach: int, frequency: int, tc_rate: float | None) -> Floats:
    """From `reach` periods before the outlier to as many after it."""
    since: Ints = np.arange(-reach, reach)
    values = np.zeros(since.size)
    if kind == "AO":
        values[reach] = 1.0
    elif kind == "LS":
        values[:reach] = -1.0
    elif kind == "SO":
        values[:reach] = np.where(since[:reach] % frequency == 0, -1.0, 1 / (frequency - 1))
    else:
        exponents = since * np.log(decay_rate(frequency, tc_rate))
        np.exp(exponents, out=values, where=(since >= 0) & (exponents > _NEGLIGIBLE_LOG))
    return read_only(values)


def _interval(interval: Interval, axis: Axis) -> Floats:
    start, end = axis.position(interval.start), axis.position(interval.end)
    positions = np.arange(axis.length, dtype=np.float64)
    gone, whole = np.clip(positions, start, end) - start, end - start
    if interval.kind != "TL":
        return {"Rp": gone - whole, "QI": gone**2 - whole**2, "QD": -((whole - gone) ** 2)}[interval.kind]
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
    return Table(own, values).over(axis, 0.0)
