"""Whether like-named pieces from several sheets or tables are one series, or different things."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Sequence
from functools import partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from flows.sources import periods
from flows.sources.notices import remark
from flows.sources.pieces import Piece, period_label
from flows.sources.words import fold, some

_NUMBERED = re.compile(
    r"\b(plan|planilha|sheet|folha|hoja|aba|tabela|table|pagina|page|parte?|dados|data) ?\d*\b"
)
_DATING = re.compile(r"\b((19|20)\d\d|a|ate|de|to)\b")
_PLANNED = re.compile(
    r"\b(orca[dm]|previs|projec|projet|metas?\b|planejad|cenario|budget|forecast|target|planned)"
)
#: A step between two parts that is this many times any step within them parts two series.
_JUMP = 3
_LEAST_JUMP = np.log(2)


class _Part(NamedTuple):
    first: int
    last: int
    name: str
    #: The words of its sheet and titles that do more than number or date it.
    words: frozenset[str]
    values: dict[int, float]


def are_different_things(pieces: Sequence[Piece]) -> bool:
    """Parts under other names, one of which is a plan or lies at quite another level."""
    return any(
        _PLANNED.search(" ".join(one.words ^ other.words)) or _jumps(one, other)
        for one, other in _seams(pieces)
    )


def remark_on_joining(pieces: Sequence[Piece], name: str) -> list[str]:
    seams = _seams(pieces)
    parts = {part.name: part for seam in seams for part in seam}.values()
    label = partial(period_label, frequency=pieces[0].frequency)
    spans = (f"{part.name} ({label(part.first)} to {label(part.last)})" for part in parts)
    return [remark("joined", name=name, parts=some(spans, 4))] if seams else []


def _seams(pieces: Sequence[Piece]) -> list[tuple[_Part, _Part]]:
    """Neighbours in time with different names, and no period in common that would show them to be one."""
    places: dict[object, list[Piece]] = defaultdict(list)
    for piece in pieces:
        places[piece.origin, piece.context].append(piece)
    if len(places) < 2:
        return []
    parts = sorted(map(_part, places.values()), key=lambda part: part[:3])
    return [(a, b) for a, b in pairwise(parts) if a.words != b.words and a.values.keys().isdisjoint(b.values)]


def _part(pieces: list[Piece]) -> _Part:
    pairs = (
        pair for each in pieces for pair in zip(each.ordinals.tolist(), each.values.tolist(), strict=True)
    )
    values = {ordinal: value for ordinal, value in sorted(pairs) if value == value}
    words = _DATING.sub("", _NUMBERED.sub("", fold(" ".join(pieces[0].context[1:])))).split()
    return _Part(
        min(values),
        max(values),
        pieces[0].place,
        frozenset(w for w in words if not periods.written(w)),
        values,
    )


def _jumps(one: _Part, other: _Part) -> bool:
    values = np.array([*one.values.values(), *other.values.values()])
    if values.min() <= 0 or other.first - one.last > 12:
        return False
    steps, seam = np.abs(np.diff(np.log(values))), len(one.values) - 1
    return bool(steps[seam] > max(_LEAST_JUMP, _JUMP * np.delete(steps, seam).max(initial=0)))
