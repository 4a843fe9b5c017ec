"""The engine's entry point for a pandas Series."""

from __future__ import annotations

import pandas as pd

from x11.api.result import Result
from x11.api.series import read_series
from x11.run.engine import run
from x11.spec import AUTOMATIC, Spec


def adjust(series: pd.Series[float], spec: Spec | None = None) -> Result:
    """Seasonally adjust a monthly or quarterly series. With no spec, the model is identified."""
    spec = spec or AUTOMATIC
    done = run(read_series(series, spec.span), spec)
    return Result(spec, series.copy(), done.preadjusted, done.decomposed)
