"""Telling what a file is from its bytes, whatever its name says."""

from __future__ import annotations

import gzip
import io
import json
import re
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import PureWindowsPath
from xml.parsers.expat import ExpatError

from flows.sources.errors import InputError
from flows.sources.files.decode import limits, text, workbooks
from flows.sources.files.decode.cells import Cell
from flows.sources.files.decode.loading import is_table
from flows.sources.files.decode.sheet import Sheet
from flows.sources.pieces import Piece
from flows.sources.sidra.decoding import ShapeError, decode, load_json

_OLD_WORKBOOK, _ZIP, _GZIP = b"\xd0\xcf\x11\xe0", b"PK", b"\x1f\x8b"
_OTHERS = {b"%PDF": "a PDF", b"PAR1": "a Parquet file", b"\x89PNG": "a picture", b"\xff\xd8\xff": "a picture"}
_JSON = re.compile(r'\s*(\[\s*[\[{\]]|\{\s*["}])')
_MARKUP = re.compile(r"\s*<[!?a-zA-Z][^;,\t]*?>")
_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    ExpatError,
    EOFError,
    OSError,
    ValueError,
    RuntimeError,
    LookupError,
)


def contents(
    body: bytes, origin: str, remarks: list[str], sheet: str | None = None, *, packed: bool = False
) -> Iterator[Sheet | Piece]:
    """The sheets of a file, or the pieces of a saved reply. `packed` says that it came from an archive."""
    limits.check_size(origin, len(body))
    name = PureWindowsPath(origin.removesuffix(".gz")).stem
    if other := next((kind for start, kind in _OTHERS.items() if body.startswith(start)), None):
        raise InputError(f"{origin}: is {other}, which dessaz does not read; save the table as CSV or XLSX")
    if body.startswith(_OLD_WORKBOOK):
        yield from workbooks.sheets(body, origin, name, remarks, sheet)
    elif body.startswith((_ZIP + b"\x03\x04", _ZIP + b"\x05\x06", _GZIP)):
        unpacked = _unpacked(body, origin, packed)
        if isinstance(unpacked, bytes):
            yield from workbooks.sheets(unpacked, origin, name, remarks, sheet)
        else:
            for inner_origin, inner in unpacked.items():
                yield from contents(inner, inner_origin, remarks, sheet, packed=True)
    else:
        content = text.decode_text(body, origin)
        if not content.strip():
            raise InputError(f"{origin}: is empty")
        if _JSON.match(content):
            yield from _from_json(content, origin, name)
        elif _MARKUP.match(content, 0, 2000):
            yield text.web_tables(content, origin, name)
        else:
            yield text.delimited(content, origin, name, remarks)


def _unpacked(body: bytes, origin: str, packed: bool) -> bytes | dict[str, bytes]:
    """A workbook that is fit to open, or else the tables in an archive."""
    try:
        archive = None if body.startswith(_GZIP) else zipfile.ZipFile(io.BytesIO(body))
        if archive:
            limits.check_unpacked(origin, sum(member.file_size for member in archive.infolist()))
            if workbooks.is_workbook(archive):
                return workbooks.prepared(archive, body, origin)
        if packed:
            raise InputError(f"{origin}: is an archive within an archive; unpack it")
        if not archive:
            return {origin: gzip.GzipFile(fileobj=io.BytesIO(body)).read(limits.LARGEST_FILE + 1)}
        if not (names := sorted(filter(is_table, archive.namelist()))):
            raise InputError(f"{origin}: is an archive with no table in it")
        return {f"{origin}/{name}": archive.read(name) for name in names}
    except _DAMAGE:
        raise InputError(f"{origin}: is a workbook or archive that is cut short, damaged or locked") from None


def _from_json(content: str, origin: str, name: str) -> Iterator[Sheet | Piece]:
    """A reply of SIDRA's APIs, or else any list of flat records."""
    try:
        records = load_json(content)
        if not (isinstance(records, list) and all(isinstance(record, dict) for record in records)):
            raise ShapeError("is JSON, but neither a reply of SIDRA's values APIs nor a list of records")
        if len(records) < 2 and not (records and "resultados" in records[0]):
            raise ShapeError("holds no values")
        if "resultados" in records[0] or (records[0].get("V") == "Valor" and "NC" in records[0]):
            yield from decode(records, origin)
            return
    except ShapeError as error:
        raise InputError(f"{origin}: {error}") from None
    keys = list(dict.fromkeys(key for record in records for key in record))
    limits.check_extent(origin, len(records), len(keys))
    rows = [keys, *([_cell(record.get(key)) for key in keys] for record in records)]
    yield Sheet.of(origin, (name,), rows, ",")


def _cell(given: object) -> Cell:
    return "" if given is None else given if isinstance(given, str | float) else json.dumps(given)
