"""Getting the data while Prefect starts, which takes seconds in which the command would only wait."""

from __future__ import annotations

import threading
from collections.abc import Iterator
from concurrent.futures import Future
from contextlib import contextmanager
from contextvars import ContextVar, copy_context
from importlib import import_module

from flows.release.fetch import Gathered, gather
from flows.release.plan import Plan
from flows.runtime.home import Home

_BEGUN: ContextVar[list[Future[Gathered]]] = ContextVar("begun")


@contextmanager
def head_start(home: Home, plan: Plan) -> Iterator[None]:
    """The run in the block, which must have this plan, takes over what is begun here.

    A faulty file is refused at once. SIDRA's failure is left for the run, which records and announces it.
    """
    begun = Future[Gathered]()

    def fetch() -> None:
        try:
            begun.set_result(gather(home, plan))
        except BaseException as error:
            begun.set_exception(error)

    if plan.files:
        begun.set_result(gather(home, plan))
    else:
        # Here, since two threads that import at once can each get half of a module.
        import_module("flows.sources.sidra.client")
        # A daemon, so that an interrupt need not wait for a silent host.
        threading.Thread(target=copy_context().run, args=(fetch,), daemon=True).start()
    token = _BEGUN.set([begun])
    try:
        yield
    finally:
        _BEGUN.reset(token)


def gathered(home: Home, plan: Plan) -> Gathered:
    """What the head start brought, if there was one. A second try asks the source again."""
    begun = _BEGUN.get([])
    return begun.pop().result() if begun else gather(home, plan)
