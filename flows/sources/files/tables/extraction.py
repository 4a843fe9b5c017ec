"""From a table to pieces. Every arrangement is one thing: labelled rows crossed with labelled columns."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from itertools import product
from typing import NamedTuple

import numpy as np

from flows.sources.files import headings
from flows.sources.files.decode import limits
from flows.sources.files.decode.cells import CODED, PART, PERIOD, YEAR
from flows.sources.files.decode.sheet import Indices, Line
from flows.sources.files.tables.columns import Columns
from flows.sources.files.tables.dating import line_of_years, times_of
from flows.sources.files.tables.describing import Label, Titles, describe
from flows.sources.files.tables.labels import filled, grouped, redundant_codes
from flows.sources.files.tables.layout import SheetTable
from flows.sources.files.tables.numbers import read_values
from flows.sources.pieces import Piece
from flows.sources.replies import Hints
from x11.core.axis import Ints


class _Group(NamedTuple):
    """Rows, or columns, that have the same labels. `members` count within the table."""

    members: Indices
    labels: tuple[Label, ...]
    section: tuple[str, ...] = ()

    @property
    def is_component(self) -> bool:
        return bool(self.labels) and headings.is_component(self.labels[-1].text)


def extract(table: SheetTable, titles: Titles, hints: Hints) -> Iterator[Piece]:
    sheet = table.sheet
    years = line_of_years(table)
    times = times_of(table, years, titles.context, hints)
    candidates = [column for column in table.stubs if not (years and years.down and column == years.index)]
    columns = Columns(table, [*candidates, *table.trailing], times.rows)
    if table.anchor.down:
        kept = np.isin(table.columns, columns.values)
        table.columns, times = table.columns[kept], times._replace(columns=times.columns[kept])
    values = read_values(sheet, table.rows, table.columns, table.anchor.down, hints)
    _account(table, columns.labels)
    by_row = _row_groups(table, columns.labels, times.rows)
    by_column = _column_groups(table, _label_rows(table, years, titles), times.columns)
    limits.check_series(sheet.origin, len(by_row) * len(by_column))
    is_export = sum(group.is_component for group in by_column) >= 3
    has_changes = table.anchor.down and any(
        headings.is_change(text) for n in table.header for text in sheet.texts(n)
    )
    for rows, across in product(by_row, by_column):
        context = (*sheet.names, *titles.context, *rows.section)
        said = describe(rows.labels + across.labels, titles, context[1:])
        is_rate = has_changes and headings.is_horizon(_own_heading(table, across))
        yield Piece(
            origin=sheet.origin,
            labels=said.labels,
            role="component" if is_export and across.is_component else "rate" if is_rate else said.role,
            frequency=times.frequency,
            month_ends=times.month_ends,
            ordinals=(times.rows[rows.members, None] + times.columns[across.members]).ravel(),
            values=values[rows.members[:, None], across.members].ravel(),
            locate=partial(_locate, table, rows.members, across.members),
            context=context,
            codes=said.codes,
            table=titles.table,
            territory=said.territory,
            variable=said.variable,
            area=partial(_area, table, rows.members, across.members),
        )


def _account(table: SheetTable, labels: list[int]) -> None:
    """The values are used, and so are the codes and years that name them."""
    sheet, columns = table.sheet, np.append(table.columns, np.array(labels, int))
    sheet.accounted[np.ix_(table.rows, columns)] = True
    sheet.accounted[np.ix_(np.array(table.header, int), table.columns)] = True
    for row in (*table.titles, *table.sections):
        sheet.accounted[row] |= (sheet.kinds[row] & YEAR) > 0


def _own_heading(table: SheetTable, group: _Group) -> str:
    return " ".join(map(table.sheet.text, table.sheet.grid[table.header, table.columns[group.members[0]]]))


def _area(table: SheetTable, rows: Indices, columns: Indices) -> str:
    (top, bottom), (left, right) = (
        table.rows[rows[[0, -1]]].tolist(),
        table.columns[columns[[0, -1]]].tolist(),
    )
    area = table.sheet.area(top, left, bottom, right)
    return area if rows.size * columns.size == (bottom - top + 1) * (right - left + 1) else f"within {area}"


def _locate(table: SheetTable, rows: Indices, columns: Indices, n: int) -> str:
    row, column = divmod(n, columns.size)
    return table.sheet.locate(int(table.rows[rows[row]]), int(table.columns[columns[column]]))


def _row_groups(table: SheetTable, columns: list[int], times: Ints) -> list[_Group]:
    sheet = table.sheet
    lines = filled([table.column(column).cells for column in columns], times)
    # SIDRA's "Cód." is the code of what the next column names.
    titles = [
        table.heading(n + (headings.is_bare_code(table.heading(n)) and n + 1 in columns)) for n in columns
    ]
    described = list(zip(lines, titles, redundant_codes(sheet, lines), strict=True))
    sections = np.searchsorted(table.sections, table.rows)
    groups = []
    for members in grouped([*lines, sections], table.rows.size):
        n = members[0]
        labels = tuple(
            Label(sheet.text(cells[n]), title, spare) for cells, title, spare in described if cells[n]
        )
        section = (", ".join(sheet.texts(table.sections[sections[n] - 1])),) if sections[n] else ()
        if labels or times.any() or table.rows.size == 1:
            groups.append(_Group(members, labels, section))
        else:
            groups += [
                _Group(np.array([n]), (Label(sheet.row_name(table.rows[n])),), section) for n in members
            ]
    return groups


def _label_rows(table: SheetTable, years: Line | None, titles: Titles) -> list[Indices]:
    """The header rows that say which series a column holds."""
    sheet, anchor, lines = table.sheet, table.anchor, []
    dated = {None if anchor.down else anchor.index, None if years is None or years.down else years.index}
    for row in table.header:
        cells = sheet.grid[row, table.columns]
        kinds = sheet.kind[cells[cells > 0]]
        # Years, quarters and codes of periods above the dates say nothing more.
        echoes = not anchor.down and (kinds & (PERIOD | PART | CODED | YEAR)).all()
        if kinds.size and row not in dated and not echoes and not _is_caption(table, row, titles):
            lines.append(cells)
    return lines


def _is_caption(table: SheetTable, row: int, titles: Titles) -> bool:
    """SIDRA's first header row names the dimensions under it: "Mês x Tipos de índice"."""
    cells = table.sheet.grid[row, table.columns]
    if row != table.header[0] or len(table.header) < 2 or np.unique(cells[cells > 0]).size > 1:
        return False
    text = table.sheet.text(cells.max())
    return bool(titles.table or titles.labels) or headings.is_time(text.partition(" x ")[0])


def _column_groups(table: SheetTable, lines: list[Indices], times: Ints) -> list[_Group]:
    sheet, size = table.sheet, table.columns.size
    lines = filled(lines, times)
    described = list(zip(lines, redundant_codes(sheet, lines), strict=True))
    dated = bool(times.any())
    groups = []
    for members in grouped(lines, size) if dated else list(np.arange(size)[:, None]):
        n = members[0]
        labels = tuple(Label(sheet.text(cells[n]), "", spare) for cells, spare in described if cells[n])
        if not labels and not dated and size > 1:
            labels = (Label(sheet.column_name(table.columns[n])),)
        groups.append(_Group(members, labels))
    return groups
