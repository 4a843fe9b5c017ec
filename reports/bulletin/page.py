"""The bulletin, in the order that it is read."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

from reports.bulletin import breadth, headline, revisions, totals
from reports.bulletin.tables import rates_bars, rates_table
from reports.edition.concerns import status_blocks
from reports.edition.edition import Edition
from reports.layout.document import Block, Document, Facts, Heading, Panels, Paragraph
from reports.series.charts import history_chart, levels_chart, rates_chart
from reports.series.page import key_figures, recent_table
from reports.text.language import capitalised

if TYPE_CHECKING:
    from models import Table

_CHART_YEARS = 7
_RATE_YEARS = 2
_MOST_PANELS = 4
_GLOSSARY = ("monthly", "yearly", "year_to_date", "twelve_months", "moving_average", "trend", "points")


def bulletin(edition: Edition) -> Document:
    say, headlines = edition.say, edition.headlines
    tables = [
        t for t in edition.publication.bulletin_tables if any(r.series in edition.views for r in t.rows)
    ]
    blocks = [
        *status_blocks(edition),
        *(_story(edition) if headlines else _without_headline(edition)),
        *_sections(edition, tables),
        *totals.blocks(edition),
        *revisions.blocks(edition),
        Heading(say("glossary.heading"), "glossary"),
        Paragraph(say("glossary.opening")),
        Facts([(say(f"glossary.{term}.name"), say(f"glossary.{term}.text")) for term in _GLOSSARY]),
    ]
    if headlines:
        title, lead = headline.title(edition, headlines[0]), headline.lead(edition.views[headlines[0]])
    else:
        found = next((table for table in tables if breadth.title(edition, table)), None)
        title = breadth.title(edition, found) if found else say("headline.neutral", month=edition.month)
        lead = edition.text(found.title) if found else ""
    return Document(title, blocks, edition.name, lead, edition.byline, edition.name)


def _story(edition: Edition) -> Iterator[Block]:
    first, *others = edition.headlines
    view, title = edition.views[first], edition.series_title(first)
    yield key_figures(view, revisions.usual_range(edition, first))
    yield from map(Paragraph, headline.paragraphs(edition, first))
    for key in others:
        yield from map(Paragraph, headline.brief(edition, key))
    chart = levels_chart(view, title, edition.unit, years=_CHART_YEARS)
    yield replace(chart, note=f"{chart.note} {edition.credit}".strip())
    yield Panels([rates_chart(view, _RATE_YEARS), history_chart(view, edition.unit)])
    yield Heading(edition.say("headline.recent"), "recent")
    for key in edition.headlines:
        yield recent_table(edition.views[key], edition.series_title(key), edition.unit)


def _without_headline(edition: Edition) -> Iterator[Block]:
    subject = edition.subject(edition.publication.headline_series[0])
    yield Paragraph(capitalised(edition.say("headline.unavailable", subject=subject, month=edition.month)))
    charts = [
        replace(levels_chart(view, edition.series_title(key), edition.unit, years=_CHART_YEARS), short=True)
        for key, view in list(edition.views.items())[:_MOST_PANELS]
    ]
    if charts:
        yield Panels(charts)


def _sections(edition: Edition, tables: list[Table]) -> Iterator[Block]:
    """A total that the publication gives a subject, as it does revenue, is told where it first appears."""
    told = set(edition.headlines)
    for table in tables:
        if [row.series for row in table.rows] == edition.headlines:
            continue
        yield Heading(edition.text(table.title), f"table-{table.id}")
        for key in (row.series for row in table.rows if row.role == "total" and row.series not in told):
            if edition.publication.series[key].subject and edition.is_current(key):
                yield from map(Paragraph, headline.brief(edition, key))
                told.add(key)
        yield from map(Paragraph, breadth.paragraphs(edition, table))
        if bars := rates_bars(edition, table):
            yield bars
        yield rates_table(edition, table)
