"""What `dessaz compare` works on: one series from a file, a release or SIDRA, with its model."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from flows.analysis.loading import load_series
from flows.runtime.errors import InputError
from flows.runtime.home import Home
from flows.sources.named import read_named
from flows.sources.replies import Hints
from flows.sources.words import quoted, some
from flows.standalone import adjust
from flows.standalone.model_choice import Chooser
from flows.store import Store
from models import Catalogue, Model, read_model
from models.catalogue.lookup import is_file
from x11.spec import Spec


@dataclass(frozen=True, eq=False)
class Subject:
    name: str
    values: pd.Series[float]
    spec: Spec
    #: Where the data and the model come from.
    origin: str
    #: By language, when it has more than a name.
    titles: Mapping[str, str] | None = None
    simulated: bool = False
    remarks: Sequence[str] = ()


def from_file(file: Path, only: str | None, chooser: Chooser, page: Path | None, hints: Hints) -> Subject:
    reading = read_named(adjust.sources([file], [page] if page else [], hints))
    found = adjust.chosen(list(chooser.identified(reading.series)), [only] if only else [])
    found = [each for each in found if each.name == only] or found
    if len(found) > 1:
        names = some((quoted(each.name) for each in found), 5)
        raise InputError(f"{file}: has {len(found)} series to choose from ({names}); name one with --only")
    series = found[0]
    if fault := series.fault():
        raise InputError(fault)
    spec = chooser.model(series).spec(series.values.index[-1], frequency=series.frequency)
    return Subject(series.name, series.values, spec, str(file), remarks=reading.remarks)


def from_id(home: Home, key: str, source: Sequence[Path], model: str | None, hints: Hints) -> Subject:
    catalogue = Catalogue(home.root)
    given = model and (read_model(model) if is_file(model) else catalogue.model_set(model))
    publication, vintage, origin, simulated, release = load_series(home, key, source, hints, or_file=True)
    month, notice = release.reference if release else str(vintage.month), None
    if given:
        chosen = given
    elif release:
        edition = Store(home).edition(release.id, [key])
        chosen = edition.inferred[key].ordinary if key in edition.inferred else edition.models
        notice = f"using the model that {release.id} inferred: {chosen}" if key in edition.inferred else None
    else:
        chosen, notice = catalogue.in_force(publication, month)
    titles = {language: publication.series[key].title(language) for language in ("pt", "en")}
    spec = (chosen if isinstance(chosen, Model) else chosen.model(key)).spec(month)
    return Subject(key, vintage.original[key], spec, origin, titles, simulated, [notice] if notice else [])
