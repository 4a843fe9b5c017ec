"""`dessaz models list`, `show`, `check`, `diff` and `adopt`."""

from __future__ import annotations

from fnmatch import fnmatchcase
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from flows.cli.options import SET_HELP, OnlyOption, SetArgument
from flows.cli.output import show, show_table, warn
from flows.runtime.console import say
from flows.runtime.errors import BAD_INPUT, DONE, InputError
from flows.runtime.home import Home

if TYPE_CHECKING:
    from models import Catalogue, ModelSet


def catalogue() -> Catalogue:
    from models import Catalogue

    return Catalogue(Home.current().root)


def list_sets(
    publication: Annotated[str | None, typer.Argument(help="Only this publication's sets.")] = None,
) -> None:
    """List the publications and their model sets, with the months in which each is in force."""
    from models.catalogue.lookup import is_shipped

    known = catalogue()
    publications = [known.publication(publication)] if publication else known.publications().values()
    rows: list[tuple[object, ...]] = []
    for each in publications:
        sets = known.model_sets(each.name)
        if not sets:
            rows.append((each.name, len(each.series), "none"))
        for model_set, following in zip(sets, [*sets[1:], None], strict=False):
            kind = "inferred" if model_set.inferred else ""
            place = "shipped" if is_shipped(model_set) else model_set.origin
            rows.append(
                (each.name, len(each.series), model_set.name, _term(model_set, following), kind, place)
            )
    show_table(("Publication", "Series", "Model set", "In force", "", "File"), rows, right=("Series",))


def _term(model_set: ModelSet, following: ModelSet | None) -> str:
    import pandas as pd

    if following is None:
        return f"from {model_set.first_month}"
    if following.first_month == model_set.first_month:
        return f"replaced by {following.name}"
    return f"{model_set.first_month} to {pd.Period(following.first_month, 'M') - 1}"


def show_set(
    name: SetArgument,
    only: OnlyOption = None,
    toml: Annotated[bool, typer.Option("--toml", help="Print the file, to copy and edit.")] = False,
) -> None:
    """Show a model set: where it comes from, and each series' model."""
    model_set = catalogue().find(name)
    if toml:
        if only:
            raise InputError("--toml prints the whole file; leave out --only")
        show(model_set.text.rstrip("\n"))
        return
    models = {key: model for key, model in model_set.series.items() if fnmatchcase(key, only or "*")}
    if model_set.default:
        models["(any other)"] = model_set.default
    if not models:
        raise InputError(f"no series of {model_set.name} matches {only!r}")
    show(f"{model_set.name}: models for {model_set.publication} from {model_set.first_month}")
    if model_set.inferred:
        show("Inferred by search: these are not their producer's published models.")
    show(f"Source: {model_set.source}")
    show(f"Reason: {model_set.reason}")
    centring = model_set.centring_year or "the year after the reference month's"
    show(f"Refresh: {model_set.refresh}. Holidays are centred through {centring}.")
    if model_set.revision_window is not None:
        show(f"A release revises {model_set.revision_window} months at most.")
    for note in dict.fromkeys([*model_set.notes, *(each.note for each in models.values() if each.note)]):
        show(f"Note: {note}")
    show()
    gaps = ("Gap",) if any(model.gap is not None for model in models.values()) else ()
    rows = (
        (
            key,
            model.decomposition,
            model.arima,
            *(None if model.gap is None else f"{model.gap:.5f}" for _ in gaps),
            "; ".join(filter(None, (" ".join(model.regressors), *model.departures))),
        )
        for key, model in models.items()
    )
    show_table(("Series", "Decomposition", "ARIMA", *gaps, "Regressors"), rows, right=gaps)


def check(
    names: Annotated[
        list[str] | None,
        typer.Argument(metavar="[NAME_OR_FILE]...", help="By default, every publication and model set."),
    ] = None,
) -> int:
    """Check publications and model sets. Each mistake is given with its file, series and key."""
    from models import ModelError
    from models.catalogue.checking import check_documents
    from models.catalogue.lookup import PUBLICATIONS, SETS

    known = catalogue()
    faults: list[str] = []
    for outcome in check_documents(known, names or [*known.files(PUBLICATIONS), *known.files(SETS)]):
        if not isinstance(outcome, ModelError):
            show(f"ok  {outcome}")
        elif str(outcome) not in faults:
            faults.append(str(outcome))
            say(f"error: {outcome}", "red")
    return BAD_INPUT if faults else DONE


def diff_sets(
    before: Annotated[str, typer.Argument(metavar="A", help=SET_HELP)],
    after: Annotated[str, typer.Argument(metavar="B", help="The set to compare it with.")],
) -> None:
    """Show what changes from one model set to another."""
    from models import diff

    known = catalogue()
    found = diff(known.find(before), known.find(after))
    counts = f"{len(found.series)} series changed, {len(found.unchanged)} unchanged"
    show(f"{found.before} -> {found.after}: {counts if found else 'no difference'}")
    for setting in found.settings:
        show(str(setting))
    for change in found.series:
        show(change.series)
        for line in change.lines():
            show(f"    {line}")


def adopt(
    name: Annotated[str, typer.Argument(metavar="SET", help="A model set's file or name.")],
    first_month: Annotated[
        str, typer.Option("--from", metavar="MONTH", help="The first reference month, such as 2026-04.")
    ],
    reason: Annotated[str, typer.Option(metavar="TEXT", help="Why; the methodological note prints it.")],
    new_name: Annotated[
        str | None, typer.Option("--name", metavar="NAME", help="By default, its own if that is free.")
    ] = None,
) -> None:
    """Put a model set in force from a month, by saving it in the home folder. No other set is changed."""
    from models.catalogue.adoption import adopt as put_in_force

    known = catalogue()
    adopted, path = put_in_force(known, known.model_set(name), first_month, reason, new_name)
    show(f"{adopted.name} is in force for {adopted.publication} from {adopted.first_month}: {path}")
    later = [each for each in known.model_sets(adopted.publication) if each.first_month > first_month]
    if later:
        warn(f"{later[0].name} still takes over in {later[0].first_month}")


def refuse_to_overwrite(output: Path | None, *inputs: Path) -> None:
    """Stop before the work, rather than after it, when its result could not or should not be written."""
    from models.catalogue.lookup import SHIPPED

    if output is None:
        return
    if output.is_dir():
        raise InputError(f"{output} is a folder; name a file")
    if output.exists() and any(each.exists() and output.samefile(each) for each in inputs):
        raise InputError(f"{output} is also the input; write to another file")
    if any(output.resolve().is_relative_to(each.resolve()) for each in (Home.current().model_sets, SHIPPED)):
        raise InputError(
            f"a set saved in {output.parent} would be in force at once; write it elsewhere, "
            "then use 'dessaz models adopt'"
        )
