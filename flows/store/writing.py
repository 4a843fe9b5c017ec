"""A record into rows."""

from __future__ import annotations

import hashlib
import json
import zlib
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from arro3.core import Array, DataType, Table, list_array

from flows.store.connection import Connection, stamp
from flows.store.records import Entry, Record
from flows.store.specs import spec_to_json
from reports.release import Release
from reports.release.series import month_ordinal
from x11.api.result import COMPONENTS
from x11.core.axis import Floats
from x11.core.notices import dumped

if TYPE_CHECKING:
    from flows.sources import RawReply
    from models.schema.document import Document

_PIECE = 8192
_LISTS = ("original", "official", *COMPONENTS[1:], "factors", "substitute")


def write_record(connection: Connection, record: Record) -> None:
    [(serial,)] = connection.execute("SELECT coalesce(max(serial), 0) + 1 FROM private.releases").fetchall()
    _insert(connection, "releases", serial, [_header(connection, record)])
    _write_replies(connection, serial, record.replies)
    _write_series(connection, serial, record)
    details = {key: entry.details for key, entry in record.entries.items()}
    coefficients = [
        {"series": key, **asdict(coefficient)}
        for key, each in details.items()
        for coefficient in (each.model.coefficients if each.model else ())
    ]
    checks = [
        {"series": key, "diagnostic": c.key, "statistic": c.statistic, "p_value": c.p_value, "grade": c.grade}
        for key, each in details.items()
        for c in each.checks
    ]
    concerns = [
        {"place": place, "kind": kind, **asdict(concern)}
        | {"message": str(concern.message), "notice": json.dumps(dumped(concern.message))}
        for kind, group in (("hold", record.release.holds), ("warning", record.release.warnings))
        for place, concern in enumerate(group)
    ]
    for table, rows in (("coefficients", coefficients), ("diagnostics", checks), ("concerns", concerns)):
        _insert(connection, table, serial, rows)


def _insert(connection: Connection, table: str, serial: int, rows: Sequence[Mapping[str, Any]]) -> None:
    if rows:
        connection.register("incoming", pd.DataFrame(rows).assign(serial=serial))
        connection.execute(f"INSERT INTO private.{table} BY NAME FROM incoming")


def _header(connection: Connection, record: Record) -> dict[str, Any]:
    release, provenance = record.release, asdict(record.release.provenance)
    del provenance["replies"]
    replaced = release.previous_models
    return provenance | {
        "id": release.id,
        "publication": release.publication.name,
        "reference": release.reference,
        "number": int(release.id.rpartition("/r")[2]),
        "created_at": stamp(release.created_at),
        "fetched_at": stamp(provenance["fetched_at"]),
        "held": release.draft,
        "simulated": release.simulated,
        "followed": release.followed,
        "reason": release.reason,
        "previous": release.previous and release.previous.id,
        "model_set": release.models.name,
        "publication_text": _keep_document(connection, "publication", release.publication),
        "models_text": _keep_document(connection, "model set", release.models),
        "previous_models_text": replaced and _keep_document(connection, "model set", replaced),
        "inputs_hash": record.inputs_hash,
        "adjusted": len(release.series),
        "lacking": sum(absent.kind != "excluded" for absent in release.absent.values()),
    }


def _keep_document(connection: Connection, kind: str, document: Document) -> str:
    text = document.text
    sha256 = hashlib.sha256(text.encode()).hexdigest()
    if not connection.execute("SELECT 1 FROM private.documents WHERE sha256 = ?", [sha256]).fetchall():
        connection.execute(
            "INSERT INTO private.documents VALUES (?, ?, ?, ?)", [sha256, kind, document.name, text]
        )
    return sha256


