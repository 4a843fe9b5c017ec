"""How the methods fare on known patterns and on real series: python -m benchmarks.methods.

It exits with 1 when a method misses a simulated pattern by more than its stated error.
"""

import sys
import time
from dataclasses import replace

import numpy as np

import x11
from tests.support.corpus import production_corpus
from tests.support.patterns import LIMITS, recovery_error
from x11.aggregate import aggregate
from x11.diagnostics.roughness import Quality
from x11.run.engine import decompose
from x11.spec import METHODS, Seats
from x11.stats.changes import rates, signs

SEEDS = range(20)


def simulations():
    print(f"Error of the seasonal, in percentage points, over {len(SEEDS)} series: mean, largest, limit")
    met = True
    for name, limits in LIMITS.items():
        line = f"  {name:15}"
        for kind, limit in zip(("fixed", "drifting"), limits, strict=True):
            errors = [recovery_error(name, seed, drifting=kind != "fixed") for seed in SEEDS]
            line += f"  {kind} {np.mean(errors):.2f} {max(errors):.2f} {limit:.2f}"
            met &= max(errors) <= limit
        print(line, flush=True)
    return met


def real_series(results):
    print(f"\n{len(results)} real series: residual seasonality; against X-11, roughness, opposite signs, CPU")
    by_x11 = [rates(result.decomposition.adjusted, percent=True) for result in results]
    seconds = {}
    for name, method in {**METHODS, "seats": Seats(noadmiss=True)}.items():
        specs = [replace(result.spec, method=method) for result in results]
        decompose(results[0].preadjusted, specs[0])
        began = time.process_time()
        done = [
            replace(result, spec=spec, decomposed=decompose(result.preadjusted, spec))
            for result, spec in zip(results, specs, strict=True)
        ]
        seconds[name] = time.process_time() - began
        residual, roughness, opposite = 0, [], []
        for result, theirs in zip(done, by_x11, strict=True):
            ours = rates(result.decomposition.adjusted, percent=True)
            quality = Quality.of(result, ours)
            residual += quality.residual_seasonality
            roughness.append(quality.roughness / np.sqrt(np.mean(theirs**2)))
            opposite.append(np.mean(signs(ours, percent=True) * signs(theirs, percent=True) < 0))
        print(
            f"  {name:15} {residual:3}  {np.median(roughness):.2f}  {np.mean(opposite):4.0%}"
            f"  {seconds[name] / seconds['x11']:6.1f}x",
            flush=True,
        )


def industry_total(results):
    parts = {key: results[f"pim-2026-03/pim.{key}.br"] for key in ("extrativas", "transformacao")}
    total = aggregate(results["pim-2026-03/pim.geral.br"], parts).summary
    weights = ", ".join(f"{part} {weight:.2%}" for part, weight in total.weights.items())
    print(f"\nTotal industry: {weights} from {total.base_start}, misfit {total.largest_misfit:.0e}%")
    print(f"  discrepancy {total.mean_discrepancy:.2f}% on average, {total.largest_discrepancy:.2f}% at most")
    print(f"  signs agree in {total.sign_agreement:.1%}")
    print(f"  direct {total.direct_rates[-1]:+.2f}% {total.direct}")
    print(f"  indirect {total.indirect_rates[-1]:+.2f}% {total.indirect}")
    print("  contributions", {part: round(values[-1], 2) for part, values in total.contributions.items()})


def main():
    met = simulations()
    results = {case.name: x11.adjust(case.series, case.spec) for case in production_corpus()}
    real_series(list(results.values()))
    industry_total(results)
    return not met


if __name__ == "__main__":
    sys.exit(main())
