"""Fetching, and every way in which IBGE's hosts fail."""

import datetime as dt
import json
import time

import numpy as np
import pandas as pd
import pytest

from flows.sources import InputError, RawReply, SourceError, fetch, parse
from flows.sources.sidra.client import Sidra
from flows.sources.sidra.metadata import read_calendar, read_metadata
from flows.sources.sidra.queries import VALUES_LIMIT, plan
from flows.sources.sidra.transport import Settings
from models import Catalogue
from tests.support.shared import DATA, needs_shared, snapshot
from tests.support.sidra import MockSidra, standin
from tests.support.tables import assert_same, figures

PMC, PIM_BR, PIM_ES = map(Catalogue().publication, ("pmc", "pim-br", "pim-es"))
ORIGINAL = {key: figures(n) for n, key in enumerate(PIM_ES.series)}
OFFICIAL = {"pim.geral.es": figures(9)}
ADDRESS = PIM_ES.series["pim.geral.es"].sidra


@pytest.fixture
def mock():
    with MockSidra(PIM_ES, ORIGINAL, OFFICIAL) as server:
        yield server


def fetched(url, publication=PIM_ES, series=None, patience=10):
    return parse(fetch(publication, series, settings=Hasty(url, patience)), publication, series)


class Hasty(Settings):
    """Waits as long for a reply, but hardly at all between attempts."""

    first_wait = 0.01


def rewriting(mock, change, hosts=("/values",)):
    def intercept(path):
        if path.startswith(hosts):
            status, body = mock.answer(path)
            return status, json.dumps(change(json.loads(body))) if status == 200 else body
        return None

    mock.intercept = intercept


def test_raw_and_official_series_arrive_and_their_replies_parse_again(mock):
    steps = []
    replies = fetch(PIM_ES, settings=Settings(mock.url), progress=lambda *step: steps.append(step))
    vintage = parse([RawReply(r.kind, r.origin, r.body) for r in replies], PIM_ES)
    assert_same(vintage.original, ORIGINAL)
    assert_same(vintage.official, OFFICIAL)
    assert (str(vintage.month), vintage.bases["pim.geral.es"], steps[-1]) == ("2022-12", "2022=100", (2, 2))


@pytest.mark.parametrize("periods", [324, 1200])
def test_requests_stay_under_the_limit_and_cover_every_series(periods):
    addresses = [series.sidra for series in PMC.series.values()]
    queries = plan(addresses, periods)
    assert max(query.width for query in queries) * periods <= VALUES_LIMIT
    for at in addresses:
        assert any(
            (q.table, q.level) == (at.table, at.level)
            and at.territory in q.territories
            and at.raw in q.variables
            and all(
                at.classifications[k] in codes
                for k, codes in zip(q.classifications, q.categories, strict=True)
            )
            for q in queries
        )


@pytest.mark.parametrize("limit", [100, 30])
def test_a_lower_limit_is_learnt_from_the_refusal(mock, limit):
    mock.limit = limit
    assert_same(fetched(mock.url).original, ORIGINAL)


@pytest.mark.parametrize("symbol", ["-", "..", "...", "X"])
def test_symbols_never_become_zero(mock, symbol):
    def change(rows):
        return [row | {"V": symbol} if row["D2C"] in ("201901", "202005") else row for row in rows]

    rewriting(mock, change)
    vintage = fetched(mock.url)
    series = vintage.original["pim.geral.es"]
    assert str(series.index[0]) == "2019-02"
    assert np.isnan(series["2020-05"])
    assert str(vintage.notices[0]) == "pim.geral.es: no value for 2020-05"


def test_columns_are_found_by_the_header(mock):
    swap = str.maketrans("1234", "4321")
    rewriting(mock, lambda rows: [{key.translate(swap): row[key] for key in reversed(row)} for row in rows])
    assert_same(fetched(mock.url).original, ORIGINAL)
    assert not any("agregados" in path for path in mock.requests)


