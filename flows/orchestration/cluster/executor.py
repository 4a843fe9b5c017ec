"""Sends batches through prefect-dask, and gives their outcomes back in order."""

from __future__ import annotations

import logging
import math
import os
import pickle
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError, Executor
from contextlib import ExitStack, contextmanager, suppress
from contextvars import Context
from functools import partial
from itertools import islice
from operator import length_hint
from typing import Any, TypeVar
from urllib.parse import urlsplit

import dask.config
import distributed
from prefect import Flow, task
from prefect.cache_policies import NO_CACHE
from prefect.context import FlowRunContext, get_settings_context
from prefect.settings import PREFECT_API_URL
from prefect_dask.task_runners import DaskTaskRunner

from flows.orchestration.cluster import remote
from flows.runtime.errors import DessazError
from flows.runtime.locks import WAIT_VARIABLE, patience
from flows.runtime.progress import watcher

_Outcome = TypeVar("_Outcome")

#: Series in a batch: enough to outweigh a task's overhead, and little to redo when a worker dies.
_LARGEST_BATCH = 50
#: Batches a worker thread: at least this many when the work allows, and at most this many under way.
_SHARE, _UNDER_WAY = 4, 3
#: Finished batches may wait behind a slow one, up to this many times those under way.
_HELD = 4
_CONNECT_SECONDS, _TRANSFER_SECONDS = 10, 120
_LOOPBACK = ("127.0.0.1", "localhost", "::1")


@contextmanager
def connect(address: str) -> Iterator[Executor]:
    if not os.environ.get("DESSAZ_DEBUG"):
        logging.getLogger("distributed").setLevel(logging.CRITICAL)
        logging.getLogger("prefect.task_runner.dask").setLevel(logging.WARNING)
    options = {"timeout": min(_CONNECT_SECONDS, max(patience(), 1))}
    with ExitStack() as stack:
        # For debugging, Dask keeps the last thousand messages that it sent, and ours hold whole batches.
        stack.enter_context(dask.config.set({"distributed.admin.low-level-log-length": 0}))
        runner = stack.enter_context(DaskTaskRunner(address=address, client_kwargs=options))
        try:
            client = runner.client
        except OSError:
            raise DessazError(
                f"the Dask scheduler at {address} does not answer; start it, or leave out --dask"
            ) from None
        if FlowRunContext.get():
            # Beforehand too, since an earlier run may have been killed.
            _hang_up(client)
            stack.callback(_hang_up, client)
        yield _Cluster(client, address)


def _hang_up(client: Any) -> None:
    # Only the record of the batches in Prefect's UI is at stake.
    with suppress(Exception):
        client.run(remote.hanging_up(), on_error="ignore", callback_timeout=15)


class _Cluster(Executor):
    """Only `map`. The scheduler runs a batch again when its worker dies, so none may have side effects."""

    def __init__(self, client: Any, address: str) -> None:
        self._client, self._address = client, address
        self._known: dict[str, int] = {}
        self._asked = -math.inf

    def map(  # type: ignore[override,unused-ignore]
        self,
        fn: Callable[..., _Outcome],
        *iterables: Iterable[Any],
        timeout: float | None = None,
        chunksize: int = 1,
    ) -> Iterator[_Outcome]:
        """Takes the items, and holds their outcomes, only a few batches at a time."""
        arguments = zip(*iterables, strict=True)
        pending: deque[Any] = deque()
        try:
            threads = self._threads()
            size = min(max(length_hint(iterables[0]) // (_SHARE * sum(threads.values())), 1), _LARGEST_BATCH)
            submit = self._submitter(threads)
            while batch := list(islice(arguments, size)):
                pending.append(submit(remote.pack(fn, batch)))
                while self._full(pending):
                    yield from self._outcomes(pending.popleft())
            while pending:
                yield from self._outcomes(pending.popleft())
        except distributed.KilledWorker:
            raise DessazError(
                "a batch ended every Dask worker that tried it; see their logs, and give them more memory"
            ) from None
        except ModuleNotFoundError as error:
            raise DessazError(
                f"a Dask worker lacks {error.name}; install dessaz[dask] on every one"
            ) from None
        except (
            OSError,
            CancelledError,
            distributed.client.FutureCancelledError,
            distributed.client.ClosedClientError,
        ):
            raise DessazError(f"lost the Dask scheduler at {self._address}; run the command again") from None
        finally:
            for future in pending:
                future.release()

    def _submitter(self, workers: Iterable[str]) -> Callable[[bytes], Any]:
        """Inside a flow, each batch is a task of its run, unless the workers cannot reach Prefect's API."""
        entry, run = remote.entry_point(), FlowRunContext.get()
        if run is None or not _can_report(workers):
            return partial(self._client.submit, entry, pure=False)
        batch = task(name="batch", cache_policy=NO_CACHE, persist_result=False)(entry)
        # prefect-dask sends the running flow and task along, which would take a whole release to every
        # worker with every batch, and have the scheduler import our packages. It gets a stand-in.
        bare = run.model_copy(update={"flow": Flow(entry, name=run.flow.name if run.flow else None)})
        settings = get_settings_context()

        def submit(work: bytes) -> Any:
            with settings.model_copy(), bare.model_copy():
                return self._client.submit(batch, work, pure=False)

        return lambda work: Context().run(submit, work)

    def _full(self, pending: deque[Any]) -> bool:
        """Whether to take the oldest batch before sending another. A slow one must not idle the workers."""
        while pending and not pending[0].done():
            window = _UNDER_WAY * sum(self._threads().values())
            if sum(not each.done() for each in pending) < window and len(pending) < _HELD * window:
                return False
            time.sleep(0.01)
        return bool(pending)

    def _outcomes(self, future: Any) -> list[Any]:
        # A finished batch goes back to being unfinished when the worker that holds its outcomes dies.
        while True:
            try:
                outcomes: list[Any] = pickle.loads(future.result(_TRANSFER_SECONDS if future.done() else 2))
            except OSError as error:
                if future.status == "error":
                    raise DessazError(f"a Dask worker failed: {error}") from None
                if not isinstance(error, TimeoutError):
                    raise
                self._threads()
            else:
                return outcomes

    def _threads(self) -> dict[str, int]:
        """By worker. Dask itself would wait for ever on a cluster that has none."""
        start, told = time.monotonic(), False
        if start - self._asked < 1:
            return self._known
        while not (threads := self._client.nthreads()):
            if time.monotonic() - start >= patience():
                raise DessazError(
                    f"the Dask scheduler at {self._address} has no workers; waited {patience():g} s. "
                    f"Start some, or raise {WAIT_VARIABLE}"
                )
            if not told:
                watcher().note(f"Waiting for a worker to join {self._address}")
                told = True
            time.sleep(0.2)
        self._known, self._asked = dict(threads), time.monotonic()
        return self._known


def _can_report(workers: Iterable[str]) -> bool:
    remote_api = urlsplit(PREFECT_API_URL.value() or "http://localhost").hostname not in _LOOPBACK
    return remote_api or all(urlsplit(worker).hostname in _LOOPBACK for worker in workers)
