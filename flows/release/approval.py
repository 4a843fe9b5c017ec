"""Publish a draft, on record."""

from __future__ import annotations

from dataclasses import replace
from datetime import UTC, datetime

from flows.release import site
from flows.runtime.errors import InputError
from flows.runtime.home import Home
from flows.runtime.locks import user
from flows.store import Store
from reports.release import Approval, Release
from reports.text.settings import Settings


def approve(home: Home, release: str, reason: str, settings: Settings, by: str | None = None) -> Release:
    """The caller holds the home folder."""
    store = Store(home)
    header = store.find(release)
    if not header.draft:
        raise InputError(f"{header.id} is already published")
    month = [each for each in store.headers(header.publication) if each.reference == header.reference]
    if later := [each.id for each in month if each.number > header.number and not each.draft]:
        raise InputError(f"{header.id} cannot be published now, because {later[-1]} has replaced it")
    approval = Approval(by or user(), reason, datetime.now(UTC).replace(microsecond=0))
    approved = replace(store.release(header.id), draft=False, approval=approval)
    with site.staging(home) as folder:
        site.stage(approved, store.listings(), folder, settings)
        store.approve(header.id, approval)
        site.install(home, header.id, folder)
    return approved
