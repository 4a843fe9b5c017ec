"""The common ground of every form: runs of dated values with the words that describe them."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from flows.sources.errors import InputError
from flows.sources.words import Role, role_of, some
from x11.core.axis import Axis, Floats, Ints

UNITS = {12: "month", 4: "quarter"}


@dataclass(frozen=True, eq=False)
class Piece:
    """One series, or a part of one, as it stands in one table. Periods count from January of year 0."""

    #: The file, with its sheet, or the URL.
    origin: str
    #: Headings and row labels, outermost first.
    labels: tuple[str, ...]
    role: Role
    frequency: int
    ordinals: Ints
    #: NaN where the cell is empty or holds a symbol.
    values: Floats
    #: For messages: where the nth value stands, and its text.
    locate: Callable[[int], str]
    #: Weaker words than the labels: the file's name, the sheet's name and the titles above the table.
    context: tuple[str, ...] = ()
    codes: frozenset[int] = frozenset()
    table: int | None = None
    #: SIDRA's territorial level and code.
    territory: tuple[int, int] | None = None
    variable: int | None = None
    #: The cells of its values, such as `B2:B49`, if it comes from a sheet.
    area: Callable[[], str] = str
    #: Whether every date is the last day of its month.
    month_ends: bool = False
    #: For quarters: the months by which they run ahead of the calendar's, as in `Axis.shift`.
    shift: int = 0

    @property
    def place(self) -> str:
        return ", ".join(filter(None, (self.origin, self.area())))

    @property
    def is_empty(self) -> bool:
        return bool(np.isnan(self.values).all())

    @property
    def telling_label(self) -> str:
        """The words that gave it its role."""
        texts = (*self.labels, *reversed(self.context))
        return next((text for text in texts if role_of([text]) == self.role), " / ".join(self.labels))


def join(pieces: Sequence[Piece], name: str) -> pd.Series[float] | None:
    """The pieces as one series from its first value to its last, or None when they hold no value."""
    pieces = [piece for piece in pieces if not piece.is_empty]
    if not pieces:
        return None
    if fault := disagreement(pieces, name):
        raise InputError(fault)
    ordinals, values, _ = _in_order(pieces)
    axis = Axis(int(ordinals[0]), int(ordinals[-1] - ordinals[0]) + 1, pieces[0].frequency)
    dense = np.full(axis.length, np.nan)
    dense[ordinals - axis.first] = values
    if shift := pieces[0].shift:
        quarters = pd.period_range(
            axis.label(0), periods=axis.length, freq="Q-NOV" if shift == -1 else "Q-OCT"
        )
        return pd.Series(dense, index=quarters, name=name)
    return pd.Series(dense, index=axis.index(), name=name)


def disagreement(pieces: Sequence[Piece], name: str) -> str | None:
    """Why the pieces cannot be one series, if they cannot."""
    frequency = pieces[0].frequency
    if other := next((piece for piece in pieces if piece.frequency != frequency), None):
        return (
            f"{name} is by {UNITS[frequency]} in {pieces[0].origin} "
            f"and by {UNITS[other.frequency]} in {other.origin}"
        )
    if other := next((piece for piece in pieces if piece.shift != pieces[0].shift), None):
        return f"the quarters of {name} end in other months in {other.origin} than in {pieces[0].origin}"
    ordinals, values, positions = _in_order(pieces)
    clashes = np.flatnonzero((ordinals[1:] == ordinals[:-1]) & (values[1:] != values[:-1]))
    if not clashes.size:
        return None
    at = int(clashes[0])
    (first, here), (second, there) = (_source(pieces, int(positions[n])) for n in (at, at + 1))
    elsewhere = "" if second.origin == first.origin else f"{second.origin}, "
    return (
        f"{first.origin}: {period_label(int(ordinals[at]), frequency)} of {name} is given twice with "
        f"different values: {first.locate(here)} and {elsewhere}{second.locate(there)}"
    )


def gaps(series: pd.Series[float]) -> str | None:
    """The periods without a value, with runs shortened: `2020-04, 2021-01 to 2021-03`."""
    holes = np.flatnonzero(np.isnan(series.to_numpy()))
    if not holes.size:
        return None
    runs = np.split(holes, np.flatnonzero(np.diff(holes) > 1) + 1)
    index = series.index
    return some((f"{index[run[0]]}" + (f" to {index[run[-1]]}" if run.size > 1 else "") for run in runs), 12)


def period_label(ordinal: int, frequency: int) -> str:
    return Axis(ordinal, 1, frequency).label(0)


def _in_order(pieces: Sequence[Piece]) -> tuple[Ints, Floats, Ints]:
    """The values that are present, by period, with their positions in the pieces laid end to end."""
    ordinals = np.concatenate([piece.ordinals for piece in pieces])
    values = np.concatenate([piece.values for piece in pieces])
    present = np.flatnonzero(~np.isnan(values))
    positions = present[np.argsort(ordinals[present], kind="stable")]
    return ordinals[positions], values[positions], positions


def _source(pieces: Sequence[Piece], position: int) -> tuple[Piece, int]:
    for piece in pieces:
        if position < piece.values.size:
            break
        position -= piece.values.size
    return piece, position
