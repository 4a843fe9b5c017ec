"""Where each publication stands: its last release, its next, and whatever waits for someone."""

from __future__ import annotations

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from datetime import datetime
from zoneinfo import ZoneInfo

from flows.runtime.errors import DessazError
from flows.runtime.home import Home
from flows.schedule import polling, service, timing
from flows.schedule.announcements import last_failure, models_changed
from flows.sources.sidra.client import Sidra
from flows.store import Header, Store
from models import Publication


@dataclass
class Standing:
    publication: str
    last: str
    next: str = "-"
    waiting: list[str] = field(default_factory=list)


def standings(home: Home, publications: Sequence[Publication], *, offline: bool) -> list[Standing]:
    sidra, headers = Sidra.hurried(), Store(home).headers()

    def standing(publication: Publication) -> Standing:
        own = [each for each in headers if each.publication == publication.name]
        found = _from_the_store(home, publication.name, own)
        if not offline and polling.can_be_fetched(publication):
            _ask_ibge(found, sidra, publication, max((each.reference for each in own), default=None))
        return found

    with ThreadPoolExecutor(8) as pool:
        return list(pool.map(standing, publications))


def schedule_line(home: Home) -> str:
    if (served := service.running(home)) is None:
        return "No schedule is running: dessaz serve"
    if not served.address:
        return "The schedule is starting."
    if (paused := service.paused(served)) is None:
        return f"`dessaz serve` is up, but Prefect at {served.address} did not say whether it is paused"
    if not paused:
        return f"The schedule is running, at {served.address}"
    others = ", ".join(name for name in served.publications if name not in paused)
    line = f"The schedule is paused for {', '.join(paused)}: resume it in Prefect's UI, at {served.address}"
    return line + (f" (it still runs for {others})" if others else "")


def _from_the_store(home: Home, name: str, headers: list[Header]) -> Standing:
    ordered = sorted(headers, key=lambda each: (each.reference, each.number))
    last = next((each for each in reversed(ordered) if not each.draft), None)
    found = Standing(name, "none")
    if last:
        when = _local(last.approval.at if last.approval else last.created_at)
        found.last = f"{last.id}, {when}" + " (SIMULATED)" * last.simulated
    # A draft waits until its month has a later release, or a later month is published after it.
    for draft in {each.reference: each for each in ordered}.values():
        overtaken = last and last.reference > draft.reference and headers.index(last) > headers.index(draft)
        if draft.draft and not overtaken:
            reasons = ", ".join(dict.fromkeys(each.code for each in Store(home).holds(draft.id)))
            found.waiting.append(
                f'{draft.id} is a draft ({reasons}): dessaz approve {draft.id} --reason "..."'
            )
    if ordered and (changed := models_changed(Store(home).warnings(ordered[-1].id))):
        found.waiting.append(f"{ordered[-1].id}: {changed}")
    if failure := last_failure(home, name):
        found.waiting.append(f"the last run of {name} failed, {_local(failure[0])}: {failure[1]}")
    return found


def _ask_ibge(found: Standing, sidra: Sidra, publication: Publication, stored: str | None) -> None:
    today, name = timing.now().date(), publication.name
    try:
        expected = timing.upcoming(polling.calendar(sidra, publication, today), stored, today)
        found.next = "not in IBGE's calendar"
    except DessazError:
        expected, found.next = None, "unknown: IBGE's calendar does not answer"
    if expected:
        days = (expected.day - today).days
        distance = "today" if not days else f"in {_days(days)}" if days > 0 else f"{_days(-days)} overdue"
        found.next = f"{expected.month or 'a new month'} on {expected.day} at 09:00 ({distance})"
    if stored is None:
        return
    try:
        if month := polling.month_after(sidra, publication, stored):
            found.waiting.append(f"SIDRA has {month} for {name}, which has no release yet: dessaz run {name}")
    except DessazError as error:
        found.waiting.append(f"SIDRA could not be asked about {name}: {error}")


def _days(count: int) -> str:
    return f"{count} day{'s' * (count != 1)}"


def _local(moment: datetime) -> str:
    return f"{moment.astimezone(ZoneInfo(timing.ZONE)):%Y-%m-%d %H:%M}"
