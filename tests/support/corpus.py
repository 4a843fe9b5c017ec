"""The real series and models on which parity with X-13 and speed are judged."""

import csv
from dataclasses import dataclass, replace
from functools import cache

import pandas as pd

import x11
from tests.support.shared import DATA, snapshot
from x11.calendar import holiday
from x11.core.axis import Axis
from x11.regarima.design import can_be_estimated
from x11.spec import Holiday

PRODUCTION = ("pmc-2022-12", "pmc-2021-08", "pim-2026-03")
CONVERGED = "estimate{tol=1e-11 maxiter=5000}"


@dataclass(frozen=True, eq=False)
class Case:
    """One series under IBGE's recipe, for us and for X-13."""

    snapshot: str
    series: pd.Series
    log: bool
    arima: str
    regressors: str
    centring_year: int

    @property
    def name(self):
        return f"{self.snapshot}/{self.series.name}"

    @property
    def spec(self):
        regressors = tuple(
            replace(each, last_year=self.centring_year) if isinstance(each, Holiday) else each
            for each in x11.parse_regressors(self.regressors)
        )
        transform = "log" if self.log else "none"
        return x11.Spec(transform, x11.Arima.parse(self.arima), regressors, x11.OutlierSearch(), 12, 12)

    def x13_input(self, *, converged=False, save="d11"):
        """The `body` and `files` that `run_x13` takes."""
        holidays = [each for each in self.spec.regressors if isinstance(each, Holiday)]
        axis = Axis.starting(
            x11.Date(self.series.index[0].year, self.series.index[0].month), len(self.series)
        )
        # We leave out an outlier that lies beyond the data, where X-13 would stop.
        listed = zip(self.regressors.split(), self.spec.regressors, strict=True)
        variables = [word for word, each in listed if each not in holidays and can_be_estimated(each, axis)]
        regression = "variables=(" + "\n".join(variables) + ")" if variables else ""
        files = {}
        if holidays:
            names = " ".join(each.name for each in holidays)
            regression += f'\nuser=({names}) file="h.dat" format="datevalue" usertype=holiday'
            files["h.dat"] = holiday_file(self.series, holidays)
        body = f"""transform{{function={"log" if self.log else "none"}}}
arima{{model={self.arima}}}
regression{{{regression}}}
outlier{{types=all}}
forecast{{maxlead=12 maxback=12}}
{CONVERGED if converged else ""}
x11{{save=({save})}}"""
        return {"body": body, "files": files}


def holiday_file(series, holidays):
    """The holidays' weights in X-13's datevalue format, from a year before the series to three after."""
    observed = Axis.starting(x11.Date(series.index[0].year, series.index[0].month), len(series))
    axis = observed.extended(12, 36)
    columns = [holiday(each, axis, observed).tolist() for each in holidays]
    rows = ((*axis.date(i), *values) for i, values in enumerate(zip(*columns, strict=True)))
    return "".join(" ".join(map(repr, row)) + "\n" for row in rows)


@cache
def _models():
    rows = []
    for name in ("published-models.csv", "inferred-models.csv"):
        with (DATA / name).open(encoding="utf-8") as file:
            rows += csv.DictReader(file)
    return {row["series"]: row for row in rows}


def _case(name, series, model):
    year = 2024 if model["set"] == "pim-br-2026" else series.index[-1].year + 1
    log = model["decomposition"] == "multiplicative"
    return Case(name, series, log, model["arima"], model["regressors"], year)


def production_corpus():
    """The 93 series of three releases that have a model of their own."""
    pairs = ((name, series) for name in PRODUCTION for series in snapshot(name).values())
    return [_case(name, series, _models()[series.name]) for name, series in pairs if series.name in _models()]


def wide_corpus():
    """Those, and the states' activities of one release under their national model."""
    states = [
        _case("pmc-2021-08", series, _models()[national])
        for key, series in snapshot("pmc-2021-08").items()
        if key not in _models() and (national := key.rsplit(".", 1)[0] + ".br") in _models()
    ]
    return production_corpus() + states
