"""Dated values as one table, refusing what cannot be adjusted."""

from __future__ import annotations

import numpy as np

from x11.core.axis import UNITS, Axis, Floats, Ints, Table, highest, lowest
from x11.core.errors import SeriesError

MINIMUM_YEARS = 3


def require_positive(table: Table, what: str) -> None:
    """Refuse a zero or negative value, which `what` cannot take."""
    if not lowest(table.values) > 0 and (bad := np.flatnonzero(table.values <= 0)).size:
        raise SeriesError(
            f"{what} needs positive values, but {table.axis.label(bad[0])} is {table.values[bad[0]]:g}; "
            "use an additive adjustment (transform 'none')"
        )


def in_order(ordinals: Ints, values: Floats, frequency: int) -> Table:
    first = int(ordinals.min())
    axis = Axis(first, int(ordinals.max()) - first + 1, frequency)
    counts = np.bincount(ordinals - first)
    if counts.max() > 1:
        raise SeriesError(
            f"{axis.label(int(np.argmax(counts > 1)))} appears more than once; "
            f"give one value for each of the {UNITS[frequency]}s"
        )
    ordered = np.full(axis.length, np.nan)
    ordered[ordinals - first] = values
    return Table(axis, ordered)


def usable(table: Table, axis: Axis) -> Table:
    """The values on `axis` without their empty ends, if they can be adjusted."""
    table = _part(table, axis)
    is_long = axis.length >= MINIMUM_YEARS * axis.frequency
    if is_long and -np.inf < lowest(table.values) < highest(table.values) < np.inf:
        return table
    table = _trimmed(table)
    _check(table)
    return table


def _part(table: Table, axis: Axis) -> Table:
    return Table(axis, table.on(axis))


def _trimmed(table: Table) -> Table:
    present = np.flatnonzero(~np.isnan(table.values))
    if not present.size:
        raise SeriesError("the series has no values in the span")
    return _part(table, table.axis.extended(-int(present[0]), int(present[-1]) + 1 - table.axis.length))


def _check(table: Table) -> None:
    axis, values = table.axis, table.values
    if np.isinf(values).any():
        raise SeriesError(f"{axis.label(int(np.argmax(np.isinf(values))))} is infinite; correct or blank it")
    present = values[~np.isnan(values)]
    needed = MINIMUM_YEARS * axis.frequency
    if present.size < needed:
        unit = UNITS.get(axis.frequency, "period") + "s"
        raise SeriesError(f"the series has {present.size} {unit}; at least {needed} {unit} are needed")
    if present.min() == present.max():
        raise SeriesError(f"the series is constant at {present[0]:g}, so there is nothing to adjust")
