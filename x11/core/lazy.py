"""Attributes computed on first use."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any, Generic, TypeVar

_Value = TypeVar("_Value")


class lazy(Generic[_Value]):
    """`functools.cached_property` without the lock that, before Python 3.12, all instances share.

    That lock would make the threads of a batch take turns at each diagnostic.
    """

    def __init__(self, compute: Callable[[Any], _Value]) -> None:
        self._compute = compute
        self.__doc__ = compute.__doc__

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    def __get__(self, instance: object, owner: type | None = None) -> _Value:
        if instance is None:
            return self  # type: ignore[return-value]
        value = instance.__dict__[self._name] = self._compute(instance)
        return value


class Deferring:
    """Has `deferred` fields. They are made before pickling, since what they wait with is large."""

    def __getstate__(self) -> dict[str, object]:
        return {name: getattr(self, name) for name in vars(self)}


class deferred(Generic[_Value]):
    """A dataclass's field that is None by default, and may be given the `partial` that will make it."""

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    def __get__(self, instance: object, owner: type | None = None) -> _Value | None:
        value = None if instance is None else instance.__dict__[self._name]
        if isinstance(value, partial):
            value = instance.__dict__[self._name] = value()
        return value

    def __set__(self, instance: object, value: _Value | partial[_Value] | None) -> None:
        instance.__dict__[self._name] = value
