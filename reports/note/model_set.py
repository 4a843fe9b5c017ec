"""The model set: where it comes from, each series' model as it ran, and what changed."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from statistics import fmean

from models import Change, SeriesChange, diff
from reports.edition import vocabulary
from reports.edition.edition import Edition
from reports.layout.document import Block, Bullets, Cell, Column, Facts, Grid, Heading, Paragraph, Rich, Row
from reports.release.series import month_ordinal
from reports.text.language import Language, capitalised

_NOTHING = "–"
_FEWEST_LETTERS = 12


def blocks(edition: Edition) -> Iterator[Block]:
    yield from _origin(edition)
    yield from _models(edition)
    yield from _changes(edition)


def _origin(edition: Edition) -> Iterator[Block]:
    say, models = edition.say, edition.release.models
    first = month_ordinal(models.first_month)
    yield Heading(say("set.heading"), "model-set")
    yield Facts(
        [
            (say("set.name"), models.name),
            *([(say("set.since"), capitalised(say.period(first)))] if models.series else []),
            (say("set.source"), edition.text(models.source)),
            (say("set.reason"), edition.text(models.reason)),
        ]
    )
    chosen = [
        models.series.get(key, models.default) for key, view in edition.views.items() if not view.inferred
    ]
    known = models.known_through
    automatic = sum(m is not None and "automatic" in (m.arima, m.decomposition) for m in chosen)
    sentences = [
        say("set.inferred") if models.inferred else "",
        say("set.early") if first > edition.now else "",
        say("set.dated", month=say.period(month_ordinal(known)), of_source=edition.of_source)
        if known and known < edition.release.reference
        else "",
        say.counted("set.automatic", automatic) if automatic else "",
        say("set.fixed") if automatic < len(chosen) and not edition.release.followed else "",
    ]
    yield Paragraph(" ".join(filter(None, sentences)))
    own = [f"{edition.mention(key)}: {edition.text(m.note)}" for key, m in models.series.items()
           if m.note and m.note not in models.notes and key in edition.views]  # fmt: skip
    if remarks := [*map(edition.text, models.notes), *own]:
        yield Bullets([remark.replace("`", "") for remark in remarks])
    yield from _followed(edition)


def _followed(edition: Edition) -> Iterator[Block]:
    """The series that did not run under the set's model."""
    say = edition.say
    groups = {
        "replaced": [
            key for key, view in edition.views.items() if view.inferred and not view.figures.borrowed
        ],
        "stand_in": [key for key, view in edition.views.items() if view.has_stand_in],
        "borrowed": [key for key in edition.views if edition.is_borrowed(key)],
    }
    if any(groups.values()):
        yield Heading(say("set.following"), "inferred", level=3)
    for name, keys in groups.items():
        if keys:
            names = say.join([edition.mention(key) for key in keys])
            yield Paragraph(say.counted(f"set.{name}", len(keys), names=names, of_source=edition.of_source))


def _models(edition: Edition) -> Iterator[Block]:
    say = edition.say
    ran = [view.details.model for view in edition.views.values() if view.details.model]
    found = sum(len(model.found_outliers) for model in ran)
    several = len({view.details.method for view in edition.views.values()}) > 1
    yield Heading(say("set.models"), "models")
    search = say.counted("set.found", found) if found else say("set.found_none")
    carried = edition.release.previous and edition.release.models.refresh != "concurrent"
    sentences = [
        say("set.outliers"),
        *([say("set.carried")] if carried else []),
        search if any(model.critical for model in ran) else say("set.no_search"),
    ]
    yield Paragraph(" ".join(sentences))
    starts = Counter(view.axis.first for view in edition.views.values())
    usual_start = max(starts, key=lambda start: starts[start], default=0)
    for title, names in edition.groups():
        rows = [_model_row(edition, key, name, several, usual_start) for key, name in names.items()]
        yield Grid(title, _model_columns(say, rows), rows, say("set.table"), edition.note(names))
    notices: dict[str, list[str]] = {}
    for key, view in edition.views.items():
        for text in view.details.notices:
            notices.setdefault(text, []).append(key)
    if notices:
        yield Heading(say("series.notices"), level=3)
        yield Bullets([_notice(edition, text, keys) for text, keys in notices.items()])


