"""The tables of the comparison page."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from reports.compare.view import View
from reports.layout.document import Cell, Column, Grid, Row, number_cell

_LATEST = 6
_DISPUTES = 12


def latest_rates(view: View) -> Grid:
    comparison, say = view.comparison, view.say
    shown = range(-_LATEST, 0)
    rows = []
    for method, opinion in view.opinions.items():
        rows.append(Row([Cell(view.name(method)), *(view.rate_cell(opinion.rates[at]) for at in shown)]))
        if (errors := opinion.rate_errors) is not None:
            rows.append(
                Row([Cell(view("rates.error")), *(view.rate_cell(errors[at]) for at in shown)], "detail")
            )
    note = view("rates.error_note") if len(rows) > len(view.opinions) else ""
    if len(view.opinions) > 1:
        spread, disputed = np.ptp(comparison.rates, axis=0), comparison.disputed()
        answers = (Cell(say("yes" if disputed[at] else "no")) for at in shown)
        rows.append(Row([Cell(view("rates.range")), *(view.rate_cell(spread[at]) for at in shown)], "total"))
        rows.append(Row([Cell(view("rates.disputed")), *answers], "total"))
    columns = [_method_column(view), *(Column(view.rate_period(at), strong=at == -1) for at in shown)]
    return Grid(view("rates.title"), columns, rows, view.rate_unit, note)


def disputes(view: View) -> Grid:
    """The latest periods in which the signs disagree, newest first."""
    comparison = view.comparison
    rates, signs = comparison.rates, comparison.signs
    rows = []
    for at in np.flatnonzero(comparison.disputed())[::-1][:_DISPUTES].tolist():
        against_most = signs[:, at] * signs[:, at].sum() < 0
        cells = (
            replace(view.rate_cell(rate), strong=bool(against))
            for rate, against in zip(rates[:, at], against_most, strict=True)
        )
        rows.append(Row([Cell(view.rate_period(at)), *cells]))
    period = Column(view.say(f"frequency.{view.axis.frequency}.period"), numeric=False)
    # With every name in full, the last column falls off the page.
    names = (
        view("signs.trigonometric") if each == "trigonometric" else view.name(each) for each in view.opinions
    )
    columns = [period, *map(Column, names)]
    return Grid(view("signs.table"), columns, rows, view.rate_unit, view("signs.note"))


def quality(view: View) -> Grid:
    say, signs = view.say, view.comparison.signs
    residual, roughness = view("quality.residual"), view("quality.roughness")
    columns = [
        _method_column(view),
        Column(view("quality.verdict"), numeric=False, group=residual),
        *(Column(view(f"quality.{test}"), group=residual) for test in ("qs", "f")),
        *(Column(view(f"quality.{span}"), group=roughness) for span in ("whole", "recent")),
        Column(view("quality.against", name=view.name(view.reference)), group=view("quality.opposite")),
    ]
    rows = []
    for (method, opinion), own in zip(view.opinions.items(), signs, strict=True):
        found = opinion.quality
        answer, grade = ("yes", "bad") if found.residual_seasonality else ("no", "good")
        opposite = 100 * float(np.mean(own * signs[0] < 0))
        cells = [
            Cell(view.name(method)),
            Cell(say(answer), grade=grade),
            *(Cell(say.p_value(value), value) for value in (found.qs_p_value, found.f_p_value)),
            *(view.rate_cell(value, 1) for value in (found.roughness, found.recent_roughness)),
            Cell("") if method == view.reference else number_cell(say, opposite),
        ]
        rows.append(Row(cells))
    return Grid(view("quality.title"), columns, rows, note=view("quality.note"))


def revisions(view: View) -> Grid | None:
    counts = [opinion.revisions.count for opinion in view.opinions.values() if opinion.revisions]
    if not counts:
        return None
    columns = [
        _method_column(view),
        *(Column(view(f"revisions.{when}"), group=view("revisions.mean")) for when in ("next", "to_date")),
        Column(view("revisions.largest")),
        Column(view("revisions.flips")),
    ]
    rows = []
    for method, opinion in view.opinions.items():
        cells = [number_cell(view.say, None)] * (len(columns) - 1)
        if found := opinion.revisions:
            sizes = (view.rate_cell(size, 1) for size in (found.next_period, found.to_date, found.largest))
            cells = [*sizes, number_cell(view.say, found.sign_changes, 0)]
        rows.append(Row([Cell(view.name(method)), *cells]))
    unit = view("points" if view.comparison.percent else "differences")
    return Grid(view("revisions.title", count=counts[0]), columns, rows, unit, view("revisions.note"))


def _method_column(view: View) -> Column:
    return Column(view("method"), numeric=False)
