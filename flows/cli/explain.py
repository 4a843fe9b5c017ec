"""`dessaz explain`."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from operator import attrgetter
from typing import TYPE_CHECKING, Annotated

import typer

from flows.cli.options import FormatOption, ReleaseArgument
from flows.cli.output import progress, show, show_csv, show_table
from flows.runtime.console import say
from flows.runtime.errors import InputError

if TYPE_CHECKING:
    from flows.adjustment.explain import Explanation
    from flows.store import Header, Store

_NUMBERS = ("before", "raw data", "new months", "re-estimation", "model change", "revision", "after")
_CSV = (
    "series", "period", "measure", "before", "raw_data", "new_months", "reestimation", "model_change",
    "revision", "after", "against", "origin",
)  # fmt: skip
_DECIMALS = 3


def explain(
    release: ReleaseArgument,
    series: Annotated[
        str | None, typer.Argument(metavar="[SERIES]", help="An id or a glob [default: every series].")
    ] = None,
    against: Annotated[
        str | None,
        typer.Option(metavar="RELEASE", help="Compare with this [default: the last published before]."),
    ] = None,
    months: Annotated[
        int, typer.Option(min=1, metavar="N", help="How many months to show of one series.")
    ] = 12,
    format: FormatOption = "table",
) -> None:
    """Split each revision into revised raw data, new months, re-estimation and a change of model.

    CSV has every month, at full precision.
    """
    from flows.adjustment import explain as explaining
    from flows.release.plan import matching
    from flows.store import Store

    store = Store.current()
    header = store.find(release)
    edition = store.edition(header.id)
    keys = [
        key for key in matching(edition.publication, [series] if series else []) if key in edition.entries
    ]
    if not keys:
        raise InputError(f"{header.id} has no figures for {series}")
    other = _other(store, header, against)
    with progress("Working out the revisions"):
        found = list(explaining.explain(store, edition, keys, other).values())
    if format == "csv":
        show_csv(_CSV, _csv_rows(found, "simulated" if header.simulated else "observed"))
    elif len(found) == 1:
        print_explanation(header.id, found[0], months=months, simulated=header.simulated)
    elif found:
        _print_overview(header, found)
    if not found:
        say(f"{header.id} revises nothing: no earlier release has {series or 'its series'}.")


def print_explanation(release: str, found: Explanation, *, months: int, simulated: bool) -> None:
    axis = found.axis
    show(f"{found.series}: {release} against {found.against}{' (SIMULATED figures)' * simulated}")
    rate = "Monthly rate, in percent" if found.percent else "Monthly change"
    for title, steps in (("Adjusted index", found.levels), (rate, found.rates)):
        shown = range(max(axis.length - months, int(steps is not found.levels)), axis.length)
        show(f"\n{title}")
        show_table(
            ("period", *_NUMBERS),
            [(axis.label(n), *_cells(steps[:, n].tolist())) for n in shown],
            right=_NUMBERS,
        )
    moves = abs(found.levels[-1] - found.levels[0])
    if moves.any():
        period = axis.label(int(moves.argmax()))
        show(f"\nLargest revision of the index: {moves.max():.{_DECIMALS}f}, in {period}")
    for line in _causes(found):
        show(line)


def _other(store: Store, header: Header, against: str | None) -> str | None:

    order = attrgetter("reference", "number")
    if against is None:
        # With nothing published before it, a release is compared with the draft that it follows.
        earlier = [each for each in store.headers(header.publication) if order(each) < order(header)]
        return None if header.previous or not earlier else max(earlier, key=order).id
    other = store.find(against)
    if other.publication != header.publication or order(other) >= order(header):
        raise InputError(
            f"--against needs an earlier release of {header.publication}, and {other.id} is not one"
        )
    return other.id


def _print_overview(header: Header, found: Sequence[Explanation]) -> None:
    against = ", ".join(dict.fromkeys(each.against for each in found))
    show(f"{header.id} against {against}{' (SIMULATED figures)' * header.simulated}")
    for title, name in (("Adjusted index", "levels"), ("Monthly rate, in percent", "rates")):
        rows = [
            (each.series, each.axis.label(each.axis.length - 1), *_cells(getattr(each, name)[:, -1].tolist()))
            for each in found
        ]
        show(f"\n{title}: the newest month that was revised")
        show_table(("series", "period", *_NUMBERS), rows, right=_NUMBERS)
    if lines := [f"{each.series}: {line}" for each in found for line in _causes(each)]:
        show("\n" + "\n".join(lines))
    say(f"\nEvery month: dessaz explain {header.id} SERIES, or --format csv")


def _causes(found: Explanation) -> list[str]:
    groups = (("Re-estimation", found.reestimated), ("Model change", found.changed))
    return [f"{name}: {'; '.join(causes)}" for name, causes in groups if causes]


def _cells(steps: list[float]) -> list[str]:
    """The steps are rounded, and the parts taken from them, so that each row adds up as printed."""
    rounded = [round(step, _DECIMALS) for step in steps]
    parts = [after - before for before, after in pairwise(rounded)]
    moves = [f"{part:+z.{_DECIMALS}f}" if part else "0" for part in (*parts, rounded[-1] - rounded[0])]
    return [f"{rounded[0]:z.{_DECIMALS}f}", *moves, f"{rounded[-1]:z.{_DECIMALS}f}"]


def _csv_rows(found: Iterable[Explanation], origin: str) -> Iterator[tuple[object, ...]]:
    import numpy as np

    for each in found:
        for measure, steps in (("index", each.levels), ("rate" if each.percent else "change", each.rates)):
            table = np.vstack([steps[0], np.diff(steps, axis=0), steps[-1] - steps[0], steps[-1]]).T.tolist()
            for n in range(int(measure != "index"), each.axis.length):
                yield each.series, each.axis.label(n), measure, *table[n], each.against, origin
