"""A release's data files, by format."""

from __future__ import annotations

import tempfile
from collections.abc import Callable, Iterable, Iterator
from typing import TYPE_CHECKING, BinaryIO

from reports.data.tabular import components_csv

if TYPE_CHECKING:
    from reports.edition.edition import Edition

#: Each format's file in a release's folder.
FILES = {
    "xlsx": "series.xlsx",
    "csv": "series.csv",
    "csv-br": "series-br.csv",
    "parquet": "series.parquet",
    "sdmx": "series-sdmx.csv",
    "sdmx-data": "sdmx-data.csv",
    "sdmx-structure": "sdmx-structure.xml",
}
MANIFEST = "manifest.json"
_PIECE = 1 << 20


def data_file(edition: Edition, format: str) -> bytes:
    return b"".join(data_pieces(edition, format))


def data_pieces(edition: Edition, format: str) -> Iterable[bytes]:
    """So that no file is held whole. Each writer is imported only when it is asked for."""
    if format == "xlsx":
        from reports.data import workbook

        return _through_a_file(workbook.write, edition)
    if format == "parquet":
        from reports.data import parquet

        return _through_a_file(parquet.write, edition)
    if format in ("sdmx", "sdmx-data"):
        from reports.data.sdmx import sdmx

        return sdmx(edition, strict=format == "sdmx-data")
    if format == "sdmx-structure":
        from reports.data.sdmx_structure import sdmx_structure

        return [sdmx_structure(edition)]
    brazilian = format == "csv-br"
    series = ((key, view.figures) for key, view in edition.views.items())
    labels = {key: edition.series_title(key) for key in edition.views} if brazilian else None
    return components_csv(
        series, brazilian=brazilian, official=True, labels=labels, marks=edition.flags, published=True
    )


def _through_a_file(write: Callable[[Edition, BinaryIO], None], edition: Edition) -> Iterator[bytes]:
    with tempfile.TemporaryFile() as file:
        write(edition, file)
        file.seek(0)
        yield from iter(lambda: file.read(_PIECE), b"")
