"""How many models `dessaz models recover` finds: python -m benchmarks.recovery [untold] [ibge].

`untold` has the real X-13 adjust real series under seeded models, and rounds the result to five decimals.
`ibge` takes IBGE's own figures of March 2026. It exits with 1 when a target is missed.
"""

import argparse
import sys
import time

from flows.runtime.workers import cores, run_batch
from models.recovery import MATCH, Pair, recover
from tests.support.corpus import PRODUCTION
from tests.support.secret_models import secret_months
from tests.support.shared import snapshot

UNTOLD_SHARE, IBGE_SERIES, IBGE_SECONDS = 0.8, 20, 600


def recovered(pair):
    started = time.thread_time()
    return recover(Pair.of(*pair)).model, time.thread_time() - started


def line(name, model, seconds):
    return f"  {name:34} {model.gap:8.5f} {seconds:5.1f} s  {model}{', fixed' * bool(model.parameters)}"


def untold_models(seeds):
    pool = [series for name in PRODUCTION for series in snapshot(name).values() if len(series) >= 200]
    # The states' activities far outnumber the other series, and would crowd them out.
    pool = [series for series in pool if series.name.endswith(".br") or ".varejo." in series.name]
    cases = [each[0] for each in secret_months(len(seeds), seeds[0], pool, months=1)]
    outcomes = run_batch(recovered, [(case.raw, case.official) for case in cases])
    print("Untold models: series, largest gap, CPU time, model found")
    close = same = fixed = 0
    for seed, case, (model, seconds) in zip(seeds, cases, outcomes, strict=True):
        matches, alike = model.gap <= MATCH, case.is_like(model)
        print(line(f"{seed} {case.raw.name}", model, seconds), flush=True)
        if not (matches and alike):
            print(f"{'but it was':>53}  {case.model}, centred to {case.model.centring_year}")
        close, same = close + matches, same + (matches and alike)
        fixed += matches and bool(model.parameters)
    print(f"{close} of {len(cases)} within {MATCH} ({fixed} with fixed ARMA parameters)")
    print(f"{same} of {len(cases)} also with the true decomposition, orders and calendar regressors")
    return same >= UNTOLD_SHARE * len(cases)


def ibge():
    raw, official = snapshot("pim-2026-03"), snapshot("pim-2026-03", "official")
    print("PIM-PF, March 2026: series, largest gap, CPU time, model found")
    started, close, spent = time.perf_counter(), [], 0.0
    outcomes = run_batch(recovered, [(raw[key], official[key]) for key in raw])
    for key, (model, seconds) in zip(raw, outcomes, strict=True):
        print(line(key, model, seconds), flush=True)
        close += [model] * (model.gap <= MATCH)
        spent += seconds
    elapsed, fixed = time.perf_counter() - started, sum(bool(model.parameters) for model in close)
    print(f"{len(close)} of {len(raw)} within {MATCH} ({fixed} with fixed ARMA parameters)")
    print(f"{elapsed:.0f} s on {cores()} workers, {spent:.0f} s of CPU")
    return len(close) >= IBGE_SERIES and elapsed < IBGE_SECONDS


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help="untold or ibge; both by default")
    parser.add_argument("--models", type=int, default=30, help="how many untold models (default 30)")
    parser.add_argument("--seed", type=int, default=400, help="the first one's seed (default 400)")
    options = parser.parse_args()
    parts = {
        "untold": lambda: untold_models(range(options.seed, options.seed + options.models)),
        "ibge": ibge,
    }
    if unknown := set(options.parts) - set(parts):
        parser.error(f"unknown part: {', '.join(unknown)}")
    met = [parts[name]() for name in options.parts or parts]
    return not all(met)


if __name__ == "__main__":
    sys.exit(main())
