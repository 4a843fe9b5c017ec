"""The engine's entry point for a pandas Series."""

from __future__ import annotations

from dataclasses import replace

import pandas as pd

from x11.api.result import Result
from x11.api.series import quarter_notices, read_series
from x11.core.dates import dated_for
from x11.run.engine import run
from x11.spec import AUTOMATIC, Spec


def adjust(series: pd.Series[float], spec: Spec | None = None) -> Result:
    """Seasonally adjust a monthly or quarterly series. With no spec, the model is identified.

    Args:
        series: Indexed by periods or dates, of three years or more. The model estimates any gaps.
        spec: How to adjust it; by default `x11.spec.AUTOMATIC`.

    Returns:
        The components, indexed like `series`, with the model, the tables and the diagnostics.

    Raises:
        SeriesError: The series is too short, has another frequency, or does not suit the transform.
        SpecError: The spec does not suit the series.
        ConvergenceError: The estimation reached its limit of iterations.

    Example:
        >>> result = adjust(series)
        >>> result.adjusted.index.equals(series.index)
        True
    """
    spec = spec or AUTOMATIC
    table = read_series(series, spec.span)
    spec = dated_for(spec, table.axis.frequency)
    done = run(table, spec)
    first = done.preadjusted
    uses_calendar = bool(spec.aic_tests or first.effects.keys() & {"td", "holiday", "length"})
    if notices := quarter_notices(series.index, table.axis, uses_calendar):
        first = replace(first, notices=notices + first.notices)
    return Result(spec, series.copy(), first, done.decomposed)
