"""The punched-card layouts of the first X-11: a year of values a record, under the series' label."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from x11.spc import fortran
from x11.spc.syntax import SpcError, shorten


class _Layout(NamedTuple):
    """`values` is a Fortran format. The label and the year lie on the first line, or on the last."""

    values: str
    label: slice
    year: slice
    line: int = 0


_RIGHT, _LEFT, _WIDE = (slice(74, 80), slice(72, 74)), (slice(6), slice(6, 8)), (slice(8), slice(8, 12))
_CANSIM = _Layout("(20x,12e16.10)", slice(8), slice(8, 10)), _Layout("(24x,12e16.10)", *_WIDE)
#: By name, the monthly layout and the quarterly one.
LAYOUTS = {
    "1r": (_Layout("(12f6.{0})", *_RIGHT), _Layout("(4(12x,f6.{0}))", *_RIGHT)),
    "2r": (_Layout("(6f12.{0},/,6f12.{0})", *_RIGHT, -1), _Layout("(4f12.{0})", *_RIGHT)),
    "1l": (_Layout("(8x,12f6.{0})", *_LEFT), _Layout("(8x,4(12x,f6.{0}))", *_LEFT)),
    "2l": (_Layout("(8x,6f12.{0},/,8x,6f12.{0})", *_LEFT), _Layout("(8x,4f12.{0})", *_LEFT)),
    "2l2": (_Layout("(12x,6f11.{0},/,12x,6f11.{0})", *_WIDE), _Layout("(12x,4f11.{0})", *_WIDE)),
    **dict.fromkeys(("cs", "cansim"), (_CANSIM[0],) * 2),
    **dict.fromkeys(("cs2", "cansim2"), (_CANSIM[1],) * 2),
}


def read_cards(
    file: str, lines: Sequence[str], name: str, label: str, frequency: int, decimals: int
) -> list[tuple[int, int, list[float]]]:
    """The line, the year and the values of each record that has the label."""
    layout = LAYOUTS[name][frequency == 4]
    steps, height = fortran.compile_format(layout.values.format(decimals)), layout.values.count("/") + 1
    assert steps
    label, records = label[: layout.label.stop - (layout.label.start or 0)].strip(), []
    for row in range(0, len(lines), height):
        record = lines[row : row + height]
        if record[layout.line][layout.label].strip() == label:
            year = record[layout.line][layout.year].strip() or "0"
            if not (year.isascii() and year.isdecimal()):
                raise SpcError(f"{file}, line {row + 1}: {shorten(year)} is not a year; check the format")
            records.append((row + 1, int(year), list(fortran.read_fields(file, record, *steps, before=row))))
    if not records:
        raise SpcError(f"{file}: no record is labelled {shorten(label)}; check the name and the format")
    return records
