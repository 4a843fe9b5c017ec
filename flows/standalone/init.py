"""A new publication, from what SIDRA's tables hold."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import pandas as pd

from flows.adjustment.batch import table_of
from flows.sources.matching import INDEX_TYPE, MEASURES, without_numbering
from flows.sources.places import BY_CODE, COUNTRY, PLACES, REGION, STATE, Place
from flows.sources.sidra.client import Sidra
from flows.sources.words import base_of, fold, slug
from flows.standalone.survey import Found, Survey, Territory, elsewhere
from flows.standalone.totals import find_totals
from models import BulletinTable, Catalogue, Publication, Row, Series, Text
from models.schema.publication import Role

_INDUSTRY = ("pim-br", "pim-categories")
#: The shipped publications whose titles, ids and totals suit a table.
_FAMILIES: dict[int, tuple[str, ...]] = dict.fromkeys((8887, 8888), _INDUSTRY)
_FAMILIES |= dict.fromkeys((8880, 8881, 8882, 8883), ("pmc",))
_TOTALS = {8882: (8880,), 8883: (8880, 8881)}
_REGIONAL_INDUSTRY = 9296
_MEASURES = {
    "volume": Text(pt="Volume", en="Volume"),
    "receita": Text(pt="Receita nominal", en="Nominal revenue"),
}
#: The services survey's tables, and how sentences name its two totals.
_SERVICES = (5906, 8688)
_SERVICES_SUBJECTS = {
    "volume": Text(pt="o volume de serviços", en="the volume of services"),
    "receita": Text(pt="a receita nominal de serviços", en="the nominal revenue of services"),
}
_ECONOMIC_CATEGORY = 543
_CATEGORIES_TITLE = Text(pt="Grandes categorias econômicas", en="Main economic categories")
#: IBGE's releases count four economic categories and eight retail activities. These codes are the four,
#: and the activities that are not among the eight and that no shipped publication has.
_COUNTED_CATEGORIES = {129278, 129283, 129301, 129305}
_RETAIL_DETAILS = {
    (85, 31555): "Furniture",
    (85, 31556): "Household appliances",
    (85, 56741): "Wholesale of food, beverages and tobacco",
}
_FURNITURE_AND_APPLIANCES = (31555, 31556)


class Data(NamedTuple):
    values: pd.Series[float]
    official: pd.Series[float] | None


class Start(NamedTuple):
    publication: Publication
    data: Mapping[str, Data]


class _Entry(NamedTuple):
    series: Series
    role: Role
    found: Found


def with_totals(tables: Sequence[int]) -> list[int]:
    """The tables, and those that hold the totals of any that has only activities."""
    return list(dict.fromkeys([*tables, *(total for table in tables for total in _TOTALS.get(table, ()))]))


def new_publication(
    name: str, surveys: Sequence[Survey], territory: Territory, title: str | None, sidra: Sidra | None = None
) -> Start:
    """Series that a shipped publication has for Brazil keep its ids, English names and roles.

    Given `sidra`, a state's leading series is set beside Brazil's and the other states'.
    """
    first, place = surveys[0], BY_CODE.get(territory)
    family, *others = {_FAMILIES.get(survey.metadata.table, ()) for survey in surveys}
    kin = [Catalogue().publication(each) for each in family] if not others else []
    shipped = kin[0] if kin else None
    where = _place_name(first.place, territory.level)
    suffix = place.short if place else str(territory.code)
    entries = {f"{stem}.{suffix}": entry for stem, entry in _entries(name, surveys, kin)}
    headline = next(iter(entries))
    series = {key: entry.series.replace(place=where, subject=None) for key, entry in entries.items()}
    if place and (subject := entries[headline].series.subject):
        local = Text(pt=f"{subject.pt} {place.of} {where.pt}", en=f"{subject.en} in {where.en}")
        series[headline] = series[headline].replace(subject=subject if place.level == COUNTRY else local)
    topic, product = _topic(shipped, first), shipped.calendar_product if shipped else None
    if family == _INDUSTRY and territory.level != COUNTRY:
        product = _REGIONAL_INDUSTRY
    found, tables = {key: entry.found for key, entry in entries.items()}, _tables(entries, topic)
    is_state = place is not None and place.level == STATE
    peers = elsewhere(sidra, found[headline], _peers(shipped, territory)) if sidra and is_state else {}
    rows = [Row(series=headline)]
    for peer, each in peers.items():
        key, named = f"{headline.rpartition('.')[0]}.{peer.short}", _place_name(peer.name, peer.level)
        series[key] = series[headline].replace(place=named, subject=None, sidra=each.address)
        found[key] = each
        rows.append(Row(series=key, role="total" if peer.level == COUNTRY else "item"))
    if peers:
        rows.sort(key=lambda row: (found[row.series].address.level, found[row.series].address.territory))
        label = series[headline].label
        heading = Text(pt=f"{label.pt}, por local", en=f"{label.en}, by place")
        tables += (BulletinTable(id="locais", title=heading, by="place", rows=tuple(rows)),)
    publication = Publication(
        name=name,
        title=Text(pt=title or f"{topic.pt}: {where.pt}", en=title or f"{topic.en}: {where.en}"),
        survey=shipped.survey if shipped else _text(first.metadata.survey),
        unit=_unit(surveys),
        calendar_product=product,
        state=suffix.upper() if is_state else None,
        official="follow",
        headline=(headline,),
        tables=tables,
        series=series,
    )
    data = {key: Data(each.values, each.official) for key, each in found.items() if each.values is not None}
    totals = find_totals(publication, {key: table_of(each.values) for key, each in data.items()}, kin)
    return Start(publication.replace(totals=totals), data)


def _peers(shipped: Publication | None, own: Territory) -> list[Place]:
    """Brazil and the other states. The industrial survey covers only some."""
    places = [place for place in PLACES if place.level != REGION and (place.level, place.code) != own]
    if shipped is None or shipped.name not in _INDUSTRY:
        return places
    regional = Catalogue().publication("pim-regions").series
    return [place for place in places if f"pim.geral.{place.short}" in regional]


def _place_name(name: str, level: int) -> Text:
    return Text(pt=name, en="Brazil" if level == COUNTRY else name)


def _entries(name: str, surveys: Sequence[Survey], kin: Sequence[Publication]) -> list[tuple[str, _Entry]]:
    """Each series under its id without the place. Volume comes first, as in IBGE's releases, total first."""
    entries: dict[str, _Entry] = {}
    prefix = kin[0].name.partition("-")[0] if kin else name
    for survey in surveys:
        for found in survey.series:
            if known := next(filter(None, (_known(found, each) for each in kin)), None):
                entries.setdefault(*known)
            else:
                stem, entry = _described(found, survey, prefix)
                entries[f"{stem}-{len(entries) + 1}" if stem in entries else stem] = entry
    entries = {stem: entries[stem] for stem in _in_shipped_order(entries, kin)}
    leaders: dict[str | None, str] = {}
    for stem, entry in entries.items():
        if entry.role == "total":
            leaders.setdefault(_measure_of(entry.series), stem)
    return sorted(
        entries.items(),
        key=lambda pair: (_measure_of(pair[1].series) == "receita", pair[0] not in leaders.values()),
    )


