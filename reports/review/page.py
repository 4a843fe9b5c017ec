"""The review as a page: the verdicts first, then the evidence for each change, then the method."""

from __future__ import annotations

import numpy as np

from models.review import COMBINATIONS, Review, SeriesReview
from models.review.assessment import LEVEL, RATES
from models.review.proposal import CLEARLY_HIGHER, CLEARLY_LOWER
from models.schema.diff import diff_models
from reports.layout.document import (
    Block,
    Bullets,
    Cell,
    Column,
    Document,
    Grid,
    Heading,
    KeyFigure,
    KeyFigures,
    Notice,
    Paragraph,
    Row,
    number_cell,
)
from reports.release.series import month_ordinal
from reports.render.html import standalone_page
from reports.review.change import anchor, change_blocks, largest_revision
from reports.review.words import Words
from reports.text.settings import Settings


def review_page(review: Review, settings: Settings = Settings()) -> str:
    """One HTML file that needs no other."""
    words = Words(settings)
    say, publication, replaced = words.say, review.publication, review.replaced
    blocks: list[Block] = [_key_figures(review, words), *_notices(review, words)]
    blocks += [Heading(words("verdicts.title"), "verdicts"), _verdicts(review, words)]
    blocks += [Heading(words("changes.title"), "changes")]
    for key, each in replaced.items():
        blocks += change_blocks(key, publication.series[key].title(say.code), each, words)
    if not replaced:
        blocks.append(Paragraph(words("changes.none")))
    blocks += [Heading(words("contest.title"), "combinations"), _wins(review, words), _errors(review, words)]
    blocks += [Heading(words("method.title"), "method"), _method(words)]
    document = Document(
        publication.title[say.code],
        blocks,
        kicker=words("kicker"),
        lead=words(
            "lead.against" if review.current else "lead.first",
            month=say.period(month_ordinal(review.month)),
            current=review.current and review.current.name,
            proposed=review.proposed.name,
        ),
        name=f"{words('kicker')}: {publication.name}",
    )
    return standalone_page(document, settings, simulated=publication.simulated)


def _key_figures(review: Review, words: Words) -> KeyFigures:
    series, changed = review.series.values(), review.replaced.values()
    before = sum(not each.current.autocorrelation.passes_ljung_box for each in series if each.current)
    after = sum(not chosen.autocorrelation.passes_ljung_box for each in series if (chosen := each.chosen))
    flips = sum(len(each.sign_changes) for each in changed)
    compared = RATES * sum(each.current is not None for each in changed)
    return KeyFigures(
        [
            KeyFigure(words("key.replaced"), str(len(changed)), words("key.of_series", count=len(series))),
            KeyFigure(
                words("key.failing"), str(after), words("key.before", count=before) * bool(review.current)
            ),
            KeyFigure(words("key.flips"), str(flips), words("key.of_rates", count=compared)),
            KeyFigure(words("key.combination"), review.combination.algorithm, review.combination.calendar),
        ]
    )


def _notices(review: Review, words: Words) -> list[Block]:
    series, items = review.series, []
    if absent := len(review.publication.series) - len(series):
        items.append(words("notice.absent", count=absent))
    groups = {
        "unusable": [key for key, each in series.items() if not each.chosen],
        "no_seasonality": [
            k for k, e in series.items() if e.chosen and not e.chosen.identifiable_seasonality
        ],
        "matching": [key for key, each in series.items() if each.reason.code == "matches_official"],
        "leaving": [key for key, each in series.items() if each.leaves_official],
        "seasonality_left": [k for k, e in series.items() if e.chosen and e.chosen.residual_seasonality],
    }
    items += [words(f"notice.{name}", series=words.say.join(keys)) for name, keys in groups.items() if keys]
    return [Notice(words("notice.title"), items)] if items else []


def _name(review: Review, key: str, words: Words, detail: str) -> Cell:
    link = f"#{anchor(key)}" if review.series[key].replaced else ""
    return Cell(review.publication.series[key].title(words.say.code), href=link, detail=detail)


