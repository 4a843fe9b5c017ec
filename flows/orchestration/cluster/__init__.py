"""Batches on a Dask cluster. Workers only compute: the caller keeps the store and the site."""

from __future__ import annotations

import re
from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager
from importlib.util import find_spec

from flows.orchestrator import configure
from flows.runtime.errors import InputError
from flows.runtime.home import Home

_ADDRESS = re.compile(r"((tcp|tls)://)?([\w.-]+|\[[\da-fA-F:]+\]):(\d{1,5})")


def check(address: str | None) -> None:
    """Refuse what can be refused without connecting."""
    if not address:
        return
    found = _ADDRESS.fullmatch(address)
    if not found or not 0 < int(found[4]) < 65536:
        raise InputError(f"--dask is {address!r}; give a scheduler's address, like tcp://127.0.0.1:8786")
    if not find_spec("prefect_dask"):
        raise InputError("--dask needs the dask extra: pip install 'dessaz[dask]'")


@contextmanager
def connected(address: str | None) -> Iterator[Executor | None]:
    """What `run_batch` takes as its `executor`. With no address that is None: this machine's cores."""
    if not address:
        yield None
        return
    check(address)
    configure(Home.current())
    from flows.orchestration.cluster.executor import connect

    with connect(address) as executor:
        yield executor
