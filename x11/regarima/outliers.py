"""The automatic search for outliers: add the strongest, one at a time, then drop those that faded."""

from __future__ import annotations

import math
from contextlib import suppress
from dataclasses import replace
from functools import cache, lru_cache
from operator import attrgetter
from statistics import NormalDist

import numpy as np

from x11.core.axis import Floats, highest
from x11.core.errors import CollinearityError, ExactFitError
from x11.regarima.data import Data
from x11.regarima.design import decay_rate
from x11.regarima.model import Estimate, RegArima
from x11.regarima.scan import scan
from x11.spec import Outlier, OutlierSearch
from x11.spec.model import cut
from x11.spec.regressors import OutlierKind

KINDS: tuple[OutlierKind, ...] = ("AO", "LS", "TC")
#: Each step costs more than the last, and so many outliers mean a wrong model. X-13 stops at 80 regressors.
MOST_FOUND = 100
_MEDIAN_OF_ABSOLUTE_NORMAL = 0.6745
#: Candidates that give the same model differ only by rounding; the earliest wins.
_TIE = 1e-8

Critical = tuple[float, float, float]


def critical_values(data: Data, options: OutlierSearch) -> Critical:
    given = options.critical if isinstance(options.critical, tuple) else (options.critical,) * 3
    default = default_critical(cut(data.axis, options.span, "outlier span").length, options.level)
    ao, ls, tc = (value or default for value in given)
    return ao, ls, tc


@lru_cache(maxsize=256)
def default_critical(length: int, level: float = 0.05) -> float:
    """X-13's value for a span: Ljung's (1993) asymptotic form, bent to be exact for two points."""
    if length == 1:
        return NormalDist().inv_cdf(1 - level / 2)
    return float(np.dot(_critical_weights(level), _critical_terms(length)))


def _critical_terms(length: int) -> tuple[float, float, float]:
    scale = math.sqrt(2 * math.log(length))
    return 1.0, (math.log(math.log(length)) + math.log(4 * math.pi)) / (2 * scale), scale


@cache
def _critical_weights(level: float) -> Floats:
    extreme = -math.log(-0.5 * math.log(2 - math.sqrt(1 + level)))
    terms = [_critical_terms(length) for length in (2, 100, 200)]
    exact = NormalDist().inv_cdf((1 + math.sqrt(1 - level)) / 2)
    anchors = [exact, *(scale - shift + extreme / scale for _, shift, scale in terms[1:])]
    return np.linalg.solve(terms, anchors).astype(np.float64)


def search(estimate: Estimate, options: OutlierSearch, critical: Critical) -> Estimate:
    """The estimate with every outlier that passes its critical value."""
    axis = estimate.model.data.axis
    limits, capped = _limits(estimate.model, options, critical), False
    while room := _room(estimate):
        sizes = np.abs(t_statistics(estimate))
        sizes[sizes <= limits] = 0.0
        if not (largest := highest(sizes)) or (capped := len(estimate.model.found) >= MOST_FOUND):
            break
        if options.add_all:
            strongest = sizes.max(axis=0) * (1 - _TIE) <= sizes
            most = min((room + 1) // 2, MOST_FOUND - len(estimate.model.found))
            positions = np.argsort(-sizes.max(axis=0), kind="stable")[: min(sizes.any(axis=0).sum(), most)]
            chosen = list(zip(positions, strongest[:, positions].argmax(axis=0), strict=True))
        else:
            [tied] = (largest * (1 - _TIE) <= sizes.ravel()).nonzero()
            chosen = [min((each % axis.length, each // axis.length) for each in tied.tolist())]
        for at, kind in chosen:
            limits[kind, at] = np.inf
        added = [Outlier(KINDS[kind], axis.date(at)) for at, kind in chosen]
        # Those that repeat each other cannot all enter, and the strongest come first.
        models = [_with(estimate, added[:count]) for count in range(len(added), 0, -1)]
        del estimate, sizes  # so that a long series' whitened columns are not held twice
        estimate = _first_possible(models)

    while found := estimate.model.found:
        sizes = np.abs(estimate.t_values[-len(found) :]).tolist()
        weak = [i for i, outlier in enumerate(found) if sizes[i] < critical[KINDS.index(outlier.kind)]]
        if not weak:
            break
        weakest = min(weak, key=sizes.__getitem__)
        model = estimate.changed(found=found[:weakest] + found[weakest + 1 :])
        del estimate
        estimate = model.estimate()
    if capped != estimate.model.capped:
        estimate = replace(estimate, model=replace(estimate.model, capped=capped))
    return estimate


def _with(estimate: Estimate, added: list[Outlier]) -> RegArima:
    return estimate.changed(
        found=tuple(sorted((*estimate.model.found, *added), key=attrgetter("date", "kind")))
    )


def _first_possible(models: list[RegArima]) -> Estimate:
    for model in models[:-1]:
        with suppress(CollinearityError):
            return model.estimate()
    return models[-1].estimate()


def t_statistics(estimate: Estimate) -> Floats:
    """Of adding an AO, LS or TC at each date of the model span, against a robust sigma."""
    model, fit = estimate.model, estimate.regression
    sizes = np.abs(estimate.residuals)
    sizes.sort()
    sigma = (sizes.item(sizes.size // 2) + sizes.item((sizes.size - 1) // 2)) / 2 / _MEDIAN_OF_ABSOLUTE_NORMAL
    if sigma <= 1e-10 * sizes.item(-1):
        raise ExactFitError(
            "over half of the model's residuals are zero, so outliers cannot be told from noise; "
            "turn the outlier search off",
            log=model.data.log,
        )
    if estimate.stalled:  # X-13 is then left holding the optimiser's scaled residuals
        sigma *= math.exp(fit.log_determinant / (2 * model.effective))
    rate = decay_rate(model.data.axis.frequency, model.data.spec.tc_rate)
    return np.asarray(scan(model.problem, estimate.parameters, model.difference, fit, rate) / sigma)


def _room(estimate: Estimate) -> int:
    """Once outliers take half of the free data, the robust sigma collapses and every point looks extreme."""
    left = estimate.model.effective - estimate.regression.coefficients.size - estimate.parameters.size - 2
    return max(left - len(estimate.model.found), 0)


def _limits(model: RegArima, options: OutlierSearch, critical: Critical) -> Floats:
    """What each kind must pass at each date; infinite where it is no candidate."""
    data, axis = model.data, model.data.axis
    limits = np.full((len(KINDS), axis.length), np.inf)
    span = cut(axis, options.span, "outlier span").within(axis)
    for row, kind in enumerate(KINDS):
        if kind in options.types:
            limits[row, span] = critical[row]
    limits[1, 0] = np.inf
    if "AO" in options.types:  # at the ends, these are the same as an AO
        limits[1, 1] = limits[1, -1] = limits[2, -1] = np.inf
    taken = [each for each in model.regressors + model.found if isinstance(each, Outlier)]
    taken += [Outlier(kind, data.series.axis.date(gap)) for gap in data.missing for kind in KINDS]
    for outlier in taken:
        if outlier.kind in KINDS and 0 <= (position := axis.position(outlier.date)) < axis.length:
            limits[KINDS.index(outlier.kind), position] = np.inf
    return limits