FAULTS = {
    "challenge": ((403, "<html>", {"cf-mitigated": "challenge"}), "HTTP 403 with a challenge"),
    "down": ((500, "A solicitação de conexão com pools sofreu timeout"), "HTTP 500 .*pools.*4 attempts"),
    "busy": ((429, "", {"Retry-After": 3600}), "asked for a wait of 3600 s"),
    "cut": ((200, '[{"NC": "N', {"Content-Length": 9999}), "broke off"),
    "cut, with a length to match": ((200, '[{"NC": "N'), "cut short"),
    "web page": ((200, "<html><title>URL was rejected</title></html>"), 'web page titled "URL was rejected"'),
    "empty": ((200, ""), "is empty"),
    "an object": ((200, '{"data": []}'), "unknown shape"),
    "other fields": ((200, '[{"value": "1", "month": "202201"}]'), "unknown shape"),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_the_second_host_stands_in_and_two_failures_give_one_message(mock, fault):
    answer, cause = FAULTS[fault]
    mock.intercept = lambda path: answer if path.startswith("/values") else None
    assert_same(fetched(mock.url).original, ORIGINAL)
    mock.intercept = lambda path: answer
    with pytest.raises(SourceError, match=f"table 8888 .*{cause}.*--source"):
        fetched(mock.url)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda rows: rows[:1], "hold no value"),
        (lambda rows: rows[1:], "not a header"),
        (lambda rows: [rows[0], *(row | {"V": "1.234,5"} for row in rows[1:])], '"1.234,5" where a number'),
        (lambda rows: [rows[0], *(row | {"D2C": "2022"} for row in rows[1:])], '"2022" where a month'),
        (lambda rows: [*rows, {"V": "1"}], "is missing"),
    ],
)
def test_a_header_alone_or_a_changed_shape(mock, change, cause):
    rewriting(mock, change)
    assert_same(fetched(mock.url).original, ORIGINAL)
    rewriting(mock, change, ("/values", "/api"))
    with pytest.raises(SourceError, match=cause):
        fetched(mock.url)


def test_a_passing_failure_is_retried_on_the_same_host(mock):
    mock.intercept = lambda path: (503, "") if mock.requests.count(path) < 3 else None
    assert_same(fetched(mock.url).original, ORIGINAL)
    assert len(mock.requests) == 6


def test_silence_ends_within_the_patience(mock):
    mock.intercept = lambda path: time.sleep(3)
    with pytest.raises(SourceError, match=r"values API .* did not answer.*agregados API"):
        fetched(mock.url, patience=0.4)
    assert Settings().patience < 120


def test_a_host_that_is_not_there():
    with MockSidra(PIM_ES, ORIGINAL) as gone:
        pass
    with pytest.raises(SourceError, match="could not be reached"):
        fetched(gone.url)


def test_a_category_that_sidra_dropped_costs_only_its_own_series(mock):
    series = dict(PIM_ES.series)
    series["pim.metalurgia.es"] = series["pim.metalurgia.es"].replace(
        sidra=ADDRESS.replace(classifications={544: 7})
    )
    vintage = fetched(mock.url, PIM_ES.replace(series=series))
    assert vintage.missing == ("pim.metalurgia.es",)
    assert "código 7 inexistente" in str(vintage.notices[0])


def test_an_unknown_table_is_the_users_mistake(mock):
    with pytest.raises(InputError, match="Tabela 8880"):
        fetched(mock.url, PMC, ["pmc.volume.varejo.br"])
    with pytest.raises(InputError, match="SIDRA has no table 99"):
        Sidra(Hasty(mock.url)).metadata(99)


@pytest.mark.parametrize(
    ("name", "value"), [("URL", "localhost:80"), ("PATIENCE", "soon"), ("PATIENCE", "0")]
)
def test_bad_settings_are_named(monkeypatch, name, value):
    monkeypatch.setenv(f"DESSAZ_SIDRA_{name}", value)
    with pytest.raises(InputError, match=f"DESSAZ_SIDRA_{name}"):
        Settings.current()


