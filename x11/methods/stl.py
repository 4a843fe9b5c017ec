"""STL, through statsmodels, on the series with its forecasts and backcasts."""

from __future__ import annotations

import numpy as np
from statsmodels.tsa.seasonal import STL

from x11.core.axis import Floats
from x11.methods.split import Sample, Split, by_column, repeat_last_year
from x11.spec import Stl


def stl(sample: Sample, options: Stl) -> Split:
    def fit(values: Floats, *, robust: bool) -> tuple[Floats, Floats]:
        model = STL(values, period=sample.frequency, seasonal=options.years, robust=robust)
        found = model.fit(inner_iter=2 if options.robust else 5)
        return np.asarray(found.trend), np.asarray(found.seasonal)

    trend, seasonal = fit(sample.extended.values, robust=options.robust)
    return Split(
        trend[sample.observed],
        repeat_last_year(seasonal, sample.frequency)[sample.observed.start :],
        # The robustness weights depend on the data, so the filter is described without them.
        by_column(lambda values: fit(values, robust=False)[1][sample.observed]),
    )
