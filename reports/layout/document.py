"""A page as data. The HTML, the PDF and the workbook all print these blocks, and compute nothing.

All text is plain text: each format escapes it, so no caller ever has to.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar, Literal, TypeAlias

from reports.layout.charts import Bars, Chart
from reports.text.language import Language


@dataclass(frozen=True)
class Span:
    """Text with a link, a style, a traffic light, or a language other than the page's."""

    text: str
    href: str = ""
    style: Literal["", "strong", "code", "quiet"] = ""
    lang: str = ""
    grade: str = ""


Rich: TypeAlias = str | Sequence[str | Span]


@dataclass(frozen=True)
class Heading:
    """Level 2 headings with an `id` are listed in the page's contents."""

    kind: ClassVar[str] = "heading"
    text: str
    id: str = ""
    level: int = 2


@dataclass(frozen=True)
class Paragraph:
    kind: ClassVar[str] = "paragraph"
    text: Rich
    style: Literal["", "small", "formula"] = ""


@dataclass(frozen=True)
class Bullets:
    kind: ClassVar[str] = "bullets"
    items: Sequence[Rich]


@dataclass(frozen=True)
class Notice:
    """A box that readers must not miss."""

    kind: ClassVar[str] = "notice"
    title: str
    items: Sequence[Rich]


@dataclass(frozen=True)
class Facts:
    """Names and their values."""

    kind: ClassVar[str] = "facts"
    items: Sequence[tuple[str, Rich]]


@dataclass(frozen=True)
class KeyFigure:
    label: str
    value: str
    detail: str = ""
    direction: Literal["", "up", "down", "flat"] = ""
    #: A second line of detail.
    remark: str = ""


@dataclass(frozen=True)
class KeyFigures:
    kind: ClassVar[str] = "key_figures"
    items: Sequence[KeyFigure]


@dataclass(frozen=True, slots=True)
class Cell:
    """`value` is the number behind the text, for sorting and for the workbook."""

    text: str
    value: float | None = None
    href: str = ""
    #: A second, quieter line.
    detail: str = ""
    #: A traffic light: good, uncertain, bad, severe or absent.
    grade: str = ""
    lang: str = ""
    strong: bool = False
    #: The decimals that `text` shows of `value`.
    digits: int = 1

    @property
    def is_plain(self) -> bool:
        return not (self.detail or self.strong or self.grade or self.href)


@dataclass(frozen=True)
class Column:
    """Neighbours with the same `group` share a heading. `width` is a text column's share in the PDF.

    A `minor` column gives way on a narrow screen, so that the newest month stays in view.
    """

    title: str
    numeric: bool = True
    group: str = ""
    strong: bool = False
    width: float = 0.0
    minor: bool = False


@dataclass(frozen=True)
class Row:
    """The first cell names the row. A `section` row has that cell alone."""

    cells: Sequence[Cell]
    role: Literal["item", "total", "detail", "section"] = "item"


@dataclass(frozen=True)
class Grid:
    """A `sortable` table can also be filtered, by text and by its first traffic light."""

    kind: ClassVar[str] = "table"
    title: str
    columns: Sequence[Column]
    rows: Sequence[Row]
    subtitle: str = ""
    note: str = ""
    sortable: bool = False

    @property
    def groups(self) -> list[tuple[str, int]]:
        """Each run of columns as its shared heading and its length. A column with none stands alone."""
        runs: list[tuple[str, int]] = []
        for column in self.columns:
            if column.group and runs and runs[-1][0] == column.group:
                runs[-1] = (column.group, runs[-1][1] + 1)
            else:
                runs.append((column.group, 1))
        return runs


@dataclass(frozen=True)
class Panels:
    """Charts side by side, where there is room."""

    kind: ClassVar[str] = "panels"
    charts: Sequence[Chart]


Block: TypeAlias = Heading | Paragraph | Bullets | Notice | Facts | KeyFigures | Grid | Chart | Bars | Panels


@dataclass(frozen=True)
class Document:
    """`name` is for the browser's tab and the PDF's running head, when the title would not do."""

    title: str
    blocks: Sequence[Block]
    kicker: str = ""
    lead: str = ""
    byline: Rich = ""
    name: str = ""

    @property
    def contents(self) -> list[Heading]:
        return [b for b in self.blocks if isinstance(b, Heading) and b.id and b.level == 2]


@dataclass(frozen=True)
class Mark:
    """A warning that stands on every page: a draft, simulated figures, or a release that was corrected."""

    kind: Literal["draft", "simulated", "superseded"]
    title: str
    text: str
    #: From the site's root.
    links: Sequence[Span] = ()


def number_cell(say: Language, value: float | None, digits: int = 1) -> Cell:
    """A missing value is shown as missing, and has no number behind it."""
    number = None if value is None or value != value else float(value)
    return Cell(say.number(value, digits), number, digits=digits)


def spans(text: Rich) -> list[Span]:
    parts = [text] if isinstance(text, str) else text
    return [Span(part) if isinstance(part, str) else part for part in parts]


def marks_for(say: Language, *, draft: bool, simulated: bool) -> list[Mark]:
    marks = [Mark("draft", say("mark.draft"), say("mark.draft_text"))] if draft else []
    return marks + (
        [Mark("simulated", say("mark.simulated"), say("mark.simulated_text"))] if simulated else []
    )
