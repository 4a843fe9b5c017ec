"""The commands on a real Dask scheduler with two worker processes: the same results as on this machine."""

import gc
import sqlite3
import tracemalloc
from contextlib import closing

import pytest
from distributed import Client

import x11
from flows.adjustment.batch import Work, adjust_month
from flows.demo.data import simulate
from flows.orchestration.cluster import connected
from flows.release.draft import results_hash
from flows.runtime.errors import DessazError
from flows.runtime.workers import run_batch
from tests.support.cli import dessaz
from tests.support.processes import Service, shadow_packages, until
from tests.support.releases import AIRLINE, FOOD, FUEL, SHOP, Office, shop_data, shop_models


@pytest.fixture
def observer(cluster):
    with Client(cluster.address, set_as_default=False) as client:
        yield client


@pytest.fixture
def executed(observer):
    """How many batches the workers have run since the test began."""

    def count():
        return sum(observer.run(lambda dask_worker: dask_worker.state.executed_count).values())

    before = count()
    return lambda: count() - before


def test_a_release(office, cluster, executed, tmp_path):
    local = Office(tmp_path / "local")
    local.run()
    shadow_packages(office.folder)
    source = office.source(shop_data())
    with Service(
        office.folder, "dessaz", "run", "shop", "--source", source, "--dask", cluster.address
    ) as run:
        assert run.process.wait(600) == 0
        assert not any(sign in run.log for sign in ("Traceback", "INFO", "Warning"))
    assert executed() == 3
    assert dessaz("export").out == dessaz("export", "--home", local.home.root).out
    assert dessaz("replay", "shop").status == 0
    with closing(sqlite3.connect(office.home.prefect / "prefect.db")) as records:
        batches = "SELECT count(*) FROM task_run WHERE name LIKE 'batch%' AND flow_run_id IS NOT NULL"
        assert records.execute(batches).fetchone() == (3,)


def test_a_backtest(office, cluster, executed):
    command = ("backtest", "shop", "--source", office.source(shop_data()), "--months", 2, "--format", "csv")
    local, spread = dessaz(*command), dessaz(*command, "--dask", cluster.address)
    assert (spread.status, spread.out) == (0, local.out), spread.err
    assert executed() == 5


@pytest.mark.parametrize("command", ["review", "recover"])
def test_choosing_models(office, cluster, executed, tmp_path, command):
    lines = ["series,period,original,official"]
    for key in (FOOD, FUEL):
        raw = shop_data()[key]
        official = x11.adjust(raw, AIRLINE.spec("2024-06")).adjusted
        lines += [f"{key},{month},{raw[month]},{official[month]:.5f}" for month in raw.index]
    source = tmp_path / "official.csv"
    source.write_text("\n".join(lines))
    for name, options in (("local", ()), ("spread", ("--dask", cluster.address))):
        done = dessaz(
            "models", command, "shop", "--source", source, "-o", tmp_path / f"{name}.toml", *options
        )
        assert done.status == 0, done.err
    assert (tmp_path / "spread.toml").read_text() == (tmp_path / "local.toml").read_text()
    assert executed() >= 2


def test_items_are_taken_only_as_outcomes_are_used(office, cluster):
    taken = []

    class Numbers:
        def __len__(self):
            return 1_000_000

        def __getitem__(self, position):
            taken.append(position)
            return -position

    with connected(cluster.address) as executor:
        outcomes = run_batch(abs, Numbers(), executor=executor)
        assert [next(outcomes) for _ in range(500)] == list(range(500))
        outcomes.close()
    assert len(taken) <= 2000


def test_batches_that_were_sent_are_not_kept(office, cluster):
    items = [bytes([number]) * 100_000 for number in range(200)]
    with connected(cluster.address) as executor:
        tracemalloc.start()
        try:
            total = sum(run_batch(len, items, executor=executor))
            gc.collect()
            kept = tracemalloc.get_traced_memory()[0]
        finally:
            tracemalloc.stop()
    assert total == 20_000_000
    assert kept < total / 2


def test_a_workers_error_reaches_the_caller(office, cluster, monkeypatch, tmp_path):
    with connected(cluster.address) as executor:
        with pytest.raises(ValueError, match="three"):
            list(run_batch(int, ["1", "three"], executor=executor))
        with pytest.raises(DessazError, match=r"a Dask worker failed: .*No such file"):
            list(run_batch(open, [tmp_path / "absent"], executor=executor))
        monkeypatch.setattr("flows.orchestration.cluster.remote.fingerprint", lambda: "another")
        with pytest.raises(DessazError, match="has another version of dessaz"):
            list(run_batch(abs, [1], executor=executor))


def test_a_worker_killed_midway_changes_nothing(office, cluster, observer):
    """Last, since it leaves one worker."""
    series = {
        f"shop.{number}": simulate(f"shop.{number}", "2024-06", start="2016-01") for number in range(96)
    }
    work = Work("shop/2024-06/r1", "2024-06", SHOP, shop_models(), series)
    lost = []

    def kill_a_worker(done, total):
        if done == 1:
            running, holding = observer.processing(), observer.has_what()
            batches = {worker: len(running[worker]) + len(holding[worker]) for worker in running}
            address = max(batches, key=batches.get)
            lost.append(batches[address])
            next(each for each in cluster.workers if address in each.log).process.kill()

    with connected(cluster.address) as executor:
        spread = adjust_month(work, {}, {}, progress=kill_a_worker, executor=executor)
    assert lost[0] >= 2
    until(lambda: len(observer.nthreads()) == 1)
    assert list(spread.entries) == list(series)
    assert results_hash(spread.entries) == results_hash(adjust_month(work, {}, {}).entries)
