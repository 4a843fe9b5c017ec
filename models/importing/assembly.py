"""From the models read in a note to a whole set."""

from __future__ import annotations

from models.catalogue.adoption import free_name
from models.catalogue.lookup import Catalogue
from models.files.reading import validate
from models.importing import Imported
from models.schema.errors import ModelError
from models.schema.fields import Text
from models.schema.model_set import ModelSet
from models.schema.publication import Publication


def imported_set(
    imported: Imported,
    file: str,
    catalogue: Catalogue,
    publication: Publication,
    month: str,
    name: str | None,
) -> tuple[ModelSet, str | None]:
    """The set, and a notice when some series are not in the note and keep the model in force."""
    models, notes, notice = dict(imported.models), list(imported.notes), None
    absent = [key for key in publication.series if key not in models]
    if absent and not catalogue.model_sets(publication.name):
        raise ModelError.listing(file, [f"series {key} has no row" for key in absent])
    if absent:
        current = catalogue.in_force(publication, month).model_set
        models |= {key: current.model(key) for key in absent}
        notice = f"{len(absent)} series are not in {file}, and keep their models of {current.name}."
        portuguese = f"{len(absent)} séries não constam de {file} e mantêm os modelos de {current.name}."
        notes.append(Text(pt=portuguese, en=notice))
    content = {
        "name": name or free_name(catalogue, f"{publication.name}-{month}"),
        "publication": publication.name,
        "first_month": month,
        "source": Text(pt=f"Tabelas de {file}", en=f"The tables of {file}"),
        "reason": Text(pt="Modelos de uma nota metodológica.", en="Models from a methodological note."),
        "notes": notes,
        "series": {key: models[key] for key in publication.series},
    }
    return validate(ModelSet, content, "the imported set"), notice
