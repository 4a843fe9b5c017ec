"""How the engine's cost changes with more cores and longer series.

python -m benchmarks.growth
"""

import tracemalloc

import numpy as np
import pandas as pd

import x11
from benchmarks.measuring import report, report_machine, timed
from flows.runtime.workers import run_batch
from tests.support.corpus import wide_corpus

RECIPE = x11.Spec(
    "log",
    x11.Arima.parse("(0 1 1)(0 1 1)"),
    x11.parse_regressors("td easter[1] carnaval corpus"),
    x11.OutlierSearch(),
    forecasts=12,
    backcasts=12,
)
SEEDS = range(10)


def adjusted(job):
    return x11.adjust(*job).adjusted.to_numpy()


def two_cores():
    jobs = [(case.series, case.spec) for case in wide_corpus()]
    list(run_batch(adjusted, jobs * 8, workers=2))  # long enough to start the worker processes
    times, outcomes = {1: [], 2: []}, {}
    for workers in (1, 2) * 6:
        outcomes[workers], seconds = timed(lambda n=workers: list(run_batch(adjusted, jobs, workers=n)))
        times[workers].append(seconds)
    same = all(map(np.array_equal, outcomes[1], outcomes[2]))
    figure = f"{sum(times[1]) / sum(times[2]):.2f} times, {'identical' if same else 'DIFFERENT'} results"
    report(f"two cores against one, {len(jobs)} series, workers warm", figure, "1.7")


def simulated(months, seed, outliers):
    """An airline-like process with level shifts that the search must find."""
    generator = np.random.default_rng(seed)
    index = pd.period_range("1800-01", periods=months, freq="M")
    drift = generator.normal(0, 0.002, (months // 12, 12)).cumsum(axis=0).ravel()
    steps = generator.normal(0, 0.006, months)
    steps[generator.choice(np.arange(24, months - 24), outliers, replace=False)] += 0.2
    pattern = 0.1 * np.sin(index.month.to_numpy() * np.pi / 6)
    return pd.Series(
        100 * np.exp(steps.cumsum() + pattern + drift + generator.normal(0, 0.008, months)), index
    )


def cost(months, outliers):
    """Seconds, and the peak of memory allocated, summed over the seeds."""
    seconds = memory = 0
    for seed in SEEDS:
        job = simulated(months, seed, outliers), RECIPE
        seconds += timed(lambda job=job: adjusted(job), repeats=5)[1]
        tracemalloc.start()
        adjusted(job)
        memory += tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
    return np.array([seconds, memory])


def longer_series():
    short = cost(300, 3)
    for outliers, target in ((3, "15"), (30, "")):
        time, memory = cost(3000, outliers) / short
        figure = f"{time:.1f} times the time, {memory:.1f} the memory"
        report(f"3,000 months with {outliers} outliers, against 300 with 3", figure, target)


if __name__ == "__main__":
    report_machine()
    longer_series()
    two_cores()
