"""Official series made by the real X-13, under seeded models that the recovery is not told."""

import random
from dataclasses import dataclass
from functools import cache

import pandas as pd

from models import Catalogue, Model
from tests.support.corpus import PRODUCTION, Case
from tests.support.shared import snapshot
from tests.support.x13 import run_x13
from x11 import Arima


@dataclass(frozen=True, eq=False)
class Secret:
    raw: pd.Series
    official: pd.Series
    model: Model

    def is_like(self, found):
        """Whether `found` has the true decomposition, orders and calendar regressors."""

        def outline(model):
            return model.decomposition, model.arima, set(model.with_outliers(()).regressors)

        return outline(found) == outline(self.model)


def adjusted_by_x13(raw, model, decimals=5):
    """Under IBGE's recipe, and rounded as IBGE publishes it."""
    year = model.centring_year or raw.index[-1].year + 1
    log = model.decomposition == "multiplicative"
    case = Case("", raw, log, model.arima, " ".join(model.regressors), year)
    return Secret(raw, run_x13(raw, **case.x13_input()).table("d11").round(decimals), model)


def secret_months(count, seed=0, pool=None, *, months=2, decimals=5):
    """For each of `count` secret models, a `Secret` for each of `months` releases in a row.

    Every third model has seasonal AR terms. `pool` holds the raw series, real ones from `../shared` by
    default; the last release has all their months. With `count` of them, each is used once and in order.
    """
    pool = pool or real_series()
    found = []
    for number in range(count):
        chance = random.Random(f"{seed}/{number}")
        raw = (pool[number] if len(pool) == count else chance.choice(pool)).round(5)
        spans = [raw.iloc[: len(raw) - back] for back in reversed(range(months))]
        for attempts_left in reversed(range(10)):
            model = _drawn(chance, spans[0], seasonal_ar=number % 3 == 2)
            try:
                found.append(tuple(adjusted_by_x13(span, model, decimals) for span in spans))
                break
            except AssertionError:  # X-13 refuses a few models
                if not attempts_left:
                    raise
    return found


def real_series():
    """The long series of three releases. The states' activities are left out, or they would crowd it."""
    every = (series for name in PRODUCTION for series in snapshot(name).values() if len(series) >= 200)
    return [series for series in every if series.name.endswith(".br") or ".varejo." in series.name]


@cache
def _published(seasonal_ar):
    sets = [Catalogue().model_set(name) for name in ("pmc-2022-04", "pim-es-2023")]
    models = (model for each in sets for model in each.series.values())
    return [model for model in models if bool(Arima.parse(model.arima).seasonal_ar) == seasonal_ar]


def _drawn(chance, raw, seasonal_ar):
    """A published model's orders, and another's regressors. Half list outliers at this series' shocks."""
    other = chance.choice(_published(False) + _published(True))
    if chance.random() < 0.5:
        inside = {month.strftime("%Y.%b") for month in raw.index[2:-1]}
        outliers = [name for name in other.outliers if name[2:] in inside]
    else:
        shocks = raw.pct_change(12).diff().abs().iloc[14:-3]
        months = chance.sample(list(shocks.nlargest(10).index), chance.randrange(6))
        outliers = [f"{chance.choice(['AO', 'LS', 'TC'])}{month.strftime('%Y.%b')}" for month in months]
    return Model(
        decomposition=chance.choice(["multiplicative", "additive"]),
        arima=chance.choice(_published(seasonal_ar)).arima,
        regressors=other.with_outliers(outliers).regressors,
    )
