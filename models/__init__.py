"""The versioned publications and model sets."""

from models.catalogue.lookup import Catalogue, InForce
from models.files.reading import (
    parse_model_set,
    parse_publication,
    read_model,
    read_model_set,
    read_publication,
)
from models.files.writing import write
from models.schema.diff import Change, Diff, SeriesChange, diff
from models.schema.errors import ModelError
from models.schema.fields import Language, Text
from models.schema.model import AUTOMATIC_MODEL, Model
from models.schema.model_set import ModelSet, Refresh
from models.schema.publication import BulletinTable, Publication, Row, Series, Sidra, Total
from models.schema.toml import to_toml

#: Its first name, which programs may use.
Table = BulletinTable

__all__ = [
    "AUTOMATIC_MODEL", "BulletinTable", "Catalogue", "Change", "Diff", "InForce", "Language", "Model",
    "ModelError", "ModelSet", "Publication", "Refresh", "Row", "Series", "SeriesChange", "Sidra", "Table",
    "Text", "Total", "diff", "parse_model_set", "parse_publication", "read_model", "read_model_set",
    "read_publication", "to_toml", "write",
]  # fmt: skip
