"""The contest between two ways to identify a model and three trading-day variables."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import product
from typing import Literal, NamedTuple

import pandas as pd

import x11
from models.review.accuracy import ForecastErrors
from models.review.assessment import Autocorrelation, errors_or_none
from models.review.remark import Remark
from models.schema.model import AUTOMATIC_MODEL, Decomposition, Model
from x11 import AdjustmentError, Result
from x11.spec import AutoModel, PickModel

Algorithm = Literal["automdl", "pickmdl"]


class Combination(NamedTuple):
    algorithm: Algorithm
    calendar: str

    def __str__(self) -> str:
        return f"{self.algorithm} + {self.calendar}"


_ALGORITHMS: tuple[Algorithm, ...] = ("automdl", "pickmdl")
#: In the order that settles a tie.
COMBINATIONS = tuple(Combination(*each) for each in product(_ALGORITHMS, ("td", "workingdays", "td1coef")))


@dataclass(frozen=True)
class Entrant:
    """What a combination made of a series."""

    #: With the outliers that were found, listed. None when identification failed.
    model: Model | None = None
    p_value: float | None = None
    errors: ForecastErrors | None = None
    #: Why it is out of the contest, if it is.
    excluded: Remark | None = None


@dataclass(frozen=True)
class Contest:
    entrants: dict[Combination, Entrant]

    @property
    def winners(self) -> tuple[Combination, ...]:
        """Those with the lowest median error: several when they found one model, none when all are out."""
        medians = {c: e.errors.median for c, e in self.entrants.items() if e.errors and not e.excluded}
        lowest = min(medians.values(), default=0.0)
        return tuple(each for each in medians if medians[each] <= lowest * (1 + 1e-6))


def contest(series: pd.Series[float], state: str | None = None) -> Contest:
    """`state` adds that state's holidays to the working days."""
    return Contest({each: _entrant(series, each, state) for each in COMBINATIONS})


def survey_wins(contests: Iterable[Contest]) -> dict[Combination, float]:
    """Each series gives one point, which a tie shares. The survey's combination has the most."""
    wins = dict.fromkeys(COMBINATIONS, 0.0)
    for winners in (each.winners for each in contests):
        for winner in winners:
            wins[winner] += 1 / len(winners)
    return wins


def _entrant(series: pd.Series[float], combination: Combination, state: str | None) -> Entrant:
    days = (
        f"workingdays[{state}]" if state and combination.calendar == "workingdays" else combination.calendar
    )
    spec = AUTOMATIC_MODEL.replace(regressors=(*AUTOMATIC_MODEL.regressors, days)).spec(series.index[-1])
    arima = AutoModel() if combination.algorithm == "automdl" else PickModel()
    try:
        # With backcasts, X-13's automdl takes the regression effects out a year late, and so does ours.
        result = x11.adjust(series, replace(spec, arima=arima, backcasts=0, method=None))
    except AdjustmentError as error:
        return Entrant(excluded=Remark("failed", str(error)))
    residuals, errors = Autocorrelation.of(result), errors_or_none(result)
    reasons = {
        Remark("autocorrelated"): not residuals.passes_ljung_box,
        Remark("none_passes"): result.preadjusted.forecast is None,
        Remark("too_short"): errors is None,
    }
    excluded = next((reason for reason, holds in reasons.items() if holds), None)
    return Entrant(_as_model(result), residuals.p_value, errors, excluded)


def _as_model(result: Result) -> Model:
    fit = result.model
    assert fit is not None
    order = ("carnaval", "corpus", "td", "workingdays", "easter", "")
    names = sorted(
        (each.name for each in fit.regressors),
        key=lambda name: next(rank for rank, start in enumerate(order) if name.startswith(start)),
    )
    decomposition: Decomposition = "multiplicative" if fit.log else "additive"
    model = Model(decomposition=decomposition, arima=str(fit.arima), regressors=tuple(names))
    return model.with_outliers(model.outliers)
