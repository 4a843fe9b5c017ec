"""Bounded waits, and the lock that lets one process at a time change a home folder."""

from __future__ import annotations

import math
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import datetime

from flows.runtime.errors import DessazError, InputError
from flows.runtime.home import Home
from flows.runtime.progress import watcher

WAIT_VARIABLE = "DESSAZ_WAIT"
_DEFAULT_WAIT = 45.0


def patience() -> float:
    """How many seconds to wait for another process."""
    text = os.environ.get(WAIT_VARIABLE) or str(_DEFAULT_WAIT)
    with suppress(ValueError):
        if 0 <= float(text) < math.inf:
            return float(text)
    raise InputError(f"{WAIT_VARIABLE} is {text!r}; give a number of seconds")


@contextmanager
def exclusive(home: Home) -> Iterator[None]:
    """Hold the home folder. The system frees the lock when its holder dies, so none is ever stale."""
    from filelock import FileLock, Timeout

    home.work.mkdir(parents=True, exist_ok=True)
    lock, note = FileLock(home.work / "lock"), home.work / "lock.holder"

    def holder() -> str:
        with suppress(OSError):
            if text := note.read_text(encoding="utf-8"):
                return text
        return "another dessaz"

    try:
        lock.acquire(timeout=min(1.0, patience()))
    except Timeout:
        watcher().note(f"Waiting for {holder()}")
        try:
            lock.acquire(timeout=max(0.0, patience() - 1))
        except Timeout:
            raise DessazError(
                f"{home.root} is in use by {holder()}; waited {patience():g} s. "
                f"Try again when it ends, or raise {WAIT_VARIABLE}"
            ) from None
    try:
        command = " ".join(["dessaz", *sys.argv[1:]])
        note.write_text(
            f"`{command}` (PID {os.getpid()}, user {user()}, since {datetime.now():%H:%M:%S})",
            encoding="utf-8",
            errors="replace",
        )
        yield
    finally:
        lock.release()


def user() -> str:
    import getpass

    try:
        return getpass.getuser()
    except (OSError, KeyError):
        return "unknown"
