"""`composite{}`: the total of the series that a metafile ran before it, and its indirect adjustment."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from x11.components.tables import changes, in_percent
from x11.core.axis import Floats, Table
from x11.run.outcome import Run
from x11.spc.syntax import Block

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
        total, ratios = self.series(block), not direct.decomposed or direct.mode != "add"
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
        tables = {name: Table(total.axis, values) for name, values in found.items()}
        for name, source in (("ie5", tables["cms"]), ("ie6", tables["isa"])):
            tables[name] = changes(source, ratios, source.values > 0)
        return tables | in_percent(tables, ratios, ips="isf", ipf="iaf", ip5="ie5", ip6="ie6")

    def _combined(self, values: Callable[[_Part], Floats]) -> Floats:
        total = np.zeros(self.parts[0].series.axis.length)
        for part in self.parts:
            operation = _OPERATIONS[part.block.choice("comptype", _OPERATIONS) or "add"]
            total = operation(total, (part.block.number("compwt", 1e-99) or 1.0) * values(part))
        return total


def _adjusted(part: _Part) -> Floats:
    if not (part.run and (found := part.run.decomposed)):
        return part.series.values
    return found.tables["d11" if found.method == "x11" else "s11"].on(part.series.axis)


def _without_calendar(part: _Part) -> Floats:
    if not (part.run and (found := part.run.decomposed)):
        return part.series.values
    return part.series.values - found.calendar if found.mode == "add" else part.series.values / found.calendar
