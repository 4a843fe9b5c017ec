"""Would other ARMA coefficients fit as well, and how far would they move the adjusted series?

X-13 reports the point where its optimiser stopped. With AR and MA terms that nearly cancel, that point is
one of many on a ridge, or one of several hilltops, and the published series depends on which.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from x11.core.axis import Floats
from x11.core.errors import AdjustmentError
from x11.diagnostics.finding import Finding, Grade
from x11.diagnostics.parts import Parts
from x11.diagnostics.reruns import held, rerun, with_values
from x11.passes import calendar_priors
from x11.preadjust.removal import model_data
from x11.regarima.fit import Fit
from x11.regarima.igls import Regression, maximise, regress, slopes_of
from x11.regarima.model import RegArima
from x11.regarima.polynomials import multiply
from x11.run.outcome import Run
from x11.spec import Estimation, Spec

Kind: TypeAlias = Literal["converged", "optimum", "ridge"]

#: A likelihood-ratio test at 5% cannot reject an optimum within this of the fitted log-likelihood.
_AS_GOOD = 1.92
#: No test can tell apart coefficients whose log-likelihoods differ by this little.
_FLAT = 0.1
#: The longest step along a ridge.
_STRIDE = 0.25
#: A standard error under this marks a well determined coefficient.
_WELL_DETERMINED = 0.15
#: An estimation has settled when going on moves no coefficient by the first; optima differ by the second.
_SETTLED, _APART = 0.005, 0.1
_NEAR_UNIT_ROOT = 0.95
_TIGHT = Estimation(tolerance=1e-9, max_iterations=5000)
_POLISH = Estimation(tolerance=1e-9, max_iterations=20)
_SEARCH = Estimation(tolerance=1e-4, max_iterations=60)
#: Where a cancelling AR and MA pair is started afresh.
_STARTS = (0.8, -0.7, 0.0)
#: In percent of the series' level: no move, one that shows in a rate's first decimal, and one that matters.
_NEGLIGIBLE, _VISIBLE, _LARGE = 0.005, 0.1, 0.5


class Rival(NamedTuple):
    """Other coefficients that the data support about as well."""

    #: The same search run to convergence, another optimum, or a point along a flat ridge.
    kind: Kind
    coefficients: Mapping[str, float]
    #: The gain in log-likelihood over the fitted model; negative when it fits worse.
    gain: float
    #: The largest difference from the adjusted series, in its units and in percent of its level.
    move: float
    percent: float
    #: The period of that difference.
    when: str
    #: The difference in the latest change of the adjusted series, in percent of its level.
    latest_change: float


@dataclass(frozen=True, eq=False, kw_only=True)
class Likelihood(Finding):
    """The statistic is the largest move of the adjusted series, in its units; 0 with no rival."""

    #: The one that moves the series most comes first.
    rivals: tuple[Rival, ...]


def likelihood(parts: Parts) -> Likelihood | None:
    """None when no ARMA coefficient was estimated."""
    if all(coefficient.fixed for coefficient in parts.fit.arma):
        return None
    rivals = []
    for kind, other_spec in _alternatives(parts):
        with suppress(AdjustmentError):
            rivals.append(_compare(parts, kind, rerun(parts, other_spec)))
    rivals = [rival for rival in rivals if rival.percent >= _NEGLIGIBLE]
    rivals.sort(key=lambda rival: -rival.move)
    grade, verdict = _judge(rivals[0] if rivals else None, parts)
    statistic = rivals[0].move if rivals else 0.0
    return Likelihood(
        key="likelihood", statistic=statistic, grade=grade, verdict=verdict, rivals=tuple(rivals)
    )


class _Surface:
    """The log-likelihood over the ARMA coefficients, with the fitted regressors."""

    def __init__(self, parts: Parts, spec: Spec) -> None:
        fit = parts.fit
        data = model_data(parts.result.observed, spec, fit.log, calendar_priors)
        data = replace(
            data,
            axis=fit.axis,
            decays={t.regressor: tuple(each.value for each in t.delta) for t in fit.transfers},
        )
        model = RegArima.starting(data, fit.arima, spec.regressors)
        self.problem, self.rows = model.problem, multiply(model.rows(), model.difference)

    def at(self, parameters: Floats) -> Regression:
        return regress(self.problem, parameters, self.rows)

    def height(self, parameters: Floats) -> float:
        return _height(self.at(parameters))

    def climb(self, start: Floats, options: Estimation, noise: Floats) -> Floats:
        """The regression hardly moves with the ARMA coefficients, so the search leaves it out."""
        parameters = start.copy()
        maximise(self.problem, parameters, noise, options.tolerance, options.max_iterations, False)
        return parameters

    def along_ridge(self, parameters: Floats, noise: Floats) -> Iterator[Floats]:
        """A step each way in the direction of least information, of a length that should cost `_FLAT`."""
        at, length = regress(self.problem, parameters, noise), noise.shape[1]
        residuals = at.residuals * math.exp(at.log_determinant / (2 * (length - self.problem.skipped)))
        slopes = slopes_of(self.problem, parameters, noise)
        information = slopes @ slopes.T * length / (residuals @ residuals)
        if not np.isfinite(information).all():
            return
        sizes, directions = np.linalg.eigh(information)
        step = np.zeros(len(parameters))
        step[self.problem.free] = directions[:, 0] * math.sqrt(
            2 * _FLAT / max(sizes[0], 2 * _FLAT / _STRIDE**2)
        )
        yield from (parameters + step, parameters - step)


def _height(regression: Regression) -> float:
    """Up to a constant. NaN for a model that is not stationary."""
    spread = regression.noise.shape[1] * math.log(regression.squares or math.nan)
    return -float(regression.log_determinant + spread) / 2


def _alternatives(parts: Parts) -> Iterator[tuple[Kind, Spec]]:
    fit = parts.fit
    pairs = _cancelling_pairs(fit)
    # Pure AR or MA factors whose coefficients are well determined leave no room for a ridge.
    if not pairs and all(each.fixed or 0 < each.standard_error < _WELL_DETERMINED for each in fit.arma):
        return
    spec = held(parts)
    surface, fitted = _Surface(parts, spec), np.array([coefficient.value for coefficient in fit.arma])
    at_fitted = surface.at(fitted)
    noise, height, seen = at_fitted.noise, _height(at_fitted), [fitted]

    def fixed_at(parameters: Floats) -> Spec:
        values = zip(fit.arma, parameters.tolist(), strict=True)
        return with_values(spec, (replace(each, value=value) for each, value in values), fixed=True)

    for point in surface.along_ridge(fitted, noise):
        if surface.height(point) > height - 3 * _FLAT:
            yield "ridge", fixed_at(point)
    for start in _starts(fitted, pairs):
        found = surface.climb(start, _SEARCH, noise)
        is_new = all(np.abs(found - other).max() > _APART for other in seen)
        if is_new and surface.height(found) > height - _AS_GOOD:
            seen.append(found)
            yield "optimum", fixed_at(found)
    # Against the unit circle an optimiser stalls wherever it happens to arrive, so polishing shows nothing.
    cornered = any(fitted[ar].sum() > _NEAR_UNIT_ROOT for ar, _ in pairs)
    if cornered or np.abs(surface.climb(fitted, _POLISH, noise) - fitted).max() > _SETTLED:
        # The whole search again, since a model that had not settled may also have chosen other outliers.
        listed = tuple(each for each in spec.regressors if each not in fit.found_outliers)
        search, tight = parts.result.spec.outliers, replace(_TIGHT, exact=spec.estimation.exact)
        yield "converged", replace(spec, regressors=listed, outliers=search, estimation=tight)


def _cancelling_pairs(fit: Fit) -> list[tuple[list[int], list[int]]]:
    """The positions of the free AR and MA coefficients of each factor that has both."""

    def free(prefix: str) -> list[int]:
        names = enumerate(fit.arima.parameter_names)
        return [i for i, name in names if name.startswith(prefix) and not fit.arma[i].fixed]

    factors = ((free("ar"), free("ma")), (free("sar"), free("sma")))
    return [(ar, ma) for ar, ma in factors if ar and ma]


def _starts(fitted: Floats, pairs: list[tuple[list[int], list[int]]]) -> Iterator[Floats]:
    for ar, ma in pairs:
        for value in _STARTS:
            start = fitted.copy()
            start[ar + ma] = 0.01
            start[ar[0]], start[ma[0]] = value + 0.02, value + 0.1
            yield start


def _compare(parts: Parts, kind: Kind, other: Run) -> Rival:
    ours, theirs = _outcome(parts.result), _outcome(other)
    gaps = theirs - ours
    level = np.abs(ours) if ours.min() > 0 else np.full(len(ours), np.abs(ours).mean())
    worst = int(np.abs(gaps).argmax())
    assert other.model is not None
    return Rival(
        kind=kind,
        coefficients={each.name: each.value for each in other.model.arma},
        gain=other.model.log_likelihood - parts.fit.log_likelihood,
        move=abs(float(gaps[worst])),
        percent=100 * abs(float(gaps[worst])) / float(level[worst]),
        when=parts.axis.label(worst),
        latest_change=100 * float(gaps[-1] / level[-1] - gaps[-2] / level[-2]),
    )


def _outcome(result: Run) -> Floats:
    """The adjusted series or, with no decomposition, the series less its regression effects."""
    return result.decomposed.adjusted if result.decomposed else result.preadjusted.linear.on(result.axis)


def _judge(worst: Rival | None, parts: Parts) -> tuple[Grade, str]:
    if worst is None:
        return "good", "The likelihood has one clear optimum."
    cause = {
        "converged": "The likelihood is so flat that running the estimation to convergence",
        "optimum": "The likelihood has a rival optimum, which fits "
        + ("better" if worst.gain > 0 else "about as well")
        + " and",
        "ridge": "The likelihood is flat: another set of coefficients fits about as well and",
    }[worst.kind]
    series = "adjusted series" if parts.decomposed else "pre-adjusted series"
    verdict = f"{cause} moves the {series} by up to {worst.move:.3g} ({worst.percent:.2f}%, in {worst.when})."
    if worst.percent < _VISIBLE:
        return "good", f"{verdict} That is too little to matter."
    return "uncertain" if worst.percent < _LARGE else "bad", f"{verdict} A simpler model may be steadier."