def test_the_latest_month_costs_one_request_and_has_a_second_host(mock):
    sidra, mock.through = Sidra(Hasty(mock.url)), "2022-10"
    assert (str(sidra.latest_month(ADDRESS)), len(mock.requests)) == ("2022-10", 1)
    mock.through, mock.intercept = None, lambda path: (403, "") if path.startswith("/values") else None
    assert str(sidra.latest_month(ADDRESS)) == "2022-12"


def test_release_dates_come_in_order_from_a_day_on(mock):
    mock.dates = [(dt.date(2023, month, 9), f"2022-{month + 9}") for month in (3, 1, 2)]
    dates = Sidra(Settings(mock.url)).release_dates(9296, dt.date(2023, 2, 1))
    assert dates == ((dt.date(2023, 2, 9), pd.Period("2022-11")), (dt.date(2023, 3, 9), pd.Period("2022-12")))
    mock.intercept = lambda path: (200, "[]")
    with pytest.raises(SourceError, match="unknown shape"):
        Sidra(Settings(mock.url)).release_dates(9296)


@needs_shared
def test_real_metadata_and_calendar():
    metadata = read_metadata(RawReply("sidra", "", (DATA / "api" / "metadados-8888.json").read_bytes()))
    assert (metadata.last, metadata.levels, len(metadata.classifications[544].categories)) == (
        202609,
        (1, 2, 3),
        27,
    )
    body = (DATA / "api" / "calendario.excerpt.json").read_bytes()
    item = json.loads(body)["items"][0]
    dates, _ = read_calendar(RawReply("sidra", "", body), item["produto_id"])
    assert f"{dates[0].day:%d/%m/%Y}" == item["data_divulgacao"][:10]


@needs_shared
@pytest.mark.parametrize("options", [(), ("--fault", "challenge"), ("--fault", "flaky")])
def test_the_stand_in_gives_the_snapshot(options):
    with standin("pim-2021-12", *options) as url:
        vintage = fetched(url, PIM_BR, snapshot("pim-2021-12"), patience=60)
    assert_same(vintage.official, [snapshot("pim-2021-12", "official")[key] for key in vintage.original])
    files = [DATA / "snapshots" / "pim-2021-12.csv"]
    assert vintage.digest == parse(fetch(PIM_BR, files=files), PIM_BR).digest


@needs_shared
@pytest.mark.parametrize(
    ("fault", "cause", "patience"),
    [("down", "HTTP 500", 30), ("cut", "broke off", 30), ("hang", "did not answer", 1)],
)
def test_the_stand_ins_lasting_faults(fault, cause, patience):
    with standin("pim-2026-04", "--fault", fault) as url, pytest.raises(SourceError, match=cause):
        fetched(url, PIM_BR, ["pim.geral.br"], patience)


@pytest.mark.parametrize(
    ("title", "kind", "year", "month", "is_release"),
    [
        ("Pesquisa Mensal de Comércio", 1, 2024, 7, True),
        ("Pesquisa Mensal de Comércio", 1, 2018, 0, True),
        ("Pesquisa Mensal de Comércio", None, 2018, 0, True),
        ("Série Relatórios Metodológicos: Pesquisa Mensal de Comércio", None, 2024, 7, False),
        ("Renda domiciliar per capita", 5, 2021, 0, False),
        ("Seminário", None, 0, 0, False),
    ],
)
def test_only_the_calendars_releases_count(mock, title, kind, year, month, is_release):
    item = {"titulo": title, "tipo_id": kind, "ano_referencia_inicio": year, "mes_referencia_inicio": month}
    mock.intercept = lambda path: (200, json.dumps({"items": [item | {"data_divulgacao": "12/09/2024"}]}))
    assert len(Sidra(Settings(mock.url)).release_dates(9227)) == is_release
