"""The public copy of the site: only what is published and past its embargo."""

from __future__ import annotations

import shutil
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from datetime import UTC, date, datetime, time
from functools import partial
from pathlib import Path
from typing import NamedTuple

from flows.release import site
from flows.runtime.atomic import swap_in
from flows.runtime.errors import InputError
from flows.runtime.home import Home
from flows.runtime.locks import exclusive
from flows.store import Store
from reports.edition.edition import AS_PUBLISHED
from reports.release import Listing
from reports.site import folders
from reports.site.feed import feed
from reports.site.listings import LATEST
from reports.text.language import Language
from reports.text.settings import Settings


class Copied(NamedTuple):
    public: tuple[str, ...]
    #: Approved releases that must wait, and until when.
    embargoed: Mapping[str, datetime]
    changed: bool


def publish(
    home: Home,
    folder: Path,
    settings: Settings,
    upcoming: Mapping[str, date] | None = None,
    now: datetime | None = None,
) -> Copied:
    """Bring `folder` up to date. `upcoming` has each publication's next date. Other files stay."""
    check(home, folder)
    store = Store(home)
    every = [each for each in store.listings() if not each.draft]
    times = {each.id: _public_from(each, every) for each in every}
    moment = now or datetime.now(UTC)
    shown = [each for each in every if times[each.id] <= moment]
    remarks = _remarks(shown, upcoming or {}, settings)
    changed = not site.is_current(folder, _index_state(home, shown, remarks, settings))
    if changed:
        with exclusive(home):
            site.catch_up(home, settings)
            _write(home, folder, shown, settings, remarks)
    waiting = {key: each for key, each in times.items() if each > moment}
    return Copied(tuple(each.id for each in shown), waiting, changed)


def check(home: Home, folder: Path) -> None:
    """Refuse a folder through which drafts could get out, or whose own front page would be lost."""
    place = folder.resolve()
    if home.root.resolve().is_relative_to(place) or place.is_relative_to(home.site.resolve()):
        raise InputError(
            f"{folder} would expose the drafts and the store in {home.root}; name another folder"
        )
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file; name a folder")
    if (folder / folders.BULLETIN).exists() and not (folder / site.MARK).exists():
        raise InputError(
            f"{folder} has an {folders.BULLETIN} that is not ours; name an empty or a new folder"
        )


def _public_from(listing: Listing, every: Sequence[Listing]) -> datetime:
    """A correction waits for the embargo of what it corrects."""
    return max(each.released_at for each in every if each is listing or each.successor([listing]))


def _remarks(shown: Sequence[Listing], upcoming: Mapping[str, date], settings: Settings) -> dict[str, str]:
    say, names = Language(settings), {each.publication.name for each in shown}
    words = {"of_source": say("edition.of_ibge")}
    days = {name: datetime.combine(day, time()) for name, day in sorted(upcoming.items()) if name in names}
    return {name: say("index.next", date=say.date(day), **words) for name, day in days.items()}


def _index_state(home: Home, shown: Sequence[Listing], remarks: Mapping[str, str], settings: Settings) -> str:
    return "".join([*(_state(home, each, shown) for each in shown), repr((remarks, settings.lang))])


def _state(home: Home, listing: Listing, shown: Sequence[Listing]) -> str:
    """The home site's marks are written at each rendering, so their times tell of a new logo or template."""
    mark = site.bulletin(home, listing.id).with_name(site.MARK)
    return (
        f"{site.state(listing, listing.successor(shown))}{mark.stat().st_mtime_ns if mark.exists() else ''}\n"
    )


def _write(
    home: Home, folder: Path, shown: Sequence[Listing], settings: Settings, remarks: Mapping[str, str]
) -> None:
    store, states = Store(home), {each.id: _state(home, each, shown) for each in shown}
    with site.staging(home, folder) as staging:

        def put(address: str, wanted: str, make: Callable[[Path], object]) -> None:
            if not site.is_current(folder / address, wanted):
                make(staging / "pages")
                (staging / "pages" / site.MARK).write_text(wanted, encoding="utf-8")
                swap_in(staging / "pages", folder / address)

        for each in shown:
            own, successor = site.bulletin(home, each.id).parent, each.successor(shown)
            if site.is_current(own, site.state(each, successor)):
                put(each.id, states[each.id], partial(shutil.copytree, own))
            else:
                # At home it is marked with a correction that is still under embargo.
                release = replace(store.release(each.id), successor=successor)
                put(each.id, states[each.id], partial(folders.render_release, release, settings=settings))
            if successor:
                first = own.with_name(own.name + AS_PUBLISHED)
                put(each.id + AS_PUBLISHED, site.state(each), partial(shutil.copytree, first))
        newest = {
            each.publication.name: each for each in sorted(shown, key=lambda e: (e.reference, e.number))
        }
        for name, each in newest.items():
            address, remark = f"{name}/{LATEST}", remarks.get(name, "")
            wanted = f"{states[each.id]}{remark} {settings.lang}"
            if not site.is_current(folder / address, wanted):
                release = replace(store.release(each.id), successor=None)
                render = partial(
                    folders.render_copy, release, settings=settings, address=address, remark=remark
                )
                put(address, wanted, render)
        _remove_others(folder, shown)
        folders.render_index(shown, staging / "index", settings, remarks)
        (staging / "index" / folders.FEED).write_bytes(feed(shown, settings))
        wanted = _index_state(home, shown, remarks, settings)
        (staging / "index" / site.MARK).write_text(wanted, encoding="utf-8")
        site.install_index(staging / "index", folder)


def _remove_others(folder: Path, shown: Sequence[Listing]) -> None:
    """Our own folders that the store no longer has as public, as after a backup was restored."""
    kept = {
        name
        for each in shown
        for name in (each.id, each.id + AS_PUBLISHED, f"{each.publication.name}/{LATEST}")
    }
    for mark in [*folder.glob(f"*/{LATEST}/{site.MARK}"), *folder.glob(f"*/????-??/r*/{site.MARK}")]:
        if mark.parent.relative_to(folder).as_posix() not in kept:
            shutil.rmtree(mark.parent)
