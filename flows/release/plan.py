"""From what the user asked to what will be done. Bad requests end here, before anything slow starts."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase
from pathlib import Path

from flows.runtime.errors import InputError
from flows.runtime.home import Home
from flows.sources import Hints, RawReply
from flows.store import Header, Store
from models import Catalogue, ModelError, ModelSet, Publication
from models.catalogue.lookup import is_shipped


@dataclass(frozen=True, eq=False)
class Plan:
    publication: Publication
    series: tuple[str, ...]
    #: None is the set in force for the month that the data turn out to reach.
    models: ModelSet | None = None
    files: tuple[Path, ...] = ()
    hints: Hints = Hints()
    #: The series whose absence does not hold the release.
    optional: Collection[str] = ()
    #: The release being rerun. Its `replies` stand in for a fetch, unless there are none.
    rerun: Header | None = None
    replies: tuple[RawReply, ...] = ()
    reason: str = ""
    #: Whether to give the source's own adjusted figures, rather than exactly those of the model set.
    follow: bool = False
    #: The most time to spend inferring the source's models. None is the usual budget.
    search_seconds: float | None = None
    #: Whether the release waits for approval even when nothing is wrong.
    draft: bool = False


def plan_run(
    home: Home,
    publication: str,
    *,
    source: Sequence[str | Path] = (),
    models: str | None = None,
    only: Sequence[str] = (),
    allow_partial: bool = False,
    hints: str = "",
    draft: bool = False,
    search_seconds: float | None = None,
) -> Plan:
    found = Catalogue(home.root).publication(publication)
    series = matching(found, only)
    return Plan(
        found,
        series,
        models=named_models(home, models, found) if models else None,
        files=tuple(Path(path).absolute() for path in source),
        hints=Hints.parse(hints),
        optional=frozenset(found.series if allow_partial else ()),
        follow=found.official == "follow" and not models,
        search_seconds=search_seconds,
        draft=draft or found.sign_off,
    )


def plan_rerun(
    home: Home,
    release: str,
    reason: str,
    *,
    models: str | None = None,
    refetch: bool = False,
    source: Sequence[str | Path] = (),
    allow_partial: bool = False,
    hints: str = "",
    draft: bool = False,
    search_seconds: float | None = None,
) -> Plan:
    """Whatever is not named stays as it was: the data, the models and the choice of series.

    The publication is read as it now stands, so that a correction to it can be published.
    """
    store = Store(home)
    header = store.find(release)
    edition, absent, replies = store.edition(header.id, ()), store.absent(header.id), store.replies(header.id)
    publication, chosen = Catalogue(home.root).publications().get(header.publication), edition.models
    if models:
        publication = publication or edition.publication
        chosen = named_models(home, models, publication)
    elif publication is None or not _suits(chosen, publication):
        publication = edition.publication
    exact = bool(models) or (edition.publication.official == "follow" and not header.followed)
    files = tuple(Path(path).absolute() for path in source)
    if refetch and not files:
        files = tuple(Path(reply.origin) for reply in replies if reply.kind == "file")
        hints = hints or replies[0].hints
        if gone := [path for path in files if not path.is_file()]:
            raise InputError(
                f"{header.id} was read from {gone[0]}, which is gone; name the data with --source"
            )
    held_for = {concern.series for concern in store.holds(header.id)} if header.draft else set()
    # A series that the release could do without, its rerun can do without too.
    short = {key for key, values in store.data(header.id).items() if str(values.index[-1]) < header.reference}
    return Plan(
        publication,
        tuple(key for key in publication.series if key not in absent or absent[key].kind != "excluded"),
        models=chosen,
        files=files,
        hints=Hints.parse(hints),
        optional=frozenset(publication.series if allow_partial else {*absent, *short} - held_for),
        rerun=header,
        replies=() if refetch or files else replies,
        reason=stated(reason),
        follow=publication.official == "follow" and not exact,
        search_seconds=search_seconds,
        draft=draft or publication.sign_off,
    )


def _suits(models: ModelSet, publication: Publication) -> bool:
    try:
        models.check(publication)
    except ModelError:
        return False
    return bool(models.default) or publication.series.keys() <= models.series.keys()


def stated(reason: str) -> str:
    if not reason.strip():
        raise InputError("--reason is empty; say why, for the record")
    return reason.strip().encode(errors="replace").decode()


def matching(publication: Publication, patterns: Sequence[str]) -> tuple[str, ...]:
    """The series that match any pattern, or all of them when there is none."""
    for pattern in patterns:
        if not any(fnmatchcase(key, pattern) for key in publication.series):
            raise InputError(
                f"no series of {publication.name} matches {pattern!r}; "
                f"its ids look like {publication.headline_series[0]}"
            )
    return tuple(
        key for key in publication.series if not patterns or any(fnmatchcase(key, p) for p in patterns)
    )


def named_models(home: Home, name_or_file: str, publication: Publication) -> ModelSet:
    """A set that a release has used is still there when its file is gone."""
    try:
        models = Catalogue(home.root).model_set(name_or_file, publication)
    except ModelError:
        if (stored := Store(home).model_set(name_or_file)) is None:
            raise
        stored.check(publication)
        return stored
    refuse_changed(Store(home), models)
    return models


def refuse_changed(store: Store, models: ModelSet) -> None:
    used = store.model_set(models.name)
    if used is not None and is_shipped(models):
        # An upgrade may word the notes better, and the user could not rename the set.
        used = used.replace(notes=models.notes)
    if used is not None and used != models:
        raise InputError(
            f"{models.origin}: key name: a release has used {models.name}, and the set has changed since; "
            "give the changed set a new name"
        )
