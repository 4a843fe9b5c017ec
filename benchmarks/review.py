"""Times `dessaz models review pmc` on all 134 series: python -m benchmarks.review [FOLDER].

The data are real, from the release of August 2021. Where that snapshot lacks one of the 134, a state's
activity stands in for it, since simulated series are easier to identify than real ones. The proposal and
its page are kept in FOLDER. It exits with 1 when the review takes five minutes or more.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from flows.demo.data import snapshot_text
from flows.runtime.workers import cores
from models import Catalogue
from tests.support.shared import snapshot

LIMIT = 300
COMMAND = "import sys; from flows.cli import main; sys.exit(main())"


def whole_survey():
    real, wanted = snapshot("pmc-2021-08"), Catalogue().publication("pmc").series
    spare = (series for key, series in real.items() if key not in wanted)
    own = sum(key in real for key in wanted)
    print(f"{len(wanted)} series: {own} on their own data, the others on stand-ins", flush=True)
    return {key: real[key] if key in real else next(spare) for key in wanted}


def main():
    with tempfile.TemporaryDirectory() as scratch:
        source, kept = Path(scratch, "pmc.csv"), Path(sys.argv[1] if sys.argv[1:] else scratch)
        source.write_text(snapshot_text(whole_survey()), encoding="utf-8")
        arguments = [
            "--home",
            scratch,
            "models",
            "review",
            "pmc",
            "--source",
            source,
            "-o",
            kept / "pmc.toml",
        ]
        started = time.perf_counter()
        subprocess.run([sys.executable, "-c", COMMAND, *arguments], check=True)
        elapsed, spent = time.perf_counter() - started, os.times()
    cpu = spent.children_user + spent.children_system
    print(f"\n{elapsed:.0f} s on {cores()} workers, {cpu:.0f} s of CPU; the limit is {LIMIT} s")
    return elapsed >= LIMIT


if __name__ == "__main__":
    sys.exit(main())
