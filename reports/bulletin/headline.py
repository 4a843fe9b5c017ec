"""Sentences about one series. Each is empty when the data cannot support it."""

from __future__ import annotations

import math
import re

import numpy as np

from reports.edition.edition import Edition
from reports.edition.view import SeriesView
from reports.text.language import capitalised, rounded_all
from x11.calendar import working_days
from x11.core.axis import Axis, Floats

BEFORE_PANDEMIC = 2020 * 12 + 1
#: In percent. A rate is slight under the first if a usual revision could undo it, or under the second anyway.
_SLIGHT, _TINY = 0.55, 0.15
#: "The largest since" is news only after so many months.
_LONG_AGO = 6


def is_slight(edition: Edition, key: str) -> bool:
    """Whether the month's rise or fall could well be gone after next month's revision."""
    view, usual = edition.views[key], edition.release.revision_ranges.get(key)
    rate = view.at(view.rates.monthly)
    if not view.rates.percent or view.direction(rate) == "flat":
        return False
    return abs(rate) < max(_TINY, min(_SLIGHT, max(abs(usual.low), abs(usual.high))) if usual else 0.0)


def moved(edition: Edition, key: str) -> str:
    view = edition.views[key]
    rate = view.at(view.rates.monthly)
    if is_slight(edition, key):
        return edition.say("moved.slight", value=view.rate_text(rate))
    return view.phrase("moved", rate)


def caution(edition: Edition, key: str) -> str:
    view, usual = edition.views[key], edition.release.revision_ranges.get(key)
    rate = view.at(view.rates.monthly)
    within = (
        usual and view.rates.percent and view.direction(rate) != "flat" and usual.low < -rate < usual.high
    )
    return edition.say("headline.caution") if within or is_slight(edition, key) else ""


def largest_since(view: SeriesView, rates: Floats, phrase: str = "since") -> str:
    """By the printed rates, so that no table contradicts it."""
    way = view.direction(view.at(rates))
    earlier = rounded_all(rates[: view.now - view.axis.first], view.rate_digits)
    if way == "flat" or np.isfinite(earlier).sum() < 2 * 12:
        return ""
    sign = 1 if way == "up" else -1
    rivals = np.flatnonzero(sign * earlier >= sign * view.printed(view.at(rates)))
    if not rivals.size:
        return view.say(f"{phrase}.record_{way}", start=view.say.period(view.axis.first))
    if len(earlier) - rivals[-1] < _LONG_AGO:
        return ""
    month = view.say.period(view.axis.first + int(rivals[-1]))
    return view.say(f"{phrase}.{way}", month=month, value=view.rate_text(float(earlier[rivals[-1]])))


def title(edition: Edition, key: str) -> str:
    say, view = edition.say, edition.views[key]
    rate, month = view.at(view.rates.monthly), say.month_name(edition.now)

    def worded(phrase: str, **words: str) -> str:
        if is_slight(edition, key):
            return say(f"{phrase}.slight", value=view.rate_text(rate), month=month, **words)
        return view.phrase(phrase, rate, month=month, **words)

    if subject := edition.text(edition.publication.series[key].subject):
        bare = re.sub(f"^(?:{say('headline.articles')}) ", "", subject, flags=re.IGNORECASE)
        return capitalised(worded("headline.title", subject=bare))
    label = edition.title if edition.label(key).casefold() == "total" else edition.label(key)
    return worded("headline.label_title", label=label)


def lead(view: SeriesView) -> str:
    yearly, twelve = view.at(view.rates.yearly), view.at(view.rates.twelve_months)
    if math.isnan(yearly):
        return ""
    values = {"then": view.say.period(view.now - 12), "yearly": view.phrase("standing", yearly)}
    if math.isnan(twelve):
        return capitalised(view.say("headline.short_lead", **values))
    return capitalised(view.say("headline.lead", twelve=view.phrase("standing", twelve), **values))


def month_before(view: SeriesView) -> str:
    """`fevereiro`, with its year when that differs."""
    return view.say.month_name(view.now - 1) if view.now % 12 else view.say.period(view.now - 1)


def monthly(edition: Edition, key: str) -> str:
    view = edition.views[key]
    return view.say(
        "headline.monthly",
        month=view.say.period(view.now),
        subject=edition.subject(key),
        moved=moved(edition, key),
        before=month_before(view),
    )


def run(view: SeriesView) -> str:
    """The run that this month extends or breaks."""
    say, rates = view.say, view.rates.monthly
    rate, earlier, length = view.at(rates), view.at(rates, 1), view.run(rates)
    if length > 1 and view.direction(rate) == "flat":
        return say("run.flat", months=say.cardinal(length, "masculine_cardinals"))
    if length > 1:
        total = view.rate_text(abs(view.since(view.now - length)))
        return say(f"run.{view.direction(rate)}", rank=say.ordinal(length), total=total)
    if math.isnan(earlier):
        return ""
    if (broken := view.run(rates, 1)) > 1 and view.direction(earlier) != "flat":
        return say(f"run.ends_{view.direction(earlier)}", count=say.cardinal(broken))
    return ""


