"""The tables of rates that IBGE's releases have, and their bar charts."""

from __future__ import annotations

from typing import TYPE_CHECKING

from reports.edition.edition import Edition
from reports.edition.view import DIFFERENCE
from reports.layout.charts import Bar, Bars
from reports.layout.document import Cell, Column, Row, Table
from reports.text.language import MISSING

if TYPE_CHECKING:
    import models

_MONTHS_BACK = (2, 1, 0)
_MOST_BARS = 40


def rates_table(edition: Edition, table: models.Table) -> Table:
    say = edition.say
    levels = say("table.level_in", month=say.short_period(edition.now))

    def months(group: str) -> list[Column]:
        return [
            Column(say.short_name(edition.now - back), group=group, strong=not back) for back in _MONTHS_BACK
        ]

    columns = [
        Column(say("table.place" if table.by == "place" else "table.series"), numeric=False),
        *months(say("table.monthly_group")),
        *months(say("table.yearly_group")),
        Column(say("table.in_year"), group=say("table.accumulated")),
        Column(say("table.in_twelve"), group=say("table.accumulated")),
        Column(say("table.original"), group=levels),
        Column(say("table.adjusted"), group=levels),
    ]
    names = edition.row_names(table)
    rows = [
        Row(
            [edition.name_cell(row.series, names[row.series])]
            + (_cells(edition, row.series) or [Cell(MISSING)] * (len(columns) - 1)),
            row.role,
        )
        for row in table.rows
    ]
    texts = [cell.text for row in rows for cell in row.cells[1:]]
    notes = [
        *([say("table.missing_note")] if MISSING in texts else []),
        *([say("table.difference_note")] if any(text.endswith(DIFFERENCE) for text in texts) else []),
        edition.credit,
    ]
    subtitle = say("table.rates_subtitle", month=edition.month) + (
        f" · {edition.unit}" if edition.unit else ""
    )
    return Table(edition.text(table.title), columns, rows, subtitle, " ".join(notes))


def rates_bars(edition: Edition, table: models.Table) -> Bars | None:
    """The month's rates, from the largest rise down. A very long table shows its two ends."""
    say, names = edition.say, edition.row_names(table)
    views = ((row, edition.views[row.series]) for row in table.rows if edition.is_current(row.series))
    rates = sorted(
        ((view.at(view.rates.monthly), row, view) for row, view in views if view.rates.percent),
        key=lambda each: -each[0],
    )
    bars = [
        Bar(names[row.series], view.printed(rate), say.number(rate), row.role == "total")
        for rate, row, view in rates
    ]
    if len(bars) < 3:
        return None
    half, note = _MOST_BARS // 2, ""
    if len(bars) > _MOST_BARS:
        bars, note = bars[:half] + bars[-half:], say("chart.ends_only", n=half)
    title = say("chart.bars", month=say.short_period(edition.now), before=say.short_period(edition.now - 1))
    return Bars(title, bars, f"{edition.text(table.title)} · {say('chart.rate_percent')}", note)


def _cells(edition: Edition, key: str) -> list[Cell]:
    if not (view := edition.views.get(key)):
        return []
    rates = [
        view.at(values, back) for values in (view.rates.monthly, view.rates.yearly) for back in _MONTHS_BACK
    ]
    rates += [view.at(view.rates.year_to_date), view.at(view.rates.twelve_months)]
    levels = (view.at(view.figures.original), view.at(view.figures.adjusted))
    return [*map(view.rate_cell, rates), *map(view.level_cell, levels)]