def _write_replies(connection: Connection, serial: int, replies: Sequence[RawReply]) -> None:
    rows = [
        {"place": place, "kind": r.kind, "origin": r.origin, "hints": r.hints, "sha256": r.sha256}
        for place, r in enumerate(replies)
    ]
    _insert(connection, "replies", serial, rows)
    for reply in replies:
        if connection.execute(
            "SELECT 1 FROM private.bodies WHERE sha256 = ? LIMIT 1", [reply.sha256]
        ).fetchall():
            continue
        packed = zlib.compress(reply.body, level=3)
        pieces = [packed[start : start + _PIECE] for start in range(0, len(packed), _PIECE)]
        connection.register("pieces", pd.DataFrame({"piece": range(len(pieces)), "bytes": pieces}))
        connection.execute("INSERT INTO private.bodies SELECT ?, piece, bytes FROM pieces", [reply.sha256])


def _write_series(connection: Connection, serial: int, record: Record) -> None:
    rows, lists = [], []
    for place, key in enumerate(record.release.publication.series):
        row: dict[str, Any] = {
            "serial": serial,
            "place": place,
            "series": key,
            "base": record.vintage.bases.get(key),
        }
        if entry := record.entries.get(key):
            row |= _described(entry) | _extras(record.release, key)
        else:
            row |= {"status": record.release.absent[key].kind, "reason": record.release.absent[key].reason}
        if (original := record.vintage.original.get(key)) is not None:
            row["first_month"] = month_ordinal(str(original.index[0]))
        rows.append(row)
        lists.append({} if original is None else dict(_lists(record, key)))
    names = list(dict.fromkeys(name for row in rows for name in row))
    columns = {name: pd.Series([row.get(name) for row in rows], dtype=object) for name in names}
    connection.register("incoming", pd.DataFrame(columns))
    # Lists reach DuckDB far quicker through Arrow than as Python objects.
    arrays = [_list_column([each.get(name) for each in lists]) for name in _LISTS]
    connection.register("lists", Table.from_arrays(arrays, names=_LISTS))
    with_nulls = ", ".join(f"[if(isnan(x), NULL, x) FOR x IN {name}] AS {name}" for name in _LISTS)
    connection.execute(f"""
        INSERT INTO private.series BY NAME SELECT incoming.*, {with_nulls} FROM incoming POSITIONAL JOIN lists
    """)


def _list_column(lists: Sequence[Floats | None]) -> Array:
    parts = [np.zeros(0) if each is None else each for each in lists]
    ends = Array.from_numpy(np.cumsum([0, *map(len, parts)]))
    absent = Array([each is None for each in lists], DataType.bool())
    return list_array(ends, Array.from_numpy(np.concatenate(parts)), mask=absent)


def _lists(record: Record, key: str) -> Iterator[tuple[str, Floats]]:
    original = record.vintage.original[key]
    yield "original", np.asarray(original, dtype=np.float64)
    if (official := record.vintage.official.get(key)) is not None:
        yield "official", np.asarray(official.reindex(original.index), dtype=np.float64)
    if entry := record.entries.get(key):
        yield from ((name, getattr(entry.figures, name)) for name in COMPONENTS[1:])
        yield "factors", entry.memory.factors.values
        if entry.figures.substitute is not None:
            yield "substitute", entry.figures.substitute


def _described(entry: Entry) -> dict[str, Any]:
    details, model = entry.details, entry.details.model
    return {
        "status": "adjusted",
        "previous": entry.previous,
        "basis": entry.basis,
        "inferred": entry.inferred and entry.inferred.model_dump_json(exclude_defaults=True),
        "method": details.method,
        "mode": details.mode,
        "arima": model and model.arima,
        "regressors": model and " ".join(model.regressors),
        "outliers": model and " ".join((*model.listed_outliers, *model.found_outliers)),
        "details": zlib.compress(details.to_json().encode()),
        "frozen": zlib.compress(spec_to_json(entry.memory.frozen).encode()),
    }


def _extras(release: Release, key: str) -> dict[str, bytes]:
    found = {"split": release.revision_splits.get(key), "range": release.revision_ranges.get(key)}
    extras = {
        "headline": {name: asdict(value) for name, value in found.items() if value},
        "total": release.totals[key].to_dict() if key in release.totals else {},
    }
    return {name: zlib.compress(json.dumps(value).encode()) for name, value in extras.items() if value}
