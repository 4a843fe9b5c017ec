"""The tests of seasonality against SciPy, statsmodels and published tables, and their size by simulation."""

import numpy as np
import pytest
import statsmodels.api as sm
from scipy import stats

from x11.diagnostics.model import residuals
from x11.diagnostics.seasonality import hegy
from x11.stats import statistics, tails


@pytest.fixture
def random():
    return np.random.default_rng(11)


def rejections(p_values):
    return np.mean(np.array(list(p_values)) < 0.05)


@pytest.mark.parametrize("x", [1e-6, 0.4, 1.0, 3.7, 30.0, 900.0])
def test_tails_are_scipys(x):
    for freedom in (1, 2, 3, 11, 22):
        assert tails.chi2_tail(x, freedom) == pytest.approx(stats.chi2.sf(x, freedom), rel=1e-9, abs=1e-300)
        for remaining in (3, 24, 265, 3000):
            expected = stats.f.sf(x, freedom, remaining)
            assert tails.f_tail(x, freedom, remaining) == pytest.approx(expected, rel=1e-8, abs=1e-250)


def test_friedman_is_scipys_even_with_ties(random):
    values = np.round(random.standard_normal((9, 12)) + np.arange(12) / 8, 1)
    expected = stats.friedmanchisquare(*values.T)
    assert statistics.friedman(values.ravel(), 12) == pytest.approx((expected.statistic, expected.pvalue))


def test_one_way_tests_are_scipys(random):
    values = random.standard_normal(101)
    months = [values[month::12] for month in range(12)]
    assert statistics.between_periods(values, 12) == pytest.approx(tuple(stats.f_oneway(*months)))
    assert statistics.kruskal_wallis(values, 12) == pytest.approx(tuple(stats.kruskal(*months)))


def test_normality_is_scipys(random):
    values = random.gamma(6, size=150)
    found = residuals.normality(values)
    assert (found.statistic, found.p_value) == pytest.approx(tuple(stats.normaltest(values)))


def test_added_regressors_is_statsmodels_and_skips_idle_columns(random):
    values, added = random.standard_normal(60), random.standard_normal((60, 4))
    kept = sm.add_constant(random.standard_normal(60))
    expected = sm.OLS(values, np.hstack((kept, added))).fit().compare_f_test(sm.OLS(values, kept).fit())[:2]
    assert statistics.added_regressors(values, kept, added) == pytest.approx(expected)
    with_idle = np.column_stack((np.zeros(60), added, added[:, 0]))
    assert statistics.added_regressors(values, kept, with_idle) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("ordinates", "critical"), [(5, 0.68377), (10, 0.44495), (20, 0.27040), (30, 0.19784), (50, 0.13135)]
)
def test_fishers_published_five_percent_points(ordinates, critical):
    """Fisher (1929), "Tests of significance in harmonic analysis"."""
    assert statistics.fisher_tail(critical, ordinates) == pytest.approx(0.05, abs=3e-5)


def test_fisher_finds_the_cycle_in_scipys_periodogram(random):
    from scipy.signal import periodogram

    values = np.sin(2 * np.pi * np.arange(120) / 12) + random.standard_normal(120)
    ordinates = periodogram(values)[1][1:-1]
    test, cycles = statistics.fisher(values)
    assert test.statistic == pytest.approx(ordinates.max() / ordinates.sum())
    assert (cycles, test.p_value < 1e-4) == (pytest.approx(1 / 12), True)


@pytest.mark.parametrize(("frequency", "years"), [(12, 6), (12, 20), (4, 15)])
def test_friedman_and_fisher_reject_noise_one_time_in_twenty(random, frequency, years):
    draws = random.standard_normal((2000, frequency * years))
    assert rejections(statistics.friedman(draw, frequency).p_value for draw in draws) == pytest.approx(
        0.05, abs=0.017
    )
    assert rejections(statistics.fisher(draw)[0].p_value for draw in draws) == pytest.approx(0.05, abs=0.015)


def test_hegy_is_the_regression_on_the_factors_of_the_yearly_difference(random):
    """Built another way: each regressor is the series filtered by every factor of 1 - B^12 but one."""
    values, lags = random.standard_normal((15, 12)).cumsum(axis=0).ravel(), 2
    yearly = np.r_[1.0, np.zeros(11), -1.0]
    time = np.arange(12 + lags, len(values))

    def filtered(factor, lag):
        return np.convolve(values, np.polydiv(yearly, factor)[0])[time - lag]

    columns = [filtered([1, -1], 1), -filtered([1, 1], 1)]
    for cycles in range(1, 6):
        columns += [filtered([1, -2 * np.cos(cycles * np.pi / 6), 1], lag) for lag in (1, 2)]
    changes = np.convolve(values, yearly)
    others = [*np.eye(12)[time % 12].T, time, *(changes[time - lag] for lag in (1, 2))]
    fit = sm.OLS(changes[time], np.column_stack(columns + others)).fit()
    restrictions = np.eye(len(fit.params))
    pairs = [fit.f_test(restrictions[first : first + 2]).fvalue for first in range(2, 12, 2)]

    ours = hegy.regression(values, 12, lags)
    assert ours.statistics == pytest.approx([fit.tvalues[0], *pairs, fit.tvalues[1]])
    assert ours.joint == pytest.approx(fit.f_test(restrictions[1:12]).fvalue)


@pytest.mark.parametrize(
    ("length", "frequency", "published"),
    [
        # Beaulieu and Miron (1993), with an intercept, dummies and a trend.
        (240, 12, {"zero": -3.28, "highest": -2.75, "pair": 6.23}),
        (480, 12, {"zero": -3.32, "highest": -2.84, "pair": 6.43}),
        # Hylleberg, Engle, Granger and Yoo (1990), the same case.
        (200, 4, {"zero": -3.49, "highest": -2.91, "pair": 6.57}),
    ],
)
def test_hegys_five_percent_points_are_the_published_ones(length, frequency, published):
    ours = hegy.critical_values(length, frequency)
    assert {kind: ours[kind][1] for kind in published} == pytest.approx(published, rel=0.03)


@pytest.mark.parametrize(("frequency", "years"), [(12, 10), (4, 16)])
def test_hegy_rejects_a_seasonal_random_walk_one_time_in_twenty(random, frequency, years):
    walks = random.standard_normal((1000, years, frequency)).cumsum(axis=1).reshape(1000, -1)
    fits = [hegy.regression(walk, frequency) for walk in walks]
    found, limits = (
        np.array([fit.statistics for fit in fits]),
        hegy.critical_values(walks.shape[1], frequency),
    )
    sizes = [
        np.mean(found[:, 0] < limits["zero"][1]),
        np.mean(found[:, -1] < limits["highest"][1]),
        np.mean(found[:, 1:-1] > limits["pair"][1]),
        np.mean([fit.joint > limits["joint"][1] for fit in fits]),
    ]
    assert sizes == pytest.approx([0.05] * 4, abs=0.02)
