"""The two steps: raw replies from SIDRA or from files, and a vintage from raw replies."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

from flows.sources.errors import InputError, SourceError
from flows.sources.files.decode.loading import load
from flows.sources.files.reading import read_pieces, refuse_without_originals
from flows.sources.matching import SUCCESSORS, Match, Matcher
from flows.sources.notices import remark
from flows.sources.pieces import Piece, gaps, join
from flows.sources.places import place_named
from flows.sources.replies import Hints, RawReply
from flows.sources.sidra.decoding import UNKNOWN_CODE, ShapeError, decode_reply
from flows.sources.splicing import are_different_things, remark_on_joining
from flows.sources.vintage import Notice, Vintage
from flows.sources.words import base_of, quoted, some
from models import Publication
from x11.core.series import MINIMUM_YEARS

if TYPE_CHECKING:
    import pandas as pd

    from flows.runtime.workers import Progress
    from flows.sources.sidra.transport import Settings

_Matched: TypeAlias = list[tuple[Match, Piece]]


def fetch(
    publication: Publication,
    series: Collection[str] | None = None,
    *,
    files: Sequence[Path | str] = (),
    hints: Hints = Hints(),
    progress: Progress | None = None,
    settings: Settings | None = None,
) -> tuple[RawReply, ...]:
    """The bytes of `files` and of the tables in any folders among them, or else SIDRA's replies.

    `series` are the ids wanted, by default all of the publication's.
    """
    if files:
        return load(files, hints)
    from flows.sources.sidra.client import Sidra

    addresses = [
        address for key in _chosen(publication, series) if (address := publication.series[key].sidra)
    ]
    if not addresses:
        raise InputError(f"{publication.name} gives no SIDRA address for these series; use --source FILE")
    return Sidra(settings).values(addresses, progress)


def parse(
    replies: Sequence[RawReply], publication: Publication, series: Collection[str] | None = None
) -> Vintage:
    """The publication's series in these replies. It depends on nothing but its arguments."""
    wanted, notices = _chosen(publication, series), list[Notice]()
    if any(reply.kind == "file" for reply in replies):
        return _from_files(replies, publication, wanted, notices)
    matcher, matched = Matcher(publication), _Matched()
    for reply in replies:
        matched += [
            (match, piece) for piece in _decoded(reply, notices) for match in matcher.by_address(piece)
        ]
    try:
        vintage, _ = _assemble(matched, wanted, notices)
    except InputError as error:
        raise SourceError(str(error)) from None
    if not vintage.original:
        if notices:
            raise InputError(f"{publication.origin}: {notices[0]}")
        raise SourceError(
            f"SIDRA's replies hold no value for {some(wanted, 3)}; the survey may not cover them"
        )
    return vintage


def _chosen(publication: Publication, series: Collection[str] | None) -> list[str]:
    return [key for key in publication.series if series is None or key in series]


def _decoded(reply: RawReply, notices: list[Notice]) -> Sequence[Piece]:
    start = reply.body[:200].decode("utf-8", "replace").strip()
    if UNKNOWN_CODE.search(start):
        notices.append(Notice(None, remark("sidra_refused", reply=start)))
        return ()
    try:
        return decode_reply(reply)
    except ShapeError as error:
        raise SourceError(f"the reply from {reply.origin} {error}") from None


