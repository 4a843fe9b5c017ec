"""A method with its estimates and automatic choices taken from an earlier run."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from x11.spec import X11, HoltWinters, Method, Structural, Trigonometric

VARIANCES = ("irregular_variance", "level_variance", "slope_variance", "seasonal_variance")
SMOOTHING = ("smoothing_level", "smoothing_trend", "smoothing_seasonal")


def pin(method: Method, decisions: Mapping[str, Any]) -> Method:
    """`decisions` are those of a result of `method`. On the same series the numbers do not change.

    Example:
        >>> pin(Classical(), {})
        Classical()
    """
    match method:
        case X11():
            from x11 import passes

            return passes.pin(method, decisions)
        case Structural():
            irregular, level, slope, seasonal = (float(decisions[name]) for name in VARIANCES)
            return Structural((irregular, level, slope, seasonal))
        case HoltWinters():
            level, slope, seasonal = (float(decisions[name]) for name in SMOOTHING)
            return HoltWinters((level, slope, seasonal))
        case Trigonometric():
            return Trigonometric(int(decisions["harmonics"]))
    return method
