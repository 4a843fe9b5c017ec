"""Forcing: move the adjusted series as smoothly as possible, until its yearly totals equal a target's."""

from __future__ import annotations

from functools import cache

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import spsolve

from x11.components.tables import changes, in_percent, quotient, without
from x11.core.axis import Axis, Floats, Table
from x11.core.errors import SeriesError, SpecError
from x11.preadjust.stages import Preadjusted, Removed
from x11.spec import Force

_NOT_IN_TARGET: dict[str, tuple[Removed, ...]] = {
    "original": (),
    "calendaradj": ("td", "holiday", "length"),
    "permprioradj": ("permanent",),
    "both": ("td", "holiday", "length", "permanent"),
}
_WINDOW_YEARS = 5
#: Where X-11's printed Denton weights are one unit above, then below, the rounded exact ones.
_LAST_PLACE = {4: ([8, 25], [1, 14, 41]), 12: ([45, 88, 91], [14, 29, 48, 84, 115, 129])}


def forced_tables(
    adjusted: Table, ratios: bool, preadjusted: Preadjusted, options: Force
) -> dict[str, Table]:
    """The forced series `saa` and the rounded one `rnd`, as the options ask, with their companion tables.

    `adjusted` holds the data, and whatever backcasts and forecasts the method adjusted.
    """
    data, tables = preadjusted.axis, {}
    if options.type != "none":
        ahead = adjusted.axis.first + adjusted.axis.length - data.first - data.length
        axis = data.extended(0, ahead if options.usefcst else 0)
        removed = _NOT_IN_TARGET[options.target]
        if options.target == "both" and "td" not in preadjusted.effects:
            # As in D18, a length-of-month prior counts as a calendar effect only beside trading days.
            removed = ("holiday", "permanent")
        target = without(preadjusted, preadjusted.extended.on(axis), axis, *removed)
        on_axis = _forced(adjusted.on(axis), target, axis, ratios, options)
        tables = {name: Table(axis, values) for name, values in on_axis.items()}
        tables["saa"] = Table(data, tables["saa"].on(data))
    if options.decimals is not None:
        tables["rnd"] = _rounded(
            Table(data, tables.get("saa", adjusted).on(data)), options.decimals, options.start
        )
    for source, letter in (("saa", "a"), ("rnd", "r")):
        if source in tables:
            tables[f"e6{letter}"] = changes(tables[source], ratios, tables[source].values > 0)
            tables |= in_percent(tables, ratios, **{f"p6{letter}": f"e6{letter}"})
    return tables


def _forced(adjusted: Floats, target: Floats, axis: Axis, ratios: bool, options: Force) -> dict[str, Floats]:
    period = axis.frequency
    if options.start > period:
        raise SpecError(f"the forced year starts in period {options.start}, but a year has {period}")
    first = (options.start - 1 - axis.first) % period
    whole = slice(first, axis.length - (axis.length - first) % period)
    totals, wanted = (values[whole].reshape(-1, period).sum(axis=1) for values in (adjusted, target))
    tables = {}
    if options.type == "denton":
        inside = _moving_denton(wanted - totals, period)
        forced = adjusted + np.pad(inside, (whole.start, axis.length - whole.stop), mode="edge")
    else:
        rho = 0.9 ** (12 / period) if options.rho is None else 1.0 if options.rho > 0.99999 else options.rho
        forced = adjusted + _spread(wanted - totals, _shares(adjusted, axis, options.lambda_), whole, rho)
        relative = options.mode == "ratio"
        yearly = quotient(wanted - totals, totals) if relative else (wanted - totals) / period
        tables["cr"] = quotient(forced - adjusted, adjusted) if relative else forced - adjusted
        tables["rr"] = np.pad(np.repeat(yearly, period), (whole.start, axis.length - whole.stop))
    return tables | {"saa": forced, "ffc": quotient(adjusted, forced) if ratios else adjusted - forced}


def _shares(adjusted: Floats, axis: Axis, power: float) -> Floats:
    """How readily each value takes a correction: equally at power 0, in proportion to its size at 1."""
    if power and not adjusted.all():
        month = axis.label(int(np.argmin(np.abs(adjusted))))
        raise SeriesError(f"the adjusted series is zero in {month}, so it can be forced only with lambda 0")
    return np.asarray(np.abs(adjusted / np.abs(adjusted).mean()) ** power)


def _spread(gaps: Floats, shares: Floats, whole: slice, rho: float) -> Floats:
    """Cholette and Dagum's corrections, which add up to each year's gap.

    Divided by their shares they are the likeliest path of an AR(1) process. Its precision matrix is
    tridiagonal, so the work is linear in the length, and at `rho` 1 it is Denton's first-difference penalty.
    """
    n, points = len(shares), np.arange(whole.start, whole.stop)
    diagonal = np.pad(np.full(n - 2, 1 + rho**2), 1, constant_values=1.0)
    precision = sparse.diags_array([-rho, diagonal, -rho], offsets=(-1, 0, 1), shape=(n, n), dtype=float)
    years = (points - whole.start) * len(gaps) // len(points)
    sums = sparse.coo_array((shares[whole], (years, points)), shape=(len(gaps), n))
    system = sparse.block_array([[precision, sums.T], [sums, None]], format="csc")
    return np.asarray(shares * spsolve(system, np.concatenate((np.zeros(n), gaps)))[:n])


def _moving_denton(gaps: Floats, period: int) -> Floats:
    """Denton's corrections as X-11 makes them: each year's from the five years around it."""
    span = min(len(gaps), _WINDOW_YEARS)
    weights = _denton_weights(span, period)
    starts = np.clip(np.arange(len(gaps)) - span // 2, 0, len(gaps) - span)
    return np.concatenate([weights[year - at] @ gaps[at : at + span] for year, at in enumerate(starts)])


@cache
def _denton_weights(years: int, period: int) -> Floats:
    """By year and month, the part taken from each year's gap. X-11 holds those of five years to 7 places."""
    n = years * period
    responses = [_spread(gap, np.ones(n), slice(0, n), 1.0) for gap in np.eye(years)]
    weights = np.column_stack(responses).ravel()
    if years == _WINDOW_YEARS:
        weights, (up, down) = weights.round(7), _LAST_PLACE[period]
        weights[up] += 1e-7
        weights[down] -= 1e-7
        weights[weights.size // 2 :] = weights[: weights.size // 2][::-1]
    return weights.reshape(years, period, years)


def _rounded(series: Table, decimals: int, start: int) -> Table:
    """Each year keeps its total: the values that rounding moved most are rounded the other way."""
    exact = series.values * 10.0**decimals
    units = _nearest(exact)
    for year in np.split(np.arange(len(exact)), np.flatnonzero(series.axis.periods == start)):
        short = int(_nearest(exact[year].sum()) - units[year].sum())
        order = np.argsort(np.sign(short) * (units[year] - exact[year]), kind="stable")
        units[year[order[: abs(short)]]] += np.sign(short)
    return Table(series.axis, units / 10.0**decimals)


def _nearest(values: Floats) -> Floats:
    return np.asarray(np.trunc(values + np.copysign(0.5, values)))
