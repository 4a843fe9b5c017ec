"""A cluster that is not there, or not for long: one clear message, and no endless wait."""

import socket
import time

import pytest

from flows.orchestration.cluster import connected
from flows.runtime.errors import DessazError
from flows.runtime.workers import run_batch
from tests.support.cli import dessaz
from tests.support.releases import shop_data


@pytest.mark.parametrize("command", ["run", "models review", "models recover", "backtest"])
def test_what_is_no_address_is_refused_at_once(office, command):
    refused = dessaz(*command.split(), "shop", "--dask", "http://127.0.0.1:8787/status")
    assert refused.status == 2
    assert "give a scheduler's address, like tcp://127.0.0.1:8786" in refused.err


def test_a_scheduler_that_does_not_answer(office, monkeypatch):
    monkeypatch.setenv("DESSAZ_WAIT", "1")
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        monkeypatch.setenv("DESSAZ_DASK", address := f"127.0.0.1:{deaf.getsockname()[1]}")
        failed = dessaz("backtest", "shop", "--source", office.source(shop_data()))
    assert failed.status == 1
    assert failed.err.splitlines()[-1].startswith(f"error: the Dask scheduler at {address} does not answer")


def test_no_workers_then_the_last_one_lost_then_the_scheduler(office, empty_cluster, monkeypatch):
    def naps(executor, victim):
        for _ in run_batch(time.sleep, [0.05] * 400, executor=executor):
            victim.process.kill()

    with connected(empty_cluster.address) as executor:
        monkeypatch.setenv("DESSAZ_WAIT", "0.5")
        with pytest.raises(DessazError, match=r"has no workers; waited 0\.5 s"):
            list(run_batch(abs, [1], executor=executor))
        with pytest.raises(DessazError, match="has no workers"):
            naps(executor, empty_cluster.add_worker())
        empty_cluster.add_worker()
        with pytest.raises(DessazError, match="lost the Dask scheduler"):
            naps(executor, empty_cluster.scheduler)
