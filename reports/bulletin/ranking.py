"""The place that leads the bulletin, beside the whole country and ranked among the others."""

from __future__ import annotations

import math
from collections.abc import Iterator

from models import BulletinTable
from reports.bulletin.breadth import counted_noun, placed
from reports.edition.edition import Edition
from reports.layout.document import Block, Cell, Column, Grid, Paragraph, Row
from reports.text.language import MISSING, capitalised

_RATES = ("monthly", "yearly", "year_to_date", "twelve_months")
#: A rank among fewer places says nothing.
_FEWEST = 3


def blocks(edition: Edition, key: str) -> Iterator[Block]:
    """Nothing unless a table of places has the series as one of its items."""
    table = next((t for t in edition.publication.tables if t.by == "place" and key in t.items), None)
    if table is None:
        return
    whole = next((r.series for r in table.rows if r.role == "total" and edition.is_current(r.series)), None)
    # In January the year to date is the month itself.
    told = ("monthly", "year_to_date") if edition.now % 12 else ("monthly",)
    if text := " ".join(filter(None, (_sentence(edition, table, key, whole, name) for name in told))):
        yield Paragraph(text)
        yield _table(edition, table, [key, whole] if whole else [key])


def _rate(edition: Edition, key: str, name: str) -> float:
    view = edition.views[key]
    return view.printed(view.at(getattr(view.rates, name))) if view.rates.percent else math.nan


def _rank(edition: Edition, table: BulletinTable, key: str, name: str) -> tuple[int, int, bool] | None:
    """The rank, among how many, and whether it is shared. By the printed rates."""
    every = (_rate(edition, each, name) for each in table.items if each in edition.views)
    rates, own = list(filter(math.isfinite, every)), _rate(edition, key, name)
    if len(rates) < _FEWEST or math.isnan(own):
        return None
    return 1 + sum(rate > own for rate in rates), len(rates), rates.count(own) > 1


def _sentence(edition: Edition, table: BulletinTable, key: str, whole: str | None, name: str) -> str:
    say, names, own = edition.say, edition.row_names(table), _rate(edition, key, name)
    clauses = []
    if whole and math.isfinite((theirs := _rate(edition, whole, name)) + own):
        way = "above" if own > theirs else "below" if own < theirs else "level"
        clauses.append(
            say(f"ranking.{way}", place=placed(say, names[whole], table), value=say.percent(theirs))
        )
    if rank := _rank(edition, table, key, name):
        position, count, shared = rank
        noun = counted_noun(edition, table, count)
        words = {"rank": say.ordinal(position), "total": say.cardinal(count), "noun": noun}
        clauses.append(say("ranking.shared" if shared else "ranking.rank", **words))
    if not clauses:
        return ""
    where = placed(say, names[key], table)
    return capitalised(
        say(f"ranking.{name}", place=where, value=say.percent(own), standing=say.join(clauses))
    )


def _table(edition: Edition, table: BulletinTable, keys: list[str]) -> Grid:
    say, names = edition.say, edition.row_names(table)
    titles = ("frequency.12.previous", "table.yearly", "table.in_year", "table.in_twelve")
    columns = [
        Column(say("table.place"), numeric=False),
        *(Column(say(t), group=say("table.changes"), minor=t == titles[-1]) for t in titles),
    ]
    rows = []
    for key in keys:
        cells = [edition.views[key].rate_cell(_rate(edition, key, name)) for name in _RATES]
        rows.append(Row([edition.name_cell(key, names[key]), *cells], "total" if key == keys[0] else "item"))
    if any(ranks := [_rank(edition, table, keys[0], name) for name in _RATES]):
        cells = [Cell(say("ranking.cell", rank=r[0], total=r[1]) if r else MISSING) for r in ranks]
        rows.append(Row([Cell(say("ranking.row")), *cells]))
    title = say.join([names[key] for key in keys])
    return Grid(title, columns, rows, edition.text(table.title), edition.note(keys, say("ranking.note")))
