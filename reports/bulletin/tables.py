"""The tables of rates that IBGE's releases have, and their bar charts."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import replace

from models import BulletinTable
from reports.edition.edition import Edition
from reports.edition.view import DIFFERENCE
from reports.layout.charts import Bar, Bars
from reports.layout.document import Cell, Column, Grid, Row
from reports.text.language import MISSING, Language, rounded

_MONTHS_BACK = (2, 1, 0)
_MOST_BARS = 40


def rates_table(edition: Edition, table: BulletinTable) -> Grid:
    say = edition.say
    levels = say("table.level_in", month=say.short_period(edition.now))

    def months(group: str) -> list[Column]:
        return [
            Column(say.short_name(edition.now - back), group=group, strong=not back, minor=bool(back))
            for back in _MONTHS_BACK
        ]

    columns = [
        Column(say("table.place" if table.by == "place" else "table.series"), numeric=False),
        *months(say("table.monthly_group")),
        *months(say("table.yearly_group")),
        Column(say("table.in_year"), group=say("table.accumulated")),
        Column(say("table.in_twelve"), group=say("table.accumulated"), minor=True),
        Column(say("table.original"), group=levels, minor=True),
        Column(say("table.adjusted"), group=levels, minor=True),
    ]
    names = edition.row_names(table)
    rows = []
    for row in table.rows:
        cells = _cells(edition, row.series) or [Cell(MISSING)] * (len(columns) - 1)
        rows.append(Row([edition.name_cell(row.series, names[row.series]), *cells], row.role))
    texts = [cell.text for row in rows for cell in row.cells[1:]]
    notes = [
        *([say("table.missing_note")] if MISSING in texts else []),
        *([say("table.difference_note")] if any(text.endswith(DIFFERENCE) for text in texts) else []),
        edition.credit,
    ]
    subtitle = " · ".join(filter(None, [say("table.rates_subtitle", month=edition.month), edition.unit]))
    return Grid(edition.text(table.title), columns, rows, subtitle, edition.note(names, *notes))


def rates_bars(edition: Edition, table: BulletinTable, *, year_to_date: bool = False) -> Bars | None:
    """The month's rates, or the year's so far, from the largest rise down."""
    say, names, bars = edition.say, edition.row_names(table), []
    for row in table.rows:
        if edition.is_current(row.series) and (view := edition.views[row.series]).rates.percent:
            rate = view.at(view.rates.year_to_date if year_to_date else view.rates.monthly)
            name = names[row.series] if year_to_date else edition.marked(row.series, names[row.series])
            strong = row.role == "total" or row.series in edition.headlines
            bars += [Bar(name, rate, say.number(rate), strong)] if math.isfinite(rate) else []
    month = say.short_period(edition.now)
    if year_to_date:
        title, unit, note = say("chart.year_bars", month=month), say("chart.raw_percent"), ""
    else:
        title = say("chart.bars", month=month, before=say.short_period(edition.now - 1))
        unit, note = say("chart.rate_percent"), edition.note(names)
    return ranked_bars(say, title, bars, f"{edition.text(table.title)} · {unit}", note)


def ranked_bars(
    say: Language, title: str, bars: Iterable[Bar], subtitle: str, note: str, digits: int = 1
) -> Bars | None:
    """None for too few to be worth a chart. A very long list shows its two ends."""
    ordered = [
        replace(bar, value=rounded(bar.value, digits)) for bar in sorted(bars, key=lambda bar: -bar.value)
    ]
    if len(ordered) > _MOST_BARS:
        half = _MOST_BARS // 2
        ordered, note = ordered[:half] + ordered[-half:], f"{say('chart.ends_only', n=half)} {note}".strip()
    return Bars(title, ordered, subtitle, note) if len(ordered) >= 3 else None


def _cells(edition: Edition, key: str) -> list[Cell]:
    if not (view := edition.views.get(key)):
        return []
    rates = [
        view.at(values, back) for values in (view.rates.monthly, view.rates.yearly) for back in _MONTHS_BACK
    ]
    rates += [view.at(view.rates.year_to_date), view.at(view.rates.twelve_months)]
    levels = (view.at(view.figures.original), view.at(view.figures.published))
    return [*map(view.rate_cell, rates), *map(view.level_cell, levels)]
