"""The autocorrelations of residuals, and what follows from them."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from x11.core.axis import Floats
from x11.core.lazy import lazy
from x11.stats.tails import Outcome, chi2_tail


@dataclass(frozen=True, eq=False)
class Correlogram:
    """Autocorrelations of the residuals. Every array starts at lag 1."""

    acf: Floats
    count: int
    #: The estimated ARMA coefficients, each of which costs the portmanteau tests a degree of freedom.
    parameters: int

    @lazy
    def acf_errors(self) -> Floats:
        """Bartlett's standard errors."""
        earlier = np.cumsum(self.acf**2) - self.acf**2
        return np.sqrt((1 + 2 * earlier) / self.count)

    @lazy
    def pacf(self) -> Floats:
        """By Durbin and Levinson's recursion."""
        acf, share = self.acf, 1.0
        weights, partial = np.zeros(len(acf)), np.zeros(len(acf))
        for lag in range(len(acf)):
            backwards = weights[:lag][::-1]
            step = float(acf[lag] - backwards @ acf[:lag]) / share
            weights[:lag] -= step * backwards
            weights[lag] = partial[lag] = step
            share *= 1 - step * step
        return partial

    @property
    def pacf_error(self) -> float:
        return 1 / math.sqrt(self.count)

    def ljung_box(self, lag: int) -> Outcome | None:
        """The test of lags 1 to `lag`; None where no degree of freedom is left."""
        if not self.parameters < lag <= len(self.acf):
            return None
        n, acf = self.count, self.acf[:lag]
        statistic = n * (n + 2) * float(acf @ (acf / np.arange(n - 1, n - lag - 1, -1)))
        return Outcome(statistic, chi2_tail(statistic, lag - self.parameters))
