"""Tests of seasonality on plain arrays. `frequency` is the number of periods in a year."""

from __future__ import annotations

import math
from functools import lru_cache

import numpy as np

from x11.core.axis import Floats, Ints
from x11.stats.tails import Outcome, chi2_tail, f_tail, ratio

NOTHING = Outcome(0.0, 1.0)


def centred(values: Floats) -> Floats:
    return values - float(np.add.reduce(values)) / len(values)


def yule_walker(acf: Floats) -> Floats:
    """The weights of the autoregression that has these autocorrelations, from lag 1."""
    return np.asarray(np.linalg.solve(np.concatenate(([1.0], acf))[_distances(len(acf))], acf))


@lru_cache(maxsize=32)
def _distances(size: int) -> Ints:
    return np.asarray(np.abs(np.arange(size)[:, None] - np.arange(size)))


def autocorrelations(values: Floats, lags: int) -> Floats:
    """For lags 1 to `lags`, about zero. A lag beyond the data, or data that are all zero, gives 0."""
    sums = np.correlate(np.concatenate((values, np.zeros(lags))), values)
    return sums[1:] / sums[0] if sums[0] > 0 else sums[1:]


def between_periods(values: Floats, frequency: int) -> Outcome:
    """One-way analysis of variance: do the calendar months have different means?"""
    deviations = centred(values)
    between = _between(deviations, frequency)
    return _f(between, frequency - 1, float(deviations @ deviations) - between, len(values) - frequency)


def between_years(years: Floats) -> Outcome:
    """Two-way analysis of variance of a year a row: do the years have different means?"""
    count, frequency = years.shape
    cells = centred(years.ravel())
    table = cells.reshape(count, frequency)
    rows, columns = table.sum(axis=1), table.sum(axis=0)
    yearly, monthly = float(rows @ rows) / frequency, float(columns @ columns) / count
    return _f(yearly, count - 1, float(cells @ cells) - yearly - monthly, (count - 1) * (frequency - 1))


def kruskal_wallis(values: Floats, frequency: int) -> Outcome:
    """Do the calendar months differ in rank? As in X-13, there is no correction for ties."""
    n = len(values)
    statistic = 12 * _between(_ranks(values) - (n + 1) / 2, frequency) / (n * (n + 1))
    return Outcome(statistic, chi2_tail(statistic, frequency - 1))


def friedman(values: Floats, frequency: int) -> Outcome:
    """Do the months keep their rank within each year? Years are counted back from the end."""
    years = values[len(values) % frequency :].reshape(-1, frequency)
    ranks = np.array([_ranks(year) for year in years]) - (frequency + 1) / 2
    totals = ranks.sum(axis=0)
    statistic = (frequency - 1) * ratio(totals @ totals, (ranks**2).sum())
    return Outcome(statistic, chi2_tail(statistic, frequency - 1))


def qs(values: Floats, frequency: int) -> Outcome:
    """Maravall's test of positive autocorrelation at one and two years, for values about zero."""
    n = len(values)
    squares = float(values @ values)
    first, second = (ratio(values[lag:] @ values[:-lag], squares) for lag in (frequency, 2 * frequency))
    if first <= 0:
        return NOTHING
    total = first**2 / (n - frequency) + (second**2 / (n - 2 * frequency) if second > 0 else 0)
    statistic = n * (n + 2) * total
    return Outcome(statistic, chi2_tail(statistic, 2))


def qs_of_levels(values: Floats, frequency: int, differences: int) -> Outcome:
    """QS after one or two differences. X-13 takes the second anyway when the first leaves a trend."""
    changes = centred(np.diff(values, differences))
    if differences == 1:
        correlations = autocorrelations(changes, frequency)
        if min(*correlations[:4], correlations[-1]) > (0 if frequency == 12 else 0.2):
            changes = np.diff(changes)
    return qs(changes, frequency)


def fisher(values: Floats) -> tuple[Outcome, float]:
    """Is the largest periodogram ordinate too large for white noise? Also its cycles per period."""
    count = (len(values) - 1) // 2
    ordinates = np.abs(np.fft.rfft(centred(values))[1 : count + 1]) ** 2
    share = ratio(ordinates.max(), ordinates.sum())
    return Outcome(share, fisher_tail(share, count)), (int(ordinates.argmax()) + 1) / len(values)


def fisher_tail(share: float, count: int) -> float:
    """The exact chance that the largest of `count` ordinates holds more than `share` of their sum."""
    # The alternating sum cancels ruinously where the answer is within 1e-6 of 1 anyway.
    if share * count <= 1 or count * (1 - share) ** (count - 1) > 14:
        return 1.0
    terms = (
        (-1) ** (j - 1) * math.exp(math.log(math.comb(count, j)) + (count - 1) * math.log1p(-j * share))
        for j in range(1, min(count, 80) + 1)
        if j * share < 1
    )
    return min(max(math.fsum(terms), 0.0), 1.0)


def added_regressors(values: Floats, kept: Floats, added: Floats) -> Outcome | None:
    """The F test of the columns `added` to a regression on those `kept`; None with too few values."""
    # One factorisation gives what each column explains beyond those before it.
    columns = np.concatenate((kept, added, values[:, None]), axis=1)
    if len(values) < columns.shape[1] + 2:
        return None
    triangle = np.linalg.qr(columns, mode="raw")[0].T[: columns.shape[1]]  # only its upper part is R's
    spent = np.abs(triangle.diagonal()[:-1]) <= 1e-9 * math.sqrt(len(values))
    count = kept.shape[1]
    if np.count_nonzero(spent):
        kept, added = kept[:, ~spent[:count]], added[:, ~spent[count:]]
        return added_regressors(values, kept, added) if added.size else None
    explained = triangle[count:-1, -1]
    remaining = len(values) - columns.shape[1] + 1
    return _f(float(explained @ explained), len(explained), float(triangle[-1, -1]) ** 2, remaining)


def triangular(columns: Floats) -> Floats:
    """The R of a QR factorisation."""
    return np.asarray(np.linalg.qr(columns, mode="r"))


def _f(explained: float, freedom: int, unexplained: float, remaining: int) -> Outcome:
    statistic = ratio(explained / freedom, unexplained / remaining)
    return Outcome(statistic, f_tail(statistic, freedom, remaining))


def _between(deviations: Floats, frequency: int) -> float:
    """The sum of squares between the calendar months."""
    years, extra = divmod(len(deviations), frequency)
    sums = deviations[: years * frequency].reshape(years, frequency).sum(axis=0)
    longer, shorter = sums[:extra] + deviations[years * frequency :], sums[extra:]
    return float(longer @ longer) / (years + 1) + float(shorter @ shorter) / years


def _ranks(values: Floats) -> Floats:
    """From 1, with ties sharing their mean rank."""
    ordered = np.sort(values)
    return (ordered.searchsorted(values, "left") + ordered.searchsorted(values, "right") + 1) / 2
