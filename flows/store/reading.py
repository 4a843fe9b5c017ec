"""Rows into values."""

from __future__ import annotations

import json
import zlib
from collections.abc import Collection, Sequence
from datetime import UTC
from functools import lru_cache
from typing import Any, TypeAlias

import numpy as np

from flows.store.connection import Connection
from flows.store.records import Edition, Entry, Header, Memory
from flows.store.specs import spec_from_json
from models import Model, ModelSet, Publication, parse_model_set, parse_publication
from reports.release import (
    Absent,
    Adjusted,
    Approval,
    Comment,
    Concern,
    Details,
    Figures,
    Listing,
    Previous,
    Provenance,
    Release,
    RevisionRange,
    RevisionSplit,
)
from x11.api.result import COMPONENTS
from x11.core.axis import Axis, Floats, Table
from x11.core.notices import loaded

Row: TypeAlias = dict[str, Any]

FIGURES = f"first_month, official, substitute, {', '.join(COMPONENTS)}"
_RELEASES = """
    SELECT r.*, a.approved_by, a.approved_at, a.reason AS approval_reason, a.embargo, a.named, c.comment
    FROM private.releases r LEFT JOIN private.approvals a USING (serial) LEFT JOIN (
        SELECT serial, arg_max([text, headline, byline], number) AS comment
        FROM private.comments GROUP BY serial
    ) c USING (serial)
"""
_PROVENANCE = (
    "dessaz_version",
    "engine_version",
    "data_hash",
    "models_hash",
    "publication_hash",
    "results_hash",
)


def rows(connection: Connection, query: str, *parameters: object) -> list[Row]:
    cursor = connection.execute(query, list(parameters))
    names = [column[0] for column in cursor.description]
    return [dict(zip(names, row, strict=True)) for row in cursor.fetchall()]


def release_rows(connection: Connection, publication: str | None = None) -> list[Row]:
    """In the order in which they were stored."""
    return rows(
        connection, f"{_RELEASES} WHERE publication = coalesce(?, publication) ORDER BY serial", publication
    )


def release_row(connection: Connection, release: str) -> Row:
    [row] = rows(connection, f"{_RELEASES} WHERE id = ?", release)
    return row


def series_rows(
    connection: Connection, serial: int, columns: str, series: Collection[str] | None = None
) -> list[Row]:
    query = f"SELECT series, status, {columns} FROM private.series WHERE serial = ?"
    if series is None:
        return rows(connection, f"{query} ORDER BY place", serial)
    return rows(connection, f"{query} AND list_contains(?, series) ORDER BY place", serial, list(series))


def header(row: Row) -> Header:
    approval = row["approved_at"] and Approval(
        row["approved_by"],
        row["approval_reason"],
        row["approved_at"].replace(tzinfo=UTC),
        row["embargo"] and row["embargo"].replace(tzinfo=UTC),
        row["named"],
    )
    special = {name: row[name].replace(tzinfo=UTC) for name in ("created_at", "fetched_at")}
    special |= {"models": row["model_set"], "approval": approval}
    return Header(**{name: (row | special)[name] for name in Header.__dataclass_fields__})


def listings(connection: Connection, name: str | None = None) -> list[Listing]:
    found = release_rows(connection, name)
    texts = {row["publication_text"] for row in found}
    publications = {sha256: publication(connection, sha256) for sha256 in texts}
    return [_listing(row, publications[row["publication_text"]]) for row in found]


def _listing(row: Row, of: Publication) -> Listing:
    h = header(row)
    comment = row["comment"] and Comment(*row["comment"])
    return Listing(
        h.id,
        h.reference,
        h.created_at,
        of,
        h.draft,
        h.simulated,
        h.reason,
        h.approval,
        comment if comment != Comment("") else None,
    )


def figures(row: Row) -> Figures:
    official, substitute = (row[name] and floats(row[name]) for name in ("official", "substitute"))
    parts = {name: floats(row[name]) for name in COMPONENTS}
    return Figures(
        Axis(row["first_month"], len(row["original"])), official=official, substitute=substitute, **parts
    )


def floats(values: Sequence[float | None]) -> Floats:
    return np.array(values, dtype=np.float64)


def publication(connection: Connection, sha256: str) -> Publication:
    return _publication(_text(connection, sha256))


def model_set(connection: Connection, sha256: str) -> ModelSet:
    return _model_set(_text(connection, sha256))


