"""`serve --site`, without the rest of `serve`."""

from datetime import UTC, date, datetime, timedelta

import pytest

from flows.release.approval import approve
from flows.schedule.public_copy import Keeper
from reports.text.settings import Settings
from tests.support.cli import dessaz
from tests.support.releases import plain_page


@pytest.fixture
def kept(office, shop, sidra, monkeypatch):
    """The keeper, the latest page of its folder, and its log."""

    def copy(release, folder, settings, address, remark):
        plain_page(release, folder).write_text(f"{release.id} {remark}")

    monkeypatch.setattr("reports.site.folders.render_copy", copy)
    log, folder = [], office.folder / "public"
    return Keeper(office.home, folder, "en", log.append), folder / "shop/latest/index.html", log


def test_an_approved_release_goes_out_when_its_embargo_ends(office, sidra, kept, monkeypatch):
    keeper, latest, log = kept
    sidra.dates = [(date(2099, 3, 4), "2024-08")]
    office.run("2024-07", draft=True)
    assert (keeper.update(), keeper.update(), len(log)) == (30, 30, 1)
    assert latest.read_text().startswith("shop/2024-06/r1") and "2099" in latest.read_text()
    assert len(sidra.requests) == 1

    now = datetime.now(UTC).replace(microsecond=0)
    approve(office.home, "shop/2024-07/r1", "", Settings(), embargo=now + timedelta(hours=1))
    monkeypatch.setattr("flows.schedule.public_copy._PAUSE", 7200)
    assert 3000 < keeper.update() <= 3600
    assert latest.read_text().startswith("shop/2024-06/r1")

    class Later(datetime):
        now = classmethod(lambda *_: now + timedelta(hours=1))

    monkeypatch.setattr("flows.release.public.datetime", Later)
    keeper.update()
    assert latest.read_text().startswith("shop/2024-07/r1")


def test_trouble_is_told_once_and_does_not_end_it(office, kept, webhook):
    keeper, latest, log = kept
    (settings := office.home.root / "settings.toml").write_text("broken =")
    keeper.update()
    keeper.update()
    assert len(log) == len(webhook.messages) == 1
    assert "is out of date" in webhook.messages[0]["text"]
    settings.unlink()
    keeper.update()
    assert latest.exists()


def test_a_folder_that_would_expose_drafts_is_refused_at_the_start(office, shop):
    refused = dessaz("serve", "shop", "--site", office.home.site)
    assert (refused.status, "would expose the drafts" in refused.err) == (2, True)
