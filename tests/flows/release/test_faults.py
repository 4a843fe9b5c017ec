"""Crashes, a full disk and rivals lose nothing."""

import errno
import os
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

import pytest

from flows.release.pipeline import Steps, produce
from flows.release.replay import replay
from flows.runtime.errors import DessazError
from flows.runtime.locks import exclusive
from flows.store import StoreError
from tests.support.cli import dessaz
from tests.support.releases import FOOD

JUNE, JULY = "shop/2024-06/r1", "shop/2024-07/r1"
posix_only = pytest.mark.skipif(os.name != "posix", reason="needs SIGKILL and resource limits")

#: Runs July in a process of its own, after the lines that arrange its misfortune.
RUN = """
import os, resource, signal, sys
from pathlib import Path
from reports.site import folders
from flows.cli.exits import report
from flows.release.pipeline import Steps, produce
from flows.adjustment import backtest
from flows.release import site
from flows.store import writing
from tests.support.releases import FOOD, Office, plain_index, plain_page

def dying(function):
    def replacement(*arguments):
        function(*arguments)
        os.kill(os.getpid(), signal.SIGKILL)
    return replacement

folders.render_release, folders.render_index = plain_page, plain_index
backtest.MONTHS, steps = 1, Steps()
office = Office(Path(sys.argv[1]))
plan = office.plan("2024-07", only=[FOOD])
{misfortune}
try:
    produce(office.home, plan, steps=steps)
except Exception as error:
    sys.exit(report(error))
"""
AFTER = "steps = Steps({step}=dying(steps.{step}))"
KILLS = {step: AFTER.format(step=step) for step in Steps._fields} | {
    "inside the transaction": "writing.write_record = dying(writing.write_record)",
    "before the checkpoint": (
        "write = writing.write_record\n"
        "writing.write_record = dying(lambda link, record: (write(link, record), link.execute('COMMIT')))"
    ),
    "before the index": "site.swap_in = dying(site.swap_in)",
}


def unlucky_run(office, misfortune):
    command = [sys.executable, "-c", RUN.format(misfortune=misfortune), office.folder]
    return subprocess.run(command, cwd=Path(__file__).parents[3], capture_output=True, text=True)


def pages(office):
    return {path: digest for path, digest in office.contents().items() if path != office.home.store}


def assert_the_next_run_finishes(office):
    assert office.run("2024-07", only=[FOOD]).bulletin.read_text() == f"{JULY} published"
    assert office.ids() == [JUNE, JULY]
    assert JULY in (office.home.site / "index.html").read_text()
    assert all(replay(office.store, release).identical for release in office.ids())


@posix_only
@pytest.mark.parametrize("moment", KILLS)
def test_a_kill_leaves_the_old_site_or_the_new_and_no_duplicate(office, moment):
    office.run(only=[FOOD])
    before = pages(office)
    killed = unlucky_run(office, KILLS[moment])
    assert killed.returncode == -signal.SIGKILL, killed.stderr
    stored = moment in ("store", "publish", "before the checkpoint", "before the index")
    assert office.ids() == [JUNE, JULY][: 1 + stored]
    assert (before.items() <= pages(office).items()) == (moment != "publish")
    assert_the_next_run_finishes(office)


@posix_only
def test_a_store_that_cannot_grow_is_left_whole(office):
    office.run(only=[FOOD])
    before = pages(office)
    limit = "resource.setrlimit(resource.RLIMIT_FSIZE, (4096, 4096))"
    failed = unlucky_run(office, f"steps = Steps(store=lambda *given: ({limit}, Steps().store(*given))[1])")
    assert failed.returncode == 1
    assert len(failed.stderr.splitlines()) == 1
    assert "Free some space" in failed.stderr
    assert (office.ids(), pages(office)) == ([JUNE], before)
    assert_the_next_run_finishes(office)


def test_a_disk_that_fills_while_rendering_changes_nothing(office, monkeypatch):
    def fills(release, folder, settings):
        folder.mkdir()
        (folder / "index.html").write_text("half a pa")
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    office.run(only=[FOOD])
    before = office.contents()
    with monkeypatch.context() as patch, pytest.raises(OSError, match="No space"):
        patch.setattr("reports.site.folders.render_release", fills)
        office.run("2024-07", only=[FOOD])
    assert office.contents() == before
    assert not (office.home.work / "staging").exists()
    assert_the_next_run_finishes(office)


def test_two_runs_at_once_make_one_release(office):
    plan = office.plan()
    with ThreadPoolExecutor(2) as pool:
        outcomes = list(pool.map(lambda _: produce(office.home, plan), range(2)))
    assert sorted(each.new for each in outcomes) == [False, True]
    assert office.ids() == [JUNE]


def test_a_run_that_waits_in_vain_names_the_other(office, monkeypatch):
    monkeypatch.setenv("DESSAZ_WAIT", "0.1")
    with exclusive(office.home), pytest.raises(DessazError, match=rf"PID {os.getpid()}, user .*waited 0.1 s"):
        office.run()


@contextmanager
def analyst(office, read_only):
    opening = f"duckdb.connect(sys.argv[1], read_only={read_only})"
    code = f"import duckdb, sys; held = {opening}; print(flush=True); input()"
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
    with subprocess.Popen([sys.executable, "-c", code, office.home.store], **pipes) as process:
        process.stdout.readline()
        yield process


def test_an_analyst_who_holds_the_store_is_waited_for_and_then_named(office, monkeypatch):
    office.run(only=[FOOD])
    before = office.contents()
    monkeypatch.setenv("DESSAZ_WAIT", "0.2")
    with analyst(office, read_only=True) as reader:
        assert dessaz("export").status == 0
        with pytest.raises(StoreError, match=rf"held by .*python.*\(PID {reader.pid}\)"):
            office.run("2024-07", only=[FOOD])
    assert office.contents() == before
    with analyst(office, read_only=False) as writer:
        status, _, message = dessaz("releases")
        assert (status, f"PID {writer.pid}" in message) == (1, True)
        monkeypatch.setenv("DESSAZ_WAIT", "60")
        threading.Timer(0.3, writer.stdin.close).start()
        assert_the_next_run_finishes(office)
