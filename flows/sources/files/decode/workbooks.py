"""XLSX, ODS and XLS. The library lays a sheet out whole, so its extent is checked before it is opened."""

from __future__ import annotations

import io
import re
import zipfile
from collections.abc import Iterator
from dataclasses import replace
from xml.parsers import expat

import numpy as np

from flows.sources.errors import InputError
from flows.sources.files.decode import limits
from flows.sources.files.decode.cells import Cell, raised
from flows.sources.files.decode.sheet import Sheet
from flows.sources.notices import remark
from flows.sources.words import fold, quoted, some, with_text

_REFERENCE = re.compile(rb"""\sr=["']([A-Za-z]+)([0-9]+)["'][^<>]*(?<!/)>""")
_BOOK = "xl/workbook.xml"
_ERROR = b' t="e"'
_FORMULA = re.compile(rb"<f[ >/]")
_RAISED = b"superscript"
_RAISED_RUN = re.compile(rb'(<vertAlign val="superscript" ?/>(?:<[^<>]*/>){0,12}</rPr><t[^<>]*>)([^<]*)')
#: A cell with a formula, as its address, its other attributes and its result.
_COMPUTED = re.compile(rb'<c( r="\w+")([^<>]*)><f(?:[^<>]*/>|[^<>]*>[^<]*</f>)(?:<v ?/>|<v>([^<]*)</v>)?</c>')
_UNCOMPUTED = "#UNCOMPUTED"
_CHUNK = 1 << 20


def is_workbook(archive: zipfile.ZipFile) -> bool:
    return any(name == "content.xml" or name.startswith("xl/") for name in archive.namelist())


def prepared(archive: zipfile.ZipFile, body: bytes, origin: str) -> bytes:
    """The workbook, once it is known to fit: two cells far apart, or one repeated, may be billions."""
    cells, faulty = 0, set()
    for name in archive.namelist():
        if name == "content.xml":
            _OpenDocument(origin).check(archive)
        elif name.endswith(".xml") and "sheets/" in name:
            rows, columns, is_tricky = _survey(archive, name)
            limits.check_extent(origin, rows, columns)
            cells += rows * columns
            limits.check_extent(origin, 1, cells)
            faulty |= {name} if is_tricky else set()
        elif name == "xl/sharedStrings.xml" and _RAISED in archive.read(name):
            faulty.add(name)
    if not faulty:
        return body
    is_stale = _BOOK in archive.namelist() and b'fullCalcOnLoad="1"' in archive.read(_BOOK)
    copy = io.BytesIO()
    with zipfile.ZipFile(copy, "w") as rewritten:
        for name in dict.fromkeys(archive.namelist()):
            content = archive.read(name)
            rewritten.writestr(name, _made_plain(content, is_stale) if name in faulty else content)
    return copy.getvalue()


def _made_plain(content: bytes, is_stale: bool) -> bytes:
    """The library gives failed and uncomputed formulas as empty cells, and superscripts as more digits."""
    # Some programs that cannot compute formulas give every one the result 0, and ask for a recalculation.
    zeros = is_stale and all(found[3] in (None, b"", b"0") for found in _COMPUTED.finditer(content))

    def marked(found: re.Match[bytes]) -> bytes:
        is_computed = b' t="str"' in found[2] or (found[3] and not zeros)
        return found[0] if is_computed else b'<c%s t="str"><v>%s</v></c>' % (found[1], _UNCOMPUTED.encode())

    content = _COMPUTED.sub(marked, content).replace(_ERROR, b' t="str"')
    return _RAISED_RUN.sub(lambda run: run[1] + _raised(run[2]), content)


def _raised(text: bytes) -> bytes:
    return text if b"&" in text else raised(text.decode()).encode()


def _without_uncomputed(sheet: Sheet, remarks: list[str]) -> Sheet:
    if _UNCOMPUTED not in sheet.cells:
        return sheet
    lacking = sheet.grid == sheet.cells.index(_UNCOMPUTED)
    sheet = replace(sheet, grid=np.where(lacking, 0, sheet.grid))
    places = []
    for column in np.flatnonzero(lacking.any(axis=0)).tolist():
        top, bottom = np.flatnonzero(lacking[:, column])[[0, -1]].tolist()
        places.append(with_text(sheet.area(top, column, bottom, column), sheet.above(top, column)))
    remarks.append(remark("uncomputed", origin=sheet.origin, places=some(places)))
    return sheet