def _notice(edition: Edition, text: str, keys: list[str]) -> Rich:
    about = edition.mention(keys[0]) if len(keys) == 1 else edition.say.counted("note.count", len(keys))
    return [f"{about}: ", vocabulary.notice(edition.say, text)]


def _model_columns(say: Language, rows: list[Row]) -> list[Column]:
    """On paper, the columns that wrap get room by how much they hold, which keeps the rows low."""

    def width(at: int) -> float:
        return float(max(fmean(len(row.cells[at].text) for row in rows), _FEWEST_LETTERS) ** 0.6)

    return [
        Column(say(f"set.column.{name}"), numeric=False, width=0 if name in ("mode", "arima") else width(at))
        for at, name in enumerate(("series", "mode", "arima", "regressors", "listed", "found"))
    ]


def _model_row(edition: Edition, key: str, name: str, with_method: bool, usual_start: int) -> Row:
    say, details, first = edition.say, edition.views[key].details, edition.views[key].axis.first
    since = "" if first == usual_start else say("set.span", start=say.short_period(first))
    since = " · ".join(filter(None, [say("set.inferred_mark") if edition.views[key].inferred else "", since]))
    model = details.model
    method = vocabulary.method_name(say, details.method) if with_method else ""
    mode = Cell(vocabulary.mode_name(say, details.mode), detail=method)
    cells = [edition.name_cell(key, name, since), mode]
    if model is None:
        return Row(cells + [Cell(_NOTHING)] * 4)
    regressors = [vocabulary.term_name(say, each) for each in model.regressors]
    listed = ", ".join(model.listed_outliers)
    if edition.views[key].has_stand_in:
        listed = say("set.stand_in_shocks", count=len(model.listed_outliers))
    texts = (
        model.arima.replace(" ", "\u00a0"),
        ", ".join(regressors),
        listed,
        ", ".join(model.found_outliers),
    )
    return Row(cells + [Cell(text or _NOTHING) for text in texts])


def _changes(edition: Edition) -> Iterator[Block]:
    say, models, before = edition.say, edition.release.models, edition.release.previous_models
    yield Heading(say("changes.heading"), "changes")
    if before is None:
        yield Paragraph(say("changes.first"))
        return
    found = diff(before, models)
    count = sum(change.series != "default" for change in found.series)
    summary = say.counted("changes.count", count) if count else "" if found.series else say("changes.none")
    opening = say(
        "changes.opening", after=models.name, before=before.name, reason=edition.text(models.reason)
    )
    yield Paragraph(f"{opening}{'' if opening.endswith(('.', '!', '?')) else '.'} {summary}".strip())
    if found.settings:
        yield Bullets([capitalised(_change(say, change)) for change in found.settings])
    rows = [
        Row([Cell(_changed_name(edition, change.series)), Cell(_described(say, change))])
        for change in found.series
    ]
    if rows:
        columns = [Column(say("table.series"), False, width=2), Column(say("changes.column"), False, width=3)]
        yield Grid(say("changes.table"), columns, rows)


def _changed_name(edition: Edition, key: str) -> str:
    is_default = key == "default" and key not in edition.publication.series
    return edition.say("changes.default") if is_default else edition.series_title(key)


def _described(say: Language, change: SeriesChange) -> str:
    if change.before is None or change.after is None:
        return say("changes.new" if change.before is None else "changes.gone")
    parts = [_change(say, each) for each in change.changes]
    for key, names in (("added", change.added), ("removed", change.removed)):
        if names:
            listed = say.join([vocabulary.term_name(say, name) for name in names])
            parts.append(say.counted(f"changes.{key}", len(names), names=listed))
    return capitalised("; ".join(parts))


def _change(say: Language, change: Change) -> str:
    before, after = (say.get(f"changes.value.{v or 'unset'}", v) for v in (change.before, change.after))
    return say(
        "changes.item", key=say.get(f"changes.key.{change.key}", change.key), before=before, after=after
    )
