"""Months and quarters as people write them, a cell at a time. `timeline` settles what a cell leaves open."""

from __future__ import annotations

import calendar
import datetime as dt
import re
from enum import IntEnum
from functools import lru_cache
from typing import NamedTuple

from x11.core.text import plain

YEARS = range(1800, 2200)
#: Days since 1899-12-30, as spreadsheets count them: 1927 to 2099.
SERIALS = range(10_000, 73_051)
#: A year of two digits lies in the hundred years from this one. No clock, so a stored file reads the same.
_CENTURY_STARTS = 1950
_LONGEST = 60


class Form(IntEnum):
    MONTH = 1
    QUARTER = 2
    #: `2022-03` or `3/2022`: a month or a quarter. `second` is the number of digits.
    NUMBERED = 3
    #: `2022.1`, which may also have lost a zero.
    DOTTED = 4
    #: `first` is the month and `second` the day.
    DATE = 5
    #: `01/02/2022`, in either order.
    SLASHED = 6
    #: `2022.083`, as R prints time. `first` is the month.
    FRACTION = 7


class When(NamedTuple):
    form: Form
    #: Zero when the cell names only a month or a quarter.
    year: int
    first: int
    second: int = 0


_MONTH_NAMES = (
    "janeiro january enero", "fevereiro february febrero", "marco march marzo", "abril april",
    "maio may mayo", "junho june junio", "julho july julio", "agosto august",
    "setembro september septiembre", "outubro october octubre", "novembro november noviembre",
    "dezembro december diciembre",
)  # fmt: skip
_MONTHS = {
    spelling: number
    for number, names in enumerate(_MONTH_NAMES, 1)
    for name in names.split()
    for spelling in (name, name[:3], name[:4])
}
_ORDINAL_NAMES = ("i primeiro first", "ii segundo second", "iii terceiro third", "iv quarto fourth")
_ORDINALS = {word: number for number, words in enumerate(_ORDINAL_NAMES, 1) for word in words.split()}
_LETTERS = dict.fromkeys(("q", "t", "tri", "trim", "trimestre", "qtr", "quarter"), "q") | {"m": "m"}
_FILLERS = frozenset(("de", "of", "o", "a", "st", "nd", "rd", "th"))
#: A footnote or a mark of a provisional figure.
_NOTE = re.compile(r"(\s*(\*+|[¹²³⁰⁴-⁹⁽⁾]|\((\d|\*+|[^\W\d]+\.?)\)))+$")
_CLOCK = re.compile(r"[t ]\s*\d{1,2}:\d\d(:\d\d([.,]\d+)?)?\s*([ap]m)?\s*(z|utc|[+-]\d\d(:?\d\d)?)?$")
_WEEKDAY = re.compile(r"^(\w+-feira|sabado|domingo|[a-z]+day),? ")
#: The one month with a letter that a wrong code page spoils.
_MARCH = re.compile(r"\bmar[^\x00-\x7f]{1,2}o\b|\bmar\?o\b", re.I)
#: "01 - Janeiro", numbered so that it sorts. "01-Jan" is January 2001.
_LISTED_MONTH = re.compile(r"(\d\d?)(?: - |\. ?|_)([a-z]+)")
#: R puts an X before a heading that starts with a digit.
_R_PREFIX = re.compile(r"^x(?=\d{4}\.\d\d(\.\d\d)?$)")
_ALPHABET = re.compile(r"[a-z0-9 ./:,_'’°–—-]+")
_TOKEN = re.compile(r"[0-9]+|[a-z]+")
_DECIMAL = re.compile(r"([0-9]+)(?:[.,]([0-9]+))?")


@lru_cache(maxsize=16384)
def written(text: str) -> When | None:
    """The period in a text that is not a number."""
    if len(text) > _LONGEST:
        return None
    text = _CLOCK.sub("", _WEEKDAY.sub("", plain(_MARCH.sub("mar", _NOTE.sub("", text)))))
    text = _R_PREFIX.sub("", text)
    if not _ALPHABET.fullmatch(text):
        return None
    if (listed := _LISTED_MONTH.fullmatch(text)) and _MONTHS.get(listed[2]) == int(listed[1]):
        return When(Form.MONTH, 0, int(listed[1]))
    shape, numbers, digits = "", [], []
    for token in _TOKEN.findall(text):
        if token in _LETTERS:
            shape += _LETTERS[token]
        elif token.isdecimal():
            shape += "Y" if len(token) == 4 else "n" if len(token) <= 2 else "?"
            numbers.append(int(token))
            digits.append(len(token))
        elif token not in _FILLERS:
            shape += "M" if token in _MONTHS else "I" if token in _ORDINALS else "?"
            numbers.append(_MONTHS.get(token) or _ORDINALS.get(token, 0))
            digits.append(0)
    # Without these checks, 1.234,5 and a range such as 10-14 would be dates.
    if "?" in shape or (shape == "nn" and ("/" not in text or digits[1] < 2)):
        return None
    return _checked(_arranged(shape, numbers, digits))


