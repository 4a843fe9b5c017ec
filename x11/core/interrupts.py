"""Ctrl-C that cannot crash the process, and that reaches other threads.

On its way out of a kernel numba runs a little Python, to build the result, and does not check it for an
exception. A `KeyboardInterrupt` raised just there ends in a segmentation fault, so it is put off a moment.
"""

from __future__ import annotations

import _thread
import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from types import FrameType

_MOMENT = 0.002


class _State(threading.local):
    stop: threading.Event | None = None
    interrupted = safe = False


_thread_state = _State()


def stop_on(event: threading.Event) -> None:
    """Have this thread give up its adjustment once the event is set."""
    _thread_state.stop = event


def stop_if_asked() -> None:
    event = _thread_state.stop
    if (event and event.is_set()) or _thread_state.interrupted:
        raise KeyboardInterrupt


@dataclass(frozen=True, repr=False)  # `signal.signal` would spell it out on every call
class _Careful:
    handler: Callable[[int, FrameType | None], object]

    def __call__(self, number: int, frame: FrameType | None) -> None:
        if _leaving_a_kernel(frame):
            threading.Timer(_MOMENT, _thread.interrupt_main).start()
            return
        try:
            self.handler(number, frame)
        except KeyboardInterrupt:
            # Python drops an exception that is raised inside a finaliser, so it may need raising again.
            _thread_state.interrupted = _thread_state.safe
            raise


def _leaving_a_kernel(frame: FrameType | None) -> bool:
    """Numba unpickles the result's type, and calls a named tuple's generated constructor."""
    if frame and frame.f_globals.get("__name__", "").startswith("namedtuple_"):
        return True
    while frame and frame.f_globals.get("__name__") != "numba.core.serialize":
        frame = frame.f_back
    return frame is not None


@contextmanager
def safe_interrupts() -> Iterator[None]:
    """Around code that calls kernels. Only the main thread handles signals, so others need nothing."""
    outermost = not _thread_state.safe and threading.current_thread() is threading.main_thread()
    if not outermost or not callable(handler := signal.getsignal(signal.SIGINT)):
        yield
        return
    try:
        _thread_state.interrupted, _thread_state.safe = False, True
        signal.signal(signal.SIGINT, _Careful(handler))
        yield
        stop_if_asked()
    finally:
        _thread_state.interrupted = _thread_state.safe = False
        signal.signal(signal.SIGINT, handler)
