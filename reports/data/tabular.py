"""The components as CSV, for programs and for Brazilian Excel."""

from __future__ import annotations

import csv
import io
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import lru_cache

import numpy as np
from pydantic_core import to_json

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
    separator, ending = (";", "\r\n") if brazilian else (",", "\n")
    header = [*COLUMNS, *(["official"] if official else []), *(["label"] if labels else []), *marks]
    header += ["published"] if published else []
    yield (("\ufeff" if brazilian else "") + _texts(header, brazilian) + ending).encode()
    for name, figures in series:
        length = figures.axis.length
        numbers = {each: number_cells(getattr(figures, each), brazilian) for each in COMPONENTS}
        columns = [[_texts([name], brazilian)] * length, period_cells(figures.axis), *numbers.values()]
        if official:
            columns.append(
                [""] * length if figures.official is None else number_cells(figures.official, brazilian)
            )
        if texts := [*([labels.get(name, "")] if labels else []), *marks.values()]:
            columns.append([_texts(texts, brazilian)] * length)
        if published:
            same = figures.substitute is None
            columns.append(numbers["adjusted"] if same else number_cells(figures.published, brazilian))
        yield (ending.join(map(separator.join, zip(*columns, strict=True))) + ending).encode()


@lru_cache(maxsize=32)
def period_cells(axis: Axis) -> list[str]:
    return [axis.label(position) for position in range(axis.length)]


def number_cells(values: Floats, decimal_comma: bool = False) -> list[str]:
    """The shortest text that reads back as the same number."""
    sizes = np.abs(values[values != 0])
    if (sizes < 1e-4).any() or (sizes >= 1e16).any():
        text = repr(values.tolist()).replace("nan", "").replace(", ", " ")
    else:  # several times as quick, and spelt alike where there is no exponent
        text = to_json(values.tolist()).decode().replace("NaN", "").replace(",", " ")
    return (text.replace(".", ",") if decimal_comma else text)[1:-1].split(" ") if values.size else []


def inert(text: str) -> str:
    """CSV has no text type, so an apostrophe keeps Excel from running `=1+1`."""
    return "'" + text if text.startswith(_FORMULA_STARTS) else text


def _texts(texts: Sequence[str], brazilian: bool) -> str:
    """Neighbouring cells, quoted."""
    buffer = io.StringIO()
    csv.writer(buffer, delimiter=";" if brazilian else ",").writerow(
        map(inert, texts) if brazilian else texts
    )
    return buffer.getvalue().removesuffix("\r\n")
