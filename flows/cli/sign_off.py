"""The commands with which a person signs a release off."""

from __future__ import annotations

from typing import Annotated

import typer

from flows.cli.run import LangOption, ReasonOption, ReleaseArgument


def approve(
    release: ReleaseArgument,
    reason: ReasonOption,
    by: Annotated[
        str | None, typer.Option("--by", metavar="NAME", help="Who approves [default: your login name].")
    ] = None,
    lang: LangOption = None,
) -> None:
    """Publish a draft, and record who did so and why."""
    from flows.release import approval, site
    from flows.release.outcome import Outcome
    from flows.release.plan import stated
    from flows.runtime.console import say
    from flows.runtime.home import Home
    from flows.runtime.locks import exclusive
    from flows.schedule.announcements import announce
    from flows.store import Store
    from reports.text.settings import load_settings

    home = Home.current()
    header, reason, settings = Store(home).find(release), stated(reason), load_settings(home.root, lang)
    with exclusive(home):
        site.catch_up(home, settings)
        approved = approval.approve(home, header.id, reason, settings, by and by.strip())
    assert approved.approval
    say(f"Published {approved.id}, approved by {approved.approval.by}.", "bold green")
    say(f"Bulletin: {site.bulletin(home, approved.id)}")
    announce(home, Outcome.of(approved, site.bulletin(home, approved.id), new=True))
