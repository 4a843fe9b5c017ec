"""`dessaz models review` and `dessaz models recover`."""

from __future__ import annotations

import sys
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, NamedTuple

import typer

from flows.cli.file_options import FileHints
from flows.cli.models import catalogue, refuse_to_overwrite
from flows.cli.models_import import NameOption, OutputOption, deliver
from flows.cli.options import DaskOption, LangOption, PublicationArgument, ReleaseOption, SourceOption
from flows.cli.output import progress, show, show_table, warn
from flows.runtime.console import say
from flows.runtime.errors import InputError
from flows.runtime.home import Home

if TYPE_CHECKING:
    from flows.sources import Hints, Vintage
    from models import ModelSet, Publication
    from models.recovery import Recovered
    from models.review import Review

_Only = Annotated[
    list[str] | None,
    typer.Option(metavar="GLOB", help="Only these series; the others keep their models. Repeatable."),
]


class _Data(NamedTuple):
    publication: Publication
    vintage: Vintage
    current: ModelSet | None


def recover(
    publication: PublicationArgument,
    output: OutputOption = None,
    source: SourceOption = None,
    release: ReleaseOption = None,
    only: _Only = None,
    name: NameOption = None,
    dask: DaskOption = None,
    seconds: Annotated[
        float | None, typer.Option(min=0, help="The most CPU time for each series' search [no limit].")
    ] = None,
    *,
    hints: FileHints,
) -> None:
    """Find the models that reproduce the official adjusted series, and write them as an inferred set.

    The model in force is tried first, and gives way only to a closer one.
    """
    from flows.analysis.model_search import recover_publication
    from flows.orchestration import cluster
    from flows.release.plan import matching
    from models.catalogue.adoption import checked_name, free_name
    from models.recovery import MATCH

    refuse_to_overwrite(output, *(source or ()))
    checked_name(catalogue(), name)
    cluster.check(dask)
    data = _data(publication, source or (), release, only or (), hints, None)
    name = name or free_name(catalogue(), f"{data.publication.name}-{data.vintage.month}-inferred")
    # With no terminal to draw a bar on, each series gets a line as it ends.
    told = None if sys.stderr.isatty() else _tell
    with cluster.connected(dask) as executor, progress("Recovering the models") as advance:
        recovery = recover_publication(
            *data, name, seconds=seconds, progress=advance, told=told, executor=executor
        )
    models = {key: recovery.model_set.series[key] for key in recovery.found}
    if output:
        rows = (
            (key, f"{model.gap:.5f}", "; ".join((str(model), *model.departures)))
            for key, model in models.items()
        )
        show_table(("Series", "Largest gap", "Model"), rows, right=("Largest gap",))
    for key, reason in recovery.failed.items():
        warn(f"{key}: {reason}")
    if unread := [key for key, each in recovery.found.items() if not (each.read or each.matches)]:
        warn(
            f"only a search by trial was possible for {', '.join(unread)}: the official figures are few, "
            "have few decimals, or are not X-11's adjustment of these raw ones"
            + ("" if seconds is None else "; or --seconds was too short")
        )
    close = [model for model in models.values() if model.gap is not None and model.gap <= MATCH]
    fixed, tried = sum(bool(model.parameters) for model in close), len(models) + len(recovery.failed)
    say(
        f"{len(close)} of {tried} series are within {MATCH} of the official figures"
        + (f", {fixed} of them with fixed ARMA parameters." if fixed else "."),
        "bold",
    )
    if coarse := sum(each.matches for each in recovery.found.values()) - len(close):
        say(f"{coarse} more agree with them to the last decimal that they give.")
    asked = len(matching(data.publication, only or ()))
    if unofficial := asked - tried:
        say(f"The source has no official series for {unofficial} more, which keep the models that they had.")
    if left_out := len(data.publication.series) - asked:
        say(f"--only left out {left_out}, which keep the models that they had.")
    deliver(recovery.model_set, output)


def _tell(key: str, outcome: Recovered | str) -> None:
    if not isinstance(outcome, str):
        say(f"{key}: {'found' if outcome.matches else 'not found'}, {outcome.model.gap:.5f} away")


