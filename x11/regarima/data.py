"""The series as the model sees it: transformed, and with the spans and options that stay fixed."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from x11 import calendar
from x11.core.axis import Axis, Floats, Table
from x11.core.errors import SpecError
from x11.regarima.design import Column, columns
from x11.spec import Outlier, Regressor, Spec, UserRegressor


@dataclass(frozen=True, eq=False)
class Data:
    """One series under one transform. Many candidate models share it, and its columns."""

    spec: Spec
    log: bool
    #: Transformed and free of prior factors, on the observed span. Gaps hold a placeholder.
    series: Table
    #: Positions of the gaps on the observed span.
    missing: tuple[int, ...]
    #: The logarithms of the original values, which the likelihood's Jacobian needs.
    log_original: Floats
    #: The span that the model is estimated on.
    axis: Axis
    #: With backcasts and forecasts.
    extended: Axis
    #: On which columns are built: `extended`, and at least a year past the data.
    wide: Axis
    _columns: dict[Regressor, list[Column]] = field(default_factory=dict, init=False)

    def columns(self, regressor: Regressor) -> list[Column]:
        built = self._columns.get(regressor)
        if built is None:
            if isinstance(regressor, UserRegressor):
                self._check_coverage(regressor)
            built = columns(regressor, self.wide, self.series.axis, log=self.log, tc_rate=self.spec.tc_rate)
            self._columns[regressor] = built
        return built

    def under(self, spec: Spec) -> Data:
        """With a spec that differs only in its presets, so that the columns built still serve."""
        other = replace(self, spec=spec)
        other._columns.update(self._columns)
        return other

    @cached_property
    def gap_columns(self) -> list[Column]:
        """An additive outlier at each missing value frees the likelihood from its placeholder."""
        gaps = (Outlier("AO", self.series.axis.date(position)) for position in self.missing)
        return [replace(column, name=f"MV{column.name[2:]}") for gap in gaps for column in self.columns(gap)]

    @cached_property
    def log_leap_year(self) -> Floats:
        return np.log(calendar.leap_year_factor(self.wide))

    def jacobian(self, effective: int) -> float:
        """What brings the log-likelihood of the last `effective` values to the original scale."""
        return -float(np.sum(self.log_original[self.axis.within(self.series.axis)][-effective:]))

    def _check_coverage(self, regressor: UserRegressor) -> None:
        needed = self.extended
        own = Axis.starting(regressor.start, len(regressor.values), needed.frequency)
        if own.first > needed.first:
            raise SpecError(
                f"user regressor {regressor.name} starts in {own.label(0)}, but the series and its "
                f"backcasts start in {needed.label(0)}; give earlier values or ask for fewer backcasts"
            )
        if own.end < needed.end:
            raise SpecError(
                f"user regressor {regressor.name} ends in {own.label(own.length - 1)}, before the forecasts "
                f"do in {needed.label(needed.length - 1)}; give later values or ask for fewer forecasts"
            )
