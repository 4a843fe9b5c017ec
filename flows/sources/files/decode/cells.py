"""What one cell may be. A cell is often several things at once, and its neighbours decide."""

from __future__ import annotations

import math
import re
import unicodedata
from typing import Final, TypeAlias

from flows.sources import periods
from flows.sources.periods import Form, When

#: Dates and truth values of a workbook arrive as text.
Cell: TypeAlias = str | float

# Plain bits, since whole sheets of them are tested at once. An empty cell has none.
TEXT: Final = 1
NUMBER: Final = 2
#: Says that there is no value.
SYMBOL: Final = 4
#: A month or a quarter with its year, in a form that is not a number.
PERIOD: Final = 8
#: A month or a quarter without its year.
PART: Final = 16
#: A number that may be a period, such as 202212.
CODED: Final = 32
#: A number that may be a spreadsheet's date.
SERIAL: Final = 64
YEAR: Final = 128
#: A whole number from 1 to 12.
SMALL: Final = 256
QUARTER: Final = 512
WHOLE: Final = 1024
#: A number that a workbook stores as one, rather than as text.
STORED: Final = 2048
#: A number with a footnote's mark.
MARKED: Final = 4096
FIGURE: Final = NUMBER | SYMBOL
TIMES: Final = PERIOD | PART | CODED | YEAR | SERIAL

#: SIDRA's legend, and what R, pandas, Stata and spreadsheets write.
_SYMBOLS = frozenset(
    ("-", "--", "–", "—", "−", ".", "..", "...", "…", "x", "na", "n/a", "n.a.", "nan", "<na>", "null", "none",
     "nd", "n/d", "n.d.", "#n/a", "#n/d")
)  # fmt: skip
_PLAIN = re.compile(r"-?[0-9]+(?:[.,][0-9]+)?")
_DRESSED = re.compile(
    r"(\()?([+−–-])? ?(?:R\$|US\$|\$|€)? ?([+−–-])?([0-9.,][0-9.,' ’]*(?:[eE][+-]?[0-9]+)?)(?: ?%)?(\))?"
)
_NUMBERS = {
    mark: re.compile(
        rf"(?:[0-9]+|[1-9][0-9]{{0,2}}(?:[{other}' ’][0-9]{{3}})+|(?=[{mark}][0-9]))"
        rf"(?:[{mark}][0-9]*)?(?:[eE][+-]?[0-9]+)?"
    )
    for mark, other in (".,", ",.")
}
_GROUPING = {".": str.maketrans("", "", ",' ’"), ",": str.maketrans(",", ".", ".' ’")}
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u2060\u00ad\x1a"))
#: pandas's heading for none, and IBGE's marks at the top of printed pages.
_NOTHING = re.compile(r"Unnamed: \d+(_level_\d+)?|\((continua|continuação|conclusão)\)", re.I)
_RAISED = str.maketrans("0123456789()", "⁰¹²³⁴⁵⁶⁷⁸⁹⁽⁾")
_MARKS = re.compile(r"^[¹²³⁰⁴-⁹⁽⁾]+ ?|(?<=[0-9%]) ?([*†‡¹²³⁰⁴-⁹⁽⁾]+|[(\[⁽]([0-9]{1,2}|[A-Za-z*])[)\]⁾])$")
_LONGEST_NUMBER = 60


def tidy(text: str) -> str:
    """Without stray spaces, invisible marks, or the guards that keep a spreadsheet from converting it."""
    if _PLAIN.fullmatch(text):
        return text
    text = " ".join(unicodedata.normalize("NFC", text).translate(_INVISIBLE).split())
    if len(text) > 1 and text[-1] == '"' and text.startswith(('="', '"')):
        text = text.removeprefix("=")[1:-1].strip()
    elif text.startswith("'"):
        text = text[1:-1] if text.endswith("'") else text[1:]
    return "" if _NOTHING.fullmatch(text) else text


def raised(text: str) -> str:
    """A superscript in a form that cannot pass for more digits of the number before it."""
    return text.strip().translate(_RAISED)


def text_of(cell: Cell) -> str:
    return cell if isinstance(cell, str) else f"{cell:.15g}"


def classify(cell: Cell) -> tuple[int, float, float]:
    """The cell's kinds, and its value with a decimal point and with a decimal comma, or NaN."""
    if not isinstance(cell, str):
        point = comma = cell if math.isfinite(cell) else math.nan
    elif not cell:
        return 0, math.nan, math.nan
    else:
        point, comma = _readings(cell)
    value = comma if math.isnan(point) else point
    if math.isnan(value):
        kinds = _wordy(text := text_of(cell))
        if kinds == TEXT and len(text) <= _LONGEST_NUMBER and (bare := _MARKS.sub("", text)) != text:
            point, comma = _readings(bare)
        return kinds if math.isnan(point) and math.isnan(comma) else NUMBER | MARKED, point, comma
    kinds = NUMBER if isinstance(cell, str) else NUMBER | STORED
    if value.is_integer() and value >= 0 and (point == comma or math.isnan(point + comma)):
        whole = int(value)
        kinds |= WHOLE | SMALL * (1 <= whole <= 12) | YEAR * (whole in periods.YEARS)
        kinds |= SERIAL * (whole in periods.SERIALS)
    # Only these can be periods, and the test is too slow for every number.
    if (kinds & WHOLE or 1800 < value < 2200 or 0.17 < value % 1 < 0.22) and _coded(cell, kinds, value):
        kinds |= CODED
    return kinds, point, comma


def when_of(cell: Cell, kinds: int, value: float) -> When | None:
    """The period of a cell in a line of dates."""
    if kinds & (PERIOD | PART):
        return periods.written(text_of(cell))
    if kinds & SMALL:
        return When(Form.NUMBERED, 0, int(value), 2)
    if kinds & YEAR:
        return When(Form.FRACTION, int(value), 1) if kinds & NUMBER else None
    if kinds & CODED:
        return _coded(cell, kinds, value)
    return periods.serial(value) if kinds & SERIAL else None


def _coded(cell: Cell, kinds: int, value: float) -> When | None:
    """A whole number may have separators, as in 20.180.601. In a fraction, a last zero counts."""
    return periods.numeric(str(int(value)) if kinds & WHOLE else text_of(cell))


def _wordy(text: str) -> int:
    if len(text) <= 4 and text.lower() in _SYMBOLS:
        return SYMBOL
    if when := periods.written(text):
        return (PERIOD if when.year else PART) | QUARTER * (when.form == Form.QUARTER)
    return YEAR if periods.year_in(text) else TEXT


def _readings(text: str) -> tuple[float, float]:
    if len(text) > _LONGEST_NUMBER:
        return math.nan, math.nan
    if _PLAIN.fullmatch(text) and text[-4:-3] not in (".", ","):
        if "," in text:
            return math.nan, float(text.replace(",", "."))
        return float(text), math.nan if "." in text else float(text)
    found = _DRESSED.fullmatch(text)
    if not found or bool(found[1]) != bool(found[5]) or sum(map(bool, found.group(1, 2, 3))) > 1:
        return math.nan, math.nan
    sign = -1 if found[1] or (found[2] or found[3] or "+") != "+" else 1
    digits = found[4].strip()
    point, comma = (
        sign * float(digits.translate(_GROUPING[mark])) if _NUMBERS[mark].fullmatch(digits) else math.nan
        for mark in ".,"
    )
    return (math.nan, math.nan) if math.isinf(point) or math.isinf(comma) else (point, comma)
