"""Who publishes, and how it looks: `settings.toml` and `templates/` in the home folder."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from reports.errors import ReportError

SETTINGS_FILE = "settings.toml"
SETTINGS_FORMAT = 1
LANGUAGES = ("pt", "en")
LOGO_TYPES = {".svg": "image/svg+xml", ".png": "image/png", ".jpg": "image/jpeg", ".jpeg": "image/jpeg"}
_TEXT_KEYS = ("publisher", "contact", "logo", "colour", "lang", "url")


@dataclass(frozen=True)
class Settings:
    """With no `publisher`, the masthead has a neutral title."""

    publisher: str = ""
    contact: str = ""
    logo: Path | None = None
    colour: str = "#14507a"
    lang: str = "pt"
    #: A folder whose templates replace the packaged ones of the same name.
    templates: Path | None = None
    #: Where the public copy is served, for the links that cannot be relative: in the feed and in PDFs.
    url: str = ""

    def __post_init__(self) -> None:
        if self.lang not in LANGUAGES:
            raise ReportError(f"lang is {self.lang!r}; use {' or '.join(map(repr, LANGUAGES))}")
        if not re.fullmatch(r"#(?:[0-9a-fA-F]{3}){1,2}", self.colour):
            raise ReportError(f"colour is {self.colour!r}; write it like '#14507a'")
        if self.url and not re.fullmatch(r"https?://[^\s?#]+/", self.url):
            raise ReportError(f"url is {self.url!r}; write it like 'https://example.org/bulletins/'")
        if self.logo and self.logo.suffix.lower() not in LOGO_TYPES:
            raise ReportError(f"logo {self.logo.name!r} must be an SVG, PNG or JPEG file")
        if self.logo and not self.logo.is_file():
            raise ReportError(f"logo {self.logo} does not exist")


def load_settings(home: Path, lang: str | None = None) -> Settings:
    """The home folder's settings, or the defaults. `lang` wins over the file's."""
    path, templates = home / SETTINGS_FILE, home / "templates"
    settings = Settings(templates=templates if templates.is_dir() else None)
    if path.exists():
        table = read_toml(path)
        try:
            settings = replace(settings, **_fields(table, home))
        except ReportError as error:
            raise ReportError(f"{path}: {error}") from None
    return replace(settings, lang=lang.lower().replace("_", "-").split("-")[0]) if lang else settings


def read_text(path: Path) -> str:
    """As any editor saved it."""
    from models import ModelError
    from models.files import reading

    try:
        return reading.read_text(path)
    except ModelError as error:
        raise ReportError(str(error)) from None


def read_toml(path: Path) -> dict[str, Any]:
    from models import ModelError
    from models.files import reading

    try:
        return reading.parse_toml(read_text(path), str(path))
    except ModelError as error:
        raise ReportError(str(error)) from None


def _fields(table: dict[str, Any], home: Path) -> dict[str, Any]:
    if (version := table.pop("format", SETTINGS_FORMAT)) != SETTINGS_FORMAT:
        raise ReportError(f"format is {version!r}; this dessaz reads format {SETTINGS_FORMAT}")
    if "color" in table:
        table["colour"] = table.pop("color")
    for key, value in table.items():
        if key not in _TEXT_KEYS:
            raise ReportError(f"unknown key {key!r}; the keys are {', '.join(_TEXT_KEYS)}")
        if not isinstance(value, str):
            raise ReportError(f"{key} must be text in quotes")
    if table.get("url"):
        table["url"] = table["url"].rstrip("/") + "/"
    if "logo" in table:
        table["logo"] = home / table["logo"].replace("\\", "/") if table["logo"] else None
    return table
