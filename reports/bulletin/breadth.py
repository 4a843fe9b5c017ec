"""Sentences about a table: how many activities or states rose, and which moved most."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Mapping
from itertools import groupby

from models import BulletinTable, Series
from reports.bulletin.headline import month_before
from reports.edition.edition import Edition
from reports.text.language import Language, capitalised

_STATE_LEVEL = 3
_STATES = (
    "Acre", "Alagoas", "Amapá", "Amazonas", "Bahia", "Ceará", "Distrito Federal", "Espírito Santo", "Goiás",
    "Maranhão", "Mato Grosso", "Mato Grosso do Sul", "Minas Gerais", "Pará", "Paraíba", "Paraná",
    "Pernambuco", "Piauí", "Rio de Janeiro", "Rio Grande do Norte", "Rio Grande do Sul", "Rondônia",
    "Roraima", "Santa Catarina", "São Paulo", "Sergipe", "Tocantins",
)  # fmt: skip
#: SIDRA's classifications of activities in industry, trade and services.
_ACTIVITIES = {544, 85, 12355}
_NAMED, _MOST_NAMED = 3, 5


def paragraphs(edition: Edition, table: BulletinTable) -> list[str]:
    """One on the month before, and one on the year before."""
    say = edition.say
    monthly, yearly = _rates(edition, table, "monthly"), _rates(edition, table, "yearly")
    found = []
    if len(monthly) > 1:
        before = month_before(edition.views[next(iter(monthly))])
        opening = say("breadth.monthly", before=before, tally=_tally(edition, table, monthly))
        found.append([opening, *_moves(edition, table, monthly), _uncounted(edition, table)])
    if len(yearly) > 1:
        then = say.period(edition.now - 12)
        opening = say("breadth.yearly", then=then, tally=_tally(edition, table, yearly))
        found.append([opening, *_moves(edition, table, yearly)])
    return [" ".join(filter(None, sentences)) for sentences in found]


def year_to_date(edition: Edition, table: BulletinTable) -> str:
    """Nothing in January, when it is the month itself."""
    rates = _rates(edition, table, "year_to_date")
    if len(rates) < 2 or edition.now % 12 == 0:
        return ""
    opening = edition.say("breadth.year_to_date", tally=_tally(edition, table, rates))
    return " ".join(filter(None, [opening, *_moves(edition, table, rates)]))


def title(edition: Edition, table: BulletinTable) -> str:
    """A headline for a release that lacks its total."""
    if len(rates := _rates(edition, table, "monthly")) < 2:
        return ""
    counts = _counts(edition, rates)
    way, noun = _ways(counts)[0], counted_noun(edition, table, len(rates))
    clause = _first_clause(edition.say, "breadth.present", way, counts[way], len(rates), noun)
    return capitalised(edition.say("breadth.title", clause=clause, month=edition.say.month_name(edition.now)))


def tally(say: Language, counts: Mapping[str, int], noun: str) -> str:
    """`16 das 25 atividades caíram, oito cresceram e uma ficou estável`"""
    first, *others = _ways(counts)
    opening = _first_clause(say, "breadth.past", first, counts[first], sum(counts.values()), noun)
    rest = [
        f"{say.cardinal(counts[way])} {say.counted(f'breadth.past.{way}', counts[way])}" for way in others
    ]
    return say.join([opening, *rest])


def largest(say: Language, way: str, moves: list[tuple[str, float]]) -> str:
    """The three largest of `moves`, which are printed rates. A tie is named whole or not at all."""
    ordered = sorted(moves, key=lambda move: -abs(move[1]))
    items, named = [], 0
    for rate, group in groupby(ordered, key=lambda move: move[1]):
        names = [name for name, _ in group]
        if named >= _NAMED or named + len(names) > _MOST_NAMED:
            break
        key = "breadth.tie" if len(names) > 1 else "breadth.move"
        items.append(say(key, names=say.join(names), value=say.percent(rate)))
        named += len(names)
    if not items:
        return ""
    # After a tie, "a e b (1%) e c" would read as one list.
    listed = say.join(items, semicolons=named > len(items))
    return say.counted(f"breadth.{'every' if named == len(moves) else 'largest'}.{way}", named, items=listed)


def _rates(edition: Edition, table: BulletinTable, name: str) -> dict[str, float]:
    """That rate of the month, for the table's items that have it."""
    views = {key: edition.views[key] for key in table.items if edition.is_current(key)}
    rates = {key: view.at(getattr(view.rates, name)) for key, view in views.items()}
    return {key: rate for key, rate in rates.items() if math.isfinite(rate)}


