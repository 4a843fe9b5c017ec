"""The record of what identification tried, and the attempts that it may see fail."""

from __future__ import annotations

import math
from collections.abc import Mapping

from x11.core.errors import AdjustmentError
from x11.regarima.fit import Trial
from x11.regarima.model import Estimate, RegArima


class Trace(list[Trial]):
    def attempt(
        self,
        stage: str,
        name: str,
        model: RegArima,
        tolerance: float | None = None,
        *,
        with_slopes: bool = False,
    ) -> Estimate | None:
        """A candidate that cannot be estimated loses, and stops nothing."""
        try:
            return model.estimate(tolerance, with_slopes=with_slopes)
        except AdjustmentError as error:
            self.append(Trial(stage, name, "estimation", math.inf, False, str(error)))
            return None

    def contest(self, stage: str, criterion: str, values: Mapping[str, float], winner: str) -> None:
        """Candidates of which the lowest value wins, unless a simpler one comes close enough."""
        least = min(values.values())
        for name, value in values.items():
            gap = value - values[winner]
            if name == winner:
                reason = f"lowest {criterion}" if value == least else "close, and preferred"
            elif gap >= 0:
                reason = f"{criterion} is {gap:.4g} above that of {winner}"
            else:
                reason = f"{criterion} is only {-gap:.4g} below that of {winner}"
            self.append(Trial(stage, name, criterion, value, name == winner, reason))
