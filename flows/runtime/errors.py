"""What the steps raise. A message is one clear statement of the cause and the way out."""

import errno

DONE, FAILED, BAD_INPUT, DRAFT = 0, 1, 2, 3
_BAD_PATH = (FileNotFoundError, FileExistsError, IsADirectoryError, NotADirectoryError)


class DessazError(Exception):
    """The work failed, and nothing was changed."""

    exit_status = 1


class InputError(DessazError):
    """The user's arguments or files are at fault."""

    exit_status = 2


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
