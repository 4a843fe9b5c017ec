"""How often we give the real X-13's numbers: python -m benchmarks.parity [PART...].

A case matches when the adjusted series is within 0.005 index points, at every month, of X-13's default
run or of its converged one. Both programs read the same spec file. It exits with 1 when a target is missed.
"""

import argparse
import json
import statistics
import sys
from functools import partial

import x11
from flows.demo.data import simulate
from flows.runtime.workers import run_batch
from models import Catalogue
from tests.support.corpus import production_corpus, wide_corpus
from tests.support.exact_mixes import differences, draw
from tests.support.mixes import mix
from tests.support.parity import PINNED, case_files, compare, run_cached, sampled
from tests.support.shared import monthly_snapshots, snapshot
from x11.core.matching import MATCH
from x11.spc.judging import distance

SHARE, SETTLED_SHARE, PRODUCTION_SETTLED_SHARE = 0.90, 0.98, 78 / 80


def corpus(cases, cache):
    return list(run_batch(lambda case: compare(case.name, partial(case_files, case), cache), cases))


def mixes(seeds, cache):
    pool = [case.series for case in production_corpus() if len(case.series) >= 150]
    drawn = [mix(seed, pool) for seed in seeds]
    return list(run_batch(lambda each: compare(each.name, each.files, cache), drawn))


def share(label, outcomes, passes, target=None):
    """Prints one figure, and returns whether it meets its target."""
    count = sum(map(passes, outcomes))
    met = target is None or count >= target * len(outcomes) - 1e-9
    goal = "" if target is None else f"  target {target:.1%}{'' if met else ', MISSED'}"
    print(f"  {label:58} {count:4} of {len(outcomes):4}  {count / max(len(outcomes), 1):6.1%}{goal}")
    return met


def report(title, outcomes, settled_target, *, with_q):
    def passes(outcome):
        return outcome.matches_with_q if with_q else outcome.matches

    print(f"\n{title}{', with Q within 0.01' if with_q else ''}")
    for outcome in outcomes:
        if not passes(outcome):
            gap = f"{outcome.judgement.gap:7.3f}" if outcome.judgement else " " * 7
            print(f"    {outcome.name:52} {gap} {'*' if outcome.settled else ' '} {outcome.cause}")
    ran = [outcome for outcome in outcomes if outcome.runs]
    settled = [outcome for outcome in ran if outcome.settled]
    met = share("every case that X-13 runs", ran, passes, SHARE)
    met &= share("where its default and converged runs agree (*)", settled, passes, settled_target)
    share("less the misses where X-13 is at fault", [o for o in ran if not o.x13_at_fault], passes)
    print(f"  median gap {statistics.median(o.judgement.gap for o in ran if o.judgement):.1e}", flush=True)
    return met


def tables(seeds):
    """With no model there is no optimiser, so every saved table must agree to 1e-8."""
    print("\nEvery saved table to 1e-8, with no model")
    met = True
    for label, kind in (
        ("modes, filters and prior factors", {}),
        ("with a regression on the irregular", {"regression": True}),
        ("forced to yearly totals", {"force": True}),
    ):
        missed = list(run_batch(partial(_missed_tables, kind), seeds))
        for seed, found in zip(seeds, missed, strict=True):
            if found:
                print(
                    f"    mix {seed}: "
                    + "; ".join(f"{name} {what}" for name, what in list(found.items())[:3])
                )
        met &= share(label, [found for found in missed if found is not None], lambda found: not found, 1.0)
    return met


def _missed_tables(kind, seed):
    """None when X-13 refuses the mix."""
    drawn = draw(seed, **kind)
    run = drawn.x13()
    try:
        return differences(x11.adjust(drawn.series, drawn.spec), run) if "d11" in run.files else None
    except x11.AdjustmentError as error:
        return {"we refuse it:": error}


