"""A search by the gap alone: for coarsely rounded figures, or where the reading led to no match."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from models.recovery.orders import COMMON, Orders
from models.recovery.search import Search
from models.recovery.trials import HOLIDAYS, Trials
from models.schema.model import Model
from x11 import Arima

_MOST_TRIALS = 250
#: Outliers that pass this lower bar may have been listed.
_SUSPECT = 3.0
#: The calendar regressors by how their names start, with what each group may be. In the notes' order.
_CALENDARS = {
    HOLIDAYS: [(), HOLIDAYS, HOLIDAYS[:1], HOLIDAYS[1:]],
    ("td", "workingdays", "lpyear"): [(), ("td",), ("td1coef",), ("workingdays",)],
    ("easter",): [(), ("easter[1]",), ("easter[8]",), ("easter[15]",)],
}


def search_blindly(trials: Trials, start: Model, *, calendar_known: bool) -> None:
    search = Search(trials.mean_gap, 0.0, _MOST_TRIALS if calendar_known else 2 * _MOST_TRIALS)

    def calendars(model: Model) -> Iterable[Model]:
        return () if calendar_known else _other_calendars(model, trials.pair.positive)

    def neighbours(model: Model) -> Iterator[Model]:
        orders = Orders(*Arima.parse(model.arima).orders, int("const" in model.regressors))
        yield from (_with_orders(model, each) for each in orders.neighbours())
        yield from toggled(model, suspects)
        yield from calendars(model)

    search.visit([start])
    search.explore(calendars, patience=1)
    search.visit([_with_orders(search.best, orders) for orders in COMMON])
    search.visit([trials.best.replace(parameters=())])
    loose = trials.try_out(search.best.replace(critical_value=_SUSPECT))
    suspects = [each.name for each in loose.model.found_outliers] if loose and loose.model else []
    search.explore(neighbours, patience=3)
    search.budget += len(centred := trials.centred(search.best))
    search.visit(centred)


def toggled(model: Model, outliers: Iterable[str]) -> Iterator[Model]:
    """With one outlier more or fewer listed."""
    for name in dict.fromkeys([*model.outliers, *outliers]):
        yield model.with_outliers({*model.outliers} ^ {name})


def _with_orders(model: Model, orders: Orders) -> Model:
    calendar = (name for name in model.with_outliers(()).regressors if name != "const")
    return model.replace(arima=orders.arima, regressors=(*calendar, *orders.regressors, *model.outliers))


def _other_calendars(model: Model, positive: bool) -> Iterator[Model]:
    groups = [[name for name in model.regressors if name.startswith(starts)] for starts in _CALENDARS]
    others = [name for name in model.regressors if not any(name in group for group in groups)]
    for at, choices in enumerate(_CALENDARS.values()):
        for choice in choices:
            names = (name for group in (*groups[:at], choice, *groups[at + 1 :], others) for name in group)
            yield model.replace(regressors=tuple(names))
    yield model.replace(backcasts=None if model.backcasts == 0 else 0)
    if positive:
        yield model.replace(
            decomposition="multiplicative" if model.decomposition == "additive" else "additive"
        )
