"""Get the raw replies, keep them, and read them."""

from __future__ import annotations

import gzip
import time
from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from pathlib import Path

from flows.adjustment.batch import cut, with_parts
from flows.release.plan import Plan, refuse_changed
from flows.runtime.atomic import write_whole
from flows.runtime.errors import DessazError, InputError
from flows.runtime.home import Home
from flows.runtime.progress import watcher
from flows.sources import RawReply, Vintage, fetch, parse
from flows.store import Store
from models import Catalogue, ModelSet, Publication

_KEPT_SECONDS = 30 * 24 * 3600


@dataclass(frozen=True, eq=False)
class Gathered:
    replies: tuple[RawReply, ...]
    fetched_at: datetime
    vintage: Vintage
    models: ModelSet
    #: Why these models, when the choice is not the plain one.
    notice: str | None

    @property
    def month(self) -> str:
        return str(self.vintage.month)


def gather(home: Home, plan: Plan) -> Gathered:
    publication, kept = plan.publication, []
    if plan.rerun and plan.replies:
        replies, fetched_at = plan.replies, plan.rerun.fetched_at
    else:
        wanted = _with_every_part(publication, plan.series)
        replies = fetch(publication, wanted, files=plan.files, hints=plan.hints, progress=watcher().advance)
        fetched_at = datetime.now(UTC).replace(microsecond=0)
        kept = [_keep(home, reply) for reply in replies if reply.kind == "sidra"]
    through = plan.rerun.reference if plan.rerun else None
    try:
        vintage = read(replies, publication, plan.series, through)
    except DessazError as error:
        if not kept:
            raise
        raise type(error)(f"{error} (the replies are kept in {kept[0].parent})") from None
    for path in kept:
        path.unlink(missing_ok=True)
    if plan.rerun and str(vintage.month) != through:
        raise InputError(f"the source ends in {vintage.month}, so it cannot stand in for {plan.rerun.id}")
    models, notice = (
        (plan.models, None) if plan.models else Catalogue(home.root).in_force(publication, vintage.month)
    )
    refuse_changed(Store(home), models)
    if (needed := with_parts(publication, models, plan.series)) != plan.series:
        vintage = read(replies, publication, needed, str(vintage.month))
    return Gathered(replies, fetched_at, vintage, models, notice)


def read(
    replies: Sequence[RawReply], publication: Publication, series: Collection[str], through: str | None
) -> Vintage:
    """The replies as a vintage that ends no later than `through`."""
    vintage = parse(replies, publication, series)
    if through is None or str(vintage.month) <= through:
        return vintage
    original = cut(vintage.original, through)
    if not original:
        raise InputError(f"the source has no data for {through} or earlier")
    missing = tuple(key for key in series if key not in original)
    # The official series was adjusted with the later months in it, so ours cannot be judged against it.
    return replace(vintage, original=original, official={}, missing=missing)


def _with_every_part(publication: Publication, series: Collection[str]) -> set[str]:
    """Which totals are indirect is known only once the data have chosen the model set."""
    wanted = set(series)
    for _ in publication.totals:
        wanted |= {part for total in publication.totals if total.series in wanted for part in total.parts}
    return wanted


def _keep(home: Home, reply: RawReply) -> Path:
    """On disk before it is parsed, so that a reply which defeats the parser can be looked at."""
    folder = home.work / "replies"
    for old in folder.glob("*.gz"):
        with suppress(FileNotFoundError):
            if time.time() - old.stat().st_mtime > _KEPT_SECONDS:
                old.unlink()
    write_whole(path := folder / f"{reply.sha256}.gz", gzip.compress(reply.body, compresslevel=1))
    return path
