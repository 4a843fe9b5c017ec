"""Parts E and F: the series without their extreme values, their changes, and the MCD moving average."""

from __future__ import annotations

import numpy as np

from x11.components.recompose import Components
from x11.components.tables import NO_VALUE, changes, cut, factor_span, in_percent, quotient, restored, without
from x11.core.axis import Axis, Floats, Table
from x11.passes.prior import Regressions
from x11.preadjust.stages import Preadjusted, Removed
from x11.spec import Spec


def modified_tables(
    components: Components, weights: Floats, preadjusted: Preadjusted, spec: Spec
) -> dict[str, Table]:
    """E1 to E4 and E11, in which the points of zero weight and the model's AO and TC outliers are gone."""
    data, ratios = preadjusted.axis, components.mode != "add"
    observed = data.within(components.axis)
    extreme = weights[observed] <= 0
    original, irregular = preadjusted.original, components.linear_irregular[observed]
    with np.errstate(all="ignore"):
        cleaned = original / irregular if ratios else original - irregular
    e1 = without(preadjusted, np.where(extreme, cleaned, original), data, "ao", "tc")

    # X-13 stands the trend in for an extreme value with every prior factor, and less any final level shift.
    priors: list[Removed] = ["permanent", "temporary"]
    if "td" not in preadjusted.effects:
        priors.append("length")
    stand_in = restored(preadjusted, components.trend[observed], data, *priors)
    if "ls" in spec.final:
        stand_in = without(preadjusted, stand_in, data, "ls")
    e2 = np.where(extreme, stand_in, components.adjusted[observed])
    transient: tuple[Removed, ...] = ("ao", "tc")
    e2 = without(preadjusted, e2, data, *(kind for kind in transient if kind not in spec.final))
    modified = {
        "e1": e1,
        "e2": e2,
        "e3": np.where(extreme, float(ratios), irregular),
        "e11": original - e1 + e2,
    }
    tables = {name: Table(data, values) for name, values in modified.items()}
    tables["e4"] = _yearly_totals(original, components.adjusted[observed], data, ratios)
    tables["e4m"] = _yearly_totals(e1, e2, data, ratios)
    return tables


def _yearly_totals(series: Floats, adjusted: Floats, axis: Axis, ratios: bool) -> Table:
    """The series' total against the adjusted one's, held at every month of each whole calendar year."""
    period = axis.frequency
    whole = axis.extended(-(-axis.first % period), -((axis.first + axis.length) % period))
    before, after = (
        values[whole.within(axis)].reshape(-1, period).sum(axis=1) for values in (series, adjusted)
    )
    return Table(whole, np.repeat(quotient(before, after) if ratios else before - after, period))


def change_tables(
    components: Components, regressions: Regressions, preadjusted: Preadjusted, spec: Spec
) -> dict[str, Table]:
    """E5 to E8, E18 and F1, and the tables that X-13 also saves in percent."""
    data, axis, ratios = preadjusted.axis, components.axis, components.mode != "add"
    observed = data.within(axis)
    series, adjusted = preadjusted.extended.values, components.adjusted
    calendar_adjusted = without(preadjusted, series, axis, "td", "holiday", "length")
    if regressions.calendar and not spec.has_model:
        # Here X-13's E8 keeps calendar effects that came out as priors, and subtracts log-additive factors.
        if not (regressions.inline and regressions.estimates):
            calendar_adjusted = without(preadjusted, series, axis, "length")
        elif components.mode == "logadd":
            calendar_adjusted = series - components.calendar.on(axis)
    usable = ((series > 0) & (adjusted > 0))[observed]
    sources = {"e5": series, "e6": adjusted, "e7": components.trend, "e8": calendar_adjusted}
    tables = {
        name: changes(Table(data, values[observed]), ratios, usable) for name, values in sources.items()
    }

    appended = factor_span(preadjusted, spec)
    with np.errstate(all="ignore"):
        ratio = np.where(adjusted != 0, series / adjusted, np.where(series == 0, 1.0, NO_VALUE))
    tables["e18"] = cut(Table(axis, ratio), appended)
    tables["tad"] = cut(Table(axis, ratio if ratios else series - adjusted), appended)
    span = cyclical_dominance(
        components.linear_irregular[observed], components.linear_trend[observed], ratios, data.frequency
    )
    tables["f1"] = _mcd_average(Table(data, adjusted[observed]), min(span, 6))
    return tables | in_percent(tables, ratios, pe5="e5", pe6="e6", pe7="e7", pe8="e8")


def cyclical_dominance(irregular: Floats, trend: Floats, ratios: bool, period: int) -> int:
    """The shortest span from which the trend moves more than the irregular, at most a year."""

    def movement(values: Floats, lag: int) -> float:
        steps = values[lag:] - values[:-lag]
        with np.errstate(all="ignore"):
            return float(np.abs(steps / values[:-lag] if ratios else steps).mean())

    noisy = [lag for lag in range(1, period + 1) if not movement(irregular, lag) < movement(trend, lag)]
    return min(max(noisy, default=0) + 1, period)


def _mcd_average(adjusted: Table, span: int) -> Table:
    weights = np.ones(span) if span % 2 else np.convolve(np.ones(span), np.ones(2))
    values = np.convolve(adjusted.values, weights / weights.sum(), "valid")
    return Table(adjusted.axis.extended(-(span // 2), -(span // 2)), values)
