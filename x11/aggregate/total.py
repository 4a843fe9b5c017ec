"""Compute a total both ways, compare them, and split its rate among the parts."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import get_args

import numpy as np

from x11.aggregate.indirect import columns, indirect_result
from x11.aggregate.summary import Aggregation, TotalSummary
from x11.aggregate.weights import find_weights
from x11.api.result import Result
from x11.core.axis import Axis, Floats
from x11.core.errors import SeriesError, SpecError
from x11.core.notices import Message
from x11.diagnostics.roughness import Quality
from x11.stats.changes import rates, signs

#: Rounding to one decimal stays well under this share of an index; a missing part or wrong weights do not.
_POOR_FIT = 0.005


@dataclass(frozen=True, eq=False)
class Aggregate:
    """A total adjusted both ways, as `aggregate` returns it.

    Example:
        >>> part = adjust(series, Spec())
        >>> both = aggregate(part, {"a": part, "b": part}, weights=[1, 1], publish="indirect")
        >>> both.result is both.indirect
        True
    """

    direct: Result
    indirect: Result
    summary: TotalSummary

    @property
    def result(self) -> Result:
        """The one to publish."""
        return self.direct if self.summary.published == "direct" else self.indirect


def aggregate(
    total: Result,
    parts: Mapping[str, Result],
    *,
    weights: Sequence[float] | None = None,
    base_year: int | None = None,
    publish: Aggregation = "direct",
) -> Aggregate:
    """Set a directly adjusted total beside the weighted sum of its adjusted parts.

    `weights` are in the order of `parts`, on any scale, and hold from `base_year`. Left out, they are
    estimated from the raw series; so is the base period.

    Raises:
        SeriesError: The parts and the total do not end together, or differ in frequency.

    Example:
        >>> parts = {"a": adjust(series, Spec()), "b": adjust(series + 50, Spec())}
        >>> aggregate(adjust(series + 25, Spec()), parts, weights=[1, 1]).summary.weights
        {'a': 0.5, 'b': 0.5}
    """
    if publish not in get_args(Aggregation):
        raise SpecError(f"aggregation is {publish!r}; use 'direct' or 'indirect'")
    axis = _shared_span(total, parts)
    results, inside = list(parts.values()), axis.within(total.axis)
    raw_total = total.preadjusted.original[inside]
    raw_parts = columns(results, axis, lambda part: part.preadjusted.original)
    found = find_weights(raw_total, raw_parts, axis, weights, base_year)
    misfit = np.abs(raw_total - found.total(raw_parts))[found.base_start :]
    base = raw_total[found.base_start :]

    notices = list(found.notices)
    if axis != total.axis:
        english = "some parts start in {start}; before that the total is adjusted directly"
        notices.append(Message("late_parts", english, start=axis.label(0)))
    if (share := misfit.max() / (np.abs(base).mean() or 1.0)) > _POOR_FIT:
        english = (
            "the weighted raw parts miss the raw total by up to {share:.1%}; "
            "check the list of parts, the weights and the base year"
        )
        notices.append(Message("poor_fit", english, share=float(share)))
    indirect = indirect_result(total, results, axis, found, tuple(notices))

    levels = {
        "direct": total.decomposition.adjusted[inside],
        "indirect": indirect.decomposition.adjusted[inside],
    }
    percent = bool(min(raw_total.min(), *(values.min() for values in levels.values())) > 0)
    changes = {name: rates(values, percent=percent) for name, values in levels.items()}
    adjusted_parts = columns(results, axis, lambda part: part.decomposition.adjusted)
    contributions = found.by_period[1:] * np.diff(adjusted_parts, axis=0)
    discrepancies = np.abs(levels["direct"] - levels["indirect"])
    if percent:
        contributions *= 100 / levels["indirect"][:-1, None]
        discrepancies, misfit = 100 * discrepancies / levels["indirect"], 100 * misfit / base
    opposite = signs(changes["direct"], percent=percent) * signs(changes["indirect"], percent=percent) < 0
    shares = found.by_period[-1] / (found.by_period[-1].sum() or 1.0)
    summary = TotalSummary(
        published=publish,
        weights=dict(zip(parts, shares.tolist(), strict=True)),
        weights_estimated=found.estimated,
        base_start=axis.label(found.base_start),
        largest_misfit=float(misfit.max()),
        percent=percent,
        periods=tuple(map(axis.label, range(1, axis.length))),
        direct_rates=_plain(changes["direct"]),
        indirect_rates=_plain(changes["indirect"]),
        contributions=dict(zip(parts, map(_plain, contributions.T), strict=True)),
        remainder=_plain(changes[publish] - contributions.sum(axis=1)),
        mean_discrepancy=float(discrepancies.mean()),
        largest_discrepancy=float(discrepancies.max()),
        sign_agreement=1 - float(opposite.mean()),
        direct=Quality.of(total, changes["direct"]),
        indirect=Quality.of(indirect, changes["indirect"]),
        notices=tuple(notices),
    )
    return Aggregate(total, indirect, summary)


def _shared_span(total: Result, parts: Mapping[str, Result]) -> Axis:
    if len(parts) < 2:
        raise SpecError(f"a total needs at least two parts, and has {len(parts)}")
    axis = total.axis
    for name, part in parts.items():
        if part.axis.frequency != axis.frequency:
            raise SeriesError(f"{name} and its total must both be monthly, or both quarterly")
        if part.axis.end != axis.end:
            raise SeriesError(
                f"{name} ends in {part.axis.label(part.axis.length - 1)} and its total in "
                f"{axis.label(axis.length - 1)}; a total and its parts must end together"
            )
    late = max(axis.first, *(part.axis.first for part in parts.values())) - axis.first
    return axis.extended(-late, 0)


def _plain(values: Floats) -> tuple[float, ...]:
    return tuple(values.tolist())
