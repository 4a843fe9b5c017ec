"""The typeface of the pages and PDFs, and what it can print."""

from __future__ import annotations

import re
import unicodedata
from functools import cache
from importlib.resources import files
from pathlib import Path

_FOLDER = Path(str(files("font_source_sans_pro"))) / "files"
FONT_FILES = (_FOLDER / "SourceSansPro-Regular.otf", _FOLDER / "SourceSansPro-Semibold.otf")
FONT_LICENCE = _FOLDER / "LICENSE.txt"

_UNUSUAL = re.compile("[^\x20-\x7e\xa0-\xac\xae-\xff–—−“”†]")


def printable(text: str) -> str:
    """PDF/A forbids a character that no embedded font has, so such a one is written as `[U+4E2D]`."""
    return _UNUSUAL.sub(_spelt, unicodedata.normalize("NFC", text)) if _UNUSUAL.search(text) else text


def _spelt(found: re.Match[str]) -> str:
    character = found[0]
    category = unicodedata.category(character)
    if character.isspace():
        return " "
    if category == "Cf":
        return ""
    return character if category[0] != "C" and ord(character) in _covered() else f"[U+{ord(character):04X}]"


@cache
def _covered() -> frozenset[int]:
    from fontTools.ttLib import TTFont  # type: ignore[import-untyped]

    with TTFont(FONT_FILES[0], lazy=True) as font:
        return frozenset(font.getBestCmap())
