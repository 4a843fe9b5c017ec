"""The charts of the comparison page."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from reports.compare.view import View
from reports.layout.charts import ACCENT, DOTS, MAIN, THIN, Chart, Pen, Scale, Tick, Trace, time_chart
from reports.series.charts import subseries_chart

_RIGID = ("classical", "dummies", "moving-dummies", "trigonometric")
_BARS = Pen("#b4c4d2", 1.0)
_AGREED = Pen("#5b6672", 4.0)
_DISPUTED = Pen(ACCENT.colour, 6.0)
_END = ACCENT._replace(width=1.3, dashes=(4, 2))
_SMALL_DOTS = DOTS._replace(width=2.6)
#: Points from one seasonal frequency to the next.
_STEPS = 60
#: A cycle that barely passes has no phase worth reading.
_LEAST_GAIN = 0.7


def _on_one_scale(charts: Sequence[Chart]) -> list[Chart]:
    """Charts that are read against each other."""
    pooled = replace(charts[0], traces=[trace for chart in charts for trace in chart.traces]).scale
    return [replace(chart, shared_scale=pooled) for chart in charts]


def recent_levels(view: View) -> list[Chart]:
    """Nine lines are too many for one chart. The reference runs through both."""
    others, axis = list(view.opinions)[1:], view.recent
    charts = []
    for kind, is_rigid in (("moving", False), ("rigid", True)):
        if methods := [method for method in others if (method in _RIGID) == is_rigid]:
            traces = [_level(view, method, axis.length) for method in (view.reference, *methods)]
            charts.append(
                time_chart(view.say, view(f"levels.{kind}"), axis, traces, digits=view.level_digits)
            )
    return _on_one_scale(charts) if charts else []


def whole_levels(view: View) -> Chart:
    """The reference comes last, so that it is drawn over the others."""
    reference, *others = (_level(view, method, view.axis.length) for method in view.opinions)
    thin = [replace(trace, pen=trace.pen and trace.pen._replace(width=0.9)) for trace in others]
    traces = [*thin, replace(reference, pen=THIN)]
    return time_chart(view.say, view("levels.whole"), view.axis, traces, digits=view.level_digits)


def _level(view: View, method: str, length: int) -> Trace:
    adjusted = view.opinions[method].result.decomposition.adjusted
    return Trace(view.name(method), adjusted[-length:], view.pen(method))


def recent_rates(view: View) -> Chart:
    axis, comparison = view.recent, view.comparison
    reference, *others = comparison.rates[:, -axis.length :]
    disputed = comparison.disputed()[-axis.length :]
    dots = (
        Trace("", np.where(shown, values, np.nan), pen, "dots")
        for shown, pen in ((~disputed, _AGREED), (disputed, _DISPUTED))
        for values in others
    )
    return time_chart(
        view.say,
        view("signs.chart"),
        axis,
        [Trace(view.name(view.reference), reference, _BARS, "bars"), *dots],
        subtitle=view.rate_unit,
        note=view("signs.key", name=view.name(view.reference)),
        digits=view.rate_digits,
        baseline=0,
    )


def filters(view: View) -> Iterator[Chart]:
    """Each method's gain and then its phase, on the usual scale unless they pass it."""
    seasons = view.axis.frequency // 2
    cycles = np.arange(seasons * _STEPS + 1) / _STEPS
    frequencies = cycles / view.axis.frequency
    labels = [view("filters.cycles", value=view.say.number(each, 2)) for each in cycles]
    ticks = [Tick(count * _STEPS, view("filters.tick", count=count)) for count in range(1, seasons + 1)]
    for method, opinion in view.opinions.items():
        pair = (opinion.centre, opinion.end)
        gains = [found.gain(frequencies) for found in pair]
        delays = [
            np.where(gain < _LEAST_GAIN, np.nan, np.r_[np.nan, found.delay(frequencies[1:])])
            for found, gain in zip(pair, gains, strict=True)
        ]
        for kind, (centre, end), (low, high) in (("gain", gains, (0, 1.5)), ("delay", delays, (-2, 3))):
            values = np.r_[centre, end, low, high]
            yield Chart(
                view(f"filters.{kind}", name=view.name(method)),
                [Trace(view("filters.centre"), centre, THIN), Trace(view("filters.end"), end, _END)],
                labels,
                ticks,
                subtitle=view(f"filters.{kind}_unit"),
                digits=2,
                baseline=0,
                short=True,
                shared_scale=Scale.covering(np.nanmin(values), np.nanmax(values), 4),
            )


def subseries(view: View) -> list[Chart]:
    """Each method's seasonal over the reference's SI values, so that all are judged by the same dots."""
    say, first = view.say, view.comparison.first
    ratios = first.diagnostics.si_ratios
    dots = [Trace(say("chart.si"), ratios.over(view.axis), _SMALL_DOTS, "dots")] if ratios else []
    additive = first.mode == "add"
    charts = []
    for method, opinion in view.opinions.items():
        line = Trace(say("component.seasonal"), opinion.result.decomposition.seasonal, MAIN)
        chart = replace(
            subseries_chart(say, view.name(method), view.axis, [*dots, line]),
            subtitle=say("chart.differences" if additive else "chart.factors"),
            digits=view.level_digits + 1 if additive else 3,
            baseline=0.0 if additive else 1.0,
        )
        charts.append(chart)
    return _on_one_scale(charts)
