"""Runs X-11 backwards: from the official factors to the calendar effects and shocks behind them.

The raw series over the official one is a calendar effect times D10, and D10 is a smooth function of D1.
D1 is the raw series less that calendar effect, a few outliers and a few dozen extreme values, with a year
added at each end. That makes about one unknown for every three published figures, so the sparsest solution
is the true one, and no ARIMA model is needed to find it.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice, product
from typing import cast

import numpy as np
from scipy.linalg.lapack import dtrtri

from models.recovery.dictionary import WEEKDAYS, Dictionary, dictionary
from models.recovery.last_pass import YEAR, LastPass
from models.recovery.pair import Pair
from models.recovery.sparse import Sparse, select
from x11 import Result
from x11.core.axis import Floats
from x11.spec import Outlier, SeasonalFilter

_SEASONAL_FILTERS: tuple[SeasonalFilter, ...] = ("s3x5", "s3x3", "s3x9")
_HENDERSONS = (13, 23, 9)
#: The squared t-value that a column needs, high enough for the best of a thousand.
_LEAST_GAIN = 25.0
#: The ends and the calendar take some 40 columns however short the series, which so needs a larger share.
_ROOM = 70
#: The sigma of two roundings, the raw series' and the official one's, in rounding steps.
_ROUNDING = 0.41
#: Residuals up to so many times the rounding's variance leave nothing to explain.
_EXACT = 4.0
#: How much of D1 each round takes to be unexplained still, as a share of a usual monthly change.
_DOUBTS = (0.1, 0.03, 0.01, 2e-3, 1e-4, 0.0, 0.0)
#: The same share for the months before a late official series, in every round.
_UNSEEN = 0.3
#: The share of that doubt that stands for the error of taking the last pass to be linear.
_CURVATURE = 0.02
#: How far a backcast or forecast is expected to move in one round, in the same unit.
_END_REACH = 5.0
#: A calendar coefficient under this, in the same unit, is rounding.
_FAINT = 2e-4


@dataclass(frozen=True, eq=False)
class Reading:
    """What the factors show under one guess at the filters. Values are on the model's scale."""

    pair: Pair
    last_pass: LastPass
    d1: Floats
    fit: Sparse = Sparse([], np.zeros(0), np.inf)
    #: Minus twice the log-likelihood, with a price on each column.
    surprise: float = np.inf
    #: So many values of D1, before a late official series, stay in doubt: their shocks are too many to tell.
    unseen: int = 0

    @property
    def dictionary(self) -> Dictionary:
        return dictionary(self.pair.axis, self.last_pass.log, self.last_pass.backcasts, self.pair.gaps)

    @property
    def exact(self) -> bool:
        """Whether it accounts for the official series down to a fine rounding."""
        return self.fit.variance < _EXACT and not self.pair.coarse

    @cached_property
    def calendar(self) -> Floats:
        """The calendar effect, on the span of `d1`."""
        names = self.dictionary.calendar_names
        sizes = np.array([self._sizes.get(name, 0.0) for name in names])
        return np.asarray(self.dictionary.matrix[:, : len(names)] @ sizes)

    @cached_property
    def calendar_basis(self) -> Floats:
        """Turns a calendar effect into a few numbers of its typical size, blind to a fixed yearly pattern."""
        known = self.dictionary
        columns = known.matrix[:, [each for each in self.fit.columns if each < known.calendar.stop]]
        for month in range(YEAR):
            columns[month::YEAR] -= columns[month::YEAR].mean(axis=0)
        basis, sizes, _ = np.linalg.svd(columns, full_matrices=False)
        return np.asarray(basis[:, sizes > 1e-6] / np.sqrt(len(basis)))

    @cached_property
    def regressors(self) -> tuple[str, ...]:
        """The calendar regressors that make up that effect."""
        sizes, least = self._sizes, _FAINT * self.pair.usual_change(self.last_pass.log)
        seen = [name for name in sizes if abs(sizes[name]) > least]
        names: list[str] = [name for name in ("carnaval", "corpus", "workingdays") if name in seen]
        days = np.array([sizes.get(name, 0.0) for name in WEEKDAYS])
        leap = "leap" in seen or not self.exact
        if np.abs(days).max() > least:
            one = np.allclose(days, days[0] * np.array([1, 1, 1, 1, 1, -2.5]), rtol=0.02, atol=0)
            names.append((("tdnolpyear", "td"), ("td1nolpyear", "td1coef"))[one][leap])
        elif "leap" in seen:
            names.append("lpyear")
        easters = sorted(
            (name for name in seen if name.startswith("easter")), key=lambda name: -abs(sizes[name])
        )
        return (*names, *easters[:1])

    @property
    def lasting(self) -> list[Outlier]:
        """The shifts and temporary changes that it uses, the largest first."""
        known, fit = self.dictionary, self.fit
        ranked = (fit.columns[at] for at in np.argsort(-np.abs(fit.coefficients)))
        return [known.outlier(each) for each in ranked if each >= known.shocks.start + known.axis.length]

    @property
    def _sizes(self) -> dict[str, float]:
        names = self.dictionary.calendar_names
        pairs = zip(self.fit.columns, self.fit.coefficients.tolist(), strict=True)
        return {names[column]: size for column, size in pairs if column < len(names)}


