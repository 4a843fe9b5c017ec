"""R's `write.table` gives its row names no heading, so every heading stands one column too far left."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import chain, islice

from flows.sources.files import headings
from flows.sources.files.decode import cells
from flows.sources.notices import remark

_LOOKED_AT = 200


def aligned(
    records: Iterable[list[str]], origin: str, remarks: list[str], *, may_be_split: bool = False
) -> Iterator[list[str]]:
    """`may_be_split` says that a decimal comma could have made the extra field instead."""
    rest = iter(records)
    rows = list(islice(rest, _LOOKED_AT))
    at = next((n for n, row in enumerate(rows) if len(row) > 1), len(rows))
    # Titles may stand above the header, which is then the row before the figures.
    figures = next((n for n, row in enumerate(rows) if any(_kind(t) & cells.FIGURE for t in row[1:])), 0)
    for n in sorted({at, max(at, figures - 1)}):
        body = [row for row in rows[n + 1 :] if len(row) > 1]
        if body and len(rows[n]) > 1 and _is_short(rows[n], body, may_be_split):
            remarks.append(remark("short_header", origin=origin, row=n + 1))
            rows[n] = ["", *rows[n]]
            break
    return chain(rows, rest)


def _is_short(header: list[str], body: list[list[str]], may_be_split: bool) -> bool:
    if any(len(row) != len(header) + 1 for row in body) or not all(map(str.strip, header)):
        return False
    # Above a row of text, this one is a title.
    if not any(_kind(text) & cells.FIGURE for text in body[0][1:]):
        return False
    if not any(_kind(row[-1]) for row in body):
        return False
    if len(body) > 1 and [cells.tidy(row[0]) for row in body] == [str(n + 1) for n in range(len(body))]:
        is_counted = headings.names_time(header[0]) and _is_undated(body, 1)
        return not (is_counted or headings.is_bare_id(header[0]))
    if may_be_split and all(row[-1].isdecimal() and row[-2].lstrip("-").isdecimal() for row in body):
        return False
    if any(_kind(text) & (cells.PERIOD | cells.PART) for text in header):
        return bool(_kind(header[0]) & cells.TIMES)
    for column, text in enumerate(header):
        if headings.names_time(text) and not _is_undated(body, column):
            return False
    return not (_is_undated(body, 0) and _is_undated(body, 1)) or bool(_kind(header[0]) & cells.TIMES)


def _is_undated(body: list[list[str]], column: int) -> bool:
    return 2 * sum(bool(_kind(row[column]) & cells.TIMES) for row in body) <= len(body)


def _kind(text: str) -> int:
    return cells.classify(cells.tidy(text))[0]
