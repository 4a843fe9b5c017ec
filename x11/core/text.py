"""Text from bytes in any encoding that an office's programs save, and in a form fit for comparing."""

from __future__ import annotations

import codecs
import re
import unicodedata
from itertools import islice

_MARKS = ((codecs.BOM_UTF32_LE, "utf-32"), (codecs.BOM_UTF32_BE, "utf-32"),
          (codecs.BOM_UTF16_LE, "utf-16"), (codecs.BOM_UTF16_BE, "utf-16"))  # fmt: skip
#: Windows, DOS and the old Macintosh, the likeliest first.
_CODE_PAGES = [
    {0xDC00 + n: bytes([n]).decode(page, "ignore") or chr(n) for n in range(128, 256)}
    for page in ("cp1252", "cp850", "mac_roman")
]
_NOT_UTF8 = re.compile("(?s).?[\udc80-\udcff]{1,8}.?")
#: What Portuguese seldom has: other letters, a capital after a small letter, a sign within a word.
_ODD = re.compile(
    r"[^\x00-\x7fáàâãçéêíóôõúüñÁÀÂÃÇÉÊÍÓÔÕÚÜÑºª°²³¹–—‘’“”…•€£\xa0]|[a-z][À-Ý]|õ[^e]|[a-zA-Z][“”…•€£][a-zA-Z]"
)


def decode(data: bytes) -> str:
    """Raises UnicodeDecodeError only for UTF-16 or UTF-32 that is damaged."""
    start = data[:2000]
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if encoding is None and 4 * start.count(0) > len(start):
        encoding = "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    try:
        text = data.decode(encoding or "utf-8-sig")
    except UnicodeDecodeError:
        if encoding:
            raise
        # Byte by byte, because files that were joined together may hold both encodings.
        text = data.decode("utf-8-sig", "surrogateescape")
        sample = " ".join(found[0] for found in islice(_NOT_UTF8.finditer(text), 2000))
        text = text.translate(min(_CODE_PAGES, key=lambda page: len(_ODD.findall(sample.translate(page)))))
    # DOS editors end a file with Ctrl-Z.
    return text.rstrip("\0\x1a")


def plain(text: str) -> str:
    """In lower case and without accents."""
    if text.isascii():
        return text.lower()
    letters = unicodedata.normalize("NFKD", text.casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter))
