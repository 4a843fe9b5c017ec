"""The regARIMA part of a spec: orders, how to choose them, and how to estimate."""

from __future__ import annotations

import re
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

from x11.core.axis import Axis, Date
from x11.core.dates import take_dates
from x11.core.errors import SpecError
from x11.core.lazy import lazy
from x11.spec.checks import later, one_of, within
from x11.spec.regressors import Easter, OutlierKind, Predefined, Regressor

_LAGS = r"(\d{1,2}|\[[\d\s,]*\])"
_FACTOR = re.compile(rf"\(\s*{_LAGS}[\s,]*(\d)[\s,]*{_LAGS}\s*\)(\d*)")


@dataclass(frozen=True)
class Span:
    """From `start` to `end`, both included. None means the series' own end.

    Example:
        >>> adjust(series, Spec(span=Span("1990", "1999")))
        <Result 1990-01 to 1999-12>
    """

    start: Date | None = None
    end: Date | None = None

    def __post_init__(self) -> None:
        take_dates(self, *(name for name in ("start", "end") if getattr(self, name) is not None))


@dataclass(frozen=True)
class Arima:
    """A seasonal ARIMA model, by its lags. Seasonal lags count years. MA polynomials are 1 - θB.

    Example:
        >>> Arima.parse("([1 3] 1 0)(0 1 1)").parameter_names
        ('ar1', 'ar3', 'sma1')
    """

    ar: tuple[int, ...] = ()
    d: int = 0
    ma: tuple[int, ...] = ()
    seasonal_ar: tuple[int, ...] = ()
    seasonal_d: int = 0
    seasonal_ma: tuple[int, ...] = ()
    #: A third factor, with no difference, whose lags count `third_period` periods. SEATS takes none.
    third_period: int = later(0)
    third_ar: tuple[int, ...] = later(())
    third_ma: tuple[int, ...] = later(())

    def __post_init__(self) -> None:
        for lags in (self.ar, self.ma, self.seasonal_ar, self.seasonal_ma, self.third_ar, self.third_ma):
            if list(lags) != sorted(set(lags)) or (lags and lags[0] < 1):
                raise SpecError(f"ARIMA lags {list(lags)} must be positive and rising")
        if not (0 <= self.d <= 3 and 0 <= self.seasonal_d <= 2):
            raise SpecError("an ARIMA model takes at most 3 regular and 2 seasonal differences")
        if (self.third_period, bool(self.third_ar or self.third_ma)) != (0, False):
            within("the period of a third factor", self.third_period, 2, 36)
            if not (self.third_ar or self.third_ma):
                raise SpecError("a third factor needs an AR or an MA lag")

    @classmethod
    @lru_cache(maxsize=256, typed=True)
    def of(cls, p: int, d: int, q: int, sp: int = 0, sd: int = 0, sq: int = 0) -> Arima:
        return cls(_through(p), d, _through(q), _through(sp), sd, _through(sq))

    @classmethod
    def parse(cls, text: str) -> Arima:
        """Read `(0 1 1)(0 1 1)`, `(1 1 0)` or, with sparse lags, `([1 3] 1 0)(0 1 1)`."""
        factors = _FACTOR.findall(text)
        if len(factors) not in (1, 2) or _FACTOR.sub("", text).strip():
            raise SpecError(f"{text!r} is not an ARIMA model; write it like (0 1 1)(0 1 1)")
        if len(factors) == 1:
            nothing = ("0", "0", "0", "")
            factors = [factors[0], nothing] if factors[0][3] in ("", "1") else [nothing, factors[0]]
        (p, d, q, regular), (sp, sd, sq, seasonal) = factors
        if regular not in ("", "1") or seasonal not in ("", *map(str, range(2, 13))):
            raise SpecError(f"{text!r}: only a regular factor and then a seasonal one are supported")
        return cls(_lags(p), int(d), _lags(q), _lags(sp), int(sd), _lags(sq))

    @lazy
    def orders(self) -> tuple[int, int, int, int, int, int]:
        """(p, d, q, P, D, Q), each order being the highest lag."""
        p, q, sp, sq = [max(x) if x else 0 for x in (self.ar, self.ma, self.seasonal_ar, self.seasonal_ma)]
        return p, self.d, q, sp, self.seasonal_d, sq

    def degrees(self, frequency: int) -> tuple[int, int]:
        """Of the whole AR polynomial and of the whole MA one, in periods."""
        p, _, q, sp, _, sq = self.orders
        if self.third_period:
            p += self.third_period * max(self.third_ar, default=0)
            q += self.third_period * max(self.third_ma, default=0)
        return p + frequency * sp, q + frequency * sq

    @lazy
    def parameter_names(self) -> tuple[str, ...]:
        """`ar1`, `sar1`, `ma1`, `sma1` and so on, in X-13's order."""
        groups = (
            ("ar", self.ar), ("sar", self.seasonal_ar), ("tar", self.third_ar),
            ("ma", self.ma), ("sma", self.seasonal_ma), ("tma", self.third_ma),
        )  # fmt: skip
        return tuple(f"{prefix}{lag}" for prefix, lags in groups for lag in lags)

    def __str__(self) -> str:
        return self._text

    @lazy
    def _text(self) -> str:
        text = f"({_order(self.ar)} {self.d} {_order(self.ma)})"
        if self.seasonal_ar or self.seasonal_d or self.seasonal_ma:
            text += f"({_order(self.seasonal_ar)} {self.seasonal_d} {_order(self.seasonal_ma)})"
        if self.third_period:
            text += f"({_order(self.third_ar)} 0 {_order(self.third_ma)}){self.third_period}"
        return text


