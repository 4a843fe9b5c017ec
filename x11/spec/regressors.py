"""What a regARIMA model can regress on. The columns are built in `x11.regarima.design`."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from numbers import Integral
from typing import Literal, TypeAlias

import numpy as np

from x11.core.axis import Date
from x11.core.dates import take_dates
from x11.core.errors import SpecError
from x11.spec.checks import one_of

#: Where a regressor's effect goes in the decomposition.
Effect: TypeAlias = Literal["constant", "td", "holiday", "ao", "ls", "tc", "so", "seasonal", "user"]
Centring: TypeAlias = Literal["calendar", "mean", "none"]
OutlierKind: TypeAlias = Literal["AO", "LS", "TC", "SO"]
IntervalKind: TypeAlias = Literal["Rp", "TL", "QI", "QD"]
FeastKind: TypeAlias = Literal["labor", "thank", "sceaster", "easterstock"]
PredefinedName: TypeAlias = Literal[
    "const", "seasonal", "td", "tdnolpyear", "td1coef", "td1nolpyear", "lpyear", "lom", "loq", "lomstock"
]


@dataclass(frozen=True)
class Predefined:
    """One of X-13's regressors that take no argument.

    Example:
        >>> spec = Spec("log", AIRLINE, (Predefined("td1coef"),))
        >>> [each.name for each in adjust(series, spec).model.regression]
        ['Weekday']
    """

    name: PredefinedName

    def __post_init__(self) -> None:
        one_of("a predefined regressor", self.name, PredefinedName)


@dataclass(frozen=True)
class Easter:
    """X-13's `easter[w]`: each month's share of the `days` before Easter Sunday.

    Example:
        >>> spec = Spec("log", AIRLINE, (Easter(8),))
        >>> [each.name for each in adjust(series, spec).model.regression]
        ['Easter[8]']
    """

    days: int

    def __post_init__(self) -> None:
        if not 0 <= self.days <= 25:
            raise SpecError(
                f"easter[{self.days}]: the window must be 1 to 25 days, or 0 for the Sunday alone"
            )

    @property
    def name(self) -> str:
        return f"easter[{self.days}]"


@dataclass(frozen=True)
class Feast:
    """X-13's other holidays: Labor Day, Thanksgiving to Christmas, and Easter for Canada or for stocks.

    Example:
        >>> spec = Spec("log", AIRLINE, (Feast("labor", 8),))
        >>> [each.name for each in adjust(series, spec).model.regression]
        ['Labor[8]']
    """

    kind: FeastKind
    days: int

    def __post_init__(self) -> None:
        one_of("a feast's kind", self.kind, FeastKind)
        low, high = {"thank": (-8, 17), "sceaster": (1, 24)}.get(self.kind, (1, 25))
        if not (low <= self.days <= high and self.days):
            raise SpecError(f"{self.name}: the window must be {low} to {high} days, and not 0")

    @property
    def name(self) -> str:
        return f"{self.kind}[{self.days}]"


@dataclass(frozen=True)
class StockDays:
    """X-13's `tdstock[day]`: the weekday on which a stock is counted. Day 31 is the month's last.

    Example:
        >>> spec = Spec("log", AIRLINE, (StockDays(31),))
        >>> [each.name for each in adjust(series, spec).model.regression]
        ['Mon', 'Tue', 'Wed', 'Thu', 'Fri', 'Sat']
    """

    day: int = 31
    one_coefficient: bool = False

    def __post_init__(self) -> None:
        if not 1 <= self.day <= 31:
            raise SpecError(f"{self.name}: the day must be 1 to 31")

    @property
    def name(self) -> str:
        return f"tdstock{'1coef' * self.one_coefficient}[{self.day}]"


@dataclass(frozen=True)
class Sincos:
    """A fixed seasonal of sines and cosines, at those numbers of cycles a year.

    It takes the place of a seasonal difference.

    Example:
        >>> spec = Spec("log", Arima.parse("(0 1 1)"), (Sincos((1,)),))
        >>> [each.name for each in adjust(series, spec).model.regression]
        ['cos(2pi*1t/12)', 'sin(2pi*1t/12)']
    """

    harmonics: tuple[int, ...]

    def __post_init__(self) -> None:
        object.__setattr__(self, "harmonics", tuple(sorted(set(self.harmonics))))
        if not self.harmonics or not set(self.harmonics) <= set(range(1, 7)):
            raise SpecError(f"{self.name}: list numbers of cycles from 1 to 6")

    @property
    def name(self) -> str:
        return f"sincos[{','.join(map(str, self.harmonics))}]"


class _NamedByDate:
    """Its name spells a date as a month, and `label` as a series of any frequency does."""

    @property
    def name(self) -> str:
        return self.label(12)

    def label(self, frequency: int) -> str:
        raise NotImplementedError


@dataclass(frozen=True)
class Outlier(_NamedByDate):
    """An additive outlier, level shift, temporary change or seasonal outlier.

    One that falls outside the data is left out, with a notice.

    Example:
        >>> spec = Spec("log", AIRLINE, (Outlier("LS", "1990-04"),))
        >>> [each.name for each in adjust(series, spec).model.regression]
        ['LS1990.Apr']
    """

    kind: OutlierKind
    date: Date

    def __post_init__(self) -> None:
        take_dates(self, "date")
        one_of("an outlier's kind", self.kind, OutlierKind)

    def label(self, frequency: int) -> str:
        return self.kind + self.date.label(frequency)


@dataclass(frozen=True)
class Interval(_NamedByDate):
    """A ramp (`Rp`), one that speeds up (`QI`) or slows down (`QD`), or a temporary level shift (`TL`).

    Example:
        >>> spec = Spec("log", AIRLINE, (Interval("Rp", "1994-07", "1994-12"),))
        >>> [each.name for each in adjust(series, spec).model.regression]
        ['Rp1994.Jul-1994.Dec']
    """

    kind: IntervalKind
    start: Date
    end: Date

    def __post_init__(self) -> None:
        take_dates(self, "start", "end")
        one_of("an interval's kind", self.kind, IntervalKind)
        if self.end <= self.start:
            raise SpecError(f"{self.name} must end after it starts")

    def label(self, frequency: int) -> str:
        return f"{self.kind}{self.start.label(frequency)}-{self.end.label(frequency)}"


@dataclass(frozen=True)
class Holiday:
    """A moving holiday as GENHOL makes it: each month's share of a window of days.

    The window runs from `begin` to `end` days after the holiday, both included. The holiday falls on
    `dates` (ISO text, any number a year), or on Easter Sunday when none are given. The means are taken
    over `first_year` to `last_year`; by default the years of `dates`, or else from the year before
    the series starts to the year after it ends.

    Example:
        >>> spec = Spec("log", AIRLINE, (Holiday("holy week", -6, 0),))
        >>> [each.name for each in adjust(series, spec).model.regression]
        ['holy week']
    """

    name: str
    begin: int
    end: int
    dates: tuple[str, ...] = ()
    centring: Centring = "calendar"
    first_year: int | None = None
    last_year: int | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "dates", tuple(re.split("[T ]", str(day))[0] for day in self.dates))
        one_of(f"the centring of {self.name}", self.centring, Centring)
        if self.end < self.begin:
            raise SpecError(
                f"holiday {self.name}: the window ends ({self.end}) before it begins ({self.begin})"
            )


def carnival(last_year: int | None = None) -> Holiday:
    """IBGE's regressor for the four days from Carnival Saturday to Carnival Tuesday.

    `last_year` ends the years over which it is centred.

    Example:
        >>> carnival().begin, carnival().end
        (-50, -47)
    """
    return Holiday("carnaval", -50, -47, last_year=last_year)


def corpus_christi(last_year: int | None = None) -> Holiday:
    """IBGE's regressor for the three days after Corpus Christi.

    `last_year` ends the years over which it is centred.

    Example:
        >>> corpus_christi(2024).last_year
        2024
    """
    return Holiday("corpus", 61, 63, last_year=last_year)


@dataclass(frozen=True)
class WorkingDays:
    """Brazilian working days less 21 a month. `state` (`ES`) adds that state's holidays.

    Example:
        >>> spec = Spec("log", AIRLINE, (WorkingDays("ES"),))
        >>> [each.name for each in adjust(series, spec).model.regression]
        ['workingdays[ES]']
    """

    state: str | None = None

    @property
    def name(self) -> str:
        return f"workingdays[{self.state}]" if self.state else "workingdays"


@dataclass(frozen=True)
class UserRegressor:
    """The user's own values from `start`. They must cover the series, its forecasts and its backcasts.

    `effect` is the component that it joins; `user` leaves it in the adjusted series.

    Example:
        >>> rain = UserRegressor("rain", "1985-01", [month % 7 for month in range(240)])
        >>> spec = Spec("log", AIRLINE, (rain,))
        >>> [each.name for each in adjust(series, spec).model.regression]
        ['rain']
    """

    name: str
    start: Date
    values: tuple[float, ...]
    effect: Effect = "user"
    centring: Centring = "none"

    def __post_init__(self) -> None:
        take_dates(self, "start")
        object.__setattr__(self, "values", tuple(map(float, self.values)))
        one_of(f"the effect of {self.name}", self.effect, Effect)
        one_of(f"the centring of {self.name}", self.centring, Centring)


@dataclass(frozen=True)
class Regime(_NamedByDate):
    """A seasonal or trading-day regressor that acts only before `date`, or only from it on.

    Example:
        >>> spec = Spec("log", AIRLINE, (Regime(Predefined("td1coef"), "1994-07"),))
        >>> [each.name for each in adjust(series, spec).model.regression]
        ['Weekday I']
    """

    regressor: Predefined | StockDays | Sincos
    date: Date
    before: bool = True

    def __post_init__(self) -> None:
        take_dates(self, "date")
        if not isinstance(self.regressor, Predefined | StockDays | Sincos) or self.regressor.name == "const":
            raise SpecError("only seasonal, trading-day and length-of-month regressors can change regime")

    def label(self, frequency: int) -> str:
        date = self.date.label(frequency)
        return self.regressor.name + (f"/{date}//" if self.before else f"//{date}/")


@dataclass(frozen=True)
class Transfer(_NamedByDate):
    """An input that acts through ω(B)/δ(B) after a delay, estimated jointly with the ARIMA noise.

    The effect is y[t] = δ1 y[t-1] + … + ω0 x[t-delay] + ω1 x[t-delay-1] + …, and goes where the input's
    would; but a pulse that lasts is a temporary change.

    Example:
        >>> spec = Spec("log", AIRLINE, (Transfer(Outlier("AO", "1990-04")),))
        >>> [shock] = adjust(series, spec).model.transfers
        >>> shock.delta[0].name, shock.impulse_response(6).shape
        ('tf[AO1990.Apr] delta1', (6,))
    """

    input: Outlier | Interval | Easter | Holiday | WorkingDays | UserRegressor
    delay: int = 0
    #: The orders of ω and of δ.
    numerator: int = 0
    denominator: int = 1
    #: The δs, if they are known.
    decay: tuple[float, ...] | None = None
    #: Whether the seasonality that an input of effect `user` carries leaves the adjusted series too.
    seasonal: bool = True

    def __post_init__(self) -> None:
        if not isinstance(self.input, Outlier | Interval | Easter | Holiday | WorkingDays | UserRegressor):
            raise SpecError("a transfer function's input is an outlier, a ramp, a holiday or a UserRegressor")
        for name, most in (("delay", 36), ("numerator", 24), ("denominator", 3)):
            if not (isinstance(order := getattr(self, name), Integral) and 0 <= int(order) <= most):
                raise SpecError(f"{name} is {order!r}; give a whole number from 0 to {most}")
        if self.decay is not None:
            object.__setattr__(self, "decay", tuple(np.ravel(self.decay).astype(float).tolist()))
            if len(self.decay) != self.denominator or not dies_out(self.decay):
                raise SpecError(
                    f"decay is {self.decay}; give {self.denominator} value(s) whose effect dies out"
                )

    def label(self, frequency: int) -> str:
        orders = f":{self.delay}:{self.numerator}:{self.denominator}"
        return f"tf[{label(self.input, frequency)}{orders.removesuffix(':0:0:1')}]"


def dies_out(decay: Sequence[float]) -> bool:
    return bool(np.isfinite(decay).all() and (np.abs(np.roots([1.0, *np.negative(decay)])) < 0.9995).all())


Regressor: TypeAlias = (
    Predefined | Easter | Feast | StockDays | Sincos | Outlier | Interval | Holiday | WorkingDays
    | UserRegressor | Regime | Transfer
)  # fmt: skip
#: Those that a shorter series may say nothing about.
Dated: TypeAlias = Outlier | Interval | Regime | Transfer


def label(regressor: Regressor, frequency: int) -> str:
    """Its name, with any date as a series of that frequency spells it."""
    return regressor.label(frequency) if isinstance(regressor, Dated) else regressor.name


def is_fixed_seasonal(regressor: Regressor) -> bool:
    own = regressor.regressor if isinstance(regressor, Regime) else regressor
    return isinstance(own, Sincos) or own == Predefined("seasonal")
