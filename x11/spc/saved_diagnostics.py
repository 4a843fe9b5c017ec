"""The diagnostics that a spec file asks for, as saved tables and as `.udg` entries."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from x11.components.tables import NO_VALUE
from x11.core.axis import Floats
from x11.core.errors import AdjustmentError
from x11.core.notices import Message
from x11.diagnostics.finding import Finding
from x11.diagnostics.model.residuals import correlogram_of, innovations
from x11.diagnostics.parts import Parts
from x11.diagnostics.suite import Diagnosed
from x11.run.outcome import Run
from x11.spc import saved_history, udg_diagnostics
from x11.spc.layout import Layout, lines
from x11.spc.read_diagnostics import COMPONENT_HISTORIES, Checks

if TYPE_CHECKING:
    from x11.diagnostics.stability.history import RevisionHistory, Revisions
    from x11.diagnostics.stability.spans import SlidingSpans

SPECS = ("check", "spectrum", "slidingspans", "history", "identify")

#: By table: the series whose spectrum it holds, and X-13's title for it.
_SPECTRA = {
    "sp0": ("original", "AdjOri"), "spr": ("residuals", "Rsd"), "sp1": ("adjusted", "SA"),
    "sp2": ("irregular", "Irr"), "s1s": ("adjusted", "SA_SEATS"), "s2s": ("irregular", "Irr_SEATS"),
}  # fmt: skip
_SPANS = {"sfs": "factors", "ads": "adjusted", "chs": "changes", "ycs": "yearly_changes"}
#: By `history{estimates}`: our name, X-13's title, and the tables of the estimates and of their revisions.
_HISTORIES = {
    "sadj": ("adjusted", "SA", "sae", "sar"),
    "sadjchng": ("changes", "CHNG", "che", "chr"),
    "trend": ("trend", "TRND", "tre", "trr"),
    "trendchng": ("trend_changes", "CHNG_TRND", "tce", "tcr"),
}


class Diagnosis:
    """Runs the slow diagnostics once, and only when something that is written needs them."""

    def __init__(self, checks: Checks, result: Diagnosed, layout: Layout) -> None:
        self.checks, self.result, self.layout = checks, result, layout
        self.notices: list[str] = []
        self._of_components = {
            name: lags for name, lags in checks.followed.items() if name in COMPONENT_HISTORIES
        }
        self._forecasts = checks.followed.get("fcst", ()), checks.transformed_errors

    @cached_property
    def spans(self) -> SlidingSpans | None:
        options = self.checks.spans
        return None if options is None else self.result.diagnostics.spans(**options)

    @cached_property
    def runs(self) -> list[Run]:
        """As in X-13, a history that cannot be made does not stop the adjustment."""
        if not self.checks.history:
            return []
        from x11.diagnostics.stability.history import vintages

        try:
            return vintages(Parts(self.result), **self.checks.history)
        except AdjustmentError as error:
            self.notices.append(Message("spc_no_history", "no history was made: {error}", error=str(error)))
            return []

    @cached_property
    def history(self) -> RevisionHistory | None:
        from x11.diagnostics.stability.history import revision_history

        lags = {lag for name, lags in self._of_components.items() for lag in lags}
        return revision_history(Parts(self.result), self.runs, sorted(lags)) if self._of_components else None

    def entries(self) -> dict[str, str]:
        found = udg_diagnostics.entries(self.result, max_lag=self.checks.max_lag)
        found |= {"sspans": "no"} if self.checks.spans is None else udg_diagnostics.span_entries(self.spans)
        if self.checks.history is None:
            return found | {"history": "no"}
        found |= udg_diagnostics.history_entries(self.history, self._of_components) if self.history else {}
        if (
            self.runs
            and self.result.model
            and (errors := saved_history.forecasts(self.runs, *self._forecasts))
        ):
            means = (np.mean(rows[1, lead - min(errors) :] ** 2) for lead, rows in errors.items())
            found |= {
                "rvfcstlag": " ".join(map(str, errors)),
                "meanssfe": "   ".join(map("{:.10E}".format, means)),
            }
        return found | {"history": "yes" if self.runs else "failed"}

    def verdicts(self) -> list[str]:
        """In words, the outcomes of the sliding spans and the history, where the file asks for them."""
        asked: dict[str, Finding | None] = {}
        if self.checks.spans is not None:
            asked["Sliding spans"] = self.spans
        if self._of_components:
            asked["Revision history"] = self.history
        failed = "Not made: the series is too short, or a part of it cannot be adjusted."
        return [f"{title}: {finding.verdict if finding else failed}" for title, finding in asked.items()]

    def text(self, spec: str, table: str) -> str | None:
        makers = {
            "check": self._correlogram,
            "spectrum": self._spectrum,
            "slidingspans": self._spans,
            "history": self._history,
        }
        return makers[spec](table) if spec in makers else None

    def _correlogram(self, table: str) -> str | None:
        fit = self.result.model
        if fit is None or table not in ("acf", "pcf"):
            return None
        count = len(innovations(fit))
        wanted = self.checks.max_lag or min(2 * fit.axis.frequency, count // 4)
        found = correlogram_of(fit, min(wanted, count - 1))
        lags = np.arange(1, len(found.acf) + 1)
        keys = [f"{lag:02}" for lag in lags]
        if table == "pcf":
            columns = {"Sample_PACF": found.pacf, "S.E._of_PACF": np.full(len(lags), found.pacf_error)}
            return self.layout.table("Lag", keys, columns)
        statistics = count * (count + 2) * np.cumsum(found.acf**2 / (count - lags))
        rows = [
            ["Lag", "Sample_ACF", "SE_of_ACF", "Ljung-Box_Q", "df_of_Q", "P-value"],
            ["-" * width for width in (3, 23, 23, 23, 3, 23)],
        ]
        for lag, *values in zip(lags.tolist(), found.acf, found.acf_errors, statistics, strict=True):
            test, freedom = found.ljung_box(lag), max(lag - found.parameters, 0)
            chance = self.layout.number(test.p_value if test else 0.0)
            rows.append([keys[lag - 1], *map(self.layout.number, values), f"{freedom:02}", chance])
        return lines(rows)

    def _spectrum(self, table: str) -> str | None:
        if table not in _SPECTRA:
            return None
        series, title = _SPECTRA[table]
        spectrum = getattr(self.result.diagnostics, f"spectrum_{series}")
        if spectrum is None:
            return None
        columns = {"Frequency": spectrum.frequencies, f"10*Log(Spectrum_{title})": spectrum.decibels}
        return self.layout.table("Pos", map(str, range(len(spectrum.decibels))), columns)

    def _spans(self, table: str) -> str | None:
        if table not in _SPANS or self.spans is None:
            return None
        compared = getattr(self.spans, _SPANS[table])
        if self.result.mode == "add" and not self.checks.additive_percent:
            compared = self.spans.in_differences()[_SPANS[table]]
        columns = {f"Span{number}": row for number, row in enumerate(compared.estimates, 1)}
        return self.layout.dated(
            compared.axis, _marked(columns | {"Max_%_DIFF": compared.differences}, NO_VALUE)
        )

    def _history(self, table: str) -> str | None:
        if saved_history.TABLES.get(table) in self.checks.followed:
            if not (made := saved_history.columns(table, self.runs, *self._forecasts)):
                return None
            axis = self.result.axis
            return self.layout.dated(
                axis.extended(len(next(iter(made.values()))) - axis.length, 0),
                made,
                rule=22 if table[0] == "f" else 23,
            )
        for name, (ours, title, estimates, revisions) in _HISTORIES.items():
            if table in (estimates, revisions) and name in self.checks.followed and self.history:
                found: Revisions = getattr(self.history, ours)
                later = {lag: found.later[lag] for lag in self.checks.followed[name]}
                if table == estimates:
                    columns = {f"Conc_{title}": found.concurrent, f"Final_{title}": found.final}
                    columns |= {f"Conc({lag:02})_{title}": values for lag, values in later.items()}
                else:
                    # X-13's revision at a lag is what still remained to be revised then.
                    columns = {f"{title}_revision": found.revisions()}
                    columns |= {f"{title}_rev({lag})": found.remaining(lag) for lag in later}
                missing = 0.0 if table == estimates else NO_VALUE
                axis, end = self.history.axis, self.checks.history_end
                count = min(max(axis.position(end) + 1, 1), axis.length) if end else axis.length
                columns = {title: values[:count] for title, values in _marked(columns, missing).items()}
                return self.layout.dated(axis.extended(0, count - axis.length), columns, key_rule=4)
        return None


def _marked(columns: dict[str, Floats], missing: float) -> dict[str, Floats]:
    return {title: np.nan_to_num(values, nan=missing) for title, values in columns.items()}
