"""Loads the engine for a command, without what only a long-lived process should pay for."""

from __future__ import annotations

import gc
import sys
from importlib import import_module
from pathlib import Path


def import_engine(module: str) -> None:
    """Import a module that brings numba. Call it before any thread starts.

    Numba would import SciPy only to check its version, and YAML only for a file that few folders have.
    Whatever needs them imports them later. All that is loaded stays alive, so the collector passes it over.
    """
    if "numba" in sys.modules:
        return
    idle = {"scipy"} if Path(".numba_config.yaml").exists() else {"scipy", "yaml"}
    hidden = idle - sys.modules.keys()
    gc.disable()
    sys.modules.update(dict.fromkeys(hidden))  # type: ignore[arg-type]
    try:
        import_module(module)
    finally:
        for name in hidden:
            del sys.modules[name]
        gc.freeze()
        gc.enable()
