"""The outcome of an adjustment, as pandas objects made on demand."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

import pandas as pd

from x11.api.series import index_like
from x11.core.axis import Axis, Floats, Table
from x11.diagnostics.suite import Diagnosed
from x11.preadjust.stages import Decomposition, Preadjusted
from x11.run.freeze import freeze
from x11.spec import Spec

if TYPE_CHECKING:
    from matplotlib.figure import Figure

COMPONENTS = ("original", "adjusted", "trend", "seasonal", "calendar", "irregular")


@dataclass(frozen=True, eq=False, repr=False)
class Result(Diagnosed):
    """An adjusted series with its components, model, tables, decisions and diagnostics.

    Components are indexed like the input. `seasonal`, `calendar` and `irregular` are ratios about 1,
    or differences about 0 when `mode` is `add`.

    Example:
        >>> result = adjust(series, Spec())
        >>> list(result.to_frame())
        ['original', 'adjusted', 'trend', 'seasonal', 'calendar', 'irregular']
    """

    spec: Spec
    source: pd.Series[float]
    preadjusted: Preadjusted
    decomposed: Decomposition | None

    @property
    def original(self) -> pd.Series[float]:
        return self._series("original", self.axis, self.preadjusted.original - self.spec.constant)

    @property
    def adjusted(self) -> pd.Series[float]:
        return self._series("adjusted", self.axis, self.decomposition.adjusted)

    @property
    def trend(self) -> pd.Series[float]:
        return self._series("trend", self.axis, self.decomposition.trend)

    @property
    def seasonal(self) -> pd.Series[float]:
        return self._series("seasonal", self.axis, self.decomposition.seasonal)

    @property
    def calendar(self) -> pd.Series[float]:
        return self._series("calendar", self.axis, self.decomposition.calendar)

    @property
    def irregular(self) -> pd.Series[float]:
        return self._series("irregular", self.axis, self.decomposition.irregular)

    @property
    def seasonality(self) -> pd.DataFrame:
        """`seasonal` split into the series' `own` and what each input of a transfer function carries."""
        carried = {name: table.on(self.axis) for name, table in self.preadjusted.carried.items()}
        own = self.decomposition.seasonal
        for values in carried.values():
            own = own - values if self.mode == "add" else own / values
        return pd.DataFrame({"own": own, **carried}, index=self._index(self.axis))

    @property
    def tables(self) -> Mapping[str, pd.Series[float]]:
        """Every table by its textbook name, such as `d11`."""
        return _Tables(self, self.decomposition.tables)

    @property
    def forecasts(self) -> pd.DataFrame | None:
        """The model's forecasts of the original series, with their interval."""
        forecast = self.preadjusted.forecast
        if forecast is None:
            return None
        columns = {"forecast": forecast.values, "lower": forecast.lower, "upper": forecast.upper}
        return pd.DataFrame(columns, index=self._index(forecast.axis)) - self.spec.constant

    @property
    def name(self) -> object:
        return self.source.name

    def freeze(self, *, coefficients: bool = True) -> Spec:
        """A spec with no automatic choice left, which gives this same series again.

        With `coefficients=False` they are estimated afresh, which agrees only to the optimiser's tolerance.
        """
        return freeze(self, coefficients=coefficients)

    def to_frame(self) -> pd.DataFrame:
        return pd.DataFrame({name: getattr(self, name) for name in COMPONENTS})

    def summary(self) -> str:
        from x11.display import summary

        return summary(self)

    def plot(self) -> Figure:
        from x11.display import plot

        return plot(self)

    def _repr_html_(self) -> str:
        from x11.display import html

        return html(self)

    def __repr__(self) -> str:
        model = f", {self.model.arima}" if self.model else ""
        return f"<Result {self.axis.label(0)} to {self.axis.label(self.axis.length - 1)}{model}>"

    def _series(self, name: str, axis: Axis, values: Floats) -> pd.Series[float]:
        return pd.Series(values.copy(), index=self._index(axis), name=name, copy=False)

    def _index(self, axis: Axis) -> pd.Index:
        return index_like(self.source.index, axis)


class _Tables(Mapping[str, "pd.Series[float]"]):
    def __init__(self, result: Result, tables: Mapping[str, Table]) -> None:
        self._result, self._tables = result, tables

    def __getitem__(self, name: str) -> pd.Series[float]:
        table = self._tables[name.lower()]
        return self._result._series(name.lower(), table.axis, table.values)

    def __iter__(self) -> Iterator[str]:
        return iter(self._tables)

    def __len__(self) -> int:
        return len(self._tables)
