"""Notices as data: a code and its values, which each edge words in its reader's language."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, TypeAlias

Value: TypeAlias = str | int | float


class Message(str):
    """A notice. It reads as its English sentence, but programs go by `code` and `values` alone.

    Codes and the names of their values are stored with releases, so none is renamed or reused.

    >>> notice = Message("outside", "{name} falls outside the data", name="AO2030.Jan")
    >>> notice, notice.code, notice.values
    ('AO2030.Jan falls outside the data', 'outside', {'name': 'AO2030.Jan'})
    """

    code: str
    values: Mapping[str, Value]

    def __new__(cls, code: str, english: str, /, **values: Value) -> Message:
        """`english` is a template for `str.format`. Users' text belongs in `values`, never in it."""
        return cls.load({"code": code, "values": values, "text": english.format(**values)})

    @classmethod
    def load(cls, stored: Mapping[str, Any]) -> Message:
        message = str.__new__(cls, stored["text"])
        message.code, message.values = stored["code"], stored["values"]
        return message

    def dump(self) -> dict[str, Any]:
        return {"code": self.code, "values": dict(self.values), "text": str(self)}

    def __reduce__(self) -> tuple[Any, ...]:
        return Message.load, (self.dump(),)


def code_of(notice: str) -> str | None:
    """None for a bare sentence, as version 1 of the store kept them."""
    return notice.code if isinstance(notice, Message) else None


def dumped(notice: str) -> dict[str, Any] | str:
    """For JSON."""
    return notice.dump() if isinstance(notice, Message) else notice


def loaded(stored: Mapping[str, Any] | str) -> str:
    return stored if isinstance(stored, str) else Message.load(stored)
