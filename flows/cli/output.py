"""What commands print. Data goes to standard output, all else to standard error; no text is markup."""

from __future__ import annotations

import csv
import sys
import time
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING

from flows.runtime.console import console, printable, say
from flows.runtime.progress import Watcher

if TYPE_CHECKING:
    from flows.runtime.workers import Progress

_SECONDS_BETWEEN_LINES = 10


def show(text: str = "") -> None:
    """A line of the command's answer."""
    print(printable(text))


def warn(text: str) -> None:
    say(f"warning: {text}", "yellow")


class Notes(Watcher):
    """Prints what the steps want seen, such as whom they are waiting for."""

    def note(self, text: str) -> None:
        say(text, "yellow")


def show_table(
    columns: Sequence[str], rows: Iterable[Sequence[object]], *, right: Collection[str] = ()
) -> None:
    """A table as the command's answer. `right` names the columns of numbers; None is an empty cell."""
    from rich.table import Table

    table = Table(box=None, pad_edge=False, header_style="bold")
    for name in columns:
        table.add_column(printable(name), justify="right" if name in right else "left", overflow="fold")
    for row in rows:
        table.add_row(*("" if cell is None else printable(str(cell)) for cell in row))
    out = console()
    with out.capture() as drawn:
        out.print(table)
    print("\n".join(line.rstrip() for line in drawn.get().splitlines()))


def show_csv(columns: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """A table for programs, at full precision. None and NaN are empty cells."""
    writer = csv.writer(sys.stdout, lineterminator="\n")
    writer.writerow(columns)
    writer.writerows([None if cell != cell else cell for cell in row] for row in rows)


@contextmanager
def progress(label: str) -> Iterator[Progress]:
    """A bar on a terminal, or a line now and then in a log. Call what it yields with (done, total)."""
    if not sys.stderr.isatty():
        say(f"{label}...")
        yield _now_and_then(label)
        return
    from rich import progress as bars

    columns = (
        bars.SpinnerColumn(),
        bars.TextColumn("{task.description}", markup=False),
        bars.BarColumn(),
        bars.TaskProgressColumn(),
        bars.TimeElapsedColumn(),
    )
    with bars.Progress(*columns, console=console(stderr=True), transient=True, redirect_stdout=False) as bar:
        task = bar.add_task(printable(label), total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)


def _now_and_then(label: str) -> Progress:
    last = time.monotonic()

    def advance(done: int, total: int) -> None:
        nonlocal last
        if time.monotonic() - last >= _SECONDS_BETWEEN_LINES:
            last = time.monotonic()
            say(f"{label}: {done} of {total}")

    return advance
