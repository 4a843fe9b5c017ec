"""The commands for running unattended: `serve` and `status`."""

from __future__ import annotations

import os
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from flows.cli.options import DaskOption, LangOption, PartialOption, SearchOption
from flows.cli.output import show, show_table
from flows.runtime.console import say
from flows.runtime.errors import InputError
from flows.runtime.home import Home
from flows.runtime.locks import patience

if TYPE_CHECKING:
    from flows.orchestration.deployments import Served
    from models import Publication

_Publications = Annotated[
    list[str] | None,
    typer.Argument(metavar="[PUBLICATION]...", help="Left out: every one that comes from SIDRA."),
]


def serve(
    publications: _Publications = None,
    port: Annotated[
        int,
        typer.Option(
            min=0, max=65535, metavar="N", help="Of Prefect's server on 127.0.0.1; 0 is any free one."
        ),
    ] = 4200,
    cron: Annotated[
        str | None,
        typer.Option(metavar="TEXT", help="When runs start, in São Paulo [default: 0 9,18 * * *]."),
    ] = None,
    webhook: Annotated[
        str | None,
        typer.Option(metavar="URL", help="Told of each publication, draft and failure [DESSAZ_WEBHOOK]."),
    ] = None,
    allow_partial: PartialOption = False,
    lang: LangOption = None,
    dask: DaskOption = None,
    search_seconds: SearchOption = None,
    site: Annotated[
        Path | None,
        typer.Option(metavar="FOLDER", help="Keep the public copy here, as `dessaz site` writes it."),
    ] = None,
) -> None:
    """Make each release as IBGE publishes its data, until stopped.

    Starts a Prefect server, or uses PREFECT_API_URL, and serves a deployment for each publication and one
    for reruns.
    """
    from flows.orchestration import cluster
    from flows.orchestration import serve as serving
    from flows.schedule import announcements, polling, timing
    from flows.schedule.public_copy import Keeper
    from flows.sources.sidra.transport import Settings
    from flows.store import Store
    from reports.text.settings import load_settings

    home, cron = Home.current(), cron or timing.CRON
    if webhook is not None:
        os.environ[announcements.WEBHOOK_VARIABLE] = webhook
    # A mistake should end the command now, not spoil a release day weeks later.
    for check in (announcements.webhook, Settings.current, patience, Store(home).headers):
        check()
    load_settings(home.root, lang)
    cluster.check(dask)
    keeper = Keeper(home, site.absolute(), lang, partial(timing.log, "site")) if site else None
    chosen = _named(home, publications)
    if publications and (unfit := [each.name for each in chosen if not polling.can_be_fetched(each)]):
        raise InputError(f"{unfit[0]} does not come from SIDRA; make its releases with `dessaz run --source`")
    names = [each.name for each in chosen if polling.can_be_fetched(each)]

    def ready(address: str) -> None:
        say(f"Serving {', '.join(names)} and reruns, at '{cron}' in {timing.ZONE}.", "bold green")
        say(f"Prefect's UI: {address}")
        if keeper:
            keeper.start()

    say("Starting Prefect...")
    parameters = {
        "allow_partial": allow_partial,
        "lang": lang,
        "dask": dask,
        "search_seconds": search_seconds,
    }
    serving.serve(home, names, parameters, flows=_flows, port=port, cron=cron, ready=ready)
    say("Stopped.")


def status(
    publications: _Publications = None,
    offline: Annotated[bool, typer.Option("--offline", help="Ask IBGE nothing.")] = False,
) -> None:
    """Show each publication's last and next release, and anything waiting."""
    from flows.schedule import announcements, polling
    from flows.schedule.status import schedule_line, standings
    from flows.store import Store

    home = Home.current()
    known = {each.name: each for each in _named(home, publications)}
    stored = {each.publication.name: each.publication for each in Store(home).listings()}
    if not publications:
        known = stored | {name: p for name, p in known.items() if name in stored or polling.can_be_fetched(p)}
    found = standings(home, [known[name] for name in sorted(known)], offline=offline)
    show_table(("publication", "last published", "next"), ((s.publication, s.last, s.next) for s in found))
    waiting = [line for each in found for line in each.waiting]
    if queued := announcements.undelivered(home):
        waiting.append(f"the webhook has yet to take {len(queued)} of its messages")
    show("\nWaiting:" if waiting else "\nNothing is waiting.")
    for line in waiting:
        show(f"  {line}")
    show(f"\n{schedule_line(home)}")


def _flows() -> Served:
    from flows.monthly import rerun_flow, watch_flow
    from flows.orchestration.deployments import Served

    return Served(watch_flow, rerun_flow)


def _named(home: Home, names: list[str] | None) -> list[Publication]:
    from models import Catalogue

    catalogue = Catalogue(home.root)
    if not names:
        return list(catalogue.publications().values())
    found = {name: catalogue.publication(name) for name in names}
    if files := [name for name, publication in found.items() if publication.name != name]:
        raise InputError(f"{files[0]} is a file; put it in {home.publications} and give its name")
    return list(found.values())
