"""One scheduled run: wait for the month that is due, if any, and then make the release."""

from __future__ import annotations

import time
from collections.abc import Callable
from datetime import date, datetime

from flows.release.outcome import Outcome
from flows.runtime.progress import watcher
from flows.schedule import timing
from flows.sources import parse
from flows.sources.errors import InputError, SourceError
from flows.sources.sidra.client import Sidra
from flows.sources.sidra.metadata import ReleaseDate
from flows.store import Store
from models import Publication
from models import Sidra as Address


def can_be_fetched(publication: Publication) -> bool:
    return not publication.simulated and any(each.sidra for each in publication.series.values())


def stored_month(store: Store, publication: Publication) -> str | None:
    """Drafts count: what holds one needs a person, and asking again would not help."""
    return max((each.reference for each in store.headers(publication.name)), default=None)


def calendar(sidra: Sidra, publication: Publication, today: date) -> tuple[ReleaseDate, ...]:
    product = publication.calendar_product
    return sidra.release_dates(product, today - timing.OVERDUE) if product else ()


def month_after(sidra: Sidra, publication: Publication, stored: str) -> str | None:
    """SIDRA's newest month, if it is after `stored`. Until then, asking costs a request for one value."""
    keys = (*publication.headline_series, *publication.series)
    addresses = {key: address for key in keys if (address := publication.series[key].sidra)}
    tables: dict[int, Address] = {}
    for address in addresses.values():
        tables.setdefault(address.table, address)
    if any(str(sidra.latest_month(address)) <= stored for address in tables.values()):
        return None
    # The national survey adds a month to its table days before the regional one has figures in it.
    key, address = next(iter(addresses.items()))
    month = str(parse(sidra.values([address]), publication, [key]).month)
    return month if month > stored else None


def when_ready(
    store: Store,
    publication: Publication,
    make: Callable[[], Outcome],
    *,
    clock: Callable[[], datetime] = timing.now,
    sleep: Callable[[float], object] = time.sleep,
) -> Outcome:
    """Call `make` as soon as the month that is due has come, or at once if none is, or when it is too late.

    So every run ends with a whole fetch, which finds revised data and a month that nobody announced.
    """
    sidra, stored = Sidra(), stored_month(store, publication)
    if stored is None:
        return make()
    today = clock().date()
    try:
        expected = timing.upcoming(calendar(sidra, publication, today), stored, today)
    except SourceError as error:
        watcher().note(f"The calendar is unavailable, so the daily check stands in: {error}")
        expected = None
    told = False
    while (pause := timing.next_poll(expected, clock())) is not None:
        try:
            if _has_come(sidra, publication, stored):
                return make()
        except SourceError as error:
            # SIDRA is at its busiest just after a release.
            watcher().note(f"Will ask again: {error}")
        if not told:
            watcher().note(f"Waiting for SIDRA to publish the month after {stored}")
            told = True
        sleep(pause.total_seconds())
    return make()


def _has_come(sidra: Sidra, publication: Publication, stored: str) -> bool:
    try:
        return month_after(sidra, publication, stored) is not None
    except InputError:
        # SIDRA refuses the series that was asked for. The whole fetch can do without it, or says why not.
        return True
