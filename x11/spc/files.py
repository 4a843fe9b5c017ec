"""Finding and decoding files that were written on another machine, often under Windows."""

from __future__ import annotations

import os
import re
from collections.abc import Sequence
from pathlib import Path

from x11.core.errors import SpecError
from x11.core.text import decode


def read_text(path: Path) -> str:
    """With plain newlines."""
    try:
        return re.sub(r"\r\n?", "\n", decode(path.read_bytes()))
    except UnicodeDecodeError:
        raise SpecError(f"{path}: is cut short, or is not text") from None


def locate(name: str, folders: Sequence[Path]) -> tuple[Path, bool] | None:
    """The file that a spec names, and whether only the end of its path matched.

    Backslashes and letter case are taken as Windows takes them. An absolute path that does not exist here
    belongs to another machine, so ever shorter ends of it are tried under `folders`.
    """
    name = name.strip()
    parts = [part.strip() for part in re.split(r"[\\/]", name) if part.strip()]
    absolute = re.match(r"[A-Za-z]:|[\\/]", name) is not None
    for folder in folders:
        # Unlike `Path.is_file`, this takes a name that is too long for one that is absent.
        if os.path.isfile(folder / name):  # noqa: PTH113
            return folder / name, False
    for skipped in range(len(parts) if absolute else 1):
        for folder in folders:
            if found := _ignoring_case(folder, parts[skipped:]):
                return found, absolute
    return None


def _ignoring_case(path: Path, parts: Sequence[str]) -> Path | None:
    try:
        for part in parts:
            if (path / part).exists():
                path = path / part
                continue
            matches = [child for child in path.iterdir() if child.name.casefold() == part.casefold()]
            if len(matches) != 1:
                return None
            path = matches[0]
        return path if path.is_file() else None
    except (OSError, ValueError):
        return None
