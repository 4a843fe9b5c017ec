"""From an exception to one message and an exit status."""

from __future__ import annotations

import errno
import os
import sys

from flows.cli.output import say

DONE, FAILED, BAD_INPUT, DRAFT = 0, 1, 2, 3
_BAD_PATH = (FileNotFoundError, FileExistsError, IsADirectoryError, NotADirectoryError)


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


def explain(error: Exception) -> tuple[int, str]:
    """The exit status and message. Any exception may choose its status with an `exit_status` attribute."""
    from x11.core.errors import AdjustmentError, ConvergenceError

    if isinstance(status := getattr(error, "exit_status", None), int):
        return status, str(error)
    if isinstance(error, AdjustmentError):
        return FAILED if isinstance(error, ConvergenceError) else BAD_INPUT, str(error)
    if isinstance(error, OSError):
        message = f"{error.filename}: {error.strerror}" if error.filename else error.strerror or str(error)
        if error.errno in (errno.ENOSPC, errno.EDQUOT):
            message += ". Free some space and run the command again"
        return BAD_INPUT if isinstance(error, _BAD_PATH) else FAILED, message
    return FAILED, f"unexpected {type(error).__name__}: {error} (DESSAZ_DEBUG=1 shows where)"
