"""`dessaz models export-spc`: a model set as files that X-13 runs."""

from __future__ import annotations

from fnmatch import fnmatchcase
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from flows.cli.file_options import FileHints
from flows.cli.models import catalogue
from flows.cli.options import OnlyOption, ReleaseOption, SetArgument
from flows.cli.output import warn
from flows.runtime.console import say
from flows.runtime.errors import InputError

if TYPE_CHECKING:
    import pandas as pd

    from models import ModelSet


def export_spc(
    name: SetArgument,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="FOLDER", help="[default: ./SET-spc]")
    ] = None,
    only: OnlyOption = None,
    source: Annotated[
        list[Path] | None, typer.Option(metavar="FILE", help="Take the data from this file. Repeatable.")
    ] = None,
    release: ReleaseOption = None,
    simulated: Annotated[bool, typer.Option("--simulated", help="Use invented data.")] = False,
    *,
    hints: FileHints,
) -> None:
    """Write each series' model as an X-13 spec file, with its data, its holidays and a metafile.

    The data are those of the publication's newest release; with none stored, they are simulated.
    """
    from flows.analysis.loading import load
    from flows.store import Store
    from x11 import AdjustmentError
    from x11.spc.writer import spc_files

    if sum(map(bool, (source, release, simulated))) > 1:
        raise InputError("give only one of --source, --release and --simulated")
    model_set = catalogue().find(name)
    publication = catalogue().publication(model_set.publication)
    model_set.check(publication)
    keys = [key for key in publication.series if fnmatchcase(key, only or "*")]
    if not keys:
        raise InputError(f"no series of {publication.name} matches {only!r}")
    store, edition = Store.current(), None
    if source or release or (not simulated and store.headers(publication.name)):
        stored = None if source else release or publication.name
        found = load(store.home, publication, keys, source or (), stored, hints)
        data, simulated = found.vintage.original, found.simulated
        edition = found.release and store.edition(found.release.id, keys)
    else:
        data, simulated = _simulated(model_set, keys), True
    inferred = edition.inferred if edition and edition.models.name == model_set.name else {}
    present = [key for key in keys if key in data]
    if not present:
        raise InputError(f"the data hold none of these {len(keys)} series; give --source or --simulated")
    month = max(data[key].index[-1] for key in present)
    files: dict[str, str] = {}
    for key in present:
        try:
            title = f"{'SIMULATED ' * simulated}{key}, {'inferred' if key in inferred else model_set.name}"
            model = inferred[key].ordinary if key in inferred else model_set.model(key)
            files |= spc_files(key, data[key], model.spec(month), title=title)
        except AdjustmentError as error:
            warn(f"{key} was left out: {error}")
    written = [key for key in present if f"{key}.spc" in files]
    if not written:
        raise InputError("no series could be written")
    folder = output or Path(f"{model_set.name}-spc")
    folder.mkdir(parents=True, exist_ok=True)
    for file, text in (files | {f"{model_set.name}.mta": "".join(f"{key}\n" for key in written)}).items():
        (folder / file).write_text(text, encoding="utf-8")
    if len(present) < len(keys):
        warn(f"{len(keys) - len(present)} series have no data and were left out; --simulated writes them all")
    if simulated:
        warn("the data are simulated; put your own in the .dat files" + ", or give --source" * (not source))
    say(f"Wrote {len(written)} spec file(s) to {folder}. In that folder, run: x13as -m {model_set.name}")


def _simulated(model_set: ModelSet, keys: list[str]) -> dict[str, pd.Series[float]]:
    """From early enough, and through late enough, to hold the outliers that the set lists."""
    from flows.demo.data import simulate

    year = int(model_set.first_month[:4])
    through, start = f"{year}-12", f"{year - 22}-01"
    return {
        key: simulate(key, through, start=start, regressors=model_set.spec(key, through).regressors)
        for key in keys
    }
