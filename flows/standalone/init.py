"""A new publication and its first model set, from what SIDRA's tables hold."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import pandas as pd

from flows.runtime.workers import Progress, run_batch
from flows.sources.matching import INDEX_TYPE, MEASURES, without_numbering
from flows.sources.places import BY_CODE, COUNTRY, STATE
from flows.sources.words import base_of, fold, slug
from flows.standalone.one_series import Done, Job, adjust_one
from flows.standalone.survey import Found, Survey, Territory
from models import AUTOMATIC_MODEL, Catalogue, Model, ModelSet, Publication, Row, Series, Table, Text
from models.schema.publication import Role

#: The shipped publication whose titles and ids suit a table.
_FAMILIES = dict.fromkeys((8887, 8888), "pim-br") | dict.fromkeys((8880, 8881, 8882, 8883), "pmc")
_REGIONAL_INDUSTRY = 9296
_MEASURES = {
    "volume": Text(pt="Volume", en="Volume"),
    "receita": Text(pt="Receita nominal", en="Nominal revenue"),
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
_AIRLINE = Model(decomposition="automatic", arima="(0 1 1)(0 1 1)")


class Start(NamedTuple):
    publication: Publication
    values: Mapping[str, pd.Series[float]]


class _Entry(NamedTuple):
    series: Series
    role: Role
    values: pd.Series[float]


def new_publication(name: str, surveys: Sequence[Survey], territory: Territory, title: str | None) -> Start:
    """Series that a shipped publication has for Brazil keep its ids, English names and roles."""
    first, place = surveys[0], BY_CODE.get(territory)
    family, *others = {_FAMILIES.get(survey.metadata.table) for survey in surveys}
    shipped = Catalogue().publication(family) if family and not others else None
    where = Text(pt=first.place, en="Brazil" if territory.level == COUNTRY else first.place)
    suffix = place.short if place else str(territory.code)
    entries = {f"{stem}.{suffix}": entry for stem, entry in _entries(name, surveys, shipped)}
    headline = next(iter(entries))
    series = {key: entry.series.replace(place=where, subject=None) for key, entry in entries.items()}
    if place and (subject := entries[headline].series.subject):
        local = Text(pt=f"{subject.pt} {place.of} {where.pt}", en=f"{subject.en} in {where.en}")
        series[headline] = series[headline].replace(subject=subject if place.level == COUNTRY else local)
    topic, product = _topic(shipped, first), shipped.calendar_product if shipped else None
    publication = Publication(
        name=name,
        title=Text(pt=title or f"{topic.pt}: {where.pt}", en=title or f"{topic.en}: {where.en}"),
        survey=shipped.survey if shipped else _text(first.metadata.survey),
        unit=_unit(surveys),
        calendar_product=_REGIONAL_INDUSTRY if family == "pim-br" and territory.level != COUNTRY else product,
        state=suffix.upper() if place and place.level == STATE else None,
        headline=(headline,),
        tables=_tables(entries, topic),
        series=series,
    )
    return Start(publication, {key: entry.values for key, entry in entries.items()})


def first_models(start: Start, progress: Progress | None = None) -> tuple[ModelSet, list[str]]:
    """Each series' model, identified once and written out so that it can be reviewed; and warnings."""
    name, models, warnings = start.publication.name, {}, []
    jobs = [Job(key, values, AUTOMATIC_MODEL) for key, values in start.values.items()]
    for job, done in zip(jobs, run_batch(adjust_one, jobs, progress=progress), strict=True):
        if not isinstance(done, Done):
            models[job.name] = _AIRLINE
            warnings.append(
                f"{job.name}: no model could be identified, so it starts with the airline: {done}"
            )
            continue
        chosen = {"decomposition": done.decomposition, "arima": done.arima, "regressors": done.regressors}
        models[job.name] = Model.model_validate(chosen)
        if not done.is_seasonal:
            warnings.append(f"{job.name}: no identifiable seasonality")
    month = str(max(values.index[-1] for values in start.values.values()))
    model_set = ModelSet(
        name=f"{name}-{month}",
        publication=name,
        first_month=month,
        source=Text(
            pt=f"Identificação automática do dessaz, com dados até {month[5:]}/{month[:4]}",
            en=f"Automatic identification by dessaz, on data through {month}",
        ),
        reason=Text(pt="Modelos iniciais da publicação.", en="The publication's first models."),
        series=models,
    )
    return model_set, warnings


