"""The one way that hot loops are compiled: cached on disk, releasing the GIL.

Numba's cache notices a change only in a kernel's own file, so the cache folder is named after the
text of every file that holds kernels. It lies in the user's cache, since the install may be read-only.
"""

from __future__ import annotations

import hashlib
import logging
import os
import sys
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

from numba.core import event

from x11.core.dispatcher import Kernel

_Function = TypeVar("_Function", bound=Callable[..., Any])


def kernel(function: _Function) -> _Function:
    """Compile on first use. Kernels may call only kernels of their own subpackage."""
    return _compiled(function, fastmath=False)


def kernel_in_any_order(function: _Function) -> _Function:
    """A kernel whose sums may be regrouped and fused, so that they use the processor's vector units."""
    return _compiled(function, fastmath={"reassoc", "contract"})


def kernel_fused(function: _Function) -> _Function:
    """A kernel whose products may be fused with its sums, which keep their order."""
    return _compiled(function, fastmath={"contract"})


def _compiled(function: _Function, fastmath: bool | set[str]) -> _Function:
    folder = _cache_folder(Path(function.__code__.co_filename).parent)
    return cast(_Function, Kernel(function, folder, fastmath=fastmath, nogil=True, error_model="numpy"))


@cache
def _cache_folder(package: Path) -> Path:
    sources = [text for path in sorted(package.glob("*.py")) if b"@kernel" in (text := path.read_bytes())]
    sources += [Path(__file__).with_name(name).read_bytes() for name in ("jit.py", "dispatcher.py")]
    name = f"{package.name}-{hashlib.sha256(b''.join(sources)).hexdigest()[:16]}"
    return _cache_root() / name


@cache
def _cache_root() -> Path:
    variable = "LOCALAPPDATA" if sys.platform == "win32" else "XDG_CACHE_HOME"
    users_cache = Path(os.environ.get(variable) or Path.home() / ".cache")
    root = Path(os.environ.get("NUMBA_CACHE_DIR") or users_cache / "dessaz")
    try:
        root.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=root).close()
    except OSError:
        return Path(tempfile.mkdtemp(prefix="dessaz-kernels-"))
    return root


class _Announcement(event.Listener):  # type: ignore[misc]
    """Explains the wait. Numba sends the event only for a kernel that is not in the cache."""

    made = False

    def on_start(self, compilation: Any) -> None:
        if not self.made and compilation.data["dispatcher"].py_func.__module__.startswith("x11."):
            self.made = True
            logging.getLogger("x11").warning(
                "Compiling the numerical kernels for this machine. "
                "It happens once, and takes a quarter of a minute or so."
            )

    def on_end(self, compilation: Any) -> None:
        pass


event.register("numba:compile", _Announcement())
