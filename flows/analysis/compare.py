"""What `dessaz compare` works on: one series from a file, a release or SIDRA, with its model."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from pathlib import Path

import pandas as pd

from flows.runtime.errors import InputError
from flows.runtime.home import Home
from flows.sources import fetch, parse
from flows.sources.named import Named, read_named
from flows.sources.replies import Hints
from flows.sources.words import quoted, some
from flows.standalone import adjust
from flows.standalone.model_choice import Chooser
from flows.store import Store
from models import Catalogue, Model, ModelSet, Publication, read_model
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
    series = _the_one(file, [each for each in found if each.name == only] or found)
    if fault := series.fault():
        raise InputError(fault)
    spec = chooser.model(series).spec(series.values.index[-1], frequency=series.frequency)
    return Subject(series.name, series.values, spec, str(file), remarks=reading.remarks)


def _the_one(file: Path, found: Sequence[Named]) -> Named:
    if len(found) > 1:
        names = some((quoted(each.name) for each in found), 5)
        raise InputError(f"{file}: has {len(found)} series to choose from ({names}); name one with --only")
    return found[0]


def from_id(home: Home, key: str, source: Sequence[Path], model: str | None, hints: Hints) -> Subject:
    """From `source` if there is one, else as the latest release has it, else from SIDRA."""
    store, catalogue = Store(home), Catalogue(home.root)
    given = model and (read_model(model) if is_file(model) else catalogue.model_set(model))
    remarks: list[str] = []
    if not source and (releases := store.holding(key)):
        header = max(reversed(releases), key=lambda each: each.reference)
        edition, values = store.edition(header.id, [key]), store.data(header.id)[key]
        publication, chosen = edition.publication, given or edition.models
        origin, month, simulated = f"release {header.id}", header.reference, header.simulated
    else:
        publication = _publication_of(key, catalogue)
        vintage = parse(fetch(publication, [key], files=source, hints=hints), publication, [key])
        origin = some(map(str, source), 3) if source else "SIDRA"
        if key not in vintage.original:
            raise InputError(f"{origin}: has no data for {key}")
        values, month, simulated = vintage.original[key], str(vintage.month), publication.simulated
        if given:
            chosen = given
        else:
            chosen, notice = catalogue.in_force(publication, month)
            remarks += [notice] if notice else []
    titles = {language: publication.series[key].title(language) for language in ("pt", "en")}
    return Subject(key, values, _model(chosen, key).spec(month), origin, titles, simulated, remarks)


def _model(chosen: Model | ModelSet, key: str) -> Model:
    return chosen if isinstance(chosen, Model) else chosen.model(key)


def _publication_of(key: str, catalogue: Catalogue) -> Publication:
    known = {series: each for each in catalogue.publications().values() for series in each.series}
    if key not in known:
        near = get_close_matches(key, known, 3, 0.75)
        hint = f"; did you mean {' or '.join(near)}?" if near else ", such as pim.geral.br"
        raise InputError(f"{key}: is neither a file nor a series of any publication{hint}")
    return known[key]
