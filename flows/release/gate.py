"""The release gate: what holds a release as a draft, and what only deserves a warning."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from flows.adjustment.batch import Adjustments, Past, Work, rebasing, table_of
from flows.adjustment.official import monthly_rates
from flows.adjustment.refresh import AFRESH
from flows.sources import Vintage
from flows.sources.pieces import gaps
from flows.store import Entry
from reports.release import Concern
from reports.release.composition import compose
from reports.release.series import Details, Figures, month_ordinal
from x11.core.axis import Axis, Floats, Table
from x11.core.notices import Message, code_of
from x11.stats.changes import rates, signs

#: Moves, in units of the series' usual monthly move, that hold a release and that draw a warning.
IMPLAUSIBLE, UNUSUAL = 10.0, 5.0
#: No move smaller than this share of the level is implausible, however smooth the series.
_SMALL = 0.10
_USUAL_MONTHS = 120
#: A distance from the source's own adjusted series, as a share of its level.
OFFICIAL_GAP = 0.01
_RESIDUAL = ("qs_adjusted", "seasonal_f_adjusted", "residual_seasonality")
#: A p-value must cross both limits, or one that hovers at a limit would hold every other month.
_SEASONAL, _CLEAR = 0.001, 0.01
_HOLDING = (
    "missing",
    "failed",
    "gap",
    "shorter",
    "rebased",
    "retired",
    "implausible",
    "sum",
    "residual-seasonality",
)


@dataclass(frozen=True)
class Verdict:
    holds: tuple[Concern, ...]
    warnings: tuple[Concern, ...]


def judge(
    work: Work,
    vintage: Vintage,
    done: Adjustments,
    published: Mapping[str, Past],
    optional: Collection[str] = (),
) -> Verdict:
    """Compare with each series as last `published`. The absence of an `optional` series is only a warning."""
    concerns = [Concern("missing", "the source has no data for it", key) for key in vintage.missing]
    concerns += [Concern("failed", reason, key) for key, reason in done.failed.items()]
    concerns += [
        Concern("retired" if code_of(notice.text) == "retired" else "source", notice.text, notice.series)
        for notice in vintage.notices
        if code_of(notice.text) != "gaps_in_source"
    ]
    for key, entry in done.entries.items():
        before = published[key].entry if key in published else None
        concerns += _coverage(work, key, entry.figures, before)
        if before and (evidence := rebasing(before, work.original[key], entry.base)):
            concerns.append(Concern("rebased", f"{evidence} since {before.release}", key))
            before = None
        concerns += _new_values(key, entry.figures, before)
        concerns += _against_official(key, entry.figures)
        if key in work.publication.headline_series:
            concerns += _residual_seasonality(key, entry.details, before)
            concerns += _switches(key, entry, before) if before else ()
        concerns += [
            Concern("notice", text, key) for text in entry.details.notices if code_of(text) in AFRESH
        ]
    concerns += [
        Concern("total", text, key)
        for key, total in done.totals.items()
        for text in total.notices
        if total.published == "indirect" or code_of(text) == "poor_fit"
    ]
    concerns += slips(work, published)

    def holds(concern: Concern) -> bool:
        return concern.code in _HOLDING and not (
            concern.code in ("missing", "failed") and concern.series in optional
        )

    return Verdict(tuple(filter(holds, concerns)), tuple(each for each in concerns if not holds(each)))


def move_sizes(figures: Figures) -> Floats:
    """Each month's adjusted move, in units of the series' usual one."""
    values = _in_usual_moves(figures)
    return np.abs(np.diff(values, prepend=values[0]))


def _beyond_last_two(figures: Figures) -> Floats:
    """From the third month on, the distance from the range of the two before, in the same units."""
    values = _in_usual_moves(figures)
    low, high = np.sort([values[:-2], values[1:-1]], axis=0)
    return np.abs(values[2:] - np.clip(values[2:], low, high))


def _in_usual_moves(figures: Figures) -> Floats:
    values = np.log(figures.adjusted) if figures.adjusted.min() > 0 else figures.adjusted
    # A standard deviation that a few shocks do not inflate, and that many quiet months do not deflate.
    usual = float(np.quantile(np.abs(np.diff(values[:-1])[-_USUAL_MONTHS:]), 0.9)) / 1.645
    return values / (usual or np.finfo(float).eps)


def _coverage(work: Work, key: str, new: Figures, before: Entry | None) -> Iterator[Concern]:
    axis = new.axis
    first, last = axis.label(0), axis.label(axis.length - 1)
    holes = np.isnan(new.original)
    if before:
        old = before.figures.axis
        if axis.first > old.first or axis.end < old.end:
            span = f"{old.label(0)} to {old.label(old.length - 1)}"
            yield Concern(
                "shorter", f"it runs from {first} to {last}, and ran from {span} in {before.release}", key
            )
        holes &= Table(old, np.isnan(before.figures.original).astype(float)).over(axis) != 1
    if holes.any():
        period = axis.label(int(np.argmax(holes)))
        yield Concern("gap", f"no value for {gaps(work.original[key])}; the model filled it in", key, period)
    if axis.first + axis.length <= month_ordinal(work.month):
        yield Concern("missing", f"its data end in {last}, before {work.month}", key, work.month)


def _new_values(key: str, new: Figures, before: Entry | None) -> Iterator[Concern]:
    """The months that are new, and those whose raw value was revised."""
    axis, adjusted = new.axis, new.adjusted
    sizes, fresh = move_sizes(new), np.arange(axis.length) == axis.length - 1
    change = np.diff(adjusted, prepend=adjusted[0])
    level = np.abs(adjusted - change)
    revised = np.zeros(axis.length, dtype=bool)
    if before:
        old = Table(before.figures.axis, before.figures.original).over(axis)
        fresh = axis.ordinals >= before.figures.axis.first + before.figures.axis.length
        revised = np.abs(new.original - old) > _SMALL * np.abs(old)
    large = np.abs(change) > _SMALL * level
    unseen = fresh | revised
    sizes = np.where(unseen, sizes, 0.0)
    wild = large & (sizes > IMPLAUSIBLE)
    if before:
        # The way back from a shock that was published is no news.
        wild[2:] &= unseen[1:-1] | (_beyond_last_two(new) > IMPLAUSIBLE)
    if sizes.max() > UNUSUAL:
        at = int(np.argmax(np.where(wild, sizes, 0.0) if wild.any() else sizes))
        move = f"{change[at] / level[at]:+.1%}" if adjusted.min() > 0 else f"{change[at]:+.4g}"
        message = (
            f"{axis.label(at)} is {'revised to ' if revised[at] else ''}{new.original[at]:.6g}, an adjusted "
            f"move of {move}, which is {sizes[at]:.0f} times the usual"
        )
        yield Concern("implausible" if wild[at] else "unusual", message, key, axis.label(at))


def _against_official(key: str, new: Figures) -> Iterator[Concern]:
    if new.official is None or new.distance is None:
        return
    gap, worst, _ = new.distance
    if new.borrowed:
        yield Concern(
            "official-printed",
            f"our closest model is {gap:.2g} from the official series, so that is printed",
            key,
        )
        return
    ours, theirs = monthly_rates(new)
    if (differing := np.flatnonzero(np.abs(ours - theirs) > 0)).size:
        at = int(differing[-1])
        period = new.axis.label(at)
        english = "the rate of {period} is {ours:+z.1f}%, and the official one is {theirs:+z.1f}%"
        english += "; {count} months differ in all" if differing.size > 1 else ""
        values = {"ours": float(ours[at]), "theirs": float(theirs[at]), "count": differing.size}
        yield Concern(
            "official-rate", Message("official_rate", english, period=period, **values), key, period
        )
    if gap > OFFICIAL_GAP * np.nanmean(np.abs(new.official)):
        period = new.axis.label(worst - new.axis.first)
        yield Concern("official-gap", f"{gap:.2f} from the official series in {period}", key, period)


def slips(work: Work, published: Mapping[str, Past]) -> Iterator[Concern]:
    """The months in which a total is not the sum of its parts, although it is in the others."""
    raw = {key: table_of(values) for key, values in work.original.items()}

    def is_news(key: str, month: Axis) -> bool:
        if key not in published:
            return True
        old = published[key].entry.figures
        return bool(Table(old.axis, old.original).over(month) != raw[key].over(month))

    for total in work.publication.totals:
        found = compose(total, raw)
        for ordinal, expected in found.strays.items() if found else ():
            month = Axis(ordinal, 1)
            if any(is_news(key, month) for key in (total.series, *total.parts)):
                message = (
                    f"{month.label(0)} is {raw[total.series].on(month)[0]:.7g}, but its parts add up to "
                    f"{expected:.7g}. They match it in the other months, so look for a slip in one of them"
                )
                yield Concern("sum", message, total.series, month.label(0))


def _residual_seasonality(key: str, details: Details, before: Entry | None) -> Iterator[Concern]:
    now = _least_p_value(details)
    if before and now < _SEASONAL and _least_p_value(before.details) >= _CLEAR:
        message = f"the adjusted series shows seasonality (p = {now:.2g}), and did not in {before.release}"
        yield Concern("residual-seasonality", message, key)
    elif now < _CLEAR:
        yield Concern("seasonality-left", f"the adjusted series shows some seasonality (p = {now:.2g})", key)


def _least_p_value(details: Details) -> float:
    return min(
        (c.p_value for c in details.checks if c.key in _RESIDUAL and c.p_value is not None), default=1.0
    )


def _switches(key: str, entry: Entry, before: Entry) -> Iterator[Concern]:
    old = before.figures
    now = Table(entry.figures.axis, entry.figures.published).over(old.axis)[-2:]
    if min(*now, *old.published[-2:]) > 0:
        pair = np.concatenate([rates(values, percent=True) for values in (old.published[-2:], now)])
        if signs(pair, percent=True).prod() < 0:
            period = old.axis.label(old.axis.length - 1)
            yield Concern(
                "sign-change",
                f"the rate of {period} went from {pair[0]:+.1f}% to {pair[1]:+.1f}%",
                key,
                period,
            )
