"""Rows of the speed table: commands as whole processes, which is what a user waits for."""

import os
import subprocess
import tempfile
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from benchmarks.measuring import Row, by_turns, timed
from benchmarks.versions import BEFORE, NOW
from flows.demo.data import industry
from tests.support.corpus import production_corpus
from x11.spc import write_spc
from x11.spc.census import x13_binary

ADJUST = ("adjust", "series.csv", "-o", "adjusted.csv")


@contextmanager
def scratch(cases=()):
    """A folder with one real series as CSV, and with the cases as spec files under the metafile `all`."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        industry().to_csv(folder / "series.csv")
        for number, case in enumerate(cases):
            write_spc(folder / f"s{number}.spc", case.series, case.spec, save=("d11",))
        (folder / "all.mta").write_text("".join(f"s{number}\n" for number in range(len(cases))))
        yield folder


def command(folder, *words, **variables):
    environment = {key: value for key, value in os.environ.items() if key != "PYTHONDONTWRITEBYTECODE"}
    return partial(
        subprocess.run, words, cwd=folder, env=environment | variables, capture_output=True, check=True
    )


def one_series(before):
    with scratch(production_corpus()[:1]) as folder:
        runs = [
            command(folder, each, *words) for words in (("x13", "s0"), ADJUST) for each in (NOW, before())
        ]
        by_turns(*runs, turns=1)  # compiles what is not yet compiled
        x13, old_x13, adjust, old_adjust, census = by_turns(
            *runs, command(folder, x13_binary(), "s0"), turns=5
        )[1]
    yield _share("`dessaz x13` on one series", x13, old_x13)
    yield _share("`dessaz adjust` on one series", adjust, old_adjust)
    work = "`dessaz x13` on one series, against X-13"
    yield Row(work, f"{x13 / census:.1f}x the time", "", f"{x13:.2f} s against {census:.2f} s")


def metafile():
    cases = production_corpus()
    with scratch(cases) as folder:
        own = command(folder, NOW, "x13", "-m", "all")
        own()
        ours, theirs = by_turns(own, command(folder, x13_binary(), "-m", "all"), patience=20)[1]
    work = f"`dessaz x13 -m` on {len(cases)} series, against X-13"
    yield Row(work, f"{theirs / ours:.1f}x faster", "20x", f"{ours:.2f} s against {theirs:.1f} s")


def first_result(before):
    with scratch() as folder:

        def uncompiled(dessaz):
            command(folder, dessaz, *ADJUST, NUMBA_CACHE_DIR=tempfile.mkdtemp(dir=folder))()

        clocks = {NOW: [], before(): []}

        def clocked(dessaz):
            clocks[dessaz].append(timed(partial(uncompiled, dessaz))[1])

        now, then = by_turns(*(partial(clocked, each) for each in clocks), turns=2, patience=15)[1]
    row = _share("the first `dessaz adjust` after installing", *map(min, clocks.values()))
    yield row._replace(measured=f"{row.measured} by the clock; {now:.1f} s against {then:.1f} s of CPU")


def _share(work, now, then):
    return Row(
        f"{work}, against {BEFORE}",
        f"{now / then:.2f} of the time",
        "0.5",
        f"{now:.2f} s against {then:.2f} s",
    )
