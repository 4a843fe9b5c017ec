"""Every diagnostic of one result, each computed when first asked for."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, TypeVar, get_args

import numpy as np

from x11.core.axis import Date, Table
from x11.core.dates import DateLike, date_on
from x11.core.errors import AdjustmentError
from x11.core.interrupts import safe_interrupts
from x11.core.lazy import lazy
from x11.diagnostics.finding import TITLES, Depth, Finding
from x11.diagnostics.model import residuals
from x11.diagnostics.parts import Parts
from x11.diagnostics.quality import m_statistics as m
from x11.diagnostics.quality import score
from x11.diagnostics.quality.summary_measures import SummaryMeasures
from x11.diagnostics.seasonality import leftovers, presence, spectrum
from x11.run.outcome import Run

if TYPE_CHECKING:
    import pandas as pd

    from x11.diagnostics.model.likelihood import Likelihood
    from x11.diagnostics.seasonality.hegy import Hegy
    from x11.diagnostics.stability.history import RevisionHistory
    from x11.diagnostics.stability.spans import SlidingSpans

_Found = TypeVar("_Found")
_DEPTHS: tuple[Depth, ...] = get_args(Depth)
#: The least depth that includes a diagnostic, where it is not `quick`.
_SLOW: Mapping[str, Depth] = {
    "likelihood": "release",
    **dict.fromkeys(("friedman", "fisher", "hegy", "sliding_spans", "revision_history"), "full"),
}
#: At worst `uncertain`, so that a list of failures need not compute them.
NEVER_FAIL = ("spectrum_original", "moving_seasonality", "mcd")
#: Tests of the adjusted series for seasonality, of which `has_residual_seasonality` is the summary.
_RESIDUAL_SEASONALITY = ("qs_adjusted", "seasonal_f_adjusted", "residual_seasonality")


def keys_at(depth: Depth) -> list[str]:
    included = _DEPTHS[: _DEPTHS.index(depth) + 1]
    return [key for key in TITLES if _SLOW.get(key, "quick") in included]


def _of_series(compute: Callable[[Parts], _Found]) -> lazy[_Found]:
    return lazy(lambda self: compute(self._parts))


def _of_components(compute: Callable[[Parts], _Found]) -> lazy[_Found | None]:
    return lazy(lambda self: compute(self._parts) if self._parts.decomposed else None)


def _of_model(compute: Callable[[Parts], _Found]) -> lazy[_Found | None]:
    return lazy(lambda self: compute(self._parts) if self._parts.model else None)


def _m(key: str) -> lazy[Finding | None]:
    return lazy(lambda self: self.m_statistics.get(key))


class Diagnostics:
    """Each key of `TITLES` is an attribute: a `Finding`, or None where the diagnostic does not apply.

    Example:
        >>> adjust(series, Spec()).diagnostics.has_identifiable_seasonality
        True
    """

    def __init__(self, result: Run) -> None:
        self._parts = Parts(result)

    def get(self, key: str) -> Finding | None:
        """The diagnostic of that key, or None where it does not apply."""
        if key not in TITLES:
            raise KeyError(key)
        finding: Finding | None = getattr(self, key)
        return finding

    def findings(self, depth: Depth = "release") -> tuple[Finding, ...]:
        """The diagnostics that apply, in the order of `TITLES`."""
        if depth not in _DEPTHS:
            raise ValueError(f"depth is {depth!r}; choose from {', '.join(_DEPTHS)}")
        return tuple(finding for key in keys_at(depth) if (finding := self.get(key)))

    def to_frame(self, depth: Depth = "release") -> pd.DataFrame:
        """A finding a row, by key."""
        import pandas as pd

        columns = ["key", "title", "statistic", "p_value", "grade", "verdict"]
        rows = [[getattr(finding, name) for name in columns] for finding in self.findings(depth)]
        return pd.DataFrame(rows, columns=columns).set_index("key")

    @property
    def has_residual_seasonality(self) -> bool:
        """Whether QS or either F test finds seasonality in the adjusted series at 1%."""
        return any(finding.failed for key in _RESIDUAL_SEASONALITY if (finding := self.get(key)))

    @property
    def has_identifiable_seasonality(self) -> bool:
        """False when X-11's combined test says "not present". With no decomposition, QS decides."""
        return not (self.identifiable_seasonality or self.qs_original).failed

    @lazy
    def si_ratios(self) -> Table | None:
        """The seasonal and the irregular together, as ratios unless the mode is additive."""
        parts = self._parts
        if not parts.decomposed:
            return None
        values = parts.tested_si.on(parts.axis)
        return Table(parts.axis, np.exp(values) if parts.result.mode == "logadd" else values)

    def spans(
        self,
        *,
        length: int | None = None,
        count: int | None = None,
        start: DateLike | None = None,
        factor_threshold: float = 3.0,
        change_threshold: float = 3.0,
        refit: bool = False,
    ) -> SlidingSpans | None:
        """`sliding_spans` with other options: `count` spans of `length` periods, compared from `start`."""
        from x11.diagnostics.stability.spans import sliding_spans

        thresholds = factor_threshold, change_threshold
        return sliding_spans(self._parts, length, count, self._date(start), thresholds, refit)

    def history(
        self, *, start: DateLike | None = None, lags: Sequence[int] = (), refit: bool = True
    ) -> RevisionHistory | None:
        """`revision_history` with other options. `lags` also keeps the estimates of that many periods on."""
        from x11.diagnostics.stability.history import revision_history, vintages

        return revision_history(
            self._parts, vintages(self._parts, self._date(start), refit, brief=True), lags
        )

    def _date(self, given: DateLike | None) -> Date | None:
        return None if given is None else date_on(given, self._parts.frequency)

    summary_measures = _of_components(SummaryMeasures)
    preliminary_seasonality = _of_components(presence.preliminary)

    stable_seasonality = _of_components(presence.stable)
    moving_seasonality = _of_components(presence.moving)
    kruskal_wallis = _of_components(presence.kruskal_wallis)
    qs_original = _of_series(lambda parts: leftovers.qs(parts, "original"))
    spectrum_original = _of_series(lambda parts: spectrum.spectrum(parts, "original"))
    friedman = _of_series(presence.friedman)
    fisher = _of_series(presence.fisher)

    residual_seasonality = _of_components(lambda parts: leftovers.residual_f(parts, recent=False))
    residual_seasonality_recent = _of_components(lambda parts: leftovers.residual_f(parts, recent=True))
    qs_adjusted = _of_components(lambda parts: leftovers.qs(parts, "adjusted"))
    qs_irregular = _of_components(lambda parts: leftovers.qs(parts, "irregular"))
    seasonal_f_adjusted = _of_components(lambda parts: leftovers.seasonal_f(parts, "adjusted"))
    seasonal_f_irregular = _of_components(lambda parts: leftovers.seasonal_f(parts, "irregular"))
    trading_day_adjusted = _of_components(lambda parts: leftovers.trading_day_f(parts, "adjusted"))
    trading_day_irregular = _of_components(lambda parts: leftovers.trading_day_f(parts, "irregular"))
    spectrum_adjusted = _of_components(lambda parts: spectrum.spectrum(parts, "adjusted"))
    spectrum_irregular = _of_components(lambda parts: spectrum.spectrum(parts, "irregular"))

    m1, m2, m3, m4, m5, m6 = _m("m1"), _m("m2"), _m("m3"), _m("m4"), _m("m5"), _m("m6")
    m7, m8, m9, m10, m11 = _m("m7"), _m("m8"), _m("m9"), _m("m10"), _m("m11")

    ljung_box = _of_model(lambda parts: residuals.ljung_box(parts.fit))
    normality = _of_model(lambda parts: residuals.normality(residuals.innovations(parts.fit)))
    homoskedasticity = _of_model(lambda parts: residuals.homoskedasticity(parts.fit))
    forecast_bias = _of_model(lambda parts: residuals.forecast_bias(parts.fit))
    forecast_error = _of_model(lambda parts: residuals.forecast_error(parts.fit))
    outlier_share = _of_model(lambda parts: residuals.outlier_share(parts.fit))
    qs_residuals = _of_model(lambda parts: leftovers.qs(parts, "residuals"))
    spectrum_residuals = _of_model(lambda parts: spectrum.spectrum(parts, "residuals"))

    @lazy
    def identifiable_seasonality(self) -> presence.CombinedTest | None:
        stable, moving, ranks = self.stable_seasonality, self.moving_seasonality, self.kruskal_wallis
        return presence.combined(stable, moving, ranks) if stable and moving and ranks else None

    @lazy
    def m_statistics(self) -> Mapping[str, Finding]:
        """Those of `m1` to `m11` that apply."""
        measures, combined = self.summary_measures, self.identifiable_seasonality
        return m.m_statistics(self._parts, measures, combined.statistic) if measures and combined else {}

    @lazy
    def q(self) -> m.Q | None:
        return m.q(self._parts, self.m_statistics, with_m2=True) if self.m_statistics else None

    @lazy
    def q2(self) -> m.Q | None:
        return m.q(self._parts, self.m_statistics, with_m2=False) if self.m_statistics else None

    @lazy
    def mcd(self) -> Finding | None:
        return m.mcd(self._parts, self.summary_measures) if self.summary_measures else None

    @lazy
    def skewness(self) -> Finding | None:
        return self.normality and residuals.skewness(self.normality)

    @lazy
    def quality_score(self) -> score.QualityScore | None:
        findings = (finding for key in score.WEIGHTS if (finding := self.get(key)))
        return score.quality_score(findings) if self._parts.decomposed else None

    @lazy
    def hegy(self) -> Hegy | None:
        from x11.diagnostics.seasonality.hegy import hegy

        return hegy(self._parts)

    @lazy
    @safe_interrupts()
    def likelihood(self) -> Likelihood | None:
        from x11.diagnostics.model.likelihood import likelihood

        return likelihood(self._parts) if self._parts.model else None

    @lazy
    def sliding_spans(self) -> SlidingSpans | None:
        return self._if_possible(self.spans)

    @lazy
    def revision_history(self) -> RevisionHistory | None:
        return self._if_possible(self.history)

    def _if_possible(self, study: Callable[[], _Found | None]) -> _Found | None:
        """A part of the series may defeat a model that suits the whole; `spans` and `history` say why."""
        try:
            return study() if self._parts.decomposed else None
        except AdjustmentError:
            return None


class Diagnosed(Run):
    """A run that keeps its diagnostics."""

    @property
    def name(self) -> object:
        """What the series is called, if anything."""
        return None

    @lazy
    def diagnostics(self) -> Diagnostics:
        return Diagnostics(self)
