"""When a release is due, and for how long to keep asking for it."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import date, datetime, time, timedelta
from typing import TYPE_CHECKING
from zoneinfo import ZoneInfo

from flows.runtime.console import say

if TYPE_CHECKING:
    from flows.sources.sidra.metadata import ReleaseDate

ZONE = "America/Sao_Paulo"
#: IBGE's hour, and an evening check for what the calendar did not announce.
CRON = "0 9,18 * * *"
#: Polling ends before the evening check, so that the two never overlap.
_OPENS, _CLOSES = time(9), time(17, 50)
#: With no calendar to go by, any morning may be the one, and SIDRA is often some minutes late.
_BLIND_UNTIL = time(9, 30)
_EAGER_UNTIL = time(10)
_EAGER, _PATIENT = timedelta(minutes=1), timedelta(minutes=10)
#: A run that starts after this might still be at work at 09:00, and turn away the one that is to poll.
_EARLY = time(8, 45)
#: A month this much overdue means that the calendar is wrong, and the daily checks take over.
OVERDUE = timedelta(days=7)


def now() -> datetime:
    return datetime.now(ZoneInfo(ZONE))


def log(subject: str, text: str) -> None:
    """A line in the log of `serve`."""
    say(f"{now():%Y-%m-%d %H:%M:%S} {subject}: {text}")


def upcoming(dates: Sequence[ReleaseDate], stored: str | None, today: date) -> ReleaseDate | None:
    """The calendar's first release of a month after `stored`, unless it is long overdue.

    A month listed twice was put off, so its last date counts.
    """
    last = {each.month or each.day: each for each in sorted(dates, key=lambda each: each.day)}
    waiting = (
        each
        for each in last.values()
        if (each.day >= today if each.month is None or stored is None else str(each.month) > stored)
    )
    return min(
        (each for each in waiting if today - each.day <= OVERDUE), key=lambda each: each.day, default=None
    )


def next_poll(expected: ReleaseDate | None, moment: datetime) -> timedelta | None:
    """How long to wait before asking again; None when there is no reason to keep asking."""
    closes = _BLIND_UNTIL if expected is None else _CLOSES
    if (expected and expected.day > moment.date()) or not _EARLY <= moment.time() < closes:
        return None
    if moment.time() < _OPENS:
        return datetime.combine(moment.date(), _OPENS, moment.tzinfo) - moment
    on_the_day = expected is None or expected.day == moment.date()
    return _EAGER if on_the_day and moment.time() < _EAGER_UNTIL else _PATIENT
