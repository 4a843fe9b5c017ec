"""The `dessaz` command."""

from __future__ import annotations

import atexit
import gc
import io
import os
import sys
from collections.abc import Sequence


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one command and return its exit status, leaving the environment as it was."""
    if arguments is None:
        _write_utf8()
        _collect_late()
        # Our matrices are small, and idle BLAS threads spin on the cores that the work needs.
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
        # To find its plugins, pydantic would open every installed package's record.
        os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "__all__")
    words = sys.argv[1:] if arguments is None else list(arguments)
    environment = dict(os.environ)
    # Our packages have common names: subprocesses must not find a `models.py` in the working folder.
    os.environ["PYTHONSAFEPATH"] = "1"
    try:
        if words[:1] == ["x13"] and (status := _plain_x13(words[1:])) is not None:
            return status
        from flows.cli.app import build

        build(words)(args=arguments, prog_name="dessaz")
    except SystemExit as stop:
        return stop.code if isinstance(stop.code, int) else int(stop.code is not None)
    finally:
        for name in os.environ.keys() - environment.keys():
            del os.environ[name]
        os.environ.update(environment)
    return 0


def _plain_x13(words: Sequence[str]) -> int | None:
    """Scripts call it once a series, and Typer's parser would be a fifth of each call."""
    from flows.cli.exits import INTERRUPTED, report
    from flows.cli.x13_runs import plain_arguments, run_specs

    if (arguments := plain_arguments(words)) is None:
        return None
    try:
        return run_specs(**arguments)
    except KeyboardInterrupt:
        return INTERRUPTED
    except Exception as error:
        return report(error)


def _collect_late() -> None:
    """Imports make many objects that stay alive: collecting among them, then and at exit, is time lost."""

    def as_usual(phase: str, counts: object) -> None:
        gc.set_threshold(50_000)
        gc.callbacks.remove(as_usual)

    gc.set_threshold(500_000)
    gc.callbacks.append(as_usual)
    atexit.register(gc.freeze)


def _write_utf8() -> None:
    """A redirected stream on Windows would otherwise refuse a true minus sign."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")
