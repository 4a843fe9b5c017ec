"""One finished adjustment, on arrays."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from x11.core.axis import Axis, Table
from x11.core.errors import SpecError
from x11.preadjust.stages import Decomposition, Preadjusted
from x11.regarima.fit import Fit, Trial
from x11.spec import Mode, Spec


class Run:
    """A spec with what its two stages made of a series."""

    def __init__(self, spec: Spec, preadjusted: Preadjusted, decomposed: Decomposition | None) -> None:
        self.spec, self.preadjusted, self.decomposed = spec, preadjusted, decomposed

    @property
    def observed(self) -> Table:
        """The series as it came in, on the span that was adjusted: NaN in its gaps."""
        values = self.preadjusted.original - self.spec.constant
        values[list(self.preadjusted.missing)] = np.nan
        return Table(self.axis, values)

    @property
    def decomposition(self) -> Decomposition:
        if self.decomposed is None:
            raise SpecError("the spec names no decomposition method, so there is a model but no components")
        return self.decomposed

    @property
    def axis(self) -> Axis:
        return self.preadjusted.axis

    @property
    def mode(self) -> Mode:
        return self.decomposition.mode

    @property
    def model(self) -> Fit | None:
        return self.preadjusted.fit

    @property
    def decisions(self) -> Mapping[str, str | int | float]:
        """The filters that the method chose, and the ratios that decided them."""
        return self.decomposition.decisions

    @property
    def trials(self) -> tuple[Trial, ...]:
        """What automatic identification tried, and why each candidate won or lost."""
        return self.preadjusted.trials

    @property
    def notices(self) -> tuple[str, ...]:
        return self.preadjusted.notices + (self.decomposed.notices if self.decomposed else ())
