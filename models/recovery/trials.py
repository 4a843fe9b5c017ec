"""Runs candidate models on one series, and keeps each one's distance from the official figures."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

import x11
from models.recovery.pair import Pair
from models.schema.model import Model
from x11 import AdjustmentError, Arima, Result
from x11.core.axis import Floats

#: A model reproduces a series when it is within so many index points of it in every month.
MATCH = 0.005
HOLIDAYS = ("carnaval", "corpus")
#: Centring years are tried this far to either side of the PMC's rule.
_YEARS = 10
#: Short of a match, a longer model comes closer by chance, and must gain this factor with each term.
_TERM_PRICE = 1.1


@dataclass
class Trials:
    pair: Pair
    #: The largest gap of each model tried, in index points, in the order of trial.
    gaps: dict[Model, float] = field(default_factory=dict)

    @property
    def rounding(self) -> float:
        """The gap that the rounding of the official figures leaves, with the optimiser's tolerance."""
        return self.pair.step / 2 + 3e-5

    @property
    def matched(self) -> bool:
        return min(self.gaps.values()) <= max(MATCH, self.rounding)

    @property
    def best(self) -> Model:
        """The first tried of the closest. Leaving IBGE's outlier search out must make the difference."""
        usual = {model: gap for model, gap in self.gaps.items() if model.outlier_search}
        good = max(MATCH, self.rounding) if self.matched else 2 * min(self.gaps.values())
        gaps = usual if min(usual.values(), default=np.inf) <= good else self.gaps
        price = 1.0 if self.matched else _TERM_PRICE
        return min(gaps, key=lambda model: max(gaps[model], self.rounding) * price ** _terms(model))

    def try_out(self, model: Model) -> Result | None:
        """None when the model cannot adjust this series."""
        if self.gaps and min(self.gaps.values()) < np.inf:  # there must be something to answer with
            self.pair.budget.check()
        try:
            return x11.adjust(self.pair.raw, model.spec(self.pair.axis.end.year))
        except AdjustmentError:
            return None

    def run(self, model: Model) -> Result | None:
        """The same, and its gap is kept."""
        result = self.try_out(model)
        self.gaps[model] = np.inf if result is None else float(np.abs(self.apart(result)).max())
        return result

    def gap(self, model: Model) -> float:
        if model not in self.gaps:
            self.run(model)
        return self.gaps[model]

    def mean_gap(self, model: Model) -> float:
        """Smoother than the largest, and so the better guide. 0 when only the rounding is left."""
        if (result := self.run(model)) is None:
            return np.inf
        return 0.0 if self.gaps[model] <= self.rounding else float(np.abs(self.apart(result)).mean())

    def apart(self, result: Result) -> Floats:
        return (result.decomposition.adjusted - self.pair.official)[self.pair.rows]

    def centred(self, model: Model) -> list[Model]:
        """Under each centring year, from the PMC's rule outwards; nothing for a model without holidays."""
        if not any(name in model.regressors for name in HOLIDAYS):
            return []
        usual = self.pair.axis.end.year + 1
        years = range(max(usual - _YEARS, self.pair.axis.start.year), usual + _YEARS + 1)
        nearest = sorted(years, key=lambda year: abs(year - usual))
        return [model.model_copy(update={"centring_year": year}) for year in nearest]


def _terms(model: Model) -> int:
    return len(Arima.parse(model.arima).parameter_names) + ("const" in model.regressors)
