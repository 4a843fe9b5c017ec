"""Lines for whoever is watching, on standard error. No text is markup."""

from __future__ import annotations

import re
import sys
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from rich.console import Console

_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")


_UNWRAPPED = 10_000


def console(*, stderr: bool = False) -> Console:
    """A Rich console that prints text as it is, and does not wrap tables when piped."""
    from rich.console import Console

    piped = not (sys.stderr if stderr else sys.stdout).isatty()
    return Console(
        stderr=stderr, markup=False, emoji=False, highlight=False, width=_UNWRAPPED if piped else None
    )


def say(text: str = "", style: str | None = None) -> None:
    """A line about the work in hand."""
    if sys.stderr.isatty():
        console(stderr=True).print(printable(text), style=style, soft_wrap=True)
    else:  # a script need not wait for Rich to load
        print(printable(text), file=sys.stderr, flush=True)


def printable(text: str) -> str:
    return _CONTROL.sub("\ufffd", text)
