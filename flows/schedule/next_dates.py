"""The day on which each publication's source will release its next month."""

from __future__ import annotations

from datetime import date

from flows.runtime.errors import DessazError
from flows.runtime.progress import watcher
from flows.schedule import polling, timing
from flows.sources.sidra.client import Sidra
from flows.store import Store


def next_dates(store: Store) -> dict[str, date]:
    """From IBGE's calendar, for the publications that have a release. None is in the past."""
    sidra, today = Sidra.hurried(), timing.now().date()
    by_month = sorted(store.listings(), key=lambda each: each.reference)
    newest = {each.publication.name: each for each in by_month if not each.draft}
    found = {}
    for name, listing in newest.items():
        try:
            dates = polling.calendar(sidra, listing.publication, today) if not listing.simulated else ()
        except DessazError as error:
            watcher().note(f"The date of the next release is left out: {error}")
            break
        ahead = [each for each in dates if each.day >= today]
        if expected := timing.upcoming(ahead, listing.reference, today):
            found[name] = expected.day
    return found