def _from_files(
    replies: Sequence[RawReply], publication: Publication, wanted: list[str], notices: list[Notice]
) -> Vintage:
    pieces, remarks = read_pieces(replies)
    notices += [Notice(None, each) for each in remarks]
    files = some((reply.origin for reply in replies), 3)
    matcher, matched, vague, unknown = Matcher(publication), _Matched(), [], []
    for piece in pieces:
        matches = matcher.by_description(piece)
        if len(matches) == 1:
            matched.append((matches[0], piece))
        elif piece.role == "original" and any(match.series in wanted for match in matches):
            could_be = some((each.series for each in matches), 4)
            vague.append(remark("vague_series", origin=piece.origin, name=_described(piece), series=could_be))
        elif not matches and piece.role == "original" and not piece.is_empty and not _is_placed(piece):
            unknown.append(_described(piece))
    originals = [piece for piece in pieces if piece.role == "original" and not piece.is_empty]
    if not matched and len(publication.series) == len(originals) == 1 and originals[0].table is None:
        matched.append((Match(wanted[0], "original"), originals[0]))
        notices.append(Notice(wanted[0], remark("only_series", name=_described(originals[0]))))
    notices += [Notice(None, text) for text in dict.fromkeys(vague)]
    vintage, used = _assemble(matched, wanted, notices)
    if not vintage.original:
        refuse_without_originals(pieces, files)
        raise InputError(
            vague[0]
            if vague
            else f"{files}: no value for any wanted series of {publication.name} ({some(wanted, 3)}); "
            f"found {some(dict.fromkeys(map(_described, originals)), 3)}"
        )
    if vintage.missing and unknown:
        text = remark("unknown_series", publication=publication.name, names=some(dict.fromkeys(unknown), 3))
        vintage = replace(vintage, notices=(*vintage.notices, Notice(None, text)))
    longest = max(vintage.original.values(), key=lambda each: each.count())
    if longest.count() < 12 * MINIMUM_YEARS:
        raise InputError(
            f"{files}: the longest series, {longest.name}, has {longest.count()} months "
            f"({longest.index[0]} to {longest.index[-1]}); at least {12 * MINIMUM_YEARS} are needed"
        )
    others = dict.fromkeys(_described(piece) for piece in pieces if piece not in used and not piece.is_empty)
    return replace(
        vintage,
        passed_over=remark("passed_over", count=len(others), names=some(others, 2)) if others else None,
    )


def _assemble(matched: _Matched, wanted: list[str], notices: list[Notice]) -> tuple[Vintage, set[Piece]]:
    """The vintage, and the pieces that went into it."""
    candidates: dict[tuple[str, str], _Matched] = defaultdict(list)
    for match, piece in matched:
        if not piece.is_empty:
            candidates[match.series, match.role].append((match, piece))
    original: dict[str, pd.Series[float]] = {}
    official: dict[str, pd.Series[float]] = {}
    bases, retired, used = {}, set(), set[Piece]()
    for key in wanted:
        if not (raw := candidates[key, "original"]):
            continue
        distance = min(match.distance for match, _ in raw)
        pieces = _best(raw, distance)
        if other := next((piece for piece in pieces if piece.frequency != 12), None):
            raise InputError(f"{other.origin}: {key} is quarterly there, and a publication is monthly")
        stated = {base: p for p in pieces if (base := base_of((*p.labels, *reversed(p.context))))}
        if len(stated) > 1:
            listed = " and ".join(f"{base} in {piece.origin}" for base, piece in stated.items())
            raise InputError(f"{key} comes on different bases, which cannot be joined: {listed}")
        if stated:
            bases[key] = next(iter(stated))
        retired |= SUCCESSORS.keys() & {piece.table or 0 for piece in pieces}
        # IBGE's figure is comparable only when it comes from the same table as the raw one.
        for group, parts in ((original, pieces), (official, _best(candidates[key, "official"], distance))):
            if (joined := join(parts, key)) is not None:
                group[key] = joined
                used.update(parts)
        if are_different_things(pieces):
            places = some(dict.fromkeys(piece.place for piece in pieces), 3)
            raise InputError(
                f"{key} would be joined from different things, by their names or levels: "
                f"{places}; choose with --sheet or --range"
            )
        notices += [Notice(key, text) for text in remark_on_joining(pieces, key)]
        if holes := gaps(original[key]):
            notices.append(Notice(key, remark("gaps_in_source", periods=holes)))
    notices += [
        Notice(None, remark("retired", table=table, successor=SUCCESSORS[table])) for table in sorted(retired)
    ]
    missing = tuple(key for key in wanted if key not in original)
    return Vintage(original, official, missing, tuple(dict.fromkeys(notices)), bases), used


def _best(matched: _Matched, distance: int) -> list[Piece]:
    """Every file has its say, so that one may hold the history and another the new month."""
    near = [(match.rank, piece) for match, piece in matched if match.distance == distance]
    highest = {piece.origin: rank for rank, piece in sorted(near, key=lambda pair: pair[0])}
    return [piece for rank, piece in near if rank == highest[piece.origin]]


def _is_placed(piece: Piece) -> bool:
    """A table by place holds many series that a publication does not want, and none is a slip."""
    return bool(piece.table or piece.territory or any(map(place_named, piece.labels)))


def _described(piece: Piece) -> str:
    return " / ".join(quoted(label) for label in piece.labels or piece.context[:1])
