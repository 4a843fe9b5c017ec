"""Several totals at once, where one may be a part of another."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from graphlib import CycleError, TopologicalSorter
from typing import Protocol

from x11.aggregate.summary import Aggregation
from x11.aggregate.total import Aggregate, aggregate
from x11.api.result import Result
from x11.core.errors import AdjustmentError, SeriesError, SpecError


class Declared(Protocol):
    """A total as a publication declares it."""

    series: str
    parts: tuple[str, ...]
    weights: tuple[float, ...] | None
    base_year: int | None


def aggregate_all(
    totals: Iterable[Declared], results: Mapping[str, Result], publish: Callable[[str], Aggregation]
) -> dict[str, Aggregate | AdjustmentError]:
    """Each total that `results` holds, or the reason why it cannot be added up.

    A total that is a part of another enters it as published.

    Example:
        >>> from types import SimpleNamespace
        >>> total = SimpleNamespace(series="t", parts=["a", "b"], weights=[1, 1], base_year=None)
        >>> list(aggregate_all([total], dict.fromkeys("abt", adjust(series, Spec())), lambda name: "direct"))
        ['t']
    """
    declared = {total.series: total for total in totals}
    try:
        order = list(TopologicalSorter({key: total.parts for key, total in declared.items()}).static_order())
    except CycleError as error:
        raise SpecError(f"{error.args[1][0]} is a part of itself") from None
    published = dict(results)
    found: dict[str, Aggregate | AdjustmentError] = {}
    for key in order:
        if key not in declared or key not in results:
            continue
        try:
            found[key] = both = _one(declared[key], published, publish(key))
            published[key] = both.result
        except AdjustmentError as error:
            found[key] = error
            if publish(key) == "indirect":
                del published[key]
    return found


def _one(total: Declared, results: Mapping[str, Result], publish: Aggregation) -> Aggregate:
    if missing := [part for part in total.parts if part not in results]:
        raise SeriesError(f"{total.series} cannot be added up without {', '.join(missing)}")
    parts = {part: results[part] for part in total.parts}
    return aggregate(
        results[total.series], parts, weights=total.weights, base_year=total.base_year, publish=publish
    )
