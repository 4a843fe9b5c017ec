"""Asking IBGE's hosts with patience: time limits, back-off, and a second host when the first fails."""

from __future__ import annotations

import math
import os
import threading
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from email.utils import parsedate_to_datetime
from typing import TypeVar
from urllib.parse import urlsplit

import requests
import urllib3

from flows.runtime import network
from flows.runtime.home import SIDRA_URL_VARIABLE, is_address, sidra_url
from flows.sources.errors import BlockedError, InputError, SourceError
from flows.sources.replies import RawReply
from flows.sources.sidra.decoding import ShapeError
from flows.sources.words import quoted

PATIENCE_VARIABLE = "DESSAZ_SIDRA_PATIENCE"
VALUES_HOST = "https://apisidra.ibge.gov.br"
SERVICES_HOST = "https://servicodados.ibge.gov.br"

_ATTEMPTS = 4
_LARGEST_REPLY = 256 << 20
#: A reply that keeps arriving at this many bytes a second is slow, not stuck.
_SLOWEST_TRANSFER = 100_000
_TRANSIENT = {400, 408, 425, 429}

_Read = TypeVar("_Read")


@dataclass(frozen=True)
class Settings:
    """`url` replaces every IBGE host. `patience` is the seconds after which a request is given up."""

    url: str | None = None
    patience: float = 75.0

    def __post_init__(self) -> None:
        if not (math.isfinite(self.patience) and self.patience > 0):
            raise InputError(f"{PATIENCE_VARIABLE} must be a positive number of seconds")
        if self.url is not None and not is_address(self.url):
            raise InputError(
                f"--sidra-url or {SIDRA_URL_VARIABLE} is {self.url!r}; write it like http://127.0.0.1:8000"
            )

    @classmethod
    def current(cls) -> Settings:
        """From DESSAZ_SIDRA_URL and DESSAZ_SIDRA_PATIENCE."""
        try:
            patience = float(os.environ.get(PATIENCE_VARIABLE) or cls.patience)
        except ValueError:
            patience = math.nan
        return cls(sidra_url(), patience)

    @property
    def values_host(self) -> str:
        return (self.url or VALUES_HOST).rstrip("/")

    @property
    def services_host(self) -> str:
        return (self.url or SERVICES_HOST).rstrip("/")

    @property
    def timeout(self) -> float:
        """The longest silence: short enough to leave the second host its turn."""
        return 0.48 * self.patience

    @property
    def first_wait(self) -> float:
        return self.patience / 75


class Refusal(Exception):
    """SIDRA understood the request and said what is wrong with it."""

    def __init__(self, reply: RawReply) -> None:
        super().__init__(reply.body.decode("utf-8", "replace").strip())
        self.reply = reply


@dataclass
class _Failure(Exception):
    cause: str
    #: Whether to ask the same host again.
    transient: bool = True
    wait: float = 0.0


class _Blocked(_Failure):
    """The cause lies in the user's own network, and says the way out."""


