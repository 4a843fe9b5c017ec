"""Changing files and folders so that a crash leaves the old or the new, never a part."""

from __future__ import annotations

import ctypes
import shutil
import sys
from pathlib import Path

from models.files.atomic import replacing as replacing
from models.files.atomic import write_whole as write_whole

_HERE, _EXCHANGE = -100, 2  # Linux's AT_FDCWD and RENAME_EXCHANGE


def swap_in(new: Path, target: Path) -> None:
    """Put the folder `new` in the place of `target`. Outside Linux, `target` is missing for an instant."""
    target.parent.mkdir(parents=True, exist_ok=True)
    if not target.exists():
        new.rename(target)
    elif _exchange(new, target):
        shutil.rmtree(new)
    else:
        old = target.rename(new.with_name(f"{new.name}.old"))
        new.rename(target)
        shutil.rmtree(old)


def _exchange(one: Path, other: Path) -> bool:
    call = getattr(ctypes.CDLL(None), "renameat2", None) if sys.platform == "linux" else None
    return call is not None and call(_HERE, bytes(one), _HERE, bytes(other), _EXCHANGE) == 0
