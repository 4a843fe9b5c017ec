"""Text files: their encoding, and what separates their fields."""

from __future__ import annotations

import codecs
import csv
import io
import re
from collections.abc import Iterator
from contextlib import suppress
from html.parser import HTMLParser

from flows.sources.errors import InputError
from flows.sources.files.decode import cells, limits
from flows.sources.files.decode.sheet import Sheet

_MARKS = ((codecs.BOM_UTF32_LE, "utf-32"), (codecs.BOM_UTF32_BE, "utf-32"),
          (codecs.BOM_UTF16_LE, "utf-16"), (codecs.BOM_UTF16_BE, "utf-16"))  # fmt: skip
_DECLARED = re.compile(r'"?sep=(.)"?[;,\t]*(?=[\r\n])', re.I)
#: UTF-8 that was once read as Windows-1252 and saved again.
_GARBLED = re.compile("ï»¿|â€[“”™œ˜¦]|[ÃÂ][\xa0-\xbf\x81\x8d‡ƒ‰Š“”•š‚€]")
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1c-\x1f]")
_ESCAPED = {0xDC00 + n: bytes([n]).decode("cp1252", "ignore") or chr(n) for n in range(128, 256)}
_TIMES = cells.PERIOD | cells.PART | cells.CODED | cells.YEAR | cells.SERIAL
_SPACES = " "
_WIDEST_SPAN = 20_000


def decode_text(body: bytes, origin: str) -> str:
    start = body[:2000]
    encoding = next((name for mark, name in _MARKS if body.startswith(mark)), None)
    if encoding is None and 4 * start.count(0) > len(start):
        encoding = "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    try:
        text = body.decode(encoding or "utf-8-sig")
    except UnicodeDecodeError:
        if encoding:
            raise InputError(f"{origin}: is cut short or is not text; save it as CSV or XLSX") from None
        # Byte by byte, because files that were joined together may hold both encodings.
        text = body.decode("utf-8-sig", "surrogateescape").translate(_ESCAPED)
    text = text.rstrip("\0\x1a")
    if "\0" in text or len(_CONTROL.findall(text, 0, 2000)) > 10:
        raise InputError(f"{origin}: is not a table in a form that dessaz reads; save it as CSV or XLSX")
    if not text.isascii():
        text = _GARBLED.sub(_mended, text)
    return text


def delimited(text: str, origin: str, name: str) -> Sheet:
    limits.check_extent(origin, max(text.count("\n"), text.count("\r")))
    if declared := _DECLARED.match(text):
        delimiter, text = declared[1], text[declared.end() :]
    else:
        delimiter = _delimiter(text)
    if delimiter == _SPACES:
        return _spaced(text, origin, name)
    limits.check_extent(origin, 1, text.count(delimiter))
    sheet = Sheet.of(origin, (name,), _records(text, delimiter, origin), delimiter)
    if sheet.grid.shape[1] == 1 and sheet.grid.size > 1 and text.lstrip().startswith('"'):
        # A spreadsheet that did not know the delimiter saved each whole line as one quoted cell.
        inner = "\n".join("".join(row) for row in _records(text, delimiter, origin))
        delimiter = _delimiter(inner)
        return Sheet.of(origin, (name,), _records(inner, delimiter, origin), delimiter)
    return sheet


def web_tables(text: str, origin: str, name: str) -> Sheet:
    """Many sites save an HTML table under the name of a workbook."""
    parser = _Tables(origin)
    with suppress(AssertionError):
        parser.feed(text)
    if not parser.rows:
        raise InputError(f"{origin}: is a web page or XML with no table in it; download the table again")
    return Sheet.of(origin, (name,), parser.rows)


def _mended(found: re.Match[str]) -> str:
    return b"".join(c.encode("cp1252", "ignore") or c.encode("latin-1") for c in found[0]).decode()


def _records(text: str, delimiter: str, origin: str) -> Iterator[list[str]]:
    # A quote that is never closed would swallow the rest of the file, and this last line with it.
    end = "\uffff"
    lines = io.TextIOWrapper(io.BytesIO(f"{text}\n{end}".encode()), "utf-8", newline="")
    number = 0
    with suppress(csv.Error):
        for row in csv.reader(lines, delimiter=delimiter, skipinitialspace=True):
            if row and row[-1].endswith(end):
                if row == [end]:
                    return
                break
            number += 1
            yield row
    raise InputError(
        f"{origin}, row {number + 1}: a quotation mark is never closed, or a cell is far too long"
    )


def _delimiter(text: str) -> str:
    """The one that gives the most dates and numbers, at the start of the file and in its middle."""
    middle = len(text) // 2
    lines = text[:200_000].splitlines()[:40] + text[middle : middle + 20_000].splitlines()[1:20]
    scores = {}
    for delimiter in ";\t,|":
        rows = (next(csv.reader([line[:1000]], delimiter=delimiter, skipinitialspace=True)) for line in lines)
        kinds = [cells.classify(cells.tidy(cell))[0] for row in rows if len(row) > 1 for cell in row]
        # Splitting at decimal commas makes numbers too, but seldom leaves a date whole.
        dated = any(kind & _TIMES for kind in kinds)
        scores[delimiter] = (dated, sum(kind > cells.TEXT for kind in kinds), len(kinds))
    best = max(scores, key=lambda delimiter: scores[delimiter][:2])
    if scores[best][0] and 2 * scores[best][1] >= sum(map(bool, lines)):
        return best
    spaced = [
        cells.classify(word)[0] for line in lines for word in line[:1000].split()[:1] if " " in line.strip()
    ]
    if not any(mark in line for line in lines for mark in ";\t") and 2 * sum(
        bool(k & _TIMES) for k in spaced
    ) > len(lines):
        return _SPACES
    return max(scores, key=scores.__getitem__)


def _spaced(text: str, origin: str, name: str) -> Sheet:
    """Columns lined up with spaces. An empty cell cannot be seen there, so every row must be full."""
    sheet = Sheet.of(origin, (name,), (line.split() for line in text.splitlines()), _SPACES)
    rows = ((sheet.kinds[:, 0] & _TIMES) > 0).nonzero()[0]
    widths = (sheet.grid[rows] > 0).sum(axis=1)
    if rows.size and widths.min() < widths.max() > 2:
        cause = (
            "starts a row with fewer fields than others; separate the fields with commas, semicolons or tabs"
        )
        raise sheet.fault(int(rows[widths.argmin()]), 0, cause)
    return sheet


class _Tables(HTMLParser):
    def __init__(self, origin: str) -> None:
        super().__init__()
        self.rows: list[list[str]] = []
        self._origin, self._open = origin, -1
        #: For each column, the row at which a cell that spans rows ends.
        self._covered: dict[int, int] = {}

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag == "tr":
            self.rows.append([])
            self._open = -1
        elif tag in ("td", "th") and self.rows:
            row, spans = (
                self.rows[-1],
                {key: int(n) for key, n in attrs if n and n.isdecimal() and len(n) < 9},
            )
            while self._covered.get(len(row), 0) >= len(self.rows):
                row.append("")
            self._open = len(row)
            for _ in range(min(max(spans.get("colspan", 1), 1), _WIDEST_SPAN)):
                self._covered[len(row)] = len(self.rows) + spans.get("rowspan", 1) - 1
                row.append("")
            limits.check_extent(self._origin, len(self.rows), len(row))
        elif tag == "br":
            self.handle_data(" ")

    def handle_endtag(self, tag: str) -> None:
        if tag in ("td", "th", "tr"):
            self._open = -1

    def handle_data(self, data: str) -> None:
        if self._open >= 0:
            self.rows[-1][self._open] += data
