"""A finished release as frozen, plain data: all that the pages and exports are made from.

Periods are written `2022-12`. Rates are in percent, and their parts in percentage points.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import datetime
from typing import TYPE_CHECKING, Literal

from reports.release.series import Adjusted, Figures

if TYPE_CHECKING:
    from models import ModelSet, Publication
    from x11.aggregate import TotalSummary


@dataclass(frozen=True)
class Absent:
    """A series of the publication that the release lacks. `excluded` ones were left out on request."""

    kind: Literal["missing", "failed", "excluded"]
    reason: str = ""


@dataclass(frozen=True)
class Concern:
    """A reason to hold a release, or a warning.

    `message` is English, for whoever runs the release. Pages word the code themselves, or else the code of
    the message, where that is a `x11.core.notices.Message`.
    """

    code: str
    message: str
    series: str | None = None
    period: str | None = None


@dataclass(frozen=True)
class Approval:
    """Who published a draft, and why."""

    by: str
    reason: str
    at: datetime
    #: The release time, when it is later than the approval.
    embargo: datetime | None = None
    #: False when `by` is only a login name, which is no business of the readers'.
    named: bool = True


@dataclass(frozen=True)
class Comment:
    """The analyst's own words. `text` is Markdown."""

    text: str
    headline: str = ""
    byline: str = ""


@dataclass(frozen=True)
class Provenance:
    """What it takes to reproduce the release. Hashes are SHA-256, in hexadecimal."""

    dessaz_version: str
    engine_version: str
    #: The hash of each raw reply, by its address or file name.
    replies: Mapping[str, str] = field(default_factory=dict)
    data_hash: str = ""
    models_hash: str = ""
    publication_hash: str = ""
    results_hash: str = ""
    fetched_at: datetime | None = None


@dataclass(frozen=True, eq=False)
class Previous:
    """The release that this one revises: last month's, or this month's earlier run."""

    id: str
    reference: str
    figures: Mapping[str, Figures]
    publication: Publication | None = None
    models: str = ""


@dataclass(frozen=True)
class RevisionSplit:
    """Why a period's monthly rate moved since the previous release. The four parts sum to the change."""

    period: str
    before: float
    after: float
    raw_data: float
    new_months: float
    reestimation: float
    model_change: float
    outliers_added: tuple[str, ...] = ()
    outliers_dropped: tuple[str, ...] = ()


@dataclass(frozen=True)
class RevisionRange:
    """How far the newest monthly rate usually moves by `horizon` months later.

    Of `count` past rates, the share `coverage` moved by between `low` and `high`.
    """

    low: float
    high: float
    mean_absolute: float
    count: int
    coverage: float = 0.9
    horizon: int = 1


@dataclass(frozen=True, eq=False)
class Release:
    """A vintage adjusted under a model set. Mappings are by series id."""

    #: `pmc/2022-12/r1`
    id: str
    reference: str
    #: With a time zone. The PDFs carry it, so that they come out the same whenever they are rendered.
    created_at: datetime
    publication: Publication
    models: ModelSet
    series: Mapping[str, Adjusted]
    provenance: Provenance
    absent: Mapping[str, Absent] = field(default_factory=dict)
    draft: bool = False
    #: Why it is a draft, or was one until `approval`.
    holds: tuple[Concern, ...] = ()
    warnings: tuple[Concern, ...] = ()
    approval: Approval | None = None
    simulated: bool = False
    #: Why it was rerun.
    reason: str = ""
    #: The set that `models` replaced; the note prints what changed.
    previous_models: ModelSet | None = None
    previous: Previous | None = None
    #: For headline series. The split is of the previous release's newest month.
    revision_splits: Mapping[str, RevisionSplit] = field(default_factory=dict)
    revision_ranges: Mapping[str, RevisionRange] = field(default_factory=dict)
    totals: Mapping[str, TotalSummary] = field(default_factory=dict)
    #: Whether it gives the source's own adjusted figures, rather than exactly those of `models`.
    followed: bool = False
    comment: Comment | None = None
    #: The published release of the same month that has taken its place.
    successor: Listing | None = None

    @property
    def corrects(self) -> Previous | None:
        """The published release of the same month whose place this one takes."""
        return self.previous if self.previous and self.previous.reference == self.reference else None

    @property
    def listing(self) -> Listing:
        return Listing(
            self.id,
            self.reference,
            self.created_at,
            self.publication,
            self.draft,
            self.simulated,
            self.reason,
            self.approval,
            self.comment,
        )


@dataclass(frozen=True)
class Listing:
    """A release's line in the index of all releases."""

    id: str
    reference: str
    created_at: datetime
    publication: Publication
    draft: bool = False
    simulated: bool = False
    reason: str = ""
    approval: Approval | None = None
    comment: Comment | None = None

    @property
    def released_at(self) -> datetime:
        return (self.approval.embargo or self.approval.at) if self.approval else self.created_at

    @property
    def number(self) -> int:
        digits = self.id.rpartition("/r")[2]
        return int(digits) if digits.isdecimal() else 0

    def successor(self, among: Iterable[Listing]) -> Listing | None:
        """The newest published release of the same month, if that is a later one."""
        month = self.publication.name, self.reference
        rivals = [
            each for each in among if (each.publication.name, each.reference) == month and not each.draft
        ]
        newest = max(rivals, key=lambda each: each.number, default=self)
        return newest if newest.number > self.number else None
