"""What a table's titles and labels say about each of its series."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from flows.sources.files import headings
from flows.sources.files.tables.layout import SheetTable
from flows.sources.places import MUNICIPALITY, place_named, place_numbered
from flows.sources.words import Role, fold, role_of, role_of_title

_SIDRA_TITLE = re.compile(r"Tabela (\d{2,6}) [-–] ")
#: SIDRA gives a dimension with one member a line of its own: "Variável - Número-índice".
_DIMENSION = re.compile(r"(.{3,80}?) [-–] (.+)")
_CODE = re.compile(r"(\d{1,9})(?:$| - )")
_KEY = re.compile(r"D\dC")
_INDEX = re.compile(r"\bnumero indice\b")
_MOST_TITLES = 8


@dataclass(frozen=True)
class Titles:
    #: SIDRA's number for the table.
    table: int | None = None
    #: What SIDRA states for the whole table, and so for each series.
    labels: tuple[str, ...] = ()
    context: tuple[str, ...] = ()


class Label(NamedTuple):
    text: str
    heading: str = ""
    #: Whether it is a code that stands beside the name of the same thing.
    redundant: bool = False


class Description(NamedTuple):
    labels: tuple[str, ...]
    role: Role
    codes: frozenset[int]
    territory: tuple[int, int] | None
    variable: int | None


def read_titles(table: SheetTable, earlier: Titles | None) -> Titles:
    """`earlier` are those of the sheet's first table, whose main title holds for the later ones."""
    lines = [", ".join(table.sheet.texts(row)) for row in table.titles[-4 * _MOST_TITLES :]]
    numbered = [(n, found) for n, line in enumerate(lines) if (found := _SIDRA_TITLE.match(line))]
    variables = [n for n, line in enumerate(lines) if fold(line).startswith("variavel ")]
    if numbered and (variables or int(numbered[-1][1][1]) > 99):
        start, found = numbered[-1]
        return Titles(int(found[1]), _stated(lines[start + 1 :]), (lines[start],))
    if variables:
        return replace(earlier or Titles(), labels=_stated(lines[variables[-1] :]))
    if earlier:
        footers = [n for n, line in enumerate(lines) if headings.is_footer(line)]
        lines = [*earlier.context[:-1], *lines[footers[-1] + 1 if footers else 0 :]]
    return Titles(context=tuple(line for line in lines if not headings.is_footer(line))[-_MOST_TITLES:])


def _stated(lines: Sequence[str]) -> tuple[str, ...]:
    return tuple(found[2] if (found := _DIMENSION.fullmatch(line)) else line for line in lines)


def describe(labels: Sequence[Label], titles: Titles, context: Sequence[str]) -> Description:
    texts = (*titles.labels, *(label.text for label in labels if not label.redundant))
    codes, territory, variable = set(), None, None
    names = {label.heading: label.text for label in labels}
    for text, heading, _ in labels:
        if not (found := _CODE.match(text)):
            continue
        code = int(found[1])
        # Under the API's bare keys, only the name beside a code says that it is a variable's.
        if _KEY.fullmatch(heading) and _INDEX.search(fold(names.get(f"{heading[:-1]}N", ""))):
            heading = "variable"
        if headings.is_territory(heading):
            place = place_numbered(code)
            territory = (
                (place.level, place.code) if place else (MUNICIPALITY, code) if code > 999_999 else None
            )
        elif fold(heading).startswith(("variavel", "variable")):
            variable = code
        elif code > 99:
            codes.add(code)
    # A code does not say its level, so the name is the better guide.
    if territory and territory[0] != MUNICIPALITY and any(map(place_named, texts)):
        territory = None
    role = role_of(texts)
    if role == "original" and any(
        headings.is_adjustment(h) and headings.is_yes(text) for text, h, _ in labels
    ):
        role = "official"
    if role == "original" and titles.table is None and "original" not in map(role_of_title, texts):
        role = next(filter(None, map(role_of_title, reversed(context))), role)
    return Description(texts, role, frozenset(codes), territory, variable)
