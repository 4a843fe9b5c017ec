"""The store's format: what comes back, its views, its versions and its backups."""

import re
import shutil
import subprocess
import sys
import zipfile
from dataclasses import replace
from pathlib import Path

import duckdb
import numpy as np
import pytest

import x11
from flows.release.replay import replay
from flows.runtime.home import Home
from flows.store import Store, StoreError, schema
from flows.store.specs import spec_from_json, spec_to_json
from models import AUTOMATIC_MODEL
from reports.site.exports import export
from reports.text.settings import Settings
from tests.support.cli import dessaz
from tests.support.releases import AIRLINE, FOOD, FUEL, TOTAL, plain_page, shop_data
from x11.spec.methods import METHODS

JUNE, JULY = "shop/2024-06/r1", "shop/2024-07/r1"
MANUAL = Path(__file__).parents[3] / "docs" / "store.md"


def sql(office, statement, **options):
    with duckdb.connect(office.home.store, **options) as connection:
        return connection.execute(statement).fetchall()


def test_a_release_comes_back_as_it_was_rendered(office, monkeypatch):
    rendered = []
    monkeypatch.setattr(
        "reports.site.folders.render_release", lambda r, *more: (rendered.append(r), plain_page(r, *more))
    )
    office.run()
    data = shop_data("2024-07")
    data[FOOD]["2020-02"] = np.nan
    office.run(data)
    made, stored = rendered[-1], office.store.release(JULY)
    for name in vars(made).keys() - {"series", "previous", "totals"}:
        assert getattr(stored, name) == getattr(made, name), name
    assert stored.models.text == made.models.text
    assert stored.series[FOOD].details.to_json() == made.series[FOOD].details.to_json()
    assert repr(stored.totals) == repr(made.totals)
    assert export(stored, "csv", Settings()) == export(made, "csv", Settings())


@pytest.mark.parametrize(
    "model", [AUTOMATIC_MODEL, *(AIRLINE.replace(method=name) for name in METHODS)], ids=str
)
def test_a_stored_spec_gives_its_series_again(model):
    result = x11.adjust(shop_data()[FOOD], model.spec("2024-06"))
    frozen = spec_from_json(spec_to_json(result.freeze()))
    assert frozen == result.freeze()
    np.testing.assert_allclose(x11.adjust(shop_data()[FOOD], frozen).adjusted, result.adjusted, rtol=1e-7)


def test_a_spec_with_a_later_versions_field_asks_for_an_upgrade():
    with pytest.raises(StoreError, match="needs a newer dessaz"):
        spec_from_json('{"$": "Spec", "novelty": 1}')


def test_the_views(office):
    office.run()
    data = shop_data("2024-07")
    del data[FUEL]
    office.run(data)
    assert sql(office, "SELECT release, status FROM releases ORDER BY 1") == [
        (JUNE, "published"),
        (JULY, "draft"),
    ]
    assert sql(office, "SELECT DISTINCT release FROM latest") == [(JUNE,)]
    dessaz("approve", JULY, "--reason", "fuel is late")
    assert dict(sql(office, "SELECT series, max(period) FROM latest GROUP BY 1")) == {
        TOTAL: "2024-07", FOOD: "2024-07", FUEL: "2024-06",
    }  # fmt: skip
    where = f"WHERE release = '{JULY}' AND series = '{FOOD}'"
    entry = office.entry(JULY)
    assert sql(office, f"SELECT period, original FROM vintages {where} ORDER BY 1") == [
        (str(period), value) for period, value in data[FOOD].items()
    ]
    adjusted = sql(office, f"SELECT adjusted FROM components {where} ORDER BY period")
    np.testing.assert_array_equal(np.ravel(adjusted), entry.figures.adjusted)
    coefficients = {each.name: each.value for each in entry.details.model.coefficients}
    assert dict(sql(office, f"SELECT name, value FROM coefficients {where}")) == coefficients
    assert (
        dict(sql(office, f"SELECT diagnostic, statistic FROM diagnostics {where}"))["q"]
        == entry.details.check("q").statistic
    )
    assert sql(office, "SELECT code, series FROM concerns WHERE kind = 'hold'") == [("missing", FUEL)]


def test_a_gap_is_null_in_the_views_and_nan_when_read_back(office):
    data = shop_data()
    data[FOOD].iloc[20] = np.nan
    release = office.run(data).release
    query = f"SELECT period FROM components WHERE series = '{FOOD}' AND original IS NULL"
    assert sql(office, query) == [(str(data[FOOD].index[20]),)]
    np.testing.assert_array_equal(office.entry(release).figures.original, data[FOOD])
    assert office.entry(release).figures.official is None


def test_a_store_that_was_read_is_left_free_and_is_read_afresh(office):
    office.run()
    assert office.ids() == [JUNE]
    program = "import duckdb, sys; duckdb.connect(sys.argv[1]).execute(sys.argv[2])"
    change = "UPDATE private.releases SET reason = 'x'"
    subprocess.run([sys.executable, "-c", program, office.home.store, change], check=True)
    assert office.store.find().reason == "x"