def _wanted(names: list[str], wanted: str, origin: str) -> str:
    found = [name for name in names if name == wanted] + [
        name for name in names if fold(name) == fold(wanted)
    ]
    found += [name for number, name in enumerate(names, 1) if str(number) == wanted]
    if not found:
        raise InputError(
            f"{origin}: has no sheet {quoted(wanted)} (--sheet); it has {some(map(quoted, names), 12)}"
        )
    return found[0]


def sheets(body: bytes, origin: str, name: str, remarks: list[str], only: str | None) -> Iterator[Sheet]:
    import python_calamine as calamine

    try:
        book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(body))
        listed = [each for each in book.sheets_metadata if each.typ == calamine.SheetTypeEnum.WorkSheet]
        only = only and _wanted([each.name for each in listed], only, origin)
        for each in (each for each in listed if not only or each.name == only):
            where = f'{origin}, sheet "{each.name}"' if len(listed) > 1 else origin
            if each.visible != calamine.SheetVisibleEnum.Visible and not only:
                remarks.append(remark("hidden_sheet", origin=where))
                continue
            sheet = book.get_sheet_by_name(each.name)
            if sheet.start is not None:
                limits.check_extent(where, sheet.height, sheet.width)
                rows = (
                    [c if type(c) in (float, str) else _cell(c) for c in row] for row in sheet.iter_rows()
                )
                # The library gives the empty rows above the first cell, but not the columns before it.
                read = Sheet.of(where, (name, each.name), rows, corner=(0, sheet.start[1]))  # type: ignore[arg-type]
                yield _without_uncomputed(read, remarks)
    except calamine.PasswordError:
        raise InputError(f"{origin}: is protected by a password; save it without one") from None
    except BaseException as error:
        # A panic in the library is no Exception, and has no class to import.
        damaged = isinstance(error, calamine.CalamineError | ValueError | OverflowError | OSError)
        if not damaged and type(error).__name__ != "PanicException":
            raise
        raise InputError(f"{origin}: is a damaged workbook, or not a workbook ({error})") from None


def _cell(given: object) -> Cell:
    return float(given) if type(given) is int else str(given)


def _survey(archive: zipfile.ZipFile, name: str) -> tuple[int, int, bool]:
    """The last row and column that truly hold something, and whether it needs `_made_plain`."""
    rows, letters, tail, is_tricky = 0, {b"A"}, b"", False
    with archive.open(name) as member:
        while chunk := member.read(_CHUNK):
            if found := _REFERENCE.findall(tail + chunk):
                columns, numbers = zip(*found, strict=True)
                letters.update(columns)
                rows = max(rows, *(int(number[:12]) for number in set(numbers)))
            text, tail = tail + chunk, chunk[-200:]
            is_tricky |= _ERROR in text or _RAISED in text or bool(_FORMULA.search(text))
    last = max((each.upper() for each in letters), key=lambda each: (len(each), each))[:8]
    return rows, sum((letter - 64) * 26**n for n, letter in enumerate(reversed(last))), is_tricky


class _OpenDocument:
    """Follows the repeats of rows and cells. Empty ones count only when something comes after them."""

    def __init__(self, origin: str) -> None:
        self._origin = origin
        self._earlier = self._row = self._column = self._height = self._width = 0

    def check(self, archive: zipfile.ZipFile) -> None:
        parser = expat.ParserCreate()
        parser.StartElementHandler = self._start
        with archive.open("content.xml") as member:
            parser.ParseFile(member)

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag in ("table:table-cell", "table:covered-table-cell"):
            self._column += int(attributes.get("table:number-columns-repeated", 1))
            filled = "office:value-type" in attributes or "office:value" in attributes
            if filled and (self._row > self._height or self._column > self._width):
                self._height, self._width = self._row, max(self._width, self._column)
                limits.check_extent(self._origin, self._height, self._width)
                limits.check_extent(self._origin, 1, self._earlier + self._height * self._width)
        elif tag == "table:table-row":
            self._row, self._column = self._row + int(attributes.get("table:number-rows-repeated", 1)), 0
        elif tag == "table:table":
            self._earlier += self._height * self._width
            self._row = self._height = self._width = 0
