"""From a vintage to a release that is ready to be stored."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Mapping
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from functools import partial

import numpy as np
import pandas as pd

import x11
from flows.adjustment.backtest import backtest
from flows.adjustment.batch import Adjustments, Past, Rounds, Work, adjust_month, recall
from flows.adjustment.explain import explain
from flows.adjustment.following import infer
from flows.release.fetch import Gathered
from flows.release.gate import judge, slips
from flows.release.model_changes import model_concerns
from flows.release.plan import Plan
from flows.runtime.errors import DessazError, InputError
from flows.runtime.progress import watcher
from flows.store import Edition, Entry, Header, Record, Store
from flows.store.schema import dessaz_version
from models import ModelSet
from reports.release import Absent, Adjusted, Concern, Provenance, Release
from x11.api.result import COMPONENTS

_EVER = "9999-12"
#: Seconds. No model gives the official series from mistyped data, and the release will be held anyway.
_AFTER_A_SLIP = 10.0
_SIGN_OFF = Concern("sign-off", "it waits for the analyst's approval")


@dataclass(frozen=True, eq=False)
class Adjustment:
    work: Work
    done: Adjustments
    previous: Mapping[str, Past]
    #: The newest release up to this month, published or not, when this one follows the source.
    last: Edition | None = None


def inputs_hash(gathered: Gathered) -> str:
    vintage = gathered.vintage
    parts = [vintage.digest, gathered.models.fingerprint, sorted(vintage.missing)]
    return hashlib.sha256(json.dumps(parts).encode()).hexdigest()


def results_hash(entries: Mapping[str, Entry]) -> str:
    digest = hashlib.sha256()
    for key in sorted(entries):
        figures = entries[key].figures
        printed = [] if figures.substitute is None else [figures.substitute]
        values = np.array([*(getattr(figures, name) for name in COMPONENTS), *printed])
        digest.update(f"{key}\0{figures.axis.label(0)}\0".encode())
        digest.update(np.where(np.isnan(values), np.inf, values + 0.0).astype("<f8").tobytes())
    return digest.hexdigest()


def already_made(store: Store, plan: Plan, gathered: Gathered) -> Header | None:
    """The month's newest release, if running these inputs would add nothing to it."""
    month = of_month(store, plan, gathered)
    same = inputs_hash(gathered)
    if not month or plan.rerun or month[-1].publication_hash != plan.publication.fingerprint:
        return None
    # The set in force does not undo a rerun that chose other models for the same data.
    overruled = not plan.models and month[-1].reason and month[-1].data_hash == gathered.vintage.digest
    alike = [each for each in month if (each.inputs_hash, each.followed) == (same, plan.follow)]
    # A budget of the user's own asks for another try at the models that were not found.
    searching = plan.follow and plan.search_seconds is not None
    return month[-1] if not searching and (month[-1] in alike or (overruled and alike)) else None


def adds_nothing(store: Store, plan: Plan, gathered: Gathered, adjustment: Adjustment) -> Header | None:
    """The month's newest release, if the adjustment only repeats it."""
    same = inputs_hash(gathered), results_hash(adjustment.done.entries), plan.publication.fingerprint
    newest = of_month(store, plan, gathered)[-1:]
    return next(
        (each for each in newest if (each.inputs_hash, each.results_hash, each.publication_hash) == same),
        None,
    )


def of_month(store: Store, plan: Plan, gathered: Gathered) -> list[Header]:
    return [each for each in store.headers(plan.publication.name) if each.reference == gathered.month]


def adjust(store: Store, plan: Plan, gathered: Gathered, executor: Executor | None = None) -> Adjustment:
    name, month, vintage = plan.publication.name, gathered.month, gathered.vintage
    release = f"{name}/{month}/r{len(of_month(store, plan, gathered)) + 1}"
    work = Work(
        release,
        month,
        plan.publication,
        gathered.models,
        vintage.original,
        vintage.official,
        vintage.bases,
        plan.follow,
    )
    sources, starts = (_published(store, work, through) for through in (month, str(pd.Period(month) - 1)))
    previous = recall(store, sources)
    basis = previous if starts == sources else recall(store, starts)
    last = _last(store, work, previous) if plan.follow else None
    run = partial(
        adjust_month,
        previous=previous,
        basis=basis,
        depth="release",
        progress=watcher().advance,
        executor=executor,
    )
    rounds = Rounds(last.inferred if last else ())
    done = run(work, rounds=rounds)
    if plan.follow:
        budget = plan.search_seconds
        if budget is None and any(slips(work, previous)):
            budget = _AFTER_A_SLIP
        work = replace(work, inferred=infer(work, done.entries, last, budget, executor))
    if rounds.doubtful or work.inferred:
        watcher().begin("Adjusting under those models" if work.inferred else "Running the diagnostics")
        done = run(work, rounds=replace(rounds, doubtful=()))
    if not done.entries:
        key, reason = next(iter(done.failed.items()))
        raise (InputError if plan.files else DessazError)(f"no series could be adjusted; {key}: {reason}")
    return Adjustment(work, done, previous, last)


