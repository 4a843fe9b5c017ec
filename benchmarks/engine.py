"""Rows of the speed table: the warm engine against X-13 and JDemetra+, with the results checked."""

import sys
from functools import partial
from importlib.util import find_spec

import numpy as np

import x11
from benchmarks.measuring import Row, by_turns
from benchmarks.peers import X13, JDemetra
from tests.support.corpus import production_corpus
from tests.support.identification import identification_spec, spans
from x11.core.matching import MATCH

#: Java compiles its hot code only after it has run for a while.
WARM_UPS = 3
#: A run of this many seconds averages the machine's noise by itself.
LONG = 1.0


def adjusted(series, spec):
    return x11.adjust(series, spec).adjusted


def with_errors(series, spec):
    """X-13 always computes the standard errors and intervals, which the engine leaves until they are read."""
    result = x11.adjust(series, spec)
    return result.adjusted, result.model, result.preadjusted.forecast, result.preadjusted.backcast


def against_x13():
    records, fuller = [], []
    for case in production_corpus():
        own, other = partial(adjusted, case.series, case.spec), X13(case.series, case.spec)
        ours, _, seconds = _warm(own, other.run)
        records.append((*seconds, np.abs(ours - other.output().table("d11")).max()))
        fuller += by_turns(partial(with_errors, case.series, case.spec))[1]
    row, theirs = _compared("X-13", records, "100x, 50x"), np.transpose(records)[1]
    ratios = f"{theirs.sum() / sum(fuller):.1f}x and {np.median(theirs / fuller):.1f}x"
    yield row._replace(measured=f"{row.measured}; {ratios} with the model and the intervals read too")


def against_jdemetra():
    if not find_spec("pydemetra"):
        yield Row("the warm engine against JDemetra+", "not run", "20x", "`make benchmark` installs it")
        return
    cases, records = production_corpus(), []
    programs = [JDemetra(case.series, case.spec) for case in cases]
    for program in programs * WARM_UPS:
        program.run()
    for case, other in zip(cases, programs, strict=True):
        own = partial(adjusted, case.series, case.spec)
        ours, results, seconds = _warm(own, other.run)
        if (theirs := other.adjusted(results)) is not None:
            records.append((*seconds, np.abs(ours - theirs).max()))
    yield _compared("JDemetra+", records, "20x")


def _warm(own, other):
    """Both outcomes and both times. Each repeats before the other begins, as in a loop over many series."""
    own()
    ([ours], own_time), ([theirs], other_time) = (by_turns(each, patience=LONG) for each in (own, other))
    return ours, theirs, own_time + other_time


def _compared(name, records, target):
    ours, theirs, gaps = np.transpose(records)
    times = (f"{each.sum():.2f} s (median {1000 * np.median(each):.1f} ms)" for each in (ours, theirs))
    return Row(
        f"the warm engine against {name}, {len(records)} series",
        f"{theirs.sum() / ours.sum():.1f}x faster in total, {np.median(theirs / ours):.1f}x at the median",
        target,
        f"{' against '.join(times)}; {(gaps <= MATCH).sum()} within {MATCH}",
    )


def identification(count, seed):
    """Under the PMC note's spec, on random spans of real series. Each is run once."""
    spec, records = identification_spec(), []
    for series in spans(count, seed=seed):
        own, other = partial(x11.adjust, series, spec), X13(series, spec, summary=True)
        if not records:
            own()
        (ours, _), seconds = by_turns(own, other.run, turns=1)
        theirs, name = other.output(), f"{series.name}, {series.index[0]} to {series.index[-1]}"
        if "d11" not in theirs.files:
            print(f"X-13 failed on {name}", file=sys.stderr)
            continue
        chosen = str(ours.model.arima), ours.model.log
        expected = theirs.udg["arimamdl"], "Log" in theirs.udg["aictrans"]
        if chosen != expected:
            print(f"{name}: ours {chosen}, X-13's {expected}", file=sys.stderr)
        gap = np.abs(ours.adjusted - theirs.table("d11")).max()
        records.append((*seconds, chosen == expected, gap <= MATCH))
    ours, theirs, same, close = np.sum(records, axis=0)
    yield Row(
        f"automatic identification against X-13, {len(records)} spans",
        f"{theirs / ours:.1f}x faster",
        "70x",
        f"{ours:.1f} s against {theirs:.0f} s; {same:.0f} with its model, {close:.0f} within {MATCH}",
    )
