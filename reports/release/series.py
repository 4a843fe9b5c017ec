"""One adjusted series as plain data: its figures, and the details that explain them."""

from __future__ import annotations

import json
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, fields, is_dataclass, replace
from functools import cache
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

import numpy as np

from reports.errors import ReportError
from x11.api.series import read_series
from x11.core.axis import Axis, Date, Floats, Table
from x11.core.lazy import lazy
from x11.core.matching import MATCH
from x11.core.notices import dumped, loaded
from x11.regarima.fit import Coefficient, Fit
from x11.spec import Holiday, Interval, Outlier, Regressor, Span
from x11.spec.methods import method_name

if TYPE_CHECKING:
    import pandas as pd

    import models
    from x11 import Result
    from x11.diagnostics import Depth, Diagnostics

#: Raise it when a field of `Details` changes its meaning. A new field with a default needs no change.
DETAILS_FORMAT = 1
#: Late returns move a few months; only a new base moves the typical one by this much.
REBASED = 0.02
# Charts need no more, and a release stores tens of thousands of these numbers.
_CHART_DIGITS = 6
_OUTLIER = re.compile(r"(?:AO|LS|TC|SO|Rp|TL|QI|QD)(\d{4}\.\w+)(?:-(\d{4}\.\w+))?", re.IGNORECASE)


class Distance(NamedTuple):
    """In the series' units."""

    largest: float
    #: The period of the largest.
    ordinal: int
    mean: float


@dataclass(frozen=True, eq=False)
class Figures:
    """The components on one axis. NaN is a missing value: a gap in `original`, or no `official` figure."""

    axis: Axis
    original: Floats
    adjusted: Floats
    trend: Floats
    seasonal: Floats
    calendar: Floats
    irregular: Floats
    #: The source's own adjusted series.
    official: Floats | None = None
    #: What is printed in the place of `adjusted`, where that would contradict the source.
    substitute: Floats | None = None

    @property
    def published(self) -> Floats:
        """The adjusted figures that the pages print."""
        return self.adjusted if self.substitute is None else self.substitute

    @lazy
    def distance(self) -> Distance | None:
        """Of `adjusted` from `official`, if they share a month."""
        gaps = np.zeros(0) if self.official is None else np.abs(self.adjusted - self.official)
        if not np.isfinite(gaps).any():
            return None
        worst = int(np.nanargmax(gaps))
        return Distance(float(gaps[worst]), self.axis.first + worst, float(np.nanmean(gaps)))

    @property
    def official_gap(self) -> float | None:
        """The largest of that distance."""
        return self.distance.largest if self.distance else None

    @property
    def borrowed(self) -> bool:
        """Whether the printed figures are the source's own and visibly not ours, which pages must say."""
        return self.substitute is not None and (self.official_gap or 0.0) > MATCH

    @classmethod
    def from_result(cls, result: Result, official: pd.Series[float] | None = None) -> Figures:
        """The result's components. A month that the model filled in stays missing in `original`."""
        parts, axis = result.decomposition, result.axis
        given = read_series(result.source, Span())
        return cls(
            axis,
            np.where(np.isnan(given.over(axis)), np.nan, result.preadjusted.original),
            parts.adjusted,
            parts.trend,
            parts.seasonal,
            parts.calendar,
            parts.irregular,
            None if official is None else np.asarray(official.reindex(axis.index()), dtype=np.float64),
        )


@dataclass(frozen=True)
class HolidayWindow:
    """A moving holiday's days, counted from Easter Sunday unless `own_dates`, and its centring years."""

    name: str
    begin: int
    end: int
    own_dates: bool = False
    first_year: int | None = None
    last_year: int | None = None


@dataclass(frozen=True)
class FittedModel:
    """The regARIMA model that ran. Regressors and outliers are spelt as in X-13: `td`, `LS2020.Apr`."""

    log: bool
    arima: str
    regressors: tuple[str, ...]
    listed_outliers: tuple[str, ...]
    found_outliers: tuple[str, ...]
    coefficients: tuple[Coefficient, ...]
    holidays: tuple[HolidayWindow, ...] = ()
    #: Of the search for AO, LS and TC outliers, when it ran.
    critical: tuple[float, float, float] | None = None
    forecasts: int = 0
    backcasts: int = 0
    log_likelihood: float | None = None
    aicc: float | None = None
    #: Any transform but the log.
    power: str = ""


@dataclass(frozen=True)
class Check:
    """A diagnostic under one of the keys of `x11.diagnostics.TITLES`, with its verdict in English."""

    key: str
    statistic: float
    p_value: float | None
    grade: Literal["good", "uncertain", "bad", "severe"]
    verdict: str


@dataclass(frozen=True)
class Spectrum:
    """Decibels by frequency, in cycles a period. Peaks are frequencies."""

    of: Literal["original", "adjusted", "irregular"]
    frequencies: tuple[float, ...]
    decibels: tuple[float, ...]
    seasonal_peaks: tuple[float, ...] = ()
    trading_day_peaks: tuple[float, ...] = ()


