"""The long-lived process: a Prefect server, and one runner of the deployments for each home folder."""

from __future__ import annotations

import asyncio
import contextvars
import os
import signal
import sys
import threading
from collections.abc import Callable, Coroutine, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager, suppress
from multiprocessing import resource_tracker
from typing import TYPE_CHECKING, Any

from filelock import FileLock, Timeout

from flows.orchestrator import API_VARIABLE, prefect_api
from flows.runtime.errors import DessazError, InputError
from flows.runtime.home import HOME_VARIABLE, Home
from flows.runtime.locks import WAIT_VARIABLE
from flows.schedule import timing
from flows.schedule.service import STOPPING, Service, describe

if TYPE_CHECKING:
    from prefect.schedules import Schedule

    from flows.orchestration.deployments import Served

_DEFAULTS = {
    # Two publications can come out on one morning, and nobody is there to try again.
    WAIT_VARIABLE: "900",
    # Prefect would let any page in the operator's browser call its API.
    "PREFECT_SERVER_API_CORS_ALLOWED_ORIGINS": "http://127.0.0.1",
    "PREFECT_SERVER_UI_SHOW_PROMOTIONAL_CONTENT": "false",
}
_STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM)


def serve(
    home: Home,
    publications: Sequence[str],
    parameters: Mapping[str, Any],
    *,
    flows: Callable[[], Served],
    port: int,
    cron: str,
    ready: Callable[[str], object],
) -> None:
    """Until SIGTERM or Ctrl-C. `parameters` go to every scheduled run, and `ready` gets the UI's address.

    `flows` is called once Prefect is set up, which must come before its import.
    """
    os.environ.update(_DEFAULTS | dict(os.environ) | {HOME_VARIABLE: str(home.root)})
    with (
        suppress(KeyboardInterrupt),
        _on_stop(signal.default_int_handler),
        _alone(home),
        prefect_api(home, meanwhile=lambda: _schedule(cron), port=port),
    ):
        from prefect.settings import PREFECT_API_URL

        from flows.orchestration import deployments

        os.environ[API_VARIABLE] = api = PREFECT_API_URL.value()
        if not os.environ.get("DESSAZ_DEBUG"):
            # A run says in one line how it ended. Prefect's own logs and tracebacks stay in its UI.
            for handler in ("CONSOLE", "DEBUG"):
                os.environ[f"PREFECT_LOGGING_HANDLERS_{handler}_LEVEL"] = "CRITICAL"
        address = _without_password(api).rstrip("/").removesuffix("/api")
        (home.work / STOPPING).unlink(missing_ok=True)
        stopping = threading.Event()

        def stop(*_: object) -> None:
            with suppress(OSError):
                (home.work / STOPPING).touch()
            stopping.set()

        def started() -> None:
            describe(home, Service(address, _without_password(api), list(publications)))
            ready(address)

        work = deployments.run(flows(), publications, parameters, _schedule(cron), started, stopping)
        with _on_stop(stop):
            _in_a_thread(work)


def _in_a_thread(work: Coroutine[Any, Any, None]) -> None:
    """One that is deaf to Ctrl-C, as the runs that it starts will be: they are cancelled in good order."""

    def run() -> None:
        if sys.platform != "win32":
            # Left to start with the first run, the tracker would undo the mask.
            resource_tracker.ensure_running()
            signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
        asyncio.run(work)

    with ThreadPoolExecutor(1) as thread:
        done = thread.submit(contextvars.copy_context().run, run)
        # Python handles a signal that another thread received only when this one wakes.
        while wait([done], timeout=0.2).not_done:
            pass
        done.result()


@contextmanager
def _on_stop(handler: Callable[..., object]) -> Iterator[None]:
    before = {number: signal.signal(number, handler) for number in _STOP_SIGNALS}
    try:
        yield
    finally:
        for number, earlier in before.items():
            signal.signal(number, earlier)


@contextmanager
def _alone(home: Home) -> Iterator[None]:
    home.work.mkdir(parents=True, exist_ok=True)
    lock = FileLock(home.work / "serve.lock")
    try:
        lock.acquire(timeout=2)
    except Timeout:
        raise DessazError(f"another `dessaz serve` is running on {home.root}; stop it first") from None
    try:
        describe(home, Service())
        yield
    finally:
        lock.release()


def _without_password(url: str) -> str:
    scheme, _, rest = url.partition("://")
    return f"{scheme}://{rest.rpartition('@')[2]}"


def _schedule(cron: str) -> Schedule:
    from prefect.schedules import Cron

    try:
        return Cron(cron, timezone=timing.ZONE)
    except ValueError:
        raise InputError(f"--cron is {cron!r}; write it like '{timing.CRON}'") from None
