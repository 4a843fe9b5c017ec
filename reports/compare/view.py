"""A comparison with the words, units and pens that all parts of its page share."""

from __future__ import annotations

from pathlib import Path

import numpy as np

from reports.layout.charts import MAIN, PALETTE, Pen
from reports.layout.document import Cell, number_cell
from reports.text.language import Language, packaged_phrases
from x11.compare.comparison import Comparison
from x11.core.axis import Axis
from x11.diagnostics.roughness import RECENT_YEARS


class View:
    """Call it for a phrase of this page. `say` has the phrases and formats that all pages share."""

    def __init__(self, comparison: Comparison, say: Language) -> None:
        self.comparison, self.opinions, self.say = comparison, comparison.opinions, say
        self.axis = comparison.first.axis
        #: The method that the others are set against.
        self.reference = next(iter(self.opinions))
        self._words = packaged_phrases(say.code, Path(__file__).parent)
        self.rate_digits = 1 if comparison.percent else _digits(float(np.abs(comparison.rates).mean()), 2)
        self.level_digits = _digits(float(np.abs(comparison.first.decomposition.adjusted).mean()), 4)

    def __call__(self, key: str, /, **values: object) -> str:
        period, periods = self._words[f"units.{self.axis.frequency}"].split()
        return self._words[key].format(period=period, periods=periods, **values)

    def name(self, method: str) -> str:
        return self(f"short.{method}")

    def pen(self, method: str) -> Pen:
        return MAIN if method == self.reference else PALETTE[list(self.opinions).index(method)]

    @property
    def rate_unit(self) -> str:
        return self("percent" if self.comparison.percent else "differences")

    @property
    def recent(self) -> Axis:
        """The last years, each of whose periods has a rate."""
        return self.axis.extended(min(RECENT_YEARS * self.axis.frequency - self.axis.length, -1), 0)

    def rate(self, value: float) -> str:
        write = self.say.percent if self.comparison.percent else self.say.number
        return write(value, self.rate_digits, signed=True)

    def rate_cell(self, value: float, more_digits: int = 0) -> Cell:
        return number_cell(self.say, value, self.rate_digits + more_digits)

    def rate_period(self, position: int) -> str:
        """The period of a rate, by its position among the rates."""
        return self.say.short_periods(self.axis)[1:][position]


def _digits(size: float, significant: int) -> int:
    """The decimals that give a number of this size so many significant digits."""
    return int(np.clip(significant - 1 - np.floor(np.log10(size or 1.0)), 0, 8))
