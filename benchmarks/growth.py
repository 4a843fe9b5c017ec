"""Rows of the speed table: how the engine's cost changes with more cores and longer series."""

import tracemalloc
from functools import partial

import numpy as np
import pandas as pd

import x11
from benchmarks.measuring import Row, by_turns, timed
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
    yield Row(
        f"two cores against one, {len(jobs)} series, workers warm",
        f"{sum(times[1]) / sum(times[2]):.2f}x faster",
        "1.7x",
        f"by the clock; {'identical' if same else 'DIFFERENT'} results",
    )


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


def peak_memory(function):
    tracemalloc.start()
    function()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def longer_series():
    sizes = {(300, 3): "", (3000, 3): "15x, 15x", (3000, 30): "20x, 12x"}
    costs = np.zeros((len(sizes), 2))
    for seed in SEEDS:
        runs = [partial(adjusted, (simulated(months, seed, shifts), RECIPE)) for months, shifts in sizes]
        costs += np.column_stack([by_turns(*runs, turns=5)[1], list(map(peak_memory, runs))]) / len(SEEDS)
    short, *longer = (f"{1000 * seconds:.1f} ms and {memory / 1e6:.2f} MB" for seconds, memory in costs)
    for (size, target), (time, memory), long in zip(
        list(sizes.items())[1:], costs[1:] / costs[0], longer, strict=True
    ):
        work = "{:,} months with {} outliers, against 300 with 3".format(*size)
        yield Row(work, f"{time:.1f}x the time, {memory:.1f}x the memory", target, f"{long} against {short}")