def _counts(edition: Edition, rates: Mapping[str, float]) -> Counter[str]:
    return Counter(edition.views[key].direction(rate) for key, rate in rates.items())


def _ways(counts: Mapping[str, int]) -> list[str]:
    """The directions taken. The commoner of up and down is the news, so it comes first."""
    moves = sorted(("up", "down"), key=lambda way: -counts.get(way, 0))
    return [way for way in (*moves, "flat") if counts.get(way)]


def _tally(edition: Edition, table: BulletinTable, rates: Mapping[str, float]) -> str:
    return tally(edition.say, _counts(edition, rates), counted_noun(edition, table, len(rates)))


def _moves(edition: Edition, table: BulletinTable, rates: Mapping[str, float]) -> list[str]:
    say, views, names = edition.say, edition.views, edition.row_names(table)
    # Differences in their own units cannot be ranked against percentages.
    if not all(views[key].rates.percent for key in rates):
        return []
    moves: dict[str, list[tuple[str, float]]] = {}
    for key, rate in rates.items():
        move = placed(say, names[key], table), views[key].printed(rate)
        moves.setdefault(views[key].direction(rate), []).append(move)
    return [largest(say, way, moves[way]) for way in _ways(_counts(edition, rates)) if way != "flat"]


def _uncounted(edition: Edition, table: BulletinTable) -> str:
    """The chart shows these rows too, and would seem to contradict the count."""
    names = edition.row_names(table)
    keys = [row.series for row in table.rows if row.role == "detail" and edition.is_current(row.series)]
    if not 0 < len(keys) <= _MOST_NAMED:
        return ""
    views = {key: edition.views[key] for key in keys}
    items = [
        edition.say("breadth.move", names=names[key], value=view.rate_text(view.at(view.rates.monthly)))
        for key, view in views.items()
    ]
    return edition.say.counted("breadth.uncounted", len(items), items=edition.say.join(items))


def counted_noun(edition: Edition, table: BulletinTable, count: int) -> str:
    noun = _noun(edition, table)
    return noun if count == len(table.items) else edition.say("breadth.available", noun=noun)


def _first_clause(say: Language, tense: str, way: str, count: int, total: int, noun: str) -> str:
    form = "some" if count < total else "both" if total == 2 else "all"
    verb = say.counted(f"{tense}.{way}", count)
    return say(f"breadth.{form}", count=say.cardinal(count), total=say.cardinal(total), noun=noun, verb=verb)


def _noun(edition: Edition, table: BulletinTable) -> str:
    series = [edition.publication.series[key] for key in table.items]
    if table.by == "place":
        kind = "states" if all(map(_is_state, series)) else "places"
    elif edition.publication.tables and all(
        not each.sidra or _ACTIVITIES & set(each.sidra.classifications) for each in series
    ):
        kind = "activities"
    else:
        kind = "series"
    return edition.say(f"breadth.noun.{kind}")


def _is_state(series: Series) -> bool:
    if series.sidra:
        return series.sidra.level == _STATE_LEVEL
    return series.place is not None and series.place.pt in _STATES


def placed(say: Language, name: str, table: BulletinTable) -> str:
    """`no Paraná`, `na Bahia`, `em Goiás`, `em Metalurgia`."""
    known = say.section("places") if table.by == "place" else {}
    word = next((word for word, names in known.items() if name in names.split("|")), say("breadth.in"))
    return f"{word} {name}"
