"""The order in which X-13 holds regression coefficients, which is the order of `b=`."""

from __future__ import annotations

from collections.abc import Iterable

from x11.core.axis import Axis
from x11.regarima import design
from x11.spec import Easter, Holiday, Regressor, UserRegressor, WorkingDays

TRADING_DAYS = ("td", "tdnolpyear", "td1coef", "td1nolpyear")
LENGTHS = ("lom", "loq", "lpyear")
#: What X-13 can take only as a user regressor.
UserLike = Holiday | WorkingDays | UserRegressor
#: X-13 gives a regressor of type `user` its own type only if all those before it have one of these.
COUNTED_EFFECTS = ("user", "holiday", "seasonal")


def in_order(regressors: Iterable[Regressor]) -> list[Regressor]:
    """As listed, but Easter windows stand together, month length follows trading day, and users come last."""
    listed = list(regressors)

    def first(family: Iterable[Regressor], fallback: int) -> int:
        return next((listed.index(regressor) for regressor in family), fallback)

    def place(position: int) -> tuple[int, int]:
        regressor = listed[position]
        if isinstance(regressor, UserLike):
            return len(listed), position
        if isinstance(regressor, Easter):
            return first((other for other in listed if isinstance(other, Easter)), position), position
        if regressor.name in LENGTHS:
            earlier = (other for other in listed[:position] if other.name in TRADING_DAYS)
            return first(earlier, position), position
        return position, position

    return [listed[position] for position in sorted(range(len(listed)), key=place)]


def names(regressor: Regressor, frequency: int, *, leap_year: bool) -> list[str]:
    """A regressor's coefficients. `leap_year` says whether `td` and `td1coef` bring that one too."""
    if isinstance(regressor, UserLike):
        return [regressor.name]
    year = Axis(2000 * frequency, frequency, frequency)
    return [column.name for column in design.columns(regressor, year, year, log=not leap_year)]


def all_names(regressors: Iterable[Regressor], frequency: int, *, leap_year: bool) -> list[str]:
    return [name for each in in_order(regressors) for name in names(each, frequency, leap_year=leap_year)]
