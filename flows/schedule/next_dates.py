"""The day on which each publication's source will release its next month."""

from __future__ import annotations

from dataclasses import replace
from datetime import date

from flows.runtime.errors import DessazError
from flows.runtime.progress import watcher
from flows.schedule import polling, timing
from flows.sources.sidra.client import Sidra
from flows.sources.sidra.transport import Settings
from flows.store import Store

#: Seconds. The public copy should not wait long for a date that it can do without.
_PATIENCE = 4.0


def next_dates(store: Store) -> dict[str, date]:
    """From IBGE's calendar, for the publications that have a release. None is in the past."""
    settings, today = Settings.current(), timing.now().date()
    sidra = Sidra(replace(settings, patience=min(settings.patience, _PATIENCE)))
    newest = {
        each.publication.name: each
        for each in sorted(store.listings(), key=lambda e: e.reference)
        if not each.draft
    }
    found = {}
    for name, listing in newest.items():
        try:
            dates = polling.calendar(sidra, listing.publication, today) if not listing.simulated else ()
        except DessazError as error:
            watcher().note(f"The date of the next release is left out: {error}")
            break
        if expected := timing.upcoming(
            [each for each in dates if each.day >= today], listing.reference, today
        ):
            found[name] = expected.day
    return found
