"""Gets Prefect ready without importing it: quiet settings, and a server to talk to."""

from __future__ import annotations

import os
import shutil
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from urllib.parse import urlsplit

from flows.runtime.errors import DessazError
from flows.runtime.home import THIS_COMPUTER, Home

API_VARIABLE = "PREFECT_API_URL"
_TIMEOUT_VARIABLE = "PREFECT_SERVER_EPHEMERAL_STARTUP_TIMEOUT_SECONDS"
#: Fewer free bytes than these do not hold Prefect's records.
_FULL = 1 << 20
_NO_ANALYTICS = {
    "DO_NOT_TRACK": "1",
    "PREFECT_SERVER_ANALYTICS_ENABLED": "false",
    "PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY": "false",
    "PREFECT_TELEMETRY_ENABLE_RESOURCE_METRICS": "false",
}


def configure(home: Home) -> None:
    """Call it before Prefect is imported, since its analytics start on import."""
    os.environ.update(_NO_ANALYTICS)
    os.environ.setdefault("PREFECT_HOME", str(home.prefect))
    os.environ.setdefault(_TIMEOUT_VARIABLE, "180")


@contextmanager
def prefect_api(
    home: Home, meanwhile: Callable[[], object] = lambda: None, port: int | None = None
) -> Iterator[None]:
    """Flows called in the block run on PREFECT_API_URL, or else on an embedded server, and print no logs.

    `meanwhile` is work to do while the server starts. With a `port`, it has a scheduler and a UI.
    """
    configure(home)
    Path(os.environ["PREFECT_HOME"]).expanduser().mkdir(parents=True, exist_ok=True)
    given = os.environ.get(API_VARIABLE)
    with _nothing(given) if given else _embedded(home, port) as address:
        meanwhile()
        from prefect.settings import PREFECT_API_URL, temporary_settings

        url = address()
        with past_the_proxy(url), temporary_settings({PREFECT_API_URL: url}), _quiet():
            if given:
                _check_reachable(given)
            yield


@contextmanager
def past_the_proxy(url: str) -> Iterator[None]:
    """No proxy can reach a server on this computer. Calls to any other address still go through it."""
    from urllib.request import getproxies

    parts, proxies, before = urlsplit(url), getproxies(), dict(os.environ)
    if not proxies or proxies.get("no") == "*" or parts.hostname not in THIS_COMPUTER:
        yield
        return
    # Once one variable is set, Python no longer asks Windows or macOS for the others.
    proxies["no"] = ",".join(filter(None, [proxies.get("no"), parts.netloc.rpartition("@")[2]]))
    changed = {f"{scheme}_proxy": value for scheme, value in proxies.items()}
    os.environ.update(changed)
    try:
        yield
    finally:
        for name in changed:
            os.environ.pop(name, None)
        os.environ.update({name: value for name, value in before.items() if name.lower() in changed})


@contextmanager
def _nothing(url: str) -> Iterator[Callable[[], str]]:
    yield lambda: url


@contextmanager
def _embedded(home: Home, port: int | None) -> Iterator[Callable[[], str]]:
    """Yields a function that waits for the server and gives its address."""
    home.work.mkdir(parents=True, exist_ok=True)
    log = home.work / ("prefect.log" if port is None else "prefect-server.log")
    with log.open("wb") as errors:
        command = [
            sys.executable,
            "-P",
            "-m",
            "flows.orchestration.embedded",
            *([] if port is None else [str(port)]),
        ]
        server = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=errors)

    def address() -> str:
        assert server.stdout
        limit = threading.Timer(float(os.environ[_TIMEOUT_VARIABLE]), server.kill)
        limit.start()
        try:
            url = server.stdout.readline().decode().strip()
        finally:
            limit.cancel()
        if not url:
            raise DessazError(f"Prefect's server did not start: {_why_not(log)}")
        return url

    try:
        yield address
    finally:
        try:
            with suppress(subprocess.TimeoutExpired):
                server.communicate(timeout=10)
        finally:
            server.kill()
            server.wait()


def _why_not(log: Path) -> str:
    # On a full disk the log is empty too.
    for folder in (log.parent, Path(os.environ["PREFECT_HOME"]).expanduser()):
        if shutil.disk_usage(folder).free < _FULL:
            return f"no space is left on the disk of {folder}. Free some and run the command again"
    last = log.read_text(errors="replace").strip().rpartition("\n")[2]
    return f"{last} (see {log})" if last else f"it was killed, or took longer than {_TIMEOUT_VARIABLE}"


@contextmanager
def _quiet() -> Iterator[None]:
    """Prefect's logs go to its API alone, unless DESSAZ_DEBUG is set."""
    import logging

    from prefect.logging.configuration import setup_logging

    setup_logging()
    loggers = [logging.getLogger(name) for name in ("", "prefect")]
    consoles = [h for each in loggers for h in each.handlers if type(h).__name__ == "PrefectConsoleHandler"]
    for handler in consoles if not os.environ.get("DESSAZ_DEBUG") else ():
        handler.setLevel(logging.CRITICAL + 1)
    try:
        yield
    finally:
        _drain()


def _drain() -> None:
    """Send the queued logs and task events while the server is still there."""
    from prefect.events.worker import EventsWorker
    from prefect.logging.handlers import APILogWorker

    for worker in (APILogWorker, EventsWorker):
        worker.drain_all(timeout=5)


def _check_reachable(url: str) -> None:
    from prefect.client.orchestration import get_client

    with get_client(sync_client=True) as client:
        if error := client.api_healthcheck():
            raise DessazError(
                f"Prefect's API at {url} does not answer ({error}); start it, or unset {API_VARIABLE}"
            )
