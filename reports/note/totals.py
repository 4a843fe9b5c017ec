"""Each total's direct adjustment beside its indirect one."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from reports.edition import vocabulary
from reports.edition.edition import Edition
from reports.layout.document import Block, Bullets, Cell, Column, Grid, Heading, Paragraph, Row, number_cell
from reports.text.language import Language

if TYPE_CHECKING:
    from x11.aggregate import TotalSummary

_DIGITS = 2


def blocks(edition: Edition) -> Iterator[Block]:
    totals = {key: total for key, total in edition.release.totals.items() if edition.is_current(key)}
    if totals:
        yield Heading(edition.say("total.totals"), "totals")
        yield Paragraph(edition.say("total.ways"))
    for key, total in totals.items():
        yield _comparison(edition, key, total)
        if total.notices and total.published == "indirect":
            yield Bullets([[vocabulary.notice(edition.say, text)] for text in total.notices])


def _comparison(edition: Edition, key: str, total: TotalSummary) -> Grid:
    say, view = edition.say, edition.views[key]
    both = (total.direct, total.indirect)
    lines = {
        "rate": [view.rate_cell(rates[-1]) for rates in (total.direct_rates, total.indirect_rates)],
        "roughness": [number_cell(say, each.roughness, _DIGITS) for each in both],
        "recent_roughness": [number_cell(say, each.recent_roughness, _DIGITS) for each in both],
        "qs": [Cell(say.p_value(each.qs_p_value), each.qs_p_value) for each in both],
        "f": [Cell(say.p_value(each.f_p_value), each.f_p_value) for each in both],
        "residual": [Cell(say("yes" if each.residual_seasonality else "no")) for each in both],
    }
    columns = [
        Column(say("total.measure"), numeric=False),
        *(_column(say, total, w) for w in ("direct", "indirect")),
    ]
    size = say.percent if total.percent else say.number
    note = say(
        "total.agreement",
        mean=size(total.mean_discrepancy, _DIGITS),
        largest=size(total.largest_discrepancy, _DIGITS),
        share=say.percent(100 * total.sign_agreement, 0),
    )
    rows = [
        Row([Cell(say(f"total.line.{name}", month=edition.month)), *cells]) for name, cells in lines.items()
    ]
    return Grid(say("total.comparison"), columns, rows, edition.series_title(key), note)


def _column(say: Language, total: TotalSummary, way: str) -> Column:
    name, published = say(f"total.column_{way}"), way == total.published
    return Column(say("total.published", name=name) if published else name, strong=published)
