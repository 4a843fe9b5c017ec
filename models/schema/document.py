"""What one TOML file holds."""

from __future__ import annotations

import hashlib
import json
from typing import Any, ClassVar, Self

from pydantic import PrivateAttr

from models.schema.fields import Id, Strict
from models.schema.toml import to_toml


class Document(Strict):
    """What one TOML file holds."""

    _INCIDENTAL: ClassVar[frozenset[str]] = frozenset()

    name: Id

    _text: str | None = PrivateAttr(None)
    _origin: str | None = PrivateAttr(None)

    @property
    def text(self) -> str:
        """The TOML as it was read, comments included, or else as it would be written."""
        return self._text or to_toml(self)

    @property
    def origin(self) -> str:
        """Where it was read from, for messages."""
        return self._origin or self.name

    @property
    def fingerprint(self) -> str:
        """A SHA-256 of the content, which comments, layout and line endings do not change."""
        content = self.model_dump(mode="json", exclude_defaults=True, exclude=set(self._INCIDENTAL))
        return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and all(
            value == other.__dict__[key] for key, value in self if key not in self._INCIDENTAL
        )

    def model_copy(self, **options: Any) -> Self:
        copy = super().model_copy(**options)
        copy._text = None
        return copy
