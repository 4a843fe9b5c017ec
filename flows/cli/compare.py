"""`dessaz compare`: one series under every method, on one page."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from flows.cli.file_options import FileHints
from flows.cli.options import LangOption, SourceOption
from flows.cli.output import progress, show_table, warn
from flows.runtime.console import say
from flows.runtime.errors import InputError
from flows.runtime.home import Home

if TYPE_CHECKING:
    from x11.compare.comparison import Comparison

_LATEST = 3


def compare(
    subject: Annotated[
        str, typer.Argument(metavar="SERIES|FILE", help="A series' id, such as pim.geral.br, or a table.")
    ],
    output: Annotated[
        Path | None, typer.Option("-o", "--output", metavar="PAGE", help="[compare-NAME.html]")
    ] = None,
    methods: Annotated[str | None, typer.Option(metavar="NAMES", help="Such as x11,seats,stl [all].")] = None,
    model: Annotated[
        str | None,
        typer.Option(
            "--model",
            "--models",
            metavar="NAME_OR_FILE",
            help="A model or a model set [the series' own; automatic for a file].",
        ),
    ] = None,
    only: Annotated[
        str | None, typer.Option(metavar="GLOB", help="Which series, in a file that has several.")
    ] = None,
    source: SourceOption = None,
    lang: LangOption = None,
    *,
    hints: FileHints,
) -> None:
    """Adjust one series by every method, and write a page that compares them.

    A series is read from its latest release, or from SIDRA when no release has it. Nothing is stored.
    """
    from flows.analysis import compare as comparing
    from flows.runtime.atomic import write_whole
    from flows.sources.words import slug
    from flows.standalone.model_choice import Chooser
    from reports.compare import comparison_page
    from reports.text.settings import load_settings
    from x11.compare import comparison
    from x11.spec import METHODS, method_named

    names = list(METHODS) if methods is None else methods.replace(",", " ").split()
    for name in names:
        method_named(name)
    if output and output.suffix.lower() not in (".html", ".htm"):
        raise InputError(f"{output}: the comparison is a web page; give it a name that ends in .html")
    home = Home.current()
    settings = load_settings(home.root, lang)
    if Path(subject).exists():
        if source:
            raise InputError(f"{subject} is a file; --source goes with a series' id")
        found = comparing.from_file(Path(subject), only, Chooser(model, {}, home), output, hints)
    else:
        found = comparing.from_id(home, subject, source or (), model, hints)
    say(f"{found.name}: {found.values.index[0]} to {found.values.index[-1]}, from {found.origin}")
    for remark in found.remarks:
        warn(remark)

    with progress("Comparing the methods") as advance:
        compared = comparison.compare(found.values, found.spec, names, advance)
    title = found.titles[settings.lang] if found.titles else found.name
    page = output or Path(f"compare-{slug(found.name, 80)}.html")
    write_whole(page, comparison_page(title, compared, settings, simulated=found.simulated).encode())
    _show(compared)
    say(f"Wrote {page}", "bold green")


def _show(compared: Comparison) -> None:
    axis, unit = compared.first.axis, "%" if compared.percent else ""
    numbers = [*map(axis.label, range(axis.length - _LATEST, axis.length)), "roughness", "mean revision"]
    rows = [
        (
            name,
            *(f"{rate:+.2f}{unit}" for rate in opinion.rates[-_LATEST:]),
            f"{opinion.quality.roughness:.2f}",
            opinion.revisions and f"{opinion.revisions.to_date:.2f}",
            "yes" if opinion.quality.residual_seasonality else "no",
        )
        for name, opinion in compared.opinions.items()
    ]
    show_table(["method", *numbers, "residual seasonality"], rows, right=numbers)
    for text in compared.first.preadjusted.notices:
        warn(text)
    for name, opinion in compared.opinions.items():
        for text in opinion.result.decomposition.notices:
            warn(f"{name}: {text}")
    for name, reason in compared.refusals.items():
        warn(f"{name} was left out: {reason}")
