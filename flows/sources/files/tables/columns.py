"""What each column of a table is for: values, labels that tell series apart, or neither."""

from __future__ import annotations

from collections.abc import Sequence
from enum import Enum, auto

import numpy as np

from flows.sources.errors import InputError
from flows.sources.files import headings
from flows.sources.files.decode.cells import (
    CODED,
    FIGURE,
    NUMBER,
    PART,
    PERIOD,
    SERIAL,
    SMALL,
    TEXT,
    WHOLE,
    YEAR,
)
from flows.sources.files.decode.sheet import Indices, Line, first_of
from flows.sources.files.tables.labels import combined, count_distinct, filled
from flows.sources.files.tables.layout import FEW_NUMBERS, SheetTable, looks_dated
from flows.sources.words import quoted
from x11.core.axis import Ints

#: Fewer rows than this make no series.
_SHORT, _SHORTEST_ADJUSTED = 12, 36
_DAYS_IN_A_MONTH = 30.4375


class _Use(Enum):
    VALUES = auto()
    LABELS = auto()
    #: Labels, but only if the rows cannot be told apart without them.
    SPARE = auto()
    NONE = auto()


class Columns:
    """`times` holds each row's period or year, or zeros when the dates are all in the header."""

    def __init__(self, table: SheetTable, candidates: Sequence[int], times: Ints) -> None:
        self._table, self._times = table, times
        self._periods = np.unique(times).size
        self._uses = {column: self._use(table.column(column)) for column in candidates}
        counters = [column for column in self.values if self._is_counter(table.column(column))]
        self._uses |= dict.fromkeys(counters[: len(self.values) - 1], _Use.NONE)
        self._add_needed_labels()
        if table.anchor.down:
            self._refuse_without_values()
            self._refuse_split_numbers()
            self._drop_attributes()
            self._drop_jottings()
            self._remark_last_unheaded()

    @property
    def values(self) -> list[int]:
        return self._with(_Use.VALUES)

    @property
    def labels(self) -> list[int]:
        return self._with(_Use.LABELS)

    def _with(self, wanted: _Use) -> list[int]:
        return [column for column, use in self._uses.items() if use == wanted]

    def _use(self, line: Line) -> _Use:
        heading, down = self._table.heading(line.index), self._table.anchor.down
        numbers, words = line.has(NUMBER).sum(), np.count_nonzero(line.kinds[~line.has(FIGURE)])
        numeric = numbers > 0 and (2 * numbers >= words or numbers >= _SHORT)
        if down and headings.is_value(heading):
            return _Use.VALUES
        if not line.cells.any() or (not numeric and headings.is_note(heading)):
            return _Use.NONE
        if line.index in self._table.trailing:
            return _Use.NONE if numeric else _Use.SPARE
        if down and self._repeats_dates(line, heading):
            line.account()
            return _Use.NONE
        if headings.is_unit(heading) and (not numeric or self._holds_codes(line)):
            line.only(line.has(WHOLE)).account()
            return _Use.SPARE
        is_label = headings.is_name(heading) or headings.is_code(heading)
        if is_label and (not numeric or self._holds_codes(line)):
            return _Use.LABELS
        if not down:
            return (
                _Use.LABELS if not numeric else _Use.SPARE if line.has(WHOLE).sum() == numbers else _Use.NONE
            )
        if self._tells_time(line, heading):
            return _Use.NONE
        if numeric or not words:
            return _Use.VALUES
        if self._names_series(line):
            return _Use.LABELS
        if (
            line.mostly(TEXT)
            and 2 * words > line.cells.size
            and looks_dated(line.sheet.text(line.cells.max()))
        ):
            example = line.locate(first_of(line.has(TEXT)))
            line.sheet.remark("text_column", heading=quoted(heading), cell=example)
        return _Use.NONE

    def _holds_codes(self, line: Line) -> bool:
        """Under a heading such as "serie", numbers are codes when they repeat, and otherwise the values."""
        distinct, size = np.unique(line.cells).size, line.cells.size
        return self._periods < 3 or distinct == 1 or (3 * distinct <= size and self._periods < size)

    def _repeats_dates(self, line: Line, heading: str) -> bool:
        """Whether the column gives each row's period again as a code, or its year or month."""
        if not line.has(CODED | YEAR | SMALL | SERIAL).all():
            return False
        is_code = (
            headings.is_code(heading)
            and line.has(CODED).all()
            and np.unique(line.cells).size == self._periods
        )
        return (
            bool(is_code or headings.is_time(heading))
            and count_distinct(self._times, line.cells) == self._periods
        )

    def _tells_time(self, line: Line, heading: str) -> bool:
        """Whether the column only says again when the row is."""
        present, times = line.cells > 0, self._times
        if line.mostly(PERIOD | PART):
            return not _lasting(line.cells, _SHORT) or count_distinct(times, line.cells) == self._periods
        if headings.is_time(heading):
            return bool(line.has(WHOLE | CODED)[present].all())
        if not line.has(WHOLE).all():
            return False
        numbers, (years, months) = line.sheet.value[line.cells], np.divmod(times, 12)
        if any((numbers == copy).all() for copy in (years, months + 1, years * 100 + months + 1)):
            return True
        return bool(
            self._periods > 5 and line.has(SERIAL).all() and np.ptp(numbers - times * _DAYS_IN_A_MONTH) < 5
        )

    def _names_series(self, line: Line) -> bool:
        """Whether text under an unknown heading names series, rather than remarking on single values."""
        cells = filled([line.cells], self._times)[0]
        distinct = np.unique(cells).size
        if distinct == 1:
            return True
        if self._periods > 3 and 2 * distinct > cells.size:
            return False
        if count_distinct(self._times, cells) > self._periods:
            # Remarks are few, and leave the first rows empty; labels start at once.
            return bool(line.cells[0] or 4 * np.count_nonzero(line.cells) > cells.size)
        unbroken = np.count_nonzero(np.diff(cells)) < distinct
        return bool(line.cells.all() and unbroken and _lasting(cells, _SHORTEST_ADJUSTED))

    def _is_counter(self, line: Line) -> bool:
        """Row numbers, as pandas, R and databases write them."""
        if not line.has(WHOLE).all():
            return False
        table, numbers = self._table, line.sheet.value[line.cells]
        heading = table.heading(line.index)
        if table.header and not heading and line.index < table.anchor.index:
            return True
        if numbers.size > 2 and numbers.min() <= 2 and (np.abs(np.diff(numbers)) == 1).all():
            return True
        return headings.is_bare_id(heading) and np.unique(numbers).size == numbers.size

    def _filled(self, columns: Sequence[int]) -> list[Indices]:
        return filled([self._table.column(column).cells for column in sorted(columns)], self._times)

    def _add_needed_labels(self) -> None:
        """While rows cannot be told apart, units and columns of whole numbers that repeat are labels too."""
        size, spare = self._times.size, self._with(_Use.SPARE)
        for line in map(self._table.column, self.values[:-1] if self._periods < size else ()):
            if line.has(WHOLE).all() and _lasting(line.cells, min(self._periods, _SHORT)):
                spare.append(line.index)
        told = count_distinct(self._times, *self._filled(self.labels)) if spare else size
        for column in spare:
            more = count_distinct(self._times, *self._filled([*self.labels, column])) if told < size else 0
            # A column that parts only a few rows hides a period given twice, and names no series.
            if more >= (1.2 * told if self._table.anchor.down else told + 1):
                told, self._uses[column] = more, _Use.LABELS

    def _drop_attributes(self) -> None:
        """A number that never changes within a series of a long table is its code or its weight."""
        values = self.values
        series = combined(self._filled(self.labels) if len(values) > 1 else (), self._times.size)
        count, left = int(series.max()) + 1, len(values)
        for line in map(self._table.column, values if series.size >= _SHORT * count else ()):
            possible = left > 1 and (count > 1 or line.index < self._table.anchor.index)
            if possible and line.has(NUMBER).all() and count_distinct(series, line.cells) == count:
                self._uses[line.index], left = _Use.LABELS if line.has(WHOLE).all() else _Use.NONE, left - 1

    def _drop_jottings(self) -> None:
        """A few sums beside a table, under no heading."""
        table = self._table
        for line in map(table.column, self.values[1:] if table.header else ()):
            if (
                not table.heading(line.index)
                and 0 < line.has(NUMBER).sum() < FEW_NUMBERS < line.cells.size / 2
            ):
                line.sheet.remark("jottings", cell=line.locate(first_of(line.has(NUMBER))))
                self._uses[line.index] = _Use.NONE
                line.account()

    def _remark_last_unheaded(self) -> None:
        """As a spreadsheet saves a file whose header was one cell short."""
        table, last = self._table, self.values[-1]
        corner = table.heading(table.anchor.index)
        if corner and not headings.names_time(corner) and len(self.values) > 1 and not table.heading(last):
            table.sheet.remark("no_heading", column=table.sheet.column_name(last), heading=quoted(corner))

    def _refuse_without_values(self) -> None:
        sheet, row = self._table.sheet, int(self._table.rows[0])
        if self.values:
            return
        if texts := [column for column in self._uses if sheet.grid[row, column]]:
            raise sheet.fault(row, texts[-1], "is text where a number should be, and no column holds numbers")
        raise InputError(
            f"{sheet.origin}: has dates in {sheet.column_name(self._table.anchor.index)}, but no values"
        )

    def _refuse_split_numbers(self) -> None:
        table, line = self._table, self._table.column(max(self._uses))
        if (
            table.sheet.delimiter != ","
            or not table.header
            or table.sheet.grid[table.header, line.index :].any()
        ):
            return
        # What follows a decimal comma is whole, and so is what precedes a comma between thousands.
        before = table.column(line.index - 1)
        if (split := line.has(NUMBER) & before.has(NUMBER) & (line.has(WHOLE) | before.has(WHOLE))).any():
            raise line.fault(
                first_of(split),
                "lies beyond the last heading: a comma inside a number has split it; put such numbers in "
                "quotation marks, or separate the fields with semicolons",
            )


def _lasting(cells: Indices, rows: int) -> bool:
    """Whether every label has this many rows."""
    return bool(np.unique(cells, return_counts=True)[1].min() >= rows)
