"""Publications and model sets to their files."""

from __future__ import annotations

from pathlib import Path

from models.files.atomic import write_whole
from models.schema.document import Document
from models.schema.errors import ModelError


def write(document: Document, path: Path | str) -> Path:
    """Write the file whole or not at all."""
    path = Path(path)
    try:
        write_whole(path, document.text.encode())
    except OSError as error:
        raise ModelError(f"{path}: cannot be written: {error.strerror}") from None
    return path
