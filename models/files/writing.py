"""Publications and model sets to their files."""

from __future__ import annotations

import os
from pathlib import Path

from models.schema.document import Document
from models.schema.errors import ModelError


def write(document: Document, path: Path | str) -> Path:
    """Write the file whole or not at all."""
    path = Path(path)
    partial = path.parent / f".{path.name}.{os.getpid()}.partial"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            partial.write_text(document.text, encoding="utf-8", newline="\n")
            partial.replace(path)
        finally:
            partial.unlink(missing_ok=True)
    except OSError as error:
        raise ModelError(f"{path}: cannot be written: {error.strerror}") from None
    return path
