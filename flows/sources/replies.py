"""What a source gave, byte for byte, and how to read what the bytes leave open."""

from __future__ import annotations

import hashlib
import re
from dataclasses import asdict, dataclass, fields
from functools import cached_property
from typing import Literal, TypeAlias, get_args
from urllib.parse import quote, unquote

from flows.sources.errors import InputError

DateOrder: TypeAlias = Literal["dmy", "mdy"]
Decimal: TypeAlias = Literal["comma", "point"]
Frequency: TypeAlias = Literal["monthly", "quarterly"]
_RANGE = re.compile(r"([A-Z]{0,3})([0-9]{0,7}):([A-Z]{0,3})([0-9]{0,7})")


@dataclass(frozen=True)
class Hints:
    """The user's word on a file that could be read in two ways. Each is a flag."""

    dates: DateOrder | None = None
    decimal: Decimal | None = None
    frequency: Frequency | None = None
    sheet: str | None = None
    #: `--range`.
    cells: str | None = None
    date_column: str | None = None

    def __post_init__(self) -> None:
        for name, choices in (("dates", DateOrder), ("decimal", Decimal), ("frequency", Frequency)):
            if (value := getattr(self, name)) not in (None, *get_args(choices)):
                raise InputError(f"--{name} is {value!r}; use {' or '.join(get_args(choices))}")
        self.bounds()

    def bounds(self) -> tuple[slice, slice]:
        """The rows and the columns of `cells`, from 0."""
        found = _RANGE.fullmatch((self.cells or ":").replace("$", "").upper())
        if found:
            left, right = (sum((ord(c) - 64) * 26**n for n, c in enumerate(found[i][::-1])) for i in (1, 3))
            top, bottom = int(found[2] or 0), int(found[4] or 0)
            if left <= (right or left) and top <= (bottom or top):
                return slice(max(top - 1, 0), bottom or None), slice(max(left - 1, 0), right or None)
        raise InputError(f"--range is {self.cells!r}; write it like B3:F60, A:C or 3:60")

    def __str__(self) -> str:
        return " ".join(
            f"{name}={quote(value, safe=':', errors='replace')}"
            for name, value in asdict(self).items()
            if value
        )

    @classmethod
    def parse(cls, text: str) -> Hints:
        """The inverse of `str`."""
        given = {name: unquote(value) for name, _, value in (pair.partition("=") for pair in text.split())}
        if unknown := given.keys() - {field.name for field in fields(cls)}:
            raise InputError(f"unknown reading hint {min(unknown)!r}; it may come from a newer dessaz")
        return cls(**given)  # type: ignore[arg-type]


@dataclass(frozen=True, repr=False)
class RawReply:
    """One reply of SIDRA, or one file. These four fields are all that `parse` needs to read it again."""

    kind: Literal["sidra", "file"]
    #: The URL, or the path as the user gave it.
    origin: str
    body: bytes
    #: `str(Hints)`.
    hints: str = ""

    @cached_property
    def sha256(self) -> str:
        return hashlib.sha256(self.body).hexdigest()

    def __repr__(self) -> str:
        return f"<RawReply {self.origin}, {len(self.body)} bytes>"
