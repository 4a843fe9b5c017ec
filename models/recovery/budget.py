"""A limit on the CPU time that one recovery may take."""

from __future__ import annotations

import math
import time


class BudgetSpentError(Exception):
    """Ends the search from however deep it is. `recover` catches it."""


class Budget:
    """Counts the time of the thread that made it, so a busy machine does not change the answer."""

    def __init__(self, seconds: float | None = None) -> None:
        self._end = math.inf if seconds is None else time.thread_time() + seconds

    def check(self) -> None:
        if time.thread_time() >= self._end:
            raise BudgetSpentError
