"""A store that any released version wrote must stay usable. Never make these backups again."""

import hashlib
import io
import zipfile

import duckdb
import numpy as np
import pandas as pd
import pytest

from flows.adjustment.explain import explain
from flows.release.draft import results_hash
from flows.release.replay import replay
from flows.store import schema
from flows.store.backup import unpack
from reports.site.folders import release_files
from tests.support.cli import dessaz
from tests.support.pinning import BACKUPS
from tests.support.releases import FOOD, FUEL, TOTAL

MAY, JUNE, RERUN, JULY = "shop/2024-05/r1", "shop/2024-06/r1", "shop/2024-06/r2", "shop/2024-07/r1"
RELEASED_SCRIPTS = {"001.sql": "dad2d881d7d2b9b0", "002.sql": "6c743245d50d3e02"}
#: Wide enough for another processor's optimiser, and too narrow for a misread model.
TOLERANCE = 1e-5

each_backup = pytest.mark.parametrize("backup", sorted(BACKUPS.glob("*.zip")), ids=lambda path: path.stem)


def test_each_version_has_its_backup_and_its_script_is_never_edited():
    scripts = {
        path.name: hashlib.sha256(path.read_text(encoding="utf-8").encode()).hexdigest()[:16]
        for path in schema.MIGRATIONS
    }
    assert scripts == RELEASED_SCRIPTS
    assert all(zipfile.is_zipfile(BACKUPS / f"version-{n + 1}.zip") for n in range(len(scripts)))


@each_backup
def test_it_restores_and_every_release_reads_as_it_was_written(office, backup):
    assert dessaz("restore", backup, "--force").status == 0
    assert office.ids() == [MAY, JUNE, RERUN, JULY]
    for header in office.store.headers():
        edition = office.store.edition(header.id)
        assert results_hash(edition.entries) == header.results_hash
        assert edition.models.fingerprint == office.store.release(header.id).provenance.models_hash
        # A new engine version excuses nothing: list here, by name, any series that it must move.
        assert replay(office.store, header.id, TOLERANCE).differences == ()
    july, june = office.store.release(JULY), office.store.release(JUNE)
    assert (july.approval.by, july.absent[FUEL].kind, july.previous.id) == ("operator", "failed", RERUN)
    if backup.stem != "version-1":
        total = office.entry(MAY, TOTAL)
        assert total.inferred and total.figures.published.tolist() == total.figures.official.tolist()
        assert (july.comment.headline, july.approval.embargo.day) == ("Manchete", 12)
    assert "AO2021.Mar" in office.entry(MAY).details.model.found_outliers
    assert TOTAL in june.totals.keys() & june.revision_splits.keys() & june.revision_ranges.keys()
    assert b"Fuel can wait" in b"".join(release_files(july).values())
    assert "note.pdf" in release_files(office.store.release(RERUN))

    exported = pd.read_csv(io.StringIO(dessaz("export").out)).sort_values(["series", "period"])
    with duckdb.connect(office.home.store, read_only=True) as connection:
        query = "SELECT adjusted FROM latest WHERE release = ? ORDER BY series, period"
        np.testing.assert_allclose(np.ravel(connection.execute(query, [JULY]).fetchall()), exported.adjusted)


@each_backup
def test_it_knows_its_own_data_and_takes_a_new_month(office, backup):
    unpack(backup, office.home)
    data = office.store.data(JULY)
    assert not office.run(data).new
    data[FUEL] = data[FUEL].mask(data[FUEL] < 0, office.store.data(JUNE)[FUEL])
    august = pd.Period("2024-08")
    for values in data.values():
        values[august] = values[august - 12] * values[august - 1] / values[august - 13]
    outcome = office.run(data)
    assert (outcome.release, outcome.status) == ("shop/2024-08/r1", "published")
    assert f"carried over from {JULY}" in " ".join(office.entry(outcome.release).details.notices)
    for release in (JUNE, RERUN, JULY, outcome.release):
        found = explain(office.store, office.store.edition(release), [TOTAL, FOOD, FUEL])
        assert FOOD in found
        assert not any("could not be run" in text for each in found.values() for text in each.reestimated)
