"""The yearly review: its measures, its steps, its verdicts and its command."""

from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter

from flows.analysis.model_search import review_publication
from flows.demo.data import industry, simulate, snapshot_text
from models import Catalogue, Model, read_model_set, write
from models.review import COMBINATIONS, Contest, ForecastErrors, contest, survey_wins
from models.review.accuracy import Errors, forecast_errors
from models.review.assessment import Autocorrelation, assess, run
from models.review.combinations import Entrant
from models.review.proposal import review_series, verdict
from models.review.remark import Remark
from models.review.repair import repaired, significant
from tests.support.cli import dessaz
from tests.support.releases import AIRLINE, FOOD, FUEL, SHOP, TOTAL, shop_models
from tests.support.x13 import needs_x13, run_x13

POOR = Model(decomposition="additive", arima="(0 1 0)(0 1 0)", outlier_search=())


def errors(size):
    return ForecastErrors(Errors(size, size, size), Errors(size, size, size))


def airline_with(ar, seed=1):
    """An airline process whose shocks have this autoregression."""
    shocks = lfilter([1], ar, np.random.default_rng(seed).normal(0, 0.01, 240))
    yearly = np.eye(13)[0] - np.eye(13)[12]
    logs = lfilter(
        np.convolve([1, -0.4], np.eye(13)[0] - 0.6 * np.eye(13)[12]), np.convolve([1, -1], yearly), shocks
    )
    months = pd.period_range("2004-01", periods=240, freq="M")
    return pd.Series(100 * np.exp(logs + 0.1 * np.sin(np.arange(240) * np.pi / 6)), months)


def with_trading_days(series):
    edges = (months.to_timestamp().to_numpy("M8[D]") for months in (series.index, series.index + 1))
    return series * (1 + 0.02 * (np.busday_count(*edges) - 21.7))


def test_the_score_is_the_median_of_the_six_errors():
    found = Errors.of(np.array([100.0, 50.0, np.nan]), np.array([103.0, 46.0, 1.0]))
    assert found == pytest.approx((5.5, 12.5**0.5, 3.5))
    assert ForecastErrors(Errors(1, 2, 9), Errors(3, 4, 50)).median == 3.5


@needs_x13
def test_the_errors_are_those_of_x13s_forecasts_of_the_two_end_years():
    series = industry()
    model = AIRLINE.replace(regressors=("td1coef", "easter[8]"), outlier_search=())
    result = run(series, model)
    actual = pd.concat([series[:12], series[-12:]]).to_numpy()

    def by_x13(regression="", arima=""):
        body = f"""transform{{function=log}} regression{{variables=(td1coef easter[8]) {regression}}}
arima{{model=(0 1 1)(0 1 1) {arima}}} forecast{{maxlead=12 maxback=12 save=(fct bct)}} x11{{}}"""
        done = run_x13(series[12:-12], body)
        return Errors.of(actual, np.concatenate([done.table("bct"), done.table("fct")]))

    def fixed(coefficients):
        return "(" + "\n".join(f"{each.value:.8f}f" for each in coefficients) + ")"

    found, fit = forecast_errors(result), result.model
    assert found.out_of_sample == pytest.approx(by_x13(), rel=1e-3)
    assert found.in_sample == pytest.approx(
        by_x13(f"b={fixed(fit.regression)}", f"ma={fixed(fit.arma)}"), rel=1e-3
    )


def test_each_combination_uses_its_own_calendar_variable_and_ljung_box_excludes():
    entrants = contest(industry(), "ES").entrants
    assert [str(each) for each in entrants] == [
        f"{algorithm} + {days}"
        for algorithm in ("automdl", "pickmdl")
        for days in ("td", "workingdays", "td1coef")
    ]
    for combination, entrant in entrants.items():
        assert combination.calendar.replace("days", "days[ES]") in entrant.model.regressors
        assert (entrant.excluded == Remark("autocorrelated")) == (entrant.p_value < 0.05)


def test_the_lowest_error_wins_a_series_and_the_most_series_win_the_survey():
    a, b, c = COMBINATIONS[:3]
    out = Entrant(errors=errors(0.1), excluded=Remark("autocorrelated"))
    contests = [
        Contest({a: Entrant(errors=errors(2)), b: Entrant(errors=errors(1)), c: out}),
        Contest({a: Entrant(errors=errors(3)), b: Entrant(errors=errors(3)), c: out}),
        Contest({a: out, b: out, c: out}),
    ]
    assert [each.winners for each in contests] == [(b,), (a, b), ()]
    assert {key: wins for key, wins in survey_wins(contests).items() if wins} == {a: 0.5, b: 1.5}


