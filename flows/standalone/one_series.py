"""One series in, plain data out, so that many can be adjusted at once."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import pandas as pd

import x11
from models import Model
from reports.release.series import Details, Figures
from x11.spec import Interval, Outlier, method_name


class Job(NamedTuple):
    name: str
    values: pd.Series[float]
    model: Model
    #: Whether to run the diagnostics that a page shows.
    diagnose: bool = False


@dataclass(frozen=True, eq=False)
class Done:
    name: str
    figures: Figures
    #: What ran, with every automatic choice made.
    decomposition: str
    arima: str
    regressors: tuple[str, ...]
    method: str
    is_seasonal: bool
    notices: tuple[str, ...]
    details: Details | None

    @property
    def model(self) -> str:
        method = () if self.method == "x11" else (f"by {self.method}",)
        return " ".join((self.decomposition, self.arima, *self.regressors, *method))


def adjust_one(job: Job) -> Done | x11.AdjustmentError:
    frequency = 12 if job.values.index.dtype == pd.PeriodDtype("M") else 4
    try:
        result = x11.adjust(job.values, job.model.spec(job.values.index[-1], frequency=frequency))
        fit, method = result.model, result.spec.method
        assert fit and method
        return Done(
            name=job.name,
            figures=Figures.from_result(result),
            decomposition="additive" if result.mode == "add" else "multiplicative",
            arima=str(fit.arima),
            regressors=tuple(
                each.label(frequency) if isinstance(each, Outlier | Interval) else each.name
                for each in fit.regressors
            ),
            method=method_name(method),
            is_seasonal=result.diagnostics.has_identifiable_seasonality,
            notices=result.notices,
            details=Details.from_result(result) if job.diagnose else None,
        )
    except x11.AdjustmentError as error:
        return error
