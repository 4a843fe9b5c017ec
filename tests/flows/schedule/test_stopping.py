"""However `dessaz serve` or one of its runs ends, no process stays and someone is told."""

import os
import signal
import threading
from datetime import date

import duckdb
import pytest

from tests.support.cli import dessaz
from tests.support.processes import Service, prefect_says, until


@pytest.fixture
def asked(sidra):
    """SIDRA keeps each run waiting. The semaphore counts the runs that have got so far."""
    count = threading.Semaphore(0)

    def stall(path):
        if path.startswith("/values"):
            count.release()
            threading.Event().wait()

    sidra.dates, sidra.intercept = [(date(2099, 1, 1), "2024-07")], stall
    return count


def serving(office, api):
    never = "0 0 29 2 *"
    variables = {"PREFECT_API_URL": api, "DESSAZ_SIDRA_PATIENCE": 1200}
    return Service(office.folder, "dessaz", "serve", "shop", "--cron", never, **variables)


def states(api):
    found = prefect_says(f"{api}/flow_runs/filter", {"sort": "EXPECTED_START_TIME_ASC"})
    return [each["state_type"] for each in found if not each["auto_scheduled"]]


def deployment(api):
    return prefect_says(f"{api}/deployments/name/dessaz-watch/shop")


def test_a_run_ends_with_a_killed_serve_and_ctrl_c_cancels_the_next(office, shop, api, asked, webhook):
    earlier = len(states(api))
    with serving(office, api) as serve:
        assert asked.acquire(timeout=300)
        # A run that is waiting does not hold the store.
        duckdb.connect(office.home.store).close()
        serve.process.kill()
        until(lambda: not serve.group(), 30)
    assert states(api)[earlier:] == ["RUNNING"]

    with serving(office, api) as serve:
        assert asked.acquire(timeout=300)
        os.killpg(serve.process.pid, signal.SIGINT)
        assert serve.process.wait(60) == 0
        until(lambda: not serve.group(), 10)
        assert serve.log.splitlines()[3:] == ["Stopped."]
    assert states(api)[earlier:] == ["CANCELLED", "CANCELLED"]
    assert deployment(api)["paused"]
    assert webhook.messages == []


def test_a_run_that_is_killed_or_fails_is_reported(office, shop, api, sidra, asked, webhook):
    def run_again():
        url = f"{api}/deployments/{deployment(api)['id']}/create_flow_run"
        prefect_says(url, {})

    with serving(office, api) as serve:
        assert asked.acquire(timeout=300)
        assert not deployment(api)["paused"]
        serve.member("spawn_main").kill()
        assert "status code: -9" in until(lambda: webhook.messages)[0]["error"]

        run_again()
        assert asked.acquire(timeout=300)
        serve.member("spawn_main").terminate()
        until(lambda: len(webhook.messages) == 2, 60)

        stall = sidra.intercept
        sidra.intercept = lambda path: None if "calendario" in path else (404, "")
        run_again()
        assert "answered HTTP 404" in serve.said("shop: error: could not get table 1")
        until(lambda: states(api)[-1] == "FAILED")
        assert webhook.events() == [("failed", None)] * 3
        assert "the last run of shop failed" in dessaz("status", "shop", "--offline").out
        summaries = prefect_says(f"{api}/artifacts/filter", {})
        assert any("**Failed:** could not get table 1" in each["data"] for each in summaries)

        # Some service managers signal every process at once. That is no failure.
        sidra.intercept = stall
        run_again()
        assert asked.acquire(timeout=300)
        os.killpg(serve.process.pid, signal.SIGTERM)
        assert serve.process.wait(60) == 0
        assert len(webhook.messages) == 3
        assert "Traceback" not in serve.log
    assert office.ids() == ["shop/2024-06/r1"]
