"""Prefect's embedded server, as a process that prints its address and ends when its input closes.

Prefect would start the same application itself, but only after its own slow import, and would leave it
running if the command were killed. Given a port, as by `dessaz serve`, it is the whole server, with a
scheduler and a UI.
"""

from __future__ import annotations

import gc
import os
import shutil
import signal
import socket
import sqlite3
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, nullcontext, suppress
from importlib.metadata import version
from pathlib import Path
from typing import Any

from filelock import FileLock

# Nothing looks at these services' work on a server that lives for one command.
_UNNEEDED = (
    "PREFECT_UI_ENABLED",
    "PREFECT_API_BLOCKS_REGISTER_ON_START",
    "PREFECT_MEMOIZE_BLOCK_AUTO_REGISTRATION",
    "PREFECT_SERVER_SERVICES_TRIGGERS_ENABLED",
    "PREFECT_SERVER_SERVICES_EVENT_PERSISTER_ENABLED",
)
_OTHER_DATABASE = ("PREFECT_API_DATABASE_CONNECTION_URL", "PREFECT_SERVER_DATABASE_CONNECTION_URL")


def main() -> None:
    # Start-up builds millions of objects that all stay alive; collecting among them only takes time.
    gc.disable()
    # The parent stops this server, once it has recorded how its runs ended.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    port = int(sys.argv[1]) if sys.argv[1:] else None
    try:
        listener = socket.create_server(("127.0.0.1", port or 0))
    except OSError as error:
        sys.exit(f"port {port} cannot be used ({os.strerror(error.errno or 0)}); choose another with --port")
    if port is None:
        os.environ.update(dict.fromkeys(_UNNEEDED, "false"))
    else:
        # The install may be read-only.
        pages = Path(os.environ["PREFECT_HOME"]).expanduser() / "ui"
        os.environ.setdefault("PREFECT_UI_STATIC_DIRECTORY", str(pages))
        os.environ.setdefault("PREFECT_UI_API_URL", "/api")
    threading.Thread(target=_end_with_parent, daemon=True).start()

    import uvicorn
    from prefect.server.api.server import create_app

    class Server(uvicorn.Server):
        def capture_signals(self) -> Any:
            return nullcontext()

        async def startup(self, sockets: list[socket.socket] | None = None) -> None:
            with _creating_database(Path(os.environ["PREFECT_HOME"]).expanduser()):
                await super().startup(sockets)
                if not self.started:
                    sys.exit(1)
            gc.freeze()
            gc.enable()
            print(f"http://127.0.0.1:{listener.getsockname()[1]}/api", flush=True)

    app = create_app(ephemeral=port is None)
    Server(uvicorn.Config(app, log_level="error", lifespan="on")).run([listener])


@contextmanager
def _creating_database(home: Path) -> Iterator[None]:
    """Prefect makes its tables by slow migrations that survive neither a kill nor a rival.

    So they run under a lock, a half-made file is thrown away, and a finished one is copied for next time.
    """
    database, unfinished = home / "prefect.db", home / "prefect.db.unfinished"
    caches = os.environ.get("LOCALAPPDATA" if sys.platform == "win32" else "XDG_CACHE_HOME")
    empty = Path(caches or Path.home() / ".cache") / "dessaz" / f"prefect-{version('prefect')}.db"
    with FileLock(home / "start.lock"):
        if any(map(os.environ.get, _OTHER_DATABASE)) or (database.exists() and not unfinished.exists()):
            yield
            return
        unfinished.touch()
        for suffix in ("", "-wal", "-shm"):
            Path(f"{database}{suffix}").unlink(missing_ok=True)
        with suppress(FileNotFoundError, PermissionError, NotADirectoryError):
            shutil.copyfile(empty, database)
        yield
        unfinished.unlink()
        if not empty.exists() and database.exists():
            # Late, since it brings in NumPy, which no other start needs.
            from flows.runtime.atomic import replacing

            with (
                suppress(OSError, sqlite3.Error),
                replacing(empty) as partial,
                closing(sqlite3.connect(database)) as made,
                closing(sqlite3.connect(partial)) as copy,
            ):
                made.backup(copy)


def _end_with_parent() -> None:
    os.read(0, 1)
    # Task states arrive as events and are recorded a moment later: end once the work has died down.
    for _ in range(20):
        before = time.process_time()
        time.sleep(0.1)
        if time.process_time() - before < 0.004:
            break
    os._exit(0)


if __name__ == "__main__":
    main()
