"""What other processes can know of `dessaz serve`, from its files and its Prefect server."""

from __future__ import annotations

import json
import os
import time
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple
from urllib.parse import quote, urlsplit

from filelock import FileLock, Timeout

from flows.runtime.atomic import write_whole
from flows.runtime.home import THIS_COMPUTER, Home

#: Written once `serve` is told to stop. A file, since its runs are other processes.
STOPPING = "serve.stopping"


#: Seconds that `serve` may need to notice a signal which reached its runs at the same moment.
_NOTICE = 1.5


def is_stopping(home: Home) -> bool:
    """Runs that end while `serve` stops have not failed."""
    time.sleep(_NOTICE)
    return (home.work / STOPPING).exists()


class Service(NamedTuple):
    """All empty while it starts."""

    #: Of Prefect's UI.
    address: str = ""
    api: str = ""
    publications: Sequence[str] = ()


def describe(home: Home, service: Service) -> None:
    write_whole(home.work / "serve.json", json.dumps(service).encode())


def running(home: Home) -> Service | None:
    """The `dessaz serve` that runs on this home folder, if one does."""
    with suppress(OSError):
        try:
            service = Service(*json.loads((home.work / "serve.json").read_bytes()))
            with FileLock(home.work / "serve.lock", timeout=0):
                return None
        except Timeout:
            return service
    return None


def paused(service: Service) -> list[str] | None:
    """The publications whose deployment is paused, gone or without an active schedule. None if unknown."""
    import requests

    from flows.runtime.network import session

    found = []
    with session() as calls:
        calls.trust_env = urlsplit(service.api).hostname not in THIS_COMPUTER
        if secret := os.environ.get("PREFECT_API_AUTH_STRING"):
            calls.auth = secret.partition(":")[::2]
        elif key := os.environ.get("PREFECT_API_KEY"):
            calls.headers["Authorization"] = f"Bearer {key}"
        try:
            for name in service.publications:
                reply = calls.get(
                    f"{service.api.rstrip('/')}/deployments/name/dessaz-watch/{quote(name)}", timeout=10
                )
                if reply.status_code != requests.codes.not_found:
                    reply.raise_for_status()
                deployment = reply.json()
                if deployment.get("paused") or not any(
                    each["active"] for each in deployment.get("schedules", ())
                ):
                    found.append(name)
        except requests.RequestException:
            return None
    return found
