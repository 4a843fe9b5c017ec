"""How well a model forecasts the last years of its own data."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from x11.core.axis import Axis, Table
from x11.core.errors import SeriesError
from x11.regarima.design import can_be_estimated
from x11.regarima.forecast import expected
from x11.regarima.model import Estimate
from x11.spec import Interval, Regressor

_YEARS = 3


def year_ahead_errors(estimate: Estimate, *, out_of_sample: bool = False) -> list[float]:
    """The mean absolute percentage error of forecasting each of the last three years, the latest first.

    Out of sample, each year is forecast by a model estimated without it, and outliers count as known.
    """
    model, axis = estimate.model, estimate.model.data.axis
    year = axis.frequency
    if model.effective - _YEARS * year <= model.arima.degrees(year)[0]:
        raise SeriesError(f"{model.arima} needs a longer series to have its forecasts checked")
    if out_of_sample:
        estimate = _without_late_outliers(estimate, axis.extended(0, -_YEARS * year))
    data = estimate.model.data
    back = data.scale.back
    recent = back(data.series.on(axis)[-_YEARS * year :])
    errors = []
    for ago in range(1, _YEARS + 1):
        known = axis.extended(0, -ago * year)
        if out_of_sample:
            estimate = replace(estimate.changed(), data=replace(data, axis=known)).estimate()
        actual = recent[(_YEARS - ago) * year :][:year]
        scale = actual if recent.min() > 0 else (1 + np.abs(recent).sum()) / recent.size
        errors.append(100 * float(np.mean(np.abs(actual - back(expected(estimate, known, year))) / scale)))
    return errors


def _without_late_outliers(estimate: Estimate, early: Axis) -> Estimate:
    """The same parameters, on a series that is free of the outliers and gaps after `early`."""
    model, data = estimate.model, estimate.model.data

    def is_early(regressor: Regressor) -> bool:
        if isinstance(regressor, Interval) and regressor.kind != "TL":
            return early.position(regressor.end) < early.length
        return can_be_estimated(regressor, early)

    missing = tuple(gap for gap in data.missing if data.series.axis.first + gap < early.first + early.length)
    shorter = estimate.changed(
        tuple(filter(is_early, model.regressors)), tuple(filter(is_early, model.found))
    )
    shorter = replace(shorter, data=replace(data, missing=missing))
    kept = {column.name for column in shorter.columns}
    values = data.series.values.copy()
    for column, coefficient in zip(model.columns, estimate.coefficients, strict=True):
        if column.name not in kept:
            values -= coefficient * column.values[data.series.axis.within(data.wide)]
    cleaned = replace(shorter.data, series=Table(data.series.axis, values))
    return replace(estimate, model=replace(shorter, data=cleaned))
