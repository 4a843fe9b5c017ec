"""Rows of numbers, added to a finished workbook's sheets.

A release has some 250,000. XlsxWriter would keep an object for each, and take several times as long.
"""

from __future__ import annotations

import re
import zipfile
from collections.abc import Iterator, Mapping, Sequence
from itertools import chain
from typing import Any, BinaryIO, NamedTuple

import numpy as np
from xlsxwriter.utility import xl_col_to_name

from reports.data.tabular import number_cells
from x11.core.axis import Floats

#: In a column, the cell that shows `Rows.text`.
TEXT = np.inf


class Rows(NamedTuple):
    """What follows a sheet's last row. NaN is an empty cell."""

    #: Counted from 0.
    first: int
    columns: Sequence[Floats]
    #: XlsxWriter's, one for each column. The sheet must use them, or the workbook leaves them out.
    formats: Sequence[Any]
    text: str


def copy_with_rows(workbook: BinaryIO, sheets: Mapping[int, Rows], target: BinaryIO) -> None:
    """Sheets are counted from 1."""
    files = {f"xl/worksheets/sheet{at}.xml": rows for at, rows in sheets.items()}
    packing: dict[str, Any] = {"compression": zipfile.ZIP_DEFLATED, "compresslevel": 1}
    with zipfile.ZipFile(workbook) as old, zipfile.ZipFile(target, "w", **packing) as new:
        for name in old.namelist():
            before, closing, after = old.read(name).partition(b"</sheetData>")
            if rows := files.get(name):
                corner = f"{xl_col_to_name(len(rows.columns) - 1)}{rows.first + len(rows.columns[0])}"
                before = re.sub(rb'(?<=<dimension ref=")[^"]+', f"A1:{corner}".encode(), before, count=1)
            with new.open(name, "w") as file:
                file.writelines(chain([before], _xml(rows) if rows else (), [closing, after]))


def _xml(rows: Rows) -> Iterator[bytes]:
    starts = [f'<c r="{xl_col_to_name(at)}#" s="{look.xf_index}"><v>' for at, look in enumerate(rows.formats)]
    for number, values in enumerate(np.column_stack(rows.columns), rows.first + 1):
        pairs = zip(starts, number_cells(values), strict=True)
        cells = "".join([f"{start}{value}</v></c>" for start, value in pairs if value]).replace(
            "#", str(number)
        )
        cells = cells.replace(f"><v>{TEXT}</v>", f' t="inlineStr"><is><t>{rows.text}</t></is>')
        yield f'<row r="{number}">{cells}</row>'.encode()
