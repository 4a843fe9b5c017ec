"""A quick part of `benchmarks.parity`, and the causes that it gives for a miss."""

import json
from functools import partial

import pytest

import x11
from flows.demo.data import industry
from tests.support.corpus import production_corpus, wide_corpus
from tests.support.mixes import mix
from tests.support.parity import PINNED, case_files, compare, sampled
from tests.support.shared import needs_shared
from tests.support.x13 import needs_x13
from x11.api.series import read_series
from x11.core.matching import MATCH
from x11.spc.census import X13Run
from x11.spc.judging import judge
from x11.spc.layout import Layout
from x11.spec import Span


@needs_x13
@needs_shared
def test_a_sample_of_the_corpora_matches_with_q():
    # X-13 cannot repeat its own results with a seasonal AR term, so those are left to the benchmark.
    cases = production_corpus()[::20] + wide_corpus()[100::100]
    outcomes = [
        compare(case.name, partial(case_files, case)) for case in cases if not case.spec.arima.seasonal_ar
    ]
    assert len(outcomes) >= 5
    assert {outcome.name: outcome.cause for outcome in outcomes if not outcome.matches_with_q} == {}


@needs_shared
def test_80_named_cases_of_the_93_in_production_give_x13s_figures():
    pinned, cases = json.loads(PINNED.read_text()), {case.name: case for case in production_corpus()}
    assert (len(pinned), len(cases)) == (80, 93)
    for name, theirs in pinned.items():
        ours = x11.adjust(cases[name].series, cases[name].spec).adjusted
        assert sampled(ours) == pytest.approx(theirs, abs=MATCH), name


@needs_x13
def test_random_mixes_match_but_for_one_where_x13s_own_two_runs_differ():
    outcomes = [compare(each.name, each.files) for each in (mix(seed, [industry()]) for seed in range(25))]
    assert {seed for seed, outcome in enumerate(outcomes) if not outcome.matches_with_q} <= {7}
    assert outcomes[7].judgement.gap < 0.01


def fake_x13(default=0.0, converged=0.0, nudged=None, udg=""):
    """Gives the industrial series plus an offset, which depends on the kind of run."""

    def run(to_convergence, scale):
        offset = converged if to_convergence else default if scale == 1 or nudged is None else nudged
        table = read_series(industry() + offset, Span())
        return X13Run({"d11": Layout().dated(table.axis, {"d11": table.values}), "udg": udg})

    return run


def test_either_of_x13s_runs_makes_a_match():
    first, second = (judge(industry(), run) for run in (fake_x13(0.004, 1), fake_x13(1, 0.004)))
    assert (first.matches, first.converged, second.matches, second.converged) == (True, False, True, True)
    assert first.gap == pytest.approx(0.004)


@pytest.mark.parametrize(
    ("run", "faults", "cause", "at_fault"),
    [
        (fake_x13(1, 2, nudged=1.5), [], "X-13 itself moves by 0.500", True),
        (fake_x13(1, 2), ["a known fault"], "a known fault", False),
        (fake_x13(1, 2, nudged=1.1), [], "X-13 itself moves by only 0.100", False),
        (fake_x13(1, 2, udg="AutoOutlier$LS1990.Apr: 1"), [], "only X-13 finds LS1990.Apr", False),
        (fake_x13(1, 2, udg="loglikelihood: 9.5"), [], "our log-likelihood is higher by 0.500", False),
        (fake_x13(1, 2, udg="loglikelihood: 10"), [], "unexplained", False),
    ],
)
def test_a_miss_has_a_cause(run, faults, cause, at_fault):
    found = judge(industry(), run, log_likelihood=10, faults=faults)
    assert not found.matches and cause in found.cause and found.x13_at_fault == at_fault
