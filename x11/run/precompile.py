"""Compiles the outlier scan and the passes. `x11.core.jit` runs it on a second core.

The waiting process compiles the likelihood and the forecasts meanwhile, which take about as long.
"""

from __future__ import annotations

import gc

import numpy as np

from x11.core.axis import Axis, Table
from x11.regarima.igls import Regression, retreat_from_unit_circle
from x11.regarima.model import problem_of
from x11.regarima.scan import scan
from x11.run.engine import run
from x11.spec import Arima, Spec


def main() -> None:
    values = 10 + np.sin(np.arange(120.0) ** 2)
    problem, nothing, rows, one = problem_of(Arima(), (), 12), np.zeros(0), np.array([values]), np.eye(1)
    retreat_from_unit_circle(problem, nothing)
    scan(problem, nothing, one[0], Regression(nothing, one, rows, values, rows, 1.0, 0.0, 0), 0.7)
    run(Table(Axis(2000 * 12, values.size), values), Spec())


if __name__ == "__main__":
    gc.disable()  # for a process this short
    main()
