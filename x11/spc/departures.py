"""Where our results are known to depart from X-13's, though neither program is at fault."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

import numpy as np

from x11.core.axis import Table
from x11.core.notices import Message
from x11.spc.syntax import Block
from x11.spec import X11, Arima, AutoModel, Spec


def departures(blocks: Mapping[str, Block], spec: Spec, series: Table) -> Iterator[Message]:
    """A notice for each that this file meets. `series` is cut to the span, with NaN in its gaps."""
    period = series.axis.frequency
    if isinstance(spec.arima, AutoModel) and period not in (4, 12):
        english = "is {period}, at which automdl may choose another model than X-13's; arima{{model}} pins it"
        yield blocks["series"].notice("spc_other_model", "period", english, period=period)
    exact, arima = spec.estimation.exact, spec.arima
    pure_ma = isinstance(arima, Arima) and not (arima.ar or arima.seasonal_ar)
    if exact == "none" or (exact == "ma" and not pure_ma):
        english = "can make the likelihood conditional; X-13 then writes 0 for the AICs, unlike us"
        yield blocks["estimate"].notice("spc_other_criteria", "exact", english)
    if isinstance(spec.method, X11):
        english = "makes the M and Q statistics differ from X-13's, but not the components"
        if spec.constant:
            yield blocks["transform"].notice("spc_other_quality", "constant", english)
        if spec.method.type == "trend":
            yield blocks["x11"].notice("spc_other_quality", "type", english)
    if np.isnan(series.values).any():
        english = "may differ from X-13's, because we estimate the missing values afresh in each of its runs"
        for name in ("history", "slidingspans"):
            if name in blocks:
                yield blocks[name].notice("spc_other_reruns", None, english)
