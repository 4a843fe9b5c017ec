"""X-13's other regressors and transforms, and transfer functions, in a model set."""

import tomllib

import numpy as np
import pytest

from flows.store.specs import spec_to_json
from models import Model
from models.schema.toml import to_toml
from tests.support.cli import dessaz
from tests.support.releases import AIRLINE, FOOD, FUEL, TOTAL, office  # noqa: F401
from x11.spec import AUTOMATIC

PRICE = {"name": "price", "start": "2000-01", "values": np.random.default_rng(0).normal(size=292).tolist()}
WIDER = {
    FOOD: AIRLINE.replace(regressors="td1coef/2019.1/ tf[ao2020.4] qi2021.1-2021.6 labor[8]", inputs=[PRICE]),
    FUEL: AIRLINE.replace(arima="(0 1 1)", regressors="sincos[2, 1] tdstock[31] easterstock[8]"),
    TOTAL: AIRLINE.replace(regressors="td", transform=0.3),
}


def test_the_names_are_spelled_one_way_and_survive_a_file():
    assert WIDER[FOOD].regressors[:3] == ("td1coef", "td1coef/2019.Jan//", "tf[AO2020.Apr]")
    for model in WIDER.values():
        keys = tomllib.loads(to_toml(model))
        assert Model(**{key: value for key, value in keys.items() if key != "format"}) == model


def test_they_run_in_a_release_and_carry_over(office):  # noqa: F811
    office.use(series=WIDER, refresh="parameters")
    office.run("2024-05")
    release = office.run("2024-06").release
    names = {each.name for each in office.entry(release, FOOD).details.model.coefficients}
    assert {"Weekday I", "tf[AO2020.Apr] delta1", "tf[price] omega0", "Labor[8]"} <= names
    assert office.entry(release, TOTAL).details.model.power == "0.3"


def test_a_spec_that_uses_nothing_new_is_stored_as_before():
    assert not any(name in spec_to_json(AUTOMATIC) for name in ("add_all", "constant", '"type"', "unapplied"))


@pytest.mark.parametrize("keys", [{"transform": 0.0}, {"transform": "sqrt", "method": "stl"}])
def test_a_transform_that_contradicts_the_model_is_refused(keys):
    with pytest.raises(ValueError, match="transform"):
        AIRLINE.replace(**keys)


def test_the_pages_describe_them(office, monkeypatch):  # noqa: F811
    office.use(series=WIDER)
    release = office.run().release
    monkeypatch.undo()  # the office's stand-in for the pages
    assert dessaz("render", release, "--home", office.home.root).status == 0
    pages = {path.name: path.read_text() for path in office.home.site.rglob("*.html")}
    assert "Rampa acelerada" in pages[f"{FOOD}.html"] and "sob a transformação 0.3" in pages[f"{TOTAL}.html"]
    assert "função de transferência" in pages["note.html"] and "fornecida por" not in pages["note.html"]
