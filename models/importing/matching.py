"""Which series a printed row means, from its abbreviated name and the heading of its table."""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

from models.importing.rows import PrintedRow
from models.schema.publication import Publication, Series
from x11.core.text import plain

_SMALL_WORDS = frozenset(("a", "and", "da", "das", "de", "do", "dos", "e", "o", "of", "p", "para", "por"))
_LIKE_ENOUGH = 0.6
_STEM = 5


class Match(NamedTuple):
    """`series` has one id when the row is clear, none when it is unknown, and several when in doubt."""

    series: tuple[str, ...]
    exact: bool = True


def match(row: PrintedRow, publication: Publication) -> Match:
    everything = publication.series
    if row.name in everything:
        return Match((row.name,))
    name, heading = _words(row.name), _words(row.heading)

    def narrow(found: list[str], score: Callable[[Series], float]) -> list[str]:
        scores = [score(everything[key]) for key in found]
        best = max(scores, default=0)
        return [key for key, each in zip(found, scores, strict=True) if each == best]

    def like(series: Series) -> float:
        return max(
            _likeness(name, _words(text)) for text in (series.label.pt, series.label.en, *series.aliases)
        )

    def in_heading(text: object) -> int:
        words = _words(getattr(text, "pt", ""))
        return len(words) if set(words) <= set(heading) else 0

    def measure(series: Series) -> float:
        return len(set(_words(series.measure.pt)[:1]) & set(heading)) if series.measure else 0

    found = [key for key, series in everything.items() if series.place and _words(series.place.pt) == name]
    if found:
        found = narrow(narrow(found, measure), lambda series: in_heading(series.label))
        lead = everything[publication.headline_series[0]]
        if len(found) > 1 and everything[found[0]].place == lead.place:
            # In a table by activity, the country's name stands for the total.
            return Match(tuple(narrow(found, lambda series: series.label == lead.label)), exact=False)
        return Match(tuple(found))
    found = narrow(list(everything), like)
    if like(everything[found[0]]) < _LIKE_ENOUGH:
        return Match(())
    found = narrow(narrow(found, measure), lambda series: in_heading(series.place))
    lead = everything[publication.headline_series[0]]
    found = narrow(found, lambda series: series.place == lead.place)
    return Match(tuple(found), exact=name == _words(everything[found[0]].label.pt))


@lru_cache(maxsize=4096)
def _words(text: str) -> tuple[str, ...]:
    return tuple(word for word in re.findall(r"[a-z]+", plain(text)) if word not in _SMALL_WORDS)


@lru_cache(maxsize=4096)
def _likeness(printed: tuple[str, ...], label: tuple[str, ...]) -> float:
    """The share of the words on both sides that the other side has, whole or abbreviated."""
    shared = sum(any(_same(a, b) for b in label) for a in printed)
    shared += sum(any(_same(a, b) for a in printed) for b in label)
    return shared / max(len(printed) + len(label), 1)


def _same(printed: str, word: str) -> bool:
    return printed[:_STEM] == word[:_STEM] or (len(printed) >= 3 and word.startswith(printed))
