"""The tables of SEATS, under the names that X-13 saves them by."""

from __future__ import annotations

import numpy as np

from x11.components.recompose import Components
from x11.components.tables import cut, factor_span, in_percent, without
from x11.core.axis import Axis, Floats, Table
from x11.methods.seats.substitution import Chosen, has_constant
from x11.methods.seats.uncertainty import error_covariance
from x11.preadjust.stages import Preadjusted
from x11.spec import Spec


def component_tables(
    components: Components, adjusted: Floats, transitory: Floats | None, preadjusted: Preadjusted, spec: Spec
) -> dict[str, Table]:
    """S10 to S18, their copies in percent, and the components' forecasts.

    As in X-13, a transitory component that leaves `adjusted` counts in S18 and not in S16, and the
    seasonal forecasts include the calendar effects. Seasonal outliers count in S16 and not in S10.
    """
    ratios, span, axis = components.mode != "add", components.axis, preadjusted.axis
    ahead = components.seasonal.axis
    remove = np.divide if ratios else np.subtract
    irregular = components.irregular if transitory is None else remove(components.irregular, transitory)
    with np.errstate(divide="ignore", invalid="ignore"):
        adjustment_ratios = np.nan_to_num(preadjusted.extended.on(span) / adjusted, nan=1.0)
    whole = {
        "s10": Table(ahead, without(preadjusted, components.seasonal.values, ahead, "so")),
        "s11": Table(span, adjusted),
        "s12": Table(span, components.trend),
        "s13": Table(span, irregular),
        "s16": components.factors,
        "s18": Table(span, adjustment_ratios),
    }
    percent, forecasts = {"pss": "s10", "psi": "s13", "psa": "s16"}, {"sfd": "s16"}
    if transitory is not None:
        whole["s14"], percent["psc"], forecasts["yfd"] = Table(span, transitory), "s14", "s14"
    appended = factor_span(preadjusted, spec)
    tables = {name: cut(table, appended) for name, table in whole.items()}
    tables |= in_percent(tables, ratios, **percent)
    if span.length > axis.length:
        future = Axis(axis.first + axis.length, span.length - axis.length, axis.frequency)
        later = {"tfd": whole["s12"], "afd": whole["s11"], **in_percent(whole, ratios, **forecasts)}
        tables |= {name: cut(table, future) for name, table in later.items()}
    return tables


def error_tables(components: Components, chosen: Chosen, axis: Axis) -> dict[str, Table]:
    """Standard errors of the adjusted series, the trend, the seasonal and the adjusted series' change.

    The first two are in the series' units. Under a log the others are in percentage points.
    """
    found, fit = chosen.components, chosen.fit
    freedom = max(fit.effective - len(fit.arma) - has_constant(fit), 1)
    variance = fit.variance * found.scale * fit.effective / freedom
    removed = variance * error_covariance(*chosen.removed_and_kept, axis.length)
    seasonal = removed
    if chosen.trading_day:
        seasonal = variance * error_covariance(found.seasonal, found.adjusted, axis.length)
    not_trend = found.seasonal + found.transitory + found.irregular
    trend = variance * error_covariance(found.trend, not_trend, axis.length)
    variances = np.diag(removed)
    of_change = np.sqrt(np.maximum(variances[1:] + variances[:-1] - 2 * np.diag(removed, 1), 0))
    of_adjusted, of_seasonal, of_trend = (np.sqrt(np.diag(each)) for each in (removed, seasonal, trend))
    if components.mode != "add":
        adjusted = components.adjusted[: axis.length]
        of_adjusted, of_trend = of_adjusted * adjusted, of_trend * components.trend[: axis.length]
        of_seasonal = 100 * of_seasonal * components.seasonal.on(axis)
        of_change = 100 * of_change * adjusted[1:] / adjusted[:-1]
    return {
        "ase": Table(axis, of_adjusted),
        "tse": Table(axis, of_trend),
        "sse": Table(axis, of_seasonal),
        "change_se": Table(axis.extended(-1, 0), of_change),
    }
