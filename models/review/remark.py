"""What the review says about a model, as data for a report to put into words."""

from __future__ import annotations

from typing import Literal, NamedTuple, TypeAlias

Code: TypeAlias = Literal[
    # Why a combination is out of a series' contest.
    "failed", "autocorrelated", "none_passes", "too_short",
    # How a model came about.
    "identified", "dropped", "raised",
    # Why it replaces the one in force.
    "no_model", "current_fails", "removes_seasonality", "passes_ljung_box", "forecasts_better",
    # Why it does not.
    "not_identified", "same", "leaves_seasonality", "fails_ljung_box", "forecasts_worse",
    "not_clearly_better", "matches_official",
]  # fmt: skip


class Remark(NamedTuple):
    code: Code
    #: A name or an engine's message, and a figure, where the words need them.
    text: str = ""
    figure: float = 0.0
