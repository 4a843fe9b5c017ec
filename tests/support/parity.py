"""One case through our engine and through the real X-13, each from the same spec file."""

import hashlib
import json
import tempfile
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np

import x11
from tests.support.x13 import write_case
from x11.core.matching import MATCH
from x11.spc.census import X13Run, run_files
from x11.spc.faults import x13_faults
from x11.spc.judging import Judgement, distance, judge, other_outliers
from x11.spc.reader import load

Q_MATCH = 0.01
#: The production cases that match, each with X-13's figures in a few months.
PINNED = Path(__file__).with_name("production.json")


@dataclass(frozen=True)
class Outcome:
    name: str
    #: None when either program refuses the case; `refusal` then says why.
    judgement: Judgement | None
    refusal: str = ""
    #: Whether X-13's default run gives a result, and whether its converged run matches that.
    runs: bool = True
    settled: bool = False
    q_gap: float = 0.0
    #: Two sets of outliers can give one adjusted series, and yet another trend and another Q.
    other_outliers: str = ""

    @property
    def matches(self):
        return bool(self.judgement and self.judgement.matches)

    @property
    def matches_with_q(self):
        # X-13 prints Q with two decimals.
        return self.matches and round(self.q_gap, 6) <= Q_MATCH

    @property
    def x13_at_fault(self):
        return bool(self.judgement and self.judgement.x13_at_fault)

    @property
    def cause(self):
        why_q = f"Q differs by {self.q_gap:.3f}; {self.other_outliers or 'unexplained'}"
        return self.refusal or self.judgement.cause or why_q


def sampled(adjusted):
    """The first month, the last, and four between."""
    return adjusted.iloc[np.linspace(0, len(adjusted) - 1, 6).astype(int)].round(5).tolist()


def run_cached(files, folder=None):
    """X-13 on those files. With a `folder`, its output is kept there for the next time."""
    if folder is None:
        return run_files(files)
    path = Path(folder, hashlib.sha256(json.dumps(files, sort_keys=True).encode()).hexdigest())
    if not path.exists():
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(
            json.dumps({name: text for name, text in run_files(files).files.items() if name != "out"})
        )
    return X13Run(json.loads(path.read_text()))


def case_files(case, *, converged=False, scale=1.0):
    """A case of the corpus, as `Mix.files` gives a mix."""
    with tempfile.TemporaryDirectory() as folder:
        write_case(folder, case.series * scale, **case.x13_input(converged=converged))
        return {path.name: path.read_text() for path in Path(folder).iterdir()}


def adjust_files(files):
    with tempfile.TemporaryDirectory() as folder:
        for name, text in files.items():
            Path(folder, name).write_text(text)
        read = load(Path(folder, "case.spc"))
    return x11.adjust(read.series, read.spec)


def compare(name, files, folder=None):
    """`files(converged=, scale=)` gives the case's files, and `folder` caches X-13's output."""

    @cache
    def run(converged, scale):
        return run_cached(files(converged=converged, scale=scale), folder)

    default = run(False, 1.0)
    if not default.succeeded:
        return Outcome(name, None, f"X-13 refuses it: {default.error}", runs=False)
    converged = run(True, 1.0)
    settled = converged.succeeded and distance(default.adjusted, converged.adjusted) <= MATCH
    try:
        result = adjust_files(files())
    except x11.AdjustmentError as error:
        return Outcome(name, None, f"we refuse it: {error}", settled=settled)
    fit = result.model
    outliers = [each.label(result.axis.frequency) for each in fit.found_outliers] if fit else ()
    judgement = judge(
        result.tables["saa"] if result.spec.force else result.adjusted,
        run,
        outliers=outliers,
        log_likelihood=fit and fit.log_likelihood,
        faults=x13_faults(result.spec),
    )
    q_gap = abs(result.diagnostics.q.statistic - float(judgement.nearest.udg["f3.q"]))
    others = other_outliers(judgement.nearest, outliers)
    return Outcome(name, judgement, settled=settled, q_gap=q_gap, other_outliers=others)
