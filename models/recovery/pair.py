"""A raw series with its official adjusted one."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd

from models.recovery.budget import Budget
from models.schema.errors import ModelError
from x11.core.axis import Axis, Date, Floats, Ints
from x11.core.matching import MATCH

#: What another path to the same maximum of the likelihood may leave.
_OPTIMISER = 5e-4
_MOST_DECIMALS = 6
_FEWEST_MONTHS = 36
_LATE, _BACKCASTS_REACH = 24, 84


def tolerance(official: Floats) -> float:
    """The largest gap of a match: `MATCH`, or these figures' rounding where that is coarser."""
    return max(MATCH, _step(official) / 2 + 2 * _OPTIMISER)


def _step(values: Floats) -> float:
    places = (n for n in range(_MOST_DECIMALS) if np.abs(values.round(n) - values).max() < 1e-9)
    return float(10.0 ** -next(places, _MOST_DECIMALS))


@dataclass(frozen=True, eq=False)
class Pair:
    """`official` lies on the months of `raw`, with NaN where it has no figure."""

    raw: pd.Series[float]
    official: Floats
    #: Every stage of a search holds the pair, and checks this before each costly step.
    budget: Budget = field(default_factory=Budget)

    @classmethod
    def of(cls, raw: pd.Series[float], official: pd.Series[float]) -> Pair:
        raw = raw.dropna()
        if len(raw):
            raw = raw.reindex(pd.period_range(raw.index.min(), raw.index.max(), freq="M"))
        pair = cls(raw, np.asarray(official.reindex(raw.index), np.float64))
        if len(pair.rows) < _FEWEST_MONTHS:
            raise ModelError(
                f"the raw and the official series share {len(pair.rows)} months; {_FEWEST_MONTHS} are needed"
            )
        return pair

    @cached_property
    def axis(self) -> Axis:
        first = self.raw.index[0]
        return Axis.starting(Date(first.year, first.month), len(self.raw))

    @cached_property
    def rows(self) -> Ints:
        """The months that have both figures."""
        return np.flatnonzero(np.isfinite(self.raw.to_numpy() - self.official))

    @cached_property
    def gaps(self) -> tuple[int, ...]:
        """The months that the raw series lacks."""
        return tuple(np.flatnonzero(self.raw.isna()).tolist())

    @cached_property
    def positive(self) -> bool:
        return bool(self.raw.min() > 0 and np.nanmin(self.official) > 0)

    @cached_property
    def step(self) -> float:
        """The last decimal place to which the official figures were rounded."""
        return _step(self.official[self.rows])

    @property
    def coarse(self) -> bool:
        """With so few decimals, a wrong reading of the factors can fit down to the rounding too."""
        return self.step > 5e-4

    @property
    def exactly(self) -> float:
        """The gap that the right model leaves, through rounding and the optimiser's tolerance."""
        return self.step / 2 + _OPTIMISER

    @cached_property
    def tolerance(self) -> float:
        """The largest gap of a match."""
        return tolerance(self.official[self.rows])

    @property
    def late(self) -> bool:
        """Whether the official series starts years after the raw one."""
        return bool(self.rows[0] >= _LATE)

    @property
    def shows_backcasts(self) -> bool:
        """They barely reach an official series that starts years after the raw one."""
        return bool(self.rows[0] < _BACKCASTS_REACH)

    @property
    def usual_year(self) -> int:
        """The last year over which the PMC centres its holidays."""
        return self.axis.end.year + 1

    def scaled(self, log: bool) -> Floats:
        """The raw series on a model's scale, with its gaps bridged."""
        return np.log(self._bridged) if log else self._bridged

    @cached_property
    def _bridged(self) -> Floats:
        return np.asarray(self.raw.interpolate(), np.float64)

    def factors(self, log: bool) -> Floats:
        """What the adjustment took out, in the months `rows`."""
        official = self.official[self.rows]
        return np.asarray(self.scaled(log)[self.rows] - (np.log(official) if log else official))

    def points(self, log: bool) -> Floats:
        """What turns a small difference on a model's scale into index points, in the months `rows`."""
        return self.official[self.rows] if log else np.ones(len(self.rows))

    def usual_change(self, log: bool) -> float:
        """The official series' median monthly change, on a model's scale."""
        return self._usual_changes[log]

    @cached_property
    def _usual_changes(self) -> dict[bool, float]:
        changes = np.maximum(np.abs(np.diff(self.official[self.rows])), self.step)
        logs = (False, True) if self.positive else (False,)
        return {log: float(np.median(changes / self.points(log)[1:])) for log in logs}
