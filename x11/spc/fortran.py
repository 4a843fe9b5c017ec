"""Fixed-width numbers under a Fortran format such as `(6x,12f8.2)`."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from x11.spc.syntax import SpcError, shorten, to_number

_ITEM = re.compile(
    r"(?P<count>\d{0,3})(?:(?P<open>\()|(?P<x>x)|(?P<slash>/)"
    r"|(?P<kind>es|[fedgi]|t[lr]?)(?P<width>\d{1,4})(?:\.(?P<decimals>\d{1,2}))?)|(?P<close>\))|,|bn|:",
    re.ASCII,
)
_MOST_STEPS = 10_000


class Step(NamedTuple):
    kind: str
    width: int = 0
    decimals: int = 0


def compile_format(text: str) -> tuple[list[Step], list[Step]] | None:
    """The steps for the first record and for the later ones, or None if this is no format of numbers."""
    text = "".join(text.lower().split())
    if not text.startswith("("):
        return None
    groups: list[tuple[int, list[Step]]] = [(1, [])]
    position, restart = 1, 0
    while found := _ITEM.match(text, position):
        position, count, steps = found.end(), int(found["count"] or 1), groups[-1][1]
        if found["open"]:
            # When the format runs out, reading resumes at its last top-level group.
            restart = len(steps) if len(groups) == 1 else restart
            groups.append((count, []))
        elif found["close"] and len(groups) == 1:
            usable = position == len(text) and any(step.kind == "number" for step in steps[restart:])
            return (steps, steps[restart:]) if usable else None
        elif found["close"]:
            repeats, inner = groups.pop()
            groups[-1][1].extend(inner * repeats)
        elif found["x"]:
            steps.append(Step("tr", count))
        elif found["slash"]:
            steps += [Step("record")] * count
        elif found["kind"]:
            kind = found["kind"] if found["kind"][0] == "t" else "number"
            if int(found["width"]) == 0:
                return None
            steps += [Step(kind, int(found["width"]), int(found["decimals"] or 0))] * count
        if len(groups[-1][1]) > _MOST_STEPS:
            return None
    return None


def read_fields(
    file: str, lines: Sequence[str], first: list[Step], later: list[Step], before: int = 0
) -> Iterator[float]:
    """Every number. A blank field is zero, and one with no decimal point takes the format's decimals."""
    row, steps = 0, first
    while row < len(lines):
        column = 0
        for kind, width, decimals in steps:
            if kind == "record":
                row, column = row + 1, 0
                if row == len(lines):
                    return
            elif kind == "number":
                text = "".join(lines[row][column : column + width].split()) or "0"
                value = to_number(text)
                if value is None:
                    raise SpcError(
                        f"{file}, line {before + row + 1}: columns {column + 1} to {column + width} hold "
                        f"{shorten(text)}, not a number; check the format"
                    )
                yield value if "." in text else value / 10**decimals
                column += width
            else:
                column = {"t": width - 1, "tr": column + width, "tl": max(column - width, 0)}[kind]
        row, steps = row + 1, later
