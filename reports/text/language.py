"""Words, numbers and months in Brazilian Portuguese or English."""

from __future__ import annotations

import math
import tomllib
from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime, timedelta, timezone
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from babel import Locale
from babel.dates import format_date, get_month_names
from babel.numbers import get_decimal_symbol, get_group_symbol

from reports.errors import ReportError
from reports.text.settings import Settings, read_toml
from x11.core.axis import Axis, Floats

TEMPLATES = Path(__file__).parents[1] / "templates"
MINUS = "−"
#: IBGE's sign for a figure that is not available.
MISSING = "..."
#: Brasília has kept no summer time since 2019, and Windows has no time-zone database.
BRASILIA = timezone(timedelta(hours=-3))

_LOCALES = {"pt": "pt_BR", "en": "en_GB"}
_SPELT_UP_TO = 10
_WORD_LISTS = ("cardinals", "masculine_cardinals", "ordinals")
# 100.25 / 100 gives 0.24999999999999467%, which must still round up.
_NOISE = 1e-9


def rounded(value: float, digits: int = 1) -> float:
    """Halves away from zero, as statistical offices round, and never a negative zero."""
    if not math.isfinite(value):
        return math.nan
    scale = 10.0**digits
    return math.copysign(math.floor(abs(value) * scale + 0.5 + _NOISE), value) / scale + 0.0


def rounded_all(values: Floats, digits: int = 1) -> Floats:
    """`rounded` for an array."""
    scale = 10.0**digits
    return np.asarray(np.copysign(np.floor(np.abs(values) * scale + 0.5 + _NOISE), values) / scale + 0.0)


