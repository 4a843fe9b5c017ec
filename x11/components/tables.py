"""A decomposition's tables, made only when asked for, and those of part A, which every method shares."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from x11.core.axis import Axis, Floats, Table
from x11.preadjust.stages import Preadjusted, Removed
from x11.regarima.design import carries_leap_year, known_leap_year
from x11.spec import Spec

#: What X-13 writes where a table has no entry, as in D9 at the values that were not replaced.
NO_VALUE = -999.0

TableSource: TypeAlias = Mapping[str, Table] | Callable[[], Mapping[str, Table]]

OUTLIERS: tuple[Removed, ...] = ("ao", "ls", "tc", "so")
PRIORS: tuple[Removed, ...] = ("length", "permanent", "temporary")


class Tables(Mapping[str, Table]):
    """Groups of tables, each made when a look-up first reaches it. The first to hold a name wins.

    A group is a mapping or a function that returns one: a `functools.partial` keeps the whole picklable.
    """

    def __init__(self, *sources: TableSource) -> None:
        self._sources = list(sources)

    def _groups(self) -> Iterator[Mapping[str, Table]]:
        for position, source in enumerate(self._sources):
            group = self._sources[position] = source() if callable(source) else source
            yield group

    def __getitem__(self, name: str) -> Table:
        for group in self._groups():
            if name in group:
                return group[name]
        raise KeyError(name)

    def __iter__(self) -> Iterator[str]:
        return iter(dict.fromkeys(name for group in self._groups() for name in group))

    def __len__(self) -> int:
        return sum(1 for _ in self)


def cut(table: Table, axis: Axis) -> Table:
    """The part of a table that lies on the axis."""
    first = max(axis.first, table.axis.first)
    stop = min(axis.first + axis.length, table.axis.first + table.axis.length)
    common = Axis(first, stop - first, axis.frequency)
    return Table(common, table.on(common))


def changes(table: Table, ratios: bool, usable: NDArray[np.bool_]) -> Table:
    """Changes from each point to the next. A relative change needs a `usable` base."""
    steps = np.diff(table.values)
    if ratios:
        steps = np.divide(steps, table.values[:-1], out=np.full(len(steps), NO_VALUE), where=usable[:-1])
    return Table(table.axis.extended(-1, 0), steps)


def quotient(above: Floats, below: Floats) -> Floats:
    """A ratio that has no entry where the divisor is zero."""
    return np.asarray(np.divide(above, below, out=np.full(len(above), NO_VALUE), where=below != 0))


def in_percent(tables: Mapping[str, Table], ratios: bool, **sources: str) -> dict[str, Table]:
    """Copies of some tables under new names, times 100 if they hold ratios."""
    scaled = {}
    for name, source in sources.items():
        axis, values = tables[source].axis, tables[source].values
        scaled[name] = Table(axis, np.where(values == NO_VALUE, values, values * 100) if ratios else values)
    return scaled


def combined(preadjusted: Preadjusted, axis: Axis, *kinds: Removed) -> Floats:
    """The effects of those kinds together, on the axis: neutral where there are none."""
    ratios = preadjusted.multiplicative
    total = np.ones(axis.length) if ratios else np.zeros(axis.length)
    for kind in kinds:
        if kind in preadjusted.effects:
            values = preadjusted.effects[kind].on(axis)
            total = total * values if ratios else total + values
    return total


def without(preadjusted: Preadjusted, values: Floats, axis: Axis, *kinds: Removed) -> Floats:
    """Values on the axis, less the effects of those kinds."""
    for kind in kinds:
        if kind in preadjusted.effects:
            effect = preadjusted.effects[kind].on(axis)
            values = values / effect if preadjusted.multiplicative else values - effect
    return values


def restored(preadjusted: Preadjusted, values: Floats, axis: Axis, *kinds: Removed) -> Floats:
    """Values on the axis, with the effects of those kinds."""
    for kind in kinds:
        if kind in preadjusted.effects:
            effect = preadjusted.effects[kind].on(axis)
            values = values * effect if preadjusted.multiplicative else values + effect
    return values


def factor_span(preadjusted: Preadjusted, spec: Spec) -> Axis:
    """Where X-13 saves factors: the data, and the backcasts and forecasts if the spec appends them."""
    axis, extended = preadjusted.axis, preadjusted.extended.axis
    backcasts = axis.first - extended.first
    ahead = extended.length - axis.length - backcasts or axis.frequency
    return axis.extended(
        backcasts if getattr(spec.method, "appendbcst", False) else 0,
        ahead if getattr(spec.method, "appendfcst", False) else 0,
    )


def preadjustment_tables(preadjusted: Preadjusted, spec: Spec) -> dict[str, Table]:
    """A1 to A19, the regression effects and B1, under the names that X-13 saves them by."""
    axis, effects, original = preadjusted.axis, preadjusted.effects, preadjusted.original
    appended = factor_span(preadjusted, spec)
    tables = {"a1": Table(axis, original), "b1": cut(preadjusted.linear, appended)}
    names: dict[Removed, tuple[str, Axis]] = {
        "td": ("td", appended), "holiday": ("hol", appended), "ao": ("ao", axis), "ls": ("ls", axis),
        "tc": ("tc", appended), "so": ("so", axis), "user": ("usr", appended), "seasonal": ("a10", appended),
        "permanent": ("a2p", axis), "temporary": ("a2t", axis),
    }  # fmt: skip
    tables |= {name: cut(effects[kind], span) for kind, (name, span) in names.items() if kind in effects}
    if "holiday" in effects:
        tables["chl"] = tables["hol"]
    fit, priors = preadjusted.fit, combined(preadjusted, axis, *PRIORS)
    # Under a log, the leap-year part of the trading-day effect is known, and X-13 counts it as a prior.
    leap_year = bool(fit and fit.log and any(map(carries_leap_year, fit.regressors)))
    if fit and leap_year:
        priors = priors * known_leap_year(fit.regressors, axis)
    if leap_year or any(kind in effects for kind in PRIORS):
        tables["a2"] = Table(axis, priors)
    if fit or "a2" in tables:
        tables["a3"] = Table(axis, original / priors if preadjusted.multiplicative else original - priors)
    if "permanent" in effects:
        tables["a3p"] = Table(axis, without(preadjusted, original, axis, "permanent"))
    if any(kind in effects for kind in OUTLIERS):
        tables["otl"] = Table(appended, combined(preadjusted, appended, *OUTLIERS))
        tables["a19"] = Table(axis, without(preadjusted, original, axis, *OUTLIERS))
    if "td" in effects or "holiday" in effects or "length" in effects:
        series = cut(preadjusted.extended, appended)
        values = without(preadjusted, series.values, series.axis, "td", "holiday", "length")
        tables["a18"] = Table(series.axis, values)
    return tables


def less_constant(tables: Mapping[str, Table], constant: float) -> dict[str, Table]:
    """The series, the adjusted series and the trend less the constant; under other names, with it."""
    names = {"a1": "a1c", "d11": "sac", "d12": "tac", "s11": "sec", "s12": "stc"}
    found: dict[str, Table] = {}
    for name in names.keys() & tables.keys():
        found |= {name: Table(tables[name].axis, tables[name].values - constant), names[name]: tables[name]}
    return found
