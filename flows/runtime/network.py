"""Calls out of an office's network: through its proxy, and trusting what the system trusts."""

from __future__ import annotations

import re
import ssl
from collections.abc import Iterator
from typing import Any
from urllib.parse import urlsplit

import requests
import truststore
from requests.adapters import HTTPAdapter

#: OpenSSL's OP_LEGACY_SERVER_CONNECT, which Python names only from 3.12.
_LEGACY_SERVERS = 0x4
#: OpenSSL's codes for a certificate that no trusted authority has signed.
_UNKNOWN_AUTHORITY = (2, 18, 19, 20, 21)
_TUNNEL = re.compile(r"Tunnel connection failed: (\d+)")
_GATEWAY_TROUBLE = (502, 503, 504)


class _Adapter(HTTPAdapter):
    """Gives its context to every pool, a proxy's included."""

    def __init__(self, context: ssl.SSLContext) -> None:
        super().__init__()
        self._context = context

    def build_connection_pool_key_attributes(self, *arguments: Any, **named: Any) -> Any:
        host, pool = super().build_connection_pool_key_attributes(*arguments, **named)
        return host, {**pool, "ssl_context": self._context}


def session(*, legacy_servers: bool = False) -> requests.Session:
    """`legacy_servers` accepts those without secure renegotiation. Certificates are always checked."""
    context = truststore.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    context.options |= _LEGACY_SERVERS * legacy_servers
    made = requests.Session()
    made.mount("https://", _Adapter(context))
    return made


def obstacle(error: BaseException, url: str) -> str | None:
    """The cause and the way out, when the fault lies in this network and waiting will not mend it."""
    causes = list(_causes(error))
    if refused := next((each for each in causes if isinstance(each, ssl.SSLCertVerificationError)), None):
        # Windows and macOS have codes of their own.
        code, reason = getattr(refused, "verify_code", 0), getattr(refused, "verify_message", refused)
        if 0 < code < 100 and code not in _UNKNOWN_AUTHORITY:
            return (
                f"its certificate is not valid ({reason}). Check the address, and this computer's clock; "
                "a proxy may be answering in its place"
            )
        return (
            f"its certificate comes from an authority that this computer does not trust ({reason}). "
            "If your network inspects HTTPS, add its certificate to the system's store, "
            "or name the file in REQUESTS_CA_BUNDLE"
        )
    if isinstance(error, requests.exceptions.InvalidSchema | requests.exceptions.InvalidURL) and _proxy(url):
        return f"the proxy's address cannot be used. Write {_variable(url)} like http://proxy.example:3128"
    if not isinstance(error, requests.exceptions.ProxyError):
        return None
    if tunnel := _TUNNEL.search(str(error)):
        return proxy_refusal(int(tunnel[1]), url) if int(tunnel[1]) not in _GATEWAY_TROUBLE else None
    return (
        f"the proxy at {_proxy(url)} does not answer. Correct {_variable(url)}, "
        f"or add {urlsplit(url).hostname} to NO_PROXY"
    )


def proxy_refusal(status: int, url: str) -> str | None:
    """None if no proxy stands before `url`."""
    if not (proxy := _proxy(url)):
        return None
    if status == requests.codes.proxy_authentication_required:
        return (
            f"the proxy at {proxy} wants a user name and password that it accepts (HTTP 407). "
            f"Write {_variable(url)} like http://USER:PASSWORD@{proxy}"
        )
    return (
        f"the proxy at {proxy} refuses the call (HTTP {status}). Ask its administrator to allow "
        f"{urlsplit(url).hostname}, or correct {_variable(url)} or NO_PROXY"
    )


def _proxy(url: str) -> str | None:
    """Without its password."""
    proxy = requests.utils.select_proxy(url, requests.utils.get_environ_proxies(url))
    return proxy and str(proxy).rpartition("://")[2].rpartition("@")[2].rstrip("/")


def _variable(url: str) -> str:
    return f"{urlsplit(url).scheme.upper()}_PROXY"


def _causes(error: BaseException | None) -> Iterator[BaseException]:
    while error:
        yield error
        # urllib3 keeps the TLS library's error as an argument.
        yield from (each for each in error.args if isinstance(each, BaseException))
        error = error.__cause__ or error.__context__
