"""One series' model, and the engine's spec that it stands for."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from typing import Annotated, Any, Literal, Self, TypeAlias, TypeVar

from pydantic import Field, field_validator, model_validator

from models.schema.fields import Amount, Flag, Strict, Text, Year
from x11.core.axis import Date
from x11.core.dates import as_date
from x11.spec import (
    EASTER_CANDIDATES,
    TRADING_DAY_CANDIDATES,
    X11,
    AicTests,
    Arima,
    AutoModel,
    Holiday,
    Method,
    Mode,
    OutlierSearch,
    Preset,
    Regime,
    Regressor,
    SeasonalFilter,
    Spec,
    Transfer,
    UserRegressor,
    method_name,
    method_named,
    parse_regressor,
    parse_regressors,
)
from x11.spec.names import words
from x11.spec.whole import Transform

Decomposition: TypeAlias = Literal["multiplicative", "additive", "automatic"]
Horizon: TypeAlias = Annotated[int, Field(strict=True, ge=0, le=120)]
_Finite: TypeAlias = Annotated[float, Field(strict=True, allow_inf_nan=False)]

_AnyRegressor = TypeVar("_AnyRegressor", bound=Regressor)
_Order: TypeAlias = Annotated[int, Field(strict=True)]

_TRANSFORMS: dict[str, Transform] = {"multiplicative": "log", "additive": "none", "automatic": "auto"}
_TRADING_DAYS = ("td", "workingdays")
_OUTLIERS = ("AO", "LS", "TC", "SO")
#: The keys that move no number.
REMARKS = ("gap", "note", "stands_in_for")


class Input(Strict):
    """An input series of a transfer function. Where its values end before the data do, they are forecast."""

    name: str
    #: The month of the first value: `2012-01`.
    start: str
    values: tuple[_Finite, ...]
    delay: _Order = 0
    numerator: _Order = 0
    denominator: _Order = 1

    @model_validator(mode="after")
    def _is_usable(self) -> Self:
        self.regressor()
        return self

    def regressor(self) -> Transfer:
        source = UserRegressor(self.name, as_date(self.start), self.values)
        return Transfer(source, self.delay, self.numerator, self.denominator)


class Model(Strict):
    """One series' model: what IBGE's notes give for it. Every other key defaults to IBGE's recipe.

    Attributes:
        decomposition: `multiplicative`, `additive` or `automatic`.
        regressors: Calendar effects and outliers under X-13's names, as a tuple or as one string.
        outlier_search: The kinds searched for at each run, beside those listed.

    Raises:
        ValueError: A key is unknown or its value is wrong.

    Example:
        >>> model = Model(decomposition="additive", arima="(0 1 1)(0 1 1)", regressors="td LS2020.Apr")
        >>> model.outliers
        ('LS2020.Apr',)
        >>> model.spec("2024-06").forecasts  # what x11.adjust takes
        12
    """

    decomposition: Decomposition
    #: `(0 1 1)(0 1 1)`, or `automatic`.
    arima: str
    regressors: tuple[str, ...] = ()
    inputs: tuple[Input, ...] = ()
    #: The model's scale, if it is not the one that `decomposition` implies. A number is a Box-Cox power.
    transform: Literal["sqrt", "inverse", "logistic"] | _Finite | None = None
    #: Fixed ARMA parameters, in the order AR, seasonal AR, MA, seasonal MA. Left out, they are estimated.
    parameters: tuple[_Finite, ...] = ()
    #: Fixed regression coefficients, each a name and a value: `["Mon", 0.4]`. The others are estimated.
    coefficients: tuple[tuple[str, _Finite], ...] = ()
    #: Let AICC add trading day and Easter, and drop the listed calendar regressors, at each run.
    test_calendar: Flag = False
    method: str = "x11"
    #: For a declared total: adjust it itself, or sum its adjusted parts.
    aggregation: Literal["direct", "indirect"] = "direct"
    #: The last year over which Carnival and Corpus Christi are centred; the set's by default.
    centring_year: Year | None = None
    outlier_search: tuple[Literal["AO", "LS", "TC"], ...] = ("AO", "LS", "TC")
    critical_value: Annotated[Amount, Field(gt=0)] | None = None
    #: A year of each by default.
    forecasts: Horizon | None = None
    backcasts: Horizon | None = None
    seasonal_filter: SeasonalFilter = "msr"
    henderson: Annotated[int, Field(strict=True, ge=3, le=101)] | None = None
    #: Where X-11 begins to weigh a value down as extreme, and where it gives it no weight.
    sigma_limits: tuple[Annotated[Amount, Field(gt=0)], Amount] = X11.sigmalim
    #: For an inferred model, the largest distance from the official series, in index points.
    gap: Amount | None = None
    note: Text | None = None
    #: Marks a model that was fitted to one release's official figures. This is the closest ordinary one.
    stands_in_for: Model | None = None

    @field_validator("arima")
    @classmethod
    def _spell_arima(cls, text: str) -> str:
        return text if text == "automatic" else str(Arima.parse(text))

    @field_validator("regressors", "outlier_search", mode="before")
    @classmethod
    def _split(cls, given: Any) -> Any:
        return words(given) if isinstance(given, str) else given

    @field_validator("outlier_search")
    @classmethod
    def _in_order(cls, kinds: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(sorted(set(kinds)))

    @field_validator("regressors")
    @classmethod
    def _spell_regressors(cls, listed: tuple[str, ...]) -> tuple[str, ...]:
        names = tuple(each.name for each in parse_regressors(" ".join(listed)))
        for name in names:
            if names.count(name) > 1:
                raise ValueError(f"{name} is listed twice")
        return names

    @field_validator("method")
    @classmethod
    def _known_method(cls, name: str) -> str:
        return method_name(method_named(name))

    @field_validator("henderson")
    @classmethod
    def _odd(cls, terms: int | None) -> int | None:
        if terms is not None and terms % 2 == 0:
            raise ValueError(f"a Henderson filter has an odd number of terms, not {terms}")
        return terms

    @field_validator("sigma_limits")
    @classmethod
    def _rising(cls, limits: tuple[float, float]) -> tuple[float, float]:
        return X11(sigmalim=limits).sigmalim

    @model_validator(mode="after")
    def _filters_suit_method(self) -> Self:
        if self.method != "x11" and (self.henderson or self.seasonal_filter != "msr"):
            raise ValueError(f"key method: seasonal_filter and henderson are for x11, not {self.method}")
        return self

    @model_validator(mode="after")
    def _transform_suits(self) -> Self:
        if self.transform in (0, 1):
            raise ValueError("key transform: the powers 0 and 1 follow from decomposition; leave it out")
        if self.transform and (self.decomposition == "automatic" or self.method != "x11"):
            raise ValueError("key transform: it needs x11, and a multiplicative or additive decomposition")
        return self

    @model_validator(mode="after")
    def _parameters_suit_orders(self) -> Self:
        if self.parameters and len(self.parameters) != len(names := self._parameter_names):
            wanted = f"{len(names)}: {', '.join(names)}" if names else "none"
            raise ValueError(f"key parameters: {self.arima} takes {wanted}")
        return self

    @property
    def _parameter_names(self) -> tuple[str, ...]:
        return () if self.arima == "automatic" else Arima.parse(self.arima).parameter_names

    def spec(self, month: object, *, frequency: int = 12) -> Spec:
        """The spec for a release whose reference month is `month`: `"2022-12"` or a pandas Period."""
        year = self.centring_year or int(str(month)[:4]) + 1
        regressors = tuple(_centred(regressor, year) for regressor in map(parse_regressor, self.regressors))
        search = OutlierSearch(self.outlier_search, self.critical_value)
        fixed = (*zip(self._parameter_names, self.parameters, strict=False), *self.coefficients)
        return Spec(
            transform=self.transform or _TRANSFORMS[self.decomposition],
            arima=AutoModel() if self.arima == "automatic" else Arima.parse(self.arima),
            regressors=(*regressors, *(each.regressor() for each in self.inputs)),
            outliers=search if self.outlier_search else None,
            forecasts=frequency if self.forecasts is None and self.method == "x11" else self.forecasts,
            backcasts=frequency if self.backcasts is None else self.backcasts,
            method=self._method(),
            aic_tests=_calendar_tests(regressors) if self.test_calendar else None,
            presets=tuple(Preset(name, value, fixed=True) for name, value in fixed),
        )

    @property
    def outliers(self) -> tuple[str, ...]:
        """The listed outliers' names."""
        return tuple(name for name in self.regressors if name.startswith(_OUTLIERS))

    @property
    def ordinary(self) -> Model:
        """The model to use on other data: a stand-in suits only the release that it was fitted to."""
        return self.stands_in_for or self

    def with_outliers(self, names: Iterable[str]) -> Self:
        """A copy that lists these outliers in place of its own, by date."""
        others = (name for name in self.regressors if not name.startswith(_OUTLIERS))
        by_date = sorted(names, key=lambda name: (Date.parse(name[2:]), name))
        fixed = (each for each in self.coefficients if each[0] in by_date or each[0] not in self.outliers)
        return self.replace(regressors=(*others, *by_date), coefficients=tuple(fixed))

    @property
    def departures(self) -> tuple[str, ...]:
        """The keys that depart from IBGE's recipe, each with its value."""
        given = self.model_dump(exclude_defaults=True, exclude={"decomposition", "arima", *REMARKS})
        return tuple(f"{key} {shown(value)}" for key, value in given.items() if key != "regressors")

    def _method(self) -> Method:
        if self.method == "x11":
            mode: Mode | None = "add" if self.transform and self.decomposition == "additive" else None
            return X11(
                mode, seasonalma=self.seasonal_filter, trendma=self.henderson, sigmalim=self.sigma_limits
            )
        return method_named(self.method)

    def __str__(self) -> str:
        method = () if self.method == "x11" else (f"by {self.method}",)
        return " ".join((self.decomposition, self.arima, *self.regressors, *method))