def review(store: Store, plan: Plan, gathered: Gathered, adjustment: Adjustment) -> Record:
    """Put the figures through the gate, and work out what the bulletin says of their revisions."""
    work, done, vintage = adjustment.work, adjustment.done, gathered.vintage
    publication = work.publication
    earlier = sorted(
        (each for each in store.headers(publication.name) if not each.draft),
        key=lambda h: (h.reference, h.number),
    )
    published = adjustment.previous
    if not plan.rerun and earlier and earlier[-1].reference > work.month:
        published = recall(store, _published(store, work, _EVER))
    earlier = [each for each in earlier if each.reference <= work.month]
    verdict = judge(work, vintage, done, published, plan.optional)
    notices: tuple[Concern, ...] = (Concern("models", gathered.notice),) if gathered.notice else ()
    notices += tuple(model_concerns(store.home, work, done.entries, adjustment.last))
    holds = verdict.holds + ((_SIGN_OFF,) if plan.draft else ())

    absent = {key: Absent("excluded") for key in publication.series if key not in done.entries}
    absent |= {key: Absent("missing", "the source has no data for it") for key in vintage.missing}
    absent |= {key: Absent("failed", reason) for key, reason in done.failed.items()}
    headline = [key for key in publication.headline_series if key in done.entries] or [
        next(iter(done.entries))
    ]
    edition = Edition(work.release, work.month, publication, work.models, x11.ENGINE_VERSION, done.entries)
    explained = explain(store, edition, headline, earlier[-1].id) if earlier else {}
    ranges = {
        key: each.usual_range() for key, each in backtest(replace(work, follow=False), headline).items()
    }
    release = Release(
        id=work.release,
        reference=work.month,
        created_at=datetime.now(UTC).replace(microsecond=0),
        publication=publication,
        models=work.models,
        series={
            key: Adjusted(entry.figures, entry.details, entry.inferred) for key, entry in done.entries.items()
        },
        provenance=_provenance(plan, gathered, done),
        absent=absent,
        draft=bool(holds),
        holds=holds,
        warnings=notices + verdict.warnings,
        simulated=publication.simulated,
        reason=plan.reason,
        previous_models=_replaced(store, earlier, work.models),
        previous=store.as_previous(earlier[-1].id) if earlier else None,
        revision_splits={key: each.newest_rate() for key, each in explained.items() if each.splits},
        revision_ranges={key: each for key, each in ranges.items() if each},
        totals=done.totals,
        followed=work.follow,
    )
    return Record(release, done.entries, vintage, gathered.replies, inputs_hash(gathered))


def _last(store: Store, work: Work, read: Mapping[str, Past]) -> Edition | None:
    headers = [h for h in store.headers(work.publication.name) if h.followed and h.reference <= work.month]
    newest = max(headers, key=lambda each: (each.reference, each.number), default=None)
    if newest is None:
        return None
    in_hand = {key: each.entry for key, each in read.items() if each.entry.release == newest.id}
    rest = store.edition(newest.id, work.original.keys() - in_hand.keys())
    return replace(rest, entries={**in_hand, **rest.entries})


def _published(store: Store, work: Work, through: str) -> dict[str, str]:
    found = store.last_published(work.publication.name, through)
    return {key: found[key] for key in work.original if key in found}


def _replaced(store: Store, earlier: list[Header], models: ModelSet) -> ModelSet | None:
    name = next((each.models for each in reversed(earlier) if each.models != models.name), None)
    return store.model_set(name) if name else None


def _provenance(plan: Plan, gathered: Gathered, done: Adjustments) -> Provenance:
    return Provenance(
        dessaz_version=dessaz_version(),
        engine_version=x11.ENGINE_VERSION,
        replies={reply.origin: reply.sha256 for reply in gathered.replies},
        data_hash=gathered.vintage.digest,
        models_hash=gathered.models.fingerprint,
        publication_hash=plan.publication.fingerprint,
        results_hash=results_hash(done.entries),
        fetched_at=gathered.fetched_at,
    )
