"""R's seasonal on our launchers and on the real X-13: python -m benchmarks.clients.

It needs Rscript on the PATH, with the package seasonal. It exits with 1 when an answer differs.
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

from flows.cli.launchers import install
from x11.spc.census import x13_binary


def answers(folder):
    command = ["Rscript", str(Path(__file__).with_suffix(".R"))]
    environment = os.environ | {"X13_PATH": str(folder)}
    printed = subprocess.run(command, env=environment, stdout=subprocess.PIPE, text=True, check=True).stdout
    return dict(line.split("\t") for line in printed.splitlines() if "\t" in line)


def agree(ours, theirs):
    try:
        one, other = (np.array(text.split(), dtype=float) for text in (ours, theirs))
    except ValueError:
        return ours == theirs
    return one.shape == other.shape and np.allclose(one, other, rtol=1e-4, atol=2e-3)


def main():
    with tempfile.TemporaryDirectory() as name:
        real, html, plain = (Path(name, each) for each in ("real", "html", "plain"))
        real.mkdir()
        (real / "x13as").symlink_to(x13_binary())
        for folder in (html, plain):
            install(folder, shadow=False)
        (plain / "x13ashtml").unlink()  # R then reads the text reports
        theirs, missed = answers(real), 0
        for folder in (html, plain):
            ours = answers(folder)
            different = [label for label in theirs if not agree(ours[label], theirs[label])]
            for label in different:
                print(f"{label}\n  ours: {ours[label][:300]}\n  X-13: {theirs[label][:300]}")
            print(f"{folder.name} reports: {len(theirs) - len(different)} of {len(theirs)} answers agree")
            missed += len(different)
    return int(missed > 0)


if __name__ == "__main__":
    sys.exit(main())
