"""From the fitted model to the components, with the regression effects put back."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

import numpy as np

from x11.components.recompose import Components, finish, put_back
from x11.core.axis import Floats, Table
from x11.core.errors import SeriesError
from x11.methods.seats.extraction import extract
from x11.methods.seats.saved import component_tables, error_tables
from x11.methods.seats.substitution import Chosen, choose, has_constant
from x11.methods.split import Sample, from_logs
from x11.preadjust.stages import Decomposition, Preadjusted
from x11.spec import Seats, Spec


def decompose(preadjusted: Preadjusted, spec: Spec, options: Seats) -> Decomposition:
    """Decompose a pre-adjusted series by its ARIMA model.

    Example:
        >>> spec = Spec("log", AIRLINE)
        >>> decompose(adjust(series, spec).preadjusted, spec, Seats()).method
        'seats'
    """
    chosen, axis = choose(preadjusted, options), preadjusted.axis
    found = chosen.components
    if axis.length <= found.model.ar.size:
        raise SeriesError(
            f"seats needs more than {found.model.ar.size} values for {chosen.fit.arima} and the series has "
            f"{axis.length}; use a simpler model"
        )
    sample = Sample.of(preadjusted)
    forecasts = sample.extended.axis.length - sample.observed.stop
    ahead = max(forecasts, axis.frequency)
    parts = extract(sample.values, found, constant=has_constant(chosen.fit), ahead=ahead)
    trend, seasonal, transitory = parts["trend"], parts["seasonal"], parts["transitory"]
    if sample.log:
        trend, seasonal = from_logs(trend, seasonal, parts["irregular"][: axis.length], axis.frequency)
        transitory = np.exp(transitory)

    span = axis.extended(0, forecasts)
    factors = Table(axis.extended(0, ahead), seasonal)
    components = put_back(preadjusted, spec, sample.mode, factors, Table(span, trend[: span.length]))
    published = _as_calendar(components, transitory) if chosen.trading_day else components
    moving = None if found.transitory.absent else transitory[: span.length]
    return finish(
        "seats",
        published,
        preadjusted,
        spec,
        partial(component_tables, components, published.adjusted, moving, preadjusted, spec),
        partial(error_tables, published, chosen, axis),
        decisions=_decisions(chosen),
        notices=chosen.notices,
    )


def _as_calendar(components: Components, effect: Floats) -> Components:
    """Move an effect from the irregular to the calendar component."""
    remove, combine = (np.subtract, np.add) if components.mode == "add" else (np.divide, np.multiply)
    inside, ahead = effect[: components.axis.length], components.calendar.axis
    return replace(
        components,
        adjusted=remove(components.adjusted, inside),
        irregular=remove(components.irregular, inside),
        linear_irregular=remove(components.linear_irregular, inside),
        calendar=Table(ahead, combine(components.calendar.values, effect)),
        factors=Table(ahead, combine(components.factors.values, effect)),
    )


def _decisions(chosen: Chosen) -> dict[str, str | int | float]:
    """The degree of each component's AR polynomial, and the irregular's variance over the innovations'."""
    model = chosen.components.model
    return {
        "decomposed_model": str(chosen.fit.arima),
        "trend_order": model.trend.whole.size - 1,
        "seasonal_order": model.seasonal.whole.size - 1,
        "transitory_order": model.transitory.whole.size - 1,
        "irregular_variance": max(chosen.components.noise_variance, 0.0),
    }
