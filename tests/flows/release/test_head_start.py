"""The data are fetched while Prefect starts, and the run takes them over."""

import threading

import pytest

from flows.release.head_start import head_start
from flows.release.pipeline import produce
from flows.release.plan import plan_run
from flows.runtime.errors import DessazError, InputError
from tests.support.releases import SHOP, shop_data
from tests.support.sidra import MockSidra


@pytest.fixture
def sidra(monkeypatch):
    with MockSidra(SHOP, shop_data("2024-07")) as served:
        monkeypatch.setenv("DESSAZ_SIDRA_URL", served.url)
        yield served


def test_sidra_is_asked_before_the_run_begins_and_only_once(office, sidra):
    plan, asked = plan_run(office.home, "shop"), threading.Event()
    sidra.intercept = lambda path: asked.set()
    with head_start(office.home, plan):
        assert asked.wait(30)
        assert produce(office.home, plan).release == "shop/2024-07/r1"
    assert len(sidra.requests) == len(set(sidra.requests))


def test_a_failure_is_the_runs_own_and_a_second_try_asks_again(office, sidra, monkeypatch):
    monkeypatch.setenv("DESSAZ_SIDRA_PATIENCE", "1")
    plan = plan_run(office.home, "shop")
    sidra.intercept = lambda path: (500, "down")
    with head_start(office.home, plan):
        with pytest.raises(DessazError, match="HTTP 500"):
            produce(office.home, plan)
        monkeypatch.setenv("DESSAZ_SIDRA_PATIENCE", "30")
        sidra.intercept = lambda path: None
        assert produce(office.home, plan).status == "published"


def test_a_file_is_read_once_and_a_later_run_reads_its_own(office):
    plan = office.plan("2024-06")
    with head_start(office.home, plan):
        plan.files[0].unlink()
        assert produce(office.home, plan).release == "shop/2024-06/r1"
    with head_start(office.home, office.plan("2024-06")):
        pass
    assert office.run("2024-07").release == "shop/2024-07/r1"


def test_a_faulty_file_is_refused_at_once(office):
    plan = office.plan()
    plan.files[0].write_text("nothing of use")
    with pytest.raises(InputError, match=plan.files[0].name), head_start(office.home, plan):
        pytest.fail("Prefect would have been started")
