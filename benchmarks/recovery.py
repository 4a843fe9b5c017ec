"""How many models `dessaz models recover` finds: python -m benchmarks.recovery [secret] [ibge].

`secret` has the real X-13 adjust real series under seeded models, for two months in a row. `ibge` takes
IBGE's own figures, in every monthly snapshot that has them. Only ordinary models count, and no stand-in, so
the target for secret models is `benchmarks.following`'s. It exits with 1 when IBGE's target is missed.
"""

import argparse
import statistics
import sys
import time
from functools import partial

from flows.runtime.workers import run_batch
from models.recovery import Pair, recover
from tests.support.secret_models import secret_months
from tests.support.shared import monthly_snapshots, snapshot

SHARE = 0.95
#: Every series of these surveys began earlier, so a copy that starts later has been cut.
LATEST_START = 2012


def timed(pair, seconds, starts=()):
    started = time.thread_time()
    return recover(pair, starts=starts, seconds=seconds), time.thread_time() - started


def line(name, found, seconds):
    fixed = ", fixed" * bool(found.model.parameters)
    verdict = "" if found.matches else "MISS"
    return f"  {name:50} {verdict:4} {found.model.gap:8.5f} {seconds:5.1f} s  {found.model}{fixed}"


def summary(label, outcomes):
    """Prints one figure, and returns whether it meets the target."""
    matches, times = [found for found, _ in outcomes if found.matches], [seconds for _, seconds in outcomes]
    fixed = sum(bool(found.model.parameters) for found in matches)
    print(
        f"{label}: {len(matches)} of {len(outcomes)} match, {fixed} with fixed parameters; "
        f"{sum(times):.0f} s of CPU, median {statistics.median(times):.2f} s"
    )
    return len(matches) >= SHARE * len(outcomes)


def two_months(releases, options):
    pairs = [Pair.of(each.raw, each.official[-options.last :].round(options.decimals)) for each in releases]
    first = timed(pairs[0], options.seconds)
    return first, timed(pairs[1], options.seconds, [first[0].model])


def secret(options):
    cases, outcomes = secret_months(options.models, options.seed), []
    print("Secret models: series, largest gap, CPU time, model found; then the next month")
    for (case, _), both in zip(cases, run_batch(partial(two_months, options=options), cases), strict=True):
        print(line(case.raw.name, *both[0]), line("", *both[1]), sep="\n", flush=True)
        if not both[0][0].matches:
            print(f"{'but it was':>75}  {case.model}")
        outcomes.append(both)
    first, second = zip(*outcomes, strict=True)
    summary("From nothing", first)
    summary("The next month, from that model", second)
    return True


def ibge(options):
    pairs = {}
    for name in monthly_snapshots():
        official = snapshot(name, "official")
        for key, raw in snapshot(name).items():
            if key in official and raw.index[0].year <= LATEST_START:
                pairs[f"{name} {key}"] = Pair.of(raw, official[key])
    print("IBGE's series with their whole raw history: largest gap, CPU time, model found")
    fine, coarse = [], []
    outcomes = run_batch(partial(timed, seconds=options.seconds), list(pairs.values()))
    for (name, pair), outcome in zip(pairs.items(), outcomes, strict=True):
        print(line(name, *outcome), flush=True)
        (fine if pair.step < 1e-3 else coarse).append(outcome)
    summary("With one or two decimals, to their rounding", coarse)
    return summary("With five decimals", fine)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help="secret or ibge; both by default")
    parser.add_argument("--models", type=int, default=100, help="how many secret models (default 100)")
    parser.add_argument("--seed", type=int, default=400, help="which secret models (default 400)")
    parser.add_argument("--seconds", type=float, default=60, help="the limit for a series (default 60)")
    parser.add_argument("--decimals", type=int, default=5, help="of the secret models' figures (default 5)")
    parser.add_argument("--last", type=int, default=0, help="keep only so many months of those figures")
    options, parts = parser.parse_args(), {"secret": secret, "ibge": ibge}
    if unknown := set(options.parts) - set(parts):
        parser.error(f"unknown part: {', '.join(unknown)}")
    met = [parts[name](options) for name in options.parts or parts]
    return not all(met)


if __name__ == "__main__":
    sys.exit(main())