def _in_shipped_order(entries: Mapping[str, _Entry], kin: Sequence[Publication]) -> list[str]:
    """Each total comes before its parts, whatever the tables' order, and a detail after its activity."""
    order = [key.removesuffix(".br") for each in kin for key in each.series]

    def place(stem: str) -> int:
        address = entries[stem].series.sidra
        if address and address.classifications.get(85) in _FURNITURE_AND_APPLIANCES:
            stem = f"{stem.rpartition('.')[0]}.moveis-eletrodomesticos"
        return order.index(stem) if stem in order else len(order)

    return sorted(entries, key=lambda stem: (place(stem), stem not in order))


def _known(found: Found, shipped: Publication) -> tuple[str, _Entry] | None:
    wanted = _identity(found.address.classifications)
    for key, series in shipped.series.items():
        if key.endswith(".br") and series.sidra and _identity(series.sidra.classifications) == wanted:
            roles = (row.role for table in shipped.tables for row in table.rows if row.series == key)
            own = series.replace(sidra=found.address)
            return key.removesuffix(".br"), _Entry(own, next(roles, "item"), found)
    return None


def _identity(classifications: Mapping[int, int]) -> dict[int, object]:
    """Retail and extended retail give an activity the same figures, under different types of index."""
    by_activity = len(classifications) > 1
    return {key: MEASURES.get(code, code) if by_activity else code for key, code in classifications.items()}


