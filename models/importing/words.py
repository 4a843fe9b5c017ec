"""A note's names for regressors and decompositions, with the slips that printing and pasting bring."""

from __future__ import annotations

import difflib
import re
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from models.schema.model import Decomposition
from x11.core.axis import MONTHS
from x11.core.errors import SpecError
from x11.core.text import plain
from x11.spec import parse_regressor

_PORTUGUESE_MONTHS = ("jan", "fev", "mar", "abr", "mai", "jun", "jul", "ago", "set", "out", "nov", "dez")
_MONTHS = {**{month.lower(): month for month in MONTHS}, **dict(zip(_PORTUGUESE_MONTHS, MONTHS, strict=True))}
_NAMES = {
    "carnaval": "carnaval",
    "carnival": "carnaval",
    "corpus": "corpus",
    "corpuschristi": "corpus",
    "efeitocalendario": "td",
    "tradingday": "td",
    "constante": "const",
    "constant": "const",
    "diasuteis": "workingdays",
    "anobissexto": "lpyear",
}
_DECOMPOSITIONS: dict[str, Decomposition] = {
    **dict.fromkeys(("aditivo", "aditiva", "additive"), "additive"),
    **dict.fromkeys(("multiplicativo", "multiplicativa", "multiplicative"), "multiplicative"),
}
_OUTLIER = re.compile(r"(ao|ls|tc|so)(\d+)\.?([a-z]{3})")
_YEARS = range(1900, 2100)
_EVIDENT = 0.78  # "camaval" against "carnaval" scores 0.8
_LONGEST_NAME = 3  # words


class Reading(NamedTuple):
    """`name` is None for an item that cannot be read without a guess. `slip` is what was mended."""

    printed: str
    name: str | None
    slip: str | None = None


def read_decomposition(word: str) -> Decomposition | None:
    close = difflib.get_close_matches(plain(word), _DECOMPOSITIONS, n=1, cutoff=0.85)
    return _DECOMPOSITIONS[close[0]] if close else None


def is_decomposition(word: str) -> bool:
    return plain(word) in _DECOMPOSITIONS


def read_regressors(cell: str, answers: Mapping[str, str]) -> Iterator[Reading]:
    """The items of a cell. `answers` says how to read the doubtful ones; an empty answer drops one."""
    if not cell.strip(" -–—"):
        return
    for item in re.split(r"[,;]", cell.rstrip(". ")):
        item = item.strip()
        if not item:
            yield Reading(item, "", "an empty item")
        else:
            yield from _read_words(item.split(), answers) or [Reading(item, None)]


def _read_words(words: list[str], answers: Mapping[str, str]) -> list[Reading]:
    """An item is usually one name, but some tables set names apart by spaces alone."""
    readings = [_read(" ".join(words), answers, mend=False)]
    if readings[0].name is not None:
        return readings
    readings, start = [], 0
    while start < len(words):
        tries = (
            (size, _read(" ".join(words[start : start + size]), answers, mend=mend))
            for mend in (False, True)
            for size in range(min(_LONGEST_NAME, len(words) - start), 0, -1)
        )
        size, reading = next((each for each in tries if each[1].name is not None), (0, None))
        if reading is None:
            return [_read(" ".join(words), answers, mend=True)]
        readings.append(reading)
        start += size
    return readings


def _read(printed: str, answers: Mapping[str, str], *, mend: bool) -> Reading:
    if printed in answers:
        meant = answers[printed] and _read(answers[printed], {}, mend=False).name
        return Reading(printed, meant, "as answered")
    word = plain(printed).replace(" ", "")
    if word in _NAMES:
        return Reading(printed, _NAMES[word])
    if found := re.fullmatch(r"(?:pascoa|easter)[\[(](\d+)[\])]", word):
        return Reading(printed, _known(f"easter[{found[1]}]"))
    if (found := _OUTLIER.fullmatch(word)) and found[3] in _MONTHS:
        if len(found[2]) != 4 or int(found[2]) not in _YEARS:
            return Reading(printed, None)
        name = f"{found[1].upper()}{found[2]}.{_MONTHS[found[3]]}"
        return Reading(printed, name, "a stray space" if " " in printed else None)
    if known := _known(word):
        return Reading(printed, known)
    close = difflib.get_close_matches(word, _NAMES, n=1, cutoff=_EVIDENT) if mend else []
    if close and abs(len(close[0]) - len(word)) <= 1:
        return Reading(printed, _NAMES[close[0]], "a misspelling")
    return Reading(printed, None)


def _known(word: str) -> str | None:
    try:
        return parse_regressor(word).name
    except SpecError:
        return None


def month_language(printed: str) -> str | None:
    """`pt` or `en`, for an outlier whose month is spelt differently in the two."""
    found = _OUTLIER.fullmatch(plain(printed).replace(" ", ""))
    if not found or found[3] not in _MONTHS or _MONTHS[found[3]].lower() in _PORTUGUESE_MONTHS:
        return None
    return "pt" if found[3] in _PORTUGUESE_MONTHS else "en"


def suggestions(printed: str) -> tuple[str, ...]:
    """What an outlier with a digit too many in its year might have been."""
    found = _OUTLIER.fullmatch(plain(printed).replace(" ", ""))
    if not found or found[3] not in _MONTHS or len(found[2]) != 5:
        return ()
    years = {int(found[2][:skip] + found[2][skip + 1 :]) for skip in range(5)}
    return tuple(f"{found[1].upper()}{year}.{_MONTHS[found[3]]}" for year in sorted(years) if year in _YEARS)
