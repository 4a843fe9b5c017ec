"""Keeps the public copy current while `dessaz serve` runs: approvals and embargoes start no flow."""

from __future__ import annotations

import threading
import time
from collections.abc import Callable
from datetime import UTC, date, datetime
from pathlib import Path

from flows.release import public
from flows.runtime.errors import explain
from flows.runtime.home import Home
from flows.schedule import announcements
from flows.schedule.next_dates import next_dates
from flows.store import Store
from reports.text.settings import load_settings

#: Seconds between looks at the store, and at IBGE's calendar while nothing is published.
_PAUSE, _CALENDAR_PAUSE = 30.0, 3600.0


class Keeper:
    def __init__(self, home: Home, folder: Path, lang: str | None, log: Callable[[str], object]) -> None:
        public.check(home, folder)
        self._home, self._folder, self._lang, self._log = home, folder, lang, log
        self._dates: dict[str, date] = {}
        self._dated: object = None
        self._trouble = ""

    def start(self) -> None:
        """Until the process ends, which may be at any moment: each folder is swapped in whole."""

        def keep() -> None:
            while True:
                time.sleep(self.update())

        threading.Thread(target=keep, name="public-copy", daemon=True).start()

    def update(self) -> float:
        """Gives the seconds until the next look, which is sooner when an embargo ends."""
        try:
            ends = self._publish()
        except Exception as error:
            if (trouble := f"{self._folder} is out of date: {explain(error)[1]}") != self._trouble:
                self._trouble = trouble
                self._log(f"error: {trouble}")
                announcements.announce_site_failure(self._home, trouble)
            return _PAUSE
        self._trouble = ""
        return max(0.0, min([_PAUSE, *((end - datetime.now(UTC)).total_seconds() for end in ends)]))

    def _publish(self) -> list[datetime]:
        store = Store(self._home)
        if not (published := [each.id for each in store.headers() if not each.draft]):
            return []
        if (occasion := (published, time.time() // _CALENDAR_PAUSE)) != self._dated:
            self._dates, self._dated = next_dates(store), occasion
        done = public.publish(
            self._home, self._folder, load_settings(self._home.root, self._lang), self._dates
        )
        if done.changed:
            self._log(f"{self._folder} shows {len(done.public)} release{'s' * (len(done.public) != 1)}")
        return list(done.embargoed.values())
