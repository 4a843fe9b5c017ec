"""`dessaz x13`: the X-13 program's command line, on our engine."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from flows.cli import launchers
from flows.cli.output import warn
from flows.cli.x13_runs import run_specs
from flows.runtime.console import say
from flows.runtime.errors import DONE


def x13(
    name: Annotated[
        str | None, typer.Argument(metavar="[NAME]", help="The spec file, with or without .spc.")
    ] = None,
    output: Annotated[
        str | None, typer.Argument(metavar="[OUTPUT]", help="Names the output files; NAME by default.")
    ] = None,
    summary: Annotated[bool, typer.Option("-s", "-S", help="Also write the diagnostics to a .udg.")] = False,
    metafile: Annotated[
        str | None, typer.Option("-m", "-M", metavar="METAFILE", help="Run each spec that a .mta lists.")
    ] = None,
    data_metafile: Annotated[
        str | None,
        typer.Option("-d", "-D", metavar="METAFILE", help="Run NAME on each data file that a .dta lists."),
    ] = None,
    verify: Annotated[
        bool, typer.Option("-v", "-V", help="Only check the spec files; write nothing.")
    ] = False,
    quiet: Annotated[bool, typer.Option("-q", "-Q", help="Keep warnings to the .err file.")] = False,
    install_as: Annotated[
        Path | None,
        typer.Option(metavar="FOLDER", help="Write launchers named like X-13 there, for statsmodels and R."),
    ] = None,
    shadow: Annotated[
        bool, typer.Option("--shadow", help="Install them even where they hide a real X-13 on the PATH.")
    ] = False,
    launched_as: Annotated[str | None, typer.Option(hidden=True)] = None,
    graphics: Annotated[str | None, typer.Option("-g", "-G", hidden=True)] = None,
    named: Annotated[str | None, typer.Option("-i", "-I", hidden=True)] = None,
    named_output: Annotated[str | None, typer.Option("-o", "-O", hidden=True)] = None,
    printing: Annotated[
        bool, typer.Option("-n", "-N", "-w", "-W", "-p", "-P", "-r", "-R", hidden=True)
    ] = False,
) -> int:
    """Run X-13 spec files, and write their save= tables as X-13 does.

    X-13's -i and -o are taken too, and its printing flags (-n, -w, -p, -r) are ignored.
    """
    if install_as:
        launchers.install(install_as, shadow=shadow)
        folder = install_as.resolve()
        say(f"Wrote {', '.join(launchers.NAMES)} to {folder}.")
        say(f"For statsmodels, set X13PATH={folder}; for R's seasonal, X13_PATH={folder}.")
        return DONE
    if graphics:
        warn("-g is taken as -s: no graphics files are written")
    return run_specs(
        name=name, output=output, summary=summary or bool(graphics), metafile=metafile,
        data_metafile=data_metafile, verify=verify, quiet=quiet, launched_as=launched_as, named=named,
        named_output=named_output,
    )  # fmt: skip
