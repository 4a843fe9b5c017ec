"""Publications and model sets to their files."""

from __future__ import annotations

from pathlib import Path

from models.files.atomic import write_whole
from models.schema.document import Document
from models.schema.errors import ModelError


def write(document: Document, path: Path | str) -> Path:
    """Save a publication or model set, whole or not at all, and return the path. Missing folders are made.

    One that was read from a file keeps its comments and layout.

    Raises:
        ModelError: The file cannot be written.

    Example:
        >>> write(Catalogue().model_set("pim-es-2023"), "sets/mine.toml").name
        'mine.toml'
    """
    path = Path(path)
    try:
        write_whole(path, document.text.encode())
    except OSError as error:
        raise ModelError(f"{path}: cannot be written: {error.strerror}") from None
    return path
