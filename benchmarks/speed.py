"""The speed table: python -m benchmarks.speed [ROW]... [--before FOLDER]

Each row is a ratio of programs that take turns within this run, so that the machine's load falls on all
alike. A time is CPU time, and the least of up to five runs; a long run is made once. Work on two cores is
timed by the clock. The engine has one thread, and keeps only compiled code between runs.
X-13 runs as a process on files already written, and JDemetra+ as one call into Java, warmed up.
"""

import argparse
import os
import tempfile
from functools import cache, partial
from pathlib import Path

from benchmarks import engine, growth, processes, release
from benchmarks.measuring import Row, report_machine
from benchmarks.versions import BEFORE, installed


def main():
    asked = argparse.Namespace()
    with tempfile.TemporaryDirectory() as folder:
        before = cache(lambda: installed(asked.before or Path(folder)))
        rows = {
            "x13": engine.against_x13,
            "jdemetra": engine.against_jdemetra,
            "identification": lambda: engine.identification(asked.spans, asked.seed),
            "process": partial(processes.one_series, before),
            "metafile": processes.metafile,
            "release": partial(release.whole_release, before),
            "scale": release.ten_times_the_series,
            "long": growth.longer_series,
            "first": partial(processes.first_result, before),
            "cores": growth.two_cores,
        }
        parser = argparse.ArgumentParser(description=__doc__)
        parser.add_argument("rows", nargs="*", metavar="ROW", help=f"{', '.join(rows)} (default: all)")
        parser.add_argument("--before", type=Path, metavar="FOLDER", help=f"keeps the install of {BEFORE}")
        parser.add_argument("--spans", type=int, default=150, help="how many to identify")
        parser.add_argument("--seed", type=int, default=0, help="draws those spans")
        parser.parse_args(namespace=asked)
        if unknown := set(asked.rows) - set(rows):
            parser.error(f"no row is called {min(unknown)}")
        os.environ["PREFECT_SERVER_ANALYTICS_ENABLED"] = "false"
        report_machine()
        print(__doc__.partition("\n")[2])
        _print(Row._fields)
        _print(["---"] * len(Row._fields))
        for name in asked.rows or rows:
            for row in rows[name]():
                _print(row)


def _print(cells):
    print(f"| {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
