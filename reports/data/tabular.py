"""The components as CSV, for programs and for Brazilian Excel."""

from __future__ import annotations

import csv
import io
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import lru_cache

from reports.release.series import Figures
from x11.api.result import COMPONENTS
from x11.core.axis import Axis, Floats

COLUMNS = ("series", "period", *COMPONENTS)
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "\n")


def components_csv(
    series: Iterable[tuple[str, Figures]],
    *,
    brazilian: bool = False,
    official: bool = False,
    labels: Mapping[str, str] | None = None,
    marks: Mapping[str, str] | None = None,
    published: bool = False,
) -> Iterator[bytes]:
    """The header, then one piece of UTF-8 for each series, at full precision. A missing value is empty.

    `brazilian` gives what Excel expects there: semicolons, decimal commas and a byte-order mark. The other
    options add columns: the source's adjusted series, a label by id, constants by column name, and the
    figure that the pages print.
    """
    marks = marks or {}
    header = [*COLUMNS, *(["official"] if official else []), *(["label"] if labels else []), *marks]
    header += ["published"] if published else []
    yield (b"\xef\xbb\xbf" if brazilian else b"") + _lines([header], brazilian)
    for name, figures in series:
        length = figures.axis.length
        columns = [
            [_text(name, brazilian)] * length,
            period_cells(figures.axis),
            *(number_cells(getattr(figures, component), brazilian) for component in COMPONENTS),
        ]
        if official:
            columns.append(
                [""] * length if figures.official is None else number_cells(figures.official, brazilian)
            )
        texts = [*([labels.get(name, "")] if labels else []), *marks.values()]
        columns += [[_text(text, brazilian)] * length for text in texts]
        if published:
            columns.append(number_cells(figures.published, brazilian))
        yield _lines(zip(*columns, strict=True), brazilian)


@lru_cache(maxsize=32)
def period_cells(axis: Axis) -> list[str]:
    return [axis.label(position) for position in range(axis.length)]


def number_cells(values: Floats, decimal_comma: bool = False) -> list[str]:
    """The shortest text that reads back as the same number."""
    cells = [repr(value) if value == value else "" for value in values.tolist()]
    return [cell.replace(".", ",") for cell in cells] if decimal_comma else cells


def _text(text: str, for_spreadsheet: bool) -> str:
    """CSV has no text type, so an apostrophe keeps a spreadsheet from running `=1+1`."""
    return "'" + text if for_spreadsheet and text.startswith(_FORMULA_STARTS) else text


def _lines(rows: Iterable[Sequence[str]], brazilian: bool) -> bytes:
    buffer = io.StringIO()
    delimiter, ending = (";", "\r\n") if brazilian else (",", "\n")
    csv.writer(buffer, delimiter=delimiter, lineterminator=ending).writerows(rows)
    return buffer.getvalue().encode()
