"""What readers must be told about a release: why it is held, what it lacks, and what to beware of."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from reports.edition import vocabulary
from reports.edition.edition import Edition
from reports.layout.document import Block, Notice, Rich, Span
from reports.release import Concern
from reports.release.series import month_ordinal

_MOST_NAMED, _MOST_LISTED = 4, 12
_ABSENCES = ("missing", "failed")
#: These concern whoever runs the release. Readers get what they need of them in other words, elsewhere.
_INTERNAL = ("source", "sign-off", "models-changed", "models-dated", "official-printed")


def status_blocks(edition: Edition) -> Iterator[Block]:
    """The box that opens a draft or a partial release."""
    say, release = edition.say, edition.release
    items: list[Rich] = [*absences(edition), *(worded(edition, release.holds) if release.draft else [])]
    if items:
        yield Notice(say("concern.draft_title" if release.draft else "concern.title"), items)


def absences(edition: Edition) -> list[str]:
    kinds: dict[str, list[str]] = {}
    for key in edition.publication.series:
        if key not in edition.views:
            kinds.setdefault(absence(edition, key), []).append(edition.mention(key))
    return [
        edition.say.counted(f"absent.{kind}", len(titles))
        + (_names(edition, titles) if len(titles) <= _MOST_NAMED else edition.say("concern.many"))
        for kind, titles in kinds.items()
    ]


def absence(edition: Edition, key: str) -> str:
    absent = edition.release.absent.get(key)
    return absent.kind if absent else "missing"


def worded(edition: Edition, concerns: Iterable[Concern]) -> list[Rich]:
    """One line for each kind of concern that the language can word, and the message of any other.

    Absent series are left to `absences`.
    """
    say, by_code = edition.say, dict[str, list[Concern]]()
    for concern in concerns:
        absent = concern.code in _ABSENCES and concern.series in edition.release.absent
        if not absent and concern.code not in _INTERNAL:
            by_code.setdefault(concern.code, []).append(concern)
    lines: list[Rich] = []
    for code, found in by_code.items():
        if f"concern.code.{code}" in say:
            titles = list(dict.fromkeys(_place(edition, c.series, c.period) for c in found if c.series))
            many = say("concern.count", n=len({concern.series for concern in found}))
            names = many if len(titles) > _MOST_LISTED else _names(edition, titles)
            lines.append(say(f"concern.code.{code}", of_source=edition.of_source) + names)
        else:
            lines += [_verbatim(edition, concern) for concern in found[:_MOST_LISTED]]
            lines += [say("concern.more", n=len(found) - _MOST_LISTED)] if len(found) > _MOST_LISTED else []
    return lines


def _verbatim(edition: Edition, concern: Concern) -> list[str | Span]:
    about = [f"{edition.mention(concern.series)}: "] if concern.series else []
    return [*about, vocabulary.notice(edition.say, concern.message)]


def _place(edition: Edition, key: str, period: str | None) -> str:
    return edition.mention(key, *([edition.say.short_period(month_ordinal(period))] if period else []))


def _names(edition: Edition, titles: Sequence[str]) -> str:
    """The end of a sentence."""
    return f": {edition.say.join(titles)}." if titles else "."
