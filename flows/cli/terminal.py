"""What a user sees while a flow runs."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from importlib import import_module

from flows.cli.output import Notes, progress
from flows.orchestrator import prefect_api
from flows.runtime.home import Home
from flows.runtime.progress import watched_by
from flows.runtime.workers import Progress


class _Bars(Notes):
    def __init__(self, shown: ExitStack) -> None:
        self._shown = shown
        self._advance: Progress = super().advance

    def begin(self, label: str) -> None:
        self._shown.close()
        self._advance = self._shown.enter_context(progress(label))

    def advance(self, done: int, total: int) -> None:
        self._advance(done, total)


@contextmanager
def steps_shown() -> Iterator[None]:
    with ExitStack() as shown, watched_by(_Bars(shown)):
        yield


@contextmanager
def flows_ready(home: Home) -> Iterator[None]:
    """Inside the block, `flows.monthly` can be imported and its flows called."""
    with ExitStack() as stack:
        with progress("Starting Prefect"):
            stack.enter_context(prefect_api(home, meanwhile=_warm_up))
        yield


def _warm_up() -> None:
    """Load or compile the engine's kernels, and load the flows, while the server starts."""
    import x11
    from flows.demo.data import industry
    from models import Model

    model = Model(decomposition="multiplicative", arima="(0 1 1)(0 1 1)")
    x11.adjust(industry().iloc[:60], model.spec("1989-12"))
    # Last, or Prefect would dress the notice of a first compilation as one of its log lines.
    import_module("flows.monthly")
