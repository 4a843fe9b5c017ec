"""Keep the site in step with the store. Pages are made aside and moved in whole, the index last.

Every function here expects its caller to hold the home folder.
"""

from __future__ import annotations

import hashlib
import shutil
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from flows.runtime.atomic import swap_in
from flows.runtime.home import Home
from flows.runtime.progress import watcher
from flows.store import Store
from reports.edition.edition import AS_PUBLISHED
from reports.release import Listing, Release
from reports.site import folders
from reports.text.settings import Settings

#: Written into each release's folder, and beside the index: what the store held when they were rendered.
MARK = ".rendered"
#: In the home folder, so that backups keep it when the site is made anew.
_ARCHIVE = "as-published"


def bulletin(home: Home, release: str) -> Path:
    return home.site / folders.release_folder(release) / folders.BULLETIN


@contextmanager
def staging(home: Home, site: Path | None = None) -> Iterator[Path]:
    """An empty folder on the site's own disk, since a rename cannot cross disks."""
    site = site or home.site
    site.mkdir(parents=True, exist_ok=True)
    near = site.stat().st_dev == home.work.stat().st_dev
    folder = home.work / "staging" if near else site / ".staging"
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    try:
        yield folder
    finally:
        shutil.rmtree(folder, ignore_errors=True)


def stage(release: Release, listings: Sequence[Listing], folder: Path, settings: Settings) -> None:
    """Render the release, and the index as it will be once the release is among `listings`."""
    stage_release(release, folder / "release", settings)
    _stage_index([*(each for each in listings if each.id != release.id), release.listing], folder, settings)


def install(home: Home, release: str, folder: Path) -> None:
    swap_in(folder / "release", bulletin(home, release).parent)
    install_index(folder / "index", home.site)


def catch_up(home: Home, settings: Settings, again: Collection[str] = ()) -> list[str]:
    """Render the releases in `again`, those since superseded, and any that a crash or a deletion left out."""
    store = Store(home)
    listings = store.listings()
    stale = [
        each.id
        for each in listings
        if each.id in again
        or not is_current(bulletin(home, each.id).parent, state(each, each.successor(listings)))
    ]
    if listings and (stale or not is_current(home.site, index_state(listings))):
        with staging(home) as folder:
            for done, name in enumerate(stale, start=1):
                release = store.release(name)
                if release.successor and not release.draft:
                    _keep_as_published(home, release, folder / "first", settings)
                stage_release(release, folder / "release", settings)
                swap_in(folder / "release", bulletin(home, name).parent)
                watcher().advance(done, len(stale))
            _stage_index(listings, folder, settings)
            install_index(folder / "index", home.site)
    return stale


def stage_release(release: Release, folder: Path, settings: Settings) -> None:
    folders.render_release(release, folder, settings)
    (folder / MARK).write_text(state(release.listing, release.successor), encoding="utf-8")


def install_index(staged: Path, site: Path) -> None:
    files = [path.relative_to(staged) for path in staged.rglob("*") if path.is_file()]
    for name in sorted(files, key=lambda name: (name == Path(MARK), name == Path(folders.BULLETIN))):
        (site / name).parent.mkdir(parents=True, exist_ok=True)
        (staged / name).replace(site / name)


def state(listing: Listing, successor: Listing | None = None) -> str:
    """All that can change in a stored release's pages."""
    words = [listing.id, "draft" if listing.draft else "published", f"{listing.created_at:%FT%TZ}"]
    if listing.comment:
        words.append(hashlib.sha256(repr(listing.comment).encode()).hexdigest()[:16])
    return " ".join([*words, *([successor.id] if successor else [])]) + "\n"


def index_state(listings: Sequence[Listing]) -> str:
    return "".join(sorted(map(state, listings)))


def is_current(folder: Path, wanted: str) -> bool:
    try:
        found = (folder / MARK).read_text(encoding="utf-8", errors="replace")
    except FileNotFoundError:
        return False
    return found == wanted and (folder / folders.BULLETIN).exists()


def _keep_as_published(home: Home, release: Release, staged: Path, settings: Settings) -> None:
    """The files that readers had, beside the marked ones. Only if they are lost are they rendered anew."""
    shown = bulletin(home, release.id).parent
    kept = home.root / _ARCHIVE / folders.release_folder(release.id)
    if not kept.exists():
        if is_current(shown, state(release.listing)):
            shutil.copytree(shown, staged)
        else:
            stage_release(replace(release, successor=None), staged, settings)
        partial = kept.with_name(f".{kept.name}.partial")
        shutil.rmtree(partial, ignore_errors=True)
        partial.parent.mkdir(parents=True, exist_ok=True)
        Path(shutil.move(staged, partial)).rename(kept)
    swap_in(Path(shutil.copytree(kept, staged)), shown.with_name(shown.name + AS_PUBLISHED))


def _stage_index(listings: Sequence[Listing], folder: Path, settings: Settings) -> None:
    folders.render_index(listings, folder / "index", settings)
    (folder / "index" / MARK).write_text(index_state(listings), encoding="utf-8")
