"""The fast likelihood and outlier scan, against the textbook formulas on dense matrices."""

import numpy as np
import pytest
from scipy.linalg import toeplitz
from statsmodels.tsa.arima_process import arma_acovf

from flows.demo.data import industry
from x11 import Arima, Spec, parse_regressors
from x11.api.series import read_series
from x11.preadjust.removal import model_data
from x11.regarima.model import RegArima
from x11.regarima.outliers import KINDS, default_critical
from x11.regarima.polynomials import factor, product
from x11.regarima.scan import scan
from x11.spec import Outlier

MODELS = ["(0 1 1)(0 1 1)", "(2 1 0)(1 0 0)", "(1 0 2)(1 1 1)", "([1 3] 1 [2])(2 0 1)", "(0 2 0)"]


def estimate_and_precision(model):
    spec = Spec("log", Arima.parse(model), parse_regressors("td1coef easter[8] LS1990.Apr"))
    data = model_data(read_series(industry().iloc[:110], spec.span), spec, True)
    estimate = RegArima.starting(data, spec.arima, spec.regressors).estimate()
    ar, sar, ma, sma = (factor(estimate.parameters, estimate.model.problem.layout, i) for i in range(4))
    covariance = toeplitz(arma_acovf(product(ar, sar, 12), product(ma, sma, 12), estimate.model.effective))
    return estimate, np.linalg.inv(covariance)


def differenced(estimate, rows):
    return np.array([np.convolve(row, estimate.model.difference, "valid") for row in rows])


@pytest.mark.parametrize("model", MODELS)
def test_the_likelihood_is_the_exact_gaussian_one(model):
    estimate, precision = estimate_and_precision(model)
    rows = differenced(estimate, estimate.model.rows())
    x, y = rows[:-1], rows[-1]
    coefficients = np.linalg.solve(x @ precision @ x.T, x @ precision @ y)
    noise = y - coefficients @ x
    variance = noise @ precision @ noise / y.size
    expected = (np.linalg.slogdet(precision)[1] - y.size * (np.log(2 * np.pi * variance) + 1)) / 2
    assert estimate.log_likelihood == pytest.approx(expected, abs=1e-6)
    np.testing.assert_allclose(estimate.coefficients, coefficients, rtol=1e-6)


@pytest.mark.parametrize("model", MODELS)
def test_the_scan_equals_adding_each_outlier_in_turn(model):
    estimate, precision = estimate_and_precision(model)
    fitted, data = estimate.model, estimate.model.data
    statistics = scan(fitted.problem, estimate.parameters, fitted.difference, estimate.regression, 0.7)
    rows = differenced(estimate, fitted.rows())
    x, y = rows[:-1], rows[-1]
    left = precision - precision @ x.T @ np.linalg.solve(x @ precision @ x.T, x @ precision)
    for kind, name in enumerate(KINDS):
        for position in (1, 5, 14, 30, 70, 108, 109):
            column = data.columns(Outlier(name, data.axis.date(position)))[0].values[:110]
            candidate = differenced(estimate, [column])[0]
            expected = candidate @ left @ y / np.sqrt(candidate @ left @ candidate)
            assert statistics[kind, position] == pytest.approx(expected, rel=1e-5, abs=1e-8)


@pytest.mark.parametrize(("length", "value"), [(120, 3.851), (144, 3.890), (240, 3.992), (360, 4.065)])
def test_the_critical_value_is_x13s(length, value):
    assert default_critical(length) == pytest.approx(value, abs=6e-4)
