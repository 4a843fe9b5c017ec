"""Working days on the Brazilian calendar."""

from __future__ import annotations

from functools import lru_cache

import numpy as np

from x11.calendar.days import first_days
from x11.calendar.moving import easter_sunday
from x11.core.axis import Axis, Floats
from x11.core.errors import SpecError

#: Carnival Monday and Tuesday and Corpus Christi, in days from Easter. They are optional days off in
#: law, but IBGE's counts of working days leave them out.
_CUSTOMARY = (-48, -47, 60)


def working_days(axis: Axis, state: str | None = None) -> Floats:
    """Mondays to Fridays that are not holidays, national or of `state` (`ES`).

    Example:
        >>> working_days(Axis.starting(Date(2024, 2), 1)).tolist()
        [19.0]
    """
    edges = first_days(axis)
    off = [day for year in range(axis.start.year, axis.end.year + 1) for day in _days_off(year, state)]
    return np.busday_count(edges[:-1], edges[1:], holidays=off).astype(np.float64)


@lru_cache(maxsize=4096)
def _days_off(year: int, state: str | None) -> tuple[np.datetime64, ...]:
    import holidays

    try:
        legal = holidays.country_holidays("BR", subdiv=state and state.upper(), years=year)
    except NotImplementedError:
        raise SpecError(f"{state!r} is not a Brazilian state; use its two letters, such as ES") from None
    sunday = np.datetime64(easter_sunday(year))
    return (*map(np.datetime64, legal), *(sunday + offset for offset in _CUSTOMARY))
