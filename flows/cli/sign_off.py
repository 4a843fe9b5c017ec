"""The commands with which a person signs a release off."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from flows.cli.options import LangOption, ReleaseArgument
from flows.runtime.console import say
from flows.runtime.home import Home
from flows.runtime.locks import exclusive


def approve(
    release: ReleaseArgument,
    reason: Annotated[
        str | None,
        typer.Option(metavar="TEXT", help="Why, for the record. Needed to overrule a finding."),
    ] = None,
    by: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="Who approves. Readers see only a name given here."),
    ] = None,
    lang: LangOption = None,
    embargo: Annotated[
        str | None,
        typer.Option(
            metavar="TIME", help="The release time, like '2026-05-07 10:00' in Brasília. Not public before."
        ),
    ] = None,
) -> None:
    """Publish a draft, and record who did so and why."""
    from flows.release import approval, site
    from flows.release.outcome import Outcome
    from flows.release.plan import stated
    from flows.release.typed import read_embargo
    from flows.schedule.announcements import announce
    from flows.store import Store
    from reports.text.language import in_brasilia
    from reports.text.settings import load_settings

    home = Home.current()
    header, settings = Store(home).find(release), load_settings(home.root, lang)
    why, moment = "" if reason is None else stated(reason), None if embargo is None else read_embargo(embargo)
    with exclusive(home):
        site.catch_up(home, settings)
        approved = approval.approve(home, header.id, why, settings, by and by.strip(), moment)
    assert approved.approval
    say(f"Published {approved.id}, approved by {approved.approval.by}.", "bold green")
    if moment:
        ahead = (
            "The public copy shows it from" if moment > approved.approval.at else "Its release time is past:"
        )
        say(f"{ahead} {in_brasilia(moment):%Y-%m-%d %H:%M}, Brasília time.")
    say(f"Bulletin: {site.bulletin(home, approved.id)}")
    announce(home, Outcome.of(approved, site.bulletin(home, approved.id), new=True))


def comment(
    release: ReleaseArgument,
    file: Annotated[
        Path, typer.Argument(metavar="FILE.md", help="Plain text or Markdown. Empty, it removes the comment.")
    ],
    headline: Annotated[
        str | None,
        typer.Option(metavar="TEXT", help="The bulletin's headline [default: the file's '# Title']."),
    ] = None,
    byline: Annotated[str | None, typer.Option(metavar="TEXT", help="Who signs the text.")] = None,
    lang: LangOption = None,
) -> None:
    """Put the analyst's own text, headline and byline in one release's bulletin."""
    from flows.release import approval, site
    from flows.release.typed import read_comment
    from flows.store import Store
    from reports.text.settings import load_settings, read_text

    home = Home.current()
    header, settings = Store(home).find(release), load_settings(home.root, lang)
    written = read_comment(read_text(file), str(file), headline, byline)
    with exclusive(home):
        site.catch_up(home, settings)
        done = approval.attach(home, header.id, written, settings)
    say(f"{'Attached the comment to' if done.comment else 'No comment is left on'} {done.id}.", "bold green")
    if not done.draft:
        say(
            "It is already published, so its pages have changed; run `dessaz site` to update a public copy.",
            "yellow",
        )
    say(f"Bulletin: {site.bulletin(home, done.id)}")
