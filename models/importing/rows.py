"""The rows of the model tables in a text, whether tabs, bars or only spaces set their cells apart."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace

from models.importing.words import read_decomposition, read_regressors
from models.schema.errors import ModelError
from x11.core.text import plain

_ORDERS = r"\(\s*(\d)[\s,]*(\d)[\s,]*(\d)\s*\)"
_ARIMA = re.compile(rf"{_ORDERS}\s*(?:x\s*)?{_ORDERS}(?:12\b)?")
_EDGES = ' \t|;,"*'
_LONGEST_LINE = 2000
_LONGEST_HEADING = 200


@dataclass(frozen=True)
class PrintedRow:
    line: int
    #: The last line of prose above the table, which tells volume from revenue.
    heading: str
    name: str
    decomposition: str
    arima: str
    regressors: str


def read_rows(text: str, origin: str) -> list[PrintedRow]:
    """Prose is passed over, but a line inside a table that is only half a row is refused."""
    rows: list[PrintedRow] = []
    heading, in_table = "", False
    for number, line in enumerate(text.replace("\xa0", " ").split("\n"), start=1):
        line = line.strip(_EDGES.replace(",", "")).lstrip(",")
        if not line.strip(_EDGES + "-:") or line.isdecimal():
            continue
        if len(line) > _LONGEST_LINE:
            in_table = False
        elif row := _row(number, heading, line):
            rows.append(row)
            in_table = True
        elif _is_header(line):
            in_table = True
        elif in_table and rows and _continues(rows[-1], line):
            rows[-1] = replace(rows[-1], regressors=f"{rows[-1].regressors} {line.strip(_EDGES[:-3])}")
        elif in_table and _is_half_a_row(line):
            raise ModelError(
                f"{origin}: line {number}: a row needs a name, a decomposition (aditivo or multiplicativo) "
                f"and orders like (0 1 1)(0 1 1): {line[:120]}"
            )
        else:
            heading, in_table = line if len(line) <= _LONGEST_HEADING else "", False
    if not rows:
        raise ModelError(
            f"{origin}: no table of models found; each row needs a name, a decomposition (aditivo or "
            "multiplicativo), orders like (0 1 1)(0 1 1) and then the regressors"
        )
    return [replace(row, regressors=row.regressors.strip(_EDGES)) for row in rows]


def _row(number: int, heading: str, line: str) -> PrintedRow | None:
    found = _ARIMA.search(line)
    if not found:
        return None
    before, after = line[: found.start()].strip(_EDGES), line[found.end() :].lstrip(_EDGES)
    last, first = re.split(r"\W", before)[-1], re.split(r"\W", after)[0]
    if read_decomposition(last):
        decomposition, before = last, before.removesuffix(last)
    elif read_decomposition(first):
        decomposition, after = first, after.removeprefix(first)
    else:
        return None
    arima = "({} {} {})({} {} {})".format(*found.groups())
    return PrintedRow(number, heading, before.strip(_EDGES), decomposition, arima, after.lstrip(_EDGES))


def _is_header(line: str) -> bool:
    words = plain(line)
    return "arima" in words and "decomposi" in words and len(line) <= _LONGEST_HEADING


def _continues(row: PrintedRow, line: str) -> bool:
    """A long cell that was wrapped onto the next line."""
    if _is_half_a_row(line):
        return False
    if re.match(r"(AO|LS|TC)\d", line) or row.regressors.endswith(","):
        return not line.startswith("#")
    return all(item.name is not None for item in read_regressors(f"{row.regressors} {line}", {}))


def _is_half_a_row(line: str) -> bool:
    if len(line) > _LONGEST_HEADING and "\t" not in line:
        return False
    has_cells = bool(re.search(r"[\t|;(]", line))
    return bool(re.search(_ORDERS, line)) or (
        has_cells and any(map(read_decomposition, re.split(r"\W+", line)))
    )
