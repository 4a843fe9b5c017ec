"""Every method, and a total of either kind, from a model set through the store to the site."""

import io

import numpy as np
import pandas as pd
import pytest

import x11
from flows.demo.data import snapshot_text
from flows.release.pipeline import produce
from flows.release.plan import plan_run
from flows.runtime.home import Home
from flows.store import Store
from models import Catalogue
from tests.support.cli import dessaz
from tests.support.patterns import simulated
from x11.spec import METHODS

PARTS = {f"by.{name}": simulated(seed, years=7)[0] for seed, name in enumerate(METHODS)}
RAW = {
    "given": (3 * PARTS["by.seats"] + PARTS["by.stl"]) / 4,
    "estimated": sum(PARTS.values()) / len(PARTS),
} | PARTS
PUBLICATION = f"""
format = 1
name = "mixed"
title = "Mixed methods"
totals = [
    {{ series = "given", parts = ["by.seats", "by.stl"], weights = [75, 25] }},
    {{ series = "estimated", parts = {list(PARTS)} }},
]
""" + "".join(f'[series."{key}"]\nlabel = "{key}"\n' for key in RAW)
MODEL = 'decomposition = "multiplicative"\narima = "(0 1 1)(0 1 1)"\noutlier_search = []\n'
MODELS = f"""
format = 1
name = "mixed-2012"
publication = "mixed"
first_month = "2012-01"
source = "A test"
reason = "A test"
[series.given]
{MODEL}aggregation = "indirect"
[series.estimated]
{MODEL}""" + "".join(f'[series."by.{name}"]\n{MODEL}method = "{name}"\n' for name in METHODS)


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    root = tmp_path_factory.mktemp("home")
    files = {
        "publications/mixed.toml": PUBLICATION,
        "model-sets/mixed-2012.toml": MODELS,
        "raw.csv": snapshot_text(RAW),
    }
    for name, text in files.items():
        (root / name).parent.mkdir(exist_ok=True)
        (root / name).write_text(text)
    home = Home(root)
    produce(home, plan_run(home, "mixed", source=[root / "raw.csv"]))
    return home


@pytest.fixture(autouse=True)
def at_home(home, monkeypatch):
    monkeypatch.setenv("DESSAZ_HOME", str(home.root))


def exported(key):
    table = pd.read_csv(io.StringIO(dessaz("export", "--format", "csv").out))
    return table[table["series"] == key]["adjusted"].to_numpy()


@pytest.mark.parametrize("name", METHODS)
def test_a_model_set_can_name_any_method(home, name):
    key, store = f"by.{name}", Store(home)
    spec = Catalogue(home.root).model_set("mixed-2012").spec(key, "2012-04")
    assert spec.method == METHODS[name]
    np.testing.assert_allclose(exported(key), x11.adjust(RAW[key], spec).adjusted, rtol=1e-9)
    assert store.release(store.find().id).series[key].details.method == name


def test_the_set_names_which_total_is_published(home):
    np.testing.assert_allclose(exported("given"), 0.75 * exported("by.seats") + 0.25 * exported("by.stl"))
    direct = x11.adjust(
        RAW["estimated"], Catalogue(home.root).model_set("mixed-2012").spec("estimated", "2012-04")
    )
    np.testing.assert_allclose(exported("estimated"), direct.adjusted, rtol=1e-9)


def test_the_bulletin_labels_estimated_weights(home):
    (bulletin,) = home.root.glob("**/2012-04/r1/index.html")
    page = bulletin.read_text(encoding="utf-8")
    assert page.count("Peso estimado (%)") == page.count("Peso (%)") == 1


def test_the_release_replays():
    assert dessaz("replay", "mixed/2012-04/r1").status == 0


def test_compare_starts_from_the_releases_own_figures(tmp_path):
    outcome = dessaz("compare", "by.stl", "--methods", "x11,stl", "-o", tmp_path / "page.html")
    adjusted = exported("by.stl")
    assert outcome.status == 0 and "from release mixed/2012-04/r1" in outcome.err
    name, _, _, latest, *_ = outcome.out.splitlines()[1].split()
    assert (name, latest) == ("stl", f"{adjusted[-1] / adjusted[-2] - 1:+.2%}")
