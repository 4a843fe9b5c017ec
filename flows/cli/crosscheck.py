"""`dessaz crosscheck`: a stored release beside the Census Bureau's own program."""

from __future__ import annotations

from fnmatch import fnmatchcase
from functools import partial
from typing import TYPE_CHECKING, Annotated, NamedTuple

import typer

from flows.cli.options import OnlyOption, ReleaseOrLast
from flows.cli.output import progress, show_table
from flows.runtime.console import say
from flows.runtime.errors import InputError

if TYPE_CHECKING:
    from flows.store import Edition


class _Row(NamedTuple):
    series: str
    gap: str | None
    verdict: str
    note: str


def crosscheck(
    release: ReleaseOrLast = None,
    only: OnlyOption = None,
    tolerance: Annotated[
        float, typer.Option(min=0, metavar="POINTS", help="The largest gap that counts as a match.")
    ] = 0.005,
) -> None:
    """Run the real X-13 on a release, and report each series' largest gap. Needs the extra [x13]."""
    from flows.runtime.workers import run_batch
    from flows.store import Store
    from x11.spc.census import x13_binary

    x13_binary()
    store = Store.current()
    edition = store.edition(store.find(release).id)
    keys = [key for key in edition.entries if fnmatchcase(key, only or "*")]
    if not keys:
        raise InputError(f"no adjusted series of {edition.id} matches {only!r}")
    with progress(f"Running X-13 on {len(keys)} series") as advance:
        rows = list(run_batch(partial(_check, edition, tolerance), keys, progress=advance))
    show_table(_Row._fields, rows, right=("gap",))
    matching, unchecked = (sum(row.verdict == word for row in rows) for word in ("match", "not checked"))
    rest = f"; {unchecked} could not be checked" if unchecked else ""
    say(f"{edition.id}: {matching} of {len(rows) - unchecked} series within {tolerance:g} of X-13{rest}.")


def _check(edition: Edition, tolerance: float, key: str) -> _Row:
    import pandas as pd

    from x11 import AdjustmentError
    from x11.spc import run_x13
    from x11.spc.faults import x13_faults
    from x11.spc.judging import judge

    entry, models = edition.entries[key], edition.models
    figures, model = entry.figures, entry.details.model
    if entry.details.method == "indirect":
        return _Row(key, None, "not checked", "it is the sum of its adjusted parts")
    if entry.inferred and entry.inferred.stands_in_for:
        return _Row(key, None, "not checked", "its model is a stand-in, beyond X-13's limits")
    original, adjusted = (
        pd.Series(each, figures.axis.index()) for each in (figures.original, figures.adjusted)
    )
    spec, notes = (edition.inferred.get(key) or models.model(key)).spec(edition.reference), []
    if models.refresh != "concurrent" and entry.basis:
        spec = entry.memory.frozen
        notes.append(f"with our coefficients, under the refresh policy {models.refresh}")
    if models.revision_window is not None and entry.previous:
        adjusted = adjusted.iloc[-models.revision_window - 1 :]
        notes.append("over the revision window")
    try:
        found = judge(
            adjusted,
            lambda converged, scale: run_x13(original * scale, spec, converged=converged),
            outliers=model.found_outliers if model and spec.outliers else (),
            log_likelihood=model.log_likelihood if model else None,
            faults=x13_faults(spec),
            tolerance=tolerance,
        )
    except AdjustmentError as error:
        return _Row(key, None, "not checked", str(error))
    notes += ["X-13 run to convergence"] * found.converged + [found.cause] * (not found.matches)
    return _Row(key, f"{found.gap:.6f}", "match" if found.matches else "differs", "; ".join(notes))
