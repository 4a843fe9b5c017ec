"""A spec as JSON, so that a later month can start from the model that an earlier one fitted.

The names of the spec's classes and fields are thereby part of the store's format.
"""

from __future__ import annotations

import json
from dataclasses import fields, is_dataclass
from functools import cache
from typing import Any

import numpy as np

from flows.store.connection import StoreError
from x11.core.axis import Date
from x11.spec import Spec, methods, model, passes, regressors, whole


def spec_to_json(spec: Spec) -> str:
    return json.dumps(_plain(spec), separators=(",", ":"))


def spec_from_json(text: str) -> Spec:
    try:
        spec: Spec = _built(json.loads(text))
    except (KeyError, TypeError) as error:
        raise StoreError(f"a stored model needs a newer dessaz ({error}); upgrade to read it") from None
    return spec


def _plain(value: Any) -> Any:
    if isinstance(value, Date):
        return {"$": "Date", "year": int(value.year), "period": int(value.period)}
    if is_dataclass(value):
        given = ((field, getattr(value, field.name)) for field in fields(value) if field.init)
        parts = {
            f.name: _plain(item) for f, item in given if not ("later" in f.metadata and item == f.default)
        }
        return {"$": type(value).__name__, **parts}
    if isinstance(value, tuple):
        return [_plain(item) for item in value]
    return value.item() if isinstance(value, np.generic) else value


def _built(value: Any) -> Any:
    if isinstance(value, dict):
        return _types()[value["$"]](**{name: _built(item) for name, item in value.items() if name != "$"})
    return tuple(map(_built, value)) if isinstance(value, list) else value


@cache
def _types() -> dict[str, type]:
    found = [
        value for module in (methods, model, passes, regressors, whole) for value in vars(module).values()
    ]
    return {"Date": Date} | {
        kind.__name__: kind for kind in found if isinstance(kind, type) and is_dataclass(kind)
    }
