"""The components as a matplotlib figure."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from x11.core.axis import Axis, Floats
from x11.diagnostics.suite import Diagnosed
from x11.display import content
from x11.spec import Outlier

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


ORIGINAL, ADJUSTED, _TREND = "#9aa3ad", "#1f77b4", "#d55e00"


def plot(result: Diagnosed) -> Figure:
    """The series with its adjustment and forecasts, then the seasonal, the calendar and the irregular.

    Example:
        >>> plot(adjust(series, Spec())).savefig("adjustment.png")
    """
    import matplotlib.pyplot as plt
    from matplotlib.ticker import MaxNLocator

    lower = _lower_panels(result)
    figure, grid = plt.subplots(
        1 + len(lower),
        sharex=True,
        squeeze=False,
        figsize=(10, 3.6 + 1.3 * len(lower)),
        height_ratios=[2.8] + [1] * len(lower),
        layout="constrained",
    )
    top, *others = grid[:, 0]
    _series_panel(top, result)
    for panel, (name, (axis, values, centre)) in zip(others, lower.items(), strict=True):
        panel.axhline(centre, color=ORIGINAL, linewidth=0.8)
        panel.plot(_years(axis), values, color=ADJUSTED, linewidth=0.9)
        panel.set_ylabel(name)
    for panel in grid[:, 0]:
        panel.spines[["top", "right"]].set_visible(False)
        panel.ticklabel_format(useOffset=False)
        panel.margins(x=0.01)
    top.xaxis.set_major_locator(MaxNLocator(12, integer=True, steps=[1, 2, 5, 10]))
    figure.align_ylabels()
    if "inline" in plt.get_backend():
        # A notebook shows the returned figure, and would show an open one a second time.
        plt.close(figure)
    return figure


def _series_panel(panel: Axes, result: Diagnosed) -> None:
    years, original = _years(result.axis), result.preadjusted.original
    panel.plot(years, original, color=ORIGINAL, linewidth=1, label="original")
    if result.decomposed:
        panel.plot(years, result.decomposed.adjusted, color=ADJUSTED, linewidth=1.4, label="adjusted")
        panel.plot(years, result.decomposed.trend, color=_TREND, linewidth=1, label="trend")
    if forecast := result.preadjusted.forecast:
        ahead = _years(forecast.axis)
        panel.plot(ahead, forecast.values, color=ORIGINAL, linewidth=1, linestyle="--", label="forecast")
        panel.fill_between(ahead, forecast.lower, forecast.upper, color=ORIGINAL, alpha=0.2, linewidth=0)
    regressors = result.model.regressors if result.model else ()
    if marked := [result.axis.position(each.date) for each in regressors if isinstance(each, Outlier)]:
        panel.plot(years[marked], original[marked], "o", color=_TREND, fillstyle="none", label="outlier")
    panel.set_title(content.title(result), loc="left", parse_math=False)
    panel.legend(frameon=False, ncols=5)


def _lower_panels(result: Diagnosed) -> dict[str, tuple[Axis, Floats, float]]:
    """By label: the values with their axis, and the level that they move about."""
    if result.decomposed is None:
        residuals = result.model.residuals if result.model else None
        return {"residuals": (residuals.axis, residuals.values, 0.0)} if residuals else {}
    centre = float(result.mode != "add")
    components = {name: getattr(result.decomposed, name) for name in ("seasonal", "calendar", "irregular")}
    if np.ptp(components["calendar"]) == 0:
        del components["calendar"]
    return {name: (result.axis, values, centre) for name, values in components.items()}


def _years(axis: Axis) -> Floats:
    """Plain numbers, since matplotlib's dates stop short of the oldest and the longest series."""
    return axis.ordinals / axis.frequency
