"""The tables that `save=` asks for, each in the layout of X-13's own file."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial

import numpy as np

from x11.components.tables import PRIORS, Tables, preadjustment_tables, without
from x11.core.axis import Axis, Floats, Table
from x11.diagnostics.suite import Diagnosed
from x11.regarima import design
from x11.regarima.fit import Fit
from x11.regarima.model import difference_polynomial
from x11.regarima.transforms import Scale
from x11.spc import estimates, saved_diagnostics
from x11.spc.layout import Layout, lines, scientific
from x11.spc.reader import SpecFile
from x11.spc.writer import model_file
from x11.spec import Preset

#: X-13 cuts the series' name to this length in the title of a column.
_LABEL = 16
_REGRESSION = "$regression:\n$regression$estimates:\n"


class Saver:
    """Makes the saved tables of one run. A table that the run does not have comes out as None."""

    def __init__(self, file: SpecFile, result: Diagnosed, name: str, more: Mapping[str, Table]) -> None:
        self.file, self.result, self.name = file, result, name
        self.layout = Layout(file.blocks["series"].integer("saveprecision", 1, 15) or 15)
        self.diagnosis = saved_diagnostics.Diagnosis(file.checks, result, self.layout)
        own = partial(preadjustment_tables, result.preadjusted, result.spec)
        self.tables = Tables(more, result.decomposed.tables if result.decomposed else own)

    def text(self, spec: str, table: str) -> str | None:
        if spec in saved_diagnostics.SPECS:
            return self.diagnosis.text(spec, table)
        if spec == "forecast":
            return self._forecast(table)
        if table in ("b15", "c15"):
            return self._irregular_regression(table)
        fit = self.result.model
        if fit and table in _OF_THE_MODEL:
            return _OF_THE_MODEL[table](self, fit)
        if table == "trn":
            axis = fit.axis if fit else self.result.axis
            original = self.result.preadjusted.original[axis.within(self.result.axis)]
            return self._series(table, Table(axis, self._transformed(original, axis)))
        found = self.tables.get(table)
        return self._series(table, found) if found else None

    def _series(self, name: str, table: Table) -> str:
        return self.layout.dated(table.axis, {f"{self.name[:_LABEL]}.{name:3}": table.values})

    def _transformed(self, values: Floats, axis: Axis) -> Floats:
        """As the model sees them. Under a log, `td` takes the leap year out beforehand."""
        fit, values = self.result.model, without(self.result.preadjusted, values, axis, *PRIORS)
        if fit and fit.log:
            values = values / design.known_leap_year(fit.regressors, axis)
        spec = self.result.spec
        return (
            fit.scale if fit else Scale("log" if spec.transform == "log" else spec.power or "none")
        ).forward(values)

    def _forecast(self, table: str) -> str | None:
        preadjusted = self.result.preadjusted
        backwards = table in ("bct", "btr")
        title, forecast = (
            ("backcast", preadjusted.backcast) if backwards else ("forecast", preadjusted.forecast)
        )
        if forecast is None or table == "fvr":
            return None
        if table in ("fct", "bct"):
            columns = {title: forecast.values, "lowerci": forecast.lower, "upperci": forecast.upper}
        else:
            values = self._transformed(forecast.values, forecast.axis)
            if self.result.spec.lognormal and preadjusted.fit and preadjusted.fit.log:
                values = values - forecast.standard_errors**2 / 2
            columns = {title: values, "standarderror": forecast.standard_errors}
        if forecast.axis.frequency == 1:  # here alone X-13 gives a year a period, 00
            return self.layout.table(
                "date", map(str, 100 * forecast.axis.years), columns, rule=22, key_rule=6
            )
        return self.layout.dated(forecast.axis, columns, rule=22)

    def _irregular_regression(self, table: str) -> str | None:
        decisions = self.result.decisions
        terms = estimates.irregular_terms(self.file, decisions, table)
        if not terms:
            return None
        titles = ["group", "variable", "estimate", "standard error"]
        rules = ["-" * count for count in (5, 8, 11, 14)]
        rows = ([term.group, term.name, *_cells(term, 15)] for term in terms)
        variance = scientific(float(decisions[f"variance_{table}"]), 14)
        return f"{_REGRESSION}{lines([titles, rules, *rows])}$variance:\nols\t{variance}\n"

    def _residuals(self, fit: Fit) -> str:
        return self._series("rsd", fit.residuals)

    def _filled(self, fit: Fit) -> str | None:
        preadjusted = self.result.preadjusted
        gaps = preadjusted.missing
        return self._series("mv", Table(preadjusted.axis, preadjusted.original)) if gaps else None

    def _matrix(self, fit: Fit) -> str | None:
        from scipy.signal import lfilter

        forecast, spec = self.result.preadjusted.forecast, self.result.spec
        observed = self.result.axis
        axis = fit.axis.extended(0, forecast.axis.length if forecast else 0)
        values = {
            column.name: column.values
            for regressor in fit.regressors
            for column in design.columns(regressor, axis, observed, log=fit.log, tc_rate=spec.tc_rate)
        }
        if "Constant" in values:
            difference = difference_polynomial(fit.arima.d, fit.arima.seasonal_d, axis.frequency)
            values["Constant"] = lfilter([1.0], difference, values["Constant"])
        columns = {term.name: values[term.coefficient.name] for term in estimates.terms(self.file, fit)}
        return self.layout.dated(axis, columns, key="Date", rule=22, key_rule=4) if columns else None

    def _covariance(self, fit: Fit) -> str | None:
        free = [term for term in estimates.terms(self.file, fit) if not term.coefficient.fixed]
        positions = [term.position for term in free]
        # X-13 saves this matrix, unlike its standard errors, with the unbiased variance.
        scale = fit.effective / (fit.effective - len(free))
        matrix = fit.regression_covariance[np.ix_(positions, positions)] * scale
        columns = {f"var{number}": column for number, column in enumerate(matrix, 1)}
        return self.layout.table("variable", (term.name for term in free), columns, rule=22) if free else None

    def _estimates(self, fit: Fit) -> str:
        text = ""
        if terms := estimates.terms(self.file, fit):
            titles = ["group", "variable", "estimate", "standard error", "fixed"]
            rules = ["-" * count for count in (5, 8, 11, 14, 5)]
            own = ("Outlier", "AutoOutlier")
            groups = {"AutoOutlier": estimates.FOUND_OUTLIERS}
            rows = (
                [
                    groups.get(term.group, term.name) if term.group in own else term.group,
                    term.name,
                    *_cells(term, 15),
                ]
                for term in terms
            )
            text += _REGRESSION + lines([titles, rules, *rows])
        if lags := estimates.lags(fit):
            titles = ["operator", "factor", "period", "lag", "estimate", "standard error", "fixed"]
            rows = ([*lag[:2], f"{lag.period:02}", f"{lag.lag:02}", *_cells(lag, 14)] for lag in lags)
            text += "$arima:\n$arima$estimates:\n" + lines(
                [titles, ["-" * len(each) for each in titles], *rows]
            )
        variance = [
            ["mle", scientific(fit.variance, 14)],
            ["se", scientific(estimates.variance_error(fit), 14)],
        ]
        return f"{text}$variance:\n\n{lines(variance)}"

    def _statistics(self, fit: Fit) -> str:
        counts = {"nobs": fit.axis.length, "nefobs": fit.effective, "d": fit.axis.length - fit.effective}
        counts["np"] = fit.parameter_count
        spread = fit.effective * (np.log(2 * np.pi * fit.variance) + 1)
        values = {"lndetcov": -2 * fit.log_likelihood - spread, "var": fit.variance}
        values |= {"trnadj": fit.jacobian} if fit.log else {}
        values |= {"lnlkhd": fit.log_likelihood, "aic": fit.aic, "Aicc": fit.aicc}
        values |= {"hnquin": fit.hannan_quinn, "bic": fit.bic}
        rows = [f"{name}{count:17}\n" for name, count in counts.items()]
        return "\n" + "".join(
            rows + [f"{name}{scientific(value, 15, ''):>30}\n" for name, value in values.items()]
        )

    def _roots(self, fit: Fit) -> str | None:
        titles = ["Operator", "Factor", "Root", "Real", "Imaginary", "Modulus", "Frequency"]
        rows = [
            [operator, factor, f"{number:02}", *map(self.layout.number, root)]
            for operator, factor, number, root in estimates.roots(fit)
        ]
        return lines([titles, ["-" * len(title) for title in titles], *rows]) if rows else None

    def _model(self, fit: Fit) -> str:
        presets = tuple(Preset(each.name, each.value, each.fixed) for each in fit.coefficients)
        fitted = replace(
            self.result.spec,
            transform=fit.scale.name,
            arima=fit.arima,
            regressors=fit.regressors,
            aic_tests=None,
            presets=presets,
        )
        spelled = {
            k.lower(): v[:2].lower() + v[2:]
            for k, v in estimates.spellings(self.file, fit.axis.frequency).items()
        }
        return re.sub(
            r"[\w.-]+",
            lambda word: spelled.get(word[0].lower(), word[0]),
            model_file(self.file.table, fitted),
        )


def _cells(each: estimates.Term | estimates.Lag, digits: int) -> list[str]:
    values = (each.coefficient.value, each.coefficient.standard_error)
    return [
        *(scientific(value, digits) for value in values),
        "(fixed)" if each.coefficient.fixed else " " * 7,
    ]


_OF_THE_MODEL: Mapping[str, Callable[[Saver, Fit], str | None]] = {
    "rsd": Saver._residuals, "mv": Saver._filled, "rmx": Saver._matrix, "rcm": Saver._covariance,
    "est": Saver._estimates, "lks": Saver._statistics, "rts": Saver._roots, "mdl": Saver._model,
}  # fmt: skip
