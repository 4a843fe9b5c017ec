"""The revision triangle: each month's figure as each release gave it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np
import pandas as pd
from scipy.special import stdtr

from flows.store import Store
from reports.release.series import Figures, month_ordinal
from x11.stats.changes import rates, signs

Measure: TypeAlias = Literal["rate", "adjusted", "original"]
HORIZONS = (1, 2, 3, 12)


@dataclass(frozen=True)
class Statistics:
    """Of the moves from a month's first figure to that of `horizon` months later, or to its latest."""

    horizon: int | None
    count: int
    mean: float
    mean_absolute: float
    root_mean_square: float
    lowest: float
    highest: float
    #: Of the t test that the mean is zero. None with fewer than three revisions, or no spread.
    bias_p_value: float | None
    #: How many rates came to point the other way. None for levels.
    sign_changes: int | None


def triangle(
    store: Store, series: str, publication: str, measure: Measure, *, drafts: bool = False
) -> pd.DataFrame:
    """Months down, and releases across in the order of their reference months."""
    hidden = {each.id for each in store.headers(publication) if each.draft and not drafts}
    history: Mapping[str, Figures] = store.history(series, publication)
    columns = {
        release: _measured(each, measure) for release, each in history.items() if release not in hidden
    }
    return pd.DataFrame(columns).rename_axis("period")


def statistics(table: pd.DataFrame, measure: Measure) -> list[Statistics]:
    """A month's first figure is that of its r1. A later month speaks through its last release."""
    months = {release: month_ordinal(str(release).split("/")[1]) for release in table.columns}
    firsts = {month: release for release, month in reversed(months.items())}
    lasts = {month: release for release, month in months.items()}
    found = []
    for horizon in (*HORIZONS, None):
        pairs = []
        for month, first in firsts.items():
            later = table.columns[-1] if horizon is None else lasts.get(month + horizon)
            period = pd.Period(year=month // 12, month=month % 12 + 1, freq="M")
            if later not in (None, first) and period in table.index:
                pairs.append(table.iloc[table.index.get_loc(period)][[first, later]].to_numpy())
        whole = np.array([pair for pair in pairs if not np.isnan(pair).any()])
        if whole.size:
            flips = int((signs(whole, percent=True).prod(axis=1) < 0).sum()) if measure == "rate" else None
            found.append(_statistics(horizon, whole[:, 1] - whole[:, 0], flips))
    return found


def _measured(figures: Figures, measure: Measure) -> pd.Series[float]:
    if measure != "rate":
        return pd.Series(
            figures.original if measure == "original" else figures.published, figures.axis.index()
        )
    return pd.Series(rates(figures.published, percent=figures.published.min() > 0), figures.axis.index()[1:])


def _statistics(horizon: int | None, moves: np.ndarray, flips: int | None) -> Statistics:
    count, mean = moves.size, float(moves.mean())
    error = float(moves.std(ddof=1)) / count**0.5 if count > 2 else 0.0
    return Statistics(
        horizon,
        count,
        mean,
        mean_absolute=float(np.abs(moves).mean()),
        root_mean_square=float(np.sqrt((moves**2).mean())),
        lowest=float(moves.min()),
        highest=float(moves.max()),
        bias_p_value=float(2 * stdtr(count - 1, -abs(mean) / error)) if error else None,
        sign_changes=flips,
    )
