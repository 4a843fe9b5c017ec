"""Publications and model sets as TOML that a person can read, edit and compare line by line."""

from __future__ import annotations

import json
import re
from typing import Any

from models.schema.fields import FORMAT, Strict, Text

_WIDTH = 110
_SECTIONS = ("default", "tables", "totals", "series")
_AS_WORDS = ("regressors", "outlier_search")


def to_toml(document: Strict) -> str:
    """Keys at their default are left out."""
    content = _given(document)
    sections = {key: content.pop(key) for key in _SECTIONS if key in content}
    blocks = [_block({"format": FORMAT, **content})]
    for key, section in sections.items():
        if isinstance(section, Strict):
            blocks.append(f"[{key}]\n{_block(_given(section))}")
        elif isinstance(section, tuple):
            blocks += [f"[[{key}]]\n{_block(_given(entry))}" for entry in section]
        else:
            blocks += [f"[{key}.{_key(name)}]\n{_block(_given(entry))}" for name, entry in section.items()]
    return "\n".join(blocks)


def _given(value: Strict) -> dict[str, Any]:
    fields = type(value).model_fields
    return {key: item for key, item in value if item != fields[key].get_default(call_default_factory=True)}


def _block(content: dict[str, Any]) -> str:
    return "".join(_entry(key, value) for key, value in content.items())


def _entry(key: str, value: Any) -> str:
    line = f"{_key(key)} = {_inline(' '.join(value) if key in _AS_WORDS else value)}\n"
    if len(line) <= _WIDTH or key in _AS_WORDS:
        return line
    if isinstance(value, Text) and value.pt != value.en:
        return f"{key}.pt = {_inline(value.pt)}\n{key}.en = {_inline(value.en)}\n"
    if isinstance(value, tuple):
        return f"{key} = [\n" + "".join(f"    {_inline(item)},\n" for item in value) + "]\n"
    return line


def _inline(value: Any) -> str:
    if isinstance(value, Text) and value.pt == value.en:
        value = value.pt
    if isinstance(value, Strict):
        value = _given(value)
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{_key(key)} = {_inline(item)}" for key, item in value.items()) + " }"
    if isinstance(value, tuple):
        return "[" + ", ".join(map(_inline, value)) + "]"
    # JSON spells strings, numbers and booleans as TOML does, but leaves DEL bare.
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")


def _key(key: object) -> str:
    return str(key) if re.fullmatch(r"[A-Za-z0-9_-]+", str(key)) else _inline(key)
