"""What all the methods owe: the same pre-adjustment, the same kind of result, and the right seasonal."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

import x11
from tests.support.patterns import LIMITS, airline, recovery_error, simulated
from x11.compare.response import adjustment_weights
from x11.spec import METHODS, HoltWinters, Seats, Stl, Structural, Trigonometric, method_name, method_named

every_method = pytest.mark.parametrize("name", METHODS)


@cache
def with_effects(name):
    """A spike, a step and a gap, with trading days in the model."""
    series, _ = simulated(1, years=8)
    series["2008-03"] *= 1.3
    series["2010-01":] *= 0.8
    series["2011-06"] = np.nan
    return x11.adjust(series, airline(name, regressors=x11.parse_regressors("td AO2008.Mar LS2010.Jan")))


@every_method
@pytest.mark.parametrize("drifting", [False, True])
def test_recovers_a_known_pattern(name, drifting):
    assert recovery_error(name, 100, drifting=drifting) < LIMITS[name][drifting]


@every_method
def test_recovers_an_additive_quarterly_pattern(name):
    assert recovery_error(name, 100, additive=True, frequency=4, years=20) < LIMITS[name][0]


@every_method
def test_shares_the_preadjustment_and_puts_its_effects_back(name):
    result, reference = with_effects(name), with_effects("x11")
    assert result.decomposition.method == name
    np.testing.assert_allclose(result.tables["b1"], reference.tables["b1"])
    np.testing.assert_allclose(result.calendar, reference.calendar)
    np.testing.assert_allclose(result.adjusted * result.seasonal * result.calendar, result.original)
    np.testing.assert_allclose(result.trend * result.irregular, result.adjusted)
    assert result.irregular["2008-03"] == pytest.approx(1.3, abs=0.04)
    assert result.trend["2010-01"] / result.trend["2009-12"] == pytest.approx(0.8, abs=0.04)


@every_method
def test_projects_next_years_factors(name):
    projected = with_effects(name).decomposition.projected_factors
    expected = with_effects("x11").decomposition.projected_factors
    assert projected.axis == expected.axis
    np.testing.assert_allclose(projected.values, expected.values, atol=0.02)


@every_method
def test_a_frozen_spec_gives_the_same_series(name):
    result = with_effects(name)
    np.testing.assert_allclose(
        x11.adjust(result.source, result.freeze()).adjusted, result.adjusted, rtol=1e-8
    )


@every_method
def test_units_do_not_matter(name):
    series, _ = simulated(2, years=5, additive=True)
    small, large = (x11.adjust(series * scale, airline(name, "none")) for scale in (1e-6, 1e9))
    np.testing.assert_allclose(small.adjusted * 1e6, large.adjusted / 1e9, atol=0.01)


@every_method
def test_the_described_filter_is_the_one_that_ran(name):
    linear = {"x11": replace(METHODS["x11"], sigmalim=(40, 50)), "stl": Stl(robust=False)}.get(name, name)
    series, _ = simulated(3, years=10, frequency=4, additive=True, drifting=True)
    result = x11.adjust(series, airline(linear, "none", backcasts=4))
    np.testing.assert_allclose(adjustment_weights(result) @ series.to_numpy(), result.adjusted, atol=0.01)


@every_method
def test_has_a_name_that_model_sets_can_use(name):
    assert method_name(method_named(f" {name.upper()} ")) == name


def test_robust_stl_keeps_a_spike_out_of_the_seasonal():
    series, seasonal = simulated(4, years=10)
    series["2010-06"] *= 1.5
    robust, plain = (
        abs(x11.adjust(series, x11.Spec(method=Stl(robust=robust))).seasonal - seasonal)["2010-06"]
        for robust in (True, False)
    )
    assert robust < 0.01 < 0.04 < plain


def test_classical_agrees_with_statsmodels():
    from statsmodels.tsa.seasonal import seasonal_decompose

    series, _ = simulated(5, years=6)
    theirs = seasonal_decompose(series.to_numpy(), "multiplicative", period=12)
    ours = x11.adjust(series, x11.Spec(method=METHODS["classical"]))
    np.testing.assert_allclose(ours.seasonal, theirs.seasonal)
    np.testing.assert_allclose(ours.trend.iloc[6:-6], theirs.trend[6:-6])


def test_trigonometric_takes_only_the_harmonics_that_are_there():
    series, seasonal = simulated(6, additive=True)
    smooth = (
        series
        - seasonal
        + 8 * np.cos(np.pi * series.index.month / 6)
        + 3 * np.sin(np.pi * series.index.month / 3)
    )
    assert x11.adjust(smooth, x11.Spec("none", method=Trigonometric())).decisions["harmonics"] == 2


@pytest.mark.parametrize(
    ("method", "frequency", "message"),
    [
        (Trigonometric(3), 4, "a year of quarters has only 2"),
        (HoltWinters(), 4, "needs 14 values"),
        (Seats(), 12, "decomposes an ARIMA model and the spec has none"),
    ],
)
def test_says_why_it_cannot_run(method, frequency, message):
    with pytest.raises(x11.AdjustmentError, match=message):
        x11.adjust(simulated(7, years=3, frequency=frequency)[0], x11.Spec(method=method))


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: method_named("sabl"), "choose from x11, seats"),
        (lambda: Stl(years=4), "must be odd"),
        (lambda: Seats(xl=1), "xl is 1"),
        (lambda: Structural((0, 0, 0, 0)), "at least one positive"),
        (lambda: HoltWinters((0.5, 2, 0)), "between 0 and 1"),
        (lambda: Trigonometric(7), "1 to 6"),
    ],
)
def test_refuses_bad_options(make, message):
    with pytest.raises(x11.SpecError, match=message):
        make()
