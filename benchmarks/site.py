"""Time to render the whole site of a 134-series release. The target is 20 seconds.

    python -m benchmarks.site

The release is a simulated PMC with the real models and history's length. It is adjusted once, outside the
clock. Each rendering is the first of a new process, as in `dessaz run`, and the median is printed.
"""

from __future__ import annotations

import pickle
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path

TARGET_SECONDS = 20
RUNS = 3


def render(job: Path, site: Path) -> None:
    """Print the seconds on the clock and of CPU."""
    from reports.release import Listing
    from reports.site.folders import release_folder, render_index, render_release

    release = pickle.loads(job.read_bytes())
    wall, cpu = time.perf_counter(), time.process_time()
    render_release(release, site / release_folder(release.id))
    render_index([Listing(release.id, release.reference, release.created_at, release.publication)], site)
    print(time.perf_counter() - wall, time.process_time() - cpu)


def main() -> None:
    from tests.support.editions import as_previous, simulated_release

    release = simulated_release("pmc", through="2026-03", start="2000-01", depth="release")
    with tempfile.TemporaryDirectory() as folder:
        job, sites = Path(folder, "release"), [Path(folder, f"site-{run}") for run in range(RUNS)]
        job.write_bytes(pickle.dumps(replace(release, previous=as_previous(release))))
        command = [sys.executable, "-m", "benchmarks.site", str(job)]
        times = [subprocess.check_output([*command, str(site)]).split() for site in sites]
        sizes = [path.stat().st_size for path in sites[0].rglob("*") if path.is_file()]
    wall, cpu = (statistics.median(map(float, column)) for column in zip(*times, strict=True))
    print(f"{len(release.series)} series, {len(sizes)} files, {sum(sizes) / 1e6:.0f} MB")
    print(f"rendered in {wall:.1f} s ({cpu:.1f} s of CPU): {wall / TARGET_SECONDS:.0%} of {TARGET_SECONDS} s")


if __name__ == "__main__":
    if len(sys.argv) > 1:
        render(*map(Path, sys.argv[1:]))
    else:
        main()
