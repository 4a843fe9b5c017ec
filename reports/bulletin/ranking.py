"""The place that leads the bulletin, beside the whole country and ranked among the others."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING

from reports.bulletin.breadth import counted_noun, placed
from reports.edition.edition import Edition
from reports.layout.document import Block, Cell, Column, Grid, Paragraph, Row
from reports.text.language import MISSING, capitalised

if TYPE_CHECKING:
    import models

_RATES = ("monthly", "yearly", "year_to_date", "twelve_months")
#: A rank among fewer places says nothing.
_FEWEST = 3


def blocks(edition: Edition, key: str) -> Iterator[Block]:
    """Nothing unless a table of places has the series as one of its items."""
    table = next((t for t in edition.publication.tables if t.by == "place" and key in t.items), None)
    if table is None:
        return
    whole = next((r.series for r in table.rows if r.role == "total" and edition.is_current(r.series)), None)
    ranks = {name: _rank(edition, table, key, name) for name in _RATES}
    sentences = [
        _sentence(edition, table, key, whole, name, ranks[name]) for name in ("monthly", "year_to_date")
    ]
    if text := " ".join(filter(None, sentences[: 2 if edition.now % 12 else 1])):
        yield Paragraph(text)
        yield _table(edition, table, [key, *filter(None, [whole])], ranks)


def _rate(edition: Edition, key: str, name: str) -> float:
    view = edition.views[key]
    return view.printed(view.at(getattr(view.rates, name))) if view.rates.percent else math.nan


def _rank(edition: Edition, table: models.Table, key: str, name: str) -> tuple[int, int, bool] | None:
    """The rank, among how many, and whether it is shared. By the printed rates."""
    rates = [
        rate
        for each in table.items
        if each in edition.views and math.isfinite(rate := _rate(edition, each, name))
    ]
    own = _rate(edition, key, name)
    if len(rates) < _FEWEST or math.isnan(own):
        return None
    return 1 + sum(rate > own for rate in rates), len(rates), rates.count(own) > 1


def _sentence(
    edition: Edition,
    table: models.Table,
    key: str,
    whole: str | None,
    name: str,
    rank: tuple[int, int, bool] | None,
) -> str:
    say, names, own = edition.say, edition.row_names(table), _rate(edition, key, name)
    clauses = []
    if whole and math.isfinite((theirs := _rate(edition, whole, name)) + own):
        way = "above" if own > theirs else "below" if own < theirs else "level"
        clauses.append(
            say(f"ranking.{way}", place=placed(say, names[whole], table), value=say.percent(theirs))
        )
    if rank:
        position, count, shared = rank
        words = {
            "rank": say.ordinal(position),
            "total": say.cardinal(count),
            "noun": counted_noun(edition, table, count),
        }
        clauses.append(say("ranking.shared" if shared else "ranking.rank", **words))
    if not clauses:
        return ""
    where = placed(say, names[key], table)
    return capitalised(
        say(f"ranking.{name}", place=where, value=say.percent(own), standing=say.join(clauses))
    )


def _table(
    edition: Edition, table: models.Table, keys: list[str], ranks: dict[str, tuple[int, int, bool] | None]
) -> Grid:
    say, names = edition.say, edition.row_names(table)
    titles = ("frequency.12.previous", "table.yearly", "table.in_year", "table.in_twelve")
    columns = [
        Column(say("table.place"), numeric=False),
        *(Column(say(t), group=say("table.changes"), minor=t == titles[-1]) for t in titles),
    ]
    rows = [
        Row(
            [
                edition.name_cell(key, names[key]),
                *(edition.views[key].rate_cell(_rate(edition, key, n)) for n in _RATES),
            ],
            "total" if key == keys[0] else "item",
        )
        for key in keys
    ]
    if any(ranks.values()):
        cells = [Cell(say("ranking.cell", rank=r[0], total=r[1]) if r else MISSING) for r in ranks.values()]
        rows.append(Row([Cell(say("ranking.row")), *cells]))
    title = say.join([names[key] for key in keys])
    return Grid(title, columns, rows, edition.text(table.title), edition.note(keys, say("ranking.note")))
