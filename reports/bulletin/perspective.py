"""The longer view of a table's series: their distance from the peak and from February 2020, and quarters."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING

from reports.bulletin.breadth import counted_noun
from reports.bulletin.headline import BEFORE_PANDEMIC
from reports.edition.edition import Edition
from reports.edition.rates import Rates, value_at
from reports.edition.view import SeriesView
from reports.layout.document import Block, Cell, Column, Grid, Heading, Paragraph, Row
from reports.text.language import capitalised
from x11.core.axis import Axis

if TYPE_CHECKING:
    import models

_QUARTERS_BACK = (3, 2, 1, 0)


def levels(edition: Edition, table: models.Table) -> Iterator[Block]:
    say, names = edition.say, edition.row_names(table)
    rows = [row for row in table.rows if edition.is_current(row.series)]
    pandemic = {
        row.series: distance
        for row in rows
        if edition.now > BEFORE_PANDEMIC
        and math.isfinite(distance := edition.views[row.series].since(BEFORE_PANDEMIC))
    }
    yield Heading(say("distance.heading" if pandemic else "distance.peak_heading"), "distances")
    if len(counted := [key for key in table.items if key in pandemic]) > 1:
        above = sum(edition.views[key].direction(pandemic[key]) == "up" for key in counted)
        words = {"total": say.cardinal(len(counted)), "noun": counted_noun(edition, table, len(counted))}
        form = "none" if not above else "all" if above == len(counted) else "one" if above == 1 else "other"
        yield Paragraph(capitalised(say(f"distance.above.{form}", count=say.cardinal(above), **words)))
    columns = [
        Column(say("table.series"), numeric=False),
        *([Column(say("distance.pandemic"))] if pandemic else []),
        Column(say("distance.peak")),
        Column(say("distance.peak_month")),
    ]
    lines = []
    for row in rows:
        view = edition.views[row.series]
        cells = [
            edition.name_cell(row.series, names[row.series]),
            *([view.rate_cell(pandemic.get(row.series, math.nan))] if pandemic else []),
            view.rate_cell(view.since(view.record)),
            Cell(say.short_period(view.record)),
        ]
        lines.append(Row(cells, row.role))
    title = say("distance.table", month=edition.month)
    yield Grid(title, columns, lines, edition.text(table.title), edition.note(names, say("distance.note")))


def quarters(edition: Edition, table: models.Table) -> Iterator[Block]:
    """Only in a month that closes a quarter."""
    say, names, now = edition.say, edition.row_names(table), edition.now // 3
    rows = [row for row in table.rows if edition.is_current(row.series)]
    if edition.now % 3 != 2 or not rows:
        return
    found = {row.series: _quarterly(edition.views[row.series]) for row in rows}
    yield Heading(say("quarter.heading"), "quarters")
    for key in (key for key in edition.headlines if key in found):
        axis, rates = found[key]
        pair = {name: value_at(axis, getattr(rates, name), now) for name in ("monthly", "yearly")}
        if math.isfinite(sum(pair.values())):
            view = edition.views[key]
            words = {
                "moved": view.phrase("moved", pair["monthly"]),
                "change": view.phrase("change", pair["yearly"]),
            }
            yield Paragraph(
                say("quarter.sentence", quarter=say.period(now, 4), subject=edition.subject(key), **words)
            )
    columns = [Column(say("table.series"), numeric=False)] + [
        Column(
            say.short_period(now - back, 4), group=say(f"quarter.{group}"), strong=not back, minor=back > 0
        )
        for group in ("previous", "yearly")
        for back in _QUARTERS_BACK
    ]
    lines = []
    for row in rows:
        (axis, rates), view = found[row.series], edition.views[row.series]
        values = [
            value_at(axis, each, now - back)
            for each in (rates.monthly, rates.yearly)
            for back in _QUARTERS_BACK
        ]
        lines.append(
            Row([edition.name_cell(row.series, names[row.series]), *map(view.rate_cell, values)], row.role)
        )
    yield Grid(
        say("quarter.table"),
        columns,
        lines,
        edition.text(table.title),
        edition.note(names, say("quarter.note")),
    )


def _quarterly(view: SeriesView) -> tuple[Axis, Rates]:
    """From the means of whole quarters."""
    skipped = -view.axis.first % 3
    axis = Axis((view.axis.first + skipped) // 3, (view.axis.length - skipped) // 3, 4)
    original, adjusted = (
        values[skipped : skipped + 3 * axis.length].reshape(-1, 3).mean(axis=1)
        for values in (view.figures.original, view.figures.published)
    )
    return axis, Rates.of(axis, original, adjusted)
