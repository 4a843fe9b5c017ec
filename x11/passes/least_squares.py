"""Ordinary least squares for the regression on the irregular, with a search for additive outliers."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from x11.core.axis import Floats
from x11.core.errors import CollinearityError, SeriesError

_MEDIAN_OF_ABSOLUTE_NORMAL = 0.6745
_SINGULAR = 1e-9


@dataclass(frozen=True, eq=False)
class IrregularFit:
    """A fit to the `kept` rows. An outlier's own regressor is the same as dropping its row."""

    columns: Mapping[str, Floats]
    y: Floats
    kept: NDArray[np.bool_]
    outliers: tuple[int, ...]
    coefficients: Floats
    #: The inverse of X'X.
    unscaled_covariance: Floats
    #: For every row, used or not: its distance from the fit, and the fit's variance there over the noise's.
    errors: Floats
    leverages: Floats

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(self.columns)

    @property
    def residuals(self) -> Floats:
        residuals = self.errors.copy()
        residuals[list(self.outliers)] = 0.0
        return residuals[self.kept]

    @property
    def variance(self) -> float:
        return float(np.mean(self.residuals**2))

    @property
    def standard_errors(self) -> Floats:
        return np.sqrt(self.variance * np.diag(self.unscaled_covariance))

    @property
    def aicc(self) -> float:
        n, k = int(self.kept.sum()), len(self.columns) + len(self.outliers) + 1
        return float(n * (np.log(2 * np.pi * self.variance) + 1) + 2 * k * n / max(n - k - 1, _SINGULAR))


def regress(
    columns: Mapping[str, Floats], y: Floats, kept: NDArray[np.bool_], outliers: tuple[int, ...]
) -> IrregularFit:
    used = kept.copy()
    used[list(outliers)] = False
    if used.sum() <= len(columns):
        raise SeriesError(
            f"the irregular regression has {used.sum()} values for {len(columns)} coefficients; "
            "widen its span or its sigma limit, or use fewer regressors"
        )
    x = np.array(list(columns.values())).reshape(len(columns), len(y)).T
    q, r = np.linalg.qr(x[used])
    redundant = np.abs(np.diag(r)) <= _SINGULAR * np.linalg.norm(x[used], axis=0)
    if redundant.any():
        names, at = list(columns), int(np.argmax(redundant))
        cause = f"follows from {', '.join(names[:at])}" if x[used, at].any() else "is zero throughout"
        raise CollinearityError(f"in the irregular regression, {names[at]} {cause}; leave it out")
    inverse = np.linalg.inv(r)
    coefficients = inverse @ (q.T @ y[used])
    leverages = np.sum((x @ inverse) ** 2, axis=1)
    return IrregularFit(
        columns, y, kept, outliers, coefficients, inverse @ inverse.T, y - x @ coefficients, leverages
    )


def with_outliers(fit: IrregularFit, critical: float, searched: slice) -> IrregularFit:
    """Add the strongest outlier while one passes the critical value, then drop those that no longer do."""
    # Once half of the residuals are zero, the robust sigma collapses and every point looks extreme.
    while 2 * (len(fit.outliers) + 1) + len(fit.columns) < len(fit.y):
        free = np.zeros(len(fit.y), dtype=np.bool_)
        free[searched] = fit.leverages[searched] < 1 - _SINGULAR
        free[list(fit.outliers)] = False
        sizes = np.abs(fit.errors) / np.sqrt(np.where(free, 1 - fit.leverages, np.inf))
        if sizes.max() <= critical * np.median(np.abs(fit.residuals)) / _MEDIAN_OF_ABSOLUTE_NORMAL:
            break
        fit = regress(fit.columns, fit.y, fit.kept, (*fit.outliers, int(np.argmax(sizes))))
    while rows := list(fit.outliers):
        sizes = np.abs(fit.errors[rows]) / np.sqrt(1 + fit.leverages[rows])
        if sizes.min() >= critical * np.sqrt(fit.variance):
            break
        del rows[int(np.argmin(sizes))]
        fit = regress(fit.columns, fit.y, fit.kept, tuple(rows))
    return fit
