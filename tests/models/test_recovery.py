"""`dessaz models recover`: from a raw and an official series back to the model."""

from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import x11
from flows.demo.data import industry, simulate
from models import Catalogue, Model, ModelError, parse_model_set, read_model_set, write
from models.recovery import Pair, recover, stand_in
from models.recovery.last_pass import LastPass
from models.recovery.sparse import select
from tests.support.cli import dessaz
from tests.support.releases import AIRLINE, FOOD, FUEL, SHOP, TOTAL, shop_models
from tests.support.secret_models import Secret, adjusted_by_x13
from tests.support.shared import DATA, needs_shared, snapshot
from tests.support.x13 import needs_x13
from x11.core.matching import MATCH


def model(decomposition, arima, regressors="", **others):
    return Model(decomposition=decomposition, arima=arima, regressors=regressors, **others)


def adjusted(raw, model, decimals=5):
    return x11.adjust(raw, model.spec(raw.index[-1])).adjusted.round(decimals)


def assert_recovers(case, within=MATCH):
    found = recover(Pair.of(case.raw, case.official))
    gap = (adjusted(case.raw, found.model, 9) - case.official).abs().max()
    assert gap == pytest.approx(found.model.gap, abs=1e-5)
    assert gap <= within
    assert case.is_like(found.model), found.model
    return found


@pytest.mark.parametrize("log", [False, True])
def test_the_last_pass_gives_the_engines_factors_and_its_own_derivatives(log):
    spec = x11.Spec(method=x11.spec.X11("mult" if log else "add", "s3x5", 13))
    tables, scale = x11.adjust(industry(), spec).tables, np.log if log else np.array
    last_pass, d1 = LastPass(log, "s3x5", 13, named_filter=True), scale(tables["d1"].to_numpy())
    seasonal, slopes = last_pass.seasonal(d1, slopes=True)
    assert seasonal == pytest.approx(scale(tables["d10"].to_numpy()), abs=1e-10)
    step = np.random.default_rng(0).normal(0, 1e-6, len(d1))
    assert last_pass.seasonal(d1 + step).values - seasonal == pytest.approx(slopes @ step, abs=1e-10)


def test_sparse_least_squares_finds_the_few_columns_in_use():
    chance = np.random.default_rng(0)
    matrix = chance.normal(size=(80, 300))
    target = matrix[:, [7, 150, 299]] @ [40, -25, 9] + chance.normal(size=80)
    found = select(matrix, target, [0, 1], kept=1, most=40, least_gain=25)
    sizes = dict(zip(found.columns, found.coefficients, strict=True))
    assert sizes == pytest.approx({0: 0, 7: 40, 150: -25, 299: 9}, abs=0.5)


@needs_x13
@pytest.mark.parametrize(
    "truth",
    [
        model("additive", "(2 1 0)(0 1 1)", "carnaval corpus td easter[1]"),
        model("multiplicative", "(0 1 2)(0 1 1)", "td1coef easter[15] LS1996.Jul"),
        model("additive", "(1 1 1)(0 1 1)", "carnaval TC1993.Mar AO1999.Oct"),
    ],
    ids=str,
)
def test_a_model_behind_x13s_figures_is_found(truth):
    found = assert_recovers(adjusted_by_x13(industry(), truth), within=1e-3)
    assert found.read
    assert not found.model.parameters
    assert set(truth.outliers) <= set(found.model.outliers)


@needs_x13
def test_the_centring_year_is_found_where_it_matters():
    truth = model("multiplicative", "(0 1 1)(0 1 1)", "carnaval corpus td", centring_year=2001)
    assert 2001 in (years := assert_recovers(adjusted_by_x13(industry(), truth), within=1e-4).years)
    assert 2004 not in years


def test_parameters_that_no_estimation_gives_are_read_from_the_figures():
    truth = model("additive", "(0 1 1)(1 1 1)", "td", parameters=(0.3, 0.45, 0.5))
    found = assert_recovers(Secret(industry(), adjusted(industry(), truth), truth))
    assert found.model.parameters == pytest.approx(truth.parameters, abs=0.01)


def stalled(raw):
    """A model whose coefficients are not the estimates under its own parameters, as X-13's may not be."""
    truth = model("additive", "(0 1 1)(1 1 1)", "td1coef TC1995.May", parameters=(0.3, 0.45, 0.5))
    truth = truth.replace(outlier_search=())
    fit = x11.adjust(raw, truth.spec(raw.index[-1])).model
    return truth.replace(coefficients=[(each.name, each.value + 0.01) for each in fit.regression])


