"""X-11's automatic choices and the ratios behind them, as data."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from x11.passes.filters import NO_RATIO, Filters, Trend, moving_seasonality
from x11.passes.iteration import PassB, PassC, PassD
from x11.passes.prior import Regressions
from x11.spec.passes import X11, Pinned


def pin(options: X11, decisions: Mapping[str, Any], *, coefficients: bool = True) -> X11:
    """The options with every automatic choice answered as in `decisions`, which a run of them gave.

    On the same series the numbers do not change. On a longer or revised one, the filters do not.
    With `coefficients=False`, a regression on the irregular is still estimated afresh.

    Example:
        >>> pin(X11(), adjust(series, Spec()).decisions).pinned.seasonal
        's3x5'
    """
    regressions = tuple(
        tuple((key.removeprefix(table), value) for key, value in decisions.items() if key.startswith(table))
        for table in ("b15_", "c15_")
        if coefficients and options.regression and options.regression.estimates
    )
    pinned = Pinned(
        "fallback" if decisions["msr_fallback"] else decisions.get("msr_filter", "s3x5"),
        tuple(int(decisions[f"henderson{table}"]) for table in ("_b7", "_c7", "_d7", "")),
        (decisions.get("sigma_b4") == "month", decisions["sigma"] == "month"),
        regressions,
    )
    return replace(options, pinned=pinned)


class Decisions(Mapping[str, str | int | float]):
    """Written out on first use, since most runs of a search or a backtest never look."""

    def __init__(
        self,
        filters: Filters,
        passes: tuple[PassB, PassC, PassD],
        final_trend: Trend,
        regressions: Regressions,
    ) -> None:
        self._filters, self._passes = filters, passes
        self._final_trend, self._regressions = final_trend, regressions

    @cached_property
    def _all(self) -> dict[str, str | int | float]:
        with np.errstate(all="ignore"):
            found = self._filter_choices() | self._regression_estimates()
        # A month that is always zero has no relative changes.
        return {
            name: NO_RATIO if isinstance(value, float) and not math.isfinite(value) else value
            for name, value in found.items()
        }

    def _filter_choices(self) -> dict[str, str | int | float]:
        filters, (b, c, d), final = self._filters, self._passes, self._final_trend
        choice = d.choice
        irregular, seasonal, counts = filters.yearly_changes(d.si[: filters.observed.stop]).tolist()
        too_short = filters.axis.length < 5 * filters.period and not filters.options.sfshort
        names = choice.filters if len(set(choice.filters)) > 1 else choice.filters[:1]
        by_month = c.end.months_differ or filters.options.calendarsigma == "all"
        found: dict[str, str | int | float] = {
            "seasonal_filter": " ".join(names),
            "msr_fallback": int(choice.source == "fallback"),
            "short_span": int(too_short),
            "msr": moving_seasonality(sum(irregular), sum(seasonal)),
            "henderson": final.terms,
            "ic_ratio": final.ic_ratio,
            "sigma": "group"
            if filters.options.calendarsigma == "select"
            else "month"
            if by_month
            else "moving",
        }
        if choice.source != "spec":
            found["msr_filter"] = choice.filters[filters.asked.index("msr")]
        if filters.options.calendarsigma == "signif":
            found["sigma_b4"] = "month" if b.months_differ else "moving"
        found |= {f"msr_trial_{number}": msr for number, msr in enumerate(choice.trials, 1)}
        for table, trend in (("b7", b.trend), ("c7", c.trend), ("d7", d.trend)):
            found |= {f"henderson_{table}": trend.terms, f"ic_ratio_{table}": trend.ic_ratio}
        scale = 1 if filters.mode == "add" else 100
        for month, (noise, drift, count) in enumerate(zip(irregular, seasonal, counts, strict=True), 1):
            found[f"msr_{month:02}"] = moving_seasonality(noise, drift)
            found[f"irregular_change_{month:02}"] = scale * noise / count
            found[f"seasonal_change_{month:02}"] = scale * drift / count
        return found

    def _regression_estimates(self) -> dict[str, str | int | float]:
        found: dict[str, str | int | float] = {}
        for letter, estimate in self._regressions.estimates.items():
            found |= {f"{letter}15_{name}": value for name, value in estimate.coefficients.items()}
            if fit := estimate.fit:
                errors = zip(fit.names, fit.standard_errors.tolist(), strict=True)
                found |= {f"se_{letter}15_{name}": error for name, error in errors}
                found[f"variance_{letter}15"] = fit.variance
                for row in sorted(fit.outliers):
                    key = f"outlier_{letter}15_AO{estimate.span.date(row).label(estimate.span.frequency)}"
                    found[key] = float(fit.errors[row])
                    found[f"se_{key}"] = math.sqrt(fit.variance * (1 + fit.leverages[row]))
                extremes = sorted({*np.flatnonzero(estimate.excluded).tolist(), *fit.outliers})
                found[f"extremes_{letter}14"] = " ".join(map(estimate.span.label, extremes))
        return found

    def __getitem__(self, name: str) -> str | int | float:
        return self._all[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._all)

    def __len__(self) -> int:
        return len(self._all)

    def __repr__(self) -> str:
        return repr(self._all)
