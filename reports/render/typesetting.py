"""Runs Typst in a process of its own, since it never gives back the memory that a document took.

That process runs this file alone, which therefore imports nothing of dessaz.
"""

from __future__ import annotations

import pickle
import subprocess
import sys
from pathlib import Path
from typing import Any, NamedTuple


class Failure(NamedTuple):
    message: str
    #: With the file and the line.
    diagnostic: str


def typeset(template: str, **options: Any) -> Any:
    """What `typst.compile` returns for these arguments, or else a `Failure`."""
    # A program that embeds Python may have no interpreter to start.
    can_start = Path(sys.executable or "").name.lower().startswith("python")
    printed, failure = (_compile_apart if can_start else _compile)(template, options)
    return Failure(*failure) if failure else printed


def _compile_apart(template: str, options: dict[str, Any]) -> Any:
    request = pickle.dumps((sys.path, template, options))
    done = subprocess.run([sys.executable, "-P", __file__], input=request, capture_output=True, check=False)
    if done.returncode:
        last_words = done.stderr.decode(errors="replace").strip().rpartition("\n")[2]
        return None, (last_words or "Typst was killed, perhaps for want of memory", "")
    return pickle.loads(done.stdout)


def _compile(template: str, options: dict[str, Any]) -> tuple[object, tuple[str, str] | None]:
    import typst

    try:
        return typst.compile(template, **options), None
    except typst.TypstError as error:
        return None, (error.message, error.diagnostic)


if __name__ == "__main__":
    sys.path[:], *arguments = pickle.load(sys.stdin.buffer)
    pickle.dump(_compile(*arguments), sys.stdout.buffer)