def test_coefficients_that_no_estimation_gives_are_fitted_and_replay_from_a_file():
    truth = stalled(industry())
    official = adjusted(industry(), truth)
    found = recover(Pair.of(industry(), official), starts=[truth.replace(coefficients=(), parameters=())])
    assert dict(found.model.coefficients) == pytest.approx(dict(truth.coefficients), abs=2e-3)
    stored = parse_model_set(shop_models(series={FOOD: found.model}).text).series[FOOD]
    assert stored == found.model
    assert (adjusted(industry(), stored, 9) - official).abs().max() == pytest.approx(stored.gap, abs=1e-5)
    assert found.matches


@needs_x13
@pytest.mark.parametrize(
    "truth",
    [
        model("multiplicative", "(2 1 1)(1 1 1)", "carnaval corpus td easter[8] TC1993.Mar"),
        model("additive", "(1 1 0)(1 0 0)", "const LS1996.Jul"),
    ],
    ids=str,
)
def test_a_stand_in_gives_the_figures_of_a_model_that_it_is_not_told(truth):
    case = adjusted_by_x13(industry(), truth)
    found = stand_in(Pair.of(case.raw, case.official), AIRLINE)
    stored = Model.model_validate_json(found.model_dump_json(exclude_defaults=True))
    assert (adjusted(case.raw, stored, 9) - case.official).abs().max() <= MATCH
    assert (stored.decomposition, stored.ordinary) == (truth.decomposition, AIRLINE)
    assert len(stored.parameters) + len(stored.coefficients) < 0.6 * len(case.official)


@pytest.mark.parametrize("filters", [{"henderson": 17}, {"seasonal_filter": "stable"}], ids=str)
def test_a_stand_in_is_found_though_the_closest_model_names_a_filter_that_cannot_be_read(filters):
    official = adjusted(industry(), AIRLINE.replace(regressors="td easter[1] LS1995.May")).round(5)
    assert stand_in(Pair.of(industry(), official), AIRLINE.replace(**filters)).gap <= MATCH


def test_no_stand_in_is_fitted_to_figures_that_x11_did_not_make():
    official = adjusted(industry(), AIRLINE)
    noisy = (official + np.random.default_rng(0).normal(0, 0.05, len(official))).round(5)
    assert stand_in(Pair.of(industry(), noisy), AIRLINE, seconds=1.5) is None
    assert stand_in(Pair.of(industry(), official.round(1)), AIRLINE) is None


@pytest.mark.parametrize(("name", "gaps"), [("s33", [40, 98]), ("s41", [40, 98]), ("s37", [])])
def test_a_short_series_is_read_exactly_with_or_without_gaps(name, gaps):
    truth = model("multiplicative", "(2 1 0)(0 1 1)", "carnaval corpus td easter[8]")
    shocks = [x11.spec.parse_regressor(each) for each in ("LS2008.Nov", "AO2006.May")[: int(name[1:]) % 3]]
    raw = simulate(name, "2012-04", regressors=shocks)
    raw.iloc[gaps] = np.nan
    assert assert_recovers(Secret(raw, adjusted(raw, truth), truth), within=1e-4).read


def test_a_start_that_matches_is_the_answer_even_with_no_time():
    truth = model("additive", "(2 1 0)(0 1 1)", "td AO1999.Oct")
    pair = Pair.of(industry(), adjusted(industry(), truth))
    assert recover(pair, starts=[AIRLINE, truth], seconds=0).model.replace(gap=None) == truth
    short = recover(pair, starts=[AIRLINE], seconds=0)
    assert (short.matches, short.model.replace(gap=None)) == (False, AIRLINE)


def test_a_new_month_with_other_parameters_and_an_outlier_needs_no_fresh_search():
    before = model("additive", "(0 1 1)(1 1 1)", "td", parameters=(0.3, 0.45, 0.5), outlier_search=())
    raw = industry().copy()
    raw.iloc[-1] *= 0.8
    after = before.replace(parameters=(0.33, 0.4, 0.56)).with_outliers([raw.index[-1].strftime("AO%Y.%b")])
    found = recover(Pair.of(raw, adjusted(raw, after)), starts=[before])
    assert (found.matches, found.read) == (True, False)
    assert found.model.parameters == pytest.approx(after.parameters, abs=0.01)


def test_an_official_series_of_the_later_years_gives_the_usual_recipe():
    truth = model("additive", "(0 1 1)(0 1 1)", "carnaval corpus td")
    found = assert_recovers(Secret(industry(), adjusted(industry(), truth)[-100:], truth))
    assert found.model.departures == ()


