"""Dates as pandas users write them.

`2020-04` is April, which in a quarterly series is the second quarter, where `Date(2020, 4)` is the fourth.
So such a date keeps its meaning until the series' frequency is known.
"""

from __future__ import annotations

import datetime
import operator
import re
from dataclasses import replace
from numbers import Integral
from typing import TYPE_CHECKING, Any, TypeAlias, TypeVar

import numpy as np

from x11.core.axis import Date
from x11.core.errors import SpecError

if TYPE_CHECKING:
    import pandas as pd

DateLike: TypeAlias = "Date | str | datetime.date | np.datetime64 | pd.Period"
_Holder = TypeVar("_Holder")
_UNDATED = frozenset((type(None), bool, int, float, str, Date))


class _Month(Date):
    """`months` calendar months, of which this is the first."""

    months = 1


class _Quarter(_Month):
    months = 3


class _Year(_Month):
    months = 12


def as_date(given: Any) -> Date:
    if isinstance(given, Date):
        return given
    if isinstance(given, tuple) and len(given) == 2 and all(isinstance(each, Integral) for each in given):
        return Date(*given)
    if isinstance(given, str | np.datetime64):
        return _from_text(str(given).strip())
    if not isinstance(getattr(given, "month", None), Integral):
        raise SpecError(
            f"{given!r} is not a date; write it like '2020-04' or '2020Q2', or give a pandas Period"
        )
    unit = "" if isinstance(given, datetime.date) else given.freqstr
    if unit.startswith("Q"):
        return _Quarter(given.year, (given.month - 1) // 3 * 3 + 1)
    return _Year(given.year, 1) if unit in ("Y-DEC", "A-DEC") else _Month(given.year, given.month)


def _from_text(text: str) -> Date:
    if re.fullmatch(r"\d{4}", text):
        return _Year(int(text), 1)
    if found := re.fullmatch(r"(\d{4})[- ]?[Qq]([1-4])", text):
        return _Quarter(int(found[1]), 3 * int(found[2]) - 2)
    if found := re.fullmatch(r"(\d{4})[-/](0?[1-9]|1[0-2])([-/]\d\d?([T ].*)?)?", text):
        return _Month(int(found[1]), int(found[2]))
    date = Date.parse(text)
    return _Month(*date) if text[-1].isalpha() else date


def take_dates(holder: object, *names: str) -> None:
    """Turn those fields of a frozen spec into dates."""
    for name in names:
        object.__setattr__(holder, name, as_date(getattr(holder, name)))


def date_on(given: DateLike, frequency: int, *, last: bool = False) -> Date:
    """The first period that the date covers, or its last."""
    date = as_date(given)
    if not isinstance(date, _Month):
        return date
    return Date(date.year, (date.period - 1 + last * (date.months - 1)) * frequency // 12 + 1)


def dated_for(holder: _Holder, frequency: int, *, last: bool = False) -> _Holder:
    """A spec with every date in it as a period of that frequency. One that needs no change is returned."""
    value: Any = holder
    if isinstance(value, _Month):
        value = date_on(value, frequency, last=last)
    elif isinstance(value, tuple):
        if value and hasattr(value[0], "__dataclass_fields__"):
            items = tuple([dated_for(item, frequency) for item in value])
            value = value if all(map(operator.is_, items, value)) else items
    elif fields := getattr(value, "__dataclass_fields__", None):
        changes = {}
        for name in fields:
            if type(old := getattr(value, name)) in _UNDATED:
                continue
            if (new := dated_for(old, frequency, last=name == "end")) is not old:
                changes[name] = new
        value = replace(value, **changes) if changes else value
    return value  # type: ignore[no-any-return]
