"""Where our figures would contradict the source's own, and what is printed instead."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd

from reports.edition.rates import Rates
from reports.release.series import Figures
from reports.text.language import rounded_all
from x11.core.axis import Floats
from x11.core.matching import MATCH

#: The decimals of a printed rate or index.
_PRINTED = 1


def as_published(figures: Figures) -> Figures:
    """With the official figures in the place of ours, unless the two print the same throughout.

    Even a gap of 0.00001 can fall on either side of a rounding, so a match in level is not enough.
    """
    gap = figures.official_gap
    if gap is None or (gap <= MATCH and not _prints_otherwise(figures)):
        return replace(figures, substitute=None)
    return replace(figures, substitute=_completed(figures))


def monthly_rates(figures: Figures) -> tuple[Floats, Floats]:
    """Those of the published series and of the official one, as they are printed."""
    assert figures.official is not None
    ours, theirs = (
        rounded_all(Rates(figures.axis, figures.original, values).monthly, _PRINTED)
        for values in (figures.published, figures.official)
    )
    return ours, theirs


def _prints_otherwise(figures: Figures) -> bool:
    def printed(values: Floats) -> Floats:
        rates = Rates(figures.axis, figures.original, values)
        return rounded_all(np.array([values, rates.monthly, rates.moving_average]), _PRINTED)

    assert figures.official is not None
    return bool((np.abs(printed(figures.adjusted) - printed(figures.official)) > 0).any())


def _completed(figures: Figures) -> Floats:
    """The official series. Months that it lacks are linked to it by our own rates, with no step."""
    ours, theirs = figures.adjusted, figures.official
    assert theirs is not None
    ratios = min(ours.min(), np.nanmin(theirs)) > 0
    link = pd.Series(theirs / ours if ratios else theirs - ours).ffill().bfill().to_numpy()
    return np.where(np.isnan(theirs), ours * link if ratios else ours + link, theirs)
