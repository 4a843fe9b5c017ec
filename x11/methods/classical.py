"""The classical decomposition: ratios to a centred moving average, averaged by calendar month."""

from __future__ import annotations

import numpy as np

from x11.core.axis import Floats
from x11.methods.split import Sample, Split, by_column, centred_weights, repeat_last_year


def classical(sample: Sample) -> Split:
    """The factors use observed values only. Forecasts and backcasts serve the ends of the trend."""
    frequency = sample.frequency
    seasonal = _seasonal(sample.values, frequency, log=sample.log)
    pattern = seasonal[(sample.extended.axis.ordinals - sample.axis.first) % frequency]
    trend = _trend(sample.extended.values, pattern, frequency, log=sample.log)
    return Split(
        trend[sample.observed],
        repeat_last_year(seasonal, frequency),
        by_column(lambda values: _seasonal(values[sample.observed], frequency, log=False)),
        geometric=False,
    )


def _seasonal(values: Floats, frequency: int, *, log: bool) -> Floats:
    """The textbook averages ratios, not their logs."""
    levels, half = np.exp(values) if log else values, frequency // 2
    average = np.convolve(levels, centred_weights(frequency), "valid")
    ratios = levels[half:-half] / average if log else levels[half:-half] - average
    months = np.arange(values.size) % frequency
    means = np.bincount(months[half:-half], ratios) / np.bincount(months[half:-half])
    return np.asarray((np.log(means / means.mean()) if log else means - means.mean())[months])


def _trend(values: Floats, seasonal: Floats, frequency: int, *, log: bool) -> Floats:
    """The centred average; where it does not reach, the same weights cut short, on the adjusted series."""
    weights, half = centred_weights(frequency), frequency // 2
    levels, adjusted = (np.exp(values), np.exp(values - seasonal)) if log else (values, values - seasonal)
    trend = np.convolve(adjusted, weights, "same") / np.convolve(np.ones(values.size), weights, "same")
    trend[half:-half] = np.convolve(levels, weights, "valid")
    return np.asarray(np.log(trend) if log else trend)
