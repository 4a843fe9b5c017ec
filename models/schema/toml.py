"""Publications and model sets as TOML that a person can read, edit and compare line by line."""

from __future__ import annotations

from typing import Any

from models.schema.fields import FORMAT, Strict, Text

_WIDTH = 110
_SECTIONS = ("default", "tables", "totals", "series")
_AS_WORDS = ("regressors", "outlier_search")


def to_toml(document: Strict) -> str:
    """A publication, model set or model as TOML text. Keys at their default are left out.

    Example:
        >>> to_toml(Model(decomposition="additive", arima="automatic")).splitlines()
        ['format = 1', 'decomposition = "additive"', 'arima = "automatic"']
    """
    import tomlkit

    def inline(value: Any) -> Any:
        if isinstance(value, Text) and value.pt == value.en:
            return value.pt
        if isinstance(value, Strict | dict):
            made = tomlkit.inline_table()
            made.update({str(key): inline(item) for key, item in _given(value).items()})
            return made
        if isinstance(value, tuple):
            array = tomlkit.array()
            array.extend(map(inline, value))
            return array.multiline(len(array.as_string()) > _WIDTH)
        return value

    def table(value: Any) -> Any:
        if isinstance(value, tuple):
            return [table(each) for each in value]
        if isinstance(value, dict):
            return {name: table(each) for name, each in value.items()}
        return {
            key: table(item) if key in _SECTIONS and value is document else inline(_worded(key, item))
            for key, item in _given(value).items()
        }

    return tomlkit.dumps({"format": FORMAT, **table(document)})


def _worded(key: str, value: Any) -> Any:
    return " ".join(value) if key in _AS_WORDS else value


def _given(value: Strict | dict[Any, Any]) -> dict[Any, Any]:
    if isinstance(value, dict):
        return value
    fields = type(value).model_fields
    return {key: item for key, item in value if item != fields[key].get_default(call_default_factory=True)}
