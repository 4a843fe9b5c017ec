"""How good the adjustments are, and how far they lie from the source's own."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator

from reports.edition import concerns, vocabulary
from reports.edition.edition import Edition
from reports.edition.rates import Rates
from reports.edition.view import SeriesView
from reports.layout.document import Block, Bullets, Cell, Column, Grid, Heading, Paragraph, Row, number_cell
from x11.core.matching import MATCH
from x11.diagnostics import GRADES

_M_STATISTICS = (*(f"m{number}" for number in range(1, 12)), "q")
#: Each column's test, its title, and whether it shows the p-value rather than the statistic.
_TESTS = (
    ("stable_seasonality", "F", False), ("stable_seasonality", "p", True),
    ("moving_seasonality", "F", False), ("moving_seasonality", "p", True),
    ("qs_adjusted", "QS (p)", True), ("seasonal_f_adjusted", "F (p)", True),
    ("ljung_box", "Q", False), ("ljung_box", "p", True),
)  # fmt: skip
_NOT_APPLICABLE = ".."


def blocks(edition: Edition) -> Iterator[Block]:
    say, views = edition.say, edition.views.values()
    yield Heading(say("quality.heading"), "quality")
    grades = Counter(view.grade for view in views)
    tally = [say.counted(f"quality.grade.{g}", grades[g]) for g in (*GRADES, "unrated") if grades[g]]
    yield Paragraph(say("quality.opening", tally=say.join(tally)))
    if warnings := concerns.worded(edition, edition.release.warnings):
        yield Paragraph(say("quality.warnings"))
        yield Bullets(warnings)
    if not edition.release.draft and (holds := concerns.worded(edition, edition.release.holds)):
        yield Paragraph(say("quality.overruled"))
        yield Bullets(holds)
    yield from _faults(edition)
    yield _tests(edition)
    if any(view.details.check("q") for view in views):
        columns = [Column(key.upper()) for key in _M_STATISTICS]
        yield _by_series(edition, "quality.m", columns, _m_cells)
    yield from _official(edition)


def _faults(edition: Edition) -> Iterator[Grid]:
    say, rows = edition.say, []
    for key, view in edition.views.items():
        if view.grade in ("bad", "severe") and (fault := vocabulary.main_fault(view.details)):
            verdict = vocabulary.verdict(say, fault)
            why = Cell(verdict.text, lang=verdict.lang, detail=vocabulary.check_title(say, fault.key))
            rows.append(Row([edition.listed_cell(key), vocabulary.grade_cell(say, view.grade), why]))
    columns = [
        Column(say("table.series"), numeric=False, width=1),
        Column(say("table.grade"), numeric=False),
        Column(say("quality.fault"), numeric=False, width=1),
    ]
    if rows:
        yield Grid(say("quality.faults"), columns, rows)


def _by_series(
    edition: Edition, key: str, columns: list[Column], cells: Callable[[SeriesView], list[Cell]]
) -> Grid:
    """A row for each series that has cells, under the titles of the bulletin's tables."""
    say, rows, groups = edition.say, list[Row](), list(edition.groups())
    for title, names in groups:
        found = {series: cells(edition.views[series]) for series in names}
        lines = [Row([edition.name_cell(series, names[series]), *c]) for series, c in found.items() if c]
        rows += [Row([Cell(title)], "section"), *lines] if lines and len(groups) > 1 else lines
    first = Column(say("table.series"), numeric=False, width=1)
    words = {"of_source": edition.of_source, "month": edition.month}
    note = edition.note(edition.views, say(f"{key}_note", **words))
    return Grid(say(f"{key}_table", **words), [first, *columns], rows, note=note)


def _tests(edition: Edition) -> Grid:
    say = edition.say
    columns = [Column(title, group=say(f"quality.group.{key}")) for key, title, _ in _TESTS]

    def cells(view: SeriesView) -> list[Cell]:
        tests = (_test_cell(view, key, p_value) for key, _, p_value in _TESTS)
        return [*tests, vocabulary.grade_cell(say, view.grade)]

    return _by_series(edition, "quality.tests", [*columns, Column(say("table.grade"), numeric=False)], cells)


def _test_cell(view: SeriesView, key: str, p_value: bool, digits: int = 1) -> Cell:
    if not (check := view.details.check(key)):
        return Cell(_NOT_APPLICABLE)
    text = view.say.p_value(check.p_value) if p_value else view.say.number(check.statistic, digits)
    return Cell(text, strong=check.grade in ("bad", "severe"))


def _m_cells(view: SeriesView) -> list[Cell]:
    return [_test_cell(view, key, False, 2) for key in _M_STATISTICS] if view.details.check("q") else []


def _official(edition: Edition) -> Iterator[Block]:
    say, source = edition.say, edition.of_source
    gaps = {key: view.official_gap.largest for key, view in edition.views.items() if view.official_gap}
    yield Heading(say("official.heading", of_source=source), "official")
    if not gaps:
        yield Paragraph(say("official.none", of_source=source))
        return
    close, worst = sum(gap <= MATCH for gap in gaps.values()), max(gaps, key=lambda key: gaps[key])
    sentences = [say.counted("official.opening", len(gaps), of_source=source)]
    if close == len(gaps):
        sentences.append(say("official.all_close", limit=say.number(MATCH, 3)))
    else:
        if close:
            sentences.append(say.counted("official.close", close, limit=say.number(MATCH, 3)))
        sentences.append(
            say("official.worst", value=say.number(gaps[worst], 3), title=edition.mention(worst))
        )
    yield Paragraph(" ".join(sentences))
    distance, rate = say("official.distance"), say("official.rate", month=say.short_period(edition.now))
    columns = [
        *(Column(say(f"official.{name}"), group=distance) for name in ("mean", "largest", "when")),
        *(Column(say(f"official.{name}"), group=rate) for name in ("ours", "theirs")),
    ]
    yield _by_series(edition, "official.gaps", columns, _official_cells)


def _official_cells(view: SeriesView) -> list[Cell]:
    say, gap = view.say, view.official_gap
    if gap is None:
        return []
    when = say.short_period(gap.ordinal) if gap.largest > MATCH else "–"
    own = Rates(view.axis, view.figures.original, view.figures.adjusted).monthly
    rates = [view.rate_cell(view.at(rates)) for rates in (own, view.official_monthly)]
    return [number_cell(say, gap.mean, 3), number_cell(say, gap.largest, 3), Cell(when), *rates]
