"""The folder that holds one installation's data, and the settings that the environment carries."""

from __future__ import annotations

import os
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import urlsplit

HOME_VARIABLE = "DESSAZ_HOME"
SIDRA_URL_VARIABLE = "DESSAZ_SIDRA_URL"
DEFAULT_HOME = "dessaz-data"
THIS_COMPUTER = ("127.0.0.1", "localhost", "0.0.0.0")


@dataclass(frozen=True)
class Home:
    """Names the parts of the home folder. Whoever writes to a part creates it."""

    root: Path

    @classmethod
    def current(cls, given: str | None = None) -> Home:
        """The folder given, else that of `--home`, else of DESSAZ_HOME, else `./dessaz-data`."""
        return cls(Path(given or os.environ.get(HOME_VARIABLE) or DEFAULT_HOME).expanduser().absolute())

    @property
    def store(self) -> Path:
        return self.root / "dessaz.duckdb"

    @property
    def publications(self) -> Path:
        """The user's own publications, as TOML."""
        return self.root / "publications"

    @property
    def model_sets(self) -> Path:
        """The user's own model sets, as TOML."""
        return self.root / "model-sets"

    @property
    def site(self) -> Path:
        return self.root / "site"

    @property
    def backups(self) -> Path:
        return self.root / "backups"

    @property
    def prefect(self) -> Path:
        """Prefect's own records, unless PREFECT_HOME says otherwise."""
        return self.root / "prefect"

    @property
    def work(self) -> Path:
        """Locks and half-made files. Safe to delete while nothing runs."""
        return self.root / ".work"


def sidra_url() -> str | None:
    """The address that replaces every IBGE host: `--sidra-url`, else DESSAZ_SIDRA_URL."""
    return os.environ.get(SIDRA_URL_VARIABLE, "").rstrip("/") or None


def is_address(url: str) -> bool:
    try:
        parts = urlsplit(url)
        return parts.scheme in ("http", "https") and bool(parts.hostname) and parts.port != 0
    except ValueError:
        return False
