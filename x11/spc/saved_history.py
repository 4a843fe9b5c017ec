"""The history of the model: its forecast errors, its likelihood and its coefficients at each period."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from x11.core.axis import Floats
from x11.run.outcome import Run
from x11.spc import estimates

#: By table, the word of `history{estimates}` that makes it.
TABLES = {"fce": "fcst", "fch": "fcst", "lkh": "aic", "amh": "arma", "tdh": "td"}


def forecasts(runs: Sequence[Run], leads: Sequence[int], transformed: bool) -> dict[int, Floats]:
    """By lead, a row of forecasts and one of errors, for each period after the first run's last."""
    last, found = runs[-1], {}
    assert last.model
    scale = last.model.scale.forward if transformed else np.asarray
    ahead = [run.preadjusted.forecast for run in runs]
    for lead in leads:
        made = [each.values[lead - 1] for each in ahead[:-lead] if each and each.axis.length >= lead]
        if made:
            values, actual = scale(np.array(made)), scale(last.preadjusted.original[-len(made) :])
            found[lead] = np.pad([values, actual - values], ((0, 0), (lead - min(leads), 0)))
    return found


def columns(table: str, runs: Sequence[Run], leads: Sequence[int], transformed: bool) -> dict[str, Floats]:
    """Each ends with the series."""
    fits = [run.model for run in runs if run.model]
    if not fits:
        return {}
    if table == "fce":
        errors = forecasts(runs, leads, transformed).items()
        return {f"SumSqFcstError({lead:02})": np.cumsum(rows[1] ** 2) for lead, rows in errors}
    if table == "fch":
        forecast = "Trans(Forecast({:02}))" if transformed else "Forecast({:02})"
        return {
            title.format(lead): row
            for lead, rows in forecasts(runs, leads, transformed).items()
            for title, row in zip((forecast, "FcstError({:02})"), rows, strict=True)
        }
    if table == "lkh":
        likelihoods = np.array([(fit.log_likelihood + fit.jacobian, fit.aicc) for fit in fits])
        return dict(zip(("Log_Likelihood", "AICC"), likelihoods.T, strict=True))
    if table == "amh":
        lags = (each for each in estimates.lags(fits[-1]) if not each.coefficient.fixed)
        titles = {each.coefficient.name: f"{each.factor} {each.operator}[{each.lag}]" for each in lags}
    else:
        days = (each for each in fits[-1].regression if each.effect == "td")
        titles = {each.name: f"{estimates.group_of(each)}.{each.name}" for each in days}
    values = [{each.name: each.value for each in fit.coefficients} for fit in fits]
    return {title: np.array([row.get(name, 0.0) for row in values]) for name, title in titles.items()}
