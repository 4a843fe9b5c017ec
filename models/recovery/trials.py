"""Tries candidate models on one series, and keeps each one's distance from the official figures."""

from __future__ import annotations

import numpy as np

from models.recovery.orders import NOTHING_FIXED, Orders
from models.recovery.pair import Pair
from models.recovery.sketch import FAILURES, Sketch, Sketcher
from models.schema.model import Model

HOLIDAYS = ("carnaval", "corpus")
#: Centring years are tried this far to either side of the PMC's rule.
_YEARS = 10
#: Short of a match, a longer model comes closer by chance, and must gain this factor with each term.
_TERM_PRICE = 1.1
#: And one that leaves IBGE's recipe must gain this with each departure.
_DEPARTURE_PRICE = 2.0
_REMEMBERED = 200


class Trials:
    def __init__(self, pair: Pair) -> None:
        self.pair = pair
        #: The largest gap of each model tried, in index points, in the order of trial.
        self.gaps: dict[Model, float] = {}
        self._closest = np.inf
        self._sketcher = Sketcher(pair)
        self._sketches: dict[Model, Sketch | None] = {}

    @property
    def matched(self) -> bool:
        return self._closest <= self.pair.tolerance

    @property
    def exact(self) -> bool:
        return self._closest <= self.pair.exactly

    @property
    def ranked(self) -> list[Model]:
        """The best answer first: a match that keeps to IBGE's recipe, then the closest, then the earliest."""

        def rank(model: Model) -> tuple[int, int, float]:
            gap = max(self.gaps[model], self.pair.exactly)
            departures = 2 * bool(model.parameters) + bool(model.coefficients)
            departures += (not model.outlier_search) + (model.backcasts == 0)
            if gap <= self.pair.tolerance:
                return 0, departures, gap
            orders = Orders.of(model)
            terms = orders.parameters + orders.constant
            return 1, 0, gap * _TERM_PRICE**terms * _DEPARTURE_PRICE**departures

        return sorted(self.gaps, key=rank)

    def sketch(self, model: Model) -> Sketch | None:
        """None when the model cannot adjust this series."""
        if model not in self._sketches:
            self.pair.budget.check()
            if len(self._sketches) > _REMEMBERED:
                del self._sketches[next(iter(self._sketches))]
            try:
                self._sketches[model] = self._sketcher.sketch(model)
            except FAILURES:
                self._sketches[model] = None
        return self._sketches[model]

    def gap(self, model: Model) -> float:
        if model not in self.gaps:
            sketch = self.sketch(model)
            gap = float(np.abs(sketch.apart).max()) if sketch else np.inf
            self.gaps[model] = gap if np.isfinite(gap) else np.inf
            self._closest = min(self._closest, self.gaps[model])
        return self.gaps[model]

    def mean_gap(self, model: Model) -> float:
        """Smoother than the largest, and so the better guide. 0 when nothing is left to explain."""
        if (gap := self.gap(model)) <= self.pair.exactly:
            return 0.0
        sketch = self.sketch(model) if gap < np.inf else None
        return float(np.abs(sketch.apart).mean()) if sketch else np.inf

    def spelt_out(self, model: Model) -> Model:
        """With the outliers that its search finds listed, and the search off."""
        sketch = self.sketch(model) if model.outlier_search else None
        listed = model.with_outliers(each.name for each in sketch.outliers) if sketch else model
        return listed.model_copy(update={"outlier_search": (), "critical_value": None})

    def centred(self, model: Model, reach: int = _YEARS) -> list[Model]:
        """Under each centring year, from its own outwards. Only itself where the year cannot matter."""
        if not has_holidays(model) or (model.decomposition == "additive" and Orders.of(model).sd):
            return [model]
        usual = self.pair.usual_year
        own = model.centring_year or usual
        years = sorted({own, *self.years}, key=lambda year: abs(year - own))
        near = (year for year in years if reach == _YEARS or abs(year - own) <= reach)
        return [model.model_copy(update={"centring_year": None if year == usual else year}) for year in near]

    def best_centred(self, model: Model) -> Model:
        if self.gap(model) <= self.pair.exactly:
            return model
        return min(self.centred(model), key=self.mean_gap)

    @property
    def years(self) -> list[int]:
        """From the PMC's rule outwards."""
        usual = self.pair.usual_year
        years = range(max(usual - _YEARS, self.pair.axis.start.year), usual + _YEARS + 1)
        return sorted(years, key=lambda year: abs(year - usual))


def has_holidays(model: Model) -> bool:
    return any(name in model.regressors for name in HOLIDAYS)


def searching(model: Model) -> Model:
    """With IBGE's outlier search on."""
    return model.model_copy(update={"outlier_search": Model.model_fields["outlier_search"].default})


def estimated(model: Model) -> Model:
    return model.model_copy(update=NOTHING_FIXED)
