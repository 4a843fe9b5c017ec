"""Compiles the kernels that an adjustment needs last. `x11.core.jit` runs it on a second core."""

from __future__ import annotations

import gc

import numpy as np

from x11.core.axis import Axis, Table
from x11.regarima.forecast import continued
from x11.regarima.marquardt import residuals_and_slopes
from x11.regarima.model import problem_of
from x11.run.engine import run
from x11.spec import AIRLINE, Spec


def main() -> None:
    values = 10 + np.sin(np.arange(120.0) ** 2)
    run(Table(Axis(2000 * 12, values.size), values), Spec())
    problem, parameters, rows = problem_of(AIRLINE, (False, False), 12), np.full(2, 0.1), np.array([values])
    continued(problem, parameters, np.ones(1), rows, values.size, 12)
    residuals_and_slopes(problem, parameters, rows)


if __name__ == "__main__":
    gc.set_threshold(50_000)
    main()
