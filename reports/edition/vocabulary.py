"""The engine's names, verdicts and notices in the reader's language."""

from __future__ import annotations

import re
from functools import cache

from reports.layout.document import Cell, Span
from reports.release.old_notices import coded
from reports.release.series import Check, Details, month_ordinal
from reports.text.language import Language, capitalised
from x11.core.notices import Message
from x11.diagnostics import GRADES, TITLES
from x11.diagnostics.quality.score import POINTS, WEIGHTS

# The diagnostics whose verdicts share their words, by the start of their keys.
_VERDICT_FAMILIES = (
    ("presence", ("stable_seasonality", "kruskal_wallis", "qs_original", "spectrum_original", "friedman")),
    ("leftover", ("residual_seasonality", "qs_", "seasonal_f_")),
    ("trading_day", ("trading_day_",)),
    ("spectrum", ("spectrum_",)),
)
_MONTH = re.compile(r"(?<![\w/-])\d{4}-(?:0[1-9]|1[0-2])(?![\w/-])")


def method_name(say: Language, method: str) -> str:
    return say.get(f"method.{method}.name", method)


def mode_name(say: Language, mode: str) -> str:
    return say.get(f"mode.{mode}", mode)


def term_name(say: Language, name: str) -> str:
    """A regressor or a coefficient: `td`, `Easter[8]`, `sma1`. A user's own keeps its name."""
    found = re.fullmatch(r"(easter|workingdays|s?ar|s?ma)\[?(\d+|(?<=\[)\w+)\]?", name.lower())
    if found:
        return say(f"term_with.{found[1]}", detail=found[2].upper())
    return say.get(f"term.{name.lower().replace(' ', '_')}", name)


def grade_cell(say: Language, grade: str) -> Cell:
    """A traffic light that sorts from the best to the worst. Any other state is an empty circle."""
    ranks: dict[str, int] = {name: rank for rank, name in enumerate(GRADES)}
    return Cell(say(f"grade.{grade}"), ranks.get(grade), grade=grade if grade in ranks else "absent")


def check_title(say: Language, key: str) -> str:
    return say.get(f"check.{key}", TITLES.get(key, key))


def verdict(say: Language, check: Check) -> Span:
    """The engine's own sentence, unless the language has one for this diagnostic and grade."""
    key = next((key for key in _verdict_keys(check.key, check.grade) if key in say), None)
    return Span(say(key)) if key else english(say, check.verdict)


@cache
def _verdict_keys(check: str, grade: str) -> list[str]:
    family = next((name for name, starts in _VERDICT_FAMILIES if check.startswith(starts)), check)
    family = "m" if re.fullmatch(r"m\d+|q2?", check) else family
    return [f"verdict.{family}.{each}" for each in (grade, grade.replace("severe", "bad"))]


def main_fault(details: Details) -> Check | None:
    """The test that weighs most against the adjustment."""
    faults = [check for check in details.checks if check.key in WEIGHTS and check.grade != "good"]
    return max(faults, key=lambda check: WEIGHTS[check.key] * POINTS[check.grade], default=None)


def notice(say: Language, text: str) -> Span:
    """A remark of the program's, as a sentence with its months in words."""

    def dated(words: str) -> str:
        return _MONTH.sub(lambda month: say.period(month_ordinal(month[0])), words)

    if isinstance(message := coded(text), Message) and f"notice.{message.code}" in say:
        values = dict(message.values)
        if "release" in values:
            values["month"] = str(values["release"]).split("/")[-2:][0]
        return Span(dated(say(f"notice.{message.code}", **values)))
    return english(say, capitalised(dated(text) if say.code == "en" else text).removesuffix(".") + ".")


def english(say: Language, text: str) -> Span:
    """Marked, so that a screen reader changes its voice."""
    return Span(text, lang="" if say.code == "en" else "en")
