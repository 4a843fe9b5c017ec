"""Bring a backup back, once it has shown that it replays."""

from __future__ import annotations

import filecmp
import shutil
from dataclasses import dataclass
from pathlib import Path

from flows.release.replay import Replay, replay
from flows.runtime.errors import DessazError, InputError
from flows.runtime.home import Home
from flows.runtime.locks import exclusive
from flows.runtime.progress import watcher
from flows.store import Store
from flows.store.backup import log_of, unpack, unused
from flows.store.connection import connect, wait_until_free


@dataclass(frozen=True)
class Restored:
    releases: int
    replays: tuple[Replay, ...]
    #: Where the files that gave way are kept.
    displaced: Path | None


def restore(home: Home, backup: Path, *, force: bool = False) -> Restored:
    """Each publication's newest release is replayed first. Nothing that was in the home folder is deleted."""
    if not backup.is_file():
        raise InputError(f"{backup}: there is no such file")
    with exclusive(home):
        if home.store.exists() and not force:
            raise InputError(
                f"{home.root} already has a store; restore into an empty folder with --home, "
                f"or add --force to move the present one into {home.backups}"
            )
        trial = Home(home.work / "restore")
        shutil.rmtree(trial.root, ignore_errors=True)
        try:
            unpack(backup, trial)
            headers = Store(trial).headers()
            watcher().begin("Replaying")
            newest = [Store(trial).find(name).id for name in sorted({each.publication for each in headers})]
            replays = tuple(replay(Store(trial), release, progress=watcher().advance) for release in newest)
            # Another engine version explains a difference, and must not stand between a user and their data.
            if broken := next(
                (each for each in replays if each.differences and not each.remark and not force), None
            ):
                raise DessazError(
                    f"{backup}: {broken.release} does not replay ({broken.differences[0]}); "
                    "--force restores it all the same"
                )
            with connect(trial.store, write=True):
                pass  # Closing folds any log into the file.
            return Restored(len(headers), replays, _move_in(trial, home))
        finally:
            shutil.rmtree(trial.root, ignore_errors=True)


def _move_in(trial: Home, home: Home) -> Path | None:
    aside = unused(home.backups, "replaced")

    def displace(path: Path) -> None:
        if path.exists():
            kept = aside / path.relative_to(home.root)
            kept.parent.mkdir(parents=True, exist_ok=True)
            shutil.move(path, kept)

    if home.store.exists():
        wait_until_free(home.store)
        for path in (home.store, log_of(home.store), home.site):
            displace(path)
    # A log without its file would be applied to the restored one.
    displace(log_of(home.store))
    files = [path for path in trial.root.rglob("*") if path.is_file() and path != trial.store]
    for path in (*files, trial.store):
        target = home.root / path.relative_to(trial.root)
        if not (target.exists() and filecmp.cmp(path, target, shallow=False)):
            displace(target)
            target.parent.mkdir(parents=True, exist_ok=True)
            shutil.move(path, target)
    return aside if aside.exists() else None
