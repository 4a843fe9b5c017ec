"""The scales on which a series can be modelled, with X-13's constants."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from x11.core.axis import Floats, Table, lowest
from x11.core.errors import SeriesError
from x11.spec.whole import Transform

_POWERS: dict[object, float] = {"log": 0.0, "none": 1.0, "sqrt": 0.5, "inverse": -1.0}


class Scale(NamedTuple):
    """`name` is a transform other than `auto`, or a Box-Cox power."""

    name: Transform | float

    @property
    def power(self) -> float:
        return _POWERS[self.name] if isinstance(self.name, str) else self.name

    def check(self, series: Table) -> None:
        values, logistic = series.values, self.name == "logistic"
        if self.name == "none" or (lowest(values) > 0 and not logistic):
            return
        if (bad := np.flatnonzero((values <= 0) | (logistic & (values >= 1)))).size:
            raise SeriesError(
                f"the {self.name} transform needs {'values in (0, 1)' if logistic else 'positive values'}"
                f", but {series.axis.label(bad[0])} is {values[bad[0]]:g}; "
                "use an additive adjustment (transform 'none')"
            )

    def forward(self, values: Floats) -> Floats:
        if self.name == "logistic":
            return np.log(values / (1 - values))
        if (power := self.power) in (0, 1):
            return values if power else np.log(values)
        return np.asarray(power**2 + (values**power - 1) / power)

    def back(self, values: Floats) -> Floats:
        """Past the end of a power's range, that end: 0, or infinity."""
        if self.name == "logistic":
            return np.asarray(1 / (1 + np.exp(-values)))
        if (power := self.power) in (0, 1):
            return values if power else np.exp(values)
        with np.errstate(divide="ignore"):
            return np.asarray(np.maximum(1 + power * (values - power**2), 0) ** (1 / power))

    def log_slopes(self, values: Floats) -> Floats:
        """Their sum brings a likelihood back to the original scale."""
        if self.name == "logistic":
            return -np.log(values * (1 - values))
        return np.zeros(len(values)) if self.name == "none" else (self.power - 1) * np.log(values)
