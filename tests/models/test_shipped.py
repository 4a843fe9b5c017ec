"""The publications and model sets that come with the package."""

import csv

import numpy as np
import pytest

import x11
from flows.demo.data import simulate
from models import Catalogue
from tests.support.shared import DATA, needs_shared, snapshot
from x11.core.matching import MATCH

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
    unlisted = shipped - {row["series"] for row in rows("series.csv")}
    assert unlisted <= {*KNOWN.publication("pim-regions").series}


def test_only_the_sets_of_the_two_notes_are_not_inferred():
    assert {each.name for each in KNOWN.model_sets() if not each.inferred} == {"pmc-2022-04", "pim-es-2023"}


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


def gaps(name, raw, official, through=None):
    model_set = KNOWN.model_set(name)
    adjusted = {key: x11.adjust(raw[key], model_set.spec(key, raw[key].index[-1])).adjusted for key in raw}
    return {key: (each - official[key])[:through].abs().max() for key, each in adjusted.items()}


@needs_shared
@pytest.mark.parametrize(
    ("release", "name", "count", "misses"),
    [
        ("pim-2026-03", "pim-br-2026-03", 27, {"pim.alimentos.br": 0.011, "pim.madeira.br": 0.07}),
        (
            "pmc-2022-12",
            "pmc-2022-04",
            16,
            {
                "pmc.receita.hipermercados-alimentos.br": 2.9,
                "pmc.receita.informatica.br": 0.42,
                "pmc.volume.farmacia.br": 0.11,
            },
        ),
        ("pmc-2026-09", "pmc-2026-09", 9, {}),
        # Two releases that the models were not inferred from.
        ("pmc-2026-03", "pmc-2026-09", 1, {}),
        ("pim-2026-04", "pim-br-2026-03", 1, {}),
    ],
)
def test_the_set_in_force_reproduces_every_series_of_ibge_but_those_named(release, name, count, misses):
    assert KNOWN.in_force(KNOWN.publication(KNOWN.model_set(name).publication), release[-7:]) == (
        KNOWN.model_set(name),
        None,
    )
    whole = {key: series for key, series in snapshot(release).items() if series.index[0].year < 2018}
    found = gaps(name, whole, snapshot(release, "official"))
    assert len(found) == count
    assert {key: gap for key, gap in found.items() if gap > misses.get(key, MATCH)} == {}


@needs_shared
def test_the_inferred_retail_models_were_already_ibges_in_their_first_month():
    month = KNOWN.model_set("pmc-2026-09").first_month
    raw = {key: each[:month] for key, each in (snapshot("pmc-2026-01") | snapshot("pmc-2026-03")).items()}
    # The raw figures of 2025 were revised in between, which reaches the earlier years a little.
    official = snapshot(f"pmc-{month}-official", "official")
    new, old = (gaps(name, raw, official, "2019-12") for name in ("pmc-2026-09", "pmc-2022-04"))
    assert len(new) == 9
    assert max(new.values()) < 0.07
    assert [key for key, gap in old.items() if gap < 0.2] == ["pmc.volume.livros.br"]


def test_the_sets_that_are_ibges_say_how_long_that_is_known():
    assert {each.name: each.known_through for each in KNOWN.model_sets() if each.publication != "pim-es"} == {
        "pim-br-2026": "2026-03",
        "pim-br-2026-03": "2026-03",
        "pmc-2022-04": "2024-12",
        "pmc-2026-09": "2026-09",
    }


@needs_shared
def test_it_still_reproduces_the_total_in_the_release_after_the_one_it_was_inferred_from():
    key, model_set = "pim.geral.br", KNOWN.find("pim-br")
    adjusted = x11.adjust(snapshot("pim-2026-04")[key], model_set.spec(key, "2026-04")).adjusted
    assert (adjusted - snapshot("pim-2026-04", "official")[key]).abs().max() < 1e-5
