"""Changes from one period to the next."""

from __future__ import annotations

import numpy as np

from x11.core.axis import Floats


def rates(values: Floats, *, percent: bool) -> Floats:
    """Changes on the period before: in percent, or in the series' units when it is not positive."""
    return 100 * np.diff(values) / values[:-1] if percent else np.diff(values)


def signs(changes: Floats, *, percent: bool) -> Floats:
    """Rise, fall or neither, as a reader sees it: a rate printed as 0.0% has no sign."""
    return np.sign(np.round(changes, 1) if percent else changes)