def background(edition: Edition, key: str) -> list[str]:
    """The run and the revision, or else last month's rate."""
    view = edition.views[key]
    if math.isnan(view.at(view.figures.original)):
        return [view.say("headline.estimated")]
    sentences, earlier = [run(view), revised(edition, key)], view.at(view.rates.monthly, 1)
    if any(sentences) or math.isnan(earlier):
        return sentences
    return [view.phrase("run.before", earlier, month=view.say.month_name(view.now - 1))]


def moving_average(view: SeriesView) -> str:
    rate = view.at(view.rates.moving_average)
    if math.isnan(rate):
        return ""
    return view.say("headline.average", moved=view.phrase("moved", rate), month=view.say.month_name(view.now))


def yearly(view: SeriesView) -> str:
    say, rate = view.say, view.at(view.rates.yearly)
    if math.isnan(rate):
        return ""
    values = {"then": say.period(view.now - 12), "change": view.phrase("change", rate)}
    if (length := view.run(view.rates.yearly)) > 1 and view.direction(rate) != "flat":
        return say("headline.yearly_run", rank=say.ordinal(length), **values)
    return say("headline.yearly", **values)


def days(view: SeriesView, state: str | None) -> str:
    if math.isnan(view.at(view.rates.yearly)):
        return ""
    then, now = (int(count) for count in working_days(Axis(view.now - 12, 13), state)[[0, -1]])
    key = "headline.same_days" if now == then else "headline.days"
    return view.say(key, days=now, other=then, then=view.say.period(view.now - 12))


def accumulated(view: SeriesView) -> str:
    """In January the year to date is the month itself, and in December it is the twelve months."""
    year, twelve = view.at(view.rates.year_to_date), view.at(view.rates.twelve_months)
    changes = {
        name: view.phrase("standing", rate)
        for name, rate in (("year", year), ("twelve", twelve))
        if math.isfinite(rate) and (name != "year" or view.now % 12)
    }
    if view.now % 12 == 11 and "year" in changes:
        return view.say("accumulated.december", number=view.now // 12, year=changes["year"])
    return view.say(f"accumulated.{'_'.join(changes)}", **changes) if changes else ""


def since_pandemic(view: SeriesView) -> float:
    return view.since(BEFORE_PANDEMIC) if view.now > BEFORE_PANDEMIC else math.nan


def level(view: SeriesView, subject: str) -> str:
    """The distance from February 2020 and from the record."""
    say, adjusted = view.say, view.figures.published[: view.now - view.axis.first]
    record = view.axis.first + int(np.nanargmax(adjusted))
    distance, pandemic, parts = view.since(record), since_pandemic(view), []
    if record != BEFORE_PANDEMIC and math.isfinite(pandemic):
        parts.append(view.phrase("level.pandemic", pandemic))
    if math.isfinite(distance):
        when = say("level.at_pandemic") if record == BEFORE_PANDEMIC else say.period(record)
        parts.append(view.phrase("level.record", distance, month=when, start=say.period(view.axis.first)))
    if not parts:
        return ""
    return say("level.sentence", subject=subject, position=f" {say('and')} ".join(parts))


def official(view: SeriesView, of_source: str) -> str:
    rate = view.at(view.official_monthly)
    if math.isnan(rate):
        return ""
    if view.figures.borrowed:
        return view.say("headline.borrowed", of_source=of_source)
    same = view.printed(rate) == view.printed(view.at(view.rates.monthly))
    key = "headline.official_same" if same else "headline.official"
    return view.say(key, of_source=of_source, change=view.phrase("change", rate))


def revised(edition: Edition, key: str) -> str:
    """Readers remember the last headline, so a change to it is told at once. A rerun's was this month's."""
    view, back = edition.views[key], int(math.isnan(edition.earlier_rate(key, edition.now)))
    last = edition.now - back
    before, after = edition.earlier_rate(key, last), view.at(view.rates.monthly, back)
    if math.isnan(before + after) or view.printed(before) == view.printed(after):
        return ""
    rates = {"before": view.rate_text(before), "after": view.rate_text(after)}
    return view.say("headline.revised", month=view.say.month_name(last), **rates)


def paragraphs(edition: Edition, key: str) -> list[str]:
    """The whole story of the leading series."""
    view, subject = edition.views[key], edition.subject(key)
    return _joined(
        [
            monthly(edition, key),
            largest_since(view, view.rates.monthly) if not is_slight(edition, key) else "",
            *background(edition, key),
            caution(edition, key),
            moving_average(view),
            official(view, edition.of_source),
        ],
        [
            yearly(view),
            largest_since(view, view.rates.yearly, "since_yearly"),
            days(view, edition.publication.state),
            accumulated(view),
        ],
        [level(view, subject)],
        [] if view.rates.percent else [edition.say("headline.differences")],
    )


def brief(edition: Edition, key: str) -> list[str]:
    """One paragraph, for the other headline series and for totals that have a subject."""
    view = edition.views[key]
    opening = edition.say(
        "headline.also", subject=edition.subject(key), moved=moved(edition, key), before=month_before(view)
    )
    source = official(view, edition.of_source) if view.figures.borrowed else ""
    month = [capitalised(opening), *background(edition, key), caution(edition, key), source]
    return _joined([*month, yearly(view), accumulated(view)])


def _joined(*groups: list[str]) -> list[str]:
    return [text for sentences in groups if (text := " ".join(filter(None, sentences)))]
