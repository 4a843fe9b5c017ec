"""Rows of the speed table: a whole release, from the fetch to the finished site, as `dessaz run`.

The PMC is simulated and served on loopback. The store holds the month before, so revisions are explained
too. The kernels are compiled and a Prefect server is running; its own memory is not counted.
The official series come from one model set throughout. In the later months the first release still has
that set in force, whereas this one has another, and must infer the models of some series.
"""

import os
import shutil
import sys
import tempfile
import time
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path

import numpy as np
import psutil

import x11
from benchmarks import scale
from benchmarks.measuring import Row
from benchmarks.versions import BEFORE, NOW
from flows.demo.data import snapshot_text
from flows.demo.setup import simulated_data
from flows.orchestrator import prefect_api
from flows.runtime.home import Home
from flows.sources import fetch
from flows.store import Store
from models import Catalogue, ModelSet, Publication, Series, write
from tests.support.sidra import MockSidra

UNDER_KNOWN_MODELS, UNDER_OTHER_MODELS = ("2025-08", "2025-09"), ("2025-11", "2025-12")
TURNS = 3


def serving(month):
    catalogue = Catalogue()
    publication, models = catalogue.publication("pmc"), catalogue.model_set("pmc-2022-04")
    data = simulated_data(publication, models, month)
    official = {
        key: x11.adjust(each, models.spec(key, month)).adjusted.round(5) for key, each in data.items()
    }
    sidra = MockSidra(publication, data, official)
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


def measured_run(dessaz, home, api, words=("pmc",)):
    """Wall seconds, CPU seconds and peak bytes."""
    command = [dessaz, "run", *words, "--home", home]
    started, before, peak = time.perf_counter(), os.times(), 0
    with tempfile.TemporaryFile("w+") as messages:
        process = psutil.Popen(
            command, env=os.environ | {"PREFECT_API_URL": api}, stdout=messages, stderr=messages
        )
        while process.poll() is None:
            peak = max(peak, resident(process))
            time.sleep(0.05)
        if process.returncode:
            messages.seek(0)
            sys.exit(messages.read())
    after = os.times()
    used = after.children_user + after.children_system - before.children_user - before.children_system
    return time.perf_counter() - started, used, peak


@contextmanager
def prefect_server():
    with tempfile.TemporaryDirectory() as folder, prefect_api(Home(Path(folder) / "server"), port=0):
        from prefect.settings import PREFECT_API_URL

        yield Path(folder), PREFECT_API_URL.value()


def whole_release(before):
    with prefect_server() as (folder, api):
        for months, target in ((UNDER_KNOWN_MODELS, "0.5, 0.6"), (UNDER_OTHER_MODELS, "")):
            yield _second_month(before(), folder / months[0], months, api, target)


def _second_month(old, folder, months, api, target):
    homes = {NOW: folder / "now", old: folder / "before"}

    def on_a_copy(dessaz, home):
        shutil.rmtree(copy := home.with_suffix(".copy"), ignore_errors=True)
        return measured_run(dessaz, shutil.copytree(home, copy), api)

    with serving(months[0]):
        for each in homes.items():
            measured_run(*each, api)
    with serving(months[1]) as sidra:
        fetch(sidra.publication, sidra.publication.series)
        now, then = np.median([[on_a_copy(*each) for each in homes.items()] for _ in range(TURNS)], axis=0)
    store = Store(Home(folder / "now.copy"))
    inferred = len(store.edition(store.find().id).inferred)
    wall, used, peak = now / then
    return Row(
        f"the {len(sidra.original)}-series release, {inferred or 'no'} models inferred, against {BEFORE}",
        f"{wall:.2f} of the time ({used:.2f} of the CPU), {peak:.2f} of the memory",
        target,
        " against ".join(
            f"{each[0]:.1f} s ({each[1]:.1f}) and {each[2] / 1e6:.0f} MB" for each in (now, then)
        ),
    )


def wide_publication(home, count):
    """Writes a publication of so many simulated series, and returns the words that run it."""
    jobs = scale.Jobs(count)
    data = {f"s{n}": jobs[n].values.round(5) for n in range(count)}
    series = {key: Series(label=key) for key in data}
    write(
        Publication(name="wide", title="Wide", simulated=True, series=series), home.publications / "wide.toml"
    )
    about = {"first_month": scale.MONTH, "source": "Simulated", "reason": "To measure"}
    write(
        ModelSet(name="wide", publication="wide", default=scale.MODEL, **about), home.model_sets / "wide.toml"
    )
    (source := home.root / "wide.csv").write_text(snapshot_text(data))
    return "wide", "--source", source


def ten_times_the_series(count=134):
    with prefect_server() as (folder, api):
        homes = {size: Home(folder / str(size)) for size in (count, 10 * count)}
        few, many = (measured_run(NOW, at.root, api, wide_publication(at, n)) for n, at in homes.items())
    yield Row(
        f"a release of {10 * count:,} series, against one of {count}",
        f"{many[2] / few[2]:.2f}x the memory, {many[0] / few[0]:.1f}x the time",
        "2x the memory",
        " against ".join(f"{each[2] / 1e6:.0f} MB and {each[0]:.1f} s" for each in (many, few)),
    )
