"""Opening the file: wait for whoever holds it, and turn DuckDB's errors into plain ones."""

from __future__ import annotations

import re
import threading
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from datetime import UTC, datetime
from pathlib import Path
from typing import Any, TypeAlias

import duckdb

from flows.runtime.errors import DessazError
from flows.runtime.locks import WAIT_VARIABLE, patience
from flows.runtime.progress import watcher

Connection: TypeAlias = duckdb.DuckDBPyConnection

# A checkpoint rewrites each table's last row group. At the default of 122,880 rows that is the whole store,
# and every release would take longer to write than the last. The old file format suits analysts' tools.
_FOR_WRITING = "ROW_GROUP_SIZE 2048, STORAGE_VERSION 'v1.0.0'"
_HOLDER = re.compile(
    r"(?:lock is held in|already open in)\s+(.*?\(PID \d+\)(?: by user \S+?)?)(?:\.\s|\.?$)", re.S
)
_HELD = ("Could not set lock", "used by another process", "already open in")
# The system's file locks belong to the process, so they do not keep its threads apart.
_IN_PROCESS = threading.RLock()
# DuckDB takes longer to start than to answer, so a reader is kept. It holds no file, and has no threads.
_idle: list[Connection] = []
_SETTINGS: dict[str, Any] = {"autoinstall_known_extensions": False, "threads": 1}


class StoreError(DessazError):
    """The store cannot be opened, read or written."""


@contextmanager
def connect(path: Path, *, write: bool = False) -> Iterator[Connection]:
    """With `write`, all that is done is one transaction."""
    with _IN_PROCESS:
        connection = _idle.pop() if _idle else duckdb.connect(config=_SETTINGS)
        try:
            _attach(connection, path, write)
            connection.execute("USE store; BEGIN")
            yield connection
            connection.execute("COMMIT")
            if not write:
                connection.execute("USE memory; DETACH store")
                _idle.append(connection)
        except duckdb.Error as error:
            raise StoreError(_explained(path, error, write)) from error
        finally:
            if connection not in _idle:
                connection.close()


def wait_until_free(path: Path) -> None:
    """For a file that is about to be moved, and may be damaged."""
    with _IN_PROCESS, closing(duckdb.connect()) as connection, suppress(duckdb.Error):
        _attach(connection, path, write=True)


def literal(text: object) -> str:
    """For the few places where SQL takes no parameter."""
    return "'" + str(text).replace("'", "''") + "'"


def stamp(moment: datetime) -> datetime:
    """Times are kept in UTC without a zone, which reads the same in every session."""
    return moment.astimezone(UTC).replace(tzinfo=None)


def _attach(connection: Connection, path: Path, write: bool) -> None:
    statement = f"ATTACH {literal(path)} AS store (TYPE duckdb, {_FOR_WRITING if write else 'READ_ONLY'})"
    start, told = time.monotonic(), False
    while True:
        try:
            connection.execute(statement)
        except duckdb.IOException as error:
            if not any(sign in str(error) for sign in _HELD):
                raise
            found, waited = _HOLDER.search(str(error)), time.monotonic() - start
            holder = found[1] if found else "another program"
            if waited >= patience():
                raise StoreError(
                    f"{path} is held by {holder}; waited {patience():g} s. "
                    f"Close it there and try again, or raise {WAIT_VARIABLE}"
                ) from None
            if waited > 2 and not told:
                watcher().note(f"Waiting for {holder}, which has {path.name} open")
                told = True
            time.sleep(0.1)
        else:
            return


def _explained(path: Path, error: duckdb.Error, write: bool) -> str:
    cause = str(error).splitlines()[0]
    if full := re.search("No space left on device|File too large|Disk quota exceeded", str(error)):
        return f"{path} cannot be written: {full[0]}. Free some space and run the command again"
    if "version number" in cause:
        return f"{path} was written by a newer DuckDB; upgrade dessaz to read it"
    if re.search("not a valid DuckDB|[Cc]orrupt|[Cc]hecksum|read enough bytes|Serialization", cause):
        return f"{path} is damaged, or is not a dessaz store ({cause}); `dessaz restore` brings back a backup"
    return f"{path} cannot be {'written' if write else 'read'}: {cause}"
