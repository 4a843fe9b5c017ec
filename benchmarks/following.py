"""Whether a release that follows its source gives the source's figures, on real and on secret models.

    python -m benchmarks.following [snapshots] [secret] [--seed N] [--count N]

Each release runs as `dessaz run` does, in a new home folder and with no `--models`, but without Prefect.
The secret models' second month is the command itself, since its time is what the user waits.
"""

from __future__ import annotations

import argparse
import subprocess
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
from reports.release.series import Figures
from tests.support.releases import shop_models
from tests.support.secret_models import real_series, secret_months
from tests.support.shared import SHARED
from x11.core.matching import MATCH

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
    homes, keys = {way: Home(folder / way) for way in ("compare", "follow")}, [f"s{n}" for n in range(count)]
    for way, home in homes.items():
        own_publication(home, keys, way)
        write(shop_models("own-1").replace(publication="own"), home.model_sets / "own-1.toml")
        first, seconds = release_of(home, "own", sources[0])
    passed = report("first month", first, seconds)
    comparing, following = (command_time(home, sources[1]) for home in homes.values())
    store = Store(homes["follow"])
    passed &= report("next month", store.release(store.find().id), following)
    print(
        f"next month, as `dessaz run`: {following / comparing:.1f} times the {comparing:.0f} s of comparing"
    )
    gaps = (each.figures.official_gap or 0.0 for each in first.series.values())
    return passed and sum(gap <= MATCH for gap in gaps) >= 0.95 * count and following < 3 * comparing


def command_time(home: Home, source: Path) -> float:
    command = [
        Path(sys.executable).with_name("dessaz"),
        "run",
        "own",
        "--source",
        source,
        "--home",
        home.root,
    ]
    started = time.perf_counter()
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode not in (0, 3):
        sys.exit(done.stderr)
    return time.perf_counter() - started


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=["snapshots", "secret"])
    parser.add_argument("--seed", type=int, default=900)
    parser.add_argument("--count", type=int, default=100)
    parser.add_argument("--keep", type=Path, help="a new folder in which the data and homes are left")
    given, passed = parser.parse_args(), True
    with tempfile.TemporaryDirectory() as scratch:
        folder = given.keep or Path(scratch)
        folder.mkdir(exist_ok=True)
        if "snapshots" in given.parts:
            passed &= snapshots(folder)
        if "secret" in given.parts:
            passed &= secret(folder, given.count, given.seed)
    return 0 if passed else 1


if __name__ == "__main__":
    sys.exit(main())
