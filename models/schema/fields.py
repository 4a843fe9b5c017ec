"""The building blocks that publications and model sets share."""

from __future__ import annotations

import re
from typing import Annotated, Any, Literal, Self, TypeAlias

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, model_validator

FORMAT = 1
#: The languages of a `Text` and of the reports.
Language: TypeAlias = Literal["pt", "en"]

_ID = re.compile(r"[a-z0-9]+(?:[._-][a-z0-9]+)*")
_WINDOWS_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\.|$)")
_LONGEST_ID = 100


def check_id(text: str) -> str:
    """Ids become file names, so they must be safe and distinct on every file system."""
    if not _ID.fullmatch(text) or len(text) > _LONGEST_ID:
        raise ValueError(
            f"{text!r} is not a valid id; use up to {_LONGEST_ID} lower-case letters and digits, "
            "joined by single '.', '-' or '_'"
        )
    if _WINDOWS_DEVICE.match(text):
        raise ValueError(f"{text!r} cannot be an id, because Windows reserves that file name")
    return text


def check_month(text: str) -> str:
    if not re.fullmatch(r"[12][0-9]{3}-(0[1-9]|1[0-2])", text):
        raise ValueError(f"{text!r} is not a month; write it like 2022-12")
    return text


def _check_words(text: str) -> str:
    if not text.strip():
        raise ValueError("must not be empty")
    return text


Id: TypeAlias = Annotated[str, AfterValidator(check_id)]
Month: TypeAlias = Annotated[str, AfterValidator(check_month)]
Words: TypeAlias = Annotated[str, AfterValidator(_check_words)]
Flag: TypeAlias = Annotated[bool, Field(strict=True)]
Code: TypeAlias = Annotated[int, Field(strict=True, ge=0)]
Year: TypeAlias = Annotated[int, Field(strict=True, ge=1900, le=2200)]
Amount: TypeAlias = Annotated[float, Field(strict=True, ge=0, allow_inf_nan=False)]


class Strict(BaseModel):
    """A frozen value that refuses unknown keys."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    def replace(self, **changes: Any) -> Self:
        """A validated copy with some keys changed."""
        return self.model_validate({**dict(self), **changes})


class Text(Strict):
    """Words in both languages. In a file or a field, a plain string or Portuguese alone serves for both.

    Example:
        >>> Text(pt="Varejo", en="Retail")["pt"]
        'Varejo'
    """

    pt: Words
    en: Words

    @model_validator(mode="before")
    @classmethod
    def _one_for_both(cls, given: Any) -> Any:
        if isinstance(given, str):
            return {"pt": given, "en": given}
        if isinstance(given, dict) and "pt" in given:
            return {"en": given["pt"], **given}
        return given

    def __getitem__(self, language: str) -> str:
        return self.en if language == "en" else self.pt

    def __str__(self) -> str:
        return self.en
