"""Sign a release off: the analyst's comment, and a draft's approval. The caller holds the home folder."""

from __future__ import annotations

from dataclasses import replace
from datetime import UTC, datetime

from flows.release import site
from flows.runtime.errors import InputError
from flows.runtime.home import Home
from flows.runtime.locks import user
from flows.store import Store
from reports.release import Approval, Comment, Release
from reports.text.settings import Settings


def approve(
    home: Home,
    release: str,
    reason: str,
    settings: Settings,
    by: str | None = None,
    embargo: datetime | None = None,
) -> Release:
    """A reason is needed only to overrule a finding."""
    store = Store(home)
    draft = store.release(store.find(release).id)
    if not draft.draft:
        raise InputError(f"{draft.id} is already published")
    if draft.successor:
        raise InputError(f"{draft.id} cannot be published now, because {draft.successor.id} has replaced it")
    if not reason and (findings := sorted({each.code for each in draft.holds} - {"sign-off"})):
        raise InputError(f"{draft.id} was held ({', '.join(findings)}); say with --reason why it may go out")
    approval = Approval(by or user(), reason, _now(), embargo, named=bool(by))
    approved = replace(draft, draft=False, approval=approval)
    with site.staging(home) as folder:
        site.stage(approved, store.listings(), folder, settings)
        store.approve(draft.id, approval)
        site.install(home, draft.id, folder)
    site.catch_up(home, settings)
    return approved


def attach(home: Home, release: str, comment: Comment, settings: Settings) -> Release:
    """It takes the place of any earlier comment. An empty one removes it."""
    store = Store(home)
    stored = store.release(store.find(release).id)
    if stored.successor:
        raise InputError(f"{stored.successor.id} has replaced {stored.id}; comment on that one")
    commented = replace(stored, comment=comment if comment != Comment("") else None)
    with site.staging(home) as folder:
        site.stage(commented, store.listings(), folder, settings)
        store.comment(stored.id, comment, user(), _now())
        site.install(home, stored.id, folder)
    return commented


def _now() -> datetime:
    return datetime.now(UTC).replace(microsecond=0)
