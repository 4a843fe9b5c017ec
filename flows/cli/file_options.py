"""The flags that settle a file that could be read in two ways, for every command that reads files."""

from typing import Annotated, Literal

import typer

_PANEL = "When a file is ambiguous"

DatesOption = Annotated[
    Literal["dmy", "mdy"] | None,
    typer.Option(
        "--dates", help="Whether 01/02/2022 has the day or the month first.", rich_help_panel=_PANEL
    ),
]
DecimalOption = Annotated[
    Literal["comma", "point"] | None,
    typer.Option("--decimal", help="The decimal mark, which settles 1.234.", rich_help_panel=_PANEL),
]
FrequencyOption = Annotated[
    Literal["monthly", "quarterly"] | None,
    typer.Option("--frequency", help="Whether 2022.3 is a month or a quarter.", rich_help_panel=_PANEL),
]