def test_the_manual_lists_every_view_and_column_and_its_queries_run(office):
    office.run()
    text = MANUAL.read_text(encoding="utf-8")
    documented = {
        name: re.findall(r"`(\w+)`", columns)
        for name, columns in re.findall(r"^\| `(\w+)` \|.*\|(.*)\|$", text, re.M)
    }
    actual = """
        SELECT table_name, list(column_name ORDER BY column_index) FROM duckdb_columns()
        WHERE schema_name = 'main' AND NOT internal GROUP BY 1
    """
    assert documented == dict(sql(office, actual))
    for query in re.findall(r"```sql\n(.*?)```", text, re.S):
        sql(office, query, read_only=True)


def test_a_newer_store_is_refused_untouched(office):
    office.run()
    sql(office, "INSERT INTO private.migrations VALUES (99, '7.0', now())")
    before = office.contents()
    for command in (["releases"], ["export"], ["run", "shop"], ["approve", JUNE, "--reason", "x"]):
        status, _, message = dessaz(*command)
        assert (status, "schema version 99, from dessaz 7.0" in message) == (1, True)
    assert office.contents() == before


@pytest.mark.parametrize("sound", [True, False])
def test_an_older_store_is_backed_up_and_migrated_whole_or_not_at_all(office, monkeypatch, sound):
    office.run()
    old, script = office.home.store.read_bytes(), office.folder / "next.sql"
    script.write_text("CREATE TABLE private.later AS SELECT 1;" + ("" if sound else "SELECT error('no');"))
    monkeypatch.setattr(schema, "MIGRATIONS", [*schema.MIGRATIONS, script])
    assert dessaz("replay", JUNE).status == (0 if sound else 1)
    [backup] = office.home.backups.iterdir()
    assert zipfile.ZipFile(backup).read("dessaz.duckdb") == old
    assert bool(sql(office, "FROM duckdb_tables() WHERE table_name = 'later'")) == sound
    assert sql(office, "SELECT max(version) FROM private.migrations") == [
        (len(schema.MIGRATIONS) - (not sound),)
    ]


@pytest.mark.parametrize("content", [b"", b"series,period\n" * 999, "half", "foreign"])
def test_a_damaged_or_foreign_file_is_refused_untouched(office, content):
    if content == "foreign":
        sql(office, "CREATE TABLE mine AS SELECT 1")
    elif content == "half":
        office.run()
        office.home.store.write_bytes(office.home.store.read_bytes()[:20_000])
    else:
        office.home.store.write_bytes(content)
    before = office.contents()
    status, _, message = dessaz("run", "shop")
    assert (status, "not a dessaz store" in message) == (1, True)
    assert office.contents() == before


def test_replay_needs_only_the_store_and_says_what_differs(office):
    office.run()
    for folder in (office.home.publications, office.home.model_sets, office.home.site):
        shutil.rmtree(folder)
    (office.folder / "source.csv").unlink()
    assert dessaz("replay", JUNE)[:2] == (0, f"{JUNE} reproduces: 3 series agree bit for bit.\n")
    sql(office, f"UPDATE private.series SET trend = trend[:-2] || [1.0] WHERE series = '{FOOD}'")
    status, answer, _ = dessaz("replay", JUNE)
    assert status == 1
    assert f"{FOOD}: trend differs in 1 of 102 months, most in 2024-06: stored 1, now" in answer
    sql(office, "UPDATE private.bodies SET bytes = 'x'::BLOB")
    assert "does not match its hash" in dessaz("replay", JUNE).err


def test_a_backup_restores_elsewhere_and_replays(office):
    office.run()
    backup, elsewhere = dessaz("backup").out.strip(), Home(office.folder / "it's a new ? home")
    status, answer, _ = dessaz("restore", backup, "--home", elsewhere.root)
    assert (status, "reproduces" in answer) == (0, True)
    assert dessaz("export", "--home", elsewhere.root).out == dessaz("export").out
    assert (elsewhere.model_sets / "shop-2020.toml").exists()
    assert (elsewhere.site / JUNE / "index.html").exists()
    assert replay(Store(elsewhere), JUNE).identical
    assert dessaz("backup", "-o", backup).status == 2


def test_a_restore_never_destroys_a_store(office):
    office.run()
    backup = dessaz("backup", "-o", office.folder / "june.zip").out.strip()
    office.run("2024-07")
    before = office.contents()
    (cut := office.folder / "cut.zip").write_bytes(Path(backup).read_bytes()[:-100])
    assert [dessaz("restore", backup).status, dessaz("restore", cut, "--force").status] == [2, 2]
    assert office.contents() == before
    assert dessaz("restore", backup, "--force").status == 0
    assert office.ids() == [JUNE]
    assert not (office.home.site / JULY).exists()
    [aside] = office.home.backups.iterdir()
    assert Store(replace(office.home, root=aside)).find().id == JULY


def test_a_backup_that_does_not_replay_is_not_restored(office):
    office.run()
    sql(office, "UPDATE private.series SET adjusted = trend")
    status, _, message = dessaz("restore", dessaz("backup").out.strip(), "--home", office.folder / "new")
    assert (status, "does not replay" in message) == (1, True)
    assert not Home(office.folder / "new").store.exists()
