"""The flags that say how to read files. A command gets them all by taking `hints: FileHints`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Annotated, Literal, TypeAlias

import typer

if TYPE_CHECKING:
    from flows.sources.replies import Hints

    FileHints: TypeAlias = Hints
else:
    # The sources import pandas, which `--help` must not wait for.
    FileHints = object


def file_hints(
    dates: Annotated[
        Literal["dmy", "mdy"] | None, typer.Option(help="Whether 01/02/2022 has the day or the month first.")
    ] = None,
    decimal: Annotated[
        Literal["comma", "point"] | None, typer.Option(help="The decimal mark, which settles 1.234.")
    ] = None,
    frequency: Annotated[
        Literal["monthly", "quarterly"] | None,
        typer.Option(help="Whether 2022.3 is a month or a quarter."),
    ] = None,
    sheet: Annotated[
        str | None, typer.Option(metavar="NAME", help="Read only this sheet, by name or number.")
    ] = None,
    cells: Annotated[
        str | None,
        typer.Option("--range", metavar="CELLS", help="Read only these cells, such as B3:F60 or A:C."),
    ] = None,
    date_column: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="The column of the dates, by heading or letter."),
    ] = None,
) -> FileHints:
    from flows.sources.replies import Hints

    return Hints(dates, decimal, frequency, sheet, cells, date_column)
