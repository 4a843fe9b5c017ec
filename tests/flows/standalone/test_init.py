import json

import pytest

import x11
from flows.demo.data import simulate
from flows.sources import fetch, parse
from models import Catalogue, Model, Publication, Series, Sidra
from tests.support.cli import dessaz
from tests.support.sidra import MockSidra
from tests.support.tables import assert_same, figures, reply

FULL = figures(0, 72, "2017-01")


def in_parana(name):
    """A shipped publication's national series, as if they were Paraná's."""
    shipped = Catalogue().publication(name)
    series = {
        key.replace(".br", ".pr"): each.replace(sidra=each.sidra.replace(level=3, territory=41))
        for key, each in shipped.series.items()
        if key.endswith(".br")
    }
    return Publication(name="served", title=shipped.title, series=series)


def other_table(*labels):
    address = Sidra(table=77, raw=5)
    series = {
        f"s{n}": Series(label=text, sidra=address.replace(classifications={9: n}))
        for n, text in enumerate(labels)
    }
    return Publication(name="served", title="Abate de animais, por tipo", series=series)


@pytest.fixture
def home(tmp_path, monkeypatch):
    monkeypatch.setenv("DESSAZ_HOME", str(tmp_path))
    monkeypatch.setenv("DESSAZ_SIDRA_PATIENCE", "5")
    return tmp_path


@pytest.fixture
def mock(home, monkeypatch):
    kept = {"pim.geral.pr": FULL, "pim.metalurgia.pr": figures(1, 72, "2017-01")}
    with MockSidra(
        in_parana("pim-br"), kept | {"pim.fumo.pr": FULL[-20:], "pim.couro.pr": FULL[:50]}
    ) as server:
        monkeypatch.setenv("DESSAZ_SIDRA_URL", server.url)
        yield server


def test_a_state_gets_its_own_publication_without_the_series_that_hold_no_data(mock, home):
    status, _, err = dessaz("init", "pim-pr", "--table", 8888, "--territory", 41)
    assert status == 0
    assert (
        "skipped 23 with no data" in err
        and "fewer than 36 months" in err
        and "no value in the last year" in err
    )
    publication = Catalogue(home).publication("pim-pr")
    assert (publication.title.pt, publication.state, publication.calendar_product) == (
        "Produção industrial: Paraná",
        "PR",
        9296,
    )
    assert publication.series[publication.headline[0]].subject.pt == "a produção industrial do Paraná"
    assert publication.series["pim.metalurgia.pr"].label.en == "Basic metals"
    assert_same(parse(fetch(publication), publication).original, dict(list(mock.original.items())[:2]))
    model_set, notice = Catalogue(home).in_force(publication, "2022-12")
    assert (model_set.name, notice) == ("pim-pr-2022-12", None)
    assert all("automatic" not in str(model) for model in model_set.series.values())
    assert "is taken" in dessaz("init", "pim-pr", "--table", 8888, "--territory", "PR").err


def test_several_tables_make_one_publication_led_by_the_total_volume(mock, home):
    keys = ["pmc.receita.varejo.pr", "pmc.volume.livros.pr", "pmc.volume.varejo.pr"]
    mock.publication, mock.original = in_parana("pmc"), dict.fromkeys(keys, FULL)
    assert dessaz("init", "pmc-pr", "--table", 8882, "--table", 8880, "--territory", "paraná").status == 0
    publication = Catalogue(home).publication("pmc-pr")
    assert (sorted(publication.series), publication.headline) == (keys, ("pmc.volume.varejo.pr",))
    assert [[row.series for row in table.rows] for table in publication.tables] == [keys[:0:-1], keys[:1]]


def roles(home, name):
    tables = Catalogue(home).publication(name).tables
    return {table.id: {row.series.split(".")[-2]: row.role for row in table.rows} for table in tables}


def test_a_part_of_an_activity_is_not_counted_beside_it(mock, home):
    served = in_parana("pmc")
    whole = served.series["pmc.volume.moveis-eletrodomesticos.pr"]
    address = whole.sidra.replace(classifications={**whole.sidra.classifications, 85: 31555})
    series = {"whole": whole, "part": Series(label="Móveis", sidra=address)}
    mock.publication, mock.original = served.replace(series=series), dict.fromkeys(series, FULL)
    assert dessaz("init", "pmc-pr", "--table", 8882, "--territory", 41).status == 0
    assert roles(home, "pmc-pr") == {"volume": {"moveis-eletrodomesticos": "item", "moveis": "detail"}}


def test_economic_categories_get_their_own_table(mock, home):
    series = {"total": Catalogue().publication("pim-br").series["pim.geral.br"]}
    for code, name in {129300: "3 Consumo", 129301: "31 Duráveis"}.items():
        series[f"s{code}"] = Series(
            label=name, sidra=Sidra(table=8887, raw=12606, classifications={543: code})
        )
    mock.publication, mock.original = mock.publication.replace(series=series), dict.fromkeys(series, FULL)
    assert dessaz("init", "industria", "--table", 8887, "--table", 8888).status == 0
    assert roles(home, "industria") == {
        "series": {"geral": "total"},
        "categorias": {"bens-de-consumo": "total", "bens-duraveis": "item"},
    }


