"""A run's outcome in a few lines."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import groupby

from flows.release.outcome import Headline, Outcome
from flows.runtime.console import say
from flows.runtime.errors import DONE, DRAFT
from flows.schedule.announcements import sentence
from flows.sources.words import some
from reports.release import Concern

_MOST_LINES, _MOST_NAMES = 4, 6


def print_outcome(outcome: Outcome) -> int:
    """Returns the exit status."""
    draft = outcome.status == "draft"
    mark = " SIMULATED figures." if outcome.simulated else ""
    counts = f"{outcome.adjusted} of {outcome.wanted} series, model set {outcome.models}.{mark}"
    if not outcome.new:
        say(sentence(outcome), "bold")
    elif draft:
        say(f"Held {outcome.release} as a draft: {counts}", "bold yellow")
    else:
        say(f"Published {outcome.release}: {counts}", "bold green")
    if outcome.inferred or outcome.official:
        borrowed = f"; {outcome.official} printed as the source's own figures" if outcome.official else ""
        say(f"  Following the source: {outcome.inferred} series under inferred models{borrowed}.")
    width = max(len(each.series) for each in outcome.headlines)
    for headline in outcome.headlines:
        say(f"  {headline.series:<{width}}  {_figures(headline)}")
    for line in concern_lines(outcome.holds):
        say(f"held: {line}", "red")
    for line in concern_lines(outcome.warnings if outcome.new else ()):
        say(f"warning: {line}", "yellow")
    say(f"Bulletin: {outcome.bulletin}")
    if draft:
        partial = all(each.code in ("missing", "failed") for each in outcome.holds)
        other = "run again with --allow-partial" if partial else "correct the data and run again"
        if all(each.code == "sign-off" for each in outcome.holds):
            say(f"To add your own text: dessaz comment {outcome.release} FILE.md")
            say(f"To publish it: dessaz approve {outcome.release}")
            return DRAFT
        say(f'To publish it: dessaz approve {outcome.release} --reason "...", or {other}.')
        say(f"Every finding: dessaz releases {outcome.release}")
    return DRAFT if draft else DONE


def concern_lines(concerns: Sequence[Concern]) -> list[str]:
    """Series with the same finding share a line, and each kind of finding has a few lines at most."""
    lines = []
    for code, group in groupby(sorted(concerns, key=lambda each: each.code), lambda each: each.code):
        names: dict[str, list[str]] = {}
        for concern in group:
            names.setdefault(concern.message, []).extend(filter(None, [concern.series]))
        found = [f"{code}: {_listed(series)}{message}" for message, series in names.items()]
        # No contradiction of the source may hide behind "and 5 more".
        if len(found) > _MOST_LINES and code != "official-rate":
            rest = sum(len(series) or 1 for series in list(names.values())[_MOST_LINES - 1 :])
            found[_MOST_LINES - 1 :] = [f"{code}: and {rest} more"]
        lines += found
    return lines


def _listed(series: list[str]) -> str:
    return f"{some(series, _MOST_NAMES)}: " if series else ""


def _figures(headline: Headline) -> str:
    text = f"{headline.period}  {headline.adjusted:7.2f}"
    if headline.rate is not None:
        text += f"  {headline.rate:+z.1f}% on the month"
    if usual := headline.usual_revision:
        text += f" (usual revision {usual.low:+z.1f} to {usual.high:+z.1f})"
    return text
