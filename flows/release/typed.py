"""What the analyst types to sign a release off: a comment's file, and the time of an embargo."""

from __future__ import annotations

import re
from datetime import UTC, datetime, time

from flows.runtime.errors import InputError
from reports.release import Comment
from reports.text.language import BRASILIA, in_brasilia

_KEYS = {
    "headline": "headline", "title": "headline", "manchete": "headline", "título": "headline",
    "titulo": "headline", "byline": "byline", "author": "byline", "autor": "byline", "autora": "byline",
    "autoria": "byline",
}  # fmt: skip
_FRONT = re.compile(r"---[ \t]*\n(.*?)\n---[ \t]*(?:\n|\Z)", re.DOTALL)
_TITLE = re.compile(r"#[ \t]+(.+?)[ \t#]*(?:\n|\Z)")
_LONGEST_TEXT, _LONGEST_LINE = 50_000, 300
_IBGE_HOUR = time(9)


def read_comment(text: str, origin: str, headline: str | None = None, byline: str | None = None) -> Comment:
    """The arguments win over a front matter, and that over a `# Title` on the first line."""
    text = re.sub(r"\r\n?", "\n", text).strip()
    # Word processors put a no-break space after a heading's or a list's mark.
    text = re.sub(r"(?m)^(#+|[-*]|\d+\.)\xa0", r"\1 ", text)
    if "\0" in text or len(text) > _LONGEST_TEXT:
        raise InputError(f"{origin} must be plain text or Markdown, of up to {_LONGEST_TEXT:,} characters")
    fields = {}
    if front := _FRONT.match(text):
        text = text[front.end() :].strip()
        for line in filter(str.strip, front[1].split("\n")):
            key, _, value = (part.strip() for part in line.partition(":"))
            if key.lower() not in _KEYS:
                raise InputError(
                    f"{origin}: between the --- lines, write 'headline: ...' or 'byline: ...', not {line!r}"
                )
            fields[_KEYS[key.lower()]] = re.sub(r"^([\"'])(.*)\1$", r"\2", value)
    if headline is None and "headline" not in fields and (title := _TITLE.match(text)):
        fields["headline"], text = title[1], text[title.end() :].strip()
    fields |= {key: value for key, value in (("headline", headline), ("byline", byline)) if value is not None}
    lines = {key: " ".join(value.encode(errors="replace").decode().split()) for key, value in fields.items()}
    for key, line in lines.items():
        if len(line) > _LONGEST_LINE:
            raise InputError(
                f"{origin}: the {key} has {len(line)} characters, and the limit is {_LONGEST_LINE}"
            )
    return Comment(text, **lines)


def read_embargo(text: str, now: datetime | None = None) -> datetime:
    """In Brasília, unless it names a zone. A time alone is today's, and a day alone means IBGE's 09:00."""
    written = re.sub(r"^(\d\d)/(\d\d)/(\d{4})", r"\3-\2-\1", text.strip())
    written = re.sub(r"(^|[ T])(\d):", r"\g<1>0\2:", written)
    try:
        if re.fullmatch(r"\d\d:\d\d(:\d\d)?", written):
            moment = datetime.combine(
                (now or datetime.now(UTC)).astimezone(BRASILIA), time.fromisoformat(written)
            )
        elif re.fullmatch(r"\d{4}-\d\d-\d\d", written):
            moment = datetime.combine(datetime.fromisoformat(written), _IBGE_HOUR)
        else:
            moment = datetime.fromisoformat(written)
        return in_brasilia(moment).astimezone(UTC).replace(microsecond=0)
    except (ValueError, OverflowError):
        raise InputError(
            f"--embargo is {text!r}; write it like '2026-05-07 10:00', in Brasília time"
        ) from None
