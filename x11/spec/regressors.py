"""What a regARIMA model can regress on. The columns are built in `x11.regarima.design`."""

from __future__ import annotations

import re
from dataclasses import dataclass
from typing import Literal, TypeAlias, cast, get_args

from x11.core.axis import Date
from x11.core.dates import take_dates
from x11.core.errors import SpecError
from x11.spec.checks import one_of

#: Where a regressor's effect goes in the decomposition.
Effect: TypeAlias = Literal["constant", "td", "holiday", "ao", "ls", "tc", "so", "seasonal", "user"]
Centring: TypeAlias = Literal["calendar", "mean", "none"]
OutlierKind: TypeAlias = Literal["AO", "LS", "TC", "SO"]
IntervalKind: TypeAlias = Literal["Rp", "TL"]
PredefinedName: TypeAlias = Literal[
    "const", "seasonal", "td", "tdnolpyear", "td1coef", "td1nolpyear", "lpyear", "lom", "loq"
]


@dataclass(frozen=True)
class Predefined:
    """One of X-13's regressors that take no argument."""

    name: PredefinedName

    def __post_init__(self) -> None:
        one_of("a predefined regressor", self.name, PredefinedName)


@dataclass(frozen=True)
class Easter:
    """X-13's `easter[w]`: each month's share of the `days` before Easter Sunday."""

    days: int

    def __post_init__(self) -> None:
        if not 1 <= self.days <= 25:
            raise SpecError(f"easter[{self.days}]: the window must be 1 to 25 days")

    @property
    def name(self) -> str:
        return f"easter[{self.days}]"


@dataclass(frozen=True)
class Outlier:
    """An additive outlier, level shift, temporary change or seasonal outlier."""

    kind: OutlierKind
    date: Date

    def __post_init__(self) -> None:
        take_dates(self, "date")
        one_of("an outlier's kind", self.kind, OutlierKind)

    @property
    def name(self) -> str:
        return self.label(12)

    def label(self, frequency: int) -> str:
        return self.kind + self.date.label(frequency)


@dataclass(frozen=True)
class Interval:
    """A ramp (`Rp`) or a temporary level shift (`TL`)."""

    kind: IntervalKind
    start: Date
    end: Date

    def __post_init__(self) -> None:
        take_dates(self, "start", "end")
        one_of("an interval's kind", self.kind, IntervalKind)
        if self.end <= self.start:
            raise SpecError(f"{self.name} must end after it starts")

    @property
    def name(self) -> str:
        return self.label(12)

    def label(self, frequency: int) -> str:
        return f"{self.kind}{self.start.label(frequency)}-{self.end.label(frequency)}"


@dataclass(frozen=True)
class Holiday:
    """A moving holiday as GENHOL makes it: each month's share of a window of days.

    The window runs from `begin` to `end` days after the holiday, both included. The holiday falls on
    `dates` (ISO text, any number a year), or on Easter Sunday when none are given. The means are taken
    over `first_year` to `last_year`; by default the years of `dates`, or else from the year before
    the series starts to the year after it ends.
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
    """IBGE's regressor for the four days from Carnival Saturday to Carnival Tuesday."""
    return Holiday("carnaval", -50, -47, last_year=last_year)


def corpus_christi(last_year: int | None = None) -> Holiday:
    """IBGE's regressor for the three days after Corpus Christi."""
    return Holiday("corpus", 61, 63, last_year=last_year)


@dataclass(frozen=True)
class WorkingDays:
    """Brazilian working days less 21 a month. `state` (`ES`) adds that state's holidays."""

    state: str | None = None

    @property
    def name(self) -> str:
        return f"workingdays[{self.state}]" if self.state else "workingdays"


@dataclass(frozen=True)
class UserRegressor:
    """The user's own values from `start`. They must cover the series, its forecasts and its backcasts."""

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


Regressor: TypeAlias = Predefined | Easter | Outlier | Interval | Holiday | WorkingDays | UserRegressor

_DATE = r"(\d{4}\.(?:\d{1,2}|[a-z]{3}))"


def parse_regressor(text: str) -> Regressor:
    """Read a name as X-13 spells it, or `carnaval`, `corpus`, `workingdays`, `workingdays[ES]`."""
    word = text.strip().lower()
    if word in get_args(PredefinedName):
        return Predefined(cast(PredefinedName, word))
    if word in ("carnaval", "corpus"):
        return carnival() if word == "carnaval" else corpus_christi()
    if found := re.fullmatch(r"easter\[(\d{1,3})\]", word):
        return Easter(int(found[1]))
    if found := re.fullmatch(r"workingdays(?:\[([a-z]{2})\])?", word):
        return WorkingDays(found[1] and found[1].upper())
    if found := re.fullmatch(rf"(ao|ls|tc|so){_DATE}", word):
        return Outlier(cast(OutlierKind, found[1].upper()), Date.parse(found[2]))
    if found := re.fullmatch(rf"(rp|tl){_DATE}-{_DATE}", word):
        return Interval("Rp" if found[1] == "rp" else "TL", Date.parse(found[2]), Date.parse(found[3]))
    raise SpecError(
        f"unknown regressor {text!r}; known forms are {', '.join(get_args(PredefinedName))}, easter[8], "
        "carnaval, corpus, workingdays, AO2020.Apr (also LS, TC, SO) and Rp2020.Mar-2020.Jun (also TL)"
    )


def parse_regressors(text: str) -> tuple[Regressor, ...]:
    """Read names set apart by spaces or commas: `carnaval corpus td easter[1] LS2020.Apr`."""
    return tuple(parse_regressor(word) for word in text.replace(",", " ").split())
