"""The basic structural model, through statsmodels' Kalman filter, with a trigonometric seasonal."""

from __future__ import annotations

from typing import Any

import numpy as np
from scipy.optimize import minimize
from statsmodels.tsa.statespace.kalman_smoother import SMOOTHER_STATE
from statsmodels.tsa.statespace.structural import UnobservedComponents

from x11.core.axis import Floats
from x11.methods.held import VARIANCES
from x11.methods.split import Sample, Split, by_column, unsettled
from x11.spec import Structural

#: The search runs on standard deviations in these units, which put all four near 1.
_TYPICAL = np.array([0.3, 0.3, 0.01, 0.01])
_FIRST_SEASONAL_STATE = 2


def structural(sample: Sample, options: Structural) -> Split:
    # The filter starts from a large, finite variance, which suits values of about unit size.
    origin, scale = sample.values[0], sample.typical_change
    model = UnobservedComponents(
        (sample.values - origin) / scale, level="lltrend", freq_seasonal=[{"period": sample.frequency}]
    )
    variances, settled = (
        (np.array(options.variances) / scale**2, True) if options.variances else _estimate(model)
    )
    model.update(variances)
    loadings = model.ssm["design"][0].copy()
    loadings[:_FIRST_SEASONAL_STATE] = 0

    def states(values: Floats) -> Floats:
        same = model.clone(values)
        same.update(variances)
        return np.asarray(same.ssm.smooth(smoother_output=SMOOTHER_STATE).smoothed_state)

    smoothed = states((sample.values - origin) / scale)
    ahead = [
        np.linalg.matrix_power(model.ssm["transition"], lead) @ smoothed[:, -1]
        for lead in range(1, sample.frequency + 1)
    ]
    return Split(
        smoothed[0] * scale + origin,
        loadings @ np.column_stack([smoothed, *ahead]) * scale,
        by_column(lambda values: loadings @ states(values[sample.observed])),
        {name: float(variance) * scale**2 for name, variance in zip(VARIANCES, variances, strict=True)},
        () if settled else (unsettled("structural"),),
    )


def _estimate(model: Any) -> tuple[Floats, bool]:
    """Maximum likelihood. Searching over scaled deviations takes a fraction of the steps of `model.fit`."""
    found = minimize(
        lambda deviations: -model.loglike((deviations * _TYPICAL) ** 2) / model.nobs,
        np.ones(len(_TYPICAL)),
        method="L-BFGS-B",
        bounds=[(1e-4, None)] * len(_TYPICAL),
        options={"eps": 1e-5, "ftol": 1e-8, "gtol": 1e-4},
    )
    return (found.x * _TYPICAL) ** 2, bool(found.success or np.abs(found.jac).max() < 1e-2)
