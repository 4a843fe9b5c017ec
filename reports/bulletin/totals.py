"""Which parts moved a total, and by how many percentage points."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from itertools import groupby

from reports.bulletin.tables import ranked_bars
from reports.edition.contributions import DIGITS, Contributions
from reports.edition.edition import Edition
from reports.layout.charts import Bar
from reports.layout.document import Block, Cell, Column, Grid, Heading, Paragraph, Row, number_cell

_NAMED, _MOST_NAMED = 2, 4


def blocks(edition: Edition, totals: Mapping[str, Contributions]) -> Iterator[Block]:
    say = edition.say
    if totals:
        yield Heading(say("total.heading"), "contributions")
    for number, (key, found) in enumerate(totals.items()):
        if len(totals) > 1:
            yield Heading(edition.series_title(key), level=3)
        if _is_summed(edition, key):
            direct = edition.views[key].phrase("change", edition.release.totals[key].direct_rates[-1])
            yield Paragraph(say("total.indirect", subject=edition.subject(key), change=direct))
        # In January the year to date is the month itself.
        told = [name for name in found.splits if name != "year_to_date" or edition.now % 12]
        for name in told:
            sentences = [influences(edition, key, found, name), _residual(edition, key, found, name)]
            if text := " ".join(filter(None, sentences)):
                yield Paragraph(text)
        for name in told[:2] if number == 0 else ():
            yield from _bars(edition, key, found, name)
        yield _table(edition, key, found)


def influences(edition: Edition, key: str, found: Contributions, name: str = "monthly") -> str:
    """The two largest each way, those that go the total's way first. A tie is named whole or not at all."""
    if name not in found.splits:
        return ""
    say, split, names = edition.say, found.splits[name], _names(edition, found)
    clauses = []
    for sign in (-1, 1) if split.rate < 0 else (1, -1):
        ranked = sorted(
            (pair for pair in split.parts.items() if sign * pair[1] > 0), key=lambda p: -abs(p[1])
        )
        named: list[str] = []
        for value, group in groupby(ranked, key=lambda pair: pair[1]):
            tied = [f"{names[part]} ({_points(edition, key, value)})" for part, _ in group]
            if len(named) >= _NAMED or len(named) + len(tied) > _MOST_NAMED:
                break
            named += tied
        if named:
            way = "up" if sign > 0 else "down"
            clauses.append(say.counted(f"total.influence.{way}", len(named), parts=say.join(named)))
    return say(f"total.opening.{name}", influences="; ".join(clauses)) if clauses else ""


def _residual(edition: Edition, key: str, found: Contributions, name: str) -> str:
    """Said when it is more than rounding could make it."""
    say, split = edition.say, found.splits[name]
    if abs(split.residual) <= 0.01 + 0.005 * len(split.parts) ** 0.5:
        return ""
    if rest := _rest(edition, found):
        cause = say("total.cause.rest", rest=rest)
    else:
        is_direct = name == "monthly" and not _is_summed(edition, key)
        cause = say("total.cause.direct" if is_direct else "total.cause.weights")
    parts = _points(edition, key, split.rate - split.residual)
    return say("total.residual", parts=parts, residual=_points(edition, key, split.residual), cause=cause)


def _is_summed(edition: Edition, key: str) -> bool:
    return key in edition.release.totals and edition.release.totals[key].published == "indirect"


def _rest(edition: Edition, found: Contributions) -> str:
    """What the parts are known to leave out. Weights estimated for older data need not."""
    declared = {total.series: total.rest for total in edition.publication.totals}
    rests = (declared[key] for key, each in found.compositions.items() if not each.adds_up)
    return edition.say.join([edition.text(rest) for rest in rests if rest])


def _points(edition: Edition, key: str, value: float) -> str:
    write = edition.say.points if edition.views[key].rates.percent else edition.say.number
    return write(value, DIGITS, signed=True)


def _names(edition: Edition, found: Contributions) -> dict[str, str]:
    labels = {part: edition.label(part) for part in found.weights}
    return (
        labels if len(set(labels.values())) == len(labels) else {p: edition.series_title(p) for p in labels}
    )


def _bars(edition: Edition, key: str, found: Contributions, name: str) -> Iterator[Block]:
    say, split, names = edition.say, found.splits[name], _names(edition, found)
    if name == "year_to_date" or not edition.views[key].rates.percent:
        return
    bars = [Bar(names[part], value, say.number(value, DIGITS)) for part, value in split.parts.items()]
    bars.append(Bar(say("total.residual_row"), split.residual, say.number(split.residual, DIGITS)))
    bars.append(Bar(edition.label(key), split.rate, say.number(split.rate, DIGITS), strong=True))
    before = say.short_period(edition.now - (1 if name == "monthly" else 12))
    title = say("total.chart", month=say.short_period(edition.now), before=before)
    subtitle = say("total.chart_adjusted" if name == "monthly" else "total.chart_raw")
    if chart := ranked_bars(say, title, bars, subtitle, "", DIGITS):
        yield chart


def _table(edition: Edition, key: str, found: Contributions) -> Grid:
    say, names, splits = edition.say, _names(edition, found), list(found.splits.values())
    rest = _rest(edition, found)
    whole = 1.0 if rest else sum(found.weights.values())

    def row(first: Cell, weight: float | None, values: Iterator[float]) -> list[Cell]:
        share = Cell("") if weight is None else number_cell(say, 100 * weight / whole)
        return [first, *(number_cell(say, value, DIGITS) for value in values), share]

    ranked, rows = sorted(found.weights, key=lambda part: -splits[0].parts[part]), []
    for part in ranked:
        values = (split.parts[part] for split in splits)
        rows.append(Row(row(edition.name_cell(part, names[part]), found.weights[part], values)))
    residual = say("total.residual_and_rest", rest=rest) if rest else say("total.residual_row")
    left = 1 - sum(found.weights.values()) if rest else None
    rows.append(Row(row(Cell(residual), left, (split.residual for split in splits))))
    rates = (split.rate for split in splits)
    rows.append(Row(row(edition.name_cell(key, edition.label(key)), whole, rates), "total"))
    weights = "estimated" if any(each.estimated for each in found.compositions.values()) else "given"
    group = say("total.contribution" if edition.views[key].rates.percent else "table.differences")
    columns = [
        Column(say("total.part"), numeric=False),
        *(
            Column(say(f"total.column.{name}"), group=group, strong=name == "monthly")
            for name in found.splits
        ),
        Column(say(f"total.weight_{weights}"), minor=True),
    ]
    start = say.period(max(each.start for each in found.compositions.values()))
    note = edition.note([key, *ranked], say(f"total.note_{weights}", start=start), say("total.residual_note"))
    return Grid(say("total.table", month=edition.month), columns, rows, edition.series_title(key), note)