@needs_shared
def test_outliers_that_overlap_extreme_values_in_2020_are_found():
    raw = snapshot("pmc-2022-12")["pmc.receita.outros-artigos.br"]
    regressors = "carnaval corpus td LS2020.Mar TC2020.Apr LS2020.Jun TC2021.Mar"
    truth = model("multiplicative", "(0 1 1)(0 1 1)", regressors)
    assert_recovers(Secret(raw[:-1], adjusted(raw[:-1], truth), truth))


def test_figures_with_one_decimal_are_searched_by_trial():
    raw, truth = industry()[-120:].round(1), model("multiplicative", "(0 1 1)(0 1 1)", "td1coef easter[8]")
    found = recover(Pair.of(raw, adjusted(raw, truth, 1)))
    assert not found.read
    assert found.matches
    assert found.model.gap < 0.051
    assert found.model.with_outliers(()).replace(gap=None) == truth


def test_too_few_common_months_are_refused():
    with pytest.raises(ModelError, match="share 20 months; 36 are needed"):
        Pair.of(industry(), industry()[:20])


@needs_shared
def test_ibges_published_model_is_found_from_its_figures():
    key = "pmc.volume.hipermercados-alimentos.br"
    published = Catalogue().model_set("pmc-2022-04").series[key]
    assert_recovers(Secret(snapshot("pmc-2022-12")[key], snapshot("pmc-2022-12", "official")[key], published))


@needs_shared
@pytest.mark.usefixtures("home")
def test_the_command_recovers_a_series_whose_filters_are_unusual():
    source, key = DATA / "snapshots/pim-2026-03.csv", "pim.farmaceuticos.br"
    status, _, err = dessaz(
        "models", "recover", "pim-br", "--source", source, "--only", key, "-o", "set.toml"
    )
    assert status == 0, err
    assert "1 of 1 series are within 0.005" in err


@cache
def shop_file():
    """Only the food series has official figures enough."""
    raw = {key: simulate(key, "2024-06", start="2012-01") for key in SHOP.series}
    official = adjusted(raw[FOOD], model("multiplicative", "(1 1 0)(0 1 1)", "td1coef AO2018.May"))
    frame = pd.DataFrame(
        {"original": pd.concat(raw), "official": pd.concat({FOOD: official, FUEL: raw[FUEL][-9:]})}
    )
    return frame.to_csv(index_label=["series", "period"])


@pytest.fixture
def shop(home):
    write(SHOP, home / "publications/shop.toml")
    write(shop_models(), home / "model-sets/shop-2020.toml")
    Path("shop.csv").write_text(shop_file())


@pytest.mark.usefixtures("shop")
def test_the_command_writes_a_whole_inferred_set_with_the_gaps():
    status, out, err = dessaz("models", "recover", "shop", "--source", "shop.csv", "-o", "set.toml")
    found = read_model_set("set.toml")
    assert (status, found.name, found.inferred, found.first_month) == (
        0,
        "shop-2024-06-inferred",
        True,
        "2024-06",
    )
    assert str(found.series[FOOD].with_outliers(())) == "multiplicative (1 1 0)(0 1 1) td1coef"
    assert "AO2018.May" in found.series[FOOD].outliers
    assert f"{FOOD}      {found.series[FOOD].gap:.5f}  multiplicative (1 1 0)" in out
    assert found.series[FUEL] == found.series[TOTAL] == AIRLINE
    assert "shop.fuel: the raw and the official series share 9 months" in err
    assert "shop.food: found, 0.0000" in err
    assert "1 of 2 series are within 0.005" in err
    assert "no official series for 1 more" in err
    assert found.known_through == "2024-06"
    assert dessaz("models", "check", "set.toml").status == 0


@pytest.mark.usefixtures("shop")
def test_the_command_keeps_a_model_in_force_that_matches(home):
    truth = model("multiplicative", "(1 1 0)(0 1 1)", "td1coef AO2018.May", note="As it was")
    write(shop_models(series={FOOD: truth}), home / "model-sets/shop-2020.toml")
    assert dessaz("models", "recover", "shop", "--source", "shop.csv", "-o", "set.toml").status == 0
    assert read_model_set("set.toml").series[FOOD].replace(gap=None) == truth


@pytest.mark.usefixtures("shop")
@pytest.mark.parametrize(
    ("only", "complaint"),
    [(TOTAL, "no official adjusted series for shop"), (FUEL, "no model could be recovered")],
)
def test_with_nothing_to_recover_nothing_is_written(only, complaint):
    status, _, err = dessaz(
        "models", "recover", "shop", "--source", "shop.csv", "--only", only, "-o", "set.toml"
    )
    assert status == 2
    assert complaint in err
    assert not Path("set.toml").exists()
