"""What a run came to, in brief: for the terminal, Prefect's UI and the webhook."""

from __future__ import annotations

from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Literal

from reports.release import Concern, Release, RevisionRange, RevisionSplit
from x11.stats.changes import rates


@dataclass(frozen=True)
class Headline:
    series: str
    period: str
    #: As printed.
    adjusted: float
    #: In percent on the month before; None for a series that is not positive.
    rate: float | None
    usual_revision: RevisionRange | None
    revision: RevisionSplit | None


@dataclass(frozen=True)
class Outcome:
    release: str
    status: Literal["published", "draft"]
    #: False when the release already stood as it is.
    new: bool
    simulated: bool
    models: str
    adjusted: int
    wanted: int
    headlines: tuple[Headline, ...]
    holds: tuple[Concern, ...]
    warnings: tuple[Concern, ...]
    bulletin: Path
    #: How many series ran under an inferred model, and how many are printed as the source's own.
    inferred: int = 0
    official: int = 0
    #: Until then, the figures are not public.
    embargo: datetime | None = None

    @classmethod
    def of(cls, release: Release, bulletin: Path, *, new: bool) -> Outcome:
        keys = [key for key in release.publication.headline_series if key in release.series]
        return cls(
            release=release.id,
            status="draft" if release.draft else "published",
            new=new,
            simulated=release.simulated,
            models=release.models.name,
            adjusted=len(release.series),
            wanted=len(release.series) + sum(each.kind != "excluded" for each in release.absent.values()),
            headlines=tuple(_headline(release, key) for key in keys or [next(iter(release.series))]),
            holds=release.holds if release.draft else (),
            warnings=release.warnings,
            bulletin=bulletin,
            inferred=sum(
                bool(each.inferred) and not each.figures.borrowed for each in release.series.values()
            ),
            official=sum(each.figures.borrowed for each in release.series.values()),
            embargo=release.approval.embargo if release.approval else None,
        )


def _headline(release: Release, key: str) -> Headline:
    figures = release.series[key].figures
    pair = figures.published[-2:]
    return Headline(
        key,
        figures.axis.label(figures.axis.length - 1),
        float(pair[-1]),
        float(rates(pair, percent=True)[0]) if pair.min() > 0 else None,
        release.revision_ranges.get(key),
        release.revision_splits.get(key),
    )
