"""Ten simulated years of monthly releases: does a run slow down as the store fills?

    python -m benchmarks.ten_years [--publication pim-es] [--years 10]

Every month is a whole release, site included, without Prefect. The series get longer too, which takes time
of its own. So each December is also run in a store that holds only November, and the two are compared.
"""

from __future__ import annotations

import argparse
import shutil
import tempfile
import time
from pathlib import Path

import pandas as pd

from benchmarks.measuring import report, report_machine
from flows.demo.data import simulate, snapshot_text
from flows.release.pipeline import produce
from flows.release.plan import plan_run
from flows.release.replay import replay
from flows.runtime.home import Home
from flows.store import Store
from models import Catalogue, Model, ModelSet, write

FIRST_MONTH, FIRST_DATA = "2026-01", "2018-01"
AIRLINE = Model(decomposition="multiplicative", arima="(0 1 1)(0 1 1)", regressors=("td1coef",))
REPEATS = 3


class Office:
    """A publication's series, simulated, under the airline model."""

    def __init__(self, folder, publication):
        self.folder, self.publication = folder, publication
        models = ModelSet(
            name="airline",
            publication=publication.name,
            first_month=FIRST_MONTH,
            source="A benchmark",
            reason="The simulated series follow it",
            default=AIRLINE,
        )
        self.models = str(write(models, folder / "airline.toml"))

    def release(self, home, month):
        """The CPU seconds that it took."""
        data = {
            key: simulate(key, str(month), start=FIRST_DATA, provisional=True)
            for key in self.publication.series
        }
        (source := self.folder / "source.csv").write_text(snapshot_text(data))
        started = time.process_time()
        outcome = produce(home, plan_run(home, self.publication.name, source=[source], models=self.models))
        assert outcome.new
        return time.process_time() - started

    def trial(self, home, month):
        """The same, in a copy of the home folder."""
        copy = Home(self.folder / "trial")
        shutil.copytree(home.root, copy.root, ignore=shutil.ignore_patterns("series", "assets", "data"))
        try:
            return self.release(copy, month)
        finally:
            shutil.rmtree(copy.root)


def compare(office, home, month):
    young = Home(office.folder / f"young-{month}")
    office.release(young, month - 1)
    pairs = [(office.trial(home, month), office.trial(young, month)) for _ in range(REPEATS)]
    full, empty = map(min, zip(*pairs, strict=True))
    report(
        f"{month}: after {len(Store(home).headers())} releases, against after 1",
        f"{full:.2f} s against {empty:.2f} s of CPU: {full / empty:.2f} times",
        "about 1",
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--publication", default="pim-es")
    parser.add_argument("--years", type=int, default=10)
    arguments = parser.parse_args()
    report_machine()
    months = pd.period_range(FIRST_MONTH, periods=12 * arguments.years, freq="M")
    with tempfile.TemporaryDirectory() as folder:
        office = Office(Path(folder), Catalogue().publication(arguments.publication))
        home = Home(Path(folder, "home"))
        for month in months:
            if month in (months[11], months[len(months) // 2 - 1], months[-1]):
                compare(office, home, month)
            office.release(home, month)
        store = Store(home)
        headers = store.headers()
        site = sum(path.stat().st_size for path in home.site.rglob("*"))
        report(
            f"{len(headers)} releases of {headers[-1].adjusted} series, {sum(h.draft for h in headers)} held",
            f"store {home.store.stat().st_size / 1e6:.0f} MB, site {site / 1e6:.0f} MB",
        )
        report("the first release replays bit for bit", str(replay(store, headers[0].id).identical))


if __name__ == "__main__":
    main()
