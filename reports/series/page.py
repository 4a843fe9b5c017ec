"""The page of one series: its figures, components, model and diagnostics."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import groupby
from typing import cast

from reports.edition import vocabulary
from reports.edition.view import SeriesView
from reports.layout.document import (
    Block,
    Cell,
    Column,
    Document,
    Facts,
    Grid,
    Heading,
    KeyFigure,
    KeyFigures,
    Notice,
    Panels,
    Paragraph,
    Rich,
    Row,
    Span,
    number_cell,
)
from reports.release.series import Adjusted, Check, FittedModel, outlier_dates
from reports.render.html import standalone_page
from reports.series import charts as series_charts
from reports.text.language import Language, capitalised
from reports.text.settings import Settings
from x11.core.matching import MATCH
from x11.diagnostics import TITLES, Finding, Grade
from x11.regarima.fit import Coefficient

_RATE_YEARS = 5


def series_report(
    title: str,
    series: Adjusted | Mapping[str, Adjusted],
    settings: Settings = Settings(),
    *,
    simulated: bool = False,
) -> str:
    """One HTML file about a series that belongs to no release, or about several by name."""
    say = Language(settings)
    if isinstance(series, Adjusted):
        blocks, lead = series_blocks(say, series), capitalised(say.span(series.figures.axis))
    else:
        blocks, lead = list(_several(say, series)), ""
    return standalone_page(Document(title, blocks, say("series.kicker"), lead), settings, simulated=simulated)


def _several(say: Language, series: Mapping[str, Adjusted]) -> Iterator[Block]:
    views = [(name, f"series-{n}", SeriesView(say, part)) for n, (name, part) in enumerate(series.items(), 1)]
    columns = [Column(say(key), numeric=False) for key in ("table.series", "table.grade", "fact.span")]
    rows = [
        Row(
            [Cell(name, href=f"#{anchor}"), vocabulary.grade_cell(say, view.grade), Cell(say.span(view.axis))]
        )
        for name, anchor, view in views
    ]
    if len(rows) > 1:
        yield Grid(say("overview.title"), columns, rows, sortable=True)
    for name, anchor, view in views:
        yield Heading(name, anchor)
        for block in view_blocks(view, prefix=f"{anchor}-"):
            yield replace(block, level=3) if isinstance(block, Heading) else block


def series_blocks(say: Language, adjusted: Adjusted) -> list[Block]:
    return list(view_blocks(SeriesView(say, adjusted)))


def view_blocks(view: SeriesView, unit: str = "", official: str = "", prefix: str = "") -> Iterator[Block]:
    """`official` names the source's own adjusted series. `prefix` keeps anchors apart on a shared page."""
    say, details = view.say, view.details
    yield key_figures(view)
    if view.figures.borrowed:
        yield Paragraph(say("series.borrowed", official=official or say("component.official")))
    elif view.has_stand_in:
        yield Paragraph(say("series.stand_in"))
    if assessment := _assessment(view):
        yield Paragraph([*assessment, " ", Span(say("series.see_diagnostics"), f"#{prefix}diagnostics")])
    if details.notices:
        yield Notice(say("series.notices"), [[vocabulary.notice(say, text)] for text in details.notices])
    yield Heading(say("series.figures"), f"{prefix}figures")
    yield series_charts.levels_chart(
        view, say("chart.levels"), unit, official=official or say("component.official")
    )
    yield series_charts.rates_chart(view, _RATE_YEARS)
    yield recent_table(view, say("series.recent"), unit)
    yield Heading(say("series.components"), f"{prefix}components")
    yield from series_charts.component_charts(view)
    yield series_charts.si_chart(view)
    yield Heading(say("series.model"), f"{prefix}model")
    yield Facts(list(_facts(view)))
    if details.model:
        yield from _coefficient_tables(view, details.model)
    charts = [series_charts.spectrum_chart(say, each, view.axis.frequency) for each in details.spectra]
    charts += [series_charts.acf_chart(view)] if details.acf else []
    if charts or details.checks:
        yield Heading(say("series.diagnostics"), f"{prefix}diagnostics")
    if charts:
        yield Panels(charts)
    if details.checks:
        yield _checks_table(say, details.checks)


