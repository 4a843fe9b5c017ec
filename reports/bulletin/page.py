"""The bulletin, in the order that it is read."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace

from models import BulletinTable
from reports.bulletin import breadth, headline, perspective, ranking, revisions, totals
from reports.bulletin.comment import comment_blocks
from reports.bulletin.tables import rates_bars, rates_table
from reports.edition import corrections
from reports.edition.concerns import status_blocks
from reports.edition.contributions import Contributions, contributions
from reports.edition.edition import Edition
from reports.layout.charts import Chart
from reports.layout.document import Block, Document, Facts, Heading, Panels, Paragraph
from reports.series.charts import history_chart, levels_chart, rates_chart
from reports.series.page import key_figures, recent_table
from reports.text.language import capitalised

_CHART_YEARS = 7
_RATE_YEARS = 2
_MOST_PANELS = 4
_GLOSSARY = ("monthly", "yearly", "year_to_date", "twelve_months", "moving_average", "contribution", "points")


def bulletin(edition: Edition) -> Document:
    say, headlines = edition.say, edition.headlines
    tables = [
        t for t in edition.publication.bulletin_tables if any(r.series in edition.views for r in t.rows)
    ]
    shares = contributions(edition)
    blocks = [
        *status_blocks(edition),
        *corrections.blocks(edition),
        *(_story(edition, shares) if headlines else _without_headline(edition)),
        *_sections(edition, tables, shares),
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
    if (comment := edition.release.comment) and comment.headline:
        title, lead = comment.headline, f"{title}. {lead}".strip()
    return Document(title, blocks, edition.name, lead, edition.byline, edition.name)


def _story(edition: Edition, shares: Mapping[str, Contributions]) -> Iterator[Block]:
    first, *others = edition.headlines
    view = edition.views[first]
    yield key_figures(view, revisions.usual_range(edition, first))
    opening, *rest = headline.paragraphs(edition, first)
    influences = totals.influences(edition, first, shares[first]) if first in shares else ""
    yield from map(Paragraph, filter(None, [opening, influences, *rest]))
    for key in others:
        yield from map(Paragraph, headline.brief(edition, key))
    yield from ranking.blocks(edition, first)
    yield _levels(edition, first, edition.credit)
    yield Panels([rates_chart(view, _RATE_YEARS), history_chart(view, edition.unit)])
    yield from _comment(edition)
    yield Heading(edition.say("headline.recent"), "recent")
    for key in edition.headlines:
        name = edition.marked(key, edition.series_title(key))
        table = recent_table(edition.views[key], name, edition.unit, trend=False)
        yield replace(table, note=edition.note([key], table.note))


def _levels(edition: Edition, key: str, *notes: str) -> Chart:
    title = edition.marked(key, edition.series_title(key))
    chart = levels_chart(edition.views[key], title, edition.unit, years=_CHART_YEARS, trend=False)
    return replace(chart, note=edition.note([key], *notes))


def _comment(edition: Edition) -> Iterator[Block]:
    if (comment := edition.release.comment) and comment.text:
        yield Heading(edition.say("comment.heading"), "comment")
        yield from comment_blocks(comment.text)
        if comment.byline:
            yield Paragraph(comment.byline, "small")


def _without_headline(edition: Edition) -> Iterator[Block]:
    subject = edition.subject(edition.publication.headline_series[0])
    yield Paragraph(capitalised(edition.say("headline.unavailable", subject=subject, month=edition.month)))
    if charts := [replace(_levels(edition, key), short=True) for key in list(edition.views)[:_MOST_PANELS]]:
        yield Panels(charts)
    yield from _comment(edition)


def _sections(
    edition: Edition, tables: list[BulletinTable], shares: Mapping[str, Contributions]
) -> Iterator[Block]:
    """The first table of activities is the main one: contributions and the longer view follow it."""
    told = set(edition.headlines)
    tables = [table for table in tables if [row.series for row in table.rows] != edition.headlines]
    main = next((table for table in tables if table.by == "activity"), None)
    if main is None:
        yield from totals.blocks(edition, shares)
    for table in tables:
        yield from _section(edition, table, told, table is main)
        if table is main:
            yield from totals.blocks(edition, shares)
        if table is (main or tables[0]):
            yield from perspective.quarters(edition, table)
            yield from perspective.levels(edition, table)


def _section(edition: Edition, table: BulletinTable, told: set[str], main: bool) -> Iterator[Block]:
    """A total that the publication gives a subject, as it does revenue, is told where it first appears."""
    yield Heading(edition.text(table.title), f"table-{table.id}")
    for key in (row.series for row in table.rows if row.role == "total" and row.series not in told):
        if edition.publication.series[key].subject and edition.is_current(key):
            yield from map(Paragraph, headline.brief(edition, key))
            told.add(key)
    yield from map(Paragraph, breadth.paragraphs(edition, table))
    if bars := rates_bars(edition, table):
        yield bars
    if main and (text := breadth.year_to_date(edition, table)):
        yield Paragraph(text)
        yield from filter(None, [rates_bars(edition, table, year_to_date=True)])
    yield rates_table(edition, table)
