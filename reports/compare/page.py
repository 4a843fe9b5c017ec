"""The comparison page: the verdict first, then the evidence."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from statistics import NormalDist

from reports.compare import figures, tables
from reports.compare.view import View
from reports.edition import vocabulary
from reports.layout.document import (
    Block,
    Document,
    Heading,
    KeyFigure,
    KeyFigures,
    Notice,
    Panels,
    Paragraph,
    Rich,
    Span,
)
from reports.render.html import standalone_page
from reports.text.language import Language
from reports.text.settings import Settings
from x11.compare.comparison import Comparison
from x11.spec import Interval, Outlier

_NINETY_PERCENT = NormalDist().inv_cdf(0.95)


def comparison_page(
    title: str, comparison: Comparison, settings: Settings = Settings(), *, simulated: bool = False
) -> str:
    """One HTML file that holds its own styles and scripts."""
    view = View(comparison, Language(settings))
    document = Document(title, list(_blocks(view)), view("kicker"), _lead(view), _byline(view))
    return standalone_page(document, settings, simulated=simulated)


def _blocks(view: View) -> Iterator[Block]:
    yield KeyFigures(list(_key_figures(view)))
    if notices := list(_notices(view)):
        yield Notice(view("notices"), notices)

    yield Heading(view("rates.heading"), "rates")
    yield tables.latest_rates(view)

    yield Heading(view("levels.heading"), "adjusted")
    yield from figures.recent_levels(view)
    yield figures.whole_levels(view)

    if len(view.opinions) > 1:
        yield Heading(view("signs.heading"), "signs")
        yield Paragraph(_disagreement(view))
        yield figures.recent_rates(view)
        if view.comparison.disputed().any():
            yield tables.disputes(view)

    yield Heading(view("quality.heading"), "quality")
    yield tables.quality(view)

    yield Heading(view("revisions.heading"), "revisions")
    yield tables.revisions(view) or Paragraph(view("revisions.none"))

    yield Heading(view("filters.heading"), "filters")
    yield Paragraph(view("filters.text"))
    yield Panels(list(figures.filters(view)))

    yield Heading(view("subseries.heading"), "subseries")
    yield Paragraph(view("subseries.text"))
    reference, *others = figures.subseries(view)
    yield reference
    if others:
        yield Panels(others)


def _latest(view: View) -> str:
    return view.say.period(view.axis.first + view.axis.length - 1, view.axis.frequency)


def _lead(view: View) -> str:
    latest = view.comparison.rates[:, -1]
    low, high = view.rate(latest.min()), view.rate(latest.max())
    if len(latest) == 1:
        case = "one"
    else:
        case = "same" if low == high else "disputed" if view.comparison.disputed()[-1] else "agreed"
    unclean = [view.name(method) for method in view.opinions if method not in view.comparison.clean]
    verdict = view("lead.residual", names=view.say.join(unclean)) if unclean else view("lead.clean")
    return f"{view(f'lead.{case}', when=_latest(view), low=low, high=high)} {verdict}"


def _byline(view: View) -> str:
    result = view.comparison.first
    model = [view("mode", name=vocabulary.mode_name(view.say, result.mode).lower())]
    if fit := result.model:
        terms = (
            each.label(view.axis.frequency) if isinstance(each, Outlier | Interval) else each.name
            for each in fit.regressors
        )
        model += [f"ARIMA {fit.arima}".replace(" ", "\N{NO-BREAK SPACE}"), *terms]
    return f"{view('same_start')}, {view.say.span(view.axis)}: {', '.join(model)}."


def _key_figures(view: View) -> Iterator[KeyFigure]:
    comparison = view.comparison
    label = view("key.rate", name=view.name(view.reference), when=view.rate_period(-1))
    previous = view.say(f"frequency.{view.axis.frequency}.rate_chart")
    yield KeyFigure(label, view.rate(comparison.rates[0, -1]), previous)
    for opinion in view.opinions.values():
        if opinion.rate_errors is not None:
            write = view.say.points if comparison.percent else view.say.number
            margin = write(_NINETY_PERCENT * opinion.rate_errors[-1], view.rate_digits)
            label = view("key.rate", name=view.name("seats"), when=view.rate_period(-1))
            yield KeyFigure(label, view.rate(opinion.rates[-1]), view("key.margin", margin=margin))
    if len(view.opinions) > 1:
        signs, recent = comparison.signs[:, -1], comparison.disputed()[-view.recent.length :]
        counts = {"rises": (signs > 0).sum(), "falls": (signs < 0).sum()}
        most, least = sorted(counts, key=lambda way: -counts[way])
        share = view("key.share", count=counts[most], total=len(signs))
        yield KeyFigure(view(f"key.{most}"), share, view("key.split_detail", count=counts[least]))
        among = view("key.disputed_detail", total=len(recent))
        yield KeyFigure(view("key.disputed"), str(recent.sum()), among)


def _notices(view: View) -> Iterator[Rich]:
    def named(method: str) -> Span:
        return Span(f"{view.name(method)}: ", style="strong")

    for text in view.comparison.first.preadjusted.notices:
        yield [vocabulary.notice(view.say, text)]
    for method, reason in view.comparison.refusals.items():
        yield [named(method), view("refused"), vocabulary.english(view.say, reason)]
    for method, opinion in view.opinions.items():
        for text in opinion.result.decomposition.notices:
            yield [named(method), vocabulary.notice(view.say, text)]


def _disagreement(view: View) -> str:
    def counted(key: str, methods: Sequence[str]) -> str:
        disputed = view.comparison.disputed(methods)
        share = view.say.percent(100 * disputed.mean(), 0)
        return view(key, count=disputed.sum(), total=len(disputed), share=share, methods=len(methods))

    if not view.comparison.disputed().any():
        return view("signs.never")
    text, clean = counted("signs.text", list(view.opinions)), view.comparison.clean
    return f"{text} {counted('signs.among_clean', clean)}" if 1 < len(clean) < len(view.opinions) else text
