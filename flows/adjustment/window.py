"""The revision window: values older than it stay as they were published."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from flows.adjustment.refresh import remove
from flows.store import Entry
from x11.core.axis import Floats, Table


def keep_published(entry: Entry, previous: Entry, first_open: int) -> Entry:
    """The entry with the previous release's values before the month `first_open`.

    Where a raw value was revised there, the seasonal takes up the difference, so the components still
    recombine to the raw series.
    """
    new, old, mode = entry.figures, previous.figures, entry.details.mode

    def published(name: str) -> Floats:
        return Table(old.axis, getattr(old, name)).over(new.axis)

    closed = (new.axis.ordinals < first_open) & ~np.isnan(published("adjusted"))
    same_mode = (mode == "add") == (previous.details.mode == "add")
    adjusted = np.where(closed, published("adjusted"), new.adjusted)
    trend = np.where(closed, published("trend"), new.trend)
    calendar = np.where(closed & same_mode, published("calendar"), new.calendar)
    irregular = published("irregular") if same_mode else remove(mode, adjusted, trend)
    balance = remove(mode, remove(mode, new.original, calendar), adjusted)
    intact = same_mode & ((new.original == published("original")) | np.isnan(new.original))
    seasonal = np.where(intact, published("seasonal"), np.where(np.isnan(balance), new.seasonal, balance))
    figures = replace(
        new,
        adjusted=adjusted,
        trend=trend,
        calendar=calendar,
        seasonal=np.where(closed, seasonal, new.seasonal),
        irregular=np.where(closed, irregular, new.irregular),
    )
    return replace(entry, figures=figures)
