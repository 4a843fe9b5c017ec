"""The series as the model sees it: transformed, and with the spans and options that stay fixed."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from x11.core.axis import Axis, Floats, Table
from x11.core.errors import SpecError
from x11.core.lazy import lazy
from x11.regarima.design import Column, columns, first_decay, transfer_columns
from x11.regarima.transforms import Scale
from x11.spec import Outlier, Preset, Regressor, Spec, Transfer, UserRegressor


@dataclass(frozen=True, eq=False)
class Data:
    """One series under one transform. Many candidate models share it, and its columns."""

    spec: Spec
    log: bool
    #: Transformed and free of prior factors, on the observed span. Gaps hold a placeholder.
    series: Table
    #: Positions of the gaps on the observed span.
    missing: tuple[int, ...]
    #: Of the transform at the original values, which the likelihood's Jacobian needs.
    log_slopes: Floats
    #: The span that the model is estimated on.
    axis: Axis
    #: With backcasts and forecasts.
    extended: Axis
    #: On which columns are built: `extended`, and at least a year past the data.
    wide: Axis
    #: The δs at which the transfer functions stand, once they have moved from their start.
    decays: Mapping[Transfer, tuple[float, ...]] = field(default_factory=dict)
    _columns: dict[Regressor, list[Column]] = field(default_factory=dict, init=False)

    @property
    def scale(self) -> Scale:
        return Scale("log" if self.log else self.spec.power or "none")

    def decay_presets(self, transfer: Transfer) -> list[Preset]:
        """The name and the start of each δ, and whether it is fixed."""
        given, name = (
            {each.name.lower(): each for each in self.spec.presets},
            transfer.label(self.axis.frequency),
        )
        own = (
            Preset(f"{name} delta{lag}", value, bool(transfer.decay))
            for lag, value in enumerate(first_decay(transfer), 1)
        )
        return [given.get(each.name.lower(), each) for each in own]

    def decay(self, transfer: Transfer) -> tuple[float, ...]:
        return self.decays.get(transfer) or tuple(each.value for each in self.decay_presets(transfer))

    def columns(self, regressor: Regressor) -> list[Column]:
        built = self._columns.get(regressor)
        if built is None:
            if isinstance(regressor, UserRegressor):
                self._check_coverage(regressor)
            axes, rate = (self.wide, self.series.axis), self.spec.tc_rate
            if isinstance(regressor, Transfer):
                built = transfer_columns(regressor, *axes, self.decay(regressor), rate)
            else:
                built = columns(regressor, *axes, log=self.log, tc_rate=rate)
            self._columns[regressor] = built
        return built

    def under(self, spec: Spec) -> Data:
        """With a spec that differs only in its presets, so that the columns built still serve."""
        other = replace(self, spec=spec)
        other._columns.update(self._columns)
        return other

    @lazy
    def gap_columns(self) -> list[Column]:
        """An additive outlier at each missing value frees the likelihood from its placeholder."""
        gaps = (Outlier("AO", self.series.axis.date(position)) for position in self.missing)
        return [replace(column, name=f"MV{column.name[2:]}") for gap in gaps for column in self.columns(gap)]

    def jacobian(self, effective: int) -> float:
        """What brings the log-likelihood of the last `effective` values to the original scale."""
        return float(np.add.reduce(self.log_slopes[self.axis.within(self.series.axis)][-effective:]))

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
