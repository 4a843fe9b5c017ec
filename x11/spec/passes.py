"""The options of the X-11 decomposition, under X-13's names."""

from __future__ import annotations

import math
from dataclasses import dataclass
from numbers import Integral
from typing import Literal, TypeAlias, get_args

from x11.core.errors import SpecError
from x11.spec.checks import is_number, later, listed, one_of, switches, within
from x11.spec.model import Span
from x11.spec.regressors import (
    Easter,
    Feast,
    Holiday,
    Outlier,
    Predefined,
    Regime,
    Regressor,
    UserRegressor,
    WorkingDays,
)

Mode: TypeAlias = Literal["mult", "add", "logadd", "pseudoadd"]
SeasonalFilter: TypeAlias = Literal["s3x1", "s3x3", "s3x5", "s3x9", "s3x15", "stable", "x11default", "msr"]
CalendarSigma: TypeAlias = Literal["none", "all", "signif", "select"]
ForceTarget: TypeAlias = Literal["original", "calendaradj", "permprioradj", "both"]


@dataclass(frozen=True)
class IrregularRegression:
    """X-13's `x11regression`: calendar effects estimated from the irregular, and prior daily weights.

    Example:
        >>> days = IrregularRegression(parse_regressors("td"))
        >>> "c15_Mon" in adjust(series, Spec(method=X11(regression=days))).decisions
        True
    """

    regressors: tuple[Regressor, ...] = ()
    tdprior: tuple[float, ...] | None = None  # Monday to Sunday
    #: Values this many sigmas out are not used. It is 2.5 by default, and suits trading days alone.
    sigma: float | None = None
    span: Span = Span()
    #: Search for outliers instead, as is the default with Easter or an AO. 0 takes the default value.
    critical: float | None = None
    #: Estimate in a separate run even where nothing else calls for one.
    prior: bool = False
    #: Regressors kept only if they lower the AICC by more than `aicdiff`.
    aictest: tuple[Literal["td", "td1coef", "easter"], ...] = ()
    aicdiff: float = 0.0
    #: Coefficients that are known, by name.
    fixed: tuple[tuple[str, float], ...] = later(())
    #: Where the search for outliers looks.
    outlier_span: Span = later(Span())

    def __post_init__(self) -> None:
        for regressor in listed(self, "regressors"):
            if not _suits_the_irregular(regressor):
                raise SpecError(
                    f"the irregular regression cannot take {getattr(regressor, 'name', regressor)!r}; it "
                    "takes trading-day, holiday and AO regressors, as from parse_regressors('td easter[8]')"
                )
        for test in listed(self, "aictest"):
            one_of("aictest", test, ("td", "td1coef", "easter"))
        if {"td", "td1coef"} <= set(self.aictest):
            raise SpecError("aictest takes td or td1coef, not both")
        if self.tdprior is not None:
            weights = listed(self, "tdprior")
            if len(weights) != 7 or not all(map(is_number, weights)) or not 0 <= min(weights) < sum(weights):
                raise SpecError(f"tdprior is {weights!r}; give seven weights of 0 or more, Monday to Sunday")
        elif not self.estimates:
            raise SpecError("the irregular regression needs regressors, aictest or tdprior")
        if self.sigma is not None and not (is_number(self.sigma) and self.sigma > 0):
            raise SpecError(f"sigma is {self.sigma!r}; give a positive number")
        if self.critical is not None:
            within("critical", self.critical, 0, math.inf)
            if self.sigma:
                raise SpecError("sigma and critical are two ways to treat extreme values; give one")
        within("aicdiff", self.aicdiff, -math.inf, math.inf)
        switches(self, "prior")

    @property
    def estimates(self) -> bool:
        return bool(self.regressors or self.aictest)


@dataclass(frozen=True)
class Pinned:
    """The outcomes of X-11's automatic choices, so that it makes none. `x11.passes.pin` finds them.

    Naming a filter in `seasonalma` or `trendma` is not the same: that filter then serves every pass.

    Example:
        >>> adjust(series, Spec(method=X11(pinned=Pinned("s3x9")))).decisions["seasonal_filter"]
        's3x9'
    """

    #: D10's filter for the months whose `seasonalma` is `msr`. `fallback` is the 3x5 that ends a vain search.
    seasonal: Literal["s3x3", "s3x5", "s3x9", "fallback"] = "s3x5"
    #: The lengths of the Henderson filters of B7, C7, D7 and D12.
    hendersons: tuple[int, ...] = (13, 13, 13, 13)
    #: Whether `calendarsigma="signif"` gives each month its own sigma, in B4 and B9, then in B17 and C17.
    sigma_by_month: tuple[bool, ...] = (False, False)
    #: The irregular regression's coefficients by name, in pass B and in pass C. Empty to estimate them.
    coefficients: tuple[tuple[tuple[str, float], ...], ...] = ()

    def __post_init__(self) -> None:
        one_of("the pinned seasonal filter", self.seasonal, ("s3x3", "s3x5", "s3x9", "fallback"))
        if len(listed(self, "hendersons")) != 4 or len(listed(self, "sigma_by_month")) != 2:
            raise SpecError("pinned choices need four Henderson lengths and two values of sigma_by_month")
        if len(listed(self, "coefficients")) not in (0, 2):
            raise SpecError("pinned coefficients come in two sets, for passes B and C")
        for terms in self.hendersons:
            _henderson_length("a pinned Henderson length", terms)


