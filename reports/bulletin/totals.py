"""A total's monthly rate, split among its parts."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from reports.edition import vocabulary
from reports.edition.edition import Edition
from reports.layout.document import Block, Bullets, Cell, Column, Heading, Paragraph, Row, Table, number_cell
from reports.release.series import month_ordinal
from reports.text.language import rounded

if TYPE_CHECKING:
    from x11.aggregate import TotalSummary

_MONTHS = 3
_DIGITS = 2


def blocks(edition: Edition) -> Iterator[Block]:
    totals = {key: total for key, total in edition.release.totals.items() if edition.is_current(key)}
    if totals:
        yield Heading(edition.say("total.heading"), "contributions")
    for key, total in totals.items():
        if len(totals) > 1:
            yield Heading(edition.series_title(key), level=3)
        yield Paragraph(_paragraph(edition, key, total))
        yield _contributions(edition, key, total)
        if total.notices:
            yield Bullets([[vocabulary.notice(edition.say, text)] for text in total.notices])


def _paragraph(edition: Edition, key: str, total: TotalSummary) -> str:
    say, view = edition.say, edition.views[key]
    other = total.indirect_rates if total.published == "direct" else total.direct_rates
    text, names = say.points if total.percent else say.number, _part_names(edition, total)
    latest = {part: rounded(values[-1], _DIGITS) for part, values in total.contributions.items()}
    sentences = []
    for way, size in (("up", max(0, *latest.values())), ("down", min(0, *latest.values()))):
        if size:
            parts = [f"{names[p]} ({text(v, _DIGITS, signed=True)})" for p, v in latest.items() if v == size]
            sentences.append(say.counted(f"total.largest.{way}", len(parts), parts=say.join(parts)))
    change = view.phrase("change", other[-1])
    return " ".join(
        [*sentences, say(f"total.{total.published}", subject=edition.subject(key), change=change)]
    )


def _part_names(edition: Edition, total: TotalSummary) -> dict[str, str]:
    labels = {part: edition.label(part) for part in total.contributions}
    return (
        labels if len(set(labels.values())) == len(labels) else {p: edition.series_title(p) for p in labels}
    )


def _contributions(edition: Edition, key: str, total: TotalSummary) -> Table:
    say, periods = edition.say, total.periods[-_MONTHS:]

    def cells(values: tuple[float, ...]) -> list[Cell]:
        return [number_cell(say, value, _DIGITS) for value in values[-_MONTHS:]]

    rows = [
        Row([edition.name_cell(part, name), *cells(values), number_cell(say, 100 * total.weights[part])])
        for (part, name), values in zip(
            _part_names(edition, total).items(), total.contributions.values(), strict=True
        )
    ]
    if any(rounded(value, _DIGITS) for value in total.remainder[-_MONTHS:]):
        rows.append(Row([Cell(say(f"total.remainder_{total.published}")), *cells(total.remainder), Cell("")]))
    rows.append(
        Row([Cell(edition.label(key)), *cells(total.published_rates), number_cell(say, 100)], "total")
    )
    weights = "estimated" if total.weights_estimated else "given"
    group = say("total.contribution" if total.percent else "table.differences")
    columns = [
        Column(say("total.part"), numeric=False),
        *(Column(say.short_period(month_ordinal(p)), group=group, strong=p == periods[-1]) for p in periods),
        Column(say(f"total.weight_{weights}")),
    ]
    note = say(f"total.note_{weights}", start=say.period(month_ordinal(total.base_start)))
    return Table(
        say("total.contributions"),
        columns,
        rows,
        edition.series_title(key),
        f"{note} {say('table.rounding_note')}",
    )
