"""Runs and reruns: what is stored, and when nothing is."""

import numpy as np
import pandas as pd
import pytest

import x11
from flows.release.pipeline import produce
from flows.release.plan import plan_run
from flows.release.replay import replay
from flows.runtime.errors import DessazError, InputError
from tests.support.releases import AIRLINE, FOOD, FUEL, SHOP, TOTAL, shop_data, shop_models
from tests.support.sidra import MockSidra

R1, R2 = "shop/2024-06/r1", "shop/2024-06/r2"
ADDITIVE = AIRLINE.replace(decomposition="additive")


def revised(month="2024-06"):
    data = shop_data(month)
    data[FOOD]["2024-05"] *= 1.01
    return data


def test_a_release_holds_the_engines_figures(office):
    outcome = office.run()
    assert (outcome.release, outcome.status, outcome.new) == (R1, "published", True)
    assert outcome.bulletin.read_text() == f"{R1} published"
    expected = x11.adjust(shop_data()[FOOD], shop_models().spec(FOOD, "2024-06"))
    stored = office.store.release(R1).series[FOOD].figures
    for name, values in expected.to_frame().items():
        np.testing.assert_array_equal(getattr(stored, name), values)


def test_unchanged_data_and_models_make_no_release(office):
    office.run()
    before = office.contents()
    reordered = dict(reversed(shop_data().items()))
    assert [office.run(reordered).new, office.rerun(R1).new, office.rerun(R1, refetch=True).new] == [
        False
    ] * 3
    assert office.contents() == before


def test_revised_data_make_the_next_release_and_leave_the_first(office):
    office.run()
    first = office.entry(R1).figures.adjusted
    assert office.run(revised()).release == R2
    np.testing.assert_array_equal(office.entry(R1).figures.adjusted, first)
    assert not np.array_equal(office.entry(R2).figures.adjusted, first)
    assert office.run().release == "shop/2024-06/r3"


def test_a_refetch_leaves_out_later_months(office, monkeypatch):
    with MockSidra(SHOP, shop_data()) as sidra:
        monkeypatch.setenv("DESSAZ_SIDRA_URL", sidra.url)
        produce(office.home, plan_run(office.home, "shop"))
        sidra.original = sidra.official = revised("2024-09")
        assert office.rerun(R1, "late returns", refetch=True).release == R2
    assert office.store.find(R2).reason == "late returns"
    pd.testing.assert_series_equal(office.store.data(R2)[FOOD], revised()[FOOD], check_names=False)
    assert office.store.data(R2, official=True) == {}
    assert replay(office.store, R2).identical


def test_a_rerun_with_other_models_needs_no_source_and_is_not_undone(office):
    office.run()
    (office.folder / "source.csv").unlink()
    with pytest.raises(InputError, match="is gone; name the data with --source"):
        office.rerun(R1, refetch=True)
    assert office.rerun(R1, models=office.other_models(default=ADDITIVE)).release == R2
    release = office.store.release(R2)
    assert (release.series[FOOD].details.mode, release.previous_models.name) == ("add", "shop-2020")
    again = office.run()
    assert (again.release, again.new) == (R2, False)
    assert office.run(models="shop-2020").release == "shop/2024-06/r3"


def test_a_used_model_set_cannot_change_under_its_name(office):
    office.run()
    office.use(default=ADDITIVE)
    with pytest.raises(InputError, match="give the changed set a new name"):
        office.run("2024-07")
    assert office.ids() == [R1]


def test_a_failing_or_missing_series_makes_a_draft_of_the_others(office):
    data = shop_data()
    data[FOOD]["2020-04"] = -1.0
    del data[FUEL]
    outcome = office.run(data)
    assert (outcome.status, outcome.adjusted, outcome.wanted) == ("draft", 1, 3)
    assert {(each.code, each.series) for each in outcome.holds} == {("failed", FOOD), ("missing", FUEL)}
    assert "2020-04" in office.store.absent(R1)[FOOD].reason
    assert office.store.data(R1)[FOOD]["2020-04"] == -1.0
    assert (office.run(data).status, office.run(data, allow_partial=True).status) == ("draft", "published")
    assert office.ids() == [R1]
    assert "--allow-partial" in office.store.find(R1).approval.reason
    assert replay(office.store, R1).identical


def test_a_rerun_may_lack_only_what_its_release_lacked(office):
    data = shop_data()
    del data[FUEL]
    assert office.run(data, allow_partial=True).status == "published"
    assert office.rerun(R1, models=office.other_models(default=ADDITIVE)).status == "published"
    del data[FOOD]
    assert [each.series for each in office.rerun(R1, source=[office.source(data)]).holds] == [FOOD]


def test_nothing_is_stored_when_no_series_can_be_adjusted(office):
    with pytest.raises(DessazError, match="no series could be adjusted"):
        office.run({key: -values for key, values in shop_data().items()})
    assert not office.home.store.exists()


def test_a_release_of_some_series_does_not_hide_the_others_past(office):
    office.run()
    assert office.run(only=["*.food"]).wanted == 1
    office.run("2024-07")
    assert [office.entry("shop/2024-07/r1", key).previous for key in (FOOD, FUEL)] == [R2, R1]
    with pytest.raises(InputError, match="no series of shop matches"):
        office.plan(only=["pmc.*"])


def test_an_indirect_total_brings_its_parts_and_fails_without_them(office):
    office.use(series={TOTAL: AIRLINE.replace(aggregation="indirect")})
    office.run(only=[TOTAL])
    release = office.store.release(R1)
    total, food, fuel = (release.series[key].figures.adjusted for key in (TOTAL, FOOD, FUEL))
    np.testing.assert_allclose(total, 0.6 * food + 0.4 * fuel, atol=1e-4)
    assert release.totals[TOTAL].published == "indirect"
    assert replay(office.store, R1).identical
    data = shop_data("2024-07")
    del data[FUEL]
    assert ("failed", TOTAL) in {(each.code, each.series) for each in office.run(data).holds}
