"""A backup is a zip of the store and of all that the user wrote in the home folder."""

from __future__ import annotations

import zipfile
import zlib
from collections.abc import Iterator
from datetime import UTC, datetime
from itertools import count
from pathlib import Path

from flows.runtime.atomic import replacing
from flows.runtime.errors import InputError
from flows.runtime.home import Home
from flows.store.connection import connect


def back_up(home: Home, target: Path | None = None, *, label: str = "dessaz") -> Path:
    """Into the file or folder `target`, by default the home's `backups`. No file is ever replaced."""
    if not home.store.exists():
        raise InputError(f"{home.root} holds no store to back up")
    target = target or home.backups
    if target.is_dir() or (target.suffix == "" and not target.exists()):
        target = unused(target, label, ".zip")
    if target.exists():
        raise InputError(f"{target} exists; choose another name")
    files = [
        path
        for path in _own_files(home)
        if path.absolute().parent != target.absolute().parent or path.suffix != ".zip"
    ]
    # A reader keeps writers out, so the file and its log are copied as one state.
    with (
        connect(home.store),
        replacing(target) as partial,
        zipfile.ZipFile(
            partial, "w", zipfile.ZIP_DEFLATED, compresslevel=1, strict_timestamps=False
        ) as archive,
        # Closing any descriptor of a file drops the process' lock on it, so the store goes last.
    ):
        for path in (*files, *(path for path in (log_of(home.store), home.store) if path.exists())):
            archive.write(path, path.relative_to(home.root).as_posix())
    return target


def unpack(backup: Path, home: Home) -> None:
    """Into a home folder that does not exist yet."""
    try:
        with zipfile.ZipFile(backup) as archive:
            if home.store.name not in archive.namelist():
                raise InputError(f"{backup} is not a dessaz backup: it holds no {home.store.name}")
            archive.extractall(home.root)
    except (zipfile.BadZipFile, zlib.error, EOFError) as error:
        raise InputError(f"{backup} is damaged, or is not a dessaz backup: {error}") from None


def log_of(store: Path) -> Path:
    """Where DuckDB keeps what a killed writer had committed."""
    return store.with_name(f"{store.name}.wal")


def unused(folder: Path, label: str, suffix: str = "") -> Path:
    stem = f"{label}-{datetime.now(UTC):%Y%m%dT%H%M%SZ}"
    names = (folder / f"{stem}{f'-{n}' if n > 1 else ''}{suffix}" for n in count(1))
    return next(name for name in names if not name.exists())


def _own_files(home: Home) -> Iterator[Path]:
    made_again = (home.site, home.backups, home.prefect, home.store, log_of(home.store))
    for part in sorted(home.root.iterdir()):
        if part not in made_again and not part.name.startswith("."):
            yield from (path for path in (part, *sorted(part.rglob("*"))) if path.is_file())
