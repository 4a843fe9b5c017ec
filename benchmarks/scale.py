"""Time and memory of ten times as many simulated series: python -m benchmarks.scale [MODE]... [--series N].

`local` and `dask` stream the series through this machine's cores, or through a scheduler with a worker
process for each core, as a release adjusts them: diagnostics included.
The scheduler lives in the calling process, and counts towards its time and memory.
Each size runs in new processes, after a few series to warm them. It exits with 1 when a target is missed.
"""

from __future__ import annotations

import argparse
import hashlib
import json
import os
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

import psutil

from flows.adjustment.batch import _adjust, _Job
from flows.adjustment.refresh import Recipe
from flows.demo.data import simulate
from flows.orchestration.cluster import connected
from flows.runtime.workers import cores, run_batch
from models import Model

SERIES = {"local": 20_000, "dask": 20_000}
MOST_TIME, MOST_MEMORY = 11, 1.25
MONTH = "2025-12"
MODEL = Model(decomposition="multiplicative", arima="(0 1 1)(0 1 1)", regressors=("td1coef", "easter[1]"))
#: Simulating costs a good part of what adjusting does, so each series is a product of two of these.
_PATTERNS = 300


class Jobs:
    """Distinct series of 264 months, made as they are asked for."""

    def __init__(self, count: int) -> None:
        self._count, self._recipe = count, Recipe(MODEL.spec(MONTH))
        self._roots = [simulate(f"pim.{n}", MONTH, seed=n) ** 0.5 for n in range(_PATTERNS)]

    def __len__(self) -> int:
        return self._count

    def __getitem__(self, n: int) -> _Job:
        if n >= self._count:
            raise IndexError(n)
        step, first = divmod(n, _PATTERNS)
        values = self._roots[first] * self._roots[(first + step) % _PATTERNS].to_numpy()
        return _Job("scale", f"s{n}", values, None, None, self._recipe, "release", False)


@contextmanager
def measured() -> Iterator[dict]:
    """Seconds, CPU seconds and peak megabytes, of this process and of all that it has started."""
    own, found, ended = psutil.Process(), {"caller": 0.0, "all": 0.0}, threading.Event()
    spent: dict[int, float] = {}

    def sample() -> float:
        sizes = []
        for each in (own, *own.children(recursive=True)):
            with suppress(psutil.Error):
                sizes.append(each.memory_info().rss / 2**20)
                spent[each.pid] = sum(each.cpu_times()[:2])
        found.update(caller=max(found["caller"], sizes[0]), all=max(found["all"], sum(sizes)))
        return sum(spent.values())

    def watch() -> None:
        while not ended.wait(0.5):
            sample()

    cpu, started, own_cpu = sample(), time.perf_counter(), time.process_time()
    threading.Thread(target=watch, daemon=True).start()
    yield found
    ended.set()
    found.update(seconds=time.perf_counter() - started, cpu=sample() - cpu, own=time.process_time() - own_cpu)


def stream(count: int, dask: bool) -> dict:
    jobs, digest = Jobs(count), hashlib.sha256()
    with ExitStack() as stack:
        address = None
        if dask:
            os.environ["DASK_DISTRIBUTED__ADMIN__LOW_LEVEL_LOG_LENGTH"] = "0"
            from distributed import LocalCluster

            options = {"threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
            address = stack.enter_context(LocalCluster(n_workers=cores(), **options)).scheduler_address
        executor = stack.enter_context(connected(address))
        list(run_batch(_adjust, [jobs[n] for n in range(min(count, 20))], executor=executor))
        with measured() as found:
            for entry, _ in run_batch(_adjust, jobs, executor=executor):
                digest.update(entry.figures.adjusted.tobytes())
    return found | {"note": f"results {digest.hexdigest()[:12]}"}


def apart(mode: str, count: int) -> dict:
    with tempfile.TemporaryDirectory() as home:
        command = [sys.executable, "-m", "benchmarks.scale", mode, "--series", str(count), "--one"]
        printed = subprocess.check_output(
            command, env=os.environ | {"DESSAZ_HOME": home}, cwd=Path(__file__).parents[1]
        )
    return json.loads(printed)


def compare(mode: str, count: int) -> bool:
    def row(label: object, found: dict, decimals: int = 1) -> None:
        figures = "".join(f"{found[key]:>11.{decimals}f}" for key in columns)
        print(f"{mode:<8}{label:>7}{figures}  {found.get('note', '')}", flush=True)

    columns = ("seconds", "cpu", "own", "caller", "all")
    row(count // 10, few := apart(mode, count // 10))
    row(count, many := apart(mode, count))
    row("ratio", ratios := {key: many[key] / few[key] for key in columns}, 2)
    return ratios["seconds"] <= MOST_TIME and ratios["caller"] <= MOST_MEMORY


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("modes", nargs="*", metavar="MODE", help=f"{', '.join(SERIES)} (default: dask)")
    parser.add_argument("--series", type=int, help="the larger size")
    parser.add_argument("--one", action="store_true", help=argparse.SUPPRESS)
    asked = parser.parse_args()
    if unknown := set(asked.modes) - set(SERIES):
        parser.error(f"no mode is called {min(unknown)}")
    if asked.one:
        (mode,) = asked.modes
        print(json.dumps(stream(asked.series, mode == "dask")))
        return 0
    print(
        f"{'mode':<8}{'series':>7}{'seconds':>11}{'CPU s':>11}{'caller s':>11}{'caller MB':>11}{'all MB':>11}"
    )
    met = [compare(mode, asked.series or SERIES[mode]) for mode in asked.modes or ["dask"]]
    return int(not all(met))


if __name__ == "__main__":
    sys.exit(main())
