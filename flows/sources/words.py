"""Comparing names whatever their case, accents and punctuation, and what SIDRA's names mean."""

from __future__ import annotations

import re
from collections.abc import Iterable
from functools import lru_cache
from typing import Literal, TypeAlias

from x11.core.text import plain

#: `official` is already adjusted; a `rate` is a rate of change; a `component` comes from our own exports.
Role: TypeAlias = Literal["original", "official", "rate", "component"]

_RATE = re.compile(
    r"\bvariac(ao|oes)\b|\binfluencia\b"
    r"|^var( (m|a|mes|mensal|ano|anual|acum\w*|pct|12\w*)\b|$)"
    r"|\bacumulad[oa] (no ano|(em|de|nos) (\w+ )?\d+ meses)"
    r"|\b(mes|periodo|trimestre) (do ano |imediatamente )?anterior\b|\bm m (1|12)\b|\btaxa de crescimento\b"
    r"|\b(percent|percentage|pct|monthly|annual) change\b|\bgrowth rate\b|\b(yo ?y|mo ?m)\b"
)
_UNADJUSTED = re.compile(
    r"\b(s(em)? (ajuste|aj|ajust|dess?az\w*)|nao (ajustad[oa]s?|dess?az\w*)"
    r"|(not|non) (seasonally )?adjusted|nsa|unadjusted)\b"
)
_ADJUSTED = re.compile(
    r"\bc(om)? (ajuste|ajust|aj)( saz\w*|$| \d)|\bdess?az(on)?(alizad[oa]s?)?\b|\bdesestacionalizad[oa]s?\b"
    r"|\bsazonalmente ajustad|\bseas(onal)? adj|\bsaar\b|^sa$|\blivre d\w+ \w+ sazona"
    r"|\bseasonally adjusted\b|\bajustad[oa]s? sazonalmente\b"
    r"|^(serie )?(official|oficial|adjusted|ajustad[oa])$"
)
#: In a label these say "adjusted", where in a title they may only name the task.
_ADJUSTMENT = re.compile(r"(?<!para )(?<!antes do )\b(ajuste|ajust|aj) saz(onal)?\b")
#: "Vale SA" is a company, but no company is "vendas_SA" or "vendas (SA)".
_TAGGED = re.compile(r"[_.(\[]sa[)\]]?$|^sa_|_sa_|[,-] ?sa$", re.I)
_DOUBTFUL = re.compile(r"(.+) (sa|aj|adj|adjusted|ajustad[oa]s?|d11)")
_CAPITAL = re.compile(r"(?<=[a-z])(?=[A-Z])")
_BASE = re.compile(r"(\d{4})\s*=\s*100\b")
_LONGEST_QUOTE = 60


@lru_cache(maxsize=8192)
def fold(text: str) -> str:
    """The words of a name, in lower case and without accents or punctuation."""
    return " ".join(re.findall(r"[^\W_]+", plain(text)))


def slug(text: str, longest: int = 40) -> str:
    """A name as a part of an id or of a file's name, cut at the end of a word."""
    words = "-".join(re.findall(r"[a-z0-9]+", plain(text)))
    return (words if len(words) <= longest else words[: longest + 1].rpartition("-")[0]) or "series"


def role_of(labels: Iterable[str]) -> Role:
    """What kind of figure these labels describe."""
    labels = list(labels)
    roles = {_role(label) for label in labels}
    if any(map(_is_tagged, labels)) and not any(_UNADJUSTED.search(_words(label)) for label in labels):
        roles.add("official")
    return "rate" if "rate" in roles else "official" if "official" in roles else "original"


@lru_cache(maxsize=8192)
def role_of_title(title: str) -> Role | None:
    """What a title or a sheet's name says of all the figures under it, if it leaves no doubt."""
    words, role = fold(title), _role(title)
    if _UNADJUSTED.search(words) or re.search(r"\b(original|originais|brut[oa]s?|raw)\b", words):
        return "original" if role != "rate" else None
    mixed = re.search(
        r"\b(indices?|index|nivel|niveis|levels?)\b" if role == "rate" else r"\b(sem|para) ", words
    )
    return None if role == "original" or mixed else role


def unadjusted_name(label: str) -> str | None:
    """`norte` for `Norte ajustado`, which may or may not be seasonally adjusted."""
    found = _DOUBTFUL.fullmatch(words := _words(label))
    return found[1] if found and not _UNADJUSTED.search(words) else None


def base_of(labels: Iterable[str]) -> str | None:
    """The first base year that the labels state, as `2022=100`."""
    return next((f"{found[1]}=100" for label in labels if (found := _BASE.search(label))), None)


def quoted(cell: object) -> str:
    """A cell or a name as a message shows it: on one line, and not at any length."""
    text = " ".join((f"{cell:.15g}" if isinstance(cell, float) else str(cell))[:1000].split())
    return f'"{text}"' if len(text) <= _LONGEST_QUOTE else f'"{text[: _LONGEST_QUOTE - 3]}..."'


def with_text(place: str, text: str) -> str:
    """`column B ("Norte")`, or the place alone."""
    return f"{place} ({quoted(text)})" if text else place


def some(items: Iterable[str], shown: int = 5) -> str:
    """The first few of a list, and how many more there are."""
    listed = list(items)
    more = f" and {len(listed) - shown} more" if len(listed) > shown else ""
    return ", ".join(listed[:shown]) + more


@lru_cache(maxsize=8192)
def _words(label: str) -> str:
    return fold(_CAPITAL.sub(" ", label))


@lru_cache(maxsize=8192)
def _is_tagged(label: str) -> bool:
    return bool(_TAGGED.search(label) or _ADJUSTMENT.search(_words(label)))


@lru_cache(maxsize=8192)
def _role(label: str) -> Role:
    words = _words(label)
    if _RATE.search(words) or re.search(r"\bvar\.? ?\(?%|\b(m/m|a/a|y/y)\b", label, re.I):
        return "rate"
    return "official" if _ADJUSTED.search(words) and not _UNADJUSTED.search(words) else "original"
