"""The longer view of a table's series: their distance from the peak and from February 2020, and quarters."""

from __future__ import annotations

import math
from collections.abc import Iterator

from models import BulletinTable
from reports.bulletin.breadth import counted_noun
from reports.bulletin.headline import since_pandemic
from reports.edition.edition import Edition
from reports.edition.rates import Rates, value_at
from reports.edition.view import SeriesView
from reports.layout.document import Block, Cell, Column, Grid, Heading, Paragraph, Row
from reports.text.language import capitalised
from x11.core.axis import Axis

_QUARTERS_BACK = (3, 2, 1, 0)


def levels(edition: Edition, table: BulletinTable) -> Iterator[Block]:
    say, names = edition.say, edition.row_names(table)
    rows = [row for row in table.rows if edition.is_current(row.series)]
    distances = {row.series: since_pandemic(edition.views[row.series]) for row in rows}
    pandemic = {key: distance for key, distance in distances.items() if math.isfinite(distance)}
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


def quarters(edition: Edition, table: BulletinTable) -> Iterator[Block]:
    """Only in a month that closes a quarter."""
    say, names, now = edition.say, edition.row_names(table), edition.now // 3
    rows = [row for row in table.rows if edition.is_current(row.series)]
    if edition.now % 3 != 2 or not rows:
        return
    found = {row.series: _quarterly(edition.views[row.series]) for row in rows}
    yield Heading(say("quarter.heading"), "quarters")
    for key in (key for key in edition.headlines if key in found):
        (axis, rates), view = found[key], edition.views[key]
        previous, yearly = value_at(axis, rates.monthly, now), value_at(axis, rates.yearly, now)
        if math.isfinite(previous + yearly):
            words = {"moved": view.phrase("moved", previous), "change": view.phrase("change", yearly)}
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
        name = edition.name_cell(row.series, names[row.series])
        lines.append(Row([name, *map(view.rate_cell, values)], row.role))
    note = edition.note(names, say("quarter.note"))
    yield Grid(say("quarter.table"), columns, lines, edition.text(table.title), note)


def _quarterly(view: SeriesView) -> tuple[Axis, Rates]:
    """From the means of whole quarters."""
    skipped = -view.axis.first % 3
    axis = Axis((view.axis.first + skipped) // 3, (view.axis.length - skipped) // 3, 4)
    original, adjusted = (
        values[skipped : skipped + 3 * axis.length].reshape(-1, 3).mean(axis=1)
        for values in (view.figures.original, view.figures.published)
    )
    return axis, Rates(axis, original, adjusted)
