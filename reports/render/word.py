"""A document as a Word file, with real headings, tables and pictures, for offices that edit."""

from __future__ import annotations

import io
import re
from collections.abc import Iterator, Sequence
from datetime import UTC
from typing import Any

import docx
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Mm, Pt, RGBColor

from reports.edition.edition import Edition
from reports.layout import document as blocks
from reports.layout.charts import Bars, Chart
from reports.render.colours import readable
from reports.render.html import Frame
from reports.render.pdf import pictures
from reports.text.language import in_brasilia

#: In millimetres: an A4 page, its margins, and the width of the text and of a letter in a table.
_PAGE, _MARGIN, _WIDTH, _LETTER = (210, 297), 18, 174, 1.8
_FONT, _QUIET, _WASH, _AMBER = "Arial", "56616D", "F3F5F7", "FFF3CD"
#: XML cannot hold these.
_CONTROL = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def word(document: blocks.Document, frame: Frame, edition: Edition) -> bytes:
    figures = list(_figures(document.blocks))
    writer = _Writer(edition, iter(pictures(figures, edition)))
    writer.surround(document, frame)
    for text, style in ((document.kicker, "Note"), (document.title, "Title"), (document.lead, "Subtitle")):
        writer.text(text, style)
    writer.text(document.byline, "Note")
    for block in document.blocks:
        getattr(writer, block.kind)(block)
    for line in frame.footer:
        writer.text(line, "Note")
    buffer = io.BytesIO()
    writer.file.save(buffer)
    return buffer.getvalue()


def _figures(every: Sequence[blocks.Block]) -> Iterator[Chart | Bars]:
    for block in every:
        if isinstance(block, blocks.Panels):
            yield from block.charts
        elif isinstance(block, Chart | Bars):
            yield block


class _Writer:
    """A method for each kind of block."""

    def __init__(self, edition: Edition, drawn: Iterator[bytes]) -> None:
        self.file: Any = docx.Document()
        self._edition, self._drawn = edition, drawn
        styles, ink = self.file.styles, readable(edition.settings.colour)[1:]
        for name in ("Note", "Table Text"):
            styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH).base_style = styles["Normal"]
        looks = {
            "Normal": (10, "1C232B", 0, 7), "Title": (22, ink, 0, 6), "Subtitle": (12, _QUIET, 0, 6),
            "Heading 1": (14, ink, 18, 6), "Heading 2": (12, ink, 12, 4), "Caption": (10, "1C232B", 10, 4),
            "Note": (8.5, _QUIET, 3, 8), "Table Text": (8, "1C232B", 1.5, 1.5),
        }  # fmt: skip
        for name, (size, colour, above, below) in looks.items():
            font, spacing = styles[name].font, styles[name].paragraph_format
            # The default template names its fonts by theme, which would win over a name.
            styles[name].element.get_or_add_rPr()._remove_rFonts()
            font.name, font.size, font.italic = _FONT, Pt(size), False
            font.color.rgb = RGBColor.from_string(colour.upper())
            spacing.space_before, spacing.space_after, spacing.line_spacing = Pt(above), Pt(below), 1.05
        styles["Caption"].paragraph_format.keep_with_next = True
        _add(styles["Normal"].element.get_or_add_rPr(), "lang", val=edition.say.tag)

    def surround(self, document: blocks.Document, frame: Frame) -> None:
        about, section = self.file.core_properties, self.file.sections[0]
        about.title, about.author = (_CONTROL.sub("", each)[:255] for each in (document.name, frame.owner))
        about.comments, about.last_modified_by, about.language = "", "", self._edition.say.tag
        about.created = about.modified = in_brasilia(self._edition.release.created_at).astimezone(UTC)
        section.page_width, section.page_height = map(Mm, _PAGE)
        section.left_margin = section.right_margin = section.bottom_margin = Mm(_MARGIN)
        head, foot = section.header.paragraphs[0], section.footer.paragraphs[0]
        if (logo := self._edition.settings.logo) and logo.suffix.lower() != ".svg":
            head.add_run().add_picture(str(logo), height=Mm(9))
            head.add_run("  ")
        _write(head, [blocks.Span(frame.owner, style="strong")])
        for mark in frame.marks:
            line = section.header.add_paragraph(style="Note")
            _write(line, [blocks.Span(f"{mark.title.upper()}  ", style="strong"), mark.text])
            _shade(line._p.get_or_add_pPr(), _AMBER)
        foot.style = "Note"
        _write(foot, f"{frame.edition} · ")
        _add(foot._p, "fldSimple", instr="PAGE")

    def text(self, text: blocks.Rich, style: str = "Normal") -> Any:
        return _write(self.file.add_paragraph(style=style), text) if text else None

    def heading(self, block: blocks.Heading) -> None:
        self.text(block.text, f"Heading {block.level - 1}")

    def paragraph(self, block: blocks.Paragraph) -> None:
        self.text(block.text, "Note" if block.style == "small" else "Normal")

    def bullets(self, block: blocks.Bullets | blocks.Notice) -> None:
        for item in block.items:
            self.text(item, "List Bullet")

    def notice(self, block: blocks.Notice) -> None:
        self.text(block.title, "Caption")
        self.bullets(block)

    def facts(self, block: blocks.Facts) -> None:
        for name, value in block.items:
            self.text([blocks.Span(f"{name}: ", style="strong"), *blocks.spans(value)], "Note")

    def key_figures(self, block: blocks.KeyFigures) -> None:
        for cell, figure in zip(
            self.file.add_table(1, len(block.items)).rows[0].cells, block.items, strict=True
        ):
            _shade(cell._tc.get_or_add_tcPr(), _WASH)
            _fill(cell, figure.label, strong=True)
            value = cell.add_paragraph(style="Table Text").add_run(figure.value)
            value.font.size, value.bold = Pt(18), True
            _write(
                cell.add_paragraph(style="Table Text"),
                "\n".join(filter(None, (figure.detail, figure.remark))),
            )
        self.file.add_paragraph(style="Table Text")

    def panels(self, block: blocks.Panels) -> None:
        for chart in block.charts:
            self.chart(chart)

    def chart(self, block: Chart | Bars) -> None:
        self._caption(block)
        line = self.file.add_paragraph()
        line.paragraph_format.keep_with_next = bool(block.note)
        picture = line.add_run().add_picture(io.BytesIO(next(self._drawn)), width=Mm(_WIDTH))
        description = block.description if isinstance(block, Chart) else ""
        picture._inline.docPr.set("descr", _CONTROL.sub("", description or block.title))
        self.text(block.note, "Note")

    bars = chart

    def table(self, block: blocks.Grid) -> None:
        self._caption(block)
        count, depth = len(block.columns), 1 + any(column.group for column in block.columns)
        table = self.file.add_table(depth + len(block.rows), count)
        table.autofit = False
        borders = _add(table._tbl.tblPr, "tblBorders", before="tblLayout")
        for side in ("top", "bottom", "insideH"):
            _add(borders, side, val="single", sz="4", color="C5CCD3")
        margins = _add(table._tbl.tblPr, "tblCellMar", before="tblLook")
        for side in ("left", "right"):
            _add(margins, side, w="50", type="dxa")
        widths = list(map(Mm, _widths(block)))
        grid = [row.cells for row in table.rows]
        for at, (column, width) in enumerate(zip(table.columns, widths, strict=True)):
            column.width = width
            for cells in grid:
                cells[at].width = width
        self._head(block, grid[:depth])
        for number, row in enumerate(table.rows):
            _add(row._tr.get_or_add_trPr(), "cantSplit")
            if number < depth:
                _add(row._tr.get_or_add_trPr(), "tblHeader")
        for cells, row in zip(grid[depth:], block.rows, strict=True):
            for cell, content, column in zip(cells, row.cells, block.columns, strict=False):
                strong = row.role in ("total", "section") or column.strong or content.strong
                text = "\n".join(filter(None, (content.text, content.detail)))
                _fill(cell, text, strong=strong, right=column.numeric)
                if row.role == "total":
                    _shade(cell._tc.get_or_add_tcPr(), _WASH)
            if row.role == "detail":
                cells[0].paragraphs[0].paragraph_format.left_indent = Mm(3)
            if row.role == "section":
                cells[0].merge(cells[-1])
        self.text(block.note or " ", "Note")

    def _head(self, block: blocks.Grid, rows: list[Any]) -> None:
        first = 0
        for group, length in block.groups:
            if group:
                merged = rows[0][first].merge(rows[0][first + length - 1])
                _fill(merged, group, strong=True).alignment = WD_ALIGN_PARAGRAPH.CENTER
            first += length
        for cell, column in zip(rows[-1], block.columns, strict=True):
            _fill(cell, column.title, strong=True, right=column.numeric)
        for cell in (cell for cells in rows for cell in cells):
            cell.paragraphs[0].paragraph_format.keep_with_next = True

    def _caption(self, block: blocks.Grid | Chart | Bars) -> None:
        line = self.text(block.title, "Caption")
        if line and block.subtitle:
            quiet = line.add_run("\n" + _CONTROL.sub("", block.subtitle))
            quiet.bold, quiet.font.size, quiet.font.color.rgb = False, Pt(8.5), RGBColor.from_string(_QUIET)