def _described(found: Found, survey: Survey, prefix: str) -> tuple[str, _Entry]:
    measure = MEASURES.get(found.address.classifications.get(INDEX_TYPE, 0))
    names = [name for key, name in found.categories.items() if not (measure and key == INDEX_TYPE)]
    label = ", ".join(map(without_numbering, names)) or ("Total" if measure else _topic(None, survey).pt)
    english = (_RETAIL_DETAILS.get(pair) for pair in found.address.classifications.items())
    series = Series(
        label=Text(pt=label, en=next(filter(None, english), label)),
        measure=_MEASURES.get(measure or ""),
        aliases=(" | ".join(names),) if names else (survey.metadata.variables[survey.variable],),
        sidra=found.address,
    )
    if survey.metadata.table in _SERVICES and all(map(_is_total, names)):
        series = series.replace(subject=_SERVICES_SUBJECTS.get(measure or ""))
    stem = ".".join(filter(None, (prefix[:30].strip("._-"), measure, slug(label) if names else "total")))
    role: Role = "total" if all(map(_is_total, names)) else "detail" if _is_part(found, survey) else "item"
    return stem, _Entry(series, role, found)


def _is_total(name: str) -> bool:
    return fold(name).split()[-1:] in (["total"], ["geral"])


def _is_part(found: Found, survey: Survey) -> bool:
    """Of another category, so that "5 of the 8 activities rose" would count it twice."""
    codes = found.address.classifications
    if _ECONOMIC_CATEGORY in codes:
        return codes[_ECONOMIC_CATEGORY] not in _COUNTED_CATEGORIES
    for key, code in codes.items():
        depths = survey.metadata.classifications[key].depths
        others = {each.address.classifications[key]: each.categories[key] for each in survey.series}
        top = min((depths[other] for other, name in others.items() if not _is_total(name)), default=0)
        if depths[code] > top or (key, code) in _RETAIL_DETAILS:
            return True
    return False


def _tables(entries: Mapping[str, _Entry], topic: Text) -> tuple[BulletinTable, ...]:
    rows: dict[str, list[Row]] = {}
    titles = {"categorias": _CATEGORIES_TITLE}
    for key, (series, role, _) in entries.items():
        by_category = series.sidra and _ECONOMIC_CATEGORY in series.sidra.classifications
        table = "categorias" if by_category else _measure_of(series) or "series"
        titles.setdefault(table, series.measure or topic)
        rows.setdefault(table, []).append(Row(series=key, role=role))
    return tuple(
        BulletinTable(id=table, title=titles[table], rows=tuple(listed)) for table, listed in rows.items()
    )


def _measure_of(series: Series) -> str | None:
    return MEASURES.get(series.sidra.classifications.get(INDEX_TYPE, 0)) if series.sidra else None


def _topic(shipped: Publication | None, survey: Survey) -> Text:
    if shipped:
        return Text(pt=shipped.title.pt.partition(":")[0], en=shipped.title.en.partition(":")[0])
    if survey.metadata.table in _SERVICES:
        return Text(pt="Serviços", en="Services")
    name = survey.metadata.name.partition(", por ")[0].partition(" - ")[0].strip()
    return _text(name) or Text(pt=f"Tabela {survey.metadata.table}", en=f"Table {survey.metadata.table}")


def _unit(surveys: Sequence[Survey]) -> Text | None:
    bases = {base_of([survey.metadata.variables[survey.variable]]) for survey in surveys}
    units = {survey.metadata.units[survey.variable] for survey in surveys}
    if len(bases) == 1 and (base := bases.pop()):
        base = base.replace("=", " = ")
        return Text(pt=f"Número-índice ({base})", en=f"Index ({base})")
    return _text(units.pop()) if len(units) == 1 else None


def _text(words: str) -> Text | None:
    return Text(pt=words, en=words) if words.strip() else None
