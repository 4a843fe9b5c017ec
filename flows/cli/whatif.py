"""`dessaz whatif`."""

from __future__ import annotations

import re
from typing import Annotated

import typer

from flows.cli.file_options import FileHints
from flows.cli.options import ModelsOption, SourceOption
from flows.cli.output import show_table, warn
from flows.runtime.console import say
from flows.runtime.errors import InputError
from flows.runtime.home import Home

#: An index that moves by this factor in a year was probably typed on another base.
_IMPLAUSIBLE = 2.0


def whatif(
    series: Annotated[str, typer.Argument(metavar="SERIES", help="Such as pim.geral.br.")],
    values: Annotated[
        list[str],
        typer.Argument(metavar="VALUE...", help="The next month's raw index; several give a table."),
    ],
    source: SourceOption = None,
    models: ModelsOption = None,
    *,
    hints: FileHints,
) -> None:
    """Show the adjusted monthly rate that a given next raw value would produce.

    The series is read from its latest release, or from SIDRA when no release has it. Nothing is stored.
    """
    from flows.analysis.whatif import outlook

    numbers = [_number(text) for text in values]
    found = outlook(Home.current(), series, source or (), models, hints)
    month, mark = found.month, " (SIMULATED)" * found.publication.simulated
    say(f"{series}{mark} in {month}, on the data of {found.origin}, under {found.models.name}")
    if found.notice:
        warn(found.notice)
    rows = []
    for number in numbers:
        scenario = found.given(number)
        rates, unit = scenario.rates, "%" * scenario.rates.percent
        changes = (f"{rate:+.2f}{unit}" for rate in (rates.monthly[-1], rates.monthly[-2], rates.yearly[-1]))
        rows.append((f"{number:.10g}", f"{scenario.figures.adjusted[-1]:.2f}", *changes, scenario.outlier))
        if (before := found.values.iloc[-12]) > 0 and not 1 / _IMPLAUSIBLE < number / before < _IMPLAUSIBLE:
            warn(f"{number:g} is far from {before:g}, the raw value of {month - 12}; is it on the same base?")
    columns = ("Raw", "Adjusted", "Monthly rate", f"Rate of {month - 1}", "Raw, on the year")
    flagged = any(row[-1] for row in rows)
    show_table((*columns, *("Outlier",) * flagged), (row[: 5 + flagged] for row in rows), right=columns)


def _number(text: str) -> float:
    if not re.fullmatch(r"-?\d{1,15}([.,]\d+)?", text.strip()):
        raise InputError(f"{text!r} is not a raw value; write it like 102.5 or 102,5, with no thousands mark")
    return float(text.replace(",", "."))
