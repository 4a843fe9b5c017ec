"""The last resort: a model that redoes what an exact reading shows, for one release only.

It lists every shock that left table D1, X-11's extreme values among them, so X-11 must take no value as
extreme. Its autoregression is long enough to give the backcasts and forecasts that were read. Nothing is
estimated, and it says nothing of the source's own orders. The seasonal factors are still X-11's work.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import product

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.linalg import block_diag, solve_triangular, toeplitz
from scipy.optimize import nnls

from models.recovery.inversion import Reading
from models.recovery.last_pass import YEAR
from models.recovery.trials import Trials
from models.schema.model import Model
from x11 import Arima
from x11.core.axis import Floats
from x11.regarima.design import carries_leap_year, columns
from x11.regarima.model import difference_polynomial

#: No value of five years' irregular can lie so many of its own sigmas out.
_NO_EXTREMES = (20.0, 30.0)
#: The 24 ends need as many AR lags, and more to stay stationary. Each is tried with these MA parameters.
_LAGS, _AVERAGES = (36, 48, 72, 96), ((0.4, 0.6), (0.0, 0.4), (0.7, 0.7))
#: The gap, in index points, that is worth AR parameters of length one. Smooth ends barely show.
_RIDGE = 1e-3
#: The real part of the AR polynomial stays above this on the unit circle.
_MARGIN = 0.03
#: With more fixed numbers for each official figure, a stand-in would be little else than a copy.
_MOST_FIXED = 0.75
_STEPS, _DECIMALS = 4, 8


def stand_ins(trials: Trials, reading: Reading) -> Iterator[Model]:
    """The shortest first. Any of them may miss."""
    model, rows = _regression(trials, reading), reading.pair.rows + reading.last_pass.backcasts
    slopes = reading.last_pass.seasonal(reading.d1, slopes=True).slopes[rows]
    # How each forecast and then each backcast, the nearest first, moves the adjusted series.
    ends = [*range(-YEAR, 0), *reversed(range(reading.last_pass.backcasts))]
    weights = -reading.pair.points(reading.last_pass.log)[:, None] * slopes[:, ends]
    for lags, averages in product(_LAGS, _AVERAGES):
        if lags + len(model.coefficients) <= _MOST_FIXED * len(rows):
            yield from _with_ends(trials, reading, model, weights, lags, averages)


def _regression(trials: Trials, reading: Reading) -> Model:
    """With every coefficient as read, and the centring year that comes closest to the calendar effect."""
    guess, known, fit = reading.last_pass, reading.dictionary, reading.fit
    whole = known.axis.extended(guess.backcasts, YEAR)
    sizes = zip(fit.columns, fit.coefficients.tolist(), strict=True)
    shocks = {known.outlier(column).name: size for column, size in sizes if column in known.shocks}
    plain = Model(
        decomposition="multiplicative" if guess.log else "additive",
        arima="(0 1 1)(0 1 1)",
        regressors=reading.regressors,
        outlier_search=(),
        backcasts=None if guess.backcasts else 0,
        seasonal_filter=guess.seasonalma,
        sigma_limits=_NO_EXTREMES,
    )

    def fitted(model: Model) -> tuple[float, Model]:
        regressors = model.spec(known.axis.end.year).regressors
        built = [each for one in regressors for each in columns(one, whole, known.axis, log=guess.log)]
        effect = reading.calendar
        if guess.log and any(map(carries_leap_year, regressors)):
            effect = effect - known.matrix[:, known.calendar_names.index("leap")]
        matrix = np.array([each.values for each in built]).reshape(-1, whole.length).T
        sizes = np.linalg.lstsq(matrix[YEAR:] - matrix[:-YEAR], effect[YEAR:] - effect[:-YEAR])[0]
        named = dict(zip((each.name for each in built), sizes.tolist(), strict=True)) | shocks
        fixed = tuple((name, round(size, _DECIMALS)) for name, size in named.items())
        return float(np.std(effect - matrix @ sizes)), model.model_copy(update={"coefficients": fixed})

    return min(map(fitted, trials.centred(plain)), key=lambda each: each[0])[1].with_outliers(shocks)


def _with_ends(
    trials: Trials, reading: Reading, model: Model, weights: Floats, lags: int, averages: tuple[float, float]
) -> Iterator[Model]:
    """The ends are nearly linear in the AR parameters, so the smallest that give them take a few steps."""
    backcasts, differences = reading.last_pass.backcasts, difference_polynomial(1, 1, YEAR)
    average = np.convolve([1.0, -averages[0]], [1.0, *[0.0] * (YEAR - 1), -averages[1]])
    ways = [reading.d1[backcasts:], reading.d1[:-YEAR][::-1]][: 1 + bool(backcasts)]
    differenced = (np.convolve(way, differences, "valid") for way in ways)
    whitened = (solve_triangular(_filter(average, len(each)), each, lower=True) for each in differenced)
    windows = np.vstack([sliding_window_view(each, lags + 1)[-YEAR:, ::-1] for each in whitened])
    ar, apart = np.zeros(lags), None
    for _ in range(_STEPS):
        whole = _filter(np.convolve([1.0, *-ar], differences), YEAR)
        response = solve_triangular(whole, _filter(average, YEAR), lower=True)
        pull = weights @ block_diag(*[response] * len(ways))
        slopes = pull @ windows[:, 1:]
        target = pull @ windows[:, 0] if apart is None else slopes @ ar - apart
        ar = _stationary(slopes / _RIDGE, target / _RIDGE)
        parameters = (*ar.round(_DECIMALS).tolist(), *averages)
        step = model.model_copy(
            update={"arima": str(Arima.of(lags, 1, 1, 0, 1, 1)), "parameters": parameters}
        )
        if (sketch := trials.sketch(step)) is None or not np.isfinite(apart := sketch.apart).all():
            return
        yield step


def _filter(polynomial: Floats, length: int) -> Floats:
    """The matrix that applies it to a series."""
    return np.asarray(np.tril(toeplitz(np.pad(polynomial, (0, length))[:length])))


def _stationary(slopes: Floats, target: Floats) -> Floats:
    """Ridge regression for AR parameters. With a positive real part on the circle, no root lies inside."""
    lags = slopes.shape[1]
    q, r = np.linalg.qr(np.vstack([slopes, np.eye(lags)]))
    root = np.linalg.inv(r)
    free = root @ (target @ q[: len(target)])
    cosines = np.cos(np.outer(np.linspace(0, np.pi, 8 * lags), np.arange(1, lags + 1)))
    # The shortest step that meets the bounds, by way of its dual: Lawson and Hanson's least distance.
    dual, unit = np.vstack([-(cosines @ root).T, cosines @ free - 1 + _MARGIN]), np.eye(lags + 1)[-1]
    left = dual @ nnls(dual, unit, maxiter=100 * lags)[0] - unit
    return np.asarray(free - root @ left[:-1] / left[-1])
