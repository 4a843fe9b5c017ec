"""The commands that make releases: `run` and `rerun`."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import AbstractContextManager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from flows.cli.cluster import DaskOption
from flows.cli.file_options import FileHints

if TYPE_CHECKING:
    from flows.release.outcome import Outcome
    from flows.release.plan import Plan

ReleaseArgument = Annotated[
    str, typer.Argument(metavar="RELEASE", help="Such as pmc/2022-12/r1; pmc/2022-12 or pmc mean the newest.")
]
LangOption = Annotated[
    str | None,
    typer.Option("--lang", metavar="pt|en", help="The language of the pages [settings.toml; default pt]."),
]
SourceOption = Annotated[
    list[Path] | None,
    typer.Option("--source", metavar="FILE", help="Read this file or folder instead of SIDRA. Repeatable."),
]
ModelsOption = Annotated[
    str | None, typer.Option("--models", metavar="NAME_OR_FILE", help="The model set to use.")
]
FormatOption = Annotated[
    Literal["table", "csv"], typer.Option("--format", help="For reading, or for programs.")
]
_AllowPartial = Annotated[
    bool, typer.Option("--allow-partial", help="Publish even if some series fail or have no data.")
]
_Draft = Annotated[bool, typer.Option("--draft", help="Store a draft even when nothing is wrong.")]
SearchOption = Annotated[
    float | None,
    typer.Option(
        "--search-seconds",
        min=0,
        metavar="N",
        help="The most time to spend inferring the source's models; 0 is none.",
    ),
]
ReasonOption = Annotated[str, typer.Option("--reason", metavar="TEXT", help="Why, for the record.")]


def run(
    publication: Annotated[
        str, typer.Argument(metavar="PUBLICATION", help="pmc, pim-br, pim-es or your own.")
    ],
    source: SourceOption = None,
    models: ModelsOption = None,
    only: Annotated[
        list[str] | None,
        typer.Option("--only", metavar="GLOB", help="Only the series that match. Repeatable."),
    ] = None,
    allow_partial: _AllowPartial = False,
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
    from flows.runtime.home import Home

    files, how = [str(path) for path in source or ()], str(hints)
    plan = plan_run(
        Home.current(),
        publication,
        source=files,
        models=models,
        only=only or (),
        hints=how,
        search_seconds=search_seconds,
    )
    with _ready_for(plan, lang, dask):
        from flows.monthly import run_flow

        return _shown(
            lambda: run_flow(
                publication, files, models, only, allow_partial, how, lang, dask, draft, search_seconds
            )
        )


def rerun(
    release: ReleaseArgument,
    reason: ReasonOption,
    models: ModelsOption = None,
    refetch: Annotated[bool, typer.Option("--refetch", help="Ask the release's source again.")] = False,
    source: SourceOption = None,
    allow_partial: _AllowPartial = False,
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
    from flows.runtime.home import Home

    files, how = [str(path) for path in source or ()], str(hints)
    home = Home.current()
    plan = plan_rerun(
        home,
        release,
        reason,
        models=models,
        refetch=refetch,
        source=files,
        hints=how,
        search_seconds=search_seconds,
    )
    with _ready_for(plan, lang, dask):
        from flows.monthly import rerun_flow

        return _shown(
            lambda: rerun_flow(
                release,
                reason,
                models,
                refetch,
                files,
                allow_partial,
                how,
                lang,
                dask,
                draft,
                search_seconds,
            )
        )


def _shown(flow: Callable[[], Outcome]) -> int:
    from flows.cli.summary import print_outcome
    from flows.cli.terminal import steps_shown

    with steps_shown():
        outcome = flow()
    return print_outcome(outcome)


def _ready_for(plan: Plan, lang: str | None, dask: str | None) -> AbstractContextManager[None]:
    """Find what mistakes can be found before Prefect starts, so that the user does not wait for them."""
    from flows.cli.terminal import flows_ready
    from flows.orchestration import cluster
    from flows.release.fetch import gather
    from flows.runtime.home import Home
    from flows.schedule.announcements import webhook
    from flows.store import Store
    from reports.text.settings import load_settings

    home = Home.current()
    load_settings(home.root, lang)
    Store(home).headers()
    webhook()
    if dask:
        cluster.check(dask)
    # A pipe can be read only once.
    if plan.files and not any(path.is_fifo() or path.is_char_device() for path in plan.files):
        gather(home, plan)
    return flows_ready(home)
