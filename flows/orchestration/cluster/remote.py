"""What runs on a worker."""

from __future__ import annotations

import hashlib
import pickle
from collections.abc import Awaitable, Callable
from functools import cache
from importlib import import_module
from pathlib import Path

from flows.runtime.errors import DessazError


def entry_point() -> Callable[[bytes], bytes]:
    """A closure, which travels by value. So the scheduler need not have dessaz, and on a worker it can put
    the working folder last on the path before our packages' common names are imported.
    """

    def dessaz_batch(work: bytes) -> bytes:
        import os
        import sys
        from importlib import import_module

        here = ("", os.getcwd())  # noqa: PTH109
        sys.path[:] = sorted(sys.path, key=lambda entry: entry in here)
        done: bytes = import_module("flows.orchestration.cluster.remote").run(work)
        return done

    return dessaz_batch


def hanging_up() -> Callable[[], Awaitable[None]]:
    """Also a closure. It has a worker send Prefect what it has queued, and close its connections.

    Prefect would keep them for good, and so report every later run to the first one's server.
    """

    async def hang_up() -> None:
        import sys

        services = {"prefect.events.worker": "EventsWorker", "prefect.logging.handlers": "APILogWorker"}
        for module, name in services.items():
            if service := getattr(sys.modules.get(module), name, None):
                await service.drain_all(timeout=5)

    return hang_up


def pack(function: Callable[..., object], arguments: list[tuple[object, ...]]) -> bytes:
    """As bytes, which neither Prefect nor Dask will walk through."""
    return pickle.dumps((fingerprint(), pickle.dumps((function, arguments))))


def run(work: bytes) -> bytes:
    callers, batch = pickle.loads(work)
    if callers != fingerprint():
        raise DessazError(
            "a Dask worker has another version of dessaz; install the same one on every machine"
        )
    function, arguments = pickle.loads(batch)
    return pickle.dumps([function(*each) for each in arguments])


@cache
def fingerprint() -> str:
    """Of the source: a worker with other code would give other numbers under this version's name."""
    digest = hashlib.sha256()
    for package in ("x11", "models", "reports", "flows"):
        for path in sorted(Path(import_module(package).__path__[0]).rglob("*.py"), key=Path.as_posix):
            digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()