def review(
    publication: PublicationArgument,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="SET.toml", help="The proposed set [NAME.toml].")
    ] = None,
    report: Annotated[
        Path | None, typer.Option(metavar="PAGE.html", help="The comparison [beside the set].")
    ] = None,
    source: SourceOption = None,
    release: ReleaseOption = None,
    models: Annotated[
        str | None, typer.Option(metavar="NAME_OR_FILE", help="The set to compare with [the one in force].")
    ] = None,
    only: _Only = None,
    name: NameOption = None,
    lang: LangOption = None,
    dask: DaskOption = None,
    replace_matching: Annotated[
        bool,
        typer.Option("--replace-matching", help="Also replace models that reproduce the official series."),
    ] = False,
    *,
    hints: FileHints,
) -> None:
    """Identify every series' model afresh, and write a proposed set with a page that compares it.

    A model in force stays if it reproduces the official series, or unless the new one is clearly better.
    Nothing is put in force.
    """
    from flows.analysis.model_search import review_publication
    from flows.orchestration import cluster
    from flows.runtime.atomic import write_whole
    from models.catalogue.adoption import checked_name, free_name
    from reports.review import review_page
    from reports.text.settings import load_settings

    settings = load_settings(Home.current().root, lang)
    checked_name(catalogue(), name)
    cluster.check(dask)
    data = _data(publication, source or (), release, only or (), hints, models)
    name = name or free_name(catalogue(), f"{data.publication.name}-{data.vintage.month + 1}")
    output = output or Path(f"{name}.toml")
    report = report or output.with_suffix(".html")
    if report.resolve() == output.resolve():
        raise InputError(f"{output} cannot be both the set and the page; end the set's name in .toml")
    for path in (output, report):
        refuse_to_overwrite(path, *(source or ()), *([Path(models)] if models else ()))
    with cluster.connected(dask) as executor, progress("Reviewing the models") as advance:
        reviewed = review_publication(
            *data, name, replace_matching=replace_matching, progress=advance, executor=executor
        )
    write_whole(report, review_page(reviewed, settings).encode())
    _summarise(reviewed)
    say(f"Comparison: {report}")
    deliver(reviewed.proposed, output)


def _data(
    name: str,
    source: Sequence[Path],
    release: str | None,
    only: Sequence[str],
    hints: Hints,
    models: str | None,
) -> _Data:
    from flows.analysis.loading import load
    from flows.release.plan import matching, named_models

    home, known = Home.current(), catalogue()
    publication = known.publication(name)
    series = matching(publication, only)
    current = named_models(home, models, publication) if models else None
    with progress("Getting the data") as advance:
        vintage = load(home, publication, series, source, release, hints, advance).vintage
    for notice in vintage.notices:
        warn(str(notice))
    if current is None and known.model_sets(publication.name):
        current = known.in_force(publication, vintage.month).model_set
    return _Data(publication, vintage, current)


def _summarise(reviewed: Review) -> None:
    from reports.review.words import Words
    from reports.text.settings import Settings

    words, replaced = Words(Settings(lang="en")), reviewed.replaced
    won = f"{reviewed.wins[reviewed.combination]:.1f} of {len(reviewed.series)} series"
    show(f"The survey's combination is {reviewed.combination}, the best for {won}.")
    show(f"{len(replaced)} of {len(reviewed.series)} models are replaced" + (":" if replaced else "."))
    if replaced:
        rows = (
            (key, reviewed.proposed.series[key].arima, len(each.sign_changes), words.remark(each.reason))
            for key, each in replaced.items()
        )
        show_table(("Series", "New ARIMA", "Sign changes", "Why"), rows, right=("Sign changes",))
    if held := sum(each.reason.code == "matches_official" for each in reviewed.series.values()):
        show(f"{held} more would be, but reproduce the official series; --replace-matching replaces them.")
    for key, each in reviewed.series.items():
        if each.leaves_official and each.candidate:
            warn(f"{key}: the new model leaves the official series, by {each.candidate.gap:.3f} points")
        if each.candidate is None:
            warn(f"{key}: {words.remark(each.reason)}")
    if absent := len(reviewed.publication.series) - len(reviewed.series):
        say(f"The other {absent} series were not reviewed, and keep their models.")
