"""A publication that follows its source never prints another rate than the source's."""

import io
import shlex

import duckdb
import numpy as np
import pandas as pd
import pytest

import x11
from flows.adjustment import batch
from flows.adjustment.explain import explain
from flows.adjustment.official import as_published, monthly_rates
from flows.analysis.whatif import outlook
from flows.release.replay import replay
from flows.sources import Hints
from models import Model
from reports.bulletin import bulletin
from reports.edition.edition import Edition
from reports.note import note
from tests.support.cli import dessaz
from tests.support.editions import made_up, words
from tests.support.releases import AIRLINE, FOOD, FUEL, TOTAL, shop_data

SECRET = Model(decomposition="additive", arima="(1 1 0)(0 1 1)", regressors=("td", "easter[8]"))
OTHER = Model(decomposition="multiplicative", arima="(0 1 1)(0 1 1)", regressors=("carnaval", "td"))


def adjusted_under(model, month="2024-06", keys=(FOOD,)):
    data = shop_data(month)
    return {key: x11.adjust(data[key], model.spec(month)).adjusted.round(5) for key in keys}


def beyond_any_model(month="2024-06"):
    values = adjusted_under(AIRLINE, month)[FOOD]
    return {FOOD: (values + np.random.default_rng(1).normal(0, 0.8, len(values))).round(5)}


def exported():
    return pd.read_csv(io.StringIO(dessaz("export").out))


def codes(outcome):
    return {each.code for each in outcome.warnings}


@pytest.fixture
def office(office):
    office.publish_as(official="follow")
    return office


def test_the_model_in_force_stands_while_it_gives_the_official_series(office):
    outcome = office.run(official=adjusted_under(AIRLINE))
    assert (outcome.inferred, outcome.official, office.entry(outcome.release).inferred) == (0, 0, None)
    assert not any(code.startswith(("official", "models")) for code in codes(outcome))


def test_only_the_inferred_series_is_adjusted_twice_and_every_series_has_its_diagnostics(office, monkeypatch):
    adjusted, real = [], batch._adjust
    monkeypatch.setattr(batch, "_adjust", lambda job: adjusted.append(job) or real(job))
    for month, first_depth in (("2024-06", "release"), ("2024-07", None)):
        release = office.run(month, official=adjusted_under(SECRET, month)).release
        runs = [
            (job.series, job.depth) for job in adjusted if job.release == release and job.official is not None
        ]
        assert runs == [(FOOD, first_depth), (FOOD, "release")]
        assert [job.depth for job in adjusted if (job.release, job.series) == (release, FUEL)] == ["release"]
        assert all(office.entry(release, key).details.checks for key in (TOTAL, FOOD, FUEL))
    # Once the set's model serves again, its trial run must not stand for the real one.
    release = office.run("2024-08", official=adjusted_under(AIRLINE, "2024-08")).release
    assert office.entry(release).inferred is None
    assert office.entry(release).details.checks


def test_another_model_is_inferred_stored_listed_replayed_and_tried_first_next_month(office):
    outcome = office.run(official=adjusted_under(SECRET))
    entry = office.entry(outcome.release)
    assert (outcome.inferred, entry.inferred.decomposition) == (1, "additive")
    assert entry.figures.official_gap <= 0.005
    again = x11.adjust(shop_data()[FOOD], entry.inferred.spec("2024-06"))
    np.testing.assert_allclose(entry.figures.adjusted, again.adjusted, rtol=1e-12)
    assert replay(office.store, outcome.release).identical
    assert "inferido" in words(note(Edition(office.store.release(outcome.release))))
    assert not office.run(official=adjusted_under(SECRET)).new

    foretold = outlook(office.home, FOOD, (), None, Hints()).given(shop_data("2024-07")[FOOD].iloc[-1])
    july = office.run("2024-07", official=adjusted_under(SECRET, "2024-07"), search_seconds=0)
    assert (july.inferred, july.official) == (1, 0)
    np.testing.assert_allclose(
        foretold.figures.adjusted, office.entry(july.release).figures.adjusted, atol=0.01
    )
    assert explain(office.store, office.store.edition(july.release), [FOOD])[FOOD].changed == ()

    august = office.run("2024-08", official=adjusted_under(OTHER, "2024-08"))
    cause = explain(office.store, office.store.edition(august.release), [FOOD])[FOOD].changed[0]
    assert cause.count("the inferred model") == 2 and "additive" in cause and "multiplicative" in cause


def test_an_exported_spec_holds_the_releases_inferred_model(office, tmp_path):
    entry = office.entry(office.run(official=adjusted_under(SECRET)).release)
    assert dessaz("models", "export-spc", "shop", "-o", tmp_path / "specs").status == 0
    series, spec = x11.read_spc(tmp_path / "specs" / f"{FOOD}.spc")
    assert spec.arima == entry.inferred.spec("2024-06").arima != AIRLINE.spec("2024-06").arima
    np.testing.assert_allclose(x11.adjust(series, spec).adjusted, entry.figures.adjusted, atol=0.005)


