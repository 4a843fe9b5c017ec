"""From an exception to one message and an exit status."""

from __future__ import annotations

import os
import sys

from flows.runtime.console import say
from flows.runtime.errors import DONE, explain

#: As shells and Typer report Ctrl-C.
INTERRUPTED = 130


def report(error: Exception) -> int:
    """Tell the user what went wrong, and give the exit status."""
    if isinstance(error, BrokenPipeError):
        # The reader has what it wanted (`| head`). Python would complain again when flushing at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return DONE
    if os.environ.get("DESSAZ_DEBUG"):
        raise error
    status, message = explain(error)
    say(f"error: {message}", "red")
    return status
