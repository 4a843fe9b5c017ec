"""Mends a model that is nearly right, such as last month's: its outliers, parameters and centring year."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from models.recovery.fitting import polished, slopes, spread
from models.recovery.orders import COMMON, Orders
from models.recovery.pair import Pair
from models.recovery.search import Search
from models.recovery.trials import Trials, estimated, searching
from models.schema.model import Model
from x11.regarima.outliers import KINDS, default_critical
from x11.spec import Outlier

_SUSPECTS, _MOST_TRIALS = 8, 150
_ROUNDS, _POLISHED = 4, 2
#: An outlier so far above the critical value does not leave from one month to the next.
_FIRM = 2.0


def follow(trials: Trials, start: Model) -> None:
    """Try what a new month can change under the same model, the cheapest first."""
    pair, search = trials.pair, Search(trials.mean_gap, 0.0, _MOST_TRIALS)
    earlier = Trials(Pair(pair.raw.iloc[:-1], pair.official[:-1], pair.budget))
    search.visit([trials.spelt_out(start)])
    search.visit(trials.centred(start, reach=1) if pair.axis.end.period == 1 else ())
    if not trials.matched:
        search.visit([earlier.spelt_out(start)])
    stalls = Orders.of(start).may_stall
    if start.parameters and not trials.matched:
        search.visit([polished(trials, trials.spelt_out(search.best))])
    if not trials.matched:
        search.visit(listings(trials, estimated(trials.spelt_out(search.best))))
    if not trials.matched:
        search.visit(trials.centred(trials.spelt_out(search.best), reach=1))
    closest = list(dict.fromkeys(map(trials.spelt_out, search.ranked)))
    for model in closest[: _POLISHED if stalls and not trials.matched else 0]:
        search.visit([polished(trials, model)])
    if not trials.matched:
        mend(trials, trials.spelt_out(search.best))


def mend(trials: Trials, model: Model, *, widely: bool = False) -> Model:
    """Change the outliers of `model`, whose search is off, one at a time while that brings it closer."""
    for _ in range(3 * _ROUNDS if widely else _ROUNDS):
        if trials.matched:
            break
        others = list(other_outliers(trials, model, widely=widely))
        if model.parameters:
            others = [polished(trials, each) for each in _most_promising(trials, model, others)]
        best = min([model, *others], key=trials.mean_gap)
        if trials.mean_gap(best) > 0.9 * trials.mean_gap(model):
            return best
        model = best
    return model


def try_orders(search: Search[Model], patience: int) -> None:
    """The best model under the common orders, and then under those next to the best."""
    search.visit([orders.given_to(search.best) for orders in COMMON])
    search.explore(lambda model: (each.given_to(model) for each in Orders.of(model).neighbours()), patience)


def other_outliers(trials: Trials, model: Model, *, widely: bool) -> Iterator[Model]:
    """With one more, one fewer, or one in the place of another of the same month or the next."""
    if (sketch := trials.sketch(model)) is None:
        return
    bar, t_values = default_critical(trials.pair.axis.length) + _FIRM, sketch.t_values
    listed = {*model.outliers}
    yield from (
        model.with_outliers(listed | {name}) for name in sketch.suspects(_SUSPECTS * (1 + 2 * widely))
    )
    axis = trials.pair.axis
    for outlier in sketch.outliers:
        at, others = axis.position(outlier.date), listed - {outlier.name}
        if widely or t_values[outlier.name] < bar or at >= axis.length - 6:
            yield model.with_outliers(others)
            months = range(max(at - widely, 1), min(at + widely + 1, axis.length))
            names = {Outlier(kind, axis.date(month)).name for kind in KINDS for month in months}
            yield from (model.with_outliers(others | {name}) for name in sorted(names - listed))


def listings(trials: Trials, model: Model) -> Iterator[Model]:
    """With the search on, and none of the outliers listed, those too weak for it to find, or all."""
    yield searching(model.with_outliers(()))
    if sketch := trials.sketch(model):
        bar, t_values = default_critical(trials.pair.axis.length), sketch.t_values
        yield searching(model.with_outliers(name for name in model.outliers if t_values[name] < bar))
    yield searching(model)


def _most_promising(trials: Trials, model: Model, others: list[Model]) -> list[Model]:
    """By what would be left of their gaps after a small change of parameters."""
    if (sketch := trials.sketch(model)) is None:
        return []
    basis = np.linalg.qr(slopes(sketch))[0]

    def left(other: Model) -> float:
        changed = trials.sketch(other)
        if changed is None or not np.isfinite(changed.apart).all():
            return np.inf
        return spread(changed.apart - basis @ (changed.apart @ basis))

    return sorted(others, key=left)[:_POLISHED]
