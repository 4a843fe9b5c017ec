"""A 134-series release, from the fetch to the finished site, as the `dessaz run` process that a user starts.

    python -m benchmarks.release

The PMC is simulated and served on loopback. The store holds the month before, so revisions are explained
too. The kernels are compiled and a Prefect server is running; its own memory is not counted.
"""

from __future__ import annotations

import os
import sys
import tempfile
import time
from contextlib import suppress
from functools import cache
from pathlib import Path

import psutil

from benchmarks.measuring import report, report_machine
from flows.demo.setup import MONTHS, simulated_data
from flows.orchestrator import prefect_api
from flows.release.pipeline import produce
from flows.release.plan import plan_run
from flows.runtime.home import Home
from flows.sources import fetch
from flows.store import Store
from models import Catalogue
from tests.support.sidra import MockSidra

DESSAZ = Path(sys.executable).with_name("dessaz")


def serving(month):
    catalogue = Catalogue()
    publication = catalogue.publication("pmc")
    data = simulated_data(publication, catalogue.model_set("pmc-2022-04"), month)
    sidra = MockSidra(publication, data, official=data)
    # The replies are made once, beforehand: the imitation is slow, and is not what is measured.
    sidra.intercept = cache(sidra.answer)
    os.environ["DESSAZ_SIDRA_URL"] = sidra.url
    return sidra


def resident(process):
    """Of the process and its workers together."""
    total = 0
    with suppress(psutil.Error):
        for each in (process, *process.children(recursive=True)):
            total += each.memory_info().rss
    return total


def measured_run(home, api):
    """Wall seconds, CPU seconds and peak bytes."""
    command = [DESSAZ, "run", "pmc", "--home", home.root]
    started, before, peak = time.perf_counter(), os.times(), 0
    with tempfile.TemporaryFile("w+") as messages:
        process = psutil.Popen(command, env=os.environ | {"PREFECT_API_URL": api}, stderr=messages)
        while process.poll() is None:
            peak = max(peak, resident(process))
            time.sleep(0.1)
        if process.returncode:
            messages.seek(0)
            sys.exit(messages.read())
    after = os.times()
    used = after.children_user + after.children_system - before.children_user - before.children_system
    return time.perf_counter() - started, used, peak


def main():
    report_machine()
    with tempfile.TemporaryDirectory() as folder:
        home = Home(Path(folder))
        with serving(MONTHS[0]):
            produce(home, plan_run(home, "pmc"))
        with serving(MONTHS[1]) as sidra, prefect_api(home, port=0):
            from prefect.settings import PREFECT_API_URL

            fetch(sidra.publication, sidra.publication.series)
            wall, used, peak = measured_run(home, PREFECT_API_URL.value())
        made = Store(home).find()
        files = sum(path.is_file() for path in (home.site / made.id).rglob("*"))
    report("release", f"{made.id}: {made.adjusted} series, {files} files")
    report("time, whole process", f"{wall:.1f} s ({used:.1f} s of CPU)", "under 30 s")
    report("peak memory, workers included", f"{peak / 1e6:.0f} MB", "under 1 GB")


if __name__ == "__main__":
    main()