def _assessment(view: SeriesView) -> list[str | Span]:
    say, score = view.say, view.details.check("quality_score")
    if score is None:
        return []
    verdicts = [vocabulary.verdict(say, replace(score, grade=cast(Grade, view.grade)))]
    fault = view.decisive_fault if score.grade == "good" else vocabulary.main_fault(view.details)
    if fault:
        reason = vocabulary.verdict(say, fault)
        verdicts.append(replace(reason, text=f"{vocabulary.check_title(say, fault.key)}: {reason.text}"))
    light = Span(say(f"grade.{view.grade}") + ".", grade=view.grade)
    return [light, *(part for verdict in verdicts for part in (" ", verdict))]


def key_figures(view: SeriesView, remark: str = "") -> KeyFigures:
    """The four rates. `remark` goes under the first."""
    say, frequency, rates = view.say, view.axis.frequency, view.rates
    before, last_year = (say.short_period(view.now - back, frequency) for back in (1, frequency))
    items = [
        (say("key.against", then=before), rates.monthly, say("key.adjusted"), remark),
        (say("key.against", then=last_year), rates.yearly, say("key.raw"), ""),
        (say("key.year_to_date"), rates.year_to_date, say("key.same_period"), ""),
        (say(f"frequency.{frequency}.twelve"), rates.twelve_months, say("key.period_before"), ""),
    ]
    return KeyFigures(
        [
            KeyFigure(label, view.rate_text(rate := view.at(values)), detail, view.direction(rate), extra)
            for label, values, detail, extra in items
        ]
    )


def recent_table(view: SeriesView, title: str, unit: str = "", *, trend: bool = True) -> Grid:
    """The last year and the period that it is compared with, the newest first."""
    say, figures, rates, frequency = view.say, view.figures, view.rates, view.axis.frequency
    levels, changes = (
        unit or say("table.level"),
        say("table.changes" if rates.percent else "table.differences"),
    )
    shown = {"original": figures.original, "adjusted": figures.published} | (
        {"trend": figures.trend} if trend else {}
    )
    columns = [
        Column(say(f"frequency.{frequency}.period"), numeric=False),
        Column(say(f"frequency.{frequency}.previous"), group=changes, strong=True),
        Column(say("table.moving_average"), group=changes),
        Column(say("table.yearly"), group=changes),
        Column(say("table.year_to_date"), group=changes),
        Column(say(f"frequency.{frequency}.twelve_short"), group=changes),
        *(Column(say(f"table.{name}"), group=levels, minor=not trend) for name in shown),
    ]
    every_rate = (rates.monthly, rates.moving_average, rates.yearly, rates.year_to_date, rates.twelve_months)
    rows = [
        Row(
            [
                Cell(say.short_period(view.now - back, frequency)),
                *(number_cell(say, view.at(values, back), view.rate_digits) for values in every_rate),
                *(view.level_cell(view.at(values, back)) for values in shown.values()),
            ],
            "item" if back else "total",
        )
        for back in range(frequency + 1)
    ]
    return Grid(title, columns, rows, note=say("table.recent_note"))


def _facts(view: SeriesView) -> Iterator[tuple[str, Rich]]:
    say, details, model = view.say, view.details, view.details.model
    yield say("fact.span"), capitalised(say.span(view.axis))
    yield say("fact.method"), vocabulary.method_name(say, details.method)
    yield say("fact.mode"), vocabulary.mode_name(say, details.mode)
    if model:
        scale = "fact.arima_power" if model.power else "fact.arima_log" if model.log else "fact.arima_level"
        yield say("fact.arima"), say(scale, arima=model.arima, transform=model.power)
        names = [vocabulary.term_name(say, name) for name in model.regressors]
        yield say("fact.regressors"), ", ".join(names) or say("none")
        yield (
            say("fact.extension"),
            say("fact.extended", forecasts=model.forecasts, backcasts=model.backcasts),
        )
        if model.aicc is not None:
            yield "AICC", say.number(model.aicc, 2)
    for key, value in details.decisions.items():
        if f"decision.{key}" in say:
            yield say(f"decision.{key}"), _decision(say, value)
    if (gap := view.official_gap) and gap.largest <= MATCH:
        yield say("fact.gap"), say("fact.gap_none", limit=say.number(MATCH, 3))
    elif gap:
        period = say.period(gap.ordinal, view.axis.frequency)
        yield say("fact.gap"), say("fact.gap_value", value=say.number(gap.largest, 3), period=period)


