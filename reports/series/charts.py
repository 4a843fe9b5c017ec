"""The charts of one series."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np

from reports.edition.rates import MOVING_AVERAGE_TERMS, trailing_mean
from reports.edition.view import SeriesView
from reports.layout.charts import ACCENT, DOTS, FAINT, GUIDE, MAIN, THIN, Chart, Pen, Tick, Trace, time_chart
from reports.release.series import Spectrum, outlier_dates
from reports.text.language import Language
from x11.core.axis import Axis, Floats
from x11.core.matching import MATCH

_OFFICIAL = Pen("#1b7f5c", 1.4, (2, 2))
# Fixed, so that the publisher's colour never means a rise.
_RISE, _FALL = Pen("#0b7267", 1.0), Pen("#b04a14", 1.0)
_SEASONAL_RULE = Pen("#8d98a3", 1.0, (2, 3))
_WEEKLY_RULE = Pen("#c2571a", 1.0, (6, 3))
#: In cycles a month.
_TRADING_DAY_FREQUENCIES = (0.348, 0.432)


def levels_chart(
    view: SeriesView,
    title: str,
    subtitle: str = "",
    *,
    years: int | None = None,
    official: str = "",
    trend: bool = True,
) -> Chart:
    """The original, the adjusted series and the trend; given its name, the source's too where it differs.

    The trend passes through a shock as if nothing had happened, so a bulletin shows the moving average.
    """
    say, figures = view.say, view.figures
    axis, part = view.recent(years * view.axis.frequency if years else view.axis.length)
    traces = [
        Trace(say("component.original"), figures.original[part], FAINT),
        Trace(say("component.adjusted"), figures.published[part], MAIN),
        Trace(say("component.trend"), figures.trend[part], ACCENT)
        if trend
        else Trace(
            say("component.average"), trailing_mean(figures.published, MOVING_AVERAGE_TERMS)[part], ACCENT
        ),
    ]
    if official and figures.borrowed:
        traces[1:2] = [
            Trace(say("component.own"), figures.adjusted[part], _OFFICIAL),
            Trace(official, figures.published[part], MAIN),
        ]
    elif official and figures.official is not None and (figures.official_gap or 0.0) > MATCH:
        traces.insert(1, Trace(official, figures.official[part], _OFFICIAL))
    description = say(
        "chart.levels_description",
        title=title,
        span=say.span(axis),
        first=say.number(figures.published[part][0], view.level_digits),
        last=say.number(figures.published[part][-1], view.level_digits),
    )
    return time_chart(
        say,
        title,
        axis,
        traces,
        subtitle=subtitle,
        note=say("chart.shocks") if trend and _has_shocks(view, axis) else "",
        description=description,
        digits=view.level_digits,
    )


def _has_shocks(view: SeriesView, shown: Axis) -> bool:
    """These outliers go to the irregular, so that the trend seems to miss them."""
    model = view.details.model
    names = (*model.listed_outliers, *model.found_outliers) if model else ()
    shocks = (name for name in names if name.startswith(("AO", "TC")))
    return any(date >= shown.first for name in shocks for date in outlier_dates(name, shown.frequency))


def history_chart(view: SeriesView, unit: str) -> Chart:
    say, trace = view.say, Trace(view.say("component.adjusted"), view.figures.published, THIN)
    title, unit = say("chart.history", year=view.axis.start.year), unit or say("table.level")
    return time_chart(say, title, view.axis, [trace], subtitle=unit, digits=view.level_digits, short=True)


def rates_chart(view: SeriesView, years: int) -> Chart:
    say = view.say
    axis, part = view.recent(years * view.axis.frequency)
    rates = view.rates.monthly[part]
    falls = Trace("", np.where(rates < 0, rates, np.nan), _FALL, "bars")
    return time_chart(
        say,
        say(f"frequency.{axis.frequency}.rate_chart"),
        axis,
        [Trace(say("chart.change"), rates, _RISE, "bars"), falls],
        subtitle=say("chart.rate_percent" if view.rates.percent else "chart.rate_difference"),
        digits=view.rate_digits,
        baseline=0,
        short=True,
    )


def component_charts(view: SeriesView) -> list[Chart]:
    """The seasonal, calendar and irregular components. One that is neutral throughout is left out."""
    say, (neutral, digits, unit) = view.say, _factor_scale(view)
    return [
        time_chart(
            say,
            say(f"component.{name}"),
            view.axis,
            [Trace(say(f"component.{name}"), values, THIN)],
            subtitle=unit,
            digits=digits,
            baseline=neutral,
            short=True,
        )
        for name in ("seasonal", "calendar", "irregular")
        if ((values := getattr(view.figures, name)) != neutral).any()
    ]


def si_chart(view: SeriesView) -> Chart:
    say, (neutral, digits, unit) = view.say, _factor_scale(view)
    ratios = np.array(view.details.si_ratios)
    traces = [Trace(say("chart.si"), ratios, DOTS, "dots")] if len(ratios) == view.axis.length else []
    traces.append(Trace(say("component.seasonal"), view.figures.seasonal, MAIN))
    chart = subseries_chart(say, say(f"frequency.{view.axis.frequency}.si_chart"), view.axis, traces)
    return replace(chart, subtitle=unit, note=say("chart.si_note"), digits=digits, baseline=neutral)


def subseries_chart(say: Language, title: str, axis: Axis, traces: Sequence[Trace]) -> Chart:
    """All the Januaries, then all the Februaries, and so on, for traces that lie on `axis`."""
    gap = max(1, axis.length // axis.frequency // 5)
    order: list[int] = []
    ticks = []
    for period in range(axis.frequency):
        positions = np.flatnonzero(axis.periods == period + 1).tolist()
        order += [-1] * gap
        ticks.append(Tick(len(order) + (len(positions) - 1) / 2, say.short_name(period, axis.frequency)))
        order += positions
    order += [-1] * gap
    labels = [*say.short_periods(axis), ""]
    regrouped = [replace(trace, values=np.append(trace.values, np.nan)[order]) for trace in traces]
    return Chart(title, regrouped, [labels[position] for position in order], ticks, digits=3)


def spectrum_chart(say: Language, spectrum: Spectrum, frequency: int) -> Chart:
    frequencies = np.array(spectrum.frequencies)
    yearly = [int(np.abs(frequencies - k / frequency).argmin()) for k in range(frequency // 2 + 1)]
    weekly = [int(np.abs(frequencies - each).argmin()) for each in _TRADING_DAY_FREQUENCIES]

    def rules(positions: list[int]) -> Floats:
        values = np.full(len(frequencies), np.nan)
        values[positions] = 1.0
        return values

    traces = [
        Trace(say("chart.seasonal_frequencies"), rules(yearly[1:]), _SEASONAL_RULE, "rules"),
        Trace(say("chart.weekly_frequencies"), rules(weekly), _WEEKLY_RULE, "rules"),
        Trace(say("chart.decibels"), np.array(spectrum.decibels), MAIN),
    ]
    return Chart(
        say(f"chart.spectrum.{spectrum.of}"),
        traces,
        _cycles(say, spectrum.frequencies, frequency),
        [Tick(position, str(cycles)) for cycles, position in enumerate(yearly)],
        subtitle=say("chart.spectrum_axes"),
        short=True,
    )


@lru_cache(maxsize=2)
def _cycles(say: Language, frequencies: tuple[float, ...], frequency: int) -> list[str]:
    return [say("chart.cycles", value=say.number(each * frequency, 2)) for each in frequencies]


def acf_chart(view: SeriesView) -> Chart:
    say, limits = view.say, 2 * np.array(view.details.acf_errors)
    lags, step = range(1, len(limits) + 1), view.axis.frequency // 2
    traces = [
        Trace(say("chart.acf"), np.array(view.details.acf), MAIN, "bars"),
        Trace(say("chart.acf_limit"), limits, GUIDE),
        Trace("", -limits, GUIDE),
    ]
    return Chart(
        say("chart.acf_title"),
        traces,
        [say("chart.lag", lag=lag) for lag in lags],
        [Tick(lag - 1, str(lag)) for lag in lags if lag == 1 or lag % step == 0],
        subtitle=say("chart.acf_axes"),
        digits=2,
        baseline=0,
        short=True,
    )


def _factor_scale(view: SeriesView) -> tuple[float, int, str]:
    """The neutral value of the seasonal, its decimals, and its unit."""
    if view.details.mode == "add":
        return 0.0, view.level_digits + 1, view.say("chart.differences")
    return 1.0, 3, view.say("chart.factors")