class Language:
    """Call it for a phrase: `say("bulletin.title", month=...)`. NaN is always written as `MISSING`."""

    def __init__(self, settings: Settings = Settings()) -> None:
        self.code = settings.lang
        self._locale = Locale.parse(_LOCALES[self.code])
        self.tag = _LOCALES[self.code].replace("_", "-")
        self._symbols = str.maketrans(
            {".": get_decimal_symbol(self._locale), ",": get_group_symbol(self._locale), "-": MINUS}
        )
        self._months = [str(get_month_names("wide", locale=self._locale)[month]) for month in range(1, 13)]
        self._override = settings.templates / f"{self.code}.toml" if settings.templates else None
        self._phrases = {**packaged_phrases(self.code), **self._own_phrases()}
        self._sections: dict[str, dict[str, str]] = {}
        self._labels: dict[Axis, list[str]] = {}

    def __call__(self, key: str, /, **values: object) -> str:
        phrase = self._phrases[key]
        try:
            return phrase.format(**values)
        except (KeyError, IndexError, ValueError, AttributeError):
            known = ", ".join(f"{{{name}}}" for name in values) or "no fields"
            raise ReportError(f"{self._override or self.code}: phrase {key} may use {known}") from None

    def __contains__(self, key: str) -> bool:
        return key in self._phrases

    def get(self, key: str, default: str) -> str:
        return self(key) if key in self else default

    def section(self, name: str) -> dict[str, str]:
        if name not in self._sections:
            found = (key for key in self._phrases if key.startswith(name + "."))
            self._sections[name] = {key[len(name) + 1 :]: self._phrases[key] for key in found}
        return self._sections[name]

    def counted(self, key: str, count: int, /, **values: object) -> str:
        """The phrase's `one` or `other` form, with the count as `{n}` in figures and `{count}` in words."""
        form = "one" if count == 1 else "other"
        return self(f"{key}.{form}", n=self.number(count, 0), count=self.cardinal(count), **values)

    def cardinal(self, count: int, words: str = "cardinals") -> str:
        """Feminine in Portuguese, as is nearly everything that the bulletin counts in words."""
        return self(words).split()[count] if count <= _SPELT_UP_TO else self.number(count, 0)

    def ordinal(self, rank: int) -> str:
        if rank <= _SPELT_UP_TO:
            return self("ordinals").split()[rank - 1]
        return self(f"ordinal.{self._locale.ordinal_form(rank)}", n=rank)

    def join(self, items: Sequence[str], *, semicolons: bool = False) -> str:
        """`a, b and c`, with semicolons when the items have commas of their own."""
        if len(items) < 2:
            return "".join(items)
        if semicolons or (len(items) > 2 and any(", " in item for item in items)):
            return f"{'; '.join(items[:-1])}; {self('and')} {items[-1]}"
        return f"{', '.join(items[:-1])} {self('and')} {items[-1]}"

    def number(self, value: float | None, digits: int = 1, *, signed: bool = False) -> str:
        if value is None or not math.isfinite(value):
            return MISSING
        value = rounded(value, digits)
        return f"{value:{'+' if signed and value else ''},.{digits}f}".translate(self._symbols)

    def percent(self, value: float | None, digits: int = 1, *, signed: bool = False) -> str:
        text = self.number(value, digits, signed=signed)
        return text if text == MISSING else text + "%"

    def points(self, value: float, digits: int = 1, *, signed: bool = False) -> str:
        """Percentage points."""
        return self("points", value=self.number(value, digits, signed=signed))

    def p_value(self, value: float | None) -> str:
        if value is None:
            return ""
        return f"<\u00a0{self.number(0.001, 3)}" if value < 0.001 else self.number(value, 3)

    def month_name(self, ordinal: int) -> str:
        """`março`. An ordinal counts periods since January of year 0, as `Axis.first` does."""
        return self._months[ordinal % 12]

    def period(self, ordinal: int, frequency: int = 12) -> str:
        """`março de 2026`"""
        year, index = divmod(ordinal, frequency)
        if frequency == 12:
            return self("period.month", month=self._months[index], year=year)
        return self("period.quarter", quarter=index + 1, year=year)

    def short_name(self, ordinal: int, frequency: int = 12) -> str:
        """`mar`, or `T1`."""
        index = ordinal % frequency
        return self._months[index][:3] if frequency == 12 else self("period.quarter_name", quarter=index + 1)

    def short_period(self, ordinal: int, frequency: int = 12) -> str:
        """`mar/2026`"""
        return f"{self.short_name(ordinal, frequency)}{self._phrases['period.joint']}{ordinal // frequency}"

    def short_periods(self, axis: Axis) -> list[str]:
        """Every period of the axis. A release's charts all ask for much the same few."""
        if axis not in self._labels:
            self._labels[axis] = [self.short_period(each, axis.frequency) for each in axis.ordinals.tolist()]
        return self._labels[axis]

    def span(self, axis: Axis) -> str:
        """`janeiro de 2002 a março de 2026`"""
        first, last = (self.period(axis.first + at, axis.frequency) for at in (0, axis.length - 1))
        return self("period.span", first=first, last=last)

    def date(self, moment: datetime) -> str:
        """The day in Brasília."""
        return format_date(in_brasilia(moment).date(), "long", locale=self._locale)

    def moment(self, moment: datetime) -> str:
        return self("replay.moment", date=self.date(moment), time=f"{in_brasilia(moment):%H:%M}")

    def _own_phrases(self) -> Mapping[str, str]:
        if not self._override or not self._override.is_file():
            return {}
        phrases = dict(_flattened(read_toml(self._override)))
        for key, phrase in phrases.items():
            if key not in packaged_phrases(self.code) or not isinstance(phrase, str):
                raise ReportError(
                    f"{self._override}: {key} is not a phrase of {TEMPLATES / self._override.name}"
                )
            if key in _WORD_LISTS and len(phrase.split()) != (
                n := len(packaged_phrases(self.code)[key].split())
            ):
                raise ReportError(f"{self._override}: {key} needs {n} words")
        return phrases


def in_brasilia(moment: datetime) -> datetime:
    """A time without a zone is taken as Brasília's, so that no page depends on the machine's."""
    return moment.astimezone(BRASILIA) if moment.tzinfo else moment.replace(tzinfo=BRASILIA)


def capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]


@cache
def packaged_phrases(code: str, folder: Path = TEMPLATES) -> Mapping[str, str]:
    return dict(_flattened(tomllib.loads((folder / f"{code}.toml").read_text(encoding="utf-8"))))


def _flattened(table: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, str]]:
    for key, value in table.items():
        if isinstance(value, dict):
            yield from _flattened(value, f"{prefix}{key}.")
        else:
            yield prefix + key, value