@dataclass(eq=False)
class Transport:
    """Safe across threads. It remembers which host failed, so that later requests try the other first."""

    settings: Settings
    cancelled: threading.Event = field(default_factory=threading.Event)
    _failed: set[str] = field(default_factory=set)

    def get(self, what: str, urls: Sequence[tuple[str, str]], read: Callable[[RawReply], _Read]) -> _Read:
        """What `read` makes of the first sound reply. `urls` pairs each API's name with its address."""
        deadline = time.monotonic() + self.settings.patience
        causes, blocked = [], []
        for api, url in sorted(urls, key=lambda pair: pair[0] in self._failed):
            try:
                found = self._insist(url, read, deadline)
            except _Failure as failure:
                self._failed.add(api)
                host = f"the {api} API at {urlsplit(url).netloc.rpartition('@')[2]}"
                causes.append(f"{host} {failure.cause}")
                blocked += [f"{host}: {failure.cause}"] * isinstance(failure, _Blocked)
            else:
                self._failed.discard(api)
                return found
        if len(blocked) == len(causes):
            raise BlockedError(f"could not get {what} from {blocked[0]}")
        raise SourceError(f"could not get {what} from IBGE: {'; '.join(causes)}")

    def _insist(self, url: str, read: Callable[[RawReply], _Read], deadline: float) -> _Read:
        # Waiting may use only a part of the time, or the other host would never be asked.
        last_start = min(deadline, time.monotonic() + self.settings.timeout)
        attempt = 0
        while True:
            try:
                return read(self._request(url, deadline))
            except ShapeError as error:
                raise _Failure(f"sent a reply that {error}", transient=False) from None
            except _Failure as failure:
                wait = max(failure.wait, self.settings.first_wait * 2**attempt)
                attempt += 1
                hopeless = not failure.transient or attempt == _ATTEMPTS
                if hopeless or time.monotonic() + wait >= last_start or self.cancelled.wait(wait):
                    failure.cause += f" ({attempt} attempts)" if attempt > 1 else ""
                    raise

    def _request(self, url: str, deadline: float) -> RawReply:
        timeout = min(self.settings.timeout, deadline - time.monotonic())
        if timeout <= 0 or self.cancelled.is_set():
            raise _Failure("was not asked, for lack of time", transient=False)
        ends = time.monotonic() + timeout
        try:
            # sidrapy's get_table has no timeout or status, and its TLS option is lost through a proxy.
            with (
                network.session(legacy_servers=True) as session,
                session.get(url, timeout=timeout, stream=True) as response,
            ):
                reply = RawReply("sidra", url, _body(response, ends))
        except (requests.Timeout, urllib3.exceptions.TimeoutError):
            raise _Failure(f"did not answer within {timeout:.3g} s") from None
        except urllib3.exceptions.HTTPError:
            raise _Failure("broke off in the middle of its reply") from None
        except requests.RequestException as error:
            if cause := network.obstacle(error, url):
                raise _Blocked(cause, transient=False) from None
            is_tls = isinstance(error, requests.exceptions.SSLError)
            raise _Failure(
                "could not make a secure connection" if is_tls else "could not be reached"
            ) from None
        if response.status_code == requests.codes.ok:
            return reply
        raise _rejection(response, reply)


def _body(response: requests.Response, ends: float) -> bytes:
    body = bytearray()
    while chunk := response.raw.read1(1 << 20, decode_content=True):
        body += chunk
        if len(body) > _LARGEST_REPLY:
            raise _Failure(f"sent more than {_LARGEST_REPLY >> 20} MB", transient=False)
        if time.monotonic() > ends + len(body) / _SLOWEST_TRANSFER:
            raise _Failure("sent its reply too slowly")
    # Reading to the end in this way does not hold the server to the length that it announced.
    if response.raw.length_remaining:
        raise _Failure("broke off in the middle of its reply")
    return bytes(body)


def _rejection(response: requests.Response, reply: RawReply) -> Exception:
    status, text = response.status_code, reply.body[:500].decode("utf-8", "replace").strip()
    if status == requests.codes.bad_request and text.startswith(("Parâmetro", "Tabela", "Quantidade")):
        return Refusal(reply)
    if "cf-mitigated" in response.headers:
        detail = " with a challenge meant for browsers"
    # Over HTTPS a proxy refuses before the request, so these would be IBGE's own answers.
    elif (
        status in (403, 407)
        and reply.origin.startswith("http:")
        and (cause := network.proxy_refusal(status, reply.origin))
    ):
        return _Blocked(cause, transient=False)
    else:
        detail = f" {quoted(text)}" if text and not text.startswith("<") else ""
    wait = _retry_after(response.headers.get("Retry-After", ""))
    detail += f" and asked for a wait of {wait:.0f} s" if wait >= 1 else ""
    return _Failure(f"answered HTTP {status}{detail}", status >= 500 or status in _TRANSIENT, wait)


def _retry_after(header: str) -> float:
    """Seconds, from either form of the header."""
    try:
        return (
            float(header) if header.isdecimal() else parsedate_to_datetime(header).timestamp() - time.time()
        )
    except (ValueError, OverflowError):
        return 0.0
