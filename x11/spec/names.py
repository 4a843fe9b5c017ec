"""Regressors from their names, as X-13 spells them."""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import lru_cache
from typing import Any, cast, get_args

from x11.core.axis import Date
from x11.core.errors import SpecError
from x11.spec.regressors import (
    Easter,
    Feast,
    Interval,
    Outlier,
    Predefined,
    PredefinedName,
    Regime,
    Regressor,
    Sincos,
    StockDays,
    Transfer,
    WorkingDays,
    carnival,
    corpus_christi,
)

_DATE = r"(\d+(?:\.\w+)?)"


def parse_regressor(text: str) -> Regressor:
    """Read a name as X-13 spells it, or `carnaval`, `corpus`, `workingdays[ES]`, `tf[AO2020.Apr]`.

    Raises:
        SpecError: The name is unknown, or stands for two regressors.

    Example:
        >>> parse_regressor("Easter[8]")
        Easter(days=8)
    """
    return _parsed(text)


@lru_cache(maxsize=1024)
def _parsed(text: str) -> Regressor:
    """The models of a set, and those of a search, name the same few regressors again and again."""
    word = text.strip().lower()
    if word in ("carnaval", "corpus"):
        return carnival() if word == "carnaval" else corpus_christi()
    if found := re.fullmatch(r"workingdays(?:\[([a-z]{2})])?", word):
        return WorkingDays(found[1] and found[1].upper())
    if found := re.fullmatch(r"tf\[([^:]{1,40})(?::(\d\d?):(\d\d?):(\d))?]", word):
        orders = [int(order) for order in found.groups()[1:] if order]
        return Transfer(cast(Any, parse_regressor(found[1])), *cast(Any, orders))
    listed = x13_variables(word, Date.parse)
    if len(listed) > 1:
        raise SpecError(f"{text} stands for two regressors; list {listed[0].name} and {listed[1].name}")
    if not listed:
        raise SpecError(
            f"unknown regressor {text!r}; known forms are {', '.join(get_args(PredefinedName))}, easter[8], "
            "carnaval, corpus, workingdays, tdstock[31], sincos[1,2], td/2010.Jan//, AO2020.Apr (also LS, "
            "TC, SO), Rp2020.Mar-2020.Jun (also TL, QI, QD) and tf[AO2020.Apr]"
        )
    return listed[0]


def parse_regressors(text: str) -> tuple[Regressor, ...]:
    """Read names set apart by spaces or commas: `carnaval corpus td easter[1] LS2020.Apr`.

    Raises:
        SpecError: A name is unknown. The message lists the forms.

    Example:
        >>> [each.name for each in parse_regressors("td/2010.1/ ls2020.4")]
        ['td', 'td/2010.Jan//', 'LS2020.Apr']
    """
    return tuple(map(parse_regressor, words(text)))


def words(text: str) -> list[str]:
    """The names in a list. A full change of regime, `td/2010.1/`, becomes its two regressors."""
    found = ["".join(word.split()) for word in re.findall(r"(?:\[[^][]*]|[^\s,])+", text)]
    return [name for word in found for name in _halves(word)]


def _halves(word: str) -> list[str]:
    found = re.fullmatch(r"([^/]+)(//?)([^/]+)\2", word)
    if not found:
        return [word]
    name, date = found[1], found[3]
    return [name, f"{name}/{date}//"] if found[2] == "/" else [f"{name}/{date}//", f"{name}//{date}/"]


def x13_variables(word: str, date: Callable[[str], Date]) -> list[Regressor]:
    """What one of X-13's lower-case names stands for: nothing if it is no such name."""
    if len(halves := _halves(word)) > 1:
        return [regressor for half in halves for regressor in x13_variables(half, date)]
    if found := re.fullmatch(rf"([^/]+)(?:/{_DATE}//|//{_DATE}/)", word):
        own: Any = x13_variables(found[1], date)
        return [Regime(each, date(found[2] or found[3]), before=bool(found[2])) for each in own]
    if word in get_args(PredefinedName):
        return [Predefined(cast(PredefinedName, word))]
    if found := re.fullmatch(r"(easter|labor|thank|sceaster|easterstock)\[(-?[0-9]{1,3})]", word):
        return [Easter(int(found[2])) if found[1] == "easter" else Feast(cast(Any, found[1]), int(found[2]))]
    if found := re.fullmatch(r"tdstock(1coef)?\[([0-9]{1,3})]", word):
        return [StockDays(int(found[2]), bool(found[1]))]
    if found := re.fullmatch(r"sincos\[([0-9](?:,?[0-9]){0,9})]", word):
        return [Sincos(tuple(map(int, found[1].replace(",", ""))))]
    if found := re.fullmatch(rf"(ao|ls|tc|so){_DATE}", word):
        return [Outlier(cast(Any, found[1].upper()), date(found[2]))]
    if found := re.fullmatch(rf"(rp|tl|qi|qd){_DATE}-{_DATE}", word):
        return [Interval(cast(Any, found[1].upper().replace("RP", "Rp")), date(found[2]), date(found[3]))]
    return []
