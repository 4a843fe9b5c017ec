"""Builds the Typer application from the table of commands."""

from __future__ import annotations

import inspect
import os
from collections.abc import Callable, Sequence
from importlib import import_module
from pathlib import Path
from typing import Annotated, Any

import typer

from flows.cli.commands import COMMANDS, GROUPS
from flows.cli.exits import report
from flows.cli.file_options import file_hints
from flows.cli.output import Notes
from flows.runtime.home import HOME_VARIABLE, SIDRA_URL_VARIABLE
from flows.runtime.progress import watched_by

_Home = Annotated[
    Path | None,
    typer.Option("--home", metavar="FOLDER", help="The data folder [DESSAZ_HOME; default ./dessaz-data]."),
]
_SidraUrl = Annotated[
    str | None,
    typer.Option("--sidra-url", metavar="URL", help="Replaces every IBGE host [DESSAZ_SIDRA_URL]."),
]


def build(arguments: Sequence[str] = ()) -> typer.Typer:
    """With every command, or only with the one that `arguments` begin with, which starts sooner."""
    app = _group("Seasonally adjusted releases of IBGE's monthly indices. Start with `dessaz demo`.")
    app.callback()(_root)
    groups = {"": app}
    named = {words: place for words, place in COMMANDS.items() if [words] == list(arguments[:1])}
    for name, summary in () if named else GROUPS.items():
        groups[name] = _group(summary)
        groups[name].callback()(_settings)
        app.add_typer(groups[name], name=name)
    for words, place in (named or COMMANDS).items():
        group, _, name = words.rpartition(" ")
        module, function = place.split(":")
        groups[group].command(name)(_framed(getattr(import_module(f"flows.cli.{module}"), function)))
    return app


def _group(summary: str) -> typer.Typer:
    # Rich's help would double the start-up time, and would read brackets as markup.
    return typer.Typer(
        help=summary,
        no_args_is_help=True,
        add_completion=False,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
    )


def _print_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(f"dessaz {version('dessaz')}")
        raise typer.Exit


def _root(
    home: _Home = None,
    sidra_url: _SidraUrl = None,
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    _settings(home, sidra_url)


def _settings(home: _Home = None, sidra_url: _SidraUrl = None) -> None:
    # In the environment, the settings reach Prefect's and Dask's subprocesses too.
    if home is not None:
        os.environ[HOME_VARIABLE] = str(home.expanduser().absolute())
    if sidra_url is not None:
        os.environ[SIDRA_URL_VARIABLE] = sidra_url


def _framed(command: Callable[..., int | None]) -> Callable[..., None]:
    """The command with `--home` and `--sidra-url`, its errors reported, and its result as exit status."""
    own, flags, settings = (
        inspect.signature(function, eval_str=True).parameters for function in (command, file_hints, _settings)
    )

    def framed(home: Path | None, sidra_url: str | None, **arguments: Any) -> None:
        _settings(home, sidra_url)
        try:
            with watched_by(Notes()):
                if "hints" in own:
                    arguments["hints"] = file_hints(**{name: arguments.pop(name) for name in flags})
                status = command(**arguments)
        except (typer.Exit, typer.Abort, typer.BadParameter):
            raise
        except Exception as error:
            status = report(error)
        raise typer.Exit(status or 0)

    parameters = [
        parameter.replace(kind=parameter.KEYWORD_ONLY)
        for parameter in {**own, **(flags if "hints" in own else {}), **settings}.values()
        if parameter.name != "hints"
    ]
    framed.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    framed.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    framed.__doc__ = command.__doc__
    return framed
