"""One real series, and a seeded simulator of monthly indices.

The real series is IBGE's index of Brazilian industrial output from January 1985 to January 2003.
"""

from __future__ import annotations

import zlib
from collections.abc import Iterable, Mapping
from pathlib import Path

import numpy as np
import pandas as pd

from x11.calendar.moving import easter_sunday
from x11.core.axis import Axis, Date, Floats
from x11.spec import Outlier, Regressor

INDUSTRY_FILE = Path(__file__).with_name("industry-1985-2003.csv")

# In logs, January to December: retail's December peak, and industry's summer lull.
_RETAIL = np.array([-3, -11, -3, -5, 0, -4, -1, 0, -3, 1, 4, 25]) / 100
_INDUSTRY = np.array([-8, -11, 0, -3, 3, 1, 6, 8, 4, 8, 2, -10]) / 100
_FIRST_YEAR, _LAST_YEAR = 1970, 2099
_LATE_RETURNS = 0.003


def industry() -> pd.Series[float]:
    """The real series, on a monthly PeriodIndex."""
    frame = pd.read_csv(INDUSTRY_FILE)
    index = pd.PeriodIndex(frame["period"], freq="M")
    return pd.Series(frame["original"].to_numpy(), index=index, name=frame["series"].iloc[0])


def simulate(
    series: str,
    through: str = "2025-12",
    *,
    start: str = "2004-01",
    seed: int = 0,
    regressors: Iterable[Regressor] = (),
    provisional: bool = False,
) -> pd.Series[float]:
    """An invented index with a trend, moving seasonality, calendar effects and noise.

    The id and the seed decide the figures, and a later `through` only adds months. Each outlier among
    `regressors` becomes a shock. With `provisional`, the last month lacks its late returns, so the
    next month's simulation revises it, as the surveys do.
    """
    own = np.random.default_rng([seed, zlib.crc32(series.encode())])
    whole = Axis.starting(Date(_FIRST_YEAR, 1), 12 * (_LAST_YEAR - _FIRST_YEAR + 1))
    first, last = whole.position(Date.parse(start)), whole.position(Date.parse(through))
    if not 0 <= first <= last < whole.length:
        raise ValueError(f"cannot simulate {start} to {through}")
    axis = Axis(whole.first + first, last - first + 1)
    part = axis.within(whole)

    # All the series of a seed share one business cycle, so that a release tells one story.
    cycle = np.random.default_rng(seed).normal(0, 0.004, whole.length)
    steps = own.uniform(0.0005, 0.002) + own.uniform(0.6, 1.4) * cycle + own.normal(0, 0.003, whole.length)
    profile = (_RETAIL if series.startswith("pmc") else _INDUSTRY) * own.uniform(0.6, 1.3)
    drift = own.normal(0, 0.003, (whole.length // 12, 12))
    drift[: first // 12] = 0
    seasonal = (profile + own.normal(0, 0.012, 12) + drift.cumsum(axis=0)).ravel()
    noise = own.normal(0, own.uniform(0.004, 0.012), whole.length)
    late = own.normal(0, _LATE_RETURNS, whole.length)

    logs = steps[part].cumsum() + seasonal[part] + noise[part]
    logs += own.uniform(0.0005, 0.002) * _weekday_contrast(axis) + own.uniform(0, 0.015) * _easter(axis)
    for regressor in regressors:
        if isinstance(regressor, Outlier):
            logs += own.choice([-1, -1, 1]) * own.uniform(0.04, 0.1) * _shape(regressor, axis)
    if provisional:
        logs[-1] += late[last]
    return pd.Series(np.round(75 * np.exp(logs), 5), index=axis.index(), name=series)


def snapshot_text(series: Mapping[str, pd.Series[float]]) -> str:
    """The series in the layout that `--source` reads."""
    lines = ["series,period,original"]
    for name, values in series.items():
        lines += [f"{name},{p},{v!r}" for p, v in zip(values.index.astype(str), values.tolist(), strict=True)]
    return "\n".join(lines) + "\n"


def _weekday_contrast(axis: Axis) -> Floats:
    edges = (np.arange(axis.first, axis.first + axis.length + 1) - 1970 * 12).astype("M8[M]").astype("M8[D]")
    weekdays = np.busday_count(edges[:-1], edges[1:])
    return np.asarray(weekdays - 2.5 * (np.diff(edges).astype(int) - weekdays), dtype=np.float64)


def _easter(axis: Axis) -> Floats:
    months = {year: easter_sunday(year).month for year in set(axis.years.tolist())}
    return np.where(np.array([months[year] for year in axis.years]) == axis.periods, 1.0, 0.0)


def _shape(outlier: Outlier, axis: Axis) -> Floats:
    since = np.arange(axis.length) - axis.position(outlier.date)
    decay = {"LS": 1.0, "TC": 0.7}.get(outlier.kind, 0.0)
    return np.where(since >= 0, decay ** np.maximum(since, 0), 0.0)