@dataclass(frozen=True)
class X11:
    """X-11's moving averages. With no `mode` it is additive under `transform="none"`, else multiplicative.

    Example:
        >>> adjust(series, Spec(method=X11("add", "s3x9", trendma=13))).decisions["seasonal_filter"]
        's3x9'
    """

    mode: Mode | None = None
    seasonalma: SeasonalFilter | tuple[SeasonalFilter, ...] = "msr"
    trendma: int | None = None
    trendic: float | None = None
    sigmalim: tuple[float, float] = (1.5, 2.5)
    calendarsigma: CalendarSigma = "none"
    sigmavec: tuple[int, ...] = ()
    excludefcst: bool = False
    appendfcst: bool = False
    appendbcst: bool = False
    regression: IrregularRegression | None = None
    #: Keep the seasonal filters on spans under five years, where X-11 otherwise takes the stable one.
    sfshort: bool = False
    #: Give the 7-term Henderson its own end weights, not those of the 5-term one.
    true7term: bool = False
    #: Answers the choices that the options above leave to X-11.
    pinned: Pinned | None = None
    #: For a series with no seasonality, `trend` finds only that. `summary` also leaves the calendar in.
    type: Literal["sa", "summary", "trend"] = later("sa")

    def __post_init__(self) -> None:
        one_of("type", self.type, ("sa", "summary", "trend"))
        one_of("mode", self.mode, (None, *get_args(Mode)))
        for name in (self.seasonalma,) if isinstance(self.seasonalma, str) else listed(self, "seasonalma"):
            one_of("seasonalma", name, SeasonalFilter)
        if self.trendma is not None:
            _henderson_length("trendma", self.trendma)
        if self.trendic is not None and not (is_number(self.trendic) and self.trendic > 0):
            raise SpecError(f"trendic is {self.trendic!r}; give a positive number")
        limits = listed(self, "sigmalim")
        if len(limits) != 2 or not all(map(is_number, limits)) or not 0 < limits[0] <= limits[1]:
            raise SpecError(f"sigmalim is {limits!r}; give two positive limits, the lower first")
        one_of("calendarsigma", self.calendarsigma, CalendarSigma)
        if not all(
            isinstance(month, Integral) and 1 <= int(month) <= 12 for month in listed(self, "sigmavec")
        ):
            raise SpecError(f"sigmavec is {self.sigmavec!r}; list months or quarters by number, from 1")
        if bool(self.sigmavec) != (self.calendarsigma == "select"):
            raise SpecError("calendarsigma 'select' and sigmavec go together; give both or neither")
        switches(self, "excludefcst", "appendfcst", "appendbcst", "sfshort", "true7term")
        if not isinstance(self.regression, IrregularRegression | None):
            raise SpecError(f"regression is {self.regression!r}; use IrregularRegression(...)")
        if not isinstance(self.pinned, Pinned | None):
            raise SpecError(f"pinned is {self.pinned!r}; use x11.passes.pin(options, decisions)")


@dataclass(frozen=True)
class Force:
    """Make the adjusted series' yearly totals equal the original's.

    Example:
        >>> forced = adjust(series, Spec(force=Force("denton"))).adjusted
        >>> bool(abs((forced - series)["1990"].sum()) < 1e-6)
        True
    """

    type: Literal["denton", "regress", "none"] = "regress"
    lambda_: float = 0.0
    rho: float | None = None
    mode: Literal["ratio", "difference"] = "ratio"
    target: ForceTarget = "original"
    start: int = 1  # the month or quarter that opens a year
    usefcst: bool = True
    #: X-13's `round=yes`: table `rnd` holds the series rounded to this many decimals.
    decimals: int | None = None

    def __post_init__(self) -> None:
        one_of("the type of forcing", self.type, ("denton", "regress", "none"))
        one_of("the mode of forcing", self.mode, ("ratio", "difference"))
        one_of("the target of forcing", self.target, ForceTarget)
        within("lambda", self.lambda_, -3, 3)
        if self.rho is not None:
            within("rho", self.rho, 0, 1)
        one_of("the start of the forced year", self.start, range(1, 13))
        one_of("decimals", self.decimals, (None, *range(6)))
        switches(self, "usefcst")


def _suits_the_irregular(regressor: object) -> bool:
    if isinstance(regressor, Regime):
        return _suits_the_irregular(regressor.regressor)
    if isinstance(regressor, Predefined):
        return regressor.name.startswith("td")
    if isinstance(regressor, Outlier):
        return regressor.kind == "AO"
    if isinstance(regressor, UserRegressor):
        return regressor.effect in ("td", "holiday", "ao", "user")
    return isinstance(regressor, Easter | Feast | Holiday | WorkingDays)


def _henderson_length(name: str, terms: int) -> None:
    if not (isinstance(terms, Integral) and terms >= 3 and terms % 2):
        raise SpecError(f"{name} is {terms!r}; a Henderson filter has an odd number of terms, 3 or more")
