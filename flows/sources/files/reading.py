"""From the bytes of files to pieces."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from flows.sources.errors import InputError
from flows.sources.files.accounting import remark_unused
from flows.sources.files.dates.anchor import find_anchor
from flows.sources.files.dates.beside import side_by_side, unread_dates
from flows.sources.files.dates.choice import among_rivals, named_column
from flows.sources.files.dates.grouped import ungrouped
from flows.sources.files.dates.timeline import NOT_A_PERIOD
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
from flows.sources.pieces import Piece, period_label
from flows.sources.replies import Hints, RawReply
from flows.sources.words import fold, quoted, some, unadjusted_name
from x11.core.notices import code_of


def read_pieces(replies: Sequence[RawReply]) -> tuple[list[Piece], list[str]]:
    """Everything that the files hold, and remarks on what was left out or worked round."""
    pieces, remarks, faults = list[Piece](), list[str](), list[str]()
    try:
        for reply in replies:
            _read_file(reply, pieces, remarks, faults)
        if not pieces:
            raise InputError(faults[0])
    except InputError as error:
        causes = [each for each in remarks if code_of(each) == "uncomputed"]
        raise InputError(". ".join([str(error), *causes[:1]])) from None
    return _with_adjusted_twins(pieces, remarks), list(dict.fromkeys(remarks + faults))


def _read_file(reply: RawReply, pieces: list[Piece], remarks: list[str], faults: list[str]) -> None:
    hints, before, undated = Hints.parse(reply.hints), len(pieces), list[Sheet]()
    for part in contents(reply.body, reply.origin, remarks, hints.sheet):
        if isinstance(part, Piece):
            pieces.append(_by_quarter(part, hints, remarks))
        elif found := list(_read_sheet(sheet := _prepared(part, hints, remarks), hints)):
            pieces += (_by_quarter(piece, hints, remarks) for piece in found)
            remark_unused(sheet)
        else:
            undated.append(sheet)
        limits.check_series(reply.origin, len(pieces))
    undated.sort(key=_count_numbers, reverse=True)
    if len(pieces) == before:
        faults.append(_without_dates(undated[0]) if undated else remark("empty_file", origin=reply.origin))
        # A table whose dates cannot be read must not go missing from among several files.
        if undated and _count_numbers(undated[0]) >= 3 * FEW_NUMBERS:
            raise InputError(faults[-1])
    for sheet in undated[len(pieces) == before :]:
        if _count_numbers(sheet) >= FEW_NUMBERS:
            remarks.append(_without_dates(sheet))
        else:
            remark_unused(sheet)


def _prepared(sheet: Sheet, hints: Hints, remarks: list[str]) -> Sheet:
    return ungrouped(replace(_cropped(sheet, hints), remarks=remarks))


def _cropped(sheet: Sheet, hints: Hints) -> Sheet:
    if not hints.cells:
        return sheet
    rows, columns = (
        slice(max(each.start - before, 0), each.stop and max(each.stop - before, 0))
        for each, before in zip(hints.bounds(), sheet.corner, strict=True)
    )
    return sheet.part(rows, columns)


def _with_adjusted_twins(pieces: list[Piece], remarks: list[str]) -> list[Piece]:
    """`Norte SA` beside `Norte` is its adjusted series. Alone it may be anything, and the user is told."""
    names = {fold(label) for piece in pieces for label in piece.labels}
    doubts: dict[str, dict[str, None]] = defaultdict(dict)
    for n, piece in enumerate(pieces):
        for label in piece.labels if piece.role == "original" and piece.table is None else ():
            if (twin := unadjusted_name(label)) and not names.isdisjoint((twin, f"{twin} nsa")):
                pieces[n] = replace(piece, role="official")
            elif twin:
                doubts[piece.origin][quoted(label)] = None
    remarks += [
        remark("maybe_adjusted", origin=origin, names=some(labels, 3)) for origin, labels in doubts.items()
    ]
    return pieces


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


def _read_sheet(whole: Sheet, hints: Hints) -> Iterator[Piece]:
    if not whole.grid.size:
        return
    if not (main := named_column(whole, hints.date_column) if hints.date_column else find_anchor(whole)):
        return
    strips = [whole] if hints.date_column else side_by_side(whole, main)
    for left, right in pairwise(strips):
        if left.grid[:, -1].any() and right.grid[1:, 0].any():
            whole.remark("two_tables", column=right.column_name(0))
    for sheet in strips:
        anchor, first = find_anchor(sheet) if len(strips) > 1 else main, None
        if anchor is None:
            # A few yearly totals at the side are only remarked on, as numbers that were not used.
            if _count_numbers(sheet) >= 3 * FEW_NUMBERS and (unread := unread_dates(sheet)):
                ways = "--range leaves its table out, and --date-column dates it by another column"
                raise unread[0].fault(0, f"{NOT_A_PERIOD}. Otherwise {ways}")
            continue
        if not hints.date_column:
            anchor = among_rivals(sheet, anchor, hints)
        for table in (tables_down if anchor.down else tables_across)(sheet, anchor):
            titles = read_titles(table, first)
            first = first or titles
            yield from extract(table, titles, hints)


def _by_quarter(piece: Piece, hints: Hints, remarks: list[str]) -> Piece:
    """Values three months apart are quarters, which end on their dates if those are months' last days."""
    if piece.frequency != 12 or hints.frequency == "monthly":
        return piece
    months = piece.ordinals[~np.isnan(piece.values)]
    step = int(np.gcd.reduce(months - months[0])) if months.size else 0
    if step == 3 and (np.unique(months).size >= 4 or hints.frequency):
        first = int(months.min())
        if first % 3 and not piece.month_ends:
            dates = {"month": period_label(first, 12), "quarter": period_label(first // 3, 4)}
            remarks.append(remark("calendar_quarters_in_file", origin=piece.origin, **dates))
        shift = first % 3 - 2 if piece.month_ends else 0
        return replace(piece, frequency=4, ordinals=piece.ordinals // 3, shift=shift)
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
