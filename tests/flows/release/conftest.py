import socket

import pytest

from tests.support.releases import office, plain_index
from tests.support.sidra import serve_snapshot

__all__ = ["office", "serve_snapshot"]


@pytest.fixture(autouse=True)
def quick_releases(monkeypatch):
    """Two years of backtests and a real index at every release would be most of these tests' time."""
    monkeypatch.setattr("reports.site.folders.render_index", plain_index)
    monkeypatch.setattr("flows.adjustment.backtest.MONTHS", 1)


@pytest.fixture(autouse=True)
def deaf(monkeypatch):
    """An address of our own that refuses every call. It is SIDRA's too, until a test serves something."""
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        url = f"http://127.0.0.1:{reserved.getsockname()[1]}"
        monkeypatch.setenv("DESSAZ_SIDRA_URL", url)
        yield url
