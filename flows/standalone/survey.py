"""What a SIDRA table holds for one territory."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

import pandas as pd

from flows.runtime.errors import InputError
from flows.sources.pieces import Piece, join
from flows.sources.places import BY_CODE, MUNICIPALITY, Place, place_named, place_numbered
from flows.sources.sidra.client import Sidra
from flows.sources.sidra.decoding import UNKNOWN_CODE, decode_reply
from flows.sources.sidra.metadata import Metadata
from flows.sources.words import fold, role_of, some
from models import Sidra as Address
from x11.core.series import MINIMUM_YEARS

MOST_SERIES = 2000
_EMPTY = "no data"


class Territory(NamedTuple):
    level: int
    code: int


@dataclass(frozen=True, eq=False)
class Found:
    address: Address
    #: SIDRA's name for its category in each classification.
    categories: Mapping[int, str]
    values: pd.Series[float] | None
    official: pd.Series[float] | None = None


@dataclass(frozen=True, eq=False)
class Survey:
    metadata: Metadata
    place: str
    variable: int
    series: tuple[Found, ...]
    #: The names of the series that cannot be adjusted, by the reason.
    skipped: Mapping[str, list[str]]


def territory_named(text: str, level: int | None = None) -> Territory:
    """From a code, a name or a state's abbreviation."""
    if text.isdecimal() and len(text) < 12:
        if level is not None or len(text) == 7:
            return Territory(level or MUNICIPALITY, int(text))
        place = place_numbered(int(text))
    else:
        place = place_named(text)
    if place is None:
        raise InputError(
            f"--territory is {text!r}; give a state's code, abbreviation or name (41, PR, Paraná), a region, "
            "Brasil, or any other of SIDRA's codes with --level"
        )
    return Territory(place.level, place.code)


def survey(
    sidra: Sidra, table: int, territory: Territory, variable: int | None, categories: Mapping[int, list[int]]
) -> Survey:
    """`categories` narrows some classifications; the others are taken whole."""
    metadata = sidra.metadata(table)
    _check(metadata, territory)
    raw, adjusted = _variables(metadata, variable)
    chosen = _categories(metadata, categories)
    addresses = [
        Address(
            table=table,
            level=territory.level,
            territory=territory.code,
            classifications=dict(zip(chosen, combination, strict=True)),
            raw=raw,
            adjusted=adjusted,
        )
        for combination in product(*chosen.values())
    ]
    names = [
        {key: metadata.classifications[key].categories[code] for key, code in address.classifications.items()}
        for address in addresses
    ]
    found, place = _fetched(sidra, addresses, names)
    place = BY_CODE[territory].name if territory in BY_CODE else place
    kept, skipped = _usable(found)
    if not kept:
        where = place or f"territory {territory.code}"
        why = "no data" if set(skipped) == {_EMPTY} else f"no series of {12 * MINIMUM_YEARS} months"
        raise InputError(f"table {table} holds {why} for {where}")
    return Survey(metadata, place, raw, tuple(kept), skipped)


def elsewhere(sidra: Sidra, own: Found, places: Iterable[Place]) -> dict[Place, Found]:
    """The same series in those of the places that have it, up to the same month."""
    assert own.values is not None
    addresses = {place: own.address.replace(level=place.level, territory=place.code) for place in places}
    found = {}
    for place, address in addresses.items():
        # SIDRA refuses a place, or a whole level, that the table does not cover.
        with suppress(InputError):
            for each in _usable(_fetched(sidra, [address], [own.categories])[0])[0]:
                if each.values is not None and each.values.index[-1] >= own.values.index[-1]:
                    found[place] = each
    return found