def test_only_regressors_significant_at_five_percent_stay():
    series = airline_with([1])
    series["2015-05"] *= 0.85
    found = significant(series, AIRLINE.replace(regressors="carnaval td easter[8] AO2010.Mar AO2015.May"))
    assert found.model.regressors == ("AO2015.May",)
    assert [(step.code, step.figure >= 0.05) for step in found.steps] == [("dropped", True)] * 4
    assert significant(simulate("pmc.x"), AIRLINE.replace(regressors="td")).model.regressors == ("td",)


@pytest.mark.parametrize(("lag", "raised"), [(2, slice(0, 3)), (24, slice(3, 6))])
def test_autocorrelation_is_repaired_by_raising_the_orders_that_its_lag_points_to(lag, raised):
    series = airline_with([1, *[0] * (lag - 1), 0.45])
    start = significant(series, AIRLINE.replace(regressors=()))
    assert lag in start.autocorrelation.acf
    found = repaired(series, start)
    assert found.autocorrelation.p_value > 100 * start.autocorrelation.p_value
    assert lag not in found.autocorrelation.acf + found.autocorrelation.pacf
    assert sum(found.model.spec("2024-01").arima.orders[raised]) > 2
    assert found.steps[-1] == Remark("raised", found.model.arima)


def test_a_series_that_the_surveys_combination_fails_gets_its_own_best():
    surveys, own = COMBINATIONS[2], COMBINATIONS[0]
    entrants = dict.fromkeys(COMBINATIONS, Entrant(excluded=Remark("failed")))
    entrants[surveys] = Entrant(AIRLINE.replace(regressors=()), excluded=Remark("autocorrelated"))
    entrants[own] = Entrant(AIRLINE.replace(regressors="td"), errors=errors(1))
    found = review_series(with_trading_days(airline_with([1], seed=2)), None, Contest(entrants), surveys)
    assert found.steps[0] == Remark("identified", "automdl + td")
    assert found.candidate.autocorrelation.passes_ljung_box


@pytest.fixture(scope="module")
def assessed():
    return assess(airline_with([1]), AIRLINE)


@pytest.mark.parametrize(
    ("before", "after", "expected"),
    [
        ((0.5, 1.0, False), (0.9, 0.85, False), (False, "not_clearly_better")),
        ((0.5, 1.0, False), (0.2, 0.75, False), (True, "forecasts_better")),
        ((0.5, 1.0, False), (0.01, 0.5, False), (False, "fails_ljung_box")),
        ((0.01, 1.0, False), (0.3, 1.1, False), (True, "passes_ljung_box")),
        ((0.045, 1.0, False), (0.055, 1.0, False), (False, "not_clearly_better")),
        ((0.01, 1.0, False), (0.3, 1.5, False), (False, "forecasts_worse")),
        ((0.5, 1.0, True), (0.5, 1.0, False), (True, "removes_seasonality")),
        ((0.5, 1.0, False), (0.5, 0.5, True), (False, "leaves_seasonality")),
    ],
)
def test_the_model_in_force_stays_unless_the_new_one_is_clearly_better(assessed, before, after, expected):
    def side(model, p_value, error, seasonal):
        residuals = Autocorrelation(p_value, (), ())
        return replace(
            assessed,
            model=model,
            autocorrelation=residuals,
            errors=errors(error),
            residual_seasonality=seasonal,
        )

    replaces, reason = verdict(side(AIRLINE, *before), side(POOR, *after))
    assert (replaces, reason.code) == expected


def test_lucky_forecasts_do_not_outweigh_a_worse_fit(assessed):
    lucky = replace(assessed, model=POOR, errors=errors(0.0), aicc=assessed.aicc + 5)
    assert verdict(assessed, lucky) == (False, Remark("not_clearly_better"))
    assert verdict(assessed, replace(lucky, differences=(0, 1)))[0]