def test_sidras_tree_tells_details_from_items(mock, home):
    mock.publication = other_table("Total", "Aves", "Frangos")
    mock.original = dict.fromkeys(mock.publication.series, FULL)
    metadata = json.loads(mock.answer("/api/v3/agregados/77/metadados")[1])
    for depth, category in enumerate(metadata["classificacoes"][0]["categorias"]):
        category["nivel"] = depth
    mock.intercept = lambda path: (200, json.dumps(metadata)) if path.endswith("metadados") else None
    assert dessaz("init", "abate", "--table", 77).status == 0
    assert roles(home, "abate") == {"series": {"total": "total", "aves": "item", "frangos": "detail"}}


def test_any_monthly_table(mock, home):
    mock.publication = other_table("Bovinos", "Total", "1.1 Suínos <vivos>", "1.2 Suínos vivos", "Aves")
    mock.original = dict.fromkeys(mock.publication.series, FULL)
    assert dessaz("init", "abate", "--table", 77, "--categories", "9=0,1,2,3").status == 0
    publication = Catalogue(home).publication("abate")
    assert publication.title.pt == "Abate de animais: Brasil"
    assert publication.headline == ("abate.total.br",)
    assert len(parse(fetch(publication), publication).original) == 4
    rows = [["data", "BOVINOS"], *([p, v] for p, v in FULL.items())]
    assert list(parse([reply(rows)], publication).original) == ["abate.bovinos.br"]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("../x --table 8888 --territory 41", "not a valid id"),
        ("pmc --table 8888 --territory 41", "is taken"),
        ("x --table 1 --territory 41", "SIDRA has no table 1"),
        ("x --table 8888 --territory 99", "give a state's code"),
        ("x --table 8888 --territory 12", "holds no data for Acre"),
        ("x --table 8888", "no territorial level 1"),
        ("x --table 8888 --territory 41 --variable 3", "has no variable 3; choose with --variable"),
        ("x --table 8888 --territory 41 --categories 544=1", "has no category 1"),
        ("x --table 8888 --territory 41 --categories 85=1", "names classification 85"),
        ("x --table 8888 --territory 41 --categories todas", "write it like"),
    ],
)
def test_mistakes_exit_2_and_write_nothing(mock, home, arguments, cause):
    status, _, err = dessaz("init", *arguments.split())
    assert (status, list(home.iterdir())) == (2, [])
    assert cause in err


def test_a_table_that_is_not_monthly_and_a_source_that_is_down(mock, home):
    yearly = json.loads(mock.answer("/api/v3/agregados/8888/metadados")[1])
    yearly["periodicidade"]["frequencia"] = "anual"
    for answer, status, cause in (((200, json.dumps(yearly)), 2, "not monthly"), ((500, ""), 1, "HTTP 500")):
        mock.intercept = lambda path, answer=answer: answer
        outcome = dessaz("init", "x", "--table", 8888, "--territory", 41)
        assert (outcome.status, list(home.iterdir())) == (status, [])
        assert cause in outcome.err


def test_a_state_gets_its_total_its_parts_its_peers_and_the_official_model(mock, home):
    shipped = Catalogue().publication("pmc")
    parts = next(each.parts for each in shipped.totals if each.series == "pmc.volume.varejo.br")
    keys = [*(key.replace(".br", ".pr") for key in parts), "pmc.volume.varejo.br", "pmc.volume.varejo.sp"]
    data = {key: simulate(key, "2024-06", start="2018-01") for key in keys}
    total = data["pmc.volume.varejo.pr"] = (sum(data[key] for key in keys[:-2]) / len(parts)).round(5)
    theirs = Model(decomposition="additive", arima="(0 1 1)(0 1 1)", regressors=("td",))
    mock.publication = shipped.replace(series=shipped.series | in_parana("pmc").series)
    mock.original = data
    mock.official = {"pmc.volume.varejo.pr": x11.adjust(total, theirs.spec("2024-06")).adjusted.round(5)}
    assert dessaz("init", "pmc-pr", "--table", 8882, "--territory", "PR").status == 0
    publication = Catalogue(home).publication("pmc-pr")
    assert (publication.official, set(publication.series)) == ("follow", set(data))
    assert [(each.series, each.parts) for each in publication.totals] == [
        (*publication.headline, tuple(keys[:-2]))
    ]
    assert [row.series[-2:] for row in publication.tables[-1].rows] == ["br", "sp", "pr"]
    found = Catalogue(home).model_set("pmc-pr-2024-06").model(publication.headline[0])
    assert (found.decomposition, found.gap <= 0.005) == ("additive", True)


def test_services_are_named_as_a_sentence_would(mock, home):
    address = Sidra(table=5906, classifications={11046: 56726}, raw=7167)
    series = {"s": Series(label="Índice de volume de serviços", sidra=address)}
    mock.publication, mock.original = mock.publication.replace(series=series), {"s": FULL}
    assert dessaz("init", "pms", "--table", 5906).status == 0
    publication = Catalogue(home).publication("pms")
    assert publication.title.pt == "Serviços: Brasil"
    assert publication.series["pms.volume.total.br"].subject.pt == "o volume de serviços"
