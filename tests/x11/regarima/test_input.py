"""What the engine refuses, and what it takes that X-13 does not."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import x11
from flows.demo.data import industry
from x11 import Arima, Date, OutlierSearch, SeriesError, Spec, SpecError, parse_regressors
from x11.spec import AutoModel, Estimation, Outlier, PickModel, Predefined, Preset, UserRegressor

SERIES = industry()
AIRLINE = Spec("log", Arima.parse("(0 1 1)(0 1 1)"))


def changed(month, value):
    return SERIES.mask(SERIES.index == month, value)


def regressing(*regressors):
    return replace(AIRLINE, regressors=regressors)


@pytest.mark.parametrize(
    ("series", "spec", "error", "words"),
    [
        (SERIES.iloc[:35], None, SeriesError, "35 months; at least 36"),
        (changed("1990-04", 0.0), AIRLINE, SeriesError, "1990-04 is 0"),
        (changed("1990-04", -3.0), Spec(), SeriesError, "1990-04 is -3"),
        (changed("1990-04", np.inf), None, SeriesError, "1990-04 is infinite"),
        (changed("1990-04", np.nan), Spec(), SeriesError, "1990-04 is missing"),
        (SERIES * 0 + 5, None, SeriesError, "constant at 5"),
        (pd.concat([SERIES, SERIES.iloc[[3]]]), None, SeriesError, "1985-04 appears more than once"),
        (SERIES.reset_index(drop=True), None, SeriesError, "PeriodIndex or DatetimeIndex"),
        (SERIES, regressing(*parse_regressors("td td1coef")), x11.CollinearityError, "Weekday .* Mon, Tue"),
        (
            SERIES,
            regressing(*parse_regressors("AO1990.4 LS1990.4 LS1990.5")),
            x11.CollinearityError,
            "LS1990.May",
        ),
        (
            SERIES,
            regressing(UserRegressor("strike", Date(1985, 1), (0.0, 1.0) * 110)),
            SpecError,
            "strike ends in",
        ),
        (SERIES, replace(AIRLINE, estimation=Estimation(1e-12, 2)), x11.ConvergenceError, "did not converge"),
        (SERIES, replace(AIRLINE, presets=(Preset("ar1", 0.5),)), SpecError, "ar1, which the model lacks"),
        (
            SERIES,
            Spec("log", Arima.of(1, 1, 0), presets=(Preset("ar1", 1.2, True),)),
            SpecError,
            "not stationary",
        ),
        (
            SERIES.iloc[:36],
            replace(AIRLINE, arima=Arima.parse("(3 1 0)(2 1 0)")),
            SeriesError,
            "simpler model",
        ),
    ],
)
def test_bad_input_names_its_cause(series, spec, error, words):
    with pytest.raises(error, match=words):
        x11.adjust(series, spec)


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: Predefined("tdd"), "'tdd'; use one of"),
        (lambda: Outlier("ao", Date(1990, 1)), "'ao'; use one of 'AO'"),
        (lambda: OutlierSearch(("SO",)), "takes 'AO', 'LS' and 'TC'"),
        (lambda: OutlierSearch(critical=-1), "positive"),
        (lambda: AutoModel(max_order=(9, 1)), "max_order"),
        (lambda: PickModel(()), "one or more"),
    ],
)
def test_a_mistaken_option_is_refused_where_it_is_written(make, words):
    with pytest.raises(SpecError, match=words):
        make()


def test_lists_and_arrays_serve_as_tuples():
    strike = UserRegressor("strike", Date(1985, 1), np.arange(300) == 70)
    result = x11.adjust(SERIES, replace(AIRLINE, regressors=[strike], presets=[Preset("ma1", 0.2)]))
    assert result.model.regression[0].name == "strike"


def test_an_outlier_outside_the_data_is_left_out_with_a_notice():
    result = x11.adjust(SERIES, regressing(*parse_regressors("LS2020.Apr AO1990.Apr")))
    assert result.notices == ("LS2020.Apr falls outside the data and was left out",)
    assert [each.name for each in result.model.regression] == ["AO1990.Apr"]


@pytest.mark.parametrize(("last", "kept"), [("1990-04", 1), ("1990-05", 2), ("1990-06", 3)])
def test_outliers_of_one_month_wait_for_the_data_that_tell_them_apart(last, kept):
    result = x11.adjust(SERIES[:last], regressing(*parse_regressors("LS1990.Apr TC1990.Apr AO1990.Apr")))
    assert [each.name[:2] for each in result.model.regression] == ["LS", "TC", "AO"][:kept]
    assert len(result.notices) == 3 - kept


def test_a_holiday_that_never_moves_is_left_out_with_a_notice():
    carnival_in_february = SERIES.iloc[:60].set_axis(pd.period_range("2005-05", periods=60, freq="M"))
    result = x11.adjust(carnival_in_february, regressing(*parse_regressors("carnaval")))
    assert "carnaval falls in the same period" in result.notices[0]
    assert result.adjusted.equals(x11.adjust(carnival_in_february, AIRLINE).adjusted)


@pytest.mark.parametrize("values", [np.zeros(300), 0.1 * np.arange(300)], ids=["zeros", "a line"])
def test_a_regressor_that_the_differences_remove_is_refused(values):
    with pytest.raises(x11.CollinearityError, match="strike is zero"):
        x11.adjust(SERIES, regressing(UserRegressor("strike", Date(1985, 1), values)))


def test_a_series_from_1910_with_more_regressors_than_x13_takes():
    index = pd.period_range("1910-01", "2025-12", freq="M")
    generator = np.random.default_rng(1)
    trend = np.cumsum(generator.normal(0.001, 0.004, index.size))
    series = pd.Series(100 * np.exp(trend + 0.1 * np.sin(index.month.to_numpy() * np.pi / 6)), index)
    series *= np.exp(generator.normal(0, 0.004, index.size))
    series["1930-10"] *= 1.2
    listed = tuple(Outlier("AO", Date(year, 5)) for year in range(1931, 2021))
    result = x11.adjust(
        series, replace(regressing(*listed, *parse_regressors("td")), outliers=OutlierSearch())
    )
    assert Outlier("AO", Date(1930, 10)) in result.model.found_outliers
    assert np.median(np.abs(np.log(result.adjusted / 100) - trend)) < 0.005


@pytest.mark.parametrize("how", ["start", "end"])
def test_a_datetime_index_comes_back(how):
    dated = SERIES.set_axis(SERIES.index.to_timestamp(how=how).normalize())
    result = x11.adjust(dated, AIRLINE)
    assert result.adjusted.index.equals(dated.index)
    assert result.adjusted.tolist() == x11.adjust(SERIES, AIRLINE).adjusted.tolist()
    assert result.forecasts.index[0].to_period("M") == SERIES.index[-1] + 1


SHAPES = {
    "noise": lambda noise, t: noise,
    "walk": lambda noise, t: np.cumsum(noise),
    "explosive": lambda noise, t: 1.08**t + noise,
    "counts": lambda noise, t: np.round(np.abs(noise)),
    "steps": lambda noise, t: t // 17 + 1.0,
    "pure season": lambda noise, t: 10.0 + t % 12,
    "line": lambda noise, t: 1.0 + t,
    "one spike": lambda noise, t: 1.0 + 1e6 * (t == 20),
    "heavy tails": lambda noise, t: np.exp(4 * noise),
}


@settings(max_examples=150)
@given(
    shape=st.sampled_from(sorted(SHAPES)),
    length=st.integers(36, 100),
    frequency=st.sampled_from(["M", "Q"]),
    scale=st.sampled_from([1e-9, 1.0, 1e12]),
    seed=st.integers(0, 1000),
)
def test_the_default_adjusts_any_series_that_varies(shape, length, frequency, scale, seed):
    length = length if frequency == "M" else length - 24
    values = scale * SHAPES[shape](np.random.default_rng(seed).normal(size=length), np.arange(length))
    if np.ptp(values):
        result = x11.adjust(pd.Series(values, pd.period_range("2001-01", periods=length, freq=frequency)))
        assert np.isfinite(result.to_frame().to_numpy()).all()


def test_a_series_without_noise_is_adjusted_without_a_model():
    months = np.arange(96)
    trend = pd.Series(100.0 + months, pd.period_range("2001-01", periods=96, freq="M"))
    result = x11.adjust(trend + 5 * np.sin(months * np.pi / 6))
    assert result.model is None and "too little noise" in result.notices[0]
    np.testing.assert_allclose(result.adjusted, trend, atol=0.1)


def test_a_gap_does_not_make_the_log_test_depend_on_the_unit():
    def advantage(series):
        none, log = (t.value for t in x11.adjust(series, replace(AIRLINE, transform="auto")).trials)
        return log - none

    gapped = changed("1990-04", np.nan)
    assert advantage(gapped * 1000) == pytest.approx(advantage(gapped), abs=1e-3)
