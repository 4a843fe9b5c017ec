"""The numbers that a spec gives with `data=` or names with `file=`."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import pairwise
from pathlib import Path
from typing import TypeVar

import numpy as np

from x11.core.axis import Axis, Date, Floats
from x11.spc import cards, fortran
from x11.spc.files import locate, read_text
from x11.spc.syntax import Block, SpcError, shorten, to_number

_FORMATS = ("free", "freecomma", "datevalue", "datevaluecomma", "x13save", "x12save", "tramo")
_DECIMAL_COMMA = re.compile(r"[+-]?[\d.]+,\d+")
#: A number with thousands separators, in a file of decimal points and in one of decimal commas.
_GROUPED = (
    re.compile(r"[+-]?[1-9]\d{0,2}(,\d{3})+\.\d*|[+-]?[1-9]\d{0,2}(,\d{3}){1,3}"),
    re.compile(r"[+-]?\d{1,3}(\.\d{3})+,\d*"),
)
_NOT_PLAIN = re.compile(r"[^-+.0-9eE \t\n]")
_LAST_SHORT_YEAR = 45
_Item = TypeVar("_Item")


@dataclass
class Context:
    """What the parts of the reader share: where files lie, the series' axes, and notices for the user."""

    folders: Sequence[Path]
    frequency: int = 12
    #: The first date of the data, and the span that is adjusted.
    start: Date = Date(1, 1)
    span: Axis = Axis(0, 0)
    notices: list[str] = field(default_factory=list)
    sources: list[Path] = field(default_factory=list)

    def read(self, block: Block, name: str) -> tuple[str, str]:
        """The path and text of a file that `block` names."""
        found = locate(name, self.folders)
        if found is None:
            places = " and ".join(dict.fromkeys(str(folder.resolve()) for folder in self.folders))
            raise block.error("file", f'names "{name}", which was not found; looked in {places}')
        path, guessed = found
        self.sources.append(path)
        if guessed:
            english = 'names "{name}", which is not here; read {path} instead'
            self.notices.append(block.notice("spc_other_path", "file", english, name=name, path=str(path)))
        return str(path), read_text(path)


@dataclass(frozen=True)
class Numbers:
    """Rows of numbers. `start` and `frequency` are set when the file itself says."""

    values: Floats
    start: Date | None = None
    frequency: int | None = None


def nth(items: Sequence[_Item], which: int) -> _Item:
    """An argument has an item for each file, or its last serves for the rest."""
    return items[min(which, len(items) - 1)]


def read_data(block: Block, context: Context, columns: int = 1, which: int = 0) -> Numbers:
    """The block's `data`, or its file number `which`, in `columns` columns."""
    if "data" in block and "file" in block:
        raise block.error("file", "and data exclude each other")
    if "data" not in block and "file" not in block:
        raise block.error(None, "needs data or file")
    starts = [block.parse_date("start", text, context.frequency) for text in block.texts("start")]
    stated = nth(starts, which) if starts else None
    data = (
        Numbers(np.array(_inline(block))) if "data" in block else _from_file(block, context, columns, which)
    )
    argument = "data" if "data" in block else "file"
    if not data.values.size:
        raise block.error(argument, "holds no numbers")
    if data.values.size % columns:
        raise block.error(argument, f"holds {data.values.size} numbers, which do not fill {columns} columns")
    if stated and data.start and stated != data.start:
        dates = [date.label(context.frequency) for date in (stated, data.start)]
        raise block.error("start", f"is {dates[0]}, but the file starts in {dates[1]}")
    return Numbers(data.values.reshape(-1, columns), data.start or stated, data.frequency)


