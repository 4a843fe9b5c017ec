"""A yardstick for setting two adjustments of one series side by side."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from x11.core.axis import Floats
from x11.diagnostics.suite import Diagnosed

RECENT_YEARS = 3


@dataclass(frozen=True)
class Quality:
    """How rough an adjusted series is, and whether seasonality is left in it."""

    #: The root mean square of its rates, over the whole span and over the last three years.
    roughness: float
    recent_roughness: float
    #: Of the QS test on the whole span, and of the F test on the last eight years. Small is bad.
    qs_p_value: float | None
    f_p_value: float | None
    #: Whether either test, or X-11's own, rejects at 1%.
    residual_seasonality: bool

    @classmethod
    def of(cls, result: Diagnosed, changes: Floats) -> Quality:
        qs, f = (result.diagnostics.get(key) for key in ("qs_adjusted", "seasonal_f_adjusted"))
        recent = changes[-RECENT_YEARS * result.axis.frequency :]
        return cls(
            roughness=float(np.sqrt(np.mean(changes**2))),
            recent_roughness=float(np.sqrt(np.mean(recent**2))),
            qs_p_value=qs.p_value if qs else None,
            f_p_value=f.p_value if f else None,
            residual_seasonality=result.diagnostics.has_residual_seasonality,
        )
