"""The notices that version 1 of the store kept as bare English sentences. Nothing else reads a sentence."""

from __future__ import annotations

import re

from x11.core.notices import Message

_NOTICES = {
    "outside": re.compile(r"(?P<name>\S+) falls outside the data and was left out\.?"),
    "too_soon": re.compile(r"(?P<name>\S+) cannot yet be told from the other recent outliers.*"),
    "still_holiday": re.compile(r"(?P<name>\S+) falls in the same period in every year.*"),
    "no_noise": re.compile(r"the series has too little noise.*"),
    "gaps": re.compile(r"missing values were estimated by the model: (?P<periods>.+)"),
    "no_set": re.compile(
        r"No model set is in force for (?P<month>\S+); using the earliest, (?P<name>\S+), .*"
    ),
    "long_filter": re.compile(r"The 3x15 seasonal filter needs 20 years.*"),
    "negative_trend": re.compile(r"The trend fell to zero or below.*"),
    "late_parts": re.compile(r"some parts start in (?P<start>\S+); before that.*"),
    "poor_fit": re.compile(r"the weighted raw parts miss the raw total.*"),
    "early_base": re.compile(r"the data end in (?P<month>\S+), too early for .* starts in (?P<year>\d+);.*"),
    "no_backcasts": re.compile(r"no backcasts were made.*"),
    "carried_over": re.compile(r"refresh policy .* carried over from (?P<release>\S+)"),
    "factors_ran_out": re.compile(r"the projected factors have run out.*"),
    "unsuited": re.compile(r"the earlier model does not suit the new data.*"),
    "unidentified": re.compile(r"automatic identification failed, so (?P<arima>.+?) was used.*"),
    "no_candidate": re.compile(r"no candidate model passed: (?P<arima>.+?) gives.*"),
    "substituted": re.compile(
        r"(?:.* in the place of )?(?P<given>\(.*\))(?:, as SEATS would| has no admissible decomposition;.*)"
    ),
    "weekly_cycle": re.compile(r"the model has a cycle at the trading days' frequency.*"),
    "no_seasonal": re.compile(r"(?P<arima>.+) has no seasonal component, so.*"),
}


def coded(notice: str) -> str:
    """As a `Message`, if it is one or is a sentence that version 1 wrote."""
    for code, pattern in () if isinstance(notice, Message) else _NOTICES.items():
        if found := pattern.fullmatch(notice):
            return Message.load({"code": code, "values": found.groupdict(), "text": notice})
    return notice