def _through(order: int) -> tuple[int, ...]:
    return tuple(range(1, order + 1))


def _lags(text: str) -> tuple[int, ...]:
    return _through(int(text)) if text.isdecimal() else tuple(map(int, re.findall(r"\d+", text)))


def _order(lags: tuple[int, ...]) -> str:
    return str(len(lags)) if lags == _through(len(lags)) else f"[{' '.join(map(str, lags))}]"


AIRLINE = Arima.of(0, 1, 1, 0, 1, 1)


@dataclass(frozen=True)
class AutoModel:
    """Identify the orders as X-13's `automdl` does. Pairs are (regular, seasonal).

    Example:
        >>> adjust(series, Spec("log", AutoModel(diff=(1, 1)))).model.arima.seasonal_d
        1
    """

    max_order: tuple[int, int] = (2, 1)
    max_diff: tuple[int, int] = (2, 1)
    diff: tuple[int, int] | None = None
    mixed: bool = True
    balanced: bool = False
    check_mean: bool = True
    accept_default: bool = False
    ljung_box_limit: float = 0.95
    reduce_critical: float = 0.14286
    arma_limit: float = 1.0

    def __post_init__(self) -> None:
        for name, most in (("max_order", (4, 2)), ("max_diff", (2, 1)), ("diff", (2, 1))):
            pair = getattr(self, name) or most
            if len(pair) != 2 or not (0 <= pair[0] <= most[0] and 0 <= pair[1] <= most[1]):
                raise SpecError(f"{name} is {pair}; give a regular and a seasonal order, at most {most}")
        if not (0 < self.ljung_box_limit < 1 and 0 <= self.reduce_critical < 1 and self.arma_limit > 0):
            raise SpecError("ljung_box_limit and reduce_critical lie between 0 and 1, and arma_limit above 0")


@dataclass(frozen=True)
class PickModel:
    """Choose from a list as X-13's `pickmdl` does. The limits are in percent.

    Example:
        >>> print(adjust(series, Spec("log", PickModel((AIRLINE,)))).model.arima)
        (0 1 1)(0 1 1)
    """

    candidates: tuple[Arima, ...] = tuple(
        Arima.of(*regular, 0, 1, 1) for regular in ((0, 1, 1), (0, 1, 2), (2, 1, 0), (0, 2, 2), (2, 1, 2))
    )
    method: Literal["first", "best"] = "first"
    identify: Literal["first", "all"] = "first"
    forecast_limit: float = 15.0
    q_limit: float = 5.0
    overdifferencing: float = 0.9
    out_of_sample: bool = False

    def __post_init__(self) -> None:
        if not self.candidates or not all(isinstance(each, Arima) for each in self.candidates):
            raise SpecError("candidates must be one or more models, such as Arima.parse('(0 1 1)(0 1 1)')")
        one_of("method", self.method, ("first", "best"))
        one_of("identify", self.identify, ("first", "all"))


