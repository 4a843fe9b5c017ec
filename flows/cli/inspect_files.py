"""`dessaz inspect`: what would be read from some files, and what would not."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from flows.cli.file_options import FileHints
from flows.cli.output import show


def inspect_files(
    files: Annotated[list[Path], typer.Argument(metavar="FILE...", help="Tables, or folders of them.")],
    *,
    hints: FileHints,
) -> None:
    """Show each series that files hold, its cells, and whatever would be left out or guessed.

    Nothing is adjusted or stored.
    """
    from flows.sources.files.decode.loading import load
    from flows.sources.named import read_named
    from flows.sources.pieces import UNITS, gaps
    from flows.sources.words import some

    reading = read_named(load(files, hints), may_be_empty=True)
    show(f"{len(reading.series)} series to adjust")
    for each in reading.series:
        values = each.values
        show(f"\n{each.name}")
        show(f"  cells  {some(dict.fromkeys(piece.place for piece in each.pieces), 4)}")
        show(f"  span   {values.index[0]} to {values.index[-1]}, {values.count()} {UNITS[each.frequency]}s")
        show(f"  first  {', '.join(f'{value:.15g}' for value in values.dropna().iloc[:3])}")
        show(f"  last   {', '.join(f'{value:.15g}' for value in values.dropna().iloc[-3:])}")
        for label, text in (("gaps ", gaps(values)), ("fault", each.fault())):
            if text:
                show(f"  {label}  {text}")
    left_out = [f"{why}: {', '.join(names)}" for why, names in reading.left_out.items()]
    for title, lines in (("Left out", left_out), ("Remarks", reading.remarks)):
        if lines:
            show(f"\n{title}")
        for line in lines:
            show(f"  {line}")
    if not (left_out or reading.remarks):
        show("\nEvery number is used, and nothing is guessed.")
