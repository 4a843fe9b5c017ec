"""`dessaz adjust`: from a file to its adjusted series, with no set-up."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from flows.cli.file_options import FileHints
from flows.cli.options import LangOption
from flows.cli.output import progress, warn
from flows.runtime.console import say
from flows.runtime.errors import BAD_INPUT, DONE, InputError

if TYPE_CHECKING:
    from flows.sources.named import Named, Reading
    from flows.standalone.one_series import Done

#: Up to this many series are listed one by one.
_LISTED = 12


def _text(flag: str, metavar: str, words: str) -> typer.models.OptionInfo:
    option: typer.models.OptionInfo = typer.Option(flag, metavar=metavar, help=words)
    return option


def adjust(
    files: Annotated[list[Path], typer.Argument(metavar="FILE...", help="Tables, or folders of them.")],
    output: Annotated[
        Path | None, typer.Option("-o", "--output", metavar="FILE", help="CSV or XLSX [standard output].")
    ] = None,
    form: Annotated[
        Literal["csv", "csv-br", "xlsx"] | None,
        typer.Option("--format", help="csv-br suits Excel in Brazil [by the output's name]."),
    ] = None,
    report: Annotated[
        bool,
        typer.Option(
            "--report", help="Write the diagnostics page beside the output, or to the PAGE.html that follows."
        ),
    ] = False,
    model: Annotated[
        str | None,
        typer.Option(
            "--model", "--models", metavar="NAME_OR_FILE", help="A model or a model set [automatic]."
        ),
    ] = None,
    decomposition: Annotated[
        str | None, _text("--decomposition", "KIND", "multiplicative, additive or automatic.")
    ] = None,
    arima: Annotated[
        str | None, _text("--arima", "ORDERS", 'Such as "(0 1 1)(0 1 1)", or automatic.')
    ] = None,
    regressors: Annotated[
        str | None, _text("--regressors", "NAMES", 'Such as "td carnaval AO2020.Apr", or none.')
    ] = None,
    outliers: Annotated[
        str | None, _text("--outliers", "KINDS", "The kinds to search for, or none [AO,LS,TC].")
    ] = None,
    method: Annotated[str | None, _text("--method", "NAME", "x11, seats, stl and others [x11].")] = None,
    only: Annotated[
        list[str] | None, _text("--only", "GLOB", "Only the series that match. Repeatable.")
    ] = None,
    everything: Annotated[
        bool, typer.Option("--everything", help="Also adjust what is labelled as a rate or as adjusted.")
    ] = False,
    allow_partial: Annotated[
        bool, typer.Option("--allow-partial", help="Exit 0 even if some series cannot be adjusted.")
    ] = False,
    lang: LangOption = None,
    *,
    hints: FileHints,
) -> int:
    """Seasonally adjust every series in a spreadsheet, a CSV file or an export of SIDRA.

    With no model, each series' is identified. If some series cannot be adjusted, the others are still
    written, and the exit status is 2.
    """
    from flows.runtime.home import Home
    from flows.sources.named import read_named
    from flows.standalone import adjust as running
    from flows.standalone import model_choice
    from flows.standalone import outputs as writing

    files, page = _page(files, output) if report else (files, None)
    flags = {"decomposition": decomposition, "arima": arima, "regressors": regressors, "method": method}
    chooser = model_choice.Chooser(model, flags | {"outlier_search": outliers}, Home.current())
    writing.format_for(output, form)
    outputs = [path for path in (output, page) if path]
    replies = running.sources(files, outputs, hints)
    reading = read_named(replies, everything=everything)
    series = running.chosen(list(chooser.identified(reading.series)), only or ())
    form = writing.format_for(output, form, sum(len(each.values) for each in series))
    diagnostics = writing.Report(page, files[0].absolute().name, len(series), lang) if page else None
    _say_what_was_read([reply.origin for reply in replies], reading, series)
    batch, models, warnings = running.Batch(series, chooser, diagnose=report), list[str](), list[str]()

    def noted(done: Done) -> Done:
        models.append(f"  {done.name}: {done.model}")
        warnings.extend(_warnings(done))
        if diagnostics:
            diagnostics.add(done)
        return done

    with progress(f"Adjusting {len(series)} series") as advance:
        outcomes = map(noted, batch.outcomes(advance))
        if output:
            writing.write(outcomes, output, form)
        # On standard output nothing can be taken back, and the rows would cut through the bar.
        finished = list(outcomes)
    if not output:
        writing.write(finished, None, form)
    if len(models) <= _LISTED:
        say("\n".join(models))
    for text in warnings:
        warn(text)
    say(f"Wrote {len(models)} series to {output or 'standard output'}.", "bold green")
    if diagnostics:
        diagnostics.write()
        say(f"Diagnostics: {page}")
    if batch.faults and allow_partial:
        warn(batch.listed_faults())
    elif batch.faults:
        say(f"error: {batch.listed_faults()}\nGive --allow-partial to accept the others alone.", "red")
    return BAD_INPUT if batch.faults and not allow_partial else DONE


def _page(files: list[Path], output: Path | None) -> tuple[list[Path], Path]:
    """The inputs and the page. An option cannot have an optional value, so that arrives among the files."""
    named = [path for path in files if path.suffix.lower() in (".html", ".htm")]
    if not named or len(files) == 1:
        beside = output if output and (output.is_file() or not output.exists()) else None
        stem = files[0].absolute().stem
        return files, beside.with_suffix(".html") if beside else Path(f"{stem}-diagnostics.html")
    page = named[-1]
    if page.is_file() and page.stat().st_size and b"dessaz" not in page.read_bytes():
        raise InputError(f"{page}: exists and is not a page of dessaz; give the diagnostics another name")
    return [path for path in files if path is not page], page


def _say_what_was_read(origins: Sequence[str], reading: Reading, series: Sequence[Named]) -> None:
    from flows.sources.pieces import UNITS, gaps
    from flows.sources.words import some

    say(
        f"Read {len(reading.series)} series from {some(origins, 3)}"
        + (":" if len(series) == len(reading.series) else f", and chose {len(series)}:")
    )
    for each in series[:_LISTED]:
        values = each.values
        say(
            f"  {each.name}: {values.count()} {UNITS[each.frequency]}s, "
            f"{values.index[0]} to {values.index[-1]}, ending at {values.iloc[-1]:.15g}"
        )
    if len(series) > _LISTED:
        say(f"  and {len(series) - _LISTED} more")
    if reading.left_out:
        say(
            "Left out: "
            + "; ".join(f"{why} ({some(names, 2)})" for why, names in reading.left_out.items())
            + "."
        )
    for remark in reading.remarks:
        warn(remark)
    for each in series:
        if (holes := gaps(each.values)) and not each.fault():
            warn(f"{each.name}: missing value for {holes}; the model estimates it")
        if end := each.zero_end():
            warn(f"{each.name}: {end} is zero, which is taken as a value; empty the cells that have none")


def _warnings(done: Done) -> Iterator[str]:
    yield from (f"{done.name}: {notice}" for notice in done.notices)
    if not done.is_seasonal:
        yield f"{done.name}: no identifiable seasonality, so the original may serve better than the adjusted"