def shown(value: object) -> str:
    """A key's value as text, empty when it is not set."""
    if isinstance(value, Input | dict):
        given = dict(value)
        return f"{given['name']} ({len(given['values'])} values from {given['start']})"
    if isinstance(value, tuple):
        parts = ("=".join(map(str, each)) if isinstance(each, tuple) else shown(each) for each in value)
        return " ".join(parts) or "none"
    if isinstance(value, bool):
        return str(value).lower()
    return "" if value is None else str(value)


def _centred(regressor: _AnyRegressor, year: int) -> _AnyRegressor:
    if isinstance(regressor, Transfer):
        return replace(regressor, input=_centred(regressor.input, year))
    return replace(regressor, last_year=year) if isinstance(regressor, Holiday) else regressor


def _calendar_tests(listed: tuple[Regressor, ...]) -> AicTests:
    days = tuple(regressor for regressor in listed if regressor.name.startswith(_TRADING_DAYS))
    # A change of regime is tested together with its regressor.
    days = tuple(each for each in days if not isinstance(each, Regime)) or days[:1]
    easter = tuple(regressor for regressor in listed if regressor.name.startswith("easter"))
    return AicTests(
        trading_day=days or TRADING_DAY_CANDIDATES,
        easter=easter or EASTER_CANDIDATES,
        user=tuple(regressor.name for regressor in listed if isinstance(regressor, Holiday)),
    )


#: Everything is identified at each run, with Brazil's moving holidays among the candidates.
AUTOMATIC_MODEL = Model(
    decomposition="automatic", arima="automatic", regressors=("carnaval", "corpus"), test_calendar=True
)
