"""How the series were adjusted: the methods, spans and calendar regressors that ran."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator

from reports.edition import vocabulary
from reports.edition.edition import Edition
from reports.layout.document import (
    Block,
    Bullets,
    Cell,
    Column,
    Grid,
    Heading,
    Paragraph,
    Row,
    Span,
    number_cell,
)
from reports.release.series import FittedModel, HolidayWindow
from reports.text.language import Language, capitalised


def blocks(edition: Edition) -> Iterator[Block]:
    models = [view.details.model for view in edition.views.values() if view.details.model]
    yield from _method(edition, models)
    yield from _spans(edition)
    if models:
        yield from _calendar(edition)


def _method(edition: Edition, models: list[FittedModel]) -> Iterator[Block]:
    say, views = edition.say, edition.views.values()
    yield Heading(say("note.method"), "method")
    yield Paragraph(say("note.why"))
    modes = Counter(view.details.mode for view in views)
    yield Bullets(
        [
            [Span(f"{vocabulary.mode_name(say, mode)} ({_series(say, n)}).", style="strong"), " " + text]
            for mode, n in modes.most_common()
            if (text := say.get(f"note.mode.{mode}", ""))
        ]
    )
    if models:
        forecasts, backcasts = (
            _range(say, [getattr(m, end) for m in models]) for end in ("forecasts", "backcasts")
        )
        yield Paragraph(say("note.regarima", forecasts=forecasts, backcasts=backcasts))
    for method, count in Counter(view.details.method for view in views).most_common():
        name = f"{vocabulary.method_name(say, method)} ({_series(say, count)})."
        yield Paragraph([Span(name, style="strong"), " " + say.get(f"method.{method}.text", "")])
    yield Paragraph(say("note.direct"))


def _spans(edition: Edition) -> Iterator[Block]:
    say, spans = edition.say, Counter(view.axis for view in edition.views.values())
    yield Heading(say("note.spans"), "spans")
    if len(spans) == 1:
        (axis,) = spans
        yield Paragraph(say("note.span_text", n=say.number(axis.length, 0), span=say.span(axis)))
        return
    rows = [
        Row([Cell(capitalised(say.span(axis))), number_cell(say, axis.length, 0), number_cell(say, n, 0)])
        for axis, n in sorted(spans.items(), key=lambda pair: (pair[0].first, pair[0].length))
    ]
    columns = [
        Column(say("fact.span"), numeric=False),
        Column(say("note.months")),
        Column(say("note.series")),
    ]
    yield Paragraph(say("note.spans_text"))
    yield Grid(say("note.spans_table"), columns, rows)


def _calendar(edition: Edition) -> Iterator[Block]:
    say = edition.say
    counts, windows, last_years = Counter[str](), dict[str, HolidayWindow](), set[int]()
    for view in edition.views.values():
        if model := view.details.model:
            counts.update(model.regressors)
            windows |= {holiday.name: holiday for holiday in model.holidays}
            last_years |= {holiday.last_year or view.axis.end.year + 1 for holiday in model.holidays}
    yield Heading(say("note.calendar"), "calendar")
    if not counts:
        yield Paragraph(say("note.no_regressors"))
        return
    yield Paragraph(say("note.calendar_text"))
    rows = []
    for name, count in counts.most_common():
        texts = (vocabulary.term_name(say, name), _meaning(say, name, windows))
        rows.append(Row([*map(Cell, texts), number_cell(say, count, 0)]))
    columns = [
        Column(say("note.regressor"), numeric=False, width=1),
        Column(say("note.definition"), numeric=False, width=3),
        Column(say("note.series")),
    ]
    yield Grid(say("note.calendar_table"), columns, rows)
    if last_years:
        yield Paragraph(say("note.centring", years=say.join([str(year) for year in sorted(last_years)])))


def _meaning(say: Language, name: str, windows: dict[str, HolidayWindow]) -> str:
    if window := windows.get(name):
        begin, end = (say.number(day, 0, signed=True) for day in (window.begin, window.end))
        key = "meaning.own_holiday" if window.own_dates else f"meaning.{name}"
        return say(key if key in say else "meaning.holiday", begin=begin, end=end)
    kind, _, detail = name.removesuffix("]").partition("[")
    if kind == "easter" and int(detail):
        return say.counted("meaning.easter", int(detail))
    kind = "regime" if "//" in name else "sunday" if kind == "easter" else kind
    return say.get(f"meaning.{kind}", say("meaning.user"))


def _series(say: Language, count: int) -> str:
    return say.counted("note.count", count)


def _range(say: Language, values: list[int]) -> str:
    low, high = min(values), max(values)
    return str(low) if low == high else say("period.span", first=low, last=high)