def _verdicts(review: Review, words: Words) -> Grid:
    official = any(
        side and side.gap is not None for e in review.series.values() for side in (e.current, e.candidate)
    )
    measures = ("ljung_box", "error", "largest", "flips", *["official"] * official)
    columns = [
        Column(words("series"), numeric=False),
        Column(words("verdicts.verdict"), numeric=False),
        Column(words("verdicts.difference"), numeric=False),
        *(Column(words(f"verdicts.{each}")) for each in measures),
    ]
    ordered = sorted(review.series, key=lambda key: not review.series[key].replaced)
    rows = [
        Row([_name(review, key, words, key), *_verdict(review.series[key], words, official)])
        for key in ordered
    ]
    note = words("verdicts.note", count=RATES) + f" {words('verdicts.official_note')}" * official
    return Grid(words("verdicts.table"), columns, rows, note=note, sortable=True)


def _verdict(each: SeriesReview, words: Words, official: bool) -> list[Cell]:
    say, sides = words.say, (each.current, each.candidate)
    verdict = words("verdicts.replace" if each.replaced else "verdicts.keep")

    def paired(figures: list[float | None], decimals: int) -> Cell:
        old, new = (number_cell(say, figure, decimals) for figure in figures)
        return Cell(new.text, figures[1], detail=f"({old.text})")

    return [
        Cell(verdict, detail=words.remark(each.reason), strong=each.replaced),
        _difference(each, words),
        paired([side.autocorrelation.p_value if side else None for side in sides], 3),
        paired([side.errors.median if side and side.errors else None for side in sides], 2),
        number_cell(say, largest_revision(each), 1),
        number_cell(say, len(each.sign_changes) if all(sides) else None, 0),
        *[paired([side.gap if side else None for side in sides], 3)] * official,
    ]


def _difference(each: SeriesReview, words: Words) -> Cell:
    if each.candidate is None:
        return Cell("")
    new, old = each.candidate.model, each.current.model if each.current else None
    if old is None:
        return Cell(words.orders(new), detail=" ".join(new.regressors))
    change = diff_models("", old, new)
    signed = (
        [*(f"+{name}" for name in change.added), *(f"−{name}" for name in change.removed)] if change else []
    )
    named = words.orders if old.decomposition != new.decomposition else words.arima
    return Cell(" → ".join(dict.fromkeys(map(named, (old, new)))), detail=" ".join(signed))


def _wins(review: Review, words: Words) -> Grid:
    columns = [Column(words("contest.combination"), numeric=False)]
    columns += [Column(words(f"contest.{name}")) for name in ("wins", "excluded", "median")]
    rows = []
    for combination, wins in review.wins.items():
        entrants = [each.contest.entrants[combination] for each in review.series.values()]
        medians = [each.errors.median for each in entrants if each.errors and not each.excluded]
        figures = (wins, 1), (len(entrants) - len(medians), 0), (np.median(medians) if medians else None, 2)
        cells = [Cell(str(combination)), *(number_cell(words.say, *figure) for figure in figures)]
        rows.append(Row(cells, "total" if combination == review.combination else "item"))
    return Grid(words("contest.survey"), columns, rows, note=words("contest.survey_note"))


def _errors(review: Review, words: Words) -> Grid:
    columns = [Column(words("contest.best"), numeric=False)]
    columns += [Column(words(f"calendar.{each.calendar}"), group=each.algorithm) for each in COMBINATIONS]
    rows = []
    for key, each in review.series.items():
        winners = each.contest.winners
        cells = [_name(review, key, words, str(winners[0]) if winners else words("contest.nobody"))]
        for combination, entrant in each.contest.entrants.items():
            if entrant.excluded or not entrant.errors:
                cells.append(Cell("–", detail=words.remark(entrant.excluded) if entrant.excluded else ""))
            else:
                median = entrant.errors.median
                cells.append(Cell(words.say.number(median, 2), median, strong=combination in winners))
        rows.append(Row(cells))
    return Grid(words("contest.by_series"), columns, rows, note=words("contest.series_note"), sortable=True)


def _method(words: Words) -> Bullets:
    percent = words.say.percent
    figures = {
        "level": percent(100 * LEVEL, 0),
        "lower": percent(100 * (1 - CLEARLY_LOWER), 0),
        "higher": percent(100 * (1 / CLEARLY_LOWER - 1), 0),
        "times": words.say.number(CLEARLY_HIGHER, 0),
    }
    steps = ("combinations", "errors", "survey", "regressors", "repair", "verdict")
    return Bullets([words(f"method.{step}", **figures) for step in steps])
