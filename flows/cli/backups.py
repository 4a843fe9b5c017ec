"""The commands that see that nothing is lost: `replay`, `backup` and `restore`."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from flows.cli.options import ReleaseArgument
from flows.cli.output import progress, show, warn
from flows.runtime.console import say
from flows.runtime.errors import DONE, FAILED
from flows.runtime.home import Home
from flows.runtime.locks import exclusive
from flows.runtime.progress import watcher

if TYPE_CHECKING:
    from flows.release.replay import Replay


def replay(
    release: ReleaseArgument,
    tolerance: Annotated[
        float | None,
        typer.Option(min=0, metavar="SHARE", help="The difference allowed, as a share of the level [1e-8]."),
    ] = None,
) -> int:
    """Recompute a release from its stored raw replies and model text, offline. Exits 0 if it reproduces."""
    from flows.release import replay as replaying
    from flows.store import Store

    store = Store.current()
    header = store.find(release)
    with progress(f"Replaying {header.id}") as advance:
        found = replaying.replay(
            store, header.id, replaying.TOLERANCE if tolerance is None else tolerance, advance
        )
    _print_replay(found)
    return FAILED if found.differences else DONE


def backup(
    output: Annotated[
        Path | None,
        typer.Option("-o", "--output", metavar="FILE_OR_FOLDER", help="Where [default: the home's backups]."),
    ] = None,
) -> None:
    """Save the store and your own files in one zip, and print its path."""
    from flows.store.backup import back_up

    show(str(back_up(Home.current(), output)))


def restore(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="What `dessaz backup` wrote.")],
    force: Annotated[
        bool, typer.Option("--force", help="Move a present store aside, and go on even if a replay differs.")
    ] = False,
) -> None:
    """Check that a backup replays, put it in the home folder, and render its site."""
    from flows.cli.terminal import steps_shown
    from flows.release import restore as restoring
    from flows.release import site
    from reports.text.settings import load_settings

    home = Home.current()
    with steps_shown():
        restored = restoring.restore(home, file, force=force)
    for each in restored.replays:
        _print_replay(each)
    say(
        f"Restored {restored.releases} release{'s' * (restored.releases != 1)} into {home.root}", "bold green"
    )
    if restored.displaced:
        warn(f"what was there before is in {restored.displaced}")
    with steps_shown(), exclusive(home):
        watcher().begin("Rendering")
        site.catch_up(home, load_settings(home.root))


def _print_replay(found: Replay) -> None:
    if not found.differences:
        how = "bit for bit" if found.identical else "within the tolerance"
        show(f"{found.release} reproduces: {found.series} series agree {how}.")
        return
    show(f"{found.release} does not reproduce{f'; {found.remark}' if found.remark else ''}:")
    for difference in found.differences:
        show(f"  {difference}")
