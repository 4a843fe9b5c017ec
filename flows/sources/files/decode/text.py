"""Text files: their encoding, and what separates their fields."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterator
from contextlib import suppress
from html.parser import HTMLParser

from flows.sources.errors import InputError
from flows.sources.files.decode import cells, limits
from flows.sources.files.decode.sheet import Sheet
from flows.sources.files.decode.short_header import aligned
from x11.core.text import decode

_DECLARED = re.compile(r'"?sep=(.)"?[;,\t]*(?=[\r\n])', re.I)
#: UTF-8 that was once read as Windows-1252 and saved again.
_GARBLED = re.compile("ï»¿|â€[“”™œ˜¦]|[ÃÂ][\xa0-\xbf\x81\x8d‡ƒ‰Š“”•š‚€]")
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1c-\x1f]")
_QUOTED_WORDS = re.compile(r'\s*"[^"\n]*"( +"[^"\n]*")+ *[\r\n]')
_WORD = re.compile(r'"[^"]*"(?!\S)|\S+')
_RAISED_STYLE = re.compile(r"vertical-align: *(super|top)|footnote|\b(fn|sup|nota|note)\b", re.I)
_SPACES = " "
_WIDEST_SPAN = 20_000


def decode_text(body: bytes, origin: str) -> str:
    try:
        text = decode(body)
    except UnicodeDecodeError:
        raise InputError(f"{origin}: is cut short or is not text; save it as CSV or XLSX") from None
    if "\0" in text or len(_CONTROL.findall(text, 0, 2000)) > 10:
        raise InputError(f"{origin}: is not a table in a form that dessaz reads; save it as CSV or XLSX")
    if not text.isascii():
        text = _GARBLED.sub(_mended, text)
    return text


def delimited(text: str, origin: str, name: str, remarks: list[str]) -> Sheet:
    limits.check_extent(origin, max(text.count("\n"), text.count("\r")))
    if declared := _DECLARED.match(text):
        delimiter, text = declared[1], text[declared.end() :]
    else:
        delimiter = _delimiter(text)
    if delimiter == _SPACES:
        return _spaced(text, origin, name, remarks)
    limits.check_extent(origin, 1, text.count(delimiter))

    def read(text: str, delimiter: str, may_be_split: bool) -> Sheet:
        rows = aligned(_records(text, delimiter, origin), origin, remarks, may_be_split=may_be_split)
        return Sheet.of(origin, (name,), rows, delimiter)

    sheet = read(text, delimiter, may_be_split=delimiter == "," and not text.startswith('"'))
    if sheet.grid.shape[1] == 1 and sheet.grid.size > 1 and text.lstrip().startswith('"'):
        # A spreadsheet that did not know the delimiter saved each whole line as one quoted cell.
        inner = "\n".join("".join(row) for row in _records(text, delimiter, origin))
        return read(inner, _delimiter(inner), may_be_split=True)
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
    if _QUOTED_WORDS.match(text):
        return _SPACES
    middle = len(text) // 2
    lines = text[:200_000].splitlines()[:40] + text[middle : middle + 20_000].splitlines()[1:20]
    scores = {}
    for delimiter in ";\t,|":
        rows = (next(csv.reader([line[:1000]], delimiter=delimiter, skipinitialspace=True)) for line in lines)
        kinds = [cells.classify(cells.tidy(cell))[0] for row in rows if len(row) > 1 for cell in row]
        # Splitting at decimal commas makes numbers too, but seldom leaves a date whole.
        dated = any(kind & cells.TIMES for kind in kinds)
        scores[delimiter] = (dated, sum(kind > cells.TEXT for kind in kinds), len(kinds))
    best = max(scores, key=lambda delimiter: scores[delimiter][:2])
    if scores[best][0] and 2 * scores[best][1] >= sum(map(bool, lines)):
        return best
    spaced = [
        any(cells.classify(cells.tidy(word))[0] & cells.TIMES for word in words[: 1 + words[0].isdecimal()])
        for words in (line[:1000].split() for line in lines)
        if len(words) > 1
    ]
    if not any(mark in line for line in lines for mark in ";\t") and 2 * sum(spaced) > len(lines):
        return _SPACES
    return max(scores, key=scores.__getitem__)


def _spaced(text: str, origin: str, name: str, remarks: list[str]) -> Sheet:
    """Columns lined up with spaces. An empty cell cannot be seen there, so every row must be full."""
    sheet = Sheet.of(
        origin, (name,), aligned(map(_WORD.findall, text.splitlines()), origin, remarks), _SPACES
    )
    rows = ((sheet.kinds[:, :2] & cells.TIMES).any(axis=1) & (sheet.grid[:, 0] > 0)).nonzero()[0]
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
        #: The tag of the superscript that is open.
        self._raised: str | None = None

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag in ("tr", "td", "th"):
            self._raised = None
        elif tag in ("sup", "sub") or (tag in ("a", "span", "small") and self._is_note(attrs)):
            self._raised = self._raised or tag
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

    def _is_note(self, attrs: list[tuple[str, str | None]]) -> bool:
        """A link within the page or a raised span, after the cell's own text."""
        marks = (
            text[:1] == "#" if key == "href" else _RAISED_STYLE.search(text) for key, text in attrs if text
        )
        return self._open >= 0 and bool(self.rows[-1][self._open].strip()) and any(marks)

    def handle_endtag(self, tag: str) -> None:
        if tag == self._raised:
            self._raised = None
        if tag in ("td", "th", "tr"):
            self._open = -1

    def handle_data(self, data: str) -> None:
        if self._open >= 0:
            self.rows[-1][self._open] += cells.raised(data) if self._raised else data
