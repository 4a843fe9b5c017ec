"""One function over many items, on every core, with the results of a plain loop.

The kernels release the GIL but the Python around them does not, so threads use the cores only in part.
Processes use them fully, yet take seconds to start. A batch therefore begins on threads, and moves to
processes once its pace shows that they will pay.
"""

from __future__ import annotations

import math
import os
import signal
import threading
import time
import warnings
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Executor, Future, ThreadPoolExecutor, wait
from statistics import median_low
from typing import TypeAlias, TypeVar

_Item = TypeVar("_Item")
_Outcome = TypeVar("_Outcome")

#: Told (done, total) as work proceeds.
Progress: TypeAlias = Callable[[int, int], None]

#: The seconds of work left that justify starting processes, and using ones that are already running.
_WORTH_STARTING, _WORTH_SENDING = 8.0, 0.3
#: Items travel in parcels of about this many seconds of work.
_PARCEL = 0.05
_IDLE_SECONDS = 30
_processes_used = -math.inf
_pool: Executor | None = None


def cores() -> int:
    """DESSAZ_WORKERS, else the cores that this process may use."""
    chosen = os.environ.get("DESSAZ_WORKERS", "")
    if chosen.isdecimal() and int(chosen) > 0:
        return int(chosen)
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def run_batch(
    function: Callable[[_Item], _Outcome],
    items: Sequence[_Item],
    *,
    progress: Progress | None = None,
    workers: int | None = None,
    executor: Executor | None = None,
    expected: float = 0.0,
) -> Iterator[_Outcome]:
    """Yield `function(item)` for each item, in order, holding only a few outcomes at a time.

    The function, items and outcomes must be picklable. An exception ends the batch, so a function whose
    failures are routine should return them. `executor` replaces the local workers and is left open.
    `expected` is the seconds that an item is thought to take, until the first ones tell.
    """
    workers = workers or cores()
    if executor is not None:
        outcomes = executor.map(function, items)
    elif workers == 1 or len(items) < 2:
        outcomes = (function(item) for item in items)
    else:
        outcomes = _on_this_machine(function, items, workers, expected)
    for done, outcome in enumerate(outcomes, start=1):
        if progress:
            progress(done, len(items))
        yield outcome


def dismiss_workers(*, at_once: bool = False) -> None:
    """End any worker processes, for their memory. A later batch starts others."""
    global _processes_used, _pool
    if _pool:
        _pool.shutdown(kill_workers=at_once)  # type: ignore[call-arg]
    _processes_used, _pool = -math.inf, None


def _on_this_machine(
    function: Callable[[_Item], _Outcome], items: Sequence[_Item], workers: int, expected: float
) -> Iterator[_Outcome]:
    from x11.core.interrupts import stop_on

    costs: deque[float] = deque(maxlen=25)

    def timed(item: _Item) -> list[_Outcome]:
        started = time.thread_time()
        outcome = function(item)
        costs.append(time.thread_time() - started)
        return [outcome]

    def parcels(threads: Executor) -> Iterator[Future[list[_Outcome]]]:
        first, cost = 0, expected
        while first < len(items) and not _processes_pay(cost * (len(items) - first)):
            yield threads.submit(timed, items[first])
            # The first items also load or compile the kernels.
            first, cost = first + 1, median_low(costs.copy()) if len(costs) > 1 else expected
        size = math.ceil(_PARCEL / max(cost, 1e-4))
        for start in range(first, len(items), size):
            parcel = [items[i] for i in range(start, min(start + size, len(items)))]
            yield _processes(workers).submit(_each, function, parcel)

    stop = threading.Event()
    with ThreadPoolExecutor(workers, initializer=stop_on, initargs=(stop,)) as threads:
        try:
            for outcomes in _in_order(parcels(threads), 2 * workers):
                yield from outcomes
        except KeyboardInterrupt:
            dismiss_workers(at_once=True)
            raise
        finally:
            stop.set()


def _in_order(futures: Iterator[Future[_Outcome]], window: int) -> Iterator[_Outcome]:
    pending: deque[Future[_Outcome]] = deque()
    try:
        for future in futures:
            pending.append(future)
            # One slow item must not idle the other workers, so finished ones may queue up behind it.
            while len(pending) >= window and (pending[0].done() or len(pending) >= 16 * window):
                yield pending.popleft().result()
            if len(running := [each for each in pending if not each.done()]) >= window:
                wait(running, return_when=FIRST_COMPLETED)
        while pending:
            yield pending.popleft().result()
    finally:
        for future in pending:
            future.cancel()


def _each(function: Callable[[_Item], _Outcome], items: list[_Item]) -> list[_Outcome]:
    return [function(item) for item in items]


def _processes_pay(seconds_left: float) -> bool:
    running = time.monotonic() - _processes_used < _IDLE_SECONDS
    return seconds_left > (_WORTH_SENDING if running else _WORTH_STARTING)


def _processes(workers: int) -> Executor:
    """Shared by every batch. Unlike the standard pool, loky's asks nothing of the calling script."""
    from loky import get_reusable_executor

    # A worker that compiles the kernels grows enough for loky to suspect a leak, and to replace it.
    warnings.filterwarnings("ignore", category=UserWarning, module="loky")
    global _processes_used, _pool
    _processes_used = time.monotonic()
    pool: Executor = get_reusable_executor(
        workers,
        timeout=_IDLE_SECONDS,
        initializer=_end_with,
        initargs=(os.getpid(),),
        env=dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"), "1"),
    )
    _pool = pool
    return pool


def _end_with(parent: int) -> None:
    """A worker leaves Ctrl-C to its parent, and does not outlive one that was killed."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.5)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()
