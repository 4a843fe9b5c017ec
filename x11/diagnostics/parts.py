"""A result as the diagnostics read it: plain arrays, whichever method made them."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Literal, get_args

import numpy as np

from x11.components.tables import without
from x11.core.axis import UNITS, Axis, Floats, Table, highest, lowest
from x11.core.lazy import lazy
from x11.preadjust.stages import Removed
from x11.regarima.fit import Fit
from x11.run.outcome import Run
from x11.spec import X11

#: X-13's spectra and its second set of QS tests look at this many observations.
RECENT = 96
#: Relative movements smaller than this are rounding error.
_ROUNDING = 1e-11
_CALENDAR: tuple[Removed, ...] = ("td", "holiday", "length")


class Parts:
    """Arrays lie on the observed span. Trend and irregular are free of the model's outliers."""

    def __init__(self, result: Run) -> None:
        self.result = result
        self.axis = result.axis
        self.frequency = result.axis.frequency
        self.unit = UNITS.get(self.frequency, "period")
        self.model = result.model
        self.decomposed = result.decomposed is not None
        self.ratios = result.mode != "add" if self.decomposed else result.preadjusted.multiplicative
        self.original = result.preadjusted.original
        self.by_x11 = self.decomposed and isinstance(result.spec.method, X11) and "d8x" in self.tables
        self._largest = highest(np.abs(self.original))
        #: The size, on the scale where components add, below which a movement is rounding error.
        self.noise = _ROUNDING * (1.0 if self.ratios else self._largest)

    @property
    def tables(self) -> Mapping[str, Table]:
        return self.result.decomposition.tables

    @property
    def fit(self) -> Fit:
        assert self.model is not None
        return self.model

    @property
    def differences(self) -> int:
        return self.model.arima.d + self.model.arima.seasonal_d if self.model else 0

    @lazy
    def adjusted(self) -> Floats:
        """Before any forcing to yearly totals."""
        found = self.tables["d11"].on(self.axis) if self.by_x11 else self.result.decomposition.adjusted
        return found + self.result.spec.constant

    @lazy
    def adjusted_without_effects(self) -> Floats:
        return self.without(self.adjusted, *self.not_final("ao", "ls", "tc", "user"))

    @lazy
    def trend(self) -> Floats:
        spec = self.result.spec
        return self.without(
            self.result.decomposition.trend + spec.constant, *self.not_final("ls", *spec.in_trend)
        )

    @lazy
    def irregular(self) -> Floats:
        if self.by_x11:
            return self.tables["d13x"].on(self.axis)
        return self.without(self.result.decomposition.irregular, "ao", "tc")

    @lazy
    def linear(self) -> Floats:
        """The series less every regression effect, those estimated from the irregular among them."""
        if not self.decomposed:
            return self.result.preadjusted.linear.on(self.axis)
        others = (kind for kind in get_args(Removed) if kind not in _CALENDAR)
        return self.without(self.remove(self.original, self.result.decomposition.calendar), *others)

    @lazy
    def tested_si(self) -> Table:
        """The SI ratios as X-13 tests them: with any backcasts, and in logs under the log-additive mode."""
        if not self.by_x11:
            return Table(self.axis, self.remove(self.linear, self.trend))
        return self._to_the_end("d8x")

    @property
    def si_centre(self) -> float:
        return float(self.ratios and self.result.mode != "logadd")

    @lazy
    def seasonal(self) -> Table:
        """With any backcasts."""
        if not self.by_x11:
            return Table(self.axis, self.result.decomposition.seasonal)
        return self._to_the_end("d10x")

    @property
    def recent_residuals(self) -> int:
        """How many fall in the series' last eight years; all eight of a model span that ends long before."""
        model, axis = self.fit.axis, self.axis
        count = min(RECENT, axis.length) - (axis.first + axis.length - model.first - model.length)
        return count if count >= 3 * self.frequency else RECENT

    def modified(self, name: Literal["original", "adjusted", "irregular"]) -> Floats:
        """Without the model's outliers and, but for the original, without X-11's extreme values."""
        if name == "original":
            return self.linear
        if name == "irregular":
            return self.tables["e3"].values if self.by_x11 else self.irregular
        return self.without(self.tables["e2"].values, "ls") if self.by_x11 else self.adjusted_without_effects

    def not_final(self, *kinds: Removed) -> list[Removed]:
        """Those effects that the spec leaves in the adjusted series."""
        return [kind for kind in kinds if kind not in self.result.spec.final]

    def without(self, values: Floats, *kinds: Removed) -> Floats:
        return without(self.result.preadjusted, values, self.axis, *kinds)

    def remove(self, values: Floats, component: Floats) -> Floats:
        if not self.ratios:
            return values - component
        return np.divide(values, component, out=np.ones(len(values)), where=component != 0)

    def levelled(self, values: Floats) -> Floats:
        """On the scale where the components add. A pseudo-additive series with zeros is only rescaled."""
        if not self.ratios:
            return values
        return np.log(values) if lowest(values) > 0 else values / np.abs(values).mean()

    def about_zero(self, component: Floats) -> Floats:
        deviations = component - float(self.ratios)
        return deviations if highest(np.abs(deviations)) > self.noise else np.zeros(len(component))

    def denoised(self, changes: Floats) -> Floats:
        """Changes in the series' units, as zeros when they differ by rounding error alone."""
        steady = highest(changes) - lowest(changes) <= _ROUNDING * self._largest
        return np.zeros(len(changes)) if steady else changes

    def _to_the_end(self, name: str) -> Table:
        table = self.tables[name]
        axis = Axis(table.axis.first, self.axis.first + self.axis.length - table.axis.first, self.frequency)
        return Table(axis, table.on(axis))
