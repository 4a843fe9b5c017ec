"""What this release changed in the figures of the one before, why, and how much is usual."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping

from reports.edition.corrections import kept_or_revised, raw_revised, rebased
from reports.edition.edition import Edition
from reports.edition.rates import value_at
from reports.layout.document import Block, Cell, Column, Grid, Heading, Paragraph, Row, number_cell
from reports.release import Previous, RevisionSplit
from reports.release.series import month_ordinal, outlier_dates
from reports.text.language import Language, rounded

_MONTHS = 6
_CAUSES = ("raw_data", "new_months", "reestimation", "model_change")
#: Parts of a revision are small, so they get one more decimal than rates.
_PART_DIGITS = 2


def usual_range(edition: Edition, key: str) -> str:
    """For the headline's box."""
    say, usual = edition.say, edition.release.revision_ranges.get(key)
    if not usual or not edition.views[key].rates.percent:
        return ""
    return say(
        "revision.usual", low=say.number(usual.low, signed=True), high=say.points(usual.high, signed=True)
    )


def blocks(edition: Edition) -> Iterator[Block]:
    say, previous = edition.say, edition.release.previous
    yield Heading(say("revision.heading"), "revisions")
    if previous:
        yield from _revisions(edition, previous)
    else:
        yield Paragraph(say("revision.first"))
    for key in edition.headlines[:1]:
        if usual_range(edition, key):
            yield Paragraph(_range_sentence(edition, key))


def _revisions(edition: Edition, previous: Previous) -> Iterator[Block]:
    """Of `last`, the previous release's newest month."""
    last = month_ordinal(previous.reference)
    keys = [key for key in edition.headlines if math.isfinite(sum(_rates(edition, key, last)))]
    splits = {key: edition.release.revision_splits[key] for key in keys if _is_split(edition, key)}
    yield from (Paragraph(_story(edition, key, last, splits.get(key))) for key in keys)
    yield Paragraph(" ".join([_raw_revisions(edition, previous), *_reach(edition, last)]))
    if keys:
        yield _rates_table(edition, keys, last)
    if any(_parts(split) for split in splits.values()):
        yield _split_table(edition, splits, last)


def _is_split(edition: Edition, key: str) -> bool:
    return key in edition.release.revision_splits and edition.views[key].rates.percent


def _rates(edition: Edition, key: str, month: int) -> tuple[float, float]:
    """The month's rate in the previous release, and in this one."""
    view = edition.views[key]
    return edition.earlier_rate(key, month), value_at(view.axis, view.rates.monthly, month)


def _raw_revisions(edition: Edition, previous: Previous) -> str:
    say, revised = edition.say, len(raw_revised(edition))
    if not revised:
        return say("revision.rebased" if rebased(edition) else "revision.raw_none", id=previous.id)
    return say.counted("revision.raw", revised, id=previous.id)


def _reach(edition: Edition, last: int) -> Iterator[str]:
    """In how many series the rate changed, and where it changed most."""
    say = edition.say
    every = {key: _rates(edition, key, last) for key, view in edition.views.items() if view.rates.percent}
    pairs = {key: pair for key, pair in every.items() if math.isfinite(sum(pair))}
    moves = {key: abs(new - old) for key, (old, new) in pairs.items() if rounded(old) != rounded(new)}
    if len(pairs) > 1 and not moves:
        yield say("revision.others_none", month=say.period(last))
    elif len(pairs) > 1:
        key = max(moves, key=lambda key: moves[key])
        was, now = map(say.percent, pairs[key])
        words = {"month": say.period(last), "title": edition.mention(key), "before": was, "after": now}
        if len(moves) == len(pairs):
            yield say("revision.others_all", **words)
        else:
            yield say.counted("revision.others", len(moves), total=say.cardinal(len(pairs)), **words)


def _story(edition: Edition, key: str, last: int, split: RevisionSplit | None) -> str:
    return " ".join([kept_or_revised(edition, key, last), *(_reasons(edition.say, split) if split else [])])


def _parts(split: RevisionSplit) -> list[tuple[str, float]]:
    """The causes that show at all, the largest first."""
    parts = [(cause, rounded(getattr(split, cause), _PART_DIGITS)) for cause in _CAUSES]
    return sorted((pair for pair in parts if pair[1]), key=lambda pair: -abs(pair[1]))


def _reasons(say: Language, split: RevisionSplit) -> Iterator[str]:
    named = [
        f"{say(f'revision.cause.{cause}')} ({say.points(part, _PART_DIGITS, signed=True)})"
        for cause, part in _parts(split)
    ]
    if named:
        total = say.points(split.after - split.before, _PART_DIGITS, signed=True)
        yield say("revision.split", total=total, causes=say.join(named))
    for key, codes in (("added", split.outliers_added), ("dropped", split.outliers_dropped)):
        if codes:
            names = say.join([_outlier(say, code) for code in codes])
            yield say.counted(f"revision.{key}", len(codes), names=names)


def _outlier(say: Language, code: str) -> str:
    dates = outlier_dates(code)
    return say("revision.outlier", month=say.period(dates[0]), code=code) if dates else code


def _rates_table(edition: Edition, keys: list[str], last: int) -> Grid:
    say, months, rows = edition.say, range(last - _MONTHS + 1, last + 1), []
    for key in keys:
        view = edition.views[key]
        before, after = zip(*(_rates(edition, key, month) for month in months), strict=True)
        # The revision is of the printed rates, so that the three rows agree.
        moves = [view.printed(new) - view.printed(old) for old, new in zip(before, after, strict=True)]
        if len(keys) > 1:
            rows.append(Row([Cell(edition.series_title(key))], "section"))
        for name, rates in (("before", before), ("after", after), ("difference", moves)):
            cells = [Cell(say(f"revision.{name}")), *map(view.rate_cell, rates)]
            rows.append(Row(cells, "total" if name == "difference" else "item"))
    columns = [
        Column(say("revision.rate"), numeric=False),
        *(Column(say.short_period(m), minor=m < last - 2) for m in months),
    ]
    subtitle = edition.series_title(keys[0]) if len(keys) == 1 else ""
    return Grid(say("revision.table"), columns, rows, subtitle, say("revision.table_note"))


def _split_table(edition: Edition, splits: Mapping[str, RevisionSplit], last: int) -> Grid:
    say, rows = edition.say, []
    for key, split in splits.items():
        parts = [*(getattr(split, cause) for cause in _CAUSES), split.after - split.before]
        rows.append(
            Row([Cell(edition.series_title(key)), *(number_cell(say, p, _PART_DIGITS) for p in parts)])
        )
    columns = [
        Column(say("table.series"), numeric=False),
        *(Column(say(f"revision.part.{name}"), strong=name == "total") for name in (*_CAUSES, "total")),
    ]
    title = say("revision.split_table", month=say.period(last))
    return Grid(title, columns, rows, say("revision.effect"), say("table.rounding_note"))


def _range_sentence(edition: Edition, key: str) -> str:
    say, usual = edition.say, edition.release.revision_ranges[key]
    return say(
        "revision.range",
        count=usual.count,
        share=say.percent(100 * usual.coverage, 0),
        low=say.number(usual.low, signed=True),
        high=say.points(usual.high, signed=True),
        mean=say.points(usual.mean_absolute, _PART_DIGITS),
        later=say.counted("revision.later", usual.horizon),
    )
