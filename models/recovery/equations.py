"""Judges a split by the regression's normal equations, with the ARMA parameters held.

The right B1 has no regression effect left in it, and ends in its own backcasts and forecasts. Checking that
takes one small solve where an estimation takes many, and X-11's extreme values cannot mislead it.
"""

from __future__ import annotations

from collections.abc import Collection, Sequence

import numpy as np
from scipy.linalg import block_diag, solve_triangular, toeplitz

from models.recovery.last_pass import YEAR
from models.recovery.shocks import Shocks, Split
from x11.core.axis import Floats
from x11.regarima.design import columns
from x11.regarima.fit import Fit
from x11.spec import Outlier

_FREQUENCIES = 2**13
#: Keeps the algebra sound at a unit root, and where columns are dependent.
_RIDGE = 1e-9


class Equations:
    """Those of one estimated model."""

    def __init__(self, shocks: Shocks, fit: Fit) -> None:
        self._shocks, reading = shocks, shocks.reading
        known, whole = reading.dictionary, reading.pair.axis.extended(reading.last_pass.backcasts, YEAR)
        self._whitener, constant = _whitener(fit, whole.length)
        others = (each for each in fit.regressors if not isinstance(each, Outlier))
        built = (column for each in others for column in columns(each, whole, known.axis, log=fit.log))
        calendar = [constant if each.effect == "constant" else self._whitener @ each.values for each in built]
        self._always = np.column_stack([self._whitener @ known.matrix[:, known.ends], *calendar])
        self._outliers = self._whitener @ known.matrix[:, known.shocks]
        self._usual = reading.pair.usual_change(fit.log)

    def misfit(self, split: Split) -> float:
        """How far a regression on this split's B1 would move the ends and the coefficients."""
        self._shocks.reading.pair.budget.check()
        matrix = np.hstack([self._always, self._outliers[:, sorted(split.outliers)]])
        products = matrix.T @ matrix + _RIDGE * np.eye(matrix.shape[1])
        moves = np.linalg.solve(products, (self._whitener @ self._shocks.b1(split)) @ matrix)
        return float(np.sqrt(np.abs(moves) / self._usual).sum())


class SetEquations(Equations):
    """For a set of outliers with no split. Their estimates must leave nothing but possible spikes."""

    def __init__(self, shocks: Shocks, fit: Fit) -> None:
        super().__init__(shocks, fit)
        possible = shocks.possible
        self._index = {name: at for at, name in enumerate(possible.months)}
        whitened = self._outliers[:, possible.numbers]
        target = self._whitener @ shocks.reading.d1 + whitened @ possible.sizes
        both = np.column_stack([whitened, target])
        self._moves = np.linalg.lstsq(self._always, both)[0]
        left = both - self._always @ self._moves
        self._products = left.T @ left + _RIDGE * np.eye(both.shape[1])
        # A spike's month is free, so what lasts is judged by its changes among the other months.
        lasting = np.diff(np.column_stack([possible.columns, possible.total])[possible.binding], axis=0)
        steps = np.flatnonzero(np.diff(possible.binding) > 1)
        self._moves = np.vstack([self._moves, lasting[steps]]) / self._usual

    def misfits(self, sets: Sequence[Collection[str]], price: float) -> Floats:
        """Of many sets at once, with `price` on each outlier. Idle columns pad the shorter sets."""
        self._shocks.reading.pair.budget.check()
        width, idle = max(map(len, sets)), len(self._index) + 1
        rows = ([*map(self._index.__getitem__, names), *range(idle, idle + width)][:width] for names in sets)
        at = np.array(list(rows), np.intp)
        products = block_diag(self._products, np.eye(width))
        sizes = np.zeros((len(sets), len(products)))
        solved = np.linalg.solve(products[at[:, :, None], at[:, None]], products[at, idle - 1, None])
        np.put_along_axis(sizes, at, solved[..., 0], axis=1)
        moves = self._moves[:, -1] - sizes[:, : idle - 1] @ self._moves[:, :-1].T
        return np.asarray(np.sqrt(np.abs(moves)).sum(axis=1) + price * (at < idle).sum(axis=1))


def _whitener(fit: Fit, length: int) -> tuple[Floats, Floats]:
    """The matrix that takes a series to the model's innovations, and what it makes of the constant."""
    differences = np.diff(np.eye(length), fit.arima.d, axis=0)
    for _ in range(fit.arima.seasonal_d):
        differences = differences[YEAR:] - differences[:-YEAR]
    arima, values = fit.arima, iter(each.value for each in fit.arma)
    spectrum = np.ones(_FREQUENCIES // 2 + 1)
    factors = (
        (arima.ar, 1, -1),
        (arima.seasonal_ar, YEAR, -1),
        (arima.ma, 1, 1),
        (arima.seasonal_ma, YEAR, 1),
    )
    for lags, step, power in factors:
        polynomial = np.eye(1, _FREQUENCIES)[0]
        polynomial[[step * lag for lag in lags]] = [-next(values) for _ in lags]
        spectrum *= (np.abs(np.fft.rfft(polynomial)) ** 2 + _RIDGE) ** power
    root = np.linalg.cholesky(toeplitz(np.fft.irfft(spectrum + _RIDGE * spectrum.max())[: len(differences)]))
    whitened = solve_triangular(root, np.column_stack([differences, np.ones(len(root))]), lower=True)
    return whitened[:, :-1], whitened[:, -1]
