"""How the steps tell whoever is waiting what they are doing. By default nobody is."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar


class Watcher:
    def begin(self, label: str) -> None:
        """A step starts."""

    def advance(self, done: int, total: int) -> None:
        """The step is this far."""

    def note(self, text: str) -> None:
        """Something that should be seen now, such as the cause of a wait."""

    def end(self, text: str) -> None:
        """How a run came out, for a log. A command prints its own summary."""


_NOBODY = Watcher()
_CURRENT: ContextVar[Watcher] = ContextVar("watcher")


def watcher() -> Watcher:
    return _CURRENT.get(_NOBODY)


@contextmanager
def watched_by(chosen: Watcher) -> Iterator[None]:
    token = _CURRENT.set(chosen)
    try:
        yield
    finally:
        _CURRENT.reset(token)
