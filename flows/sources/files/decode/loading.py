"""From paths to bytes."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from pathlib import Path, PurePath

from flows.sources.errors import InputError
from flows.sources.files.decode import limits
from flows.sources.replies import Hints, RawReply

SUFFIXES = (".csv", ".tsv", ".xlsx", ".xlsm", ".xls", ".ods", ".json", ".zip", ".gz", ".txt")


def load(paths: Sequence[Path | str], hints: Hints = Hints()) -> tuple[RawReply, ...]:
    """Each file once, and the tables directly inside each folder, by name."""
    files = {file.resolve(): file for path in paths for file in _files(Path(path))}
    return tuple(RawReply("file", _name(file), _bytes(file), str(hints)) for file in files.values())


def is_table(name: str) -> bool:
    """Hidden files and the lock files of open workbooks are not."""
    path = PurePath(name)
    return path.suffix.lower() in SUFFIXES and not path.name.startswith((".", "~"))


def _files(path: Path) -> Iterator[Path]:
    try:
        if not path.is_dir():
            yield path
        elif found := sorted(file for file in path.iterdir() if is_table(file.name) and file.is_file()):
            yield from found
        else:
            raise InputError(f"{_name(path)}: the folder holds no file ending in {', '.join(SUFFIXES)}")
    except OSError as error:
        raise _unreadable(path, error) from None


def _bytes(path: Path) -> bytes:
    try:
        limits.check_size(_name(path), path.stat().st_size)
        with path.open("rb") as file:
            # A pipe has no size to check beforehand.
            body = file.read() if path.is_file() else file.read(limits.LARGEST_FILE + 1)
    except OSError as error:
        raise _unreadable(path, error) from None
    limits.check_size(_name(path), len(body))
    return body


def _name(path: Path) -> str:
    """A name in another encoding than the system's cannot be stored or printed as it stands."""
    return str(path).encode("utf-8", "replace").decode()


def _unreadable(path: Path, error: OSError) -> InputError:
    cause = "no such file" if isinstance(error, FileNotFoundError) else f"cannot be read: {error.strerror}"
    return InputError(f"{_name(path)}: {cause}")
