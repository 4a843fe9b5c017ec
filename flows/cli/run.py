"""The commands that make releases: `run` and `rerun`."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Annotated, Any

import typer

from flows.cli.file_options import FileHints
from flows.cli.options import (
    DaskOption,
    LangOption,
    ModelsOption,
    PartialOption,
    PublicationArgument,
    ReleaseArgument,
    SearchOption,
    SourceOption,
)
from flows.runtime.home import Home

if TYPE_CHECKING:
    from flows.release.outcome import Outcome
    from flows.release.plan import Plan

_Draft = Annotated[bool, typer.Option("--draft", help="Store a draft even when nothing is wrong.")]


def run(
    publication: PublicationArgument,
    source: SourceOption = None,
    models: ModelsOption = None,
    only: Annotated[
        list[str] | None, typer.Option(metavar="GLOB", help="Only the series that match. Repeatable.")
    ] = None,
    allow_partial: PartialOption = False,
    lang: LangOption = None,
    dask: DaskOption = None,
    draft: _Draft = False,
    search_seconds: SearchOption = None,
    *,
    hints: FileHints,
) -> int:
    """Fetch, adjust, check, store and render a publication's newest month.

    Exits 3 when the release is held as a draft. Unchanged data and models make no new release.
    """
    from flows.release.plan import plan_run

    asked: dict[str, Any] = {"source": [str(path) for path in source or ()], "hints": str(hints)}
    asked.update(models=models, allow_partial=allow_partial, draft=draft, search_seconds=search_seconds)
    with _ready_for(plan_run(Home.current(), publication, only=only or (), **asked), lang, dask):
        from flows.monthly import run_flow

        return _shown(lambda: run_flow(publication, only=only, lang=lang, dask=dask, **asked))


def rerun(
    release: ReleaseArgument,
    reason: Annotated[str, typer.Option(metavar="TEXT", help="Why, for the record.")],
    models: ModelsOption = None,
    refetch: Annotated[bool, typer.Option("--refetch", help="Ask the release's source again.")] = False,
    source: SourceOption = None,
    allow_partial: PartialOption = False,
    lang: LangOption = None,
    dask: DaskOption = None,
    draft: _Draft = False,
    search_seconds: SearchOption = None,
    *,
    hints: FileHints,
) -> int:
    """Make a month's next release, with revised data or other models.

    The earlier release stays as it was. Months after its own are left out of refetched data.
    """
    from flows.release.plan import plan_rerun

    asked: dict[str, Any] = {"source": [str(path) for path in source or ()], "hints": str(hints)}
    asked.update(models=models, allow_partial=allow_partial, draft=draft, search_seconds=search_seconds)
    with _ready_for(plan_rerun(Home.current(), release, reason, refetch=refetch, **asked), lang, dask):
        from flows.monthly import rerun_flow

        return _shown(lambda: rerun_flow(release, reason, refetch=refetch, lang=lang, dask=dask, **asked))


def _shown(flow: Callable[[], Outcome]) -> int:
    from flows.cli.summary import print_outcome
    from flows.cli.terminal import steps_shown

    with steps_shown():
        outcome = flow()
    return print_outcome(outcome)


@contextmanager
def _ready_for(plan: Plan, lang: str | None, dask: str | None) -> Iterator[None]:
    """Find what mistakes can be found before Prefect starts, so that the user does not wait for them."""
    from flows.cli.terminal import flows_ready
    from flows.orchestration import cluster
    from flows.release.head_start import head_start
    from flows.schedule.announcements import webhook
    from flows.store import Store
    from reports.text.settings import load_settings

    home = Home.current()
    load_settings(home.root, lang)
    Store(home).headers()
    webhook()
    cluster.check(dask)
    with head_start(home, plan), flows_ready(home):
        yield
