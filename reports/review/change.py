"""The evidence for replacing one series' model."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from models.review import Assessment, SeriesReview
from reports.layout.charts import FAINT, MAIN, Pen, Trace, time_chart
from reports.layout.document import (
    Block,
    Cell,
    Column,
    Facts,
    Grid,
    Heading,
    Paragraph,
    Row,
    Span,
    number_cell,
)
from reports.review.words import Words
from reports.text.language import capitalised

_FLIP = Pen("#c2571a", 7.0)
_BEFORE = FAINT._replace(width=1.8, dashes=(5, 3))


def anchor(series: str) -> str:
    return f"series-{series}"


def largest_revision(each: SeriesReview) -> float | None:
    """Of the last monthly rates, in percentage points."""
    if not (each.current and each.candidate):
        return None
    return float(np.abs(each.candidate.rates.values - each.current.rates.values).max())


def change_blocks(series: str, title: str, each: SeriesReview, words: Words) -> list[Block]:
    sides = {name: side for name, side in (("current", each.current), ("new", each.candidate)) if side}
    facts = [
        (words(name), " ".join((words.orders(side.model), *side.model.regressors)))
        for name, side in sides.items()
    ]
    facts.append((words("changes.steps"), "; ".join(map(words.remark, each.steps))))
    blocks: list[Block] = [
        Heading(title, anchor(series), level=3),
        Paragraph([Span(series, style="code"), f" {capitalised(words.remark(each.reason))}."]),
        Facts(facts),
        _diagnostics(sides, words),
    ]
    if each.current and each.candidate:
        blocks += _rates(each, each.current, each.candidate, words)
    return blocks


def _diagnostics(sides: dict[str, Assessment], words: Words) -> Grid:
    say = words.say

    def lags(found: tuple[int, ...]) -> Cell:
        return Cell(", ".join(map(str, found)) or words("measure.no_lag"))

    def ljung_box(side: Assessment) -> Cell:
        test = side.autocorrelation
        return Cell(say.p_value(test.p_value), test.p_value, grade="good" if test.passes_ljung_box else "bad")

    def errors(sample: int) -> Callable[[Assessment], Cell]:
        return lambda side: Cell(
            " / ".join(say.number(x, 2) for x in side.errors[sample]) if side.errors else "–"
        )

    measures: dict[str, Callable[[Assessment], Cell]] = {
        "ljung_box": ljung_box,
        "acf": lambda side: lags(side.autocorrelation.acf),
        "pacf": lambda side: lags(side.autocorrelation.pacf),
        "in_sample": errors(0),
        "out_of_sample": errors(1),
        "median": lambda side: number_cell(say, side.errors.median if side.errors else None, 2),
        "aicc": lambda side: number_cell(say, side.aicc, 1),
        "outliers": lambda side: number_cell(say, side.outliers, 0),
        "q": lambda side: number_cell(say, side.q, 2),
        "seasonality": lambda side: Cell(words.yes_or_no(side.residual_seasonality)),
    }
    columns = [Column(words("measure.title"), numeric=False), *(Column(words(name)) for name in sides)]
    rows = [
        Row([Cell(words(f"measure.{name}")), *map(cell, sides.values())]) for name, cell in measures.items()
    ]
    return Grid(words("changes.diagnostics"), columns, rows)


def _rates(each: SeriesReview, before: Assessment, after: Assessment, words: Words) -> list[Block]:
    say, axis, flips = words.say, after.rates.axis, each.sign_changes
    old, new, months = before.rates.values, after.rates.values, say.short_periods(axis)
    marks = np.full(axis.length, np.nan)
    marks[flips] = new[flips]
    traces = [Trace(words("current"), old, _BEFORE), Trace(words("new"), new, MAIN)]
    traces += [Trace(words("changes.flip"), marks, _FLIP, "dots")] * bool(flips.size)
    flipped = [
        f"{months[at]} ({say.percent(old[at], signed=True)} → {say.percent(new[at], signed=True)})"
        for at in flips
    ]
    note = words("changes.flips", months=say.join(flipped)) if flipped else words("changes.no_flip")
    subtitle = words("changes.largest", points=say.points(largest_revision(each) or 0.0))
    title = words("changes.rates", count=axis.length)
    return [time_chart(say, title, axis, traces, subtitle=subtitle, note=note, baseline=0.0, short=True)]
