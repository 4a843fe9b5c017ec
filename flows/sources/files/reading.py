"""From the bytes of files to pieces."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from flows.sources.errors import InputError
from flows.sources.files.dates.anchor import find_anchor, side_by_side
from flows.sources.files.decode import limits
from flows.sources.files.decode.cells import NUMBER
from flows.sources.files.decode.formats import contents
from flows.sources.files.decode.sheet import Sheet
from flows.sources.files.tables.across import tables_across
from flows.sources.files.tables.describing import read_titles
from flows.sources.files.tables.down import tables_down
from flows.sources.files.tables.extraction import extract
from flows.sources.files.tables.layout import FEW_NUMBERS
from flows.sources.notices import remark
from flows.sources.pieces import Piece
from flows.sources.replies import Hints, RawReply
from flows.sources.words import quoted, some


def read_pieces(replies: Sequence[RawReply]) -> tuple[list[Piece], list[str]]:
    """Everything that the files hold, and remarks on what was left out or worked round."""
    pieces, remarks, faults = list[Piece](), list[str](), list[str]()
    for reply in replies:
        hints, before, undated = Hints.parse(reply.hints), len(pieces), list[Sheet]()
        for part in contents(reply.body, reply.origin, remarks):
            found = [part] if isinstance(part, Piece) else list(_read_sheet(part, hints, remarks))
            pieces += (_by_quarter(piece, hints) for piece in found)
            limits.check_series(reply.origin, len(pieces))
            if isinstance(part, Sheet) and not found:
                undated.append(part)
        undated.sort(key=_count_numbers, reverse=True)
        if len(pieces) == before:
            faults.append(
                _without_dates(undated[0]) if undated else remark("empty_file", origin=reply.origin)
            )
            # A table whose dates cannot be read must not go missing from among several files.
            if undated and _count_numbers(undated[0]) >= 3 * FEW_NUMBERS:
                raise InputError(faults[-1])
        else:
            remarks += [_without_dates(sheet) for sheet in undated if _count_numbers(sheet) >= FEW_NUMBERS]
    if not pieces:
        raise InputError(faults[0])
    return pieces, list(dict.fromkeys(remarks + faults))


def refuse_without_originals(pieces: Sequence[Piece], files: str, advice: str = "") -> None:
    """Say why, if there is nothing to adjust."""
    present = [piece for piece in pieces if not piece.is_empty]
    roles = {piece.role for piece in present}
    if "original" in roles:
        return
    if not present:
        raise InputError(
            f"{files}: holds dates but no values; every cell is empty or a symbol such as - or ..."
        )
    kinds = {"rate": "rates of change", "official": "series that are already seasonally adjusted"}
    held = " and ".join(kinds[role] for role in kinds if role in roles) or "results of an adjustment"
    examples = some(dict.fromkeys(quoted(piece.telling_label) for piece in present), 2)
    raise InputError(
        f"{files}: holds only {held} ({examples}); the unadjusted index is needed, "
        f'which SIDRA calls "Número-índice"{advice}'
    )


def _read_sheet(whole: Sheet, hints: Hints, remarks: list[str]) -> Iterator[Piece]:
    if not (main := find_anchor(whole)):
        return
    strips = side_by_side(whole, main)
    for sheet in strips:
        anchor, first = find_anchor(sheet) if len(strips) > 1 else main, None
        if anchor is None:
            continue
        for table in (tables_down if anchor.down else tables_across)(sheet, anchor, remarks):
            titles = read_titles(table, first)
            first = first or titles
            yield from extract(table, titles, hints, remarks)


def _by_quarter(piece: Piece, hints: Hints) -> Piece:
    """Values three months apart are quarters, whichever month dates them."""
    if piece.frequency != 12 or hints.frequency == "monthly":
        return piece
    months = piece.ordinals[~np.isnan(piece.values)]
    step = int(np.gcd.reduce(months - months[0])) if months.size else 0
    if step == 3 and (np.unique(months).size >= 4 or hints.frequency):
        return replace(piece, frequency=4, ordinals=piece.ordinals // 3)
    return piece


def _count_numbers(sheet: Sheet) -> int:
    return int(np.count_nonzero(sheet.kinds & NUMBER))


def _without_dates(sheet: Sheet) -> str:
    rows = np.flatnonzero(
        (sheet.kinds & NUMBER).any(axis=1) if _count_numbers(sheet) else sheet.grid.any(axis=1)
    )
    if not rows.size:
        return remark("empty_file", origin=sheet.origin)
    row = int(rows[min(1, rows.size - 1)])
    return remark(
        "no_dates", origin=sheet.origin, row=sheet.row_name(row), cells=some(map(quoted, sheet.texts(row)), 3)
    )
