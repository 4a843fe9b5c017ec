"""What the specs ask of their fields."""

from __future__ import annotations

import math
from dataclasses import field
from numbers import Real
from typing import Any, TypeVar, get_args

from x11.core.errors import SpecError

_Value = TypeVar("_Value")


def one_of(name: str, value: object, allowed: Any) -> None:
    """`allowed` lists the values, or is a `Literal` of them."""
    allowed = get_args(allowed) or allowed
    if value not in allowed:
        raise SpecError(f"{name} is {value!r}; use one of {', '.join(map(repr, allowed))}")


def is_number(value: object) -> bool:
    return isinstance(value, Real) and math.isfinite(value)


def within(name: str, value: float, lowest: float, highest: float) -> None:
    if not (is_number(value) and lowest <= value <= highest):
        raise SpecError(f"{name} is {value!r}; give a number from {lowest} to {highest}")


def switches(options: object, *names: str) -> None:
    for name in names:
        one_of(name, getattr(options, name), (True, False))


def listed(options: object, name: str) -> tuple[Any, ...]:
    """The field as a tuple, which replaces a list so that the spec stays hashable."""
    values = getattr(options, name)
    if not isinstance(values, list | tuple):
        raise SpecError(f"{name} is {values!r}; give a tuple")
    object.__setattr__(options, name, tuple(values))
    return tuple(values)


def later(default: _Value) -> _Value:
    """A field that the first store format lacks. At its default it is not stored, so old specs stay equal."""
    return field(default=default, metadata={"later": True})
