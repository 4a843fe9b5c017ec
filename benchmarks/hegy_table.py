"""Simulate HEGY's critical values: `python -m benchmarks.hegy_table` prints those in x11/diagnostics."""

import numpy as np

from x11.diagnostics.seasonality.hegy import regression
from x11.diagnostics.seasonality.hegy_table import YEARS

DRAWS = 20_000
LEVELS = np.array([0.01, 0.05, 0.1])


def simulate(frequency: int, years: int) -> dict[str, list[float]]:
    """Quantiles under a seasonal random walk, with the lags chosen as in the test itself."""
    random = np.random.default_rng([frequency, years])
    walks = random.standard_normal((DRAWS, years, frequency)).cumsum(axis=1).reshape(DRAWS, -1)
    fits = [fit for walk in walks if (fit := regression(walk, frequency))]
    statistics = np.array([fit.statistics for fit in fits])
    quantiles = {
        "zero": np.quantile(statistics[:, 0], LEVELS),
        "highest": np.quantile(statistics[:, -1], LEVELS),
        "pair": np.quantile(statistics[:, 1:-1], 1 - LEVELS),
        "joint": np.quantile([fit.joint for fit in fits], 1 - LEVELS),
    }
    return {kind: values.round(2).tolist() for kind, values in quantiles.items()}


def main() -> None:
    table = {}
    for frequency in (12, 4):
        rows = [simulate(frequency, years) for years in YEARS]
        table[frequency] = {kind: tuple(zip(*(row[kind] for row in rows), strict=True)) for kind in rows[0]}
    print(table)


if __name__ == "__main__":
    main()
