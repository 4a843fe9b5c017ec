"""Every column that may have been taken out of a raw series on its way to table D1."""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from models.recovery.last_pass import YEAR
from x11.calendar import leap_year_factor
from x11.core.axis import Axis, Floats, Ints
from x11.regarima.design import columns, decay_rate
from x11.spec import Outlier, parse_regressor
from x11.spec.regressors import OutlierKind

KINDS: tuple[OutlierKind, ...] = ("AO", "LS", "TC")
WEEKDAYS = tuple(f"day{number}" for number in range(6))
_DECAY = decay_rate(YEAR, None)
_LIKELY = ("easter[1]", "easter[8]", "easter[15]", "carnaval", "corpus")
_RARE = ("workingdays", *(f"easter[{days}]" for days in range(2, 26) if days not in (8, 15)))
#: The months between which each holiday moves, counted from 1.
_CENTRING = {"carnaval centring": (2, 3), "corpus centring": (5, 6)}


@dataclass(frozen=True, eq=False)
class Dictionary:
    """The calendar columns, one for each unknown value, then each kind of outlier at every month."""

    axis: Axis
    #: Where `axis` lies among the rows.
    observed: slice
    #: The rows that the model supplied: backcasts, forecasts and the raw series' gaps.
    unknown: Ints
    matrix: Floats
    calendar_names: tuple[str, ...]
    #: The calendar columns with which a search starts.
    likely: range
    #: The columns of the `unknown` rows.
    ends: range

    @property
    def calendar(self) -> slice:
        return slice(0, len(self.calendar_names))

    @property
    def shocks(self) -> range:
        return range(self.ends.stop, self.matrix.shape[1])

    def mapped(self, weights: Floats) -> Floats:
        """`weights @ matrix`, with running sums for the outliers."""
        by_month = np.ascontiguousarray(weights.T)
        before, fading = np.cumsum(by_month, axis=0) - by_month, by_month.copy()
        for month in reversed(range(len(fading) - 1)):
            fading[month] += _DECAY * fading[month + 1]
        shocks = (each[self.observed].T for each in (by_month, -before, fading))
        return np.hstack([weights @ self.matrix[:, : self.shocks.start], *shocks])

    def outlier(self, column: int) -> Outlier:
        kind, position = divmod(column - self.shocks.start, self.axis.length)
        return Outlier(KINDS[kind], self.axis.date(position))


@lru_cache(maxsize=8)
def dictionary(axis: Axis, log: bool, backcasts: int, gaps: tuple[int, ...]) -> Dictionary:
    whole = axis.extended(backcasts, YEAR)

    def built(name: str) -> Floats:
        return np.array([column.values for column in columns(parse_regressor(name), whole, axis)])

    calendar = dict(zip(WEEKDAYS, built("tdnolpyear"), strict=True))
    calendar["leap"] = np.log(leap_year_factor(whole)) if log else built("lpyear")[0]
    calendar |= {name: built(name)[0] for name in _LIKELY}
    if log:  # an additive adjustment puts a fixed pattern back exactly as it came out
        calendar |= {
            name: 1.0 * (whole.periods == a) - (whole.periods == b) for name, (a, b) in _CENTRING.items()
        }
    likely = range(len(calendar))
    for name in _RARE:
        # Two Easter windows can differ by no more than a fixed pattern, and then the usual one is meant.
        column = built(name)[0]
        differences = (column - calendar[usual] for usual in _LIKELY)
        if not any(np.allclose(each[YEAR:], each[:-YEAR]) for each in differences):
            calendar[name] = column

    observed = axis.within(whole)
    unknown = np.union1d(np.delete(np.arange(whole.length), observed), np.array(gaps, int) + backcasts)
    ends = np.eye(whole.length)[:, unknown]
    since = np.arange(whole.length)[:, None] - np.arange(observed.start, observed.stop)
    shocks = (1.0 * (since == 0), -1.0 * (since < 0), (since >= 0) * _DECAY ** np.abs(since))
    matrix = np.column_stack([*calendar.values(), ends, *shocks])
    return Dictionary(
        axis,
        observed,
        unknown,
        matrix,
        tuple(calendar),
        likely,
        range(len(calendar), len(calendar) + ends.shape[1]),
    )