def official_series():
    """The shipped models in force for two releases, beside IBGE's adjusted series of the same release."""
    for name, publication in (("pmc-2022-12", "pmc"), ("pim-2026-03", "pim-br")):
        print(f"\nDistance from IBGE's adjusted series, {name}")
        known, gaps = Catalogue(), {}
        model_set = known.in_force(known.publication(publication), name[-7:]).model_set
        for key, official in snapshot(name, "official").items():
            series = snapshot(name)[key]
            gaps[key] = distance(x11.adjust(series, model_set.spec(key, series.index[-1])).adjusted, official)
        for key in sorted((key for key in gaps if gaps[key] > MATCH), key=gaps.get, reverse=True):
            print(f"    {key:52} {gaps[key]:7.3f}")
        share(f"within {MATCH}", gaps.values(), lambda gap: gap <= MATCH)


def shipped_models():
    """Each shipped model, on its fullest real data or else on simulated data."""
    every = (series for name in monthly_snapshots() for series in snapshot(name).values())
    # A short copy may lack the months of a model's outliers, so the earliest start counts first.
    real = {each.name: each for each in sorted(every, key=lambda each: (-each.index[0].year, each.index[-1]))}
    catalogue, ran, failures = Catalogue(), [], []
    for model_set in catalogue.model_sets():
        for key in catalogue.publication(model_set.publication).series:
            listed = model_set.spec(key, "2025-12").regressors
            series = real[key] if key in real else simulate(key, start="2002-01", regressors=listed)
            try:
                x11.adjust(series, model_set.spec(key, series.index[-1]))
                ran.append(key in real)
            except x11.AdjustmentError as error:
                failures.append(f"    {model_set.name} {key}: {error}")
    print("\nShipped models", *failures, sep="\n")
    print(
        f"  {len(ran)} of {len(ran) + len(failures)} run: {sum(ran)} on real data, the rest on simulated data"
    )
    return not failures


def pin(cache):
    """Writes the cases that match, which the tests then hold us to by name."""
    lines = []
    for case in production_corpus():
        ours = x11.adjust(case.series, case.spec).adjusted
        runs = (run_cached(case_files(case, converged=converged), cache) for converged in (False, True))
        if run := next((r for r in runs if r.succeeded and distance(ours, r.adjusted) <= MATCH), None):
            lines.append(f"{json.dumps(case.name)}: {json.dumps(sampled(run.adjusted))}")
    PINNED.write_text("{\n" + ",\n".join(lines) + "\n}\n")
    print(f"{len(lines)} of {len(production_corpus())} cases pinned in {PINNED}")


def main():
    parts = ("tables", "ibge", "models", "production", "wide", "mixes")
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"of {', '.join(parts)}; all by default")
    parser.add_argument("--mixes", type=int, default=300, help="how many random mixes (default 300)")
    parser.add_argument("--seed", type=int, default=0, help="the first mix's seed")
    parser.add_argument("--cache", metavar="FOLDER", help="keep X-13's output here, and use it again")
    parser.add_argument("--pin", action="store_true", help="only rewrite the tests' list of matching cases")
    options = parser.parse_args()
    if options.pin:
        return pin(options.cache)
    if unknown := set(options.parts) - set(parts):
        parser.error(f"unknown part: {', '.join(unknown)}")
    asked, met = options.parts or parts, []
    seeds = range(options.seed, options.seed + options.mixes)
    if "tables" in asked:
        met.append(tables(seeds))
    if "ibge" in asked:
        official_series()
    if "models" in asked:
        met.append(shipped_models())
    if "production" in asked or "wide" in asked:
        outcomes = corpus(wide_corpus() if "wide" in asked else production_corpus(), options.cache)
        if "production" in asked:
            production = outcomes[: len(production_corpus())]
            met.append(report("Production corpus", production, PRODUCTION_SETTLED_SHARE, with_q=False))
        if "wide" in asked:
            met.append(report("Wide corpus", outcomes, SETTLED_SHARE, with_q=True))
    if "mixes" in asked:
        outcomes = mixes(seeds, options.cache)
        met.append(report("Random mixes of options", outcomes, SETTLED_SHARE, with_q=True))
    return not all(met)


if __name__ == "__main__":
    sys.exit(main())
