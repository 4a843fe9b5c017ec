"""What passes between the engine's two stages: pre-adjustment, then a decomposition method."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, TypeAlias

from x11.core.axis import Axis, Floats, Table
from x11.core.lazy import Deferring, deferred
from x11.regarima.fit import Fit, Forecast, Trial
from x11.spec import Mode

#: `td` holds the leap-year factor that goes with it under a log. `seasonal` is user regressors of that
#: type. `length` is `Spec.prior_length`; `permanent` and `temporary` are the prior factors.
Removed: TypeAlias = Literal[
    "td", "holiday", "ao", "ls", "tc", "so", "seasonal", "user", "length", "permanent", "temporary"
]


@dataclass(frozen=True, eq=False)
class Preadjusted(Deferring):
    """The series with its regression effects and prior factors taken out, extended at both ends."""

    #: The observed span.
    axis: Axis
    #: Whether effects are ratios about 1 rather than differences about 0.
    multiplicative: bool
    #: On `axis`, with missing values replaced by the model's estimates.
    original: Floats
    #: The same with backcasts and forecasts.
    extended: Table
    #: `extended` without the effects: table B1.
    linear: Table
    #: Only the effects present. Each covers `extended`, and at least a year past the data.
    effects: Mapping[Removed, Table] = field(default_factory=dict)
    #: Their standard errors wait until they are asked for, which most runs of a search or a study never are.
    fit: deferred[Fit] = deferred()
    forecast: deferred[Forecast] = deferred()
    backcast: deferred[Forecast] = deferred()
    trials: tuple[Trial, ...] = ()
    notices: tuple[str, ...] = ()
    #: The positions on `axis` that had no value.
    missing: tuple[int, ...] = ()
    #: The part of the effect `seasonal` that each input series carries.
    carried: Mapping[str, Table] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Decomposition:
    """What every method returns. The components lie on the observed span, with the effects put back."""

    method: str
    mode: Mode
    adjusted: Floats
    trend: Floats
    seasonal: Floats
    calendar: Floats
    irregular: Floats
    #: `seasonal` and `calendar` combined, for the year after the data.
    projected_factors: Table
    #: By textbook name, each on the span that X-13 saves: `b1`, `d11`, `s10`.
    tables: Mapping[str, Table]
    #: The method's automatic choices, such as `seasonal_filter`, `henderson`, `msr` and `ic_ratio`.
    decisions: Mapping[str, str | int | float]
    notices: tuple[str, ...] = ()
