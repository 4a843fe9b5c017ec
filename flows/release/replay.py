"""Make a stored release again from its raw replies and model text, and say what differs."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

import x11
from flows.adjustment.batch import Work, adjust_month, recall
from flows.release.draft import results_hash
from flows.release.fetch import read
from flows.runtime.errors import DessazError
from flows.runtime.workers import Progress
from flows.store import Store
from reports.release.series import Figures
from x11.api.result import COMPONENTS

#: As a share of a series' level. It is far below any published decimal, yet allows for another processor.
TOLERANCE = 1e-8


@dataclass(frozen=True)
class Replay:
    release: str
    series: int
    #: Empty when the release reproduces.
    differences: tuple[str, ...]
    #: Whether every figure is the same to the last bit.
    identical: bool = False
    #: A likely cause of any difference.
    remark: str | None = None


def replay(
    store: Store, release: str, tolerance: float = TOLERANCE, progress: Progress | None = None
) -> Replay:
    """Nothing is fetched or written, and no model file is read."""
    header, stored, absent = store.find(release), store.edition(release), store.absent(release)
    wanted = [key for key in stored.publication.series if key not in absent or absent[key].kind != "excluded"]
    replies = store.replies(release)
    try:
        vintage = read(replies, stored.publication, wanted, stored.reference)
    except DessazError as error:
        return Replay(release, len(stored.entries), (f"the stored replies can no longer be read: {error}",))
    work = Work(
        release,
        stored.reference,
        stored.publication,
        stored.models,
        vintage.original,
        vintage.official,
        vintage.bases,
        header.followed,
        stored.inferred,
    )
    previous = recall(store, {key: entry.previous for key, entry in stored.entries.items()})
    basis = recall(store, {key: entry.basis for key, entry in stored.entries.items()})
    again = adjust_month(work, previous, basis, progress=progress)

    differences = []
    if results_hash(stored.entries) != header.results_hash:
        differences.append("the stored figures do not match the hash that was taken when they were made")
    if vintage.digest != header.data_hash:
        differences.append("the stored replies now give other raw data")
    for key in wanted:
        if key in stored.entries and key in again.entries:
            differences += _compared(key, stored.entries[key].figures, again.entries[key].figures, tolerance)
        elif key in stored.entries:
            differences.append(f"{key}: was adjusted, and now {again.failed.get(key, 'has no data')}")
        elif key in again.entries:
            differences.append(f"{key}: was {absent[key].kind}, and is now adjusted")
    remark = f"it was made by engine version {stored.engine_version}, and this is {x11.ENGINE_VERSION}"
    return Replay(
        release,
        len(stored.entries),
        tuple(differences),
        identical=results_hash(again.entries) == header.results_hash,
        remark=remark if stored.engine_version != x11.ENGINE_VERSION else None,
    )


def _compared(key: str, stored: Figures, again: Figures, tolerance: float) -> Iterator[str]:
    """The first component that differs, at its worst month."""
    if stored.axis != again.axis:
        yield f"{key}: covers other months now"
        return
    for name in (*COMPONENTS, "published"):
        old, new = getattr(stored, name), getattr(again, name)
        gaps = np.where(np.isnan(old) & np.isnan(new), 0.0, np.nan_to_num(np.abs(new - old), nan=np.inf))
        if (beyond := gaps > tolerance * max(1.0, float(np.nanmean(np.abs(new))))).any():
            at = int(np.argmax(gaps))
            yield (
                f"{key}: {name} differs in {beyond.sum()} of {len(gaps)} months, most in "
                f"{stored.axis.label(at)}: stored {old[at]:.10g}, now {new[at]:.10g}"
            )
            return
