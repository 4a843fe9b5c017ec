"""Checks many publications and model sets, going on past each faulty one."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from pathlib import Path

from models.catalogue.lookup import PUBLICATIONS, SETS, Catalogue, is_file, is_shipped
from models.files.reading import parse_model_set, parse_publication, parse_toml, read_text
from models.schema.errors import ModelError
from models.schema.model_set import ModelSet
from models.schema.publication import Publication


def check_documents(catalogue: Catalogue, wanted: Sequence[str | Path]) -> Iterator[str | ModelError]:
    """For each name or file, a line that describes it, or what is wrong with it.

    A set is checked against a publication among `wanted` before one of the catalogue.
    """
    documents: list[Publication | ModelSet] = []
    for each in wanted:
        try:
            documents += _load(catalogue, each)
        except ModelError as error:
            yield error
    given = {each.name: each for each in documents if isinstance(each, Publication)}
    for document in documents:
        try:
            yield _check(catalogue, document, given)
        except ModelError as error:
            yield error


def _load(catalogue: Catalogue, wanted: str | Path) -> list[Publication | ModelSet]:
    if not is_file(wanted):
        name = str(wanted)
        if catalogue.has_publication(name):
            return [catalogue.publication(name), *catalogue.model_sets(name)]
        return [catalogue.model_set(name)]
    text, origin, folder = read_text(wanted), str(wanted), Path(wanted).parent.name
    keys = parse_toml(text, origin).keys()
    looks_like_one = "title" in keys and "publication" not in keys
    if folder == PUBLICATIONS or (folder != SETS and looks_like_one):
        return [parse_publication(text, origin)]
    return [parse_model_set(text, origin)]


def _check(catalogue: Catalogue, document: Publication | ModelSet, given: dict[str, Publication]) -> str:
    if isinstance(document, Publication):
        return f"publication {document.name}: {len(document.series)} series"
    if document.publication not in given and not catalogue.has_publication(document.publication):
        raise ModelError(
            f"{document.origin}: key publication: there is no publication {document.publication}"
        )
    document.check(given.get(document.publication) or catalogue.publication(document.publication))
    if Path(document.origin) in catalogue.files(SETS) and not is_shipped(document):
        catalogue.model_set(document.name)  # refuses two sets of one name
    return f"model set {document.name}: {len(document.series)} models for {document.publication}"