def _decision(say: Language, value: str | int | float) -> str:
    if isinstance(value, str):
        return re.sub(r"s(\d+)x(\d+)", r"\1×\2", value).replace("stable", say("stable_filter"))
    return say.number(value, 0 if isinstance(value, int) else _digits(value, 3))


def _digits(value: float, significant: int) -> int:
    size = math.floor(math.log10(abs(value))) if value and math.isfinite(value) else 0
    return min(max(significant - 1 - size, 0), 8)


def _coefficient_tables(view: SeriesView, model: FittedModel) -> Iterator[Grid]:
    say = view.say
    numbers = [Column(say(f"table.{name}")) for name in ("estimate", "standard_error", "t")]
    terms, outliers = [], []
    for coefficient in model.coefficients:
        name, estimates = coefficient.name, _estimates(say, coefficient)
        if dates := outlier_dates(name, view.axis.frequency):
            kind = Cell(say(f"outlier.{name[:2].lower()}"))
            origin = Cell(
                say("outlier.found" if coefficient.found else "outlier.listed"), strong=coefficient.found
            )
            when = Cell("–".join(say.short_period(date, view.axis.frequency) for date in dates))
            outliers.append((dates[0], Row([Cell(name), when, kind, origin, *estimates])))
        else:
            terms.append(Row([Cell(vocabulary.term_name(say, name)), *estimates]))
    if terms:
        columns = [Column(say("table.term"), numeric=False), *numbers]
        yield Grid(say("series.coefficients"), columns, terms, note=say("series.coefficients_note"))
    if outliers:
        words = [
            Column(say(f"table.{name}"), numeric=False) for name in ("outlier", "date", "kind", "origin")
        ]
        rows = [row for _, row in sorted(outliers, key=lambda pair: pair[0])]
        yield Grid(say("series.outliers"), [*words, *numbers], rows)


def _estimates(say: Language, coefficient: Coefficient) -> list[Cell]:
    value = number_cell(say, coefficient.value, 4)
    if coefficient.fixed or not coefficient.standard_error:
        return [value, Cell(say("series.fixed") if coefficient.fixed else ""), Cell("")]
    return [value, number_cell(say, coefficient.standard_error, 4), number_cell(say, coefficient.t_value, 2)]


def _checks_table(say: Language, checks: tuple[Check, ...]) -> Grid:
    columns = [
        Column(say("table.check"), numeric=False),
        Column(say("table.statistic")),
        Column(say("table.p_value")),
        Column(say("table.grade"), numeric=False),
        Column(say("table.verdict"), numeric=False),
    ]
    rows = []
    for group, members in groupby(checks, key=_group):
        rows.append(Row([Cell(say.get(f"check_group.{group}", group))], "section"))
        for check in members:
            verdict = vocabulary.verdict(say, check)
            cells = [
                Cell(vocabulary.check_title(say, check.key)),
                number_cell(say, check.statistic, 2),
                Cell(say.p_value(check.p_value)),
                vocabulary.grade_cell(say, check.grade),
                Cell(verdict.text, lang=verdict.lang),
            ]
            rows.append(Row(cells))
    return Grid(say("series.checks"), columns, rows, note=say("series.checks_note"))


def _group(check: Check) -> str:
    if check.key not in TITLES:
        return "overall"
    return Finding(key=check.key, statistic=check.statistic, grade=check.grade, verdict="").group