@dataclass(frozen=True)
class Details:
    """Everything about an adjustment except its components. The store keeps it as JSON."""

    method: str
    mode: str
    model: FittedModel | None = None
    decisions: Mapping[str, str | int | float] = field(default_factory=dict)
    checks: tuple[Check, ...] = ()
    #: On the figures' axis.
    si_ratios: tuple[float, ...] = ()
    spectra: tuple[Spectrum, ...] = ()
    #: Of the residuals from lag 1, and the standard error of each.
    acf: tuple[float, ...] = ()
    acf_errors: tuple[float, ...] = ()
    notices: tuple[str, ...] = ()

    @classmethod
    def from_result(
        cls, result: Result, depth: Depth | None = "release", notices: Sequence[str] = ()
    ) -> Details:
        """Run the diagnostics to `depth`, or not at all. `notices` come before the result's own."""
        method = result.decomposition.method
        bare = cls(
            method=method_name(result.spec.method) if result.spec.method and method != "indirect" else method,
            mode=result.mode,
            model=_model(result, result.model) if result.model else None,
            decisions=dict(result.decisions),
            notices=(*notices, *result.notices),
        )
        if depth is None:
            return bare
        diagnostics = result.diagnostics
        ratios = diagnostics.si_ratios
        correlogram = diagnostics.ljung_box.correlogram if diagnostics.ljung_box else None
        return replace(
            bare,
            checks=tuple(
                Check(f.key, float(f.statistic), _optional(f.p_value), f.grade, f.verdict)
                for f in diagnostics.findings(depth=depth)
            ),
            si_ratios=_short(ratios.over(result.axis)) if ratios else (),
            spectra=_spectra(diagnostics),
            acf=_short(correlogram.acf) if correlogram else (),
            acf_errors=_short(correlogram.acf_errors) if correlogram else (),
        )

    def check(self, key: str) -> Check | None:
        return next((check for check in self.checks if check.key == key), None)

    def to_json(self) -> str:
        fields = {"format": DETAILS_FORMAT, **vars(self), "notices": list(map(dumped, self.notices))}
        return json.dumps(fields, separators=(",", ":"), default=_plain)

    @classmethod
    def from_json(cls, text: str) -> Details:
        fields = json.loads(text)
        if fields.pop("format") > DETAILS_FORMAT:
            raise ReportError("this release was stored by a newer dessaz; upgrade to read it")
        notices = tuple(map(loaded, fields.pop("notices", ())))
        return replace(_details_reader()(fields), notices=notices)


@cache
def _details_reader() -> Callable[[object], Details]:
    """Made on first use, so that writing a CSV never loads pydantic."""
    from pydantic import TypeAdapter

    return TypeAdapter(Details).validate_python


@dataclass(frozen=True, eq=False)
class Adjusted:
    """A series of a release."""

    figures: Figures
    details: Details
    #: The model that ran in the place of the set's, to give the source's own figures.
    inferred: models.Model | None = None

    @classmethod
    def from_result(
        cls,
        result: Result,
        official: pd.Series[float] | None = None,
        *,
        depth: Depth | None = "release",
        notices: Sequence[str] = (),
    ) -> Adjusted:
        """`official` is the source's own adjusted series, on a PeriodIndex."""
        return cls(Figures.from_result(result, official), Details.from_result(result, depth, notices))


def rescaling(before: Figures, raw: Table) -> float:
    """The factor by which the typical month's raw value has changed: 1 unless the base has."""
    with np.errstate(divide="ignore", invalid="ignore"):
        ratios = raw.over(before.axis) / before.original
    ratios = ratios[np.isfinite(ratios)]
    return float(np.median(ratios)) if ratios.size else 1.0


def month_ordinal(period: str) -> int:
    """`2022-12` as an axis counts it."""
    return Axis.starting(Date.parse(period), 1).first


def outlier_dates(name: str, frequency: int = 12) -> list[int]:
    """The period of `LS2020.Apr`, or the two ends of a ramp. Any other regressor has none."""
    found = _OUTLIER.fullmatch(name)
    dates = filter(None, found.groups() if found else ())
    return [Axis.starting(Date.parse(date), 1, frequency).first for date in dates]


def _model(result: Result, fit: Fit) -> FittedModel:
    frequency = result.axis.frequency
    listed = [r for r in fit.regressors if r not in fit.found_outliers]
    forecast, backcast = result.preadjusted.forecast, result.preadjusted.backcast
    return FittedModel(
        log=fit.log,
        power=str(fit.power or ""),
        arima=str(fit.arima),
        regressors=tuple(r.name for r in listed if not isinstance(r, Outlier | Interval)),
        listed_outliers=_outlier_names(listed, frequency),
        found_outliers=_outlier_names(fit.found_outliers, frequency),
        coefficients=fit.coefficients,
        holidays=tuple(
            HolidayWindow(r.name, r.begin, r.end, bool(r.dates), r.first_year, r.last_year)
            for r in listed
            if isinstance(r, Holiday)
        ),
        critical=fit.critical,
        forecasts=forecast.axis.length if forecast else 0,
        backcasts=backcast.axis.length if backcast else 0,
        log_likelihood=float(fit.log_likelihood),
        aicc=float(fit.aicc),
    )


def _outlier_names(regressors: Sequence[Regressor], frequency: int) -> tuple[str, ...]:
    return tuple(r.label(frequency) for r in regressors if isinstance(r, Outlier | Interval))


def _spectra(diagnostics: Diagnostics) -> tuple[Spectrum, ...]:
    names: tuple[Literal["original", "adjusted", "irregular"], ...] = ("original", "adjusted", "irregular")
    return tuple(
        Spectrum(
            name,
            _short(found.frequencies),
            _short(found.decibels),
            _short(found.seasonal_peaks),
            _short(found.trading_day_peaks),
        )
        for name in names
        if (found := getattr(diagnostics, f"spectrum_{name}"))
    )


def _plain(value: Any) -> object:
    """Unlike `asdict`, it copies none of the thousands of numbers."""
    if is_dataclass(value):
        return {each.name: getattr(value, each.name) for each in fields(value)}
    return value.item()


def _optional(value: float | None) -> float | None:
    return None if value is None else float(value)


def _short(values: Floats | Sequence[float]) -> tuple[float, ...]:
    text = (f"%.{_CHART_DIGITS}g " * len(values)) % tuple(np.asarray(values).tolist())
    return tuple(map(float, text.split()))
