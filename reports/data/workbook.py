"""The release as a formatted workbook: the bulletin's tables, then a sheet for each component."""

from __future__ import annotations

import io
from datetime import UTC
from typing import Any, BinaryIO

import numpy as np
import xlsxwriter
from xlsxwriter.exceptions import XlsxInputError

from reports.bulletin.tables import rates_table
from reports.data.number_rows import TEXT, Rows, copy_with_rows
from reports.edition.concerns import absences
from reports.edition.edition import Edition
from reports.errors import ReportError
from reports.layout.document import Grid
from reports.render.colours import readable
from reports.text.language import MISSING, in_brasilia, rounded
from x11.api.result import COMPONENTS
from x11.core.axis import Axis, Table

_SHEET_COLUMNS = 16_383
_EXCELS_DAY_ZERO = np.datetime64("1899-12-30")
_FACTORS = ("seasonal", "calendar", "irregular")
#: Rows: the title, the subtitle with the marks, a blank, and two of headings.
_HEAD, _BODY = 3, 5


def write(edition: Edition, file: BinaryIO) -> None:
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
        made = in_brasilia(edition.release.created_at).astimezone(UTC).replace(tzinfo=None)
        book.set_properties({"title": edition.name, "author": edition.settings.publisher, "created": made})
        writer = _Writer(book, edition)
        tables = [rates_table(edition, table) for table in edition.publication.bulletin_tables]
        names = [edition.say("workbook.table", n=number) for number in range(1, len(tables) + 1)]
        components = [n for n in (*COMPONENTS, "official") if n != "official" or edition.has_official]
        components.append("published")
        contents = [(name, table.title) for name, table in zip(names, tables, strict=True)]
        contents += [(edition.say(f"workbook.{n}"), edition.say(f"component.{n}")) for n in components]
        writer.about(contents)
        for name, table in zip(names, tables, strict=True):
            writer.table(name, table)
        keys = list(edition.publication.series)
        for component in components:
            for start in range(0, len(keys), _SHEET_COLUMNS):
                writer.component(component, keys[start : start + _SHEET_COLUMNS], start // _SHEET_COLUMNS)
    copy_with_rows(buffer, writer.rows, file)


class _Writer:
    def __init__(self, book: Any, edition: Edition) -> None:
        self._book, self._edition, self._say = book, edition, edition.say
        self._formats: dict[tuple[tuple[str, object], ...], Any] = {}
        self.rows: dict[int, Rows] = {}
        self._ink = readable(edition.settings.colour)
        self._head = self._format(
            bold=True,
            font_color="#ffffff",
            bg_color=self._ink,
            text_wrap=True,
            align="center",
            valign="vcenter",
        )

    def about(self, contents: list[tuple[str, str]]) -> None:
        edition = self._edition
        sheet = self._sheet(self._say("workbook.about"), edition.name, edition.byline)
        sheet.set_column(0, 0, 18)
        sheet.set_column(1, 1, 90)
        lines = [
            *(f"{mark.title}: {mark.text}" for mark in edition.marks),
            *edition.footer,
            *absences(edition),
            self._say("workbook.missing"),
        ]
        for row, (name, title) in enumerate(contents, _HEAD):
            sheet.write_url(row, 0, "internal:'{}'!A1".format(name.replace("'", "''")), string=name)
            self._text(sheet, row, 1, title)
        for row, line in enumerate(lines, _HEAD + len(contents) + 1):
            self._text(sheet, row, 0, line)

    def table(self, name: str, table: Grid) -> None:
        sheet = self._sheet(name, table.title, table.subtitle)
        sheet.set_column(0, 0, 62)
        sheet.set_column(1, len(table.columns) - 1, 11)
        sheet.set_row(_HEAD, 32)
        first = 0
        for group, length in table.groups:
            sheet.merge_range(_HEAD, first, _HEAD + (not group), first + length - 1, "", self._head)
            self._text(sheet, _HEAD, first, group or table.columns[first].title, self._head)
            first += length
        for place, column in enumerate(table.columns):
            if column.group:
                self._text(sheet, _HEAD + 1, place, column.title, self._head)
        for line, row in enumerate(table.rows, _BODY):
            look = {"bold": True, "bg_color": "#f3f5f7"} if row.role == "total" else {}
            self._text(
                sheet, line, 0, row.cells[0].text, self._format(indent=int(row.role == "detail"), **look)
            )
            for place, cell in enumerate(row.cells[1:], 1):
                if cell.value is None:
                    self._text(sheet, line, place, cell.text, self._format(align="right", **look))
                else:
                    number = _pattern(cell.digits)
                    # Only a rounded value may have the true minus: a spreadsheet would keep it on −0,0.
                    pattern = self._format(num_format=f'{number};"−"{number}', **look)
                    sheet.write_number(line, place, rounded(cell.value, cell.digits), pattern)
        self._text(sheet, _BODY + len(table.rows) + 1, 0, table.note)
        sheet.freeze_panes(_BODY, 1)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)

    def component(self, component: str, keys: list[str], part: int) -> None:
        """A month a row and a series a column, at full precision."""
        edition, say = self._edition, self._say
        name = say(f"workbook.{component}") + (f" {part + 1}" if part else "")
        unit = say("workbook.factors") if component in _FACTORS else edition.unit
        sheet = self._sheet(name, say(f"component.{component}"), unit)
        sheet.set_row(_HEAD, 64)
        axes = [view.axis for view in edition.views.values()]
        first = min([edition.now, *(axis.first for axis in axes)])
        last = max([edition.now, *(axis.first + axis.length - 1 for axis in axes)])
        self._text(sheet, _HEAD, 0, say("frequency.12.period"), self._head)
        quiet = self._format(font_size=8, align="center", bottom=1)
        self._text(sheet, _HEAD + 1, 0, "period", quiet)
        axis = Axis(first, last + 1 - first)
        days = (axis.ordinals - 1970 * 12).astype("datetime64[M]") - _EXCELS_DAY_ZERO
        columns, formats = [days.astype(np.float64)], [self._format(num_format="mmm/yyyy")]
        for column, key in enumerate(keys, 1):
            self._text(sheet, _HEAD, column, edition.series_title(key), self._head)
            self._text(sheet, _HEAD + 1, column, key, quiet)
            if view := edition.views.get(key):
                values = getattr(view.figures, component)
                columns.append(
                    np.full(axis.length, np.nan) if values is None else Table(view.axis, values).over(axis)
                )
                digits = 4 if component in _FACTORS else view.level_digits + 1
                formats.append(self._format(num_format=_pattern(digits)))
            else:
                columns.append(np.where(axis.ordinals == edition.now, TEXT, np.nan))
                formats.append(self._format(align="right"))
        for column, look in enumerate(formats):
            sheet.set_column(column, column, 24 if column else 11, look)
        self.rows[len(self._book.worksheets())] = Rows(_BODY, columns, formats, MISSING)
        sheet.freeze_panes(_BODY, 1)

    def _sheet(self, name: str, title: str, subtitle: str) -> Any:
        try:
            sheet = self._book.add_worksheet(name)
        except XlsxInputError as error:
            raise ReportError(f"the phrases under [workbook] must each name a sheet: {error}") from None
        sheet.hide_gridlines(2)
        self._text(sheet, 0, 0, title, self._format(bold=True, font_size=14, font_color=self._ink))
        self._text(sheet, 1, 0, subtitle)
        if marks := " · ".join(mark.title.upper() for mark in self._edition.marks):
            self._text(sheet, 2, 0, marks, self._format(bold=True, font_color="#b04a14"))
            sheet.set_header("&C" + marks.replace("&", "&&"))
        return sheet

    def _text(self, sheet: Any, row: int, column: int, text: str, look: Any = None) -> None:
        """Never `write`, which would make a formula of `=1+1`."""
        if text.startswith("<r>") and text.endswith("</r>"):
            # XlsxWriter takes such a string for its own XML, unless it comes in pieces.
            sheet.write_rich_string(row, column, text[:1], text[1:2], text[2:], *([look] if look else []))
        elif text:
            sheet.write_string(row, column, text, look)

    def _format(self, **properties: object) -> Any:
        key = tuple(sorted(properties.items()))
        if key not in self._formats:
            self._formats[key] = self._book.add_format(properties)
        return self._formats[key]


def _pattern(digits: int) -> str:
    return "#,##0" + ("." + "0" * digits if digits else "")
