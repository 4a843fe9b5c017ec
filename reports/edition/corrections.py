"""What a release says of the one that it corrects, and of a change of base."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from reports.edition.edition import Edition
from reports.edition.rates import value_at
from reports.layout.document import Block, Notice, Rich, Span
from reports.release import Figures, Previous
from reports.release.series import REBASED, rescaling
from reports.text.language import capitalised
from x11.core.axis import Table

_MOST_NAMED = 4
#: The share of a value that rounding may move when a series is put on a new base.
_ROUNDING = 1e-3


def blocks(edition: Edition) -> Iterator[Block]:
    say, release = edition.say, edition.release
    if earlier := release.corrects:
        link = Span(say("correction.earlier"), f"{edition.root}{earlier.id}/index.html")
        reason = [say("correction.reason", reason=release.reason)] if release.reason else []
        items: list[Rich] = [*reason, *_changes(edition, earlier), *_headlines(edition), [link]]
        yield Notice(say("correction.title"), items)
    if factors := rebased(edition):
        key = next((each for each in edition.headlines if each in factors), next(iter(factors)))
        words = {"title": edition.mention(key), "factor": say.number(factors[key], 3)}
        yield Notice(say("correction.base_title"), [say.counted("correction.base", len(factors), **words)])


def rebased(edition: Edition) -> dict[str, float]:
    """The factor of each series whose whole history has been multiplied since the previous release."""
    factors = {key: _factor(old, new) for key, old, new in _pairs(edition)}
    return {key: factor for key, factor in factors.items() if abs(factor - 1) > REBASED}


def raw_revised(edition: Edition) -> list[str]:
    """The series whose raw figures have changed, other than by a change of base."""
    revised, factors = [], rebased(edition)
    for key, old, new in _pairs(edition):
        then = Table(old.axis, old.original).over(new.axis) * factors.get(key, 1.0)
        if (np.abs(then - new.original) > (key in factors) * _ROUNDING * np.abs(then)).any():
            revised.append(key)
    return revised


def _pairs(edition: Edition) -> Iterator[tuple[str, Figures, Figures]]:
    before = edition.release.previous.figures if edition.release.previous else {}
    return ((key, before[key], view.figures) for key, view in edition.views.items() if key in before)


def _factor(old: Figures, new: Figures) -> float:
    return rescaling(old, Table(new.axis, new.original))


def _changes(edition: Edition, earlier: Previous) -> Iterator[str]:
    say, release = edition.say, edition.release
    official = [key for key, old, new in _pairs(edition) if _official_moved(old, new)]
    groups = {
        "raw": raw_revised(edition),
        "official": official,
        "added": [key for key in edition.views if key not in earlier.figures],
    }
    for name, keys in groups.items():
        if keys:
            named = f": {say.join(list(map(edition.mention, keys)))}" if len(keys) <= _MOST_NAMED else ""
            yield say.counted(f"correction.{name}", len(keys), names=named, of_source=edition.of_source)
    if earlier.models and earlier.models != release.models.name:
        yield say("correction.models")
    old, new = earlier.publication, release.publication
    if old and old.totals != new.totals:
        yield say("correction.totals")
    if old and old.official != new.official:
        yield say(f"correction.{new.official}", of_source=edition.of_source)
    if old and any(value != getattr(old, key) for key, value in new if key not in ("totals", "official")):
        yield say("correction.presentation")


def _official_moved(old: Figures, new: Figures) -> bool:
    if old.official is None or new.official is None:
        return False
    return bool((np.abs(Table(old.axis, old.official).over(new.axis) - new.official) > 0).any())


def _headlines(edition: Edition) -> Iterator[str]:
    for key in edition.headlines:
        if math.isfinite(edition.earlier_rate(key, edition.now)):
            yield kept_or_revised(edition, key, edition.now)


def kept_or_revised(edition: Edition, key: str, month: int) -> str:
    """What became of a month's rate since the previous release."""
    say, view = edition.say, edition.views[key]
    before, after = edition.earlier_rate(key, month), value_at(view.axis, view.rates.monthly, month)
    phrase = "revision.kept" if view.printed(before) == view.printed(after) else "revision.revised"
    rates = {"before": view.rate_text(before), "after": view.rate_text(after)}
    return capitalised(say(phrase, subject=edition.subject(key), month=say.period(month), **rates))