@pytest.fixture
def shop(home):
    """The fuel series' model ignores its trading days, and the total is too short for any."""
    write(SHOP, home / "publications/shop.toml")
    write(shop_models(series={FUEL: POOR}, refresh="parameters"), home / "model-sets/shop-2020.toml")
    data = {key: simulate(key, "2024-06", start="2013-01") for key in (FOOD, FUEL)}
    data[FUEL] = with_trading_days(data[FUEL])
    data[TOTAL] = simulate(TOTAL, "2024-06", start="2023-01")
    Path("shop.csv").write_text(snapshot_text(data))
    return data


def test_the_command_proposes_a_set_and_a_page_and_adopts_nothing(home, shop):
    status, out, err = dessaz("models", "review", "shop", "--source", "shop.csv", "--lang", "en")
    assert status == 0, err
    assert "1 of 3 models are replaced" in out
    assert "shop.total: no model could be identified" in err
    proposed = read_model_set("shop-2024-07.toml")
    assert (proposed.first_month, proposed.refresh, proposed.model(FOOD)) == (
        "2024-07",
        "parameters",
        AIRLINE,
    )
    assert [each.name for each in Catalogue(home).model_sets("shop")] == ["shop-2020"]

    old, new = (
        100 * run(shop[FUEL], each).adjusted.pct_change()[-24:] for each in (POOR, proposed.model(FUEL))
    )
    flips = old.index[old.round(1) * new.round(1) < 0]
    page = Path("shop-2024-07.html").read_text("utf-8").replace("\xa0", " ")
    assert str(POOR) in page
    assert str(proposed.model(FUEL)) in page
    assert "Diagnostics before and after" in page
    note = page.partition("The sign changes in ")[2].partition("<")[0]
    assert note.count("→") == len(flips) > 0

    assert (
        dessaz("models", "adopt", "shop-2024-07.toml", "--from", "2024-07", "--reason", "Yearly").status == 0
    )
    assert (
        "0 of 1 models are replaced"
        in dessaz(
            "models",
            "review",
            "shop",
            "--source",
            "shop.csv",
            "--only",
            FUEL,
            "--models",
            "shop-2024-07",
            "-o",
            "b.toml",
        ).out
    )
    assert "Revisão" in Path("b.html").read_text("utf-8")


def test_a_model_that_reproduces_the_official_series_stays_unless_told_otherwise(shop):
    official = run(shop[FUEL], POOR).adjusted.round(5)
    frame = pd.DataFrame({"original": pd.concat({FUEL: shop[FUEL]}), "official": pd.concat({FUEL: official})})
    frame.to_csv("both.csv", index_label=["series", "period"])
    command = "models", "review", "shop", "--source", "both.csv", "--only", FUEL, "--lang", "en"

    assert "1 more would be, but reproduce the official series" in dessaz(*command, "-o", "a.toml").out
    assert read_model_set("a.toml").model(FUEL) == POOR
    assert "Distance from official" in Path("a.html").read_text("utf-8")

    err = dessaz(*command, "-o", "b.toml", "--replace-matching").err
    gap = (run(shop[FUEL], read_model_set("b.toml").model(FUEL)).adjusted - official).abs().max()
    assert f"leaves the official series, by {gap:.3f} points" in err
    assert f"{gap:.3f}" in Path("b.html").read_text("utf-8")


def test_a_publication_without_models_gets_its_first_set_and_progress_is_told(shop):
    vintage, shares = SimpleNamespace(original={FOOD: shop[FOOD]}, official={}, month="2024-06"), []
    review = review_publication(
        SHOP, vintage, None, "first", progress=lambda done, total: shares.append(done / total)
    )
    assert review.series[FOOD].reason == Remark("no_model")
    assert review.proposed.model(FUEL).arima == "automatic"
    assert review.proposed.model(FOOD).arima != "automatic"
    assert shares == [0.75, 1.0]


@pytest.mark.parametrize(
    ("options", "complaint"),
    [
        (("--only", TOTAL), "shop.total, has 18 months"),
        (("-o", "shop.csv"), "is also the input"),
        (("-o", "set.html"), "cannot be both the set and the page"),
        (("--name", "shop-2020"), "there is already a model set shop-2020"),
        (("--release", "shop/2024-06/r1"), "both name the data"),
    ],
)
def test_a_review_that_cannot_be_made_writes_nothing(shop, options, complaint):
    status, _, err = dessaz("models", "review", "shop", "--source", "shop.csv", *options)
    assert status == 2
    assert complaint in err
    assert sorted(path.name for path in Path().iterdir()) == ["home", "shop.csv"]