def test_what_the_search_misses_gets_a_stand_in_for_that_release_alone(office, monkeypatch):
    monkeypatch.setattr("flows.adjustment.following._LONGEST", 1.0)
    monkeypatch.setattr("models.recovery.series._Recovery.search", lambda _: None)
    for month in ("2024-06", "2024-07"):
        outcome = office.run(month, official=adjusted_under(SECRET, month))
        entry = office.entry(outcome.release)
        assert (outcome.status, outcome.official) == ("published", 0)
        assert entry.figures.official_gap <= 0.005
        assert entry.inferred.stands_in_for.arima == AIRLINE.arima
    assert replay(office.store, outcome.release).identical
    assert "é substituto" in words(note(Edition(office.store.release(outcome.release))))
    assert explain(office.store, office.store.edition(outcome.release), [FOOD])[FOOD].changed == ()
    assert outlook(office.home, FOOD, (), None, Hints()).inferred[FOOD].arima == AIRLINE.arima
    assert office.entry(office.run("2024-08").release).inferred.arima == AIRLINE.arima


def test_with_no_model_the_official_figures_are_printed_and_marked_but_never_passed_off_as_ours(office):
    official = beyond_any_model()
    outcome = office.run(official=official, search_seconds=0)
    assert (outcome.status, outcome.official, "official-printed" in codes(outcome)) == ("published", 1, True)
    table = exported()
    food, fuel = table[table.series == FOOD], table[table.series == FUEL]
    assert table.columns[-1] == "published"
    np.testing.assert_allclose(food.published, official[FOOD], rtol=1e-14)
    assert (food.adjusted - food.published).abs().max() > 0.5 and fuel.adjusted.equals(fuel.published)
    with duckdb.connect(office.home.store, read_only=True) as connection:
        stored = connection.execute("FROM latest WHERE series = ? ORDER BY period", [FOOD]).fetchall()
    assert [row[-1] for row in stored] == official[FOOD].tolist()
    text = words(bulletin(Edition(office.store.release(outcome.release))))
    rate = 100 * (official[FOOD].iloc[-1] / official[FOOD].iloc[-2] - 1)
    row = next(line for line in text.splitlines() if line.startswith("food") and line.count("|") > 8)
    assert "*" in row and row.split(" | ")[3] == f"{rate:.1f}".replace(".", ",").replace("-", "−")
    assert "* Os números com ajuste sazonal são os do IBGE." in text
    assert replay(office.store, outcome.release).identical


def test_a_gap_too_small_to_see_cannot_change_a_printed_rate():
    figures = made_up([100] * 39 + [100.0499], official=[100] * 39 + [100.0501]).figures
    assert [rates[-1] for rates in monthly_rates(figures)] == [0.0, 0.1]
    followed = as_published(figures)
    assert [rates[-1] for rates in monthly_rates(followed)] == [0.1, 0.1] and not followed.borrowed


def test_months_that_the_official_series_lacks_are_linked_to_it_without_a_step():
    figures = made_up([100, 101, 102, 103, 104], official=[np.nan, np.nan, 204, 207, np.nan]).figures
    np.testing.assert_allclose(as_published(figures).published, [200, 202, 204, 207, 207 * 104 / 103])


@pytest.mark.parametrize("how", ["no key", "--models"])
def test_comparing_keeps_the_models_and_warns_with_both_rates(office, how):
    official = adjusted_under(AIRLINE)
    ours = 100 * (official[FOOD].iloc[-1] / official[FOOD].iloc[-2] - 1)
    official[FOOD].iloc[-1] *= 1.003
    if how == "no key":
        office.publish_as()
    outcome = office.run(official=official, models="shop-2020" if how == "--models" else None)
    (warning,) = (each for each in outcome.warnings if each.code.startswith("official"))
    assert (warning.code, warning.series, warning.period) == ("official-rate", FOOD, "2024-06")
    assert warning.message.values["ours"] == round(ours, 1)
    assert warning.message.values["theirs"] == pytest.approx(ours + 0.3, abs=0.06)
    table = exported()
    assert (outcome.inferred, table.adjusted.equals(table.published)) == (0, True)


def test_a_change_of_many_models_is_noticed_and_leaves_a_set_to_adopt(office):
    every = (TOTAL, FOOD, FUEL)
    office.run(official=adjusted_under(AIRLINE, keys=every))
    july = office.run("2024-07", official=adjusted_under(OTHER, "2024-07", every))
    (warning,) = (each for each in july.warnings if each.code == "models-changed")
    assert warning in office.store.warnings(july.release)
    assert dessaz(*shlex.split(warning.message.values["command"])[1:]).status == 0
    august = office.run("2024-08", official=adjusted_under(OTHER, "2024-08", every))
    assert (august.models, august.official, "models-changed" in codes(august)) == ("shop-2024-07", 0, False)


def test_past_the_month_through_which_a_set_is_known_the_run_and_the_note_say_so(office):
    office.use(known_through="2024-06")
    assert "models-dated" not in codes(office.run())
    july = office.run("2024-07")
    assert "models-dated" in codes(july)
    assert "até junho de 2024" in words(note(Edition(office.store.release(july.release))))


def test_a_publication_that_follows_needs_no_model_set(office):
    (office.home.model_sets / "shop-2020.toml").unlink()
    outcome = office.run(official=adjusted_under(OTHER), only=[FOOD])
    assert (outcome.status, office.entry(outcome.release).figures.official_gap <= 0.005) == (
        "published",
        True,
    )
