"""Calendar effects found in the irregular by least squares (tables 14 to 18), and prior daily weights."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from x11 import calendar
from x11.core.axis import Axis, Floats
from x11.core.errors import SeriesError, SpecError
from x11.passes.least_squares import IrregularFit, regress, with_outliers
from x11.regarima.design import Column, can_be_estimated, carries_leap_year, columns
from x11.regarima.outliers import default_critical
from x11.spec import (
    Easter,
    Feast,
    IrregularRegression,
    Mode,
    Outlier,
    Predefined,
    Regime,
    Regressor,
    UserRegressor,
)
from x11.spec.model import cut

_DEFAULT_SIGMA = 2.5
_EASTER_WINDOWS = (1, 8, 15)


class Factors(NamedTuple):
    """Ratios, or differences when additive. `both` adds the two effects, so it is not quite their product."""

    trading_day: Floats | None
    holiday: Floats | None
    both: Floats


@dataclass(frozen=True, eq=False)
class CalendarEstimate:
    """One pass's regression. The factors lie on `axis`."""

    axis: Axis
    columns: tuple[Column, ...]
    coefficients: dict[str, float]
    #: None when the coefficients were pinned.
    fit: IrregularFit | None
    span: Axis
    #: On `span`: the irregular, and which values were too extreme to use.
    irregular: Floats
    excluded: NDArray[np.bool_]
    #: What the regression found, and the same with the prior daily weights.
    estimated: Factors
    combined: Factors
    #: The part of `combined` that is still in a series from which the prior daily weights were taken.
    remaining: Floats


