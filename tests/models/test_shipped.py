"""The publications and model sets that come with the package."""

import csv

import numpy as np
import pytest

import x11
from flows.demo.data import simulate
from models import Catalogue
from tests.support.corpus import MATCH
from tests.support.shared import DATA, needs_shared, snapshot

KNOWN = Catalogue()
SETS = {"pmc-2022-04": 134, "pim-es-2023": 7, "pim-br-2026": 27}


def rows(name):
    with (DATA / name).open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def runs(model_set, key, series):
    adjusted = x11.adjust(series, model_set.spec(key, series.index[-1])).adjusted
    return np.isfinite(adjusted).all() and abs(adjusted.mean() / series.mean() - 1) < 0.02


@needs_shared
def test_the_sets_hold_the_transcribed_models():
    sets = {name: KNOWN.model_set(name) for name in SETS}
    transcribed = rows("published-models.csv") + rows("inferred-models.csv")
    assert len(transcribed) == sum(len(each.series) for each in sets.values()) == 168
    for row in transcribed:
        model = sets[row["set"]].series[row["series"]]
        found = model.decomposition, model.arima, " ".join(model.regressors)
        assert found == (row["decomposition"], row["arima"], row["regressors"])


@needs_shared
def test_the_publications_hold_every_listed_series():
    shipped = {key for publication in KNOWN.publications().values() for key in publication.series}
    assert len(shipped) == 190
    assert shipped <= {row["series"] for row in rows("series.csv")}


def test_only_the_national_industrial_sets_are_inferred():
    assert {each.publication for each in KNOWN.model_sets() if each.inferred} == {"pim-br"}
    assert all(each.inferred for each in KNOWN.model_sets("pim-br"))


def test_the_guess_in_the_espirito_santo_note_is_disclosed():
    assert "LS20019.Jan" in KNOWN.model_set("pim-es-2023").notes[0].en


@pytest.mark.parametrize("name", SETS)
def test_every_model_runs_on_simulated_data(name):
    model_set = KNOWN.model_set(name)
    assert len(model_set.series) == SETS[name]
    for key in model_set.series:
        series = simulate(key, start="2000-01", regressors=model_set.spec(key, "2025-12").regressors)
        assert runs(model_set, key, series), key


@needs_shared
def test_every_model_runs_on_the_real_data_that_there_is():
    real = snapshot("pmc-2021-08") | snapshot("pmc-2022-12") | snapshot("pim-2026-03")
    pairs = [(each, key) for each in KNOWN.model_sets() for key in each.series if key in real]
    assert len(pairs) > 100
    assert [key for model_set, key in pairs if not runs(model_set, key, real[key])] == []


@needs_shared
def test_the_set_in_force_for_march_2026_reproduces_ibge_as_it_says():
    model_set, notice = KNOWN.in_force(KNOWN.publication("pim-br"), "2026-03")
    assert (model_set.replaces, notice) == ("pim-br-2026", None)
    official, gaps = snapshot("pim-2026-03", "official"), {}
    for key, series in snapshot("pim-2026-03").items():
        gaps[key] = (x11.adjust(series, model_set.spec(key, "2026-03")).adjusted - official[key]).abs().max()
        assert gaps[key] <= model_set.series[key].gap + MATCH, key
    assert sum(gap <= MATCH for gap in gaps.values()) >= 20


@needs_shared
def test_it_still_reproduces_the_total_in_the_release_after_the_one_it_was_inferred_from():
    key, model_set = "pim.geral.br", KNOWN.find("pim-br")
    adjusted = x11.adjust(snapshot("pim-2026-04")[key], model_set.spec(key, "2026-04")).adjusted
    assert (adjusted - snapshot("pim-2026-04", "official")[key]).abs().max() < 1e-5
