"""`composite{}`: the total of the series that a metafile ran before it, and its indirect adjustment."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from x11.components.tables import changes, in_percent, without
from x11.core.axis import Floats, Table
from x11.passes.smoothing import smooth
from x11.passes.weights import henderson_rows
from x11.run.outcome import Run
from x11.spc.syntax import Block
from x11.spec import X11

_OPERATIONS = {"add": np.add, "sub": np.subtract, "mult": np.multiply, "div": np.divide}


class _Part(NamedTuple):
    block: Block
    series: Table
    #: None until the part has run.
    run: Run | None = None


@dataclass
class Total:
    """The parts so far. Each joins those before it by its `comptype`, times its `compwt`."""

    parts: list[_Part] = field(default_factory=list)
    #: Specs of the metafile that failed. One that could not be read may have been a part.
    failed: list[str] = field(default_factory=list)

    def join(self, block: Block, series: Table) -> None:
        if block.choice("comptype", ("none", *_OPERATIONS)) not in (None, "none"):
            self.parts.append(_Part(block, series))

    def record(self, block: Block, run: Run) -> None:
        self.parts = [part._replace(run=run) if part.block is block else part for part in self.parts]

    def series(self, block: Block) -> Table:
        if self.failed:
            raise block.error(None, f"may need {self.failed[0]}, whose run failed")
        if not self.parts:
            raise block.error(None, "has no parts: run it from a metafile, after specs that set comptype")
        for part in self.parts:
            if part.series.axis != self.parts[0].series.axis:
                raise part.block.error(None, "must have the same span as the other parts of the composite")
        return Table(self.parts[0].series.axis, self._combined(lambda part: part.series.values))

    def tables(self, block: Block, direct: Run) -> dict[str, Table]:
        """The sum of the adjusted parts, and the factors that it implies."""
        total, ratios = self.series(block), direct.decomposed is not None and direct.mode != "add"
        remove = np.divide if ratios else np.subtract
        adjusted, without_calendar = self._combined(_adjusted), self._combined(_without_calendar)
        found = {
            "cms": total.values,
            "isa": adjusted,
            "isf": remove(without_calendar, adjusted),
            "ica": remove(total.values, without_calendar),
            "iaf": remove(total.values, adjusted),
            "i18": total.values / adjusted,
        }
        if (trend := self._trend(total, adjusted, remove, _end_ratio(direct))) is not None:
            found |= {"itn": trend, "iir": remove(adjusted, trend)}
        tables = {name: Table(total.axis, values) for name, values in found.items()}
        for name, source in (("ie5", tables["cms"]), ("ie6", tables["isa"])):
            tables[name] = changes(source, ratios, source.values > 0)
        return tables | in_percent(tables, ratios, ips="isf", ipf="iaf", ip5="ie5", ip6="ie6")

    def _trend(self, total: Table, adjusted: Floats, remove: np.ufunc, end_ratio: float) -> Floats | None:
        """A Henderson trend of the indirect series, less the extreme values and level shifts of its parts."""
        runs = [part.run for part in self.parts if part.run and part.run.decomposed]
        if len(runs) < len(self.parts) or not all("e1" in run.decomposition.tables for run in runs):
            return None
        if all(run.preadjusted.backcast for run in runs):
            return None
        extremes = remove(total.values, self._combined(lambda part: _table(part, "e1")))
        shifts = remove(total.values, self._combined(_without_shifts))
        cleaned = remove(remove(adjusted, extremes), shifts)
        if ahead := min(
            run.preadjusted.extended.axis.length - run.axis.within(run.preadjusted.extended.axis).stop
            for run in runs
        ):
            cleaned = np.concatenate([cleaned, self._combined(lambda part: _table(part, "saf")[:ahead])])
        year, trend = total.axis.frequency, np.empty(len(cleaned))
        smooth(cleaned, henderson_rows(year + 1, end_ratio), year // 2, trend)
        return np.asarray((np.multiply if remove is np.divide else np.add)(trend[: len(shifts)], shifts))

    def _combined(self, values: Callable[[_Part], Floats]) -> Floats:
        total = np.zeros(1)
        for part in self.parts:
            operation = _OPERATIONS[part.block.choice("comptype", _OPERATIONS) or "add"]
            total = operation(total, (part.block.number("compwt", 1e-99) or 1.0) * values(part))
        return total


def _adjusted(part: _Part) -> Floats:
    if not (part.run and (found := part.run.decomposed)):
        return part.series.values
    return found.tables["d11" if found.method == "x11" else "s11"].on(part.series.axis)


def _end_ratio(direct: Run) -> float:
    """The indirect trend inherits the end weights that the direct adjustment last set."""
    method, monthly = direct.spec.method, direct.axis.frequency == 12
    if not isinstance(method, X11):
        return 3.5 if monthly else 0.001
    if not monthly:
        return method.trendic or (4.5 if (method.trendma or 5) > 5 else 0.001)
    used = [int(direct.decisions[f"henderson{table}"]) for table in ("_b7", "_c7", "_d7", "")]
    terms = next((terms for terms in reversed(used) if terms != 13), 13)
    return method.trendic or (1.0 if terms <= 9 else 3.5 if terms <= 13 else 4.5)


def _table(part: _Part, name: str) -> Floats:
    assert part.run
    return part.run.decomposition.tables[name].values


def _without_shifts(part: _Part) -> Floats:
    assert part.run
    return without(part.run.preadjusted, part.series.values, part.series.axis, "ls")


def _without_calendar(part: _Part) -> Floats:
    if not (part.run and (found := part.run.decomposed)):
        return part.series.values
    return part.series.values - found.calendar if found.mode == "add" else part.series.values / found.calendar
