"""X-11's last pass, from table D1 to the seasonal factors D10, with its derivatives.

Once its filters are known this pass takes no decision, so it is a smooth map: linear when additive.
Multiplicative series go in and come out as logarithms.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import csr_array

from x11.core.axis import Floats
from x11.passes.weights import SEASONAL_FILTERS, SEASONAL_REACH, SEASONAL_ROWS, henderson_rows
from x11.spec import SeasonalFilter

YEAR, _HALF = 12, 6
_END_RATIOS = {9: 1.0, 13: 3.5, 23: 4.5}


class Sloped(NamedTuple):
    """Values, and their derivatives with respect to each value of D1 (no columns when not wanted)."""

    values: Floats
    slopes: Floats

    def less(self, other: Sloped) -> Sloped:
        return Sloped(self.values - other.values, self.slopes - other.slopes)

    def at(self, positions: Any) -> Sloped:
        return Sloped(self.values[positions], self.slopes[positions])


@dataclass(frozen=True)
class LastPass:
    """One guess at how a series was adjusted."""

    log: bool
    seasonal_filter: SeasonalFilter
    henderson: int
    backcasts: int = YEAR
    #: The spec named the seasonal filter, which then serves for the first estimate too.
    named_filter: bool = False

    @property
    def seasonalma(self) -> SeasonalFilter:
        return self.seasonal_filter if self.named_filter else "msr"

    @property
    def can_be_run(self) -> bool:
        """Not with the stable filter, nor with a Henderson filter that X-11 would never choose itself."""
        return self.henderson in _END_RATIOS and self.seasonal_filter != "stable"

    def seasonal(self, d1: Floats, *, slopes: bool = False) -> Sloped:
        """D10 on the span of `d1`: backcasts, data and forecasts."""
        length = len(d1)
        series = Sloped(d1, np.eye(length) if slopes else np.empty((length, 0)))
        si = series.at(slice(_HALF, -_HALF)).less(self._average(_centred(length), series))
        first = self._factors(si, self.seasonal_filter if self.named_filter else "s3x3")
        inner = np.arange(length - YEAR)
        first = first.at(np.concatenate([inner[_HALF:YEAR], inner, inner[-YEAR:-_HALF]]))
        trend = self._average(_henderson(length, self.henderson), series.less(first))
        return self._factors(series.less(trend), self.seasonal_filter)

    def _factors(self, si: Sloped, name: str) -> Sloped:
        length = len(si.values)
        smooth = self._average(_seasonal(length, name), si)
        level = self._average(_centred(length), smooth)
        return smooth.less(level.at(np.clip(np.arange(length) - _HALF, 0, length - YEAR - 1)))

    def _average(self, weights: Any, series: Sloped) -> Sloped:
        if not self.log:
            return Sloped(weights @ series.values, weights @ series.slopes)
        levels = np.exp(series.values)
        # Henderson's negative weights can take a wild series' trend below zero.
        means = np.maximum(weights @ levels, 1e-3 * levels.min())
        return Sloped(np.log(means), weights @ (levels[:, None] * series.slopes) / means[:, None])


@lru_cache(maxsize=16)
def _centred(length: int) -> Any:
    weights = np.array([0.5, *[1.0] * (YEAR - 1), 0.5]) / YEAR
    return csr_array(sum(w * np.eye(length - YEAR, length, lag) for lag, w in enumerate(weights)))


@lru_cache(maxsize=32)
def _henderson(length: int, terms: int) -> Any:
    return csr_array(_matrix(length, henderson_rows(terms, _END_RATIOS[terms]), terms // 2))


@lru_cache(maxsize=32)
def _seasonal(length: int, name: str) -> Any:
    kind, matrix = SEASONAL_FILTERS.index(name), np.zeros((length, length))
    for month in range(YEAR):
        years = len(range(month, length, YEAR))
        matrix[month::YEAR, month::YEAR] = _matrix(years, SEASONAL_ROWS[kind], int(SEASONAL_REACH[kind]))
    return csr_array(matrix)


def _matrix(length: int, rows: Floats, reach: int) -> Floats:
    """A filter with its end weights. A row longer than the data gives the data's mean."""
    matrix = np.full((length, length), 1 / length)
    for at in range((length + 1) // 2):
        distance = min(at, reach)
        if at + reach < length:
            matrix[at] = 0.0
            matrix[at, at - distance : at + reach + 1] = rows[distance, : distance + reach + 1]
        matrix[-1 - at] = matrix[at, ::-1]
    return matrix
