"""The tables of parts B, C and D, each on the span that X-13 saves."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from x11.components.recompose import Components
from x11.components.tables import NO_VALUE, PRIORS, cut, factor_span, in_percent, without
from x11.core.axis import Axis, Floats, Table
from x11.passes.iteration import PassB, PassC, PassD
from x11.passes.prior import Regressions
from x11.preadjust.stages import Preadjusted, Removed
from x11.spec import Spec


def pass_tables(passes: tuple[PassB, PassC, PassD], preadjusted: Preadjusted, spec: Spec) -> dict[str, Table]:
    """The working tables. They are in logs under the log-additive mode."""
    data, extended = preadjusted.axis, preadjusted.linear.axis
    half = data.frequency // 2
    forecasts = _forecast_span(preadjusted)
    first_trend = data.extended(-half, 0 if forecasts.length else -half)
    first_si = data if forecasts.length and extended.first < data.first else first_trend
    b3 = first_si if data.length <= 15 * data.frequency else first_trend
    appended = factor_span(preadjusted, spec)
    final_si = data.extended(0, appended.first + appended.length - forecasts.first)
    spans = {"b3": b3, "b4": b3, "c4": first_si, "d4": first_si, "d8": final_si, "d9": final_si}

    tables = {}
    for name, values in (field for done in passes for field in done._asdict().items()):
        if name[1:].isdecimal() and values is not None:
            lacking = (extended.length - len(values)) // 2
            span = first_trend if name[1:] == "2" else spans.get(name, data)
            tables[name] = cut(Table(extended.extended(-lacking, -lacking), values), span)
    tables["d8b"] = cut(tables["d8"], data)
    del tables["b1"], tables["d10"]  # saved on the series' own scale instead
    if forecasts.length:
        tables["iwf"] = cut(Table(extended, passes[1].c17), forecasts)
    return tables


def calendar_tables(regressions: Regressions, spec: Spec) -> dict[str, Table]:
    """A4 and its kin, and tables 14 to 19 of the regression on the irregular."""
    calendar, preadjusted, options = regressions.calendar, regressions.preadjusted, regressions.options
    if not calendar:
        return {}
    data, appended = preadjusted.axis, factor_span(preadjusted, spec)
    tables: dict[str, Table] = {}
    factors = {"a4": calendar.prior_factors()}
    for (letter, estimate), done in zip(
        regressions.estimates.items(), regressions.passes or (), strict=False
    ):
        cleaned = getattr(done, f"{letter}19")
        seen = replace(data, length=len(cleaned))
        extremes = np.where(estimate.excluded, estimate.irregular, NO_VALUE)
        tables |= {f"{letter}14": Table(estimate.span, extremes), f"{letter}19": Table(seen, cleaned)}
        holiday, alone, combined = ("bxh", "bxc", "bcc") if letter == "b" else ("xhl", "xca", "xcc")
        found = dict(zip((f"{letter}16", holiday, alone), estimate.estimated, strict=True))
        span = seen if letter == "b" or options.appendfcst or options.appendbcst else data
        tables |= {
            name: cut(Table(calendar.axis, values), span)
            for name, values in found.items()
            if values is not None
        }
        # After a first run, pass B of the final one already has pass C's factors.
        final = estimate if regressions.inline else regressions.estimates["c"]
        factors |= {f"{letter}18": final.combined.trading_day, combined: final.combined.both}
        factors["chl"] = estimate.estimated.holiday
    for name, values in factors.items():
        if values is not None:
            tables[name] = cut(Table(calendar.axis, values), appended)
    own: tuple[Removed, ...] = ("td", "holiday") if "xhl" in tables else ("td",)
    tables["a4d"] = Table(data, without(preadjusted, preadjusted.original, data, *PRIORS, *own))
    tables["a4p"] = Table(data, without(preadjusted, preadjusted.original, data, "permanent"))
    return tables


def final_tables(
    components: Components,
    x11_seasonal: Table,
    d: PassD,
    bias: Floats | None,
    preadjusted: Preadjusted,
    spec: Spec,
) -> dict[str, Table]:
    """D10 to D18, with their variants."""
    data, axis, effects = preadjusted.axis, components.axis, preadjusted.effects
    appended, forecasts = factor_span(preadjusted, spec), _forecast_span(preadjusted)
    observed = {
        "d11": components.adjusted,
        "d12": components.trend,
        "d13": components.irregular,
        "tal": components.linear_trend,
        "ira": components.linear_irregular,
    }
    if bias is not None:
        observed["bcf"] = bias
    inside = data.within(axis)
    tables = {name: Table(data, values[inside]) for name, values in observed.items()}
    tables |= {"d10": cut(components.seasonal, appended), "d16": cut(components.factors, appended)}
    if "td" in effects or "holiday" in effects:
        calendar = cut(components.calendar, appended)
        # A length-of-month prior counts as a calendar effect only beside trading days.
        alone = "td" not in effects
        values = without(preadjusted, calendar.values, calendar.axis, "length") if alone else calendar.values
        tables["d18"] = Table(calendar.axis, values)
    if "seasonal" in effects or "so" in effects:
        tables["ars"] = cut(x11_seasonal, appended)
    if forecasts.length:
        tables["saf"] = cut(Table(axis, components.adjusted), forecasts)
        tables["trf"] = cut(Table(axis, components.trend), forecasts)
    if components.mode == "pseudoadd":
        tables["fsd"] = cut(Table(axis, d.d7 * (d.d10 - 1)), appended)
        removed = Table(axis, preadjusted.extended.values - components.adjusted)
        tables["fad"] = cut(removed, data.extended(0, appended.first + appended.length - forecasts.first))
    whole = {
        "d8x": d.d8,
        "d10x": components.seasonal.on(axis),
        "d12x": components.linear_trend,
        "d13x": components.linear_irregular,
    }
    tables |= {name: Table(axis, values) for name, values in whole.items()}
    return tables | in_percent(tables, components.mode != "add", psf="d10", pir="d13", paf="d16")


def _forecast_span(preadjusted: Preadjusted) -> Axis:
    data, extended = preadjusted.axis, preadjusted.linear.axis
    first = data.first + data.length
    return Axis(first, extended.first + extended.length - first, data.frequency)
