"""What holds a release, what only warns, and approval."""

from dataclasses import replace

import numpy as np
import pytest

from flows.adjustment.batch import Past, Work, adjust_month, cut
from flows.release.gate import IMPLAUSIBLE, judge, move_sizes
from flows.sources import Notice, Vintage
from flows.sources.notices import remark
from models import Catalogue
from tests.support.cli import dessaz
from tests.support.releases import AIRLINE, FOOD, SHOP, TOTAL, shop_data, shop_models
from tests.support.shared import needs_shared, snapshot


def judged(data, past, publication=SHOP, models=shop_models(), optional=(), **more):
    vintage = Vintage(data, **more)
    month = str(vintage.month)
    work = Work(month, month, publication, models, data, vintage.official, vintage.bases)
    done = adjust_month(work, past, past, depth="quick")
    return judge(work, vintage, done, past, optional), {
        key: Past(e, models) for key, e in done.entries.items()
    }


@pytest.fixture(scope="module")
def june():
    return judged(shop_data(), {}, bases={FOOD: "2014=100"})[1]


def codes(concerns):
    return {(each.code, each.series) for each in concerns}


def at(period, factor):
    return lambda values: values.mask(values.index == period, values * factor)


@pytest.mark.parametrize(
    ("code", "spoil"),
    [
        ("gap", at("2023-02", np.nan)),
        ("shorter", lambda values: values["2017-01":]),
        ("missing", lambda values: values[:-1]),
        ("rebased", lambda values: values * 0.95),
        ("implausible", at("2024-07", 10)),
        ("implausible", at("2024-07", 0.7)),
        ("implausible", at("2019-03", 10)),
    ],
)
def test_holds(june, code, spoil):
    data = shop_data("2024-07")
    verdict, _ = judged(data | {FOOD: spoil(data[FOOD])}, june)
    assert codes(verdict.holds) - {("sum", TOTAL)} == {(code, FOOD)}


def test_an_ordinary_month_passes_and_a_sharp_one_only_warns(june):
    data = shop_data("2024-07")
    assert judged(data, june)[0].holds == ()
    verdict, _ = judged({FOOD: at("2024-07", 1.09)(data[FOOD])}, june)
    assert (verdict.holds, ("unusual", FOOD) in codes(verdict.warnings)) == ((), True)


def test_a_new_base_or_a_retired_table_holds(june):
    retired = Notice(None, remark("retired", table=3653, successor=8888))
    verdict, _ = judged(shop_data("2024-07"), june, bases={FOOD: "2022=100"}, notices=(retired,))
    assert codes(verdict.holds) == {("rebased", FOOD), ("retired", None)}


def test_what_was_published_does_not_hold_again():
    def spoilt(month):
        return {FOOD: at("2024-06", 2)(at("2023-02", np.nan)(shop_data(month)[FOOD]))}

    verdict, past = judged(spoilt("2024-06"), {})
    assert codes(verdict.holds) == {("gap", FOOD), ("implausible", FOOD)}
    later = spoilt("2024-07")
    assert judged(later, past)[0].holds == ()
    for factor in (0.1, 10):
        verdict, _ = judged({FOOD: at("2024-07", factor)(later[FOOD])}, past)
        assert codes(verdict.holds) == {("implausible", FOOD)}


def test_only_new_residual_seasonality_in_a_headline_holds(june):
    data, months = shop_data("2024-07"), shop_data("2024-07")[TOTAL].index
    # A pattern that turns over halfway through defeats a filter that takes it to be stable.
    wave = 1 + 0.015 * np.where(months.year > 2020, 1, -1) * np.cos(np.pi * months.month.to_numpy() / 2)
    data, models = (
        {key: values * wave for key, values in data.items()},
        shop_models(default=AIRLINE.replace(seasonal_filter="stable", outlier_search=())),
    )
    verdict, past = judged(data, june, models=models)
    assert codes(verdict.holds) == {("residual-seasonality", TOTAL)}
    verdict, _ = judged(data, past, models=models)
    assert (verdict.holds, ("seasonality-left", TOTAL) in codes(verdict.warnings)) == ((), True)


def test_a_gap_from_the_official_series_is_a_warning(june):
    official = {key: shop_data()[key] * 0 + june[key].entry.figures.adjusted for key in (TOTAL, FOOD)}
    official[FOOD] += 5
    verdict, _ = judged(shop_data(), {}, official=official)
    assert verdict.holds == ()
    assert [each.series for each in verdict.warnings if each.code == "official-gap"] == [FOOD]


@needs_shared
def test_the_last_24_real_months_pass():
    catalogue, data, past = Catalogue(), snapshot("pim-2026-03"), {}
    publication, models = catalogue.publication("pim-br"), catalogue.model_set("pim-br-2026")
    for month in data["pim.geral.br"].index[-25:]:
        verdict, past = judged(cut(data, str(month)), past, publication, models)
        assert verdict.holds == (), month
        assert max(move_sizes(each.entry.figures)[-1] for each in past.values()) < IMPLAUSIBLE / 2
    for key, factor in (("pim.geral.br", 1.2), ("pim.veiculos.br", 2), ("pim.impressao.br", 10)):
        verdict, _ = judged({key: at("2026-03", factor)(data[key])}, {}, publication, models)
        assert codes(verdict.holds) == {("implausible", key)}


def test_a_source_that_went_back_a_month_is_held(office):
    office.run("2024-06")
    assert {each.code for each in office.run("2024-05").holds} == {"shorter"}


def test_approval_publishes_and_records_who_and_why(office):
    data = shop_data()
    data[FOOD].iloc[-1] *= 3
    draft = office.run(data)
    assert draft.bulletin.read_text().endswith("draft")
    assert dessaz("approve", draft.release, "--reason", " ").status == 2
    assert (
        dessaz("approve", draft.release, "--reason", "it's real; [confirmed]", "--by", "analyst").status == 0
    )
    release = office.store.release(draft.release)
    assert replace(release.approval, at=None) == type(release.approval)(
        "analyst", "it's real; [confirmed]", None
    )
    assert (release.draft, release.holds) == (False, draft.holds)
    assert draft.bulletin.read_text().endswith("published")
    assert "already published" in dessaz("approve", draft.release, "--reason", "again").err


def test_a_corrected_draft_is_never_revised_against_nor_approved(office):
    data = shop_data()
    data[FOOD].iloc[-1] *= 3
    draft = office.run(data).release
    corrected = office.run()
    assert (corrected.status, office.store.find(corrected.release).previous) == ("published", None)
    assert "has replaced it" in dessaz("approve", draft, "--reason", "by mistake").err
