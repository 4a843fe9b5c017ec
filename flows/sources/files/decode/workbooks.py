"""XLSX, ODS and XLS. The library lays a sheet out whole, so its extent is checked before it is opened."""

from __future__ import annotations

import io
import re
import zipfile
from collections.abc import Iterator
from xml.parsers import expat

from flows.sources.errors import InputError
from flows.sources.files.decode import limits
from flows.sources.files.decode.cells import Cell
from flows.sources.files.decode.sheet import Sheet
from flows.sources.notices import remark

_REFERENCE = re.compile(rb"""\sr=["']([A-Za-z]+)([0-9]+)["'][^<>]*(?<!/)>""")
_ERROR = b' t="e"'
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
            rows, columns, has_errors = _survey(archive, name)
            limits.check_extent(origin, rows, columns)
            cells += rows * columns
            limits.check_extent(origin, 1, cells)
            faulty |= {name} if has_errors else set()
    if not faulty:
        return body
    # The library gives #DIV/0! and #REF! as empty cells, which would pass for missing values.
    copy = io.BytesIO()
    with zipfile.ZipFile(copy, "w") as rewritten:
        for name in dict.fromkeys(archive.namelist()):
            content = archive.read(name)
            rewritten.writestr(name, content.replace(_ERROR, b' t="str"') if name in faulty else content)
    return copy.getvalue()


def sheets(body: bytes, origin: str, name: str, remarks: list[str]) -> Iterator[Sheet]:
    import python_calamine as calamine

    try:
        book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(body))
        listed = [each for each in book.sheets_metadata if each.typ == calamine.SheetTypeEnum.WorkSheet]
        for each in listed:
            where = f'{origin}, sheet "{each.name}"' if len(listed) > 1 else origin
            if each.visible != calamine.SheetVisibleEnum.Visible:
                remarks.append(remark("hidden_sheet", origin=where))
                continue
            sheet = book.get_sheet_by_name(each.name)
            if sheet.start is not None:
                limits.check_extent(where, sheet.height, sheet.width)
                rows = (
                    [c if type(c) in (float, str) else _cell(c) for c in row] for row in sheet.iter_rows()
                )
                # The library gives the empty rows above the first cell, but not the columns before it.
                yield Sheet.of(where, (name, each.name), rows, corner=(0, sheet.start[1]))  # type: ignore[arg-type]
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
    """The last row and column that hold something, whatever the sheet claims, and whether it has errors."""
    rows, letters, tail, has_errors = 0, {b"A"}, b"", False
    with archive.open(name) as member:
        while chunk := member.read(_CHUNK):
            if found := _REFERENCE.findall(tail + chunk):
                columns, numbers = zip(*found, strict=True)
                letters.update(columns)
                rows = max(rows, *(int(number[:12]) for number in set(numbers)))
            has_errors, tail = has_errors or _ERROR in tail + chunk, chunk[-200:]
    last = max((each.upper() for each in letters), key=lambda each: (len(each), each))[:8]
    return rows, sum((letter - 64) * 26**n for n, letter in enumerate(reversed(last))), has_errors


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
