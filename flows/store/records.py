"""What the store takes and gives, as frozen values."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import TYPE_CHECKING

from reports.release import Approval, Release
from reports.release.series import Details, Figures
from x11.core.axis import Table
from x11.spec import Spec

if TYPE_CHECKING:
    from flows.sources import RawReply, Vintage
    from models import Model, ModelSet, Publication


@dataclass(frozen=True)
class Header:
    """A release without its series."""

    id: str
    publication: str
    reference: str
    number: int
    created_at: datetime
    fetched_at: datetime
    models: str
    #: Whether the gate held it. It stays so after an approval.
    held: bool
    simulated: bool
    reason: str
    previous: str | None
    #: Of the data, the models and the choice of series together.
    inputs_hash: str
    data_hash: str
    results_hash: str
    adjusted: int
    lacking: int
    approval: Approval | None
    publication_hash: str = ""
    followed: bool = False

    @property
    def draft(self) -> bool:
        return self.held and self.approval is None

    @property
    def status(self) -> str:
        return "draft" if self.draft else "published"


@dataclass(frozen=True, eq=False)
class Memory:
    """What it takes to adjust other data in the same way."""

    frozen: Spec
    #: The seasonal and calendar factors combined, over the data and as far as they were projected.
    factors: Table


@dataclass(frozen=True, eq=False)
class Entry:
    """One adjusted series of a release."""

    release: str
    figures: Figures
    details: Details
    memory: Memory
    #: Such as `2022=100`, where the source states it.
    base: str | None = None
    #: The last published release to hold the series: the one that this revises.
    previous: str | None = None
    #: The last such release of an earlier month: the one that a refresh policy starts from.
    basis: str | None = None
    #: The model that ran in the place of the set's, to give the source's own figures.
    inferred: Model | None = None


@dataclass(frozen=True, eq=False)
class Edition:
    """Some or all of a release's series, with the rules that made them."""

    id: str
    reference: str
    publication: Publication
    models: ModelSet
    engine_version: str
    entries: Mapping[str, Entry]

    @property
    def inferred(self) -> dict[str, Model]:
        return {key: entry.inferred for key, entry in self.entries.items() if entry.inferred}


@dataclass(frozen=True, eq=False)
class Record:
    """All that one transaction writes."""

    release: Release
    entries: Mapping[str, Entry]
    vintage: Vintage
    replies: Sequence[RawReply]
    inputs_hash: str
