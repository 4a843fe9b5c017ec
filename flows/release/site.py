"""Keep the site in step with the store. Pages are made aside and moved in whole, the index last.

Every function here expects its caller to hold the home folder.
"""

from __future__ import annotations

import shutil
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from flows.runtime.atomic import swap_in
from flows.runtime.home import Home
from flows.runtime.progress import watcher
from flows.store import Store
from reports.release import Listing, Release
from reports.site import folders
from reports.text.settings import Settings

#: Written into each release's folder, and beside the index: what the store held when they were rendered.
_MARK = ".rendered"


def bulletin(home: Home, release: str) -> Path:
    return home.site / folders.release_folder(release) / folders.BULLETIN


@contextmanager
def staging(home: Home) -> Iterator[Path]:
    """An empty folder on the site's own disk, since a rename cannot cross disks."""
    home.site.mkdir(parents=True, exist_ok=True)
    near = home.site.stat().st_dev == home.work.stat().st_dev
    folder = home.work / "staging" if near else home.site / ".staging"
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    try:
        yield folder
    finally:
        shutil.rmtree(folder, ignore_errors=True)


def stage(release: Release, listings: Sequence[Listing], folder: Path, settings: Settings) -> None:
    """Render the release, and the index as it will be once the release is among `listings`."""
    own = Listing(
        release.id,
        release.reference,
        release.created_at,
        release.publication,
        release.draft,
        release.simulated,
        release.reason,
    )
    _stage_release(release, folder, settings)
    _stage_index([*(each for each in listings if each.id != release.id), own], folder, settings)


def install(home: Home, release: str, folder: Path) -> None:
    _install_release(home, release, folder)
    _install_index(home, folder)


def catch_up(home: Home, settings: Settings, again: Collection[str] = ()) -> list[str]:
    """Render the releases in `again`, and any that a crash or a deletion left out. Returns their ids."""
    store = Store(home)
    listings = store.listings()
    stale = [
        each.id
        for each in listings
        if each.id in again
        or _marked(bulletin(home, each.id).parent) != _state([each])
        or not bulletin(home, each.id).exists()
    ]
    if listings and (
        stale or _marked(home.site) != _state(listings) or not (home.site / folders.BULLETIN).exists()
    ):
        with staging(home) as folder:
            for done, release in enumerate(stale, start=1):
                _stage_release(store.release(release), folder, settings)
                _install_release(home, release, folder)
                watcher().advance(done, len(stale))
            _stage_index(listings, folder, settings)
            _install_index(home, folder)
    return stale


def _stage_release(release: Release, folder: Path, settings: Settings) -> None:
    folders.render_release(release, folder / "release", settings)
    (folder / "release" / _MARK).write_text(_state([release]), encoding="utf-8")


def _stage_index(listings: Sequence[Listing], folder: Path, settings: Settings) -> None:
    folders.render_index(listings, folder / "index", settings)
    (folder / "index" / _MARK).write_text(_state(listings), encoding="utf-8")


def _install_release(home: Home, release: str, folder: Path) -> None:
    swap_in(folder / "release", bulletin(home, release).parent)


def _install_index(home: Home, folder: Path) -> None:
    files = [path.relative_to(folder / "index") for path in (folder / "index").rglob("*") if path.is_file()]
    for name in sorted(files, key=lambda name: (name == Path(_MARK), name == Path(folders.BULLETIN))):
        (home.site / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / "index" / name).replace(home.site / name)


def _state(releases: Sequence[Listing | Release]) -> str:
    return "".join(
        sorted(f"{r.id} {'draft' if r.draft else 'published'} {r.created_at:%FT%TZ}\n" for r in releases)
    )


def _marked(folder: Path) -> str | None:
    try:
        return (folder / _MARK).read_text(encoding="utf-8", errors="replace")
    except FileNotFoundError:
        return None