class Calendar:
    """The regression set up for one series. `axis` holds the data and every date that needs a factor."""

    def __init__(self, options: IrregularRegression, mode: Mode, observed: Axis, axis: Axis) -> None:
        if mode == "pseudoadd":
            raise SpecError("the irregular regression does not suit mode 'pseudoadd'; use 'mult' or 'add'")
        if options.tdprior and mode == "add":
            raise SpecError(
                f"prior daily weights are ratios, so they need mode 'mult' or 'logadd', not {mode!r}"
            )
        self.options, self.mode, self.observed, self.axis = options, mode, observed, axis
        self.span = cut(observed, options.span, "span of the irregular regression")
        self._rows = self.span.within(axis)
        self._leap_days = calendar.leap_year(axis)
        self._usual_days = calendar.lengths(axis) - self._leap_days
        self._declared = [column for each in options.regressors for column in self._columns(each)]
        leaps = mode == "add" and any(map(carries_leap_year, options.regressors))
        if leaps and "Leap Year" not in _names(self._declared):  # it has no regimes here
            self._declared += self._columns(Predefined("lpyear"))
        self.effects = {column.effect for column in self._declared}
        self.effects |= {"holiday" if test == "easter" else "td" for test in options.aictest}

    def prior_factors(self) -> Floats | None:
        """Table A4: each month's days counted by their weights, over its usual length."""
        if not self.options.tdprior:
            return None
        return np.asarray(self._prior_weights() @ calendar.weekday_counts(self.axis) / self._usual_days)

    def _prior_weights(self) -> Floats:
        weights = np.array(self.options.tdprior, dtype=np.float64)
        return np.asarray(weights / weights.mean())

    def estimate(
        self, irregular: Floats, previous: CalendarEstimate | None, pinned: Mapping[str, float] | None
    ) -> CalendarEstimate:
        """Regress the irregular of pass B, or that of pass C after `previous`. It starts with the data."""
        values = irregular[self.span.within(self.observed)]
        shown = np.exp(values) if self.mode == "logadd" else values
        excluded, fit = np.zeros(len(values), dtype=np.bool_), None
        if pinned is not None:
            used, coefficients = self._named(pinned), dict(pinned)
        else:
            searched = cut(self.span, self.options.outlier_span, "outlier span of the irregular regression")
            critical = self._critical(searched)
            if critical is None:
                excluded = self._extremes(shown, previous)
            used = list(previous.columns) if previous else self._tested(values, ~excluded)
            fit = self._fit(
                used, values, ~excluded, previous.fit.outliers if previous and previous.fit else ()
            )
            if critical is not None and any(column.effect != "ao" for column in used):
                fit = with_outliers(fit, critical, searched.within(self.span))
            coefficients = dict(zip(fit.names, fit.coefficients.tolist(), strict=False))
            coefficients |= {name: value for name, value in self.options.fixed if name in _names(used)}
        estimated = self._factors(used, coefficients, with_prior=False)
        combined, remaining = estimated, estimated.both
        if (prior_factors := self.prior_factors()) is not None:
            combined = self._factors(used, coefficients, with_prior=True)
            remaining = combined.both / prior_factors
        return CalendarEstimate(
            self.axis,
            tuple(used),
            coefficients,
            fit,
            self.span,
            shown,
            excluded,
            estimated,
            combined,
            remaining,
        )

    def _columns(self, regressor: Regressor) -> list[Column]:
        if not can_be_estimated(regressor, self.span):
            return []
        if isinstance(regressor, UserRegressor):
            own = Axis.starting(regressor.start, len(regressor.values), self.axis.frequency)
            if own.first > self.observed.first or own.end < self.observed.end:
                raise SpecError(
                    f"user regressor {regressor.name} runs from {own.label(0)} to "
                    f"{own.label(own.length - 1)}; it must cover the series"
                )
        # Only differences need a leap-year regressor: a ratio's is known.
        return columns(
            regressor, self.axis, self.observed, log=self.mode != "add" or isinstance(regressor, Regime)
        )

    def _candidates(self, test: str) -> list[list[Column]]:
        """The rival regressors of one AICC test: those of its kind that the spec names, or the usual ones."""
        named = [
            each
            for each in self.options.regressors
            if isinstance(each, Easter if test == "easter" else Predefined)
        ]
        usual: list[Regressor] = (
            [Easter(days) for days in _EASTER_WINDOWS]
            if test == "easter"
            else [Predefined("td" if test == "td" else "td1coef")]
        )
        return [self._columns(each) for each in named or usual]

    def _named(self, coefficients: Mapping[str, float]) -> list[Column]:
        rivals = [
            column for test in self.options.aictest for each in self._candidates(test) for column in each
        ]
        known = {column.name: column for column in self._declared + rivals}
        if unknown := coefficients.keys() - known.keys():
            raise SpecError(
                f"a coefficient is pinned for {min(unknown)}, which the irregular regression lacks"
            )
        return [known[name] for name in coefficients]

    def _critical(self, span: Axis) -> float | None:
        """The outlier search's critical value, or None where the sigma limit keeps extremes out instead."""
        searched = "easter" in self.options.aictest or any(
            isinstance(each, Easter | Feast | Outlier) for each in self.options.regressors
        )
        if self.options.critical is None and (self.options.sigma or ("td" in self.effects and not searched)):
            return None
        return self.options.critical or default_critical(
            (self.observed if span == self.span else span).length
        )

    def _extremes(self, irregular: Floats, previous: CalendarEstimate | None) -> NDArray[np.bool_]:
        """Table 14. Pass B measures from the mean of each type of month, pass C from pass B's factors."""
        types = _month_types(self.span)
        open_ = np.ones(len(types), dtype=np.bool_)
        for _ in range(2):
            if previous:
                expected, counted = previous.combined.both[self._rows], open_
            else:
                counted = open_ & (types != _LEAP)
                sums, counts = (
                    np.bincount(types, each, _LEAP + 1) for each in (irregular * counted, counted)
                )
                means = sums / np.maximum(counts, 1)
                means[_LEAP] = float(self.mode != "add")
                expected = means[types]
            distances = np.abs(irregular - expected)
            limit = (self.options.sigma or _DEFAULT_SIGMA) * np.sqrt(np.mean(distances[counted] ** 2))
            open_ = open_ & ~(distances > limit)
        return ~open_

    def _tested(self, irregular: Floats, kept: NDArray[np.bool_]) -> list[Column]:
        """The declared columns, with each tested kind in the form of least AICC, which may be none."""
        rivals = {test: self._candidates(test) for test in sorted(self.options.aictest, reverse=True)}
        tested = {column.name for forms in rivals.values() for form in forms for column in form}
        used = [column for column in self._declared if column.name not in tested]
        for forms in rivals.values():
            scores = [self._aicc(used + form, irregular, kept) + self.options.aicdiff for form in forms]
            if min(scores) < self._aicc(used, irregular, kept):
                used += forms[int(np.argmin(scores))]
        return used

    def _aicc(self, used: list[Column], irregular: Floats, kept: NDArray[np.bool_]) -> float:
        aicc = self._fit(used, irregular, kept, ()).aicc
        if self.mode != "add":
            aicc -= 2 * np.log(self._scale(used)[self._rows][kept]).sum()
        return aicc

    def _scale(self, used: list[Column]) -> Floats:
        """What turns the irregular into days, so that the trading-day coefficients are daily weights."""
        if self.mode == "add" or not _has(used, "td"):
            return np.ones(self.axis.length)
        return self._usual_days

    def _known(self, used: list[Column], with_prior: bool = False) -> Floats:
        """The leap-year effect in days, unless the prior weights took it out or it is to be estimated."""
        taken = self.mode == "add" or (self.options.tdprior and self.mode == "mult" and not with_prior)
        return self._leap_days * (_has(used, "td") and not taken)

    def _fit(
        self, used: list[Column], irregular: Floats, kept: NDArray[np.bool_], outliers: tuple[int, ...]
    ) -> IrregularFit:
        deviations = irregular - (self.mode == "mult")
        y = deviations * self._scale(used)[self._rows] - self._known(used)[self._rows]
        values = {column.name: column.values[self._rows] for column in used}
        for name, coefficient in self.options.fixed:
            y = y - coefficient * values.pop(name, 0.0)
        return regress(values, y, kept, outliers)

    def _factors(self, used: list[Column], coefficients: Mapping[str, float], with_prior: bool) -> Factors:
        effects = {kind: np.zeros(self.axis.length) for kind in ("td", "holiday")}
        priors = iter(self._prior_weights()[:6] - 1 if with_prior else ())
        for column in used:
            if column.effect in effects:
                prior = next(priors, 0.0) if column.effect == "td" else 0.0
                effects[column.effect] += (coefficients[column.name] + prior) * column.values
        scale = self._scale(used)
        known = self._known(used, with_prior)
        days, holiday = (effects["td"] + known) / scale, effects["holiday"] / scale
        both = self._as_factor(days + holiday)
        if self.mode == "logadd" and _has(used, "td"):
            # X-13 shows the whole effect as trading days here, and the holiday's to first order.
            days, holiday = days + holiday, np.log1p(holiday)
        found = Factors(
            self._as_factor(days) if _has(used, "td") else None,
            self._as_factor(holiday) if _has(used, "holiday") else None,
            both,
        )
        if with_prior and found.trading_day is None and (prior_factors := self.prior_factors()) is not None:
            found = Factors(prior_factors, found.holiday, both * prior_factors)
        if self.mode != "add" and not found.both.min() > 0:
            raise SeriesError(
                f"the irregular regression gives {self.axis.label(int(np.argmin(found.both)))} a calendar "
                "factor of zero or less; use the additive mode, or model the calendar with regARIMA"
            )
        return found

    def _as_factor(self, effect: Floats) -> Floats:
        return np.exp(effect) if self.mode == "logadd" else effect + (self.mode != "add")


def _names(used: list[Column]) -> set[str]:
    return {column.name for column in used}


def _has(used: list[Column], effect: str) -> bool:
    return any(column.effect == effect for column in used)


_SHORT, _LEAP = 14, 15


def _month_types(axis: Axis) -> NDArray[np.int64]:
    """Months or quarters by length and first weekday. February's is one type, or another in leap years."""
    first_weekday = calendar.days.first_days(axis)[:-1].astype(np.int64) % 7
    long = calendar.lengths(axis) > calendar.mean_length(axis.frequency)
    leap_days = calendar.leap_year(axis)
    return np.select([leap_days > 0, leap_days < 0], [_LEAP, _SHORT], first_weekday + 7 * long)
