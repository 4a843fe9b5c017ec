"""`dessaz init`: a publication of one's own, from SIDRA's tables."""

from __future__ import annotations

import re
from collections.abc import Sequence
from contextlib import suppress
from typing import Annotated

import typer

from flows.cli.options import SearchOption
from flows.cli.output import progress, warn
from flows.runtime.console import say
from flows.runtime.errors import InputError
from flows.runtime.home import Home


def init(
    name: Annotated[str, typer.Argument(metavar="NAME", help="The new publication's name, such as pim-pr.")],
    tables: Annotated[
        list[int], typer.Option("--table", metavar="NUMBER", min=1, help="A monthly SIDRA table. Repeatable.")
    ],
    territory: Annotated[
        str,
        typer.Option(metavar="PLACE", help="A code, abbreviation or name: 41, PR, Paraná."),
    ] = "Brasil",
    level: Annotated[
        int | None,
        typer.Option(metavar="N", min=1, help="SIDRA's territorial level, for other kinds of place."),
    ] = None,
    variable: Annotated[
        int | None, typer.Option(metavar="CODE", help="The variable to adjust [the raw index].")
    ] = None,
    categories: Annotated[
        list[str] | None,
        typer.Option(metavar="C=A,B", help="Only these, such as 11046=56734. Repeatable."),
    ] = None,
    title: Annotated[str | None, typer.Option(metavar="TEXT", help="The bulletin's title.")] = None,
    alone: Annotated[
        bool,
        typer.Option("--alone", help="Only these tables and this place: no totals, Brazil or other states."),
    ] = False,
    search_seconds: SearchOption = None,
) -> None:
    """Write a new publication and its first model set, from SIDRA's metadata and figures.

    Series that hold no data for the territory are skipped, and IBGE's models are inferred where it
    adjusts a series itself. `dessaz run NAME` then makes the bulletin.
    """
    from flows.cli.terminal import steps_shown
    from flows.sources.matching import SUCCESSORS
    from flows.sources.sidra.client import Sidra
    from flows.sources.words import some
    from flows.standalone.first_models import first_models
    from flows.standalone.init import new_publication, with_totals
    from flows.standalone.survey import survey, territory_named
    from models import Catalogue
    from models.schema.fields import check_id

    catalogue = Catalogue(Home.current().root)
    try:
        # The model set's name is this one with a month after it.
        check_id(check_id(name) + "-2000-01")
    except ValueError as error:
        raise InputError(str(error)) from None
    if taken := catalogue.publications().get(name):
        raise InputError(f"the name {name} is taken by {taken.origin}; choose another")
    place, narrowed = territory_named(territory, level), _categories(categories or ())
    with progress("Asking SIDRA"):
        surveys = [survey(Sidra(), table, place, variable, narrowed) for table in dict.fromkeys(tables)]
        for table in [] if alone else with_totals(tables)[len(surveys) :]:
            with suppress(InputError):
                surveys.append(survey(Sidra(), table, place, variable, narrowed))
    known = {key for each in surveys for key in each.metadata.classifications}
    if unknown := narrowed.keys() - known:
        listed = some(map(str, sorted(known))) or "none"
        raise InputError(f"--categories names classification {min(unknown)}; the table has {listed}")
    for each in surveys:
        table, what = each.metadata.table, each.metadata.variables[each.variable]
        say(f"Table {table}, {each.place}: {len(each.series)} series of {what}")
        for reason, names in each.skipped.items():
            say(f"  skipped {len(names)} with {reason}: {some(names, 3)}")
        if table in SUCCESSORS:
            warn(f"table {table} is retired, and IBGE has replaced it with table {SUCCESSORS[table]}")
    with progress("Finding the totals and the other places"):
        start = new_publication(name, surveys, place, title and title.strip(), None if alone else Sidra())
    for places in (each for each in start.publication.tables if each.by == "place"):
        say(f"The leading series is compared with that of {len(places.rows) - 1} other place(s).")
    for total in start.publication.totals:
        say(f"{total.series} is the weighted sum of {len(total.parts)} series.")
    with steps_shown():
        model_set, warnings = first_models(start, search_seconds)
    for text in warnings:
        warn(text)
    models_path = catalogue.add(model_set)
    try:
        publication_path = catalogue.add(start.publication)
    except BaseException:
        models_path.unlink()
        raise
    say(f"Publication: {publication_path}\nModel set:   {models_path}")
    say(f"Review them, then make the bulletin with: dessaz run {name}", "bold green")


def _categories(given: Sequence[str]) -> dict[int, list[int]]:
    chosen: dict[int, list[int]] = {}
    for text in given:
        if not (found := re.fullmatch(r"c?(\d{1,9})=(\d{1,9}(?:,\d{1,9})*)", text.replace(" ", ""))):
            raise InputError(f"--categories is {text!r}; write it like 544=129314,129315")
        codes = [*chosen.get(int(found[1]), ()), *map(int, found[2].split(","))]
        chosen[int(found[1])] = list(dict.fromkeys(codes))
    return chosen
