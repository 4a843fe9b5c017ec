"""Each series' new model, the verdict against the one in force, and the set that they make."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
import pandas as pd

from models.files.reading import validate
from models.review.assessment import Assessment, assess
from models.review.combinations import Combination, Contest
from models.review.remark import Remark
from models.review.repair import Candidate, repaired, significant
from models.schema.diff import diff_models
from models.schema.fields import Text
from models.schema.model import AUTOMATIC_MODEL, Model
from models.schema.model_set import ModelSet
from models.schema.publication import Publication
from x11 import AdjustmentError
from x11.core.axis import Ints

#: Forecast errors over 24 months are noisy, so one is lower than another only under this share of it.
CLEARLY_LOWER = 0.8
#: A p-value that has just crossed the level has not clearly improved.
CLEARLY_HIGHER = 2.0


@dataclass(frozen=True, eq=False)
class SeriesReview:
    contest: Contest
    #: Each is None when there is no such model, or it cannot adjust the series.
    current: Assessment | None
    candidate: Assessment | None
    #: How the candidate came about.
    steps: tuple[Remark, ...]
    replaced: bool
    reason: Remark

    @property
    def chosen(self) -> Assessment | None:
        return self.candidate if self.replaced else self.current

    @property
    def leaves_official(self) -> bool:
        """Whether a model that reproduces the official series is replaced by one that does not."""
        return bool(self.current and self.chosen and self.current.matches and not self.chosen.matches)

    @property
    def sign_changes(self) -> Ints:
        """The rates, by position, that rise under one model and fall under the other, as they are printed."""
        if not (self.current and self.candidate):
            return np.zeros(0, np.int64)
        return np.flatnonzero(self.current.rates.values.round(1) * self.candidate.rates.values.round(1) < 0)


@dataclass(frozen=True, eq=False)
class Review:
    publication: Publication
    #: The last month of the data.
    month: str
    current: ModelSet | None
    proposed: ModelSet
    wins: Mapping[Combination, float]
    combination: Combination
    #: Those that have data.
    series: Mapping[str, SeriesReview]

    @property
    def replaced(self) -> dict[str, SeriesReview]:
        return {key: each for key, each in self.series.items() if each.replaced}


def review_series(
    series: pd.Series[float],
    current: Model | None,
    contest: Contest,
    combination: Combination,
    official: pd.Series[float] | None = None,
    *,
    replace_matching: bool = False,
) -> SeriesReview:
    """`combination` is the survey's, which the note applies to every series. Its own best is the fallback."""
    before, reason = None, Remark("no_model")
    try:
        before = assess(series, current, official) if current else None
    except AdjustmentError as error:
        reason = Remark("current_fails", str(error))
    try:
        found = _candidate(series, contest, combination)
        if not found.autocorrelation.passes_ljung_box and contest.winners:
            own = _candidate(series, contest, contest.winners[0])
            found = own if own.autocorrelation.passes_ljung_box else found
        chosen = found.model.model_dump(include={"decomposition", "arima", "regressors"})
        model = (current or found.model).replace(
            **chosen, parameters=(), coefficients=(), test_calendar=False, gap=None, note=None
        )
        after = assess(series, model, official)
    except AdjustmentError as error:
        return SeriesReview(contest, before, None, (), False, Remark("not_identified", str(error)))
    replaced, reason = verdict(before, after) if before else (True, reason)
    if replaced and before and before.matches and not (after.matches or replace_matching):
        replaced, reason = False, Remark("matches_official")
    return SeriesReview(contest, before, after, found.steps, replaced, reason)


def _candidate(series: pd.Series[float], contest: Contest, combination: Combination) -> Candidate:
    """The other algorithm is tried where autocorrelation is left, and then higher orders."""
    other = combination._replace(algorithm="pickmdl" if combination.algorithm == "automdl" else "automdl")
    found: list[Candidate] = []
    for each in (combination, other):
        if (model := contest.entrants[each].model) and all(first.autocorrelation for first in found):
            with suppress(AdjustmentError):
                found.append(significant(series, model, (Remark("identified", str(each)),)))
    if not found:
        excluded = contest.entrants[combination].excluded
        raise AdjustmentError((excluded and excluded.text) or "its estimation fails")
    return repaired(series, min(found, key=lambda each: each.autocorrelation.faults))


def verdict(before: Assessment, after: Assessment) -> tuple[bool, Remark]:
    """Whether the new model is clearly better, and why. Every change revises published figures."""
    old, new = before.autocorrelation, after.autocorrelation
    ratio = 1.0
    if before.errors and after.errors and before.errors.median:
        ratio = after.errors.median / before.errors.median
    cured = not old.passes_ljung_box and new.p_value >= CLEARLY_HIGHER * old.p_value
    # Two years of forecasts can be lucky, so the fit to the whole series must not say the opposite.
    fits_worse = before.differences == after.differences and after.aicc > before.aicc
    rules = (
        (diff_models("", before.model, after.model) is None, False, Remark("same")),
        (after.residual_seasonality > before.residual_seasonality, False, Remark("leaves_seasonality")),
        (after.residual_seasonality < before.residual_seasonality, True, Remark("removes_seasonality")),
        (not new.passes_ljung_box, False, Remark("fails_ljung_box")),
        (ratio > 1 / CLEARLY_LOWER, False, Remark("forecasts_worse", figure=100 * (ratio - 1))),
        (cured, True, Remark("passes_ljung_box")),
        (
            ratio <= CLEARLY_LOWER and not fits_worse,
            True,
            Remark("forecasts_better", figure=100 * (1 - ratio)),
        ),
        (True, False, Remark("not_clearly_better")),
    )
    return next((replaces, reason) for applies, replaces, reason in rules if applies)


def proposed_set(
    publication: Publication,
    current: ModelSet | None,
    reviews: Mapping[str, SeriesReview],
    month: str,
    name: str,
) -> ModelSet:
    """From the month after the data. A series that was not reviewed keeps its model."""
    new = {key: each.candidate.model for key, each in reviews.items() if each.replaced and each.candidate}
    kept = [key for key in publication.series if key not in new]
    own, default = (current.series, current.default) if current else ({}, AUTOMATIC_MODEL if kept else None)
    models = {**own, **new}
    notes = [note for note in current.notes if kept] if current else []
    if current and kept:
        notes.append(
            Text(
                pt=f"{len(kept)} de {len(publication.series)} séries mantêm os modelos de {current.name}.",
                en=f"{len(kept)} of {len(publication.series)} series keep their models of {current.name}.",
            )
        )
    content = {
        **dict(current or {}),
        "name": name,
        "publication": publication.name,
        "first_month": str(pd.Period(month, "M") + 1),
        "source": Text(
            pt=f"Revisão dos modelos com dados até {month}, pelo procedimento da nota de 2022 da PMC",
            en=f"A review of the models on data through {month}, by the procedure of the 2022 PMC note",
        ),
        "reason": Text(pt="Revisão periódica dos modelos.", en="The periodic review of the models."),
        "inferred": bool(current and current.inferred and kept),
        "replaces": None,
        "known_through": current.known_through if current and not new else None,
        "notes": notes,
        "default": default,
        "series": {key: models[key] for key in publication.series if key in models},
    }
    return validate(ModelSet, content, "the proposed set")
