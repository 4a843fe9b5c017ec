"""From TOML files and stored text to publications and model sets."""

from __future__ import annotations

import difflib
import re
import tomllib
import unicodedata
from pathlib import Path
from typing import Any, TypeVar

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from models.schema.document import Document
from models.schema.errors import ModelError
from models.schema.fields import FORMAT, Strict
from models.schema.model import Model
from models.schema.model_set import ModelSet
from models.schema.publication import BulletinTable, Publication, Row, Series, Sidra, Total
from x11.core.text import decode

LARGEST_FILE = 50_000_000

_Value = TypeVar("_Value", bound=Strict)
_Document = TypeVar("_Document", bound=Document)
_HINTS = {"[“”‘’]": "; use straight quotes", "[\xa0\u202f]": "; use a plain space for the no-break one"}
_KINDS = (Publication, Series, Sidra, BulletinTable, Row, Total, ModelSet, Model)
_KEYS = sorted({key for kind in _KINDS for key in kind.model_fields})
_EXPECTED = {
    "tuple_type": "a list in brackets",
    "dict_type": "a table",
    "model_type": "a table",
    "string_type": "text in quotes",
    "int_type": "a whole number",
    "int_parsing": "a whole number",
    "float_type": "a number",
    "bool_type": "true or false",
}


def parse_publication(text: str, origin: str = "the publication") -> Publication:
    """A publication from TOML text. `origin` is what error messages call the text.

    Raises:
        ModelError: The text is not a valid publication.

    Example:
        >>> parse_publication(Catalogue().publication("pim-es").text).name
        'pim-es'
    """
    return _parse(Publication, text, origin)


def parse_model_set(text: str, origin: str = "the model set") -> ModelSet:
    """A model set from TOML text. `origin` is what error messages call the text.

    Raises:
        ModelError: The text is not a valid model set.

    Example:
        >>> parse_model_set(Catalogue().model_set("pim-es-2023").text).name
        'pim-es-2023'
    """
    return _parse(ModelSet, text, origin)


def read_publication(path: Path | str) -> Publication:
    """A publication from a TOML file, in any encoding that editors save.

    Raises:
        ModelError: The file cannot be read, or is not a valid publication.

    Example:
        >>> read_publication(write(Catalogue().publication("pim-es"), "copy.toml")).name
        'pim-es'
    """
    return parse_publication(read_text(path), str(path))


def read_model_set(path: Path | str) -> ModelSet:
    """A model set from a TOML file, in any encoding that editors save.

    Raises:
        ModelError: The file cannot be read, or is not a valid model set.

    Example:
        >>> read_model_set(write(Catalogue().model_set("pim-es-2023"), "copy.toml")).name
        'pim-es-2023'
    """
    return parse_model_set(read_text(path), str(path))


def read_model(path: Path | str) -> Model | ModelSet:
    """A file that holds one model's keys at its top level, or else a whole set.

    Raises:
        ModelError: The file cannot be read, or is neither.

    Example:
        >>> from pathlib import Path
        >>> _ = Path("one.toml").write_text(to_toml(Model(decomposition="additive", arima="automatic")))
        >>> print(read_model("one.toml"))
        additive automatic
    """
    text = read_text(path)
    content = parse_toml(text, str(path))
    if content.keys() & {"series", "default", "publication"}:
        return parse_model_set(text, str(path))
    _check_format(content.pop("format", FORMAT), str(path))
    return validate(Model, content, str(path))


def read_text(path: Path | str) -> str:
    """A text file in any encoding and line ending that editors save."""
    try:
        with Path(path).open("rb") as file:
            data = file.read(LARGEST_FILE + 1)
    except OSError as error:
        raise ModelError(f"{path}: cannot be read: {error.strerror}") from None
    if len(data) > LARGEST_FILE:
        raise ModelError(f"{path}: larger than the limit of {LARGEST_FILE // 1_000_000} MB")
    try:
        text = decode(data)
    except UnicodeDecodeError:
        text = "\0"
    if "\0" in text:
        raise ModelError(f"{path}: not a text file; save it as UTF-8")
    return unicodedata.normalize("NFC", text).replace("\r\n", "\n").replace("\r", "\n")


