"""Every series in some files, each under a name of its own: what `dessaz adjust` works on."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import TYPE_CHECKING

import numpy as np

from flows.sources.errors import InputError
from flows.sources.files import headings
from flows.sources.files.reading import read_pieces, refuse_without_originals
from flows.sources.pieces import UNITS, Piece, join
from flows.sources.replies import RawReply
from flows.sources.splicing import are_different_things, remark_on_joining
from flows.sources.words import quoted, some
from x11.core.series import MINIMUM_YEARS
from x11.core.text import plain

if TYPE_CHECKING:
    import pandas as pd

_LEFT_OUT = {
    "official": "already adjusted",
    "rate": "rates of change",
    "component": "results of an adjustment",
}
#: Pieces with one name are different series when they differ over this many periods, and over most of them.
_LONG_OVERLAP = 12


@dataclass(frozen=True, eq=False)
class Named:
    name: str
    values: pd.Series[float]
    pieces: tuple[Piece, ...]

    @property
    def frequency(self) -> int:
        return self.pieces[0].frequency

    @property
    def origin(self) -> str:
        return some(dict.fromkeys(piece.origin for piece in self.pieces), 3)

    def zero_end(self) -> str | None:
        """The first or last period, if zeros lie only at the ends, as formulas leave them for no value."""
        values = self.values.to_numpy()
        inner = np.flatnonzero(values)
        if inner.size in (0, values.size) or inner[-1] - inner[0] >= inner.size or (values < 0).any():
            return None
        return str(self.values.index[0 if values[-1] else -1])

    def fault(self) -> str | None:
        """Why it cannot be adjusted, as far as the file shows."""
        count, needed, unit = int(self.values.count()), MINIMUM_YEARS * self.frequency, UNITS[self.frequency]
        index, last = self.values.index, self.pieces[-1]
        place = last.locate(int(np.flatnonzero(~np.isnan(last.values))[-1]))
        about = f"{self.origin}: {quoted(self.name)} has"
        span = f"{index[0]} to {index[-1]} (the last is {place})"
        if count > 2 and len(index) > 2 * count:
            cause = "only monthly and quarterly series are adjusted"
            return f"{about} values for only {count} of the {len(index)} {unit}s from {span}; {cause}"
        if count < needed:
            return f"{about} {count} {unit}{'s' * (count != 1)}, {span}; at least {needed} {unit}s are needed"
        return None


@dataclass(frozen=True)
class Reading:
    series: tuple[Named, ...]
    #: The labels of the other series in the files, by why they were left out.
    left_out: dict[str, list[str]]
    remarks: tuple[str, ...]


def read_named(
    replies: Sequence[RawReply], *, everything: bool = False, may_be_empty: bool = False
) -> Reading:
    """The unadjusted series, or with `everything` the rates and the adjusted ones too."""
    pieces, remarks = read_pieces(replies)
    if not may_be_empty and (not everything or all(piece.is_empty for piece in pieces)):
        files = some((reply.origin for reply in replies), 3)
        refuse_without_originals(pieces, files, ". To adjust these all the same, give --everything")
    alike: dict[object, list[Piece]] = defaultdict(list)
    for piece in pieces:
        alike[tuple(map(plain, piece.labels)), piece.codes, piece.territory, piece.role].append(piece)
    groups, left_out = [], defaultdict[str, dict[str, None]](dict)
    for same in alike.values():
        present = [piece for piece in same if not piece.is_empty]
        if everything or same[0].role == "original":
            groups += _told_apart(present)
            if not present:
                telling = [text for text in same[0].labels if not headings.is_generic(text)]
                left_out["no values"][quoted(" / ".join(telling[-2:]))] = None
        elif present:
            left_out[_LEFT_OUT[same[0].role]][quoted(same[0].telling_label)] = None
    series = []
    for name, group in zip(_names([group[0] for group in groups]), groups, strict=True):
        if (values := join(group, quoted(name))) is None:
            raise InputError(f"{group[0].origin}: {quoted(name)} has no value")
        remarks += remark_on_joining(group, quoted(name))
        series.append(Named(name, values.rename(name), tuple(group)))
    return Reading(tuple(series), {why: list(labels) for why, labels in left_out.items()}, tuple(remarks))


def _told_apart(pieces: list[Piece]) -> list[list[Piece]]:
    """Pieces with the same labels are parts of one series, unless they plainly hold other figures."""
    places: dict[object, list[Piece]] = defaultdict(list)
    for piece in pieces:
        places[piece.origin, piece.context, piece.labels].append(piece)
    groups = list(places.values())
    if len(groups) > 1 and (_rivals(groups) or are_different_things(pieces)):
        return groups
    return [pieces] if pieces else []


def _rivals(groups: list[list[Piece]]) -> bool:
    known: dict[tuple[int, int], float] = {}
    for group in groups:
        own = {
            (piece.frequency, ordinal): value
            for piece in group
            for ordinal, value in zip(piece.ordinals.tolist(), piece.values.tolist(), strict=True)
            if value == value
        }
        differing = sum(known.get(key, value) != value for key, value in own.items())
        if differing >= _LONG_OVERLAP and 2 * differing > min(len(own), len(known)):
            return True
        known |= own
    return len({group[0].frequency for group in groups}) > 1


def _names(pieces: Sequence[Piece]) -> list[str]:
    """The labels in which the series differ, and the title, sheet or file where those are not enough."""
    telling = [[text for text in piece.labels if not headings.is_generic(text)] for piece in pieces]
    # A base in brackets, under "Número índice", is no name by itself.
    telling = [
        list(piece.labels) if len(own) == 1 and own[0].startswith("(") else own
        for own, piece in zip(telling, pieces, strict=True)
    ]
    common = set(telling[0]).intersection(*telling) if len(pieces) > 1 else set()
    parts = [
        [text for text in own if text not in common] or own or list(piece.labels[-1:] or piece.context[:1])
        for own, piece in zip(telling, pieces, strict=True)
    ]
    names = [" / ".join(dict.fromkeys(each)) for each in parts]
    for extra in (
        lambda p: p.labels,
        lambda p: p.context,
        lambda p: (p.origin,),
        lambda p: map(str, sorted(p.codes)),
    ):
        for positions in _clashes(names):
            extras = [list(extra(pieces[n])) for n in positions]
            shared = set(extras[0]).intersection(*extras)
            for n, own in zip(positions, extras, strict=True):
                added = [text for text in own if text not in shared]
                kept = [] if added and headings.is_generic(names[n]) else [names[n]]
                names[n] = " / ".join(dict.fromkeys(chain(added, kept)))
    while clashes := _clashes(names):
        for positions in clashes:
            for number, n in enumerate(positions, 1):
                names[n] += f" ({number})"
    return names


def _clashes(names: Iterable[str]) -> list[list[int]]:
    positions = defaultdict(list)
    for n, name in enumerate(names):
        positions[name].append(n)
    return [each for each in positions.values() if len(each) > 1]
