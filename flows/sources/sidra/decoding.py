"""The values APIs' JSON, flat or nested, as pieces. Columns are found by the header, never by position."""

from __future__ import annotations

import json
import math
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import lru_cache
from operator import itemgetter
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
from pydantic_core import from_json

from flows.sources.periods import sidra_period
from flows.sources.pieces import Piece
from flows.sources.places import place_named
from flows.sources.replies import RawReply
from flows.sources.words import fold, quoted, role_of

#: SIDRA's refusal of a variable, category or territory that the table lacks.
UNKNOWN_CODE = re.compile(r"^Parâmetro (\w+) .*?com código (\d+) inexistente")

_TABLE_IN_URL = re.compile(r"/(?:values/t|agregados)/(\d+)/")
_TERRITORY = re.compile(r"brasil|grande regiao|unidade da federacao|municipio|regiao metropolitana")
_NUMBER = re.compile(r"-?[0-9]+(\.[0-9]+)?([eE][+-]?[0-9]+)?")
#: SIDRA's legend: zero or not begun, not applicable, not available, and letters for withheld or banded.
_SYMBOL = re.compile(r"-|\.\.\.?|[A-Z]|")

# Fetching decodes each reply to know that it is sound; parsing then need not do it again.
_decoded: WeakKeyDictionary[RawReply, tuple[Piece, ...]] = WeakKeyDictionary()


class ShapeError(ValueError):
    """The bytes are not what the API sends. The message completes "the reply ..."."""


class _Member(NamedTuple):
    """One item of a dimension. A reply may carry only codes or only names."""

    code: int | None
    name: str


def load_json(body: bytes | str) -> Any:
    # A reply repeats a few texts thousands of times. This parser keeps one of each, but reads only UTF-8.
    with suppress(ValueError, TypeError):
        return from_json(body)
    try:
        return json.loads(body)
    except (ValueError, RecursionError):
        start = body[:2000] if isinstance(body, str) else body[:2000].decode("utf-8", "replace")
        if start.lstrip("\ufeff \r\n\t").startswith("<"):
            title = re.search(r"<title>(.*?)</title>", start, re.I | re.S)
            raise ShapeError(f"is a web page{f' titled {quoted(title[1])}' if title else ''}") from None
        if start.lstrip().startswith(("[", "{")):
            raise ShapeError("is JSON that is cut short or damaged") from None
        raise ShapeError(f"is not JSON: {quoted(start)}" if start.strip() else "is empty") from None


def decode_reply(reply: RawReply) -> tuple[Piece, ...]:
    """No pieces means that the reply is only a header."""
    if (pieces := _decoded.get(reply)) is None:
        table = _TABLE_IN_URL.findall(reply.origin)
        pieces = _decoded[reply] = decode(
            load_json(reply.body), reply.origin, int(table[-1]) if table else None
        )
    return pieces


def decode(rows: Any, origin: str, table: int | None = None) -> tuple[Piece, ...]:
    if not isinstance(rows, list) or not all(isinstance(row, dict) for row in rows):
        raise ShapeError("has an unknown shape: it is not a list of rows")
    if not rows:
        return ()
    with known_shape():
        return tuple((_nested if "resultados" in rows[0] else _flat)(rows, origin, table))


@contextmanager
def known_shape() -> Iterator[None]:
    """Around code that takes a reply's fields for granted."""
    try:
        yield
    except ShapeError:
        raise
    except KeyError as error:
        raise ShapeError(f"has an unknown shape: the field {error} is missing") from None
    except (TypeError, AttributeError, ValueError):
        raise ShapeError("has an unknown shape: a field holds something unexpected") from None


