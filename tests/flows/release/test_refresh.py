"""Refresh policies, the revision window, and the backtest that compares them."""

from typing import get_args

import numpy as np
import pytest

import x11
from flows.adjustment.backtest import backtest
from flows.adjustment.batch import Past, Work, adjust_month
from flows.release.replay import replay
from models import Refresh
from tests.support.releases import AIRLINE, FOOD, SHOP, TOTAL, shop_data, shop_models


def food(month, shocks=()):
    values = shop_data(month)[FOOD]
    for period in shocks:
        values[period] *= 1.3
    return values


def months(models, *series, earlier_models=None):
    """The entries of consecutive releases."""
    past, entries = {}, []
    for values in series:
        month, used = str(values.index[-1]), models if past else earlier_models or models
        done = adjust_month(Work(month, month, SHOP, used, {FOOD: values}), past, past)
        assert not done.failed
        entries.append(done.entries[FOOD])
        past = {FOOD: Past(entries[-1], used)}
    return entries


def coefficients(entry):
    return {each.name: each.value for each in entry.details.model.coefficients}


@pytest.mark.parametrize(
    ("policy", "finds_old", "finds_recent", "reestimates"),
    [
        ("concurrent", True, True, True),
        ("last-outliers", False, True, True),
        ("parameters", False, False, True),
        ("fixed", False, False, False),
        ("projected", False, False, False),
    ],
)
def test_what_each_policy_estimates_again(policy, finds_old, finds_recent, reestimates):
    data = food("2024-06", ["2018-03"]), food("2024-07", ["2018-03", "2020-09", "2024-02"])
    old, new = map(coefficients, months(shop_models(refresh=policy), *data))
    assert ("AO2020.Sep" in new, "AO2024.Feb" in new) == (finds_old, finds_recent)
    assert (new["AO2018.Mar"] != old["AO2018.Mar"], new["ma1"] != old["ma1"]) == (reestimates, reestimates)


def test_a_recent_outlier_goes_when_its_value_is_corrected():
    old, new = months(shop_models(refresh="last-outliers"), food("2024-06", ["2024-03"]), food("2024-07"))
    assert "AO2024.Mar" in coefficients(old)
    assert "AO2024.Mar" not in coefficients(new)


def test_a_listed_outlier_enters_a_fixed_model_when_the_data_reach_it():
    models = shop_models(refresh="fixed", default=AIRLINE.replace(regressors=("AO2024.Jul",)))
    old, new = map(coefficients, months(models, food("2024-06"), food("2024-07", ["2024-07"])))
    assert new.pop("AO2024.Jul") == pytest.approx(np.log(1.3), abs=0.04)
    assert new == old


def test_projected_factors_revise_nothing_until_they_run_out():
    models = shop_models(refresh="projected")
    first, second, last, renewed = months(models, *map(food, ("2024-06", "2024-07", "2025-06", "2025-07")))
    projected = x11.adjust(food("2024-06"), models.spec(FOOD, "2024-06")).decomposition.projected_factors
    np.testing.assert_allclose(second.figures.adjusted[:-1], first.figures.adjusted, rtol=1e-14)
    np.testing.assert_allclose(last.figures.adjusted[-12:], last.figures.original[-12:] / projected.values)
    afresh = x11.adjust(food("2025-07"), models.spec(FOOD, "2025-07"))
    np.testing.assert_array_equal(renewed.figures.adjusted, afresh.adjusted)


@pytest.mark.parametrize("change", ["set", "base"])
def test_a_new_set_or_base_ends_what_was_carried_over(change):
    models = shop_models(refresh="fixed", revision_window=2 if change == "base" else None)
    earlier = shop_models("older", refresh="fixed") if change == "set" else None
    values = food("2024-07") * (0.8 if change == "base" else 1)
    _, new = months(models, food("2024-06"), values, earlier_models=earlier)
    np.testing.assert_array_equal(
        new.figures.adjusted, x11.adjust(values, models.spec(FOOD, "2024-07")).adjusted
    )


@pytest.mark.parametrize("earlier_mode", ["multiplicative", "additive"])
def test_the_window_freezes_older_values_and_the_components_still_recombine(earlier_mode):
    earlier = shop_models("older", AIRLINE.replace(decomposition=earlier_mode))
    data = food("2024-06"), food("2024-07", ["2021-01"])
    old, new = (
        each.figures for each in months(shop_models(revision_window=3), *data, earlier_models=earlier)
    )
    assert np.flatnonzero(new.adjusted[:-1] != old.adjusted).tolist() == [99, 100, 101]
    np.testing.assert_allclose(new.adjusted * new.seasonal * new.calendar, data[1])
    np.testing.assert_allclose(new.trend * new.irregular, new.adjusted)


@pytest.mark.parametrize("policy", get_args(Refresh)[1:])
def test_a_release_that_leans_on_earlier_ones_replays(office, policy):
    office.use(refresh=policy, revision_window=2)
    office.run("2024-05", only=[FOOD])
    release = office.run("2024-06", only=[FOOD]).release
    assert not office.rerun(release).new
    office.rerun("shop/2024-05/r1", source=[office.source({FOOD: food("2024-05", ["2019-01"])})])
    assert replay(office.store, release).identical


def test_the_backtest_gives_the_rates_of_runs_on_truncated_data():
    models = shop_models()
    found = backtest(Work("", "2024-06", SHOP, models, shop_data()), [FOOD], 3)[FOOD]
    rates = {
        month: x11.adjust(food(month), models.spec(FOOD, month)).adjusted.pct_change() * 100
        for month in ("2024-03", "2024-04", "2024-06")
    }
    assert found.periods == ("2024-03", "2024-04", "2024-05")
    expected = [each["2024-03"] for each in rates.values()]
    assert [found.first[0], found.second[0], found.last[0]] == pytest.approx(expected)
    assert found.usual_range() is None


def test_the_headline_carries_the_backtests_range(office, monkeypatch):
    monkeypatch.setattr("flows.adjustment.backtest.MONTHS", 12)
    usual = office.store.release(office.run().release).revision_ranges[TOTAL]
    assert (
        usual
        == backtest(Work("", "2024-06", SHOP, shop_models(), shop_data()), [TOTAL], 12)[TOTAL].usual_range()
    )
    assert usual.low < 0 < usual.high
