import shutil

import pytest

from flows.orchestrator import _embedded, configure
from flows.runtime.home import Home
from models import Catalogue
from tests.support.releases import SHOP, office, shop_data
from tests.support.sidra import MockSidra
from tests.support.webhook import Webhook

__all__ = ["office"]


@pytest.fixture(autouse=True)
def short_backtests(monkeypatch):
    monkeypatch.setattr("flows.adjustment.backtest.MONTHS", 1)


@pytest.fixture
def sidra(monkeypatch):
    """The shop's data to 2024-06, with later months in reserve."""
    with MockSidra(SHOP, shop_data("2024-09")) as mock:
        mock.through = "2024-06"
        monkeypatch.setenv("DESSAZ_SIDRA_URL", mock.url)
        monkeypatch.setenv("DESSAZ_SIDRA_PATIENCE", "15")
        # Patient with a slow machine, but with no pause between attempts.
        monkeypatch.setattr("flows.sources.sidra.transport.Settings.first_wait", 0)
        yield mock


@pytest.fixture
def webhook(monkeypatch):
    with Webhook() as hook:
        monkeypatch.setenv("DESSAZ_WEBHOOK", hook.url)
        monkeypatch.setattr("flows.schedule.announcements._PAUSES", (0, 0, 0))
        yield hook


@pytest.fixture(scope="module")
def first_home(tmp_path_factory):
    """Where the first test leaves its home folder for the others to copy."""
    return tmp_path_factory.mktemp("first") / "home"


@pytest.fixture
def shop(office, first_home):
    """The publication with a place in IBGE's calendar, and its release of 2024-06 made."""
    path = office.home.publications / "shop.toml"
    path.write_text(
        path.read_text().replace('name = "shop"\n', 'name = "shop"\ncalendar_product = 9227\n', 1)
    )
    if first_home.exists():
        shutil.copytree(first_home, office.home.root, dirs_exist_ok=True)
    else:
        office.run()
        shutil.copytree(office.home.root, first_home)
    return Catalogue(office.home.root).publication("shop")


@pytest.fixture(scope="module")
def api(tmp_path_factory):
    """A server that is somebody else's, as PREFECT_API_URL names one."""
    home = Home(tmp_path_factory.mktemp("prefect"))
    home.prefect.mkdir()
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PREFECT_HOME", str(home.prefect))
        configure(home)
        with _embedded(home, 0) as address:
            yield address()
