"""The last months over again, on today's data cut short, as each refresh policy would have run them."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from itertools import compress
from typing import NamedTuple

import numpy as np
import pandas as pd

from flows.adjustment.batch import Past, Work, adjust_month, cut, with_parts
from flows.runtime.workers import Progress, run_batch
from flows.store import Entry
from models import Refresh
from reports.release import RevisionRange
from reports.release.series import month_ordinal
from x11.core.axis import Floats
from x11.stats.changes import rates

MONTHS = 24
_FEWEST = 12
_COVERAGE = 0.9


@dataclass(frozen=True, eq=False)
class Backtest:
    """A series' monthly rates as first published, a month later, and at the end."""

    periods: tuple[str, ...]
    first: Floats
    second: Floats
    last: Floats

    @property
    def revisions(self) -> Floats:
        return self.second - self.first

    def usual_range(self) -> RevisionRange | None:
        """None when too few months could be run to tell."""
        if len(self.periods) < _FEWEST:
            return None
        low, high = np.quantile(self.revisions, [(1 - _COVERAGE) / 2, (1 + _COVERAGE) / 2]).tolist()
        return RevisionRange(low, high, float(np.abs(self.revisions).mean()), len(self.periods), _COVERAGE)


def backtest(work: Work, series: Collection[str], months: int | None = None) -> dict[str, Backtest]:
    """Under `work.models`' policy and window, starting from a full estimation `months` months back."""
    policy = work.models.refresh
    found = compare_policies(work, series, [policy], months or MONTHS)
    return {key: each[policy] for key, each in found.items()}


def compare_policies(
    work: Work,
    series: Collection[str],
    policies: Sequence[Refresh],
    months: int,
    *,
    progress: Progress | None = None,
    executor: Executor | None = None,
) -> dict[str, dict[Refresh, Backtest]]:
    """By series and policy. A series with no month to show is left out."""
    sets = [work.models.replace(refresh=policy) for policy in policies]
    chains = []
    for key in series:
        needed = with_parts(work.publication, work.models, [key])
        original = {each: work.original[each] for each in needed if each in work.original}
        chains += [_Chain(replace(work, models=s, original=original, official={}), key, months) for s in sets]
    found: dict[str, dict[Refresh, Backtest]] = {}
    for chain, test in zip(
        chains, run_batch(_run, chains, progress=progress, executor=executor), strict=True
    ):
        if test:
            found.setdefault(chain.series, {})[chain.work.models.refresh] = test
    return found


class _Chain(NamedTuple):
    """Each month leans on the one before, so one series under one policy is the unit of work."""

    work: Work
    series: str
    months: int


def _run(chain: _Chain) -> Backtest | None:
    work, entries = chain.work, []
    labels = [str(month) for month in pd.period_range(end=work.month, periods=chain.months + 1, freq="M")]
    past: dict[str, Past] = {}
    for month in labels:
        earlier = replace(work, release=month, month=month, original=cut(work.original, month))
        done = adjust_month(earlier, past, past).entries
        past = {key: Past(entry, work.models) for key, entry in done.items()}
        entries.append(done.get(chain.series))
    table = np.array(
        [
            [_rate(entry, month) for entry in (entries[n], entries[n + 1], entries[-1])]
            for n, month in enumerate(labels[:-1])
        ]
    )
    whole = ~np.isnan(table).any(axis=1)
    return Backtest(tuple(compress(labels, whole)), *table[whole].T) if whole.any() else None


def _rate(entry: Entry | None, month: str) -> float:
    if entry is None:
        return np.nan
    at = month_ordinal(month) - entry.figures.axis.first
    pair = entry.figures.adjusted[max(at - 1, 0) : at + 1]
    return float(rates(pair, percent=True)[0]) if pair.size == 2 and pair.min() > 0 else np.nan