def _widths(table: blocks.Grid) -> list[float]:
    """Each column fits its longest word. The names get what they need of the rest."""

    def texts(at: int) -> list[str]:
        return [table.columns[at].title, *(row.cells[at].text for row in table.rows if at < len(row.cells))]

    count = len(table.columns)
    least = [
        2 + _LETTER * max(len(word) for text in texts(at) for word in text.split(" ")) for at in range(count)
    ]
    least[0] += max(min(2 + _LETTER * max(map(len, texts(0))) - least[0], _WIDTH - sum(least)), 0)
    return [width * _WIDTH / sum(least) for width in least]


def _write(paragraph: Any, text: blocks.Rich) -> Any:
    for span in blocks.spans(text):
        paragraph.add_run(_CONTROL.sub("", span.text)).bold = span.style == "strong" or None
    return paragraph


def _fill(cell: Any, text: str, *, strong: bool = False, right: bool = False) -> Any:
    paragraph = _write(cell.paragraphs[0], [blocks.Span(text, style="strong" if strong else "")])
    # By its id: looking the style up by name for each cell would be most of the work.
    paragraph._p.style = "TableText"
    if right:
        paragraph.alignment = WD_ALIGN_PARAGRAPH.RIGHT
    return paragraph


def _shade(properties: Any, colour: str) -> None:
    _add(properties, "shd", val="clear", color="auto", fill=colour)


def _add(parent: Any, tag: str, before: str = "", **attributes: str) -> Any:
    """python-docx has no calls for these few elements. Word minds their order."""
    element = OxmlElement(f"w:{tag}", {qn(f"w:{name}"): value for name, value in attributes.items()})
    if before and (later := parent.find(qn(f"w:{before}"))) is not None:
        later.addprevious(element)
    else:
        parent.append(element)
    return element
