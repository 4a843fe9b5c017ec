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
    """Seasonally adjust a monthly or quarterly series. With no spec, the model is identified."""
    spec = spec or AUTOMATIC
    table = read_series(series, spec.span)
    spec = dated_for(spec, table.axis.frequency)
    done = run(table, spec)
    first = done.preadjusted
    uses_calendar = bool(spec.aic_tests or first.effects.keys() & {"td", "holiday", "length"})
    if notices := quarter_notices(series.index, table.axis, uses_calendar):
        first = replace(first, notices=notices + first.notices)
    return Result(spec, series.copy(), first, done.decomposed)
