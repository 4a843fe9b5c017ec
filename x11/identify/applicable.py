"""Which of the listed regressors the data can estimate. A model set must also run on a shorter series."""

from __future__ import annotations

import numpy as np

from x11.core.notices import Message
from x11.regarima.data import Data
from x11.regarima.design import informs
from x11.spec import Arima, Easter, Holiday, Outlier, Regressor
from x11.spec.regressors import Dated


def applicable(data: Data) -> tuple[tuple[Regressor, ...], tuple[str, ...]]:
    """The listed regressors that the data say something about, and a notice for each of the others."""
    kept: list[Regressor] = []
    notices, ages = [], list[int]()
    fixed = {preset.name.lower() for preset in data.spec.presets if preset.fixed}

    def is_free(regressor: Regressor) -> bool:
        return not fixed or data.columns(regressor)[0].name.lower() not in fixed

    for each in data.spec.regressors:
        if isinstance(each, Dated) and not informs(each, data.spec.regressors, data.axis):
            name = each.label(data.axis.frequency)
            notices.append(Message("outside", "{name} falls outside the data and was left out", name=name))
        elif isinstance(each, Outlier) and is_free(each):
            more = sorted([*ages, data.axis.length - data.axis.position(each.date)])
            # The last n values determine at most n outliers: in the last month, an AO, LS and TC are all one.
            if any(age < count for count, age in enumerate(more, start=1)):
                english = "{name} cannot yet be told from the other recent outliers and was left out"
                notices.append(Message("too_soon", english, name=each.label(data.axis.frequency)))
            else:
                ages = more
                kept.append(each)
        elif isinstance(each, (Holiday, Easter)) and is_free(each) and _stands_still(each, data):
            english = "{name} falls in the same period in every year of the data and was left out"
            notices.append(Message("still_holiday", english, name=each.name))
        else:
            kept.append(each)
    return tuple(kept), tuple(notices)


def _stands_still(holiday: Holiday | Easter, data: Data) -> bool:
    """Whether the holiday cannot be told from the seasonal pattern."""
    spec, period = data.spec, data.axis.frequency
    values = data.columns(holiday)[0].values[data.axis.within(data.wide)]
    if isinstance(spec.arima, Arima) and not spec.arima.seasonal_d:
        return not values.any()
    return not np.count_nonzero(values[period:] != values[:-period])