def _flat(rows: list[dict[str, Any]], origin: str, table: int | None) -> Iterator[Piece]:
    header = rows[0]
    value_key = next((key for key, title in header.items() if fold(str(title)) == "valor"), None)
    if value_key is None:
        raise ShapeError('has an unknown shape: its first row is not a header with "Valor"')
    # Each dimension has a column of names, one of codes, or both.
    dimensions: dict[str, dict[str, str]] = defaultdict(dict)
    for key, title in header.items():
        name = fold(str(title))
        dimensions[name.removesuffix(" codigo")]["code" if name.endswith(" codigo") else "name"] = key
    for ignored in ("valor", "unidade de medida"):
        dimensions.pop(ignored, None)
    time = next((name for name in dimensions if re.match(r"(mes|trimestre)\b", name)), None)
    if time is None:
        raise ShapeError('has an unknown shape: its header has no "Mês" or "Trimestre"')
    time_keys = dimensions.pop(time)
    time_key = time_keys.get("code") or time_keys["name"]
    level = dimensions.pop("nivel territorial", {})
    variable = dimensions.pop("variavel", None)
    level_name = fold(rows[-1][level["name"]]) if "name" in level else None
    where = next((n for n in dimensions if _TERRITORY.match(n) or (level_name and level_name in n)), None)
    if variable is None or where is None:
        raise ShapeError(f"has an unknown shape: its header has no {'territory' if variable else 'variable'}")
    place = dimensions.pop(where)

    identity = itemgetter(*(_key(keys) for keys in (level, place, variable, *dimensions.values()) if keys))
    groups: dict[object, list[int]] = defaultdict(list)
    for number in range(1, len(rows)):
        groups[identity(rows[number])].append(number)
    for numbers in groups.values():
        first = rows[numbers[0]]
        yield _piece(
            origin,
            table,
            _member(first, level).code,
            [_member(first, keys) for keys in (place, variable, *dimensions.values())],
            [rows[number][time_key] for number in numbers],
            [rows[number][value_key] for number in numbers],
            quarterly=time == "trimestre",
        )


def _nested(variables: list[dict[str, Any]], origin: str, table: int | None) -> Iterator[Piece]:
    for variable in variables:
        for result in variable["resultados"]:
            categories = [
                _Member(int(code), name)
                for classification in result["classificacoes"]
                for code, name in classification["categoria"].items()
            ]
            for series in result["series"]:
                place, periods = series["localidade"], list(series["serie"])
                members = [
                    _Member(int(place["id"]), place.get("nome", "")),
                    _Member(int(variable["id"]), variable.get("variavel", "")),
                ]
                # This shape does not say which it is, but no monthly series skips May to December.
                quarterly = len(periods) > 4 and all(period[4:] <= "04" for period in periods)
                level = int(place["nivel"]["id"].removeprefix("N"))
                texts = list(series["serie"].values())
                if texts:
                    yield _piece(origin, table, level, members + categories, periods, texts, quarterly)


def _piece(
    origin: str,
    table: int | None,
    level: int | None,
    members: Sequence[_Member],
    periods: Sequence[object],
    texts: Sequence[object],
    quarterly: bool,
) -> Piece:
    place, variable, *categories = members
    territory = (level, place.code) if level is not None and place.code is not None else None
    if territory is None and (named := place_named(place.name)):
        territory = named.level, named.code
    labels = tuple(member.name or str(member.code) for member in (variable, place, *categories))
    return Piece(
        origin=origin,
        labels=labels,
        role=role_of(labels),
        frequency=4 if quarterly else 12,
        ordinals=np.array([_ordinal(period, quarterly) for period in periods], dtype=np.int64),
        values=np.array([_value(text) for text in texts], dtype=np.float64),
        locate=lambda n: f"{quoted(texts[n])} at {quoted(periods[n])}",
        codes=frozenset(member.code for member in categories if member.code is not None),
        table=table,
        territory=territory,
        variable=variable.code,
    )


def _key(keys: dict[str, str]) -> str:
    return keys.get("code") or keys["name"]


def _member(row: dict[str, Any], keys: dict[str, str]) -> _Member:
    return _Member(
        int(row[keys["code"]]) if "code" in keys else None, str(row[keys["name"]]) if "name" in keys else ""
    )


@lru_cache(maxsize=4096)
def _ordinal(period: object, quarterly: bool) -> int:
    ordinal = sidra_period(str(period), quarterly)
    if ordinal is None:
        raise ShapeError(f"has {quoted(period)} where a {'quarter' if quarterly else 'month'} should be")
    return ordinal


def _value(given: object) -> float:
    text = "" if given is None else str(given).strip()
    if _NUMBER.fullmatch(text) and math.isfinite(value := float(text)):
        return value
    if _SYMBOL.fullmatch(text):
        return math.nan
    raise ShapeError(f"has {quoted(text)} where a number should be")
