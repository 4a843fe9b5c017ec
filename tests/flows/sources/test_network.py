"""An office's proxy and certificates, with real servers on loopback."""

import datetime as dt
import os
import ssl
from socketserver import BaseRequestHandler

import pytest
import requests
import trustme

from flows.sources import InputError, SourceError, fetch, parse
from flows.sources.sidra.transport import Settings
from tests.support.loopback import LoopbackServer
from tests.support.proxy import Proxy
from tests.support.releases import FOOD, SHOP, shop_data
from tests.support.sidra import MockSidra

DATA = shop_data()


@pytest.fixture(autouse=True)
def plain_network(monkeypatch):
    for name in os.environ:
        if name.upper().endswith(("_PROXY", "_CA_BUNDLE")) or name.startswith("SSL_CERT_"):
            monkeypatch.delenv(name)


@pytest.fixture(scope="module")
def authority(tmp_path_factory):
    made = trustme.CA()
    made.file = str(tmp_path_factory.mktemp("authority") / "office.pem")
    made.cert_pem.write_to_path(made.file)
    return made


def secure(authority, name="127.0.0.1", **validity):
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    authority.issue_cert(name, **validity).configure_cert(context)
    return MockSidra(SHOP, DATA, tls=context)


def fetched(url, publication=SHOP):
    return parse(fetch(publication, settings=Settings(url, 30)), publication).original


def failure(url):
    with pytest.raises(SourceError) as caught:
        fetched(url)
    assert "again later" not in str(caught.value)
    assert "--source" in str(caught.value)
    return str(caught.value)


@pytest.mark.parametrize("store", ["SSL_CERT_FILE", "REQUESTS_CA_BUNDLE"])
def test_the_systems_store_or_a_named_file_is_trusted_through_a_proxy(authority, monkeypatch, store):
    with secure(authority) as sidra, Proxy() as proxy:
        monkeypatch.setenv("HTTPS_PROXY", proxy.url)
        assert "does not trust" in failure(sidra.url)
        monkeypatch.setenv(store, authority.file)
        assert fetched(sidra.url)[FOOD].tolist() == DATA[FOOD].tolist()
    assert len(proxy.calls) == 3


@pytest.mark.parametrize(
    ("certificate", "cause"),
    [({"name": "other.example"}, "mismatch"), ({"not_after": dt.datetime(2020, 1, 1)}, "expired")],
)
def test_a_trusted_authoritys_wrong_certificate_is_refused(authority, monkeypatch, certificate, cause):
    monkeypatch.setenv("SSL_CERT_FILE", authority.file)
    with secure(authority, **certificate) as sidra:
        assert cause in failure(sidra.url)
        assert sidra.requests == []


@pytest.mark.parametrize("scheme", ["http", "https"])
def test_a_proxy_that_refuses_or_is_gone_is_named_without_its_password(monkeypatch, scheme):
    with MockSidra(SHOP, DATA) as sidra:
        for status, cause in (
            (407, "user name and password"),
            (403, "refuses the call"),
            (0, "does not answer"),
        ):
            with Proxy(status) as proxy:
                address = proxy.url.removeprefix("http://")
                monkeypatch.setenv(f"{scheme.upper()}_PROXY", f"http://ana:s3cret@{address}")
                message = failure(sidra.url.replace("http", scheme)) if status else None
            message = message or failure(sidra.url.replace("http", scheme))
            assert all(part in message for part in (cause, address, f"{scheme.upper()}_PROXY"))
            assert "s3cret" not in message


def test_a_server_without_secure_renegotiation_is_accepted_through_a_proxy(authority, monkeypatch):
    """OpenSSL cannot play such a server. This one stops at its certificate, unread by strict clients."""

    def sized(content, width=3):
        return len(content).to_bytes(width) + content

    certificate = ssl.PEM_cert_to_DER_cert(
        authority.issue_cert("127.0.0.1").cert_chain_pems[0].bytes().decode()
    )
    # TLS 1.2, a random, no session, ECDHE-ECDSA-AES128-GCM, no compression, and no extension at all.
    hello = b"\x03\x03" + bytes(32) + b"\x00\xc0\x2b\x00"
    messages = b"\x02" + sized(hello) + b"\x0b" + sized(sized(sized(certificate)))

    class Legacy(BaseRequestHandler):
        def handle(self):
            self.request.recv(65536)
            self.request.sendall(b"\x16\x03\x03" + sized(messages, 2))
            self.request.recv(65536)

    with LoopbackServer(Legacy) as server, Proxy() as proxy:
        url = server.url.replace("http", "https")
        monkeypatch.setenv("HTTPS_PROXY", proxy.url)
        with pytest.raises(requests.exceptions.SSLError, match="UNSAFE_LEGACY_RENEGOTIATION"):
            requests.get(url, timeout=30)
        assert "its certificate comes from an authority" in failure(url)


@pytest.mark.parametrize("answer", [(200, '[{"V": "Valor"}]'), (403, "", {"cf-mitigated": "challenge"})])
def test_a_place_that_the_survey_does_not_cover(monkeypatch, answer):
    monkeypatch.setattr(Settings, "first_wait", 0)
    in_acre = {key: s.replace(sidra=s.sidra.replace(level=3, territory=12)) for key, s in SHOP.series.items()}
    with MockSidra(SHOP, DATA) as sidra:
        sidra.intercept = lambda path: answer if path.startswith("/values") else None
        with pytest.raises(InputError, match="none for Acre: the survey does not cover that place"):
            fetched(sidra.url, SHOP.replace(series=in_acre))
        sidra.intercept = lambda path: (500, "")
        with pytest.raises(SourceError, match="Try again later"):
            fetched(sidra.url, SHOP.replace(series=in_acre))
