"""Review or recover a whole publication's models, a series at a time."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from concurrent.futures import Executor
from functools import partial
from operator import call
from typing import NamedTuple

import pandas as pd

from flows.runtime.errors import InputError
from flows.runtime.workers import Progress, run_batch
from flows.sources import Vintage
from models import Model, ModelError, ModelSet, Publication
from models.recovery import Pair, Recovered, recover, recovered_set
from models.review import Review, contest, proposed_set, review_series, survey_wins

#: The share of a review's time that its first stage takes, in percent.
_CONTESTS = 75


class Recovery(NamedTuple):
    model_set: ModelSet
    found: Mapping[str, Recovered]
    #: The reason, by series.
    failed: Mapping[str, str]


def recover_publication(
    publication: Publication,
    vintage: Vintage,
    current: ModelSet | None,
    name: str,
    *,
    seconds: float | None = None,
    progress: Progress | None = None,
    told: Callable[[str, Recovered | str], None] | None = None,
    executor: Executor | None = None,
) -> Recovery:
    """Of the series that have an official adjusted one. The others keep their models of `current`.

    A model of `current` is tried first, and gives way only to a closer one. `seconds` limits each series'
    search, and `told` hears of each series as it ends.
    """
    keys = [key for key in vintage.original if key in vintage.official]
    if not keys:
        raise InputError(
            f"the source has no official adjusted series for {publication.name}, so there is nothing to "
            "recover from; a file gives them in its 'official' column"
        )
    jobs = [
        partial(_recover, vintage.original[key], vintage.official[key], _model(current, key), seconds)
        for key in keys
    ]
    outcomes: dict[str, Recovered | str] = {}
    for key, outcome in zip(keys, run_batch(call, jobs, progress=progress, executor=executor), strict=True):
        outcomes[key] = outcome
        if told:
            told(key, outcome)
    found = {key: each for key, each in outcomes.items() if isinstance(each, Recovered)}
    failed = {key: each for key, each in outcomes.items() if isinstance(each, str)}
    if not found:
        raise InputError(f"no model could be recovered; {keys[0]}: {failed[keys[0]]}")
    return Recovery(recovered_set(publication, found, current, str(vintage.month), name), found, failed)


def review_publication(
    publication: Publication,
    vintage: Vintage,
    current: ModelSet | None,
    name: str,
    *,
    replace_matching: bool = False,
    progress: Progress | None = None,
    executor: Executor | None = None,
) -> Review:
    """The survey's combination needs every series' contest, so there are two rounds over the series.

    A model that reproduces the official series stays, unless `replace_matching`.
    """
    series, month = vintage.original, str(vintage.month)

    def stage(start: int, share: int) -> Progress | None:
        return progress and (lambda done, total: progress(start * total + share * done, 100 * total))

    first = partial(contest, state=publication.state)
    contests = list(run_batch(first, [*series.values()], progress=stage(0, _CONTESTS), executor=executor))
    wins = survey_wins(contests)
    combination = max(wins, key=lambda each: round(wins[each], 6))
    review = partial(review_series, combination=combination, replace_matching=replace_matching)
    second = [
        partial(review, values, _model(current, key), each, official=vintage.official.get(key))
        for (key, values), each in zip(series.items(), contests, strict=True)
    ]
    outcomes = run_batch(call, second, progress=stage(_CONTESTS, 100 - _CONTESTS), executor=executor)
    reviews = dict(zip(series, outcomes, strict=True))
    if not any(each.chosen for each in reviews.values()):
        key, failure = next(iter(reviews.items()))
        raise InputError(f"no series could be reviewed; {key}: {failure.reason.text}")
    proposed = proposed_set(publication, current, reviews, month, name)
    return Review(publication, month, current, proposed, wins, combination, reviews)


def _model(current: ModelSet | None, key: str) -> Model | None:
    return current.model(key) if current and (current.default or key in current.series) else None


def _recover(
    raw: pd.Series[float], official: pd.Series[float], start: Model | None, seconds: float | None
) -> Recovered | str:
    try:
        return recover(Pair.of(raw, official), starts=[start] if start else [], seconds=seconds)
    except ModelError as error:
        return str(error)
    except (ArithmeticError, LookupError, ValueError) as error:
        return f"unexpected {type(error).__name__}: {error}"
