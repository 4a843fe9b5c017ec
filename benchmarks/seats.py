"""How close our model-based adjustment is to X-13's SEATS: python -m benchmarks.seats.

Both programs estimate the model and search for outliers themselves, so the gap is that of the whole run.
It exits with 1 when the target is missed.
"""

import argparse
import statistics
import sys
from collections import Counter

from flows.runtime.workers import run_batch
from tests.support.corpus import production_corpus
from tests.support.seats import both, drawn_case
from x11.core.matching import MATCH

TARGET = 0.85


def report(title, cases):
    outcomes = list(run_batch(both, cases))
    admissible = [outcome for outcome in outcomes if outcome.admissible]
    misses = [outcome for outcome in admissible if outcome.gap > MATCH]
    print(f"\n{title}")
    for miss in misses:
        print(f"    {miss.case.name:56} {miss.case.arima:16} {miss.gap:7.3f}  {miss.cause}")
    refused = [outcome for outcome in outcomes if not outcome.admissible]
    agreed = sum(isinstance(outcome.ours, Exception) for outcome in refused)
    matched = len(admissible) - len(misses)
    print(f"  {len(outcomes)} series; X-13 refuses {len(refused)}, and we refuse {agreed} of those")
    print(f"  within {MATCH} index points: {matched} of {len(admissible)} ({matched / len(admissible):.1%})")
    print(f"  median gap: {statistics.median(outcome.gap for outcome in admissible):.0e}")
    for cause, count in Counter(miss.cause for miss in misses).most_common():
        print(f"  {cause}: {count}", flush=True)
    return matched >= TARGET * len(admissible)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--drawn", type=int, default=220, metavar="COUNT", help="cases drawn at random [220]")
    count = parser.parse_args().drawn
    met = report("Real series under their own models", production_corpus())
    if count:
        met &= report("Stretches of real series under drawn models", list(map(drawn_case, range(count))))
    return not met


if __name__ == "__main__":
    sys.exit(main())
