"""A publication's data for a command that makes no release: from files, a stored release or SIDRA."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from difflib import get_close_matches
from pathlib import Path
from typing import NamedTuple

from flows.runtime.errors import InputError
from flows.runtime.home import Home
from flows.runtime.workers import Progress
from flows.sources import Hints, Vintage, fetch, parse
from flows.sources.words import some
from flows.store import Header, Store
from models import Catalogue, Publication


class Loaded(NamedTuple):
    publication: Publication
    vintage: Vintage
    #: For messages and pages.
    origin: str
    simulated: bool
    release: Header | None = None


def load(
    home: Home,
    publication: Publication,
    series: Collection[str],
    source: Sequence[Path] = (),
    release: str | None = None,
    hints: Hints = Hints(),
    progress: Progress | None = None,
) -> Loaded:
    if release and source:
        raise InputError("--release and --source both name the data; give one")
    if not release:
        replies = fetch(publication, series, files=source, hints=hints, progress=progress)
        origin = some(map(str, source), 3) if source else "SIDRA"
        return Loaded(publication, parse(replies, publication, series), origin, publication.simulated)
    header = (store := Store(home)).find(release)
    if header.publication != publication.name:
        raise InputError(f"{header.id} is not a release of {publication.name}")
    original, official = (
        {key: values for key, values in store.data(header.id, official=kind).items() if key in series}
        for kind in (False, True)
    )
    if not original:
        raise InputError(f"{header.id} has no data for {some(series, 3)}")
    vintage = Vintage(original, official, tuple(key for key in series if key not in original))
    return Loaded(publication, vintage, f"release {header.id}", header.simulated, header)


def load_series(
    home: Home, key: str, source: Sequence[Path], hints: Hints, *, or_file: bool = False
) -> Loaded:
    """From `source` if there is one, else as the latest release has it, else from SIDRA.

    `or_file` says that the user could have named a file in the place of `key`.
    """
    if not source and (releases := Store(home).holding(key)):
        release = max(reversed(releases), key=lambda each: each.reference).id
        return load(home, Store(home).edition(release, ()).publication, [key], release=release)
    known = {series: each for each in Catalogue(home.root).publications().values() for series in each.series}
    if key not in known:
        near = get_close_matches(key, known, 3, 0.75)
        hint = f"; did you mean {' or '.join(near)}?" if near else "; ids look like pim.geral.br"
        fault = (
            f"{key}: is neither a file nor a series" if or_file else f"no publication has a series {key!r}"
        )
        raise InputError(fault + hint)
    return load(home, known[key], [key], source, hints=hints)
