"""Naming a new model set, and putting one in force."""

from __future__ import annotations

from itertools import chain, count
from pathlib import Path

from models.catalogue.lookup import Catalogue
from models.files.reading import validate
from models.schema.errors import ModelError
from models.schema.fields import check_id, check_month
from models.schema.model_set import ModelSet


def free_name(catalogue: Catalogue, wanted: str) -> str:
    """`wanted`, or else the first of `wanted-2`, `wanted-3` and so on that no set has."""
    names = chain([wanted], (f"{wanted}-{number}" for number in count(2)))
    return next(name for name in names if not catalogue.has_set(name))


def checked_month(text: str) -> str:
    try:
        return check_month(text)
    except ValueError as error:
        raise ModelError(f"--from: {error}") from None


def checked_name(catalogue: Catalogue, name: str | None) -> None:
    """Refuse a name that a new set could not have."""
    if name is None:
        return
    try:
        check_id(name)
    except ValueError as error:
        raise ModelError(f"--name: {error}") from None
    if catalogue.has_set(name):
        raise ModelError(f"--name: there is already a model set {name}; choose another name")


def adopt(
    catalogue: Catalogue, model_set: ModelSet, first_month: str, reason: str, name: str | None = None
) -> tuple[ModelSet, Path]:
    """Save a copy that is in force from `first_month`, over any other set that starts then."""
    checked_month(first_month)
    checked_name(catalogue, name)
    if not reason.strip():
        raise ModelError("--reason: say why the models change")
    model_set.check(catalogue.publication(model_set.publication))
    if name is None:
        dated = f"{model_set.publication}-{first_month}"
        name = free_name(catalogue, dated) if catalogue.has_set(model_set.name) else model_set.name
    rivals = [each for each in catalogue.model_sets(model_set.publication) if each.first_month == first_month]
    changes = {"name": name, "first_month": first_month, "reason": reason}
    content = {**dict(model_set), **changes, "replaces": rivals[-1].name if rivals else None}
    adopted = validate(ModelSet, content, "the adopted set")
    return adopted, catalogue.add(adopted)