def numeric(text: str) -> When | None:
    """The period that a number may stand for: 202212, 2022.12, 12.2022, 122022, 20221201 or 2022.917."""
    if not (found := _DECIMAL.fullmatch(text)):
        return None
    whole, fraction = found[1], found[2] or ""
    if len(whole) == 4 and fraction.strip("0"):
        if len(fraction) <= 2 and int(fraction) <= 12:
            return _checked(When(Form.DOTTED, int(whole), int(fraction), len(fraction)))
        twelfths = 12 * float(f"0.{fraction}")
        exact = abs(twelfths - round(twelfths)) <= max(6.1 * 0.1 ** len(fraction), 1e-6)
        return _checked(When(Form.FRACTION, int(whole), round(twelfths) + 1)) if exact else None
    if len(whole) <= 2 and len(fraction) == 4:
        return _checked(When(Form.NUMBERED, int(fraction), int(whole), 2))
    if fraction.strip("0") or len(whole) not in (5, 6, 8):
        return None
    if len(whole) == 8:
        return _checked(When(Form.DATE, int(whole[:4]), int(whole[4:6]), int(whole[6:])))
    year_first = _checked(When(Form.NUMBERED, int(whole[:4]), int(whole[4:]), 2)) if len(whole) == 6 else None
    return year_first or _checked(When(Form.NUMBERED, int(whole[-4:]), int(whole[:-4]), 2))


def serial(days: float) -> When:
    """A spreadsheet's date that has lost its format."""
    day = dt.date(1899, 12, 30) + dt.timedelta(days=int(days))
    return When(Form.DATE, day.year, day.month, day.day)


def year_in(text: str) -> int | None:
    """The year in `2022`, `2022*` or `2022 (1)`."""
    bare = _NOTE.sub("", text) if len(text) <= _LONGEST else ""
    return int(bare) if len(bare) == 4 and bare.isdecimal() and int(bare) in YEARS else None


def sidra_period(text: str, quarterly: bool) -> int | None:
    """The ordinal of a period's code or name in a reply of the API."""
    when, frequency = numeric(text) or written(text), 4 if quarterly else 12
    forms = (Form.NUMBERED, Form.QUARTER if quarterly else Form.MONTH)
    if when is None or not when.year or when.form not in forms or when.first > frequency:
        return None
    return when.year * frequency + when.first - 1


def _arranged(shape: str, numbers: list[int], digits: list[int]) -> When | None:
    """In `shape`, Y is four digits, n fewer, M a month's name, I an ordinal, and q and m are marks."""
    match shape, numbers:
        case ("M", [month]) | ("mn", [month]):
            return When(Form.MONTH, 0, month)
        case ("qn" | "nq" | "Iq" | "qI" | "I", [quarter]):
            return When(Form.QUARTER, 0, quarter)
        case ("YM" | "Ymn" | "nM", [year, month]) | ("MY" | "Mn" | "mnY", [month, year]):
            return When(Form.MONTH, _full(year), month)
        case ("MMY" | "MMMY" | "MMn" | "MMMn", [opening, *_, month, year]) if (month - opening) % 12 == 2:
            # A moving quarter is dated by its last month.
            return When(Form.MONTH, _full(year), month)
        case ("Yqn" | "Ynq" | "YI" | "YqI" | "YIq", [year, quarter]):
            return When(Form.QUARTER, year, quarter)
        case ("qnY" | "nqY" | "IY" | "IqY" | "qIY" | "qnn" | "Iqn", [quarter, year]):
            return When(Form.QUARTER, _full(year), quarter)
        case ("nqn", [one, other]):
            quarter, year = (other, one) if digits == [2, 1] else (one, other)
            return When(Form.QUARTER, _full(year), quarter)
        case ("Yn", [year, number]):
            return When(Form.NUMBERED, year, number, digits[1])
        case ("nY" | "nn", [number, year]):
            return When(Form.NUMBERED, _full(year), number, digits[0])
        case ("Ynn" | "YMn", [year, month, day]) | ("nMY" | "nMn", [day, month, year]):
            return When(Form.DATE, _full(year), month, day)
        case ("MnY" | "Mnn", [month, day, year]):
            return When(Form.DATE, _full(year), month, day)
        case ("nnY" | "nnn", [first, second, year]) if digits[2] > 1:
            return When(Form.SLASHED, _full(year), first, second)
    return None


def _full(year: int) -> int:
    return year if year >= 100 else _CENTURY_STARTS + (year - _CENTURY_STARTS) % 100


def _checked(when: When | None) -> When | None:
    if when is None or not (when.year in YEARS or (when.year == 0 and when.form <= Form.QUARTER)):
        return None
    form, year, first, second = when
    if form in (Form.DATE, Form.SLASHED):
        sound = _is_day(year, first, second) or (form == Form.SLASHED and _is_day(year, second, first))
    else:
        sound = 1 <= first <= (4 if form == Form.QUARTER else 12)
    return when if sound else None


def _is_day(year: int, month: int, day: int) -> bool:
    return 1 <= month <= 12 and 1 <= day <= calendar.monthrange(year, month)[1]
