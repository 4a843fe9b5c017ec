"""Everything that decides an adjustment, as one frozen value."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Literal, TypeAlias, get_args

from x11.core.errors import SpecError
from x11.spec.checks import is_number, later, one_of, within
from x11.spec.methods import Method, Seats
from x11.spec.model import (
    EASTER_CANDIDATES,
    TRADING_DAY_CANDIDATES,
    AicTests,
    Arima,
    AutoModel,
    Estimation,
    OutlierSearch,
    PickModel,
    Preset,
    PriorFactors,
    Span,
)
from x11.spec.passes import X11, Force
from x11.spec.regressors import Regressor

Transform: TypeAlias = Literal["log", "none", "auto", "sqrt", "inverse", "logistic"]
Unapplied: TypeAlias = Literal["td", "holiday", "ao", "ls", "tc", "so", "seasonal", "user"]


@dataclass(frozen=True)
class Spec:
    """How to adjust a series. `Spec()` is plain multiplicative X-11, with no model.

    As in X-13, a `transform` left out models the levels yet leaves X-11 multiplicative.
    `forecasts` left out means a year with a model (three under `Seats`) and none without.
    `method=None` fits the model and decomposes nothing.

    Raises:
        SpecError: A field is mistaken, or two contradict each other.

    Example:
        >>> spec = Spec("log", AIRLINE, parse_regressors("td carnaval"), OutlierSearch(), forecasts=24)
        >>> len(adjust(series, spec).forecasts)
        24
    """

    #: A number is a Box-Cox power.
    transform: Transform | float | None = None
    arima: Arima | AutoModel | PickModel | None = None
    regressors: tuple[Regressor, ...] = ()
    outliers: OutlierSearch | None = None
    forecasts: int | None = None
    backcasts: int = 0
    method: Method | None = X11()
    aic_tests: AicTests | None = None
    presets: tuple[Preset, ...] = ()
    estimation: Estimation = Estimation()
    span: Span = Span()
    model_span: Span = Span()
    priors: tuple[PriorFactors, ...] = ()
    prior_length: Literal["lom", "loq", "lpyear"] | None = None
    #: Effects that leave the adjusted series too.
    final: tuple[Literal["ao", "ls", "tc", "user"], ...] = ()
    force: Force | None = None
    tc_rate: float | None = None
    #: The log is chosen unless the level's AICC is lower by more than this.
    log_preference: float = 2.0
    forecast_probability: float = 0.95
    #: What a missing value counts as in the AICC of logs. Left out, it is read off its neighbours.
    missing_value: float | None = None
    #: Added to the series first, and taken from the adjusted series and the trend last.
    constant: float = later(0.0)
    #: Effects that are estimated, and yet left in the series that is decomposed.
    unapplied: tuple[Unapplied, ...] = later(())
    #: Effects that go to the trend, and not to the irregular.
    in_trend: tuple[Literal["tc", "temporary"], ...] = later(())
    #: Under a log, forecast the mean and not the median.
    lognormal: bool = later(False)
    #: Start the forecasts this many periods before the end, to see how they would have done.
    excluded: int = later(0)

    def __post_init__(self) -> None:
        for name in ("regressors", "presets", "priors", "final", "unapplied", "in_trend"):
            object.__setattr__(self, name, tuple(getattr(self, name)))
        if is_number(self.transform):
            named: dict[object, str] = {0: "log", 1: "none", 0.5: "sqrt", -1: "inverse"}
            object.__setattr__(self, "transform", named.get(self.transform, self.transform))
        else:
            one_of("transform", self.transform, (None, *get_args(Transform)))
        for kind in self.unapplied:
            one_of("an unapplied effect", kind, Unapplied)
        for other in self.in_trend:
            one_of("an effect in the trend", other, ("tc", "temporary"))
        within("constant", self.constant, 0, math.inf)
        within("excluded", self.excluded, 0, math.inf)
        if self.excluded and self.method:
            raise SpecError("an adjustment needs forecasts from the series' end; excluded needs method=None")
        if self.constant and self.force:
            raise SpecError("forcing would keep the totals of the series plus its constant; drop one of them")
        if not isinstance(self.arima, Arima | AutoModel | PickModel | None):
            raise SpecError(f"arima is {self.arima!r}; use Arima.parse('(0 1 1)(0 1 1)') or AutoModel()")
        if isinstance(self.arima, AutoModel) and self.estimation.exact != "arma":
            raise SpecError("automatic identification needs the exact likelihood; leave exact at arma")
        if isinstance(self.method, Seats):
            tried = self.arima.candidates if isinstance(self.arima, PickModel) else (self.arima,)
            if any(isinstance(each, Arima) and each.third_period for each in tried):
                raise SpecError("SEATS takes only a regular and a seasonal ARIMA factor; use X-11")
        if not all(isinstance(regressor, Regressor) for regressor in self.regressors):
            raise SpecError("regressors must be regressor objects; use parse_regressors('td easter[8]')")
        if (self.forecasts or 0) < 0 or self.backcasts < 0:
            raise SpecError("the numbers of forecasts and backcasts cannot be negative")
        if self.tc_rate is not None and not 0 < self.tc_rate < 1:
            raise SpecError(f"tc_rate is {self.tc_rate}; it must lie between 0 and 1")
        if self.missing_value is not None and not self.missing_value > 0:
            raise SpecError(f"missing_value is {self.missing_value}; it must be positive")
        if not 0 < self.forecast_probability < 1:
            raise SpecError(
                f"forecast_probability is {self.forecast_probability}; it must lie between 0 and 1"
            )

    @property
    def power(self) -> Transform | float | None:
        """Any transform but the log and none. Under it, effects are neither ratios nor differences."""
        return None if self.transform in (None, "log", "none", "auto") else self.transform

    @property
    def has_model(self) -> bool:
        return bool(self.arima or self.regressors or self.outliers or self.aic_tests or self.forecasts)


#: What `adjust` does when it is given no spec.
AUTOMATIC = Spec(
    transform="auto",
    arima=AutoModel(),
    outliers=OutlierSearch(),
    aic_tests=AicTests(trading_day=TRADING_DAY_CANDIDATES, easter=EASTER_CANDIDATES),
)
