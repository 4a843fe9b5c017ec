"""The pages that list things: a release's series, its files, and all the releases."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

from reports.edition import concerns, vocabulary
from reports.edition.edition import Edition
from reports.layout.document import (
    Block,
    Cell,
    Column,
    Document,
    Grid,
    Heading,
    Paragraph,
    Row,
    Span,
    number_cell,
)
from reports.release import Listing
from reports.release.series import month_ordinal
from reports.series.page import view_blocks
from reports.text.language import MISSING, Language, capitalised

#: The folder of a public copy that always holds a publication's newest release.
LATEST = "latest"


def overview(edition: Edition) -> Document:
    say = edition.say
    with_gap = edition.has_official
    columns = [
        Column(say("table.series"), numeric=False),
        Column(say("table.grade"), numeric=False),
        Column(say("frequency.12.previous"), group=say("table.changes")),
        Column(say("table.yearly"), group=say("table.changes")),
        Column(say("overview.model"), numeric=False),
        *(Column(say(f"overview.{name}")) for name in ("outliers", "score", "m7", "q")),
        *([Column(say("overview.gap"))] if with_gap else []),
    ]
    keys = sorted(edition.publication.series, key=lambda key: key not in edition.views)
    rows = [Row(_overview_cells(edition, key)[: len(columns)]) for key in keys]
    missing = any(cell.text == MISSING for row in rows for cell in row.cells)
    notes = {"overview.note": True, "overview.gap_note": with_gap, "table.missing_note": missing}
    note = edition.note(keys, *(say(key) for key, needed in notes.items() if needed))
    table = Grid(say("overview.table"), columns, rows, note=note, sortable=True)
    title = say("overview.title")
    return Document(title, [table], edition.name, say("overview.lead"), name=f"{title} · {edition.name}")


def _overview_cells(edition: Edition, key: str) -> list[Cell]:
    say, view = edition.say, edition.views.get(key)
    name = edition.listed_cell(key)
    if view is None:
        state, nothing = vocabulary.grade_cell(say, concerns.absence(edition, key)), Cell(MISSING)
        return [name, state, *[nothing] * 8]
    details, model = view.details, view.details.model
    how = f"{vocabulary.method_name(say, details.method)}, {vocabulary.mode_name(say, details.mode).lower()}"
    checks = [(details.check(check), digits) for check, digits in (("quality_score", 0), ("m7", 2), ("q", 2))]
    return [
        name,
        vocabulary.grade_cell(say, view.grade),
        view.rate_cell(view.at(view.rates.monthly)),
        view.rate_cell(view.at(view.rates.yearly)),
        Cell(model.arima.replace(" ", "\u00a0") if model else "", detail=how),
        number_cell(say, len(model.listed_outliers + model.found_outliers) if model else None, 0),
        *(number_cell(say, check.statistic if check else None, digits) for check, digits in checks),
        number_cell(say, view.official_gap.largest if view.official_gap else None, 3),
    ]


def series_document(edition: Edition, key: str) -> Document:
    say, series, view = edition.say, edition.publication.series[key], edition.views[key]
    official = say("component.official_of", of_source=edition.of_source)
    byline: list[str | Span] = [Span(key, style="code")]
    if series.sidra and not edition.simulated:
        byline.append(" · " + say("series.sidra", table=series.sidra.table, variable=series.sidra.raw))
    return Document(
        edition.label(key),
        list(view_blocks(view, edition.unit, official)),
        edition.name,
        " · ".join(filter(None, map(edition.text, (series.place, series.measure)))),
        byline,
        f"{edition.series_title(key)} · {capitalised(edition.month)}",
    )


def downloads(edition: Edition, files: Mapping[str, tuple[str, int | None]]) -> Document:
    """`files` gives each kind's path and size."""
    say = edition.say
    columns = [
        Column(say("files.file"), numeric=False),
        Column(say("files.content"), numeric=False),
        Column(say("files.size")),
    ]
    rows = [
        Row(
            [
                Cell(say(f"files.{kind}.name"), href=path, detail=path),
                Cell(say(f"files.{kind}.text")),
                _size(say, size),
            ]
        )
        for kind, (path, size) in files.items()
    ]
    title = say("files.title")
    blocks = [Grid(say("files.table"), columns, rows, note=say("files.footnote"))]
    return Document(title, blocks, edition.name, say("files.lead"), name=f"{title} · {edition.name}")


def _size(say: Language, size: int | None) -> Cell:
    if size is None:
        return Cell("")
    return Cell(f"{say.number(size / 1e6)} MB" if size >= 1e6 else f"{say.number(max(size / 1e3, 1), 0)} kB")


def index(
    say: Language, releases: Iterable[tuple[Listing, str]], upcoming: Mapping[str, str] | None = None
) -> Document:
    """Each listing comes with its folder. With `upcoming`, it is the front page of a public copy."""
    by_publication: dict[str, list[tuple[Listing, str]]] = {}
    for pair in sorted(releases, key=lambda pair: (pair[0].reference, pair[0].number), reverse=True):
        by_publication.setdefault(pair[0].publication.name, []).append(pair)
    names = ("month", "status", "date", "bulletin", "note", "data")
    columns = [Column(say(f"index.{name}"), numeric=False) for name in names]
    blocks: list[Block] = [] if by_publication else [Paragraph(say("index.empty"))]
    for name, pairs in sorted(by_publication.items()):
        publication, published = pairs[0][0].publication, set[str]()
        rows = []
        for listing, folder in pairs:
            status = (
                "draft" if listing.draft else "replaced" if listing.reference in published else "published"
            )
            latest = status == "published" and not published
            published |= set() if listing.draft else {listing.reference}
            simulated = say("mark.simulated") if listing.simulated or publication.simulated else ""
            month = capitalised(say.period(month_ordinal(listing.reference)))
            corrects = listing.draft or any(
                each.reference == listing.reference and each.number < listing.number and not each.draft
                for each, _ in pairs
            )
            cells = [
                Cell(month, href=f"{folder}/index.html", detail=listing.id if listing.draft else ""),
                Cell(say(f"index.{status}"), detail=simulated, strong=listing.draft),
                Cell(say.date(listing.released_at), detail=listing.reason if corrects else ""),
                Cell(say("index.pdf"), href=f"{folder}/bulletin.pdf"),
                Cell(say("index.pdf"), href=f"{folder}/note.pdf"),
                Cell(say("index.files"), href=f"{folder}/data.html"),
            ]
            rows.append(Row(cells, "total" if latest else "item"))
        caption = publication.survey[say.code] if publication.survey else say("index.table")
        blocks += [Heading(publication.title[say.code], f"of-{name}")]
        if upcoming is not None:
            blocks.append(
                Paragraph(
                    [Span(say("index.latest"), f"{name}/{LATEST}/index.html"), f". {upcoming.get(name, '')}"]
                )
            )
        blocks.append(Grid(caption, columns, rows))
    return Document(say("index.title"), blocks, lead=say("index.lead"))