def invert(
    pair: Pair, rough: Mapping[bool, Result], *, quickly: bool = False, loosely: bool = False
) -> Reading:
    """The best reading, or `quickly` the best under the filters that a plain adjustment chooses.

    `rough` holds that adjustment in logs (True) and in levels. `loosely` leaves the months before the
    official series unexplained.
    """
    starts = {log: _d1(result, log) for log, result in rough.items()}

    def fresh(guess: LastPass) -> Reading:
        unseen = int(pair.rows[0]) + guess.backcasts if loosely else 0
        return Reading(pair, guess, starts[guess.log][YEAR - guess.backcasts :], unseen=unseen)

    finished: list[Reading] = []
    for guesses in islice(_guesses(rough, pair.shows_backcasts), 1 if quickly else None):
        ranked = sorted((_round(fresh(each), _DOUBTS[0]) for each in guesses), key=lambda each: each.surprise)
        finalists = ranked[: 1 + len(ranked) // 8]
        for reading in finalists:
            for doubt in _DOUBTS[1:]:
                reading = _round(reading, doubt)
            if reading.exact:
                return reading
            finished.append(reading)
        # Taking the most useful column first can go astray, so the plain adjustment's shocks get a turn.
        best = min(finished[-len(finalists) :], key=lambda each: each.surprise).last_pass
        reading = fresh(best)
        hints = _shocks(rough[best.log], reading.dictionary)
        for doubt in _DOUBTS:
            reading = _round(reading, doubt, hints)
            hints = reading.fit.columns
        if (reading := _converged(reading)).exact:
            return reading
    return min(finished, key=lambda each: each.surprise)


def _converged(reading: Reading) -> Reading:
    """In logs the last pass is curved, and the steps may need longer."""
    while not reading.exact and (further := _round(reading, 0.0)).fit.variance < reading.fit.variance / 2:
        reading = further
    return reading


def tidied(reading: Reading) -> Reading:
    """Small shifts and temporary changes can stand in for spikes, so they must earn their place again."""
    columns, usual = reading.dictionary, reading.pair.usual_change(reading.last_pass.log)
    spikes, lasting = columns.shocks[: columns.axis.length], columns.shocks[columns.axis.length :]
    sizes = dict(zip(reading.fit.columns, np.abs(reading.fit.coefficients).tolist(), strict=True))
    doubtful = [column for column in sizes if column in lasting and sizes[column] < 2 * usual]
    if not (doubtful and reading.exact):
        return reading
    months = (lasting.index(column) % len(spikes) for column in doubtful)
    near = [spike for month in months for spike in spikes[max(month - 2, 0) : month + 3]]
    start = [column for column in sizes if column not in doubtful] + near
    tidy = _round(_round(replace(reading, fit=reading.fit._replace(columns=start)), 0.0), 0.0)
    counts = [sum(column in lasting for column in each.fit.columns) for each in (tidy, reading)]
    return tidy if tidy.exact and counts[0] < counts[1] else reading


def _guesses(rough: Mapping[bool, Result], shows_backcasts: bool) -> Iterator[list[LastPass]]:
    """In groups, the likelier first."""
    chosen = {log: result.decisions for log, result in rough.items()}
    own = (
        LastPass(log, cast(SeasonalFilter, each["seasonal_filter"]), int(each["henderson_d7"]))
        for log, each in chosen.items()
    )
    if runnable := [each for each in own if each.can_be_run]:
        yield runnable
    usual = [LastPass(*each) for each in product(rough, _SEASONAL_FILTERS, _HENDERSONS)]
    yield usual
    if shows_backcasts:
        yield [replace(each, backcasts=0) for each in usual]
    yield [replace(each, named_filter=True) for each in usual if each.seasonal_filter != "s3x3"]


def _d1(result: Result, log: bool) -> Floats:
    d1 = result.preadjusted.linear.values.copy()
    d1[YEAR:-YEAR] = result.decomposition.tables["d1"].on(result.axis)
    return np.log(d1) if log else d1


def _shocks(result: Result, columns: Dictionary) -> list[int]:
    """The columns of an adjustment's outliers and extreme values."""
    extremes = np.flatnonzero(result.decomposition.tables["c17"].on(result.axis) < 1).tolist()
    found = result.model.found_outliers if result.model else ()
    outliers = [column for column in columns.shocks if columns.outlier(column) in found]
    return [*outliers, *(columns.shocks[month] for month in extremes)]


def _round(reading: Reading, doubt: float, hints: Sequence[int] = ()) -> Reading:
    """One Gauss-Newton step, with the columns chosen anew while there is doubt."""
    pair, last_pass, columns = reading.pair, reading.last_pass, reading.dictionary
    pair.budget.check()
    rows, log = pair.rows + last_pass.backcasts, last_pass.log
    seasonal, slopes = last_pass.seasonal(reading.d1, slopes=True).at(rows)
    whole = reading.d1.copy()
    whole[columns.observed] = pair.scaled(log)
    whole[columns.unknown] = reading.d1[columns.unknown]
    target = pair.factors(log) - seasonal - slopes @ (whole - reading.d1)

    # The seasonal filter blurs each point over years. Undoing that makes the columns nearly orthogonal.
    unexplained = (doubt * pair.usual_change(log)) ** 2
    variances = np.full(len(whole), unexplained)
    variances[: reading.unseen] = (_UNSEEN * pair.usual_change(log)) ** 2
    covariance = (slopes * variances) @ slopes.T
    noise = (_ROUNDING * pair.step / pair.points(log)) ** 2 + _CURVATURE**2 * unexplained
    try:
        root = np.linalg.cholesky(covariance + np.diag(noise))
    except np.linalg.LinAlgError:  # a wrong guess has run away
        return Reading(pair, last_pass, reading.d1, unseen=reading.unseen)
    whitener = dtrtri(root, lower=True)[0]
    sharpened = whitener @ slopes
    matrix = -columns.mapped(sharpened)
    matrix[:, columns.calendar] += whitener @ columns.matrix[rows, columns.calendar]
    # The data say little about a smooth change in the backcasts or forecasts, so steps there are damped.
    damping = columns.matrix[columns.unknown]
    matrix = np.vstack([matrix, damping / (_END_REACH * pair.usual_change(log))])
    target = np.pad(whitener @ target, (0, len(damping)))

    start = list(dict.fromkeys([*columns.ends, *(columns.likely if doubt else reading.fit.columns), *hints]))
    most = max(len(rows) * (13 if reading.unseen else 11) // 20, min(len(rows) * 14 // 20, _ROOM))
    most += len(pair.gaps)
    fit = select(matrix, target, start, kept=len(columns.ends), most=most, least_gain=_LEAST_GAIN)
    left = (target - matrix[:, fit.columns] @ fit.coefficients)[: len(rows)]
    d1 = whole - columns.matrix[:, fit.columns] @ fit.coefficients + variances * (left @ sharpened)
    if log:  # a wrong guess must not overflow
        d1 = np.clip(d1, whole.min() - 3, whole.max() + 3)
    spread = 2 * np.log(root.diagonal() * pair.points(log)).sum()
    scale = max(float(left @ left) / len(rows), 1.0)
    surprise = spread + left @ left / scale + len(rows) * np.log(scale) + _LEAST_GAIN * len(fit.columns)
    return replace(reading, d1=d1, fit=fit, surprise=float(surprise))