@dataclass(frozen=True)
class AicTests:
    """Regressors that stay only when they lower the AICC.

    Of `trading_day`, `length` and `easter`, at most one each is kept. `user` names regressors of the spec,
    which are kept or dropped together.

    Example:
        >>> tests = AicTests(trading_day=parse_regressors("td"))
        >>> adjust(series, Spec("log", AIRLINE, aic_tests=tests)).model.regressors
        (Predefined(name='td'),)
    """

    trading_day: tuple[Regressor, ...] = ()
    length: tuple[Regressor, ...] = ()
    easter: tuple[Regressor, ...] = ()
    user: tuple[str, ...] = ()
    threshold: float = 0.0


#: What X-13's `aictest` tries when the spec declares no regressor of the kind.
TRADING_DAY_CANDIDATES = (Predefined("td"), Predefined("td1coef"))
EASTER_CANDIDATES = (Easter(1), Easter(8), Easter(15))


@dataclass(frozen=True)
class OutlierSearch:
    """The automatic search. `critical` is one value, or one for each of AO, LS and TC; None is X-13's.

    It adds at most 100.

    Example:
        >>> fit = adjust(series, Spec("log", AIRLINE, outliers=OutlierSearch(("AO",), 5.0))).model
        >>> [each.name for each in fit.found_outliers]
        ['AO1990.Apr']
    """

    types: tuple[OutlierKind, ...] = ("AO", "LS", "TC")
    critical: float | tuple[float | None, float | None, float | None] | None = None
    span: Span = Span()
    #: Add every outlier that passes in each round, and not only the strongest.
    add_all: bool = later(False)
    #: The chance of a false outlier, from which a `critical` left out follows.
    level: float = later(0.05)

    def __post_init__(self) -> None:
        if not set(self.types) <= {"AO", "LS", "TC"}:
            raise SpecError(f"the outlier types are {self.types!r}; the search takes 'AO', 'LS' and 'TC'")
        within("level", self.level, 1e-9, 0.1)
        values = self.critical if isinstance(self.critical, tuple) else (self.critical,) * 3
        if len(values) != 3 or not all(value is None or value > 0 for value in values):
            raise SpecError(
                f"critical is {self.critical!r}; give a positive number, or one each for AO, LS, TC"
            )


@dataclass(frozen=True)
class Preset:
    """A starting or fixed value for the coefficient of that name, such as `ma1`, `Mon` or `LS2020.Apr`.

    Example:
        >>> spec = Spec("log", AIRLINE, presets=(Preset("ma1", 0.3, fixed=True),))
        >>> adjust(series, spec).model.arma[0].value
        0.3
    """

    name: str
    value: float
    fixed: bool = False


@dataclass(frozen=True)
class Estimation:
    """When to stop: the log-likelihood gains under `tolerance`. The defaults are X-13's.

    The likelihood is `exact` for the "arma" terms, the "ma" terms or "none", and conditional for the rest.

    Example:
        >>> exacting = Spec("log", AIRLINE, estimation=Estimation(tolerance=1e-9))
    """

    tolerance: float = 1e-5
    max_iterations: int = 1500
    exact: Literal["arma", "ma", "none"] = later("arma")

    def __post_init__(self) -> None:
        one_of("exact", self.exact, ("arma", "ma", "none"))
        if not self.tolerance > 0 or self.max_iterations < 1:
            raise SpecError("the estimation's tolerance and iteration limit must be positive")


@dataclass(frozen=True)
class PriorFactors:
    """Known effects taken out first: ratios, or differences when additive.

    Permanent ones stay out of the adjusted series; temporary ones return to it.

    They must cover the series.

    Example:
        >>> strike = PriorFactors("1985-01", [0.9 if month == 124 else 1 for month in range(240)])
        >>> float(adjust(series, Spec(priors=(strike,))).tables["a2"]["1995-05"])
        0.9
    """

    start: Date
    values: tuple[float, ...]
    permanent: bool = True

    def __post_init__(self) -> None:
        take_dates(self, "start")
        object.__setattr__(self, "values", tuple(map(float, self.values)))


def cut(axis: Axis, span: Span, name: str) -> Axis:
    """The part of `axis` that `span` covers."""
    first = axis.position(span.start) if span.start else 0
    last = axis.position(span.end) if span.end else axis.length - 1
    if not 0 <= first <= last < axis.length:
        raise SpecError(
            f"the {name}, {axis.label(first)} to {axis.label(last)}, "
            f"must lie within {axis.label(0)} to {axis.label(axis.length - 1)}"
        )
    return axis.extended(-first, last + 1 - axis.length)
