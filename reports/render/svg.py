"""A chart's traces as SVG paths, and its figures as the data that hover and zoom read."""

from __future__ import annotations

from itertools import pairwise

import numpy as np
from pydantic_core import to_json

from reports.layout.charts import HEIGHT, Chart, Trace
from x11.core.axis import Ints

_BAR_WIDTH = 0.6
_SPARE_DIGITS = 1


def path(chart: Chart, trace: Trace) -> str:
    """In a box one unit a point wide and `HEIGHT` high, which the browser stretches to fit."""
    places, heights = chart.points(trace)
    if trace.shape == "line":
        # Steps from point to point take half the bytes of places, and there are many thousands of them.
        breaks = (np.flatnonzero(places[1:] - places[:-1] > 1) + 1).tolist()
        runs = pairwise([0, *breaks, places.size]) if places.size else ()
        return "".join([f"M{places[at]} {heights[at]}h0{_steps(heights[at:end])}" for at, end in runs])
    points = zip(places.tolist(), heights.tolist(), strict=True)
    if trace.shape == "dots":
        return "".join([f"M{x} {y}h.001" for x, y in points])
    if trace.shape == "rules":
        return "".join([f"M{x} 0V{HEIGHT}" for x, _ in points])
    base = round(chart.scale.height(chart.scale.low if chart.baseline is None else chart.baseline))
    return "".join([f"M{x - _BAR_WIDTH / 2:.1f} {base}V{y}h{_BAR_WIDTH}V{base}z" for x, y in points])


def _steps(heights: Ints) -> str:
    steps = to_json((heights[1:] - heights[:-1]).tolist()).decode()[1:-1]
    return steps and "l1 " + steps.replace(",", "l1 ")


def readings(chart: Chart) -> str:
    """JSON that is safe inside a script element. Values are whole numbers of `1 / unit`."""
    unit = 10 ** (chart.digits + _SPARE_DIGITS)
    data = {
        # The browser names the points of a time axis itself.
        "labels": None if chart.axis else list(chart.labels),
        "traces": [{"name": t.name, "shape": t.shape, "values": _values(t, unit)} for t in chart.traces],
        "unit": unit,
        "scale": [chart.scale.low, chart.scale.high, HEIGHT],
        "digits": chart.digits,
        "baseline": chart.baseline,
        "time": [chart.axis.first, chart.axis.frequency] if chart.axis else None,
    }
    return to_json(data).decode().replace("<", "\\u003c")


def _values(trace: Trace, unit: int) -> list[int | None]:
    # Cut, not rounded: the browser rounds to show them, and rounding twice could move the last digit.
    scaled = trace.values * (unit * (1 + 1e-12))
    present = np.abs(scaled) < 2.0**63
    values: list[int | None] = np.where(present, scaled, 0).astype(np.int64).tolist()
    for at in np.flatnonzero(~present).tolist():
        values[at] = None
    return values