def parse_toml(text: str, origin: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text.lstrip("\ufeff"))
    except RecursionError:
        raise ModelError(f"{origin}: not valid TOML: nested too deeply") from None
    except ValueError as error:
        raise ModelError(f"{origin}: {_locate(text, str(error))}") from None


def _locate(text: str, message: str) -> str:
    """TOML's own complaint, with the line that it is about and the series above it."""
    found = re.search(r"at line (\d+)", message)
    if not found:
        return f"not valid TOML: {message}"
    lines = text.split("\n")[: int(found[1])]
    headers = [line for line in lines if line.lstrip().startswith("[")]
    series = re.match(r'\s*\[series\."([^"]+)"', headers[-1]) if headers else None
    hint = "".join(advice for marks, advice in _HINTS.items() if re.search(marks, lines[-1]))
    place = f"series {series[1]}: " if series else ""
    return f"{place}not valid TOML: {message}: {lines[-1].strip()[:100]}{hint}"


def _parse(kind: type[_Document], text: str, origin: str) -> _Document:
    content = parse_toml(text, origin)
    _check_format(content.pop("format", None), origin)
    if kind is ModelSet and "title" in content and "publication" not in content:
        raise ModelError(f"{origin}: this is a publication, not a model set")
    if kind is Publication and "publication" in content and "title" not in content:
        raise ModelError(f"{origin}: this is a model set, not a publication")
    document = validate(kind, content, origin)
    document._text, document._origin = text, origin
    return document


def _check_format(version: object, origin: str) -> None:
    if type(version) is int and version > FORMAT:
        raise ModelError(
            f"{origin}: key format: format {version} is newer than this version reads; upgrade dessaz"
        )
    if type(version) is not int or version < 1:
        raise ModelError(f"{origin}: key format: the file must start with format = {FORMAT}")


def validate(kind: type[_Value], content: dict[str, Any], origin: str) -> _Value:
    """Build a value, turning pydantic's complaints into ones that name the file, series and key."""
    try:
        return kind.model_validate(content)
    except ValidationError as error:
        details = error.errors()
        # A list whose only entry is wrong also counts as empty, and one text stands for two.
        faults = [_fault(detail) for detail in details if detail["type"] != "too_short" or len(details) == 1]
        raise ModelError.listing(origin, list(dict.fromkeys(faults))) from None


def _fault(detail: ErrorDetails) -> str:
    path = [part for part in detail["loc"] if part != "[key]"]
    places = []
    if len(path) > 1 and path[0] == "series":
        places, path = [f"series {path[1]}"], path[2:]
    if path:
        key = "".join(f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in path)
        places.append(f"key {key.lstrip('.')}")
    return ": ".join([*places, _complaint(detail)])


def _complaint(detail: ErrorDetails) -> str:
    kind, given = detail["type"], detail["input"]
    if kind == "missing":
        return "missing"
    if kind == "extra_forbidden":
        if isinstance(given, dict) and detail["loc"][0] == "series" and len(detail["loc"]) == 3:
            return 'unknown key; an id with dots needs quotes, as in [series."pim.geral.br"]'
        key = str(detail["loc"][-1])
        close = difflib.get_close_matches(key, _KEYS, n=1)
        return "unknown key" + (f"; did you mean {close[0]}?" if close and close != [key] else "")
    if kind == "value_error":
        return str(detail["ctx"]["error"])
    if kind == "too_short":
        return f"needs at least {detail['ctx']['min_length']}"
    wanted = (
        f"must be {_EXPECTED[kind]}" if kind in _EXPECTED else detail["msg"].replace("Input should", "must")
    )
    return f"{wanted}, not {repr(given)[:80]}"
