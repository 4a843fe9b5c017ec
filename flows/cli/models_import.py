"""`dessaz models import`."""

from __future__ import annotations

import sys
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from flows.cli.models import catalogue, refuse_to_overwrite
from flows.cli.output import show, warn
from flows.runtime.console import say
from flows.runtime.errors import InputError

if TYPE_CHECKING:
    from models import ModelSet
    from models.importing import Question

OutputOption = Annotated[
    Path | None, typer.Option("--output", "-o", metavar="SET.toml", help="By default, standard output.")
]
NameOption = Annotated[str | None, typer.Option(metavar="NAME", help="The new set's name.")]


def import_table(
    file: Annotated[Path, typer.Argument(help="A note's text, or only its tables.")],
    output: OutputOption = None,
    publication: Annotated[
        str | None, typer.Option(metavar="NAME", help="By default, the one that the rows fit.")
    ] = None,
    name: NameOption = None,
    first_month: Annotated[
        str | None, typer.Option("--from", metavar="MONTH", help="The first reference month [this month].")
    ] = None,
    answer: Annotated[
        list[str] | None,
        typer.Option(
            metavar="PRINTED=MEANT", help="Settles a doubt. With nothing after '=', drops the item."
        ),
    ] = None,
) -> None:
    """Turn the tables of a methodological note into a model set, reporting every slip that it mends."""
    from models.catalogue.adoption import checked_month, checked_name
    from models.files.reading import read_text
    from models.importing import import_models, likeliest_publication
    from models.importing.assembly import imported_set

    refuse_to_overwrite(output, file)
    checked_name(catalogue(), name)
    month = checked_month(first_month or f"{date.today():%Y-%m}")
    known, text, answers = catalogue(), read_text(file), dict(map(_answer, answer or ()))
    if publication:
        chosen = known.publication(publication)
    else:
        chosen = likeliest_publication(text, str(file), known.publications().values())
    imported = import_models(text, str(file), chosen, answers)
    while imported.questions and sys.stdin.isatty():
        answers[imported.questions[0].printed] = _ask(file, imported.questions[0])
        imported = import_models(text, str(file), chosen, answers)
    for slip in imported.slips:
        say(str(slip))
    if imported.questions:
        doubts = (f'{file}: {each} Say so with --answer "{each.printed}=..."' for each in imported.questions)
        raise InputError("\n".join(doubts))
    model_set, notice = imported_set(imported, file.name, known, chosen, month, name)
    if notice:
        warn(notice)
    say(f"Read {len(imported.models)} models for {chosen.name}; mended {len(imported.slips)} slips.")
    deliver(model_set, output)


def deliver(model_set: ModelSet, output: Path | None) -> None:
    """Write a proposed set, and say how to put it in force."""
    from models import write

    if output is None:
        show(model_set.text.rstrip("\n"))
        return
    write(model_set, output)
    say(f"Wrote {model_set.name} to {output}. To put it in force:")
    say(f'  dessaz models adopt "{output}" --from {model_set.first_month} --reason TEXT')


def _answer(given: str) -> tuple[str, str]:
    printed, sign, meant = given.rpartition("=")
    if not sign:
        raise InputError(f"--answer {given!r}: write it as PRINTED=MEANT, such as LS20019.Jan=LS2019.Jan")
    return printed.strip(), meant.strip()


def _ask(file: Path, question: Question) -> str:
    say(f"{file}: {question}")
    reply: str = typer.prompt("Read it as ('-' drops it)", err=True)
    return "" if reply.strip() == "-" else reply.strip()
