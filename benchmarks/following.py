"""Whether a release that follows its source gives the source's figures, on real and on secret models.

    python -m benchmarks.following [snapshots] [secret] [--seed N] [--count N]

Each release runs as `dessaz run` does, in a new home folder and with no `--models`, but without Prefect.
"""

from __future__ import annotations

import argparse
import sys
import tempfile
import time
from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pandas as pd

from flows.adjustment.official import monthly_rates
from flows.release.pipeline import produce
from flows.release.plan import plan_run
from flows.runtime.home import Home
from flows.store import Store
from models import Catalogue, Publication, Series, write
from reports.release import Release
from reports.release.series import MATCH, Figures
from tests.support.releases import shop_models
from tests.support.secret_models import real_series, secret_months
from tests.support.shared import SHARED

Columns = Mapping[str, tuple[pd.Series, pd.Series]]


def release_of(home: Home, publication: str, source: Path) -> tuple[Release, float]:
    started = time.perf_counter()
    outcome = produce(home, plan_run(home, publication, source=[source], allow_partial=True))
    return Store(home).release(outcome.release), time.perf_counter() - started


def prints_official_rates(figures: Figures) -> bool:
    ours, theirs = monthly_rates(figures)
    return bool((ours == theirs)[np.isfinite(theirs)].all())


def report(name: str, release: Release, seconds: float) -> bool:
    compared = {key: each for key, each in release.series.items() if each.figures.official_gap is not None}
    gaps = {key: each.figures.official_gap or 0.0 for key, each in compared.items()}
    kept = sum(each.inferred is None and gaps[key] <= MATCH for key, each in compared.items())
    stand_ins = sum(bool(each.inferred and each.inferred.stands_in_for) for each in compared.values())
    printed = sum(prints_official_rates(each.figures) for each in compared.values())
    print(
        f"{name}: {printed} of {len(compared)} print the official rates; "
        f"{sum(gap <= MATCH for gap in gaps.values())} within {MATCH}, {kept} under the set in force "
        f"and {stand_ins} under a stand-in; {seconds:.0f} s",
        flush=True,
    )
    for key in (key for key in gaps if gaps[key] > MATCH):
        print(f"    {key}: {gaps[key]:.3f}, on {compared[key].figures.axis.length} months")
    return printed == len(compared)


def own_publication(home: Home, keys: list[str], official: str = "follow") -> str:
    series = {key: Series(label=key) for key in keys}
    write(
        Publication(name="own", title="Own", official=official, series=series), home.publications / "own.toml"
    )
    return "own"


def snapshots(folder: Path) -> bool:
    shipped, passed = Catalogue().publications().values(), True
    for path in sorted((SHARED / "data" / "snapshots").glob("*-????-??.csv")):
        table = pd.read_csv(path).dropna()
        if table.empty:
            continue
        home, keys = Home(folder / path.stem), list(table.series.unique())
        best = max(shipped, key=lambda each: (len(each.series.keys() & keys), each.name == "pim-br"))
        name = best.name if best.series.keys() & keys else own_publication(home, keys)
        passed &= report(f"{path.stem} ({name})", *release_of(home, name, path))
    return passed


def written(columns: Columns, path: Path) -> Path:
    frames = {
        key: pd.DataFrame({"original": raw, "official": theirs}) for key, (raw, theirs) in columns.items()
    }
    pd.concat(frames, names=["series", "period"]).to_csv(path)
    return path


def secret(folder: Path, count: int, seed: int) -> bool:
    """Two months in a row. The series end together, as those of one release do."""
    pool = [each for each in real_series() if str(each.index[-1]) >= "2021-08"]
    drawn = secret_months(count, seed, [each[:"2021-08"] for each in pool])
    sources = [
        written(
            {f"s{n}": (each[at].raw, each[at].official) for n, each in enumerate(drawn)}, folder / f"{at}.csv"
        )
        for at in (0, 1)
    ]
    home, keys = Home(folder / "follow"), [f"s{n}" for n in range(count)]
    name = own_publication(home, keys)
    airline = shop_models("own-1").replace(publication=name)
    write(airline, home.model_sets / "own-1.toml")
    first, seconds = release_of(home, name, sources[0])
    passed = report("first month", first, seconds)
    second, following = release_of(home, name, sources[1])
    passed &= report("next month", second, following)

    home = Home(folder / "compare")
    own_publication(home, keys, "compare")
    write(airline, home.model_sets / "own-1.toml")
    comparing = [release_of(home, name, source)[1] for source in sources][1]
    print(f"next month: {following:.1f} s, {following / comparing:.1f} times a run that only compares")
    gaps = (each.figures.official_gap or 0.0 for each in first.series.values())
    return passed and sum(gap <= MATCH for gap in gaps) >= 0.95 * count and following < 3 * comparing


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=["snapshots", "secret"])
    parser.add_argument("--seed", type=int, default=900)
    parser.add_argument("--count", type=int, default=100)
    given, passed = parser.parse_args(), True
    with tempfile.TemporaryDirectory() as folder:
        if "snapshots" in given.parts:
            passed &= snapshots(Path(folder))
        if "secret" in given.parts:
            passed &= secret(Path(folder), given.count, given.seed)
    return 0 if passed else 1


if __name__ == "__main__":
    sys.exit(main())