def _fetched(
    sidra: Sidra, addresses: list[Address], names: Sequence[Mapping[int, str]]
) -> tuple[list[Found], str]:
    """Addresses of one table and place; and that place's name."""
    pieces: dict[tuple[frozenset[int], bool], list[Piece]] = {}
    place, first = "", addresses[0]
    # Apart, so that each reply's variable is known.
    for official, variable in enumerate(filter(None, (first.raw, first.adjusted))):
        for reply in sidra.values([address.replace(raw=variable, adjusted=None) for address in addresses]):
            if not UNKNOWN_CODE.search(reply.body[:200].decode(errors="replace").strip()):
                for piece in decode_reply(reply):
                    pieces.setdefault((piece.codes, bool(official)), []).append(piece)
                    place = place or piece.labels[1]

    def joined(address: Address, official: bool) -> pd.Series[float] | None:
        return join(
            pieces.get((frozenset(address.classifications.values()), official), []), f"table {first.table}"
        )

    pairs = zip(addresses, names, strict=True)
    return [Found(each, named, joined(each, False), joined(each, True)) for each, named in pairs], place


def _usable(found: list[Found]) -> tuple[list[Found], dict[str, list[str]]]:
    latest = max((each.values.index[-1] for each in found if each.values is not None), default=None)
    kept, skipped = [], dict[str, list[str]]()
    for each in found:
        if each.values is None:
            reason = _EMPTY
        elif each.values.count() < 12 * MINIMUM_YEARS:
            reason = f"fewer than {12 * MINIMUM_YEARS} months"
        elif each.values.index[-1] + 12 <= latest:
            reason = "no value in the last year"
        else:
            kept.append(each)
            continue
        skipped.setdefault(reason, []).append(" / ".join(each.categories.values()))
    return kept, skipped


def _check(metadata: Metadata, territory: Territory) -> None:
    if not metadata.is_monthly:
        raise InputError(f"table {metadata.table} is not monthly: SIDRA gives it as {metadata.frequency!r}")
    if territory.level not in metadata.levels:
        raise InputError(
            f"table {metadata.table} has no territorial level {territory.level}, only "
            f"{', '.join(map(str, metadata.levels))} (1 is Brazil, 2 a region and 3 a state)"
        )


def _variables(metadata: Metadata, asked: int | None) -> tuple[int, int | None]:
    """The raw variable, and IBGE's adjusted one where it is plain which that is."""
    roles = {code: role_of([name]) for code, name in metadata.variables.items()}
    levels = [code for code, role in roles.items() if role == "original"]
    indices = [code for code in levels if "indice" in fold(metadata.variables[code] + metadata.units[code])]
    likely = indices or levels
    if asked not in roles and (asked is not None or len(likely) != 1):
        listed = "".join(f"\n  {code}  {name}" for code, name in metadata.variables.items())
        lacking = "one variable that is plainly the raw index" if asked is None else f"variable {asked}"
        raise InputError(f"table {metadata.table} has no {lacking}; choose with --variable:{listed}")
    raw = likely[0] if asked is None else asked
    adjusted = [code for code, role in roles.items() if role == "official"]
    return raw, adjusted[0] if len(adjusted) == 1 and likely == [raw] else None


def _categories(metadata: Metadata, asked: Mapping[int, list[int]]) -> dict[int, list[int]]:
    chosen = {key: asked.get(key) or list(each.categories) for key, each in metadata.classifications.items()}
    for key, codes in chosen.items():
        known = metadata.classifications[key].categories
        if unknown := [code for code in codes if code not in known]:
            listed = some((f"{code} ({name})" for code, name in known.items()), 8)
            raise InputError(
                f"classification {key} of table {metadata.table} has no category {unknown[0]}, only {listed}"
            )
    if (count := math.prod(map(len, chosen.values()))) > MOST_SERIES:
        sizes = ", ".join(f"{key} has {len(codes)}" for key, codes in chosen.items())
        raise InputError(
            f"table {metadata.table} has {count:,} combinations of categories, and the limit is "
            f"{MOST_SERIES:,}; narrow a classification with --categories ({sizes})"
        )
    return chosen
