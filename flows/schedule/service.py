"""What other processes can know of `dessaz serve`, from the files that it keeps."""

from __future__ import annotations

import time
from contextlib import suppress

from filelock import FileLock, Timeout

from flows.runtime.home import Home

#: Written once `serve` is told to stop. A file, since its runs are other processes.
STOPPING = "serve.stopping"


#: Seconds that `serve` may need to notice a signal which reached its runs at the same moment.
_NOTICE = 1.5


def is_stopping(home: Home) -> bool:
    """Runs that end while `serve` stops have not failed."""
    time.sleep(_NOTICE)
    return (home.work / STOPPING).exists()


def served_at(home: Home) -> str | None:
    """The address of Prefect's UI, if `dessaz serve` runs on this home folder; empty while it starts."""
    with suppress(OSError):
        try:
            address = (home.work / "serve.address").read_text(encoding="utf-8")
            with FileLock(home.work / "serve.lock", timeout=0):
                return None
        except Timeout:
            return address
    return None