def edition(connection: Connection, release: str, series: Collection[str] | None) -> Edition:
    head = release_row(connection, release)
    columns = f"{FIGURES}, factors, details, frozen, base, previous, basis, inferred"
    return Edition(
        release,
        head["reference"],
        publication(connection, head["publication_text"]),
        model_set(connection, head["models_text"]),
        head["engine_version"],
        {
            row["series"]: _entry(release, row)
            for row in series_rows(connection, head["serial"], columns, series)
            if row["status"] == "adjusted"
        },
    )


def concerns(connection: Connection, serial: int, kind: str) -> tuple[Concern, ...]:
    query = """
        SELECT code, message, series, period, notice FROM private.concerns
        WHERE serial = ? AND kind = ? ORDER BY place
    """
    return tuple(
        Concern(code, loaded(json.loads(notice)) if notice else message, series, period)
        for code, message, series, period, notice in connection.execute(query, [serial, kind]).fetchall()
    )


def previous(connection: Connection, release: str) -> Previous:
    head = release_row(connection, release)
    found = series_rows(connection, head["serial"], FIGURES)
    return Previous(
        release,
        head["reference"],
        {r["series"]: figures(r) for r in found if r["status"] == "adjusted"},
        publication(connection, head["publication_text"]),
        head["model_set"],
    )


def whole_release(connection: Connection, release: str) -> Release:
    from x11.aggregate import TotalSummary

    head = release_row(connection, release)
    serial, brief = head["serial"], header(head)
    found = {
        r["series"]: r
        for r in series_rows(connection, serial, f"{FIGURES}, reason, details, headline, total, inferred")
    }
    adjusted = {key: row for key, row in found.items() if row["status"] == "adjusted"}
    headline = {
        key: json.loads(_unpacked(row["headline"])) for key, row in adjusted.items() if row["headline"]
    }
    replies = connection.execute(
        "SELECT origin, sha256 FROM private.replies WHERE serial = ? ORDER BY place", [serial]
    ).fetchall()
    others = listings(connection, brief.publication)
    own = next(each for each in others if each.id == release)
    return Release(
        id=release,
        reference=brief.reference,
        created_at=brief.created_at,
        publication=publication(connection, head["publication_text"]),
        models=model_set(connection, head["models_text"]),
        series={key: Adjusted(figures(row), _details(row), _inferred(row)) for key, row in adjusted.items()},
        provenance=Provenance(
            replies=dict(replies),
            fetched_at=brief.fetched_at,
            **{name: head[name] for name in _PROVENANCE},
        ),
        absent={
            key: Absent(row["status"], row["reason"]) for key, row in found.items() if key not in adjusted
        },
        draft=brief.draft,
        holds=concerns(connection, serial, "hold"),
        warnings=concerns(connection, serial, "warning"),
        approval=brief.approval,
        simulated=brief.simulated,
        reason=brief.reason,
        previous_models=head["previous_models_text"] and model_set(connection, head["previous_models_text"]),
        previous=head["previous"] and previous(connection, head["previous"]),
        revision_splits={key: _split(each["split"]) for key, each in headline.items() if "split" in each},
        revision_ranges={
            key: RevisionRange(**each["range"]) for key, each in headline.items() if "range" in each
        },
        totals={
            key: TotalSummary.from_dict(json.loads(_unpacked(row["total"])))
            for key, row in adjusted.items()
            if row["total"]
        },
        followed=brief.followed,
        comment=own.comment,
        successor=own.successor(others),
    )


def _entry(release: str, row: Row) -> Entry:
    factors = Table(Axis(row["first_month"], len(row["factors"])), floats(row["factors"]))
    memory = Memory(spec_from_json(_unpacked(row["frozen"])), factors)
    return Entry(
        release,
        figures(row),
        _details(row),
        memory,
        row["base"],
        row["previous"],
        row["basis"],
        _inferred(row),
    )


def _inferred(row: Row) -> Model | None:
    return Model.model_validate(json.loads(row["inferred"])) if row["inferred"] else None


def _details(row: Row) -> Details:
    return Details.from_json(_unpacked(row["details"]))


def _split(stored: Row) -> RevisionSplit:
    fields: Row = {name: tuple(value) if isinstance(value, list) else value for name, value in stored.items()}
    return RevisionSplit(**fields)


def _unpacked(packed: bytes) -> str:
    return zlib.decompress(packed).decode()


def _text(connection: Connection, sha256: str) -> str:
    text: str = rows(connection, "SELECT text FROM private.documents WHERE sha256 = ?", sha256)[0]["text"]
    return text


@lru_cache(maxsize=32)
def _publication(text: str) -> Publication:
    return parse_publication(text, "the stored publication")


@lru_cache(maxsize=32)
def _model_set(text: str) -> ModelSet:
    return parse_model_set(text, "the stored model set")