def _entries(name: str, surveys: Sequence[Survey], shipped: Publication | None) -> list[tuple[str, _Entry]]:
    """Each series under its id without the place. Volume comes first, as in IBGE's releases, total first."""
    entries: dict[str, _Entry] = {}
    prefix = shipped.name.partition("-")[0] if shipped else name
    for survey in surveys:
        for found in survey.series:
            if shipped and (known := _known(found, shipped)):
                entries.setdefault(*known)
            else:
                stem, entry = _described(found, survey, prefix)
                entries[f"{stem}-{len(entries) + 1}" if stem in entries else stem] = entry
    leaders: dict[str | None, str] = {}
    for stem, entry in entries.items():
        if entry.role == "total":
            leaders.setdefault(_measure_of(entry.series), stem)
    return sorted(
        entries.items(),
        key=lambda pair: (_measure_of(pair[1].series) == "receita", pair[0] not in leaders.values()),
    )


def _known(found: Found, shipped: Publication) -> tuple[str, _Entry] | None:
    assert found.values is not None
    wanted = _identity(found.address.classifications)
    for key, series in shipped.series.items():
        if key.endswith(".br") and series.sidra and _identity(series.sidra.classifications) == wanted:
            roles = (row.role for table in shipped.tables for row in table.rows if row.series == key)
            own = series.replace(sidra=found.address)
            return key.removesuffix(".br"), _Entry(own, next(roles, "item"), found.values)
    return None


def _identity(classifications: Mapping[int, int]) -> dict[int, object]:
    """Retail and extended retail give an activity the same figures, under different types of index."""
    by_activity = len(classifications) > 1
    return {key: MEASURES.get(code, code) if by_activity else code for key, code in classifications.items()}


def _described(found: Found, survey: Survey, prefix: str) -> tuple[str, _Entry]:
    assert found.values is not None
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
    stem = ".".join(filter(None, (prefix[:30].strip("._-"), measure, slug(label) if names else "total")))
    role: Role = "total" if all(map(_is_total, names)) else "detail" if _is_part(found, survey) else "item"
    return stem, _Entry(series, role, found.values)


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


def _tables(entries: Mapping[str, _Entry], topic: Text) -> tuple[Table, ...]:
    rows: dict[str, list[Row]] = {}
    titles = {"categorias": _CATEGORIES_TITLE}
    for key, (series, role, _) in entries.items():
        by_category = series.sidra and _ECONOMIC_CATEGORY in series.sidra.classifications
        table = "categorias" if by_category else _measure_of(series) or "series"
        titles.setdefault(table, series.measure or topic)
        rows.setdefault(table, []).append(Row(series=key, role=role))
    return tuple(Table(id=table, title=titles[table], rows=tuple(listed)) for table, listed in rows.items())


def _measure_of(series: Series) -> str | None:
    return MEASURES.get(series.sidra.classifications.get(INDEX_TYPE, 0)) if series.sidra else None


def _topic(shipped: Publication | None, survey: Survey) -> Text:
    if shipped:
        return Text(pt=shipped.title.pt.partition(":")[0], en=shipped.title.en.partition(":")[0])
    name = survey.metadata.name.partition(", por ")[0].partition(" - ")[0].strip()
    return _text(name) or Text(pt=f"Tabela {survey.metadata.table}", en=f"Table {survey.metadata.table}")


def _unit(surveys: Sequence[Survey]) -> Text | None:
    bases = {base_of([survey.metadata.variables[survey.variable]]) for survey in surveys}
    units = {survey.metadata.units[survey.variable] for survey in surveys}
    if len(bases) == 1 and (base := bases.pop()):
        return Text(
            pt=f"Número-índice ({base.replace('=', ' = ')})", en=f"Index ({base.replace('=', ' = ')})"
        )
    return _text(units.pop()) if len(units) == 1 else None


def _text(words: str) -> Text | None:
    return Text(pt=words, en=words) if words.strip() else None
