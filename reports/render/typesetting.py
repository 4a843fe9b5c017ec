"""Runs Typst in a process of its own, since it never gives back the memory that a document took.

That process runs this file alone, which therefore imports nothing of dessaz.
"""

from __future__ import annotations

import pickle
import subprocess
import sys
from typing import Any, NamedTuple


class Failure(NamedTuple):
    message: str
    #: With the file and the line.
    diagnostic: str = ""


def typeset(template: str, **options: Any) -> Any:
    """What `typst.compile` returns for these arguments, or else a `Failure`."""
    command = [sys.executable, "-P", __file__]
    done = subprocess.run(command, input=pickle.dumps((template, options)), capture_output=True, check=False)
    if done.returncode:
        last_words = done.stderr.decode(errors="replace").strip().rpartition("\n")[2]
        return Failure(last_words or "Typst was killed, perhaps for want of memory")
    printed, failure = pickle.loads(done.stdout)
    return Failure(*failure) if failure else printed


def _compile(template: str, options: dict[str, Any]) -> tuple[object, tuple[str, str] | None]:
    import typst

    try:
        return typst.compile(template, **options), None
    except typst.TypstError as error:
        return None, (error.message, error.diagnostic)


if __name__ == "__main__":
    pickle.dump(_compile(*pickle.load(sys.stdin.buffer)), sys.stdout.buffer)
