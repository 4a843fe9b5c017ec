"""The arguments and options that several commands take."""

from pathlib import Path
from typing import Annotated, Literal

import typer

PublicationArgument = Annotated[
    str, typer.Argument(metavar="PUBLICATION", help="pmc, pim-br, pim-es or your own.")
]
ReleaseArgument = Annotated[
    str, typer.Argument(metavar="RELEASE", help="Such as pmc/2022-12/r1; pmc/2022-12 or pmc mean the newest.")
]
ReleaseOrLast = Annotated[
    str | None,
    typer.Argument(metavar="[RELEASE]", help="Such as pmc/2022-12/r1 [default: the one stored last]."),
]
SET_HELP = "A model set's name or file, or a publication for its newest set."
SetArgument = Annotated[str, typer.Argument(metavar="SET", help=SET_HELP)]
LangOption = Annotated[
    str | None, typer.Option(metavar="pt|en", help="The language of the pages [settings.toml; default pt].")
]
SourceOption = Annotated[
    list[Path] | None,
    typer.Option(metavar="FILE", help="Read this file or folder instead of SIDRA. Repeatable."),
]
ReleaseOption = Annotated[
    str | None, typer.Option("--release", metavar="RELEASE", help="Take the data from this stored release.")
]
ModelsOption = Annotated[str | None, typer.Option(metavar="NAME_OR_FILE", help="The model set to use.")]
OnlyOption = Annotated[str | None, typer.Option(metavar="GLOB", help="Only the series that match.")]
FormatOption = Annotated[Literal["table", "csv"], typer.Option(help="For reading, or for programs.")]
PartialOption = Annotated[
    bool, typer.Option("--allow-partial", help="Publish even if some series fail or have no data.")
]
SearchOption = Annotated[
    float | None,
    typer.Option(min=0, metavar="N", help="The most time to spend inferring the source's models; 0 is none."),
]
DaskOption = Annotated[
    str | None,
    typer.Option(
        metavar="ADDRESS",
        envvar="DESSAZ_DASK",
        show_envvar=False,
        help="Spread the series over the workers of this Dask scheduler [DESSAZ_DASK].",
    ),
]