def _inline(block: Block) -> list[float]:
    tokens = block.values["data"][1:-1]
    shape = "".join("," if token.text == "," else "n" if "." not in token.text else "." for token in tokens)
    if len(shape) > 3 and shape == "n,n" * (len(shape) // 3) and tokens[0].line == tokens[3].line:
        raise block.error("data", "seems to have decimal commas; write decimal points")
    for number, comma, rest in zip(tokens, tokens[1:], tokens[2:], strict=False):
        text = number.text + comma.text + rest.text
        if "." in text and _GROUPED[False].fullmatch(text) and ".," not in shape:
            raise block.error(
                "data", f"seems to have a thousands separator in {text}; remove it", number.line
            )
    return block.numbers("data")


def _from_file(block: Block, context: Context, columns: int, which: int) -> Numbers:
    layout = nth(block.texts("format") or ["free"], which).strip().lower()
    steps = fortran.compile_format(layout)
    if layout not in (*_FORMATS, *cards.LAYOUTS) and not steps:
        known = f"{', '.join(_FORMATS)}, a card format such as 1r, or a Fortran format such as (12f8.2)"
        raise block.error("format", f"is {shorten(layout)}; use {known}")
    file, text = context.read(block, block.texts("file")[which])
    if not text.strip():
        raise block.error("file", f"names {file}, which is empty")
    lines = text.rstrip().split("\n")
    if steps:
        return Numbers(_trim(block, list(fortran.read_fields(file, lines, *steps)), context.frequency))
    if layout in cards.LAYOUTS:
        return _cards(block, file, lines, layout, context.frequency, which)
    if layout == "tramo":
        return _tramo(file, lines)
    if layout in ("x13save", "x12save"):
        return _dated(file, _rows(file, lines, skip=2), columns, context.frequency, packed=True)
    if layout == "datevalue" and (plain := _plainly_dated(text, columns, context.frequency)):
        return Numbers(plain.values.copy(), plain.start)
    rows = _rows(file, lines, comma=layout.endswith("comma"))
    if layout.startswith("datevalue"):
        return _dated(file, rows, columns, context.frequency, packed=False)
    return Numbers(np.array([_number(file, line, cell) for line, cells in rows for cell in cells]))


@lru_cache(maxsize=8)  # the specs of a metafile tend to share their regressors
def _plainly_dated(text: str, columns: int, frequency: int) -> Numbers | None:
    """All at once, when each line is one faultless record. Any other file is read line by line."""
    if _NOT_PLAIN.search(text):
        return None
    try:
        table = np.loadtxt(text.split("\n"), ndmin=2)
    except ValueError:
        return None
    if table.shape[1] != 2 + columns or not (100 <= table[0, 0] <= table[-1, 0] <= 9999):
        return None
    if not 1 <= table[0, 1] <= frequency:
        return None
    axis = Axis.starting(Date(int(table[0, 0]), int(table[0, 1])), len(table), frequency)
    values = table[:, 2:].ravel()
    sizes = np.abs(values[values != 0])
    in_order = (table[:, 0] == axis.years).all() and (table[:, 1] == axis.periods).all()
    return Numbers(values, axis.start) if in_order and ((sizes >= 1e-99) & (sizes <= 1e99)).all() else None


def _rows(
    file: str, lines: Sequence[str], *, skip: int = 0, comma: bool = False
) -> Iterator[tuple[int, list[str]]]:
    """The cells of each line that has any, as Fortran's list-directed input splits them."""
    for line, text in enumerate(lines[skip:], skip + 1):
        words = text.replace(";", " ").split()
        grouped = [word for word in words if _GROUPED[comma].fullmatch(word)]
        if grouped and (comma or _is_grouped(grouped, words, lines)):
            # X-13 would read 3,313.92 as 3, and say nothing.
            raise SpcError(
                f"{file}, line {line}: {shorten(grouped[0])} seems to have a thousands separator; "
                "remove it, or if these are several numbers put a space after each comma"
            )
        if comma:
            cells = [word.replace(",", ".") for word in words]
        elif _has_decimal_commas(words, lines):
            # X-13 would read 91,86 as two numbers, or drop the decimals, and say nothing.
            raise SpcError(
                f"{file}, line {line}: {shorten(text.strip())} seems to have a decimal comma; "
                'use format="freecomma" or "datevaluecomma", or separate the numbers with spaces'
            )
        elif re.search(r"[,;]\s*[,;]\s*[^\s,;]", text):
            raise SpcError(f"{file}, line {line}: a value is empty; write the missing code, -99999")
        else:
            cells = " ".join(words).replace(",", " ").split()
        if cells:
            yield line, [copy for cell in cells for copy in _repeated(cell)]


def _is_grouped(grouped: Sequence[str], words: Sequence[str], lines: Sequence[str]) -> bool:
    """Whether the commas are not those of a list, such as `444,441,510` or `444,441.5,510.2`."""
    if any("." in word for word in grouped):
        return not any(re.search(r"\.\d*,", text) for text in lines)
    return grouped[0].count(",") > 1 and (len(words) > 1 or grouped[0].lstrip("+-").index(",") < 3)


def _has_decimal_commas(words: Sequence[str], lines: Sequence[str]) -> bool:
    return any(map(_DECIMAL_COMMA.fullmatch, words)) and not any(
        re.search(r",\s*[+-]?\d*\.", text) for text in lines
    )


def _repeated(cell: str) -> list[str]:
    """`12*0` is twelve zeros."""
    found = re.fullmatch(r"([0-9]{1,4})\*(.+)", cell)
    return [found[2]] * int(found[1]) if found else [cell]


def _number(file: str, line: int, cell: str) -> float:
    value = to_number(cell)
    if value is None:
        raise SpcError(f"{file}, line {line}: {shorten(cell)} is not a number; check the file and its format")
    return value


def _dated(
    file: str, rows: Iterator[tuple[int, list[str]]], columns: int, frequency: int, *, packed: bool
) -> Numbers:
    """Records of a date and `columns` values. A record may run over lines, and what follows it is unread."""
    keys = 1 if packed else 2
    dates: list[tuple[int, Date]] = []
    values: list[float] = []
    record: list[float] = []
    line = 0
    for line, cells in rows:
        if record and len(cells) > keys + columns - len(record):
            raise SpcError(f"{file}, line {line - 1}: expected a date and {columns} value(s)")
        record += [_number(file, line, cell) for cell in cells[: keys + columns - len(record)]]
        if len(record) == keys + columns:
            year, period = divmod(record[0], 100) if packed else record[:2]
            dates.append((line, _date(file, line, year, period, frequency)))
            values += record[keys:]
            record = []
    if record:
        raise SpcError(f"{file}, line {line}: expected a date and {columns} value(s)")
    for (_, before), (line, date) in pairwise(dates):
        expected = Axis.starting(before, 2, frequency).end
        if date != expected:
            raise SpcError(
                f"{file}, line {line}: expected {expected.label(frequency)}, found {date.label(frequency)}; "
                "the dates must run without gaps (a quarterly series needs period=4)"
            )
    return Numbers(np.array(values), dates[0][1] if dates else None)


def _date(file: str, line: int, year: float, period: float, frequency: int) -> Date:
    if not (year.is_integer() and period.is_integer() and 0 <= year <= 9999 and 1 <= period <= frequency):
        raise SpcError(f"{file}, line {line}: {year:g} {period:g} is not a year and a period of {frequency}")
    century = 0 if year >= 100 else 2000 if year <= _LAST_SHORT_YEAR else 1900
    return Date(int(year) + century, int(period))


def _cards(block: Block, file: str, lines: Sequence[str], layout: str, frequency: int, which: int) -> Numbers:
    labels, decimals = block.texts("name"), nth(block.numbers("precision") or [0], which)
    if not labels or frequency not in (4, 12) or decimals not in range(6):
        raise block.error("format", f"is {layout}, which needs a name, period 12 or 4, and precision 0 to 5")
    records = cards.read_cards(file, lines, layout, nth(labels, which), frequency, int(decimals))
    start, values = _date(file, records[0][0], float(records[0][1]), 1.0, frequency), list[float]()
    for line, year, numbers in records:
        if (expected := start.year + len(values) // frequency) % 100 != year % 100:
            raise SpcError(f"{file}, line {line}: expected the year {expected}, found {year}")
        values += numbers
    kept = _trim(block, values, frequency)
    blanks = values.index(kept[0]) if len(kept) < len(values) else 0
    return Numbers(kept, Axis.starting(start, 1, frequency).date(blanks))


def _tramo(file: str, lines: Sequence[str]) -> Numbers:
    rows = [[_number(file, line, cell) for cell in cells] for line, cells in _rows(file, lines, skip=1)]
    values = [value for row in rows[1:] for value in row]
    if not rows or len(rows[0]) < 4 or rows[0][3] not in range(1, 13) or not 0 <= rows[0][0] <= len(values):
        raise SpcError(
            f"{file}, line 2: expected the number of values, the year, the period, and their number a year"
        )
    count, year, period, frequency = rows[0][:4]
    return Numbers(
        np.array(values[: int(count)]), _date(file, 2, year, period, int(frequency)), int(frequency)
    )


def _trim(block: Block, numbers: list[float], frequency: int) -> Floats:
    """Fixed-width rows are padded with blanks, which read as zeros at both ends of a series."""
    values = np.array(numbers)
    present = np.flatnonzero(values)
    if block.name not in ("series", "transform") or not present.size:
        return values
    if block.choice("trimzero", ("yes", "no", "span")) == "span":
        raise block.refusal("trimzero", "span")
    if not block.flag("trimzero", True):
        return values
    return values[present[0] : max(present[-1] + 1, values.size - 2 * frequency)]
