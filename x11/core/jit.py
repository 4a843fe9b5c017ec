"""The one way that hot loops are compiled: cached on disk, releasing the GIL.

Numba's cache notices a change only in a kernel's own file, so the cache folder is named after the
text of every file that holds kernels. It lies in the user's cache, since the install may be read-only.
"""

from __future__ import annotations

import atexit
import hashlib
import logging
import os
import sys
import tempfile
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

from numba.core import event

from x11.core.dispatcher import Kernel

_Function = TypeVar("_Function", bound=Callable[..., Any])
_AHEAD = "DESSAZ_COMPILING_AHEAD"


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


def _compile_ahead() -> None:
    """While this process compiles the estimation, another fills the cache with what comes after it."""
    import multiprocessing
    import subprocess

    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    is_python = Path(sys.executable or "").name.lower().startswith("python")
    is_worker = multiprocessing.parent_process() or _AHEAD in os.environ
    if cores < 2 or is_worker or not is_python or os.environ.get("DESSAZ_WORKERS") == "1":
        return
    with suppress(OSError):  # what it leaves undone is compiled here
        helper = subprocess.Popen(
            [sys.executable, "-P", "-m", "x11.run.precompile"],
            env=os.environ | {"NUMBA_CACHE_DIR": str(_cache_root()), _AHEAD: "1"},
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )
        threading.Thread(target=helper.wait, daemon=True).start()
        atexit.register(helper.terminate)


class _Announcement(event.Listener):  # type: ignore[misc]
    """Explains the wait, and shortens it. Numba sends the event only for a kernel that is not cached."""

    made = False

    def on_start(self, compilation: Any) -> None:
        if not self.made and compilation.data["dispatcher"].py_func.__module__.startswith("x11."):
            self.made = True
            logging.getLogger("x11").warning(
                "Compiling the numerical kernels for this machine. "
                "It happens once, and takes a quarter of a minute or so."
            )
            if compilation.data["dispatcher"].py_func.__module__.startswith("x11.regarima."):
                _compile_ahead()

    def on_end(self, compilation: Any) -> None:
        pass


event.register("numba:compile", _Announcement())
