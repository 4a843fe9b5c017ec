"""The diagnostics under the keys and in the formats of X-13's `.udg` file."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, TypeAlias

import numpy as np

from x11.diagnostics.finding import Finding
from x11.diagnostics.model.residuals import correlogram_of, innovations
from x11.diagnostics.quality.summary_measures import SHARING, Moving, SummaryMeasures
from x11.diagnostics.seasonality.spectrum import SEASONAL, TRADING_DAY, Spectrum
from x11.diagnostics.suite import Diagnosed, Diagnostics
from x11.stats.tails import Outcome, ratio

if TYPE_CHECKING:
    from x11.diagnostics.stability.history import RevisionHistory
    from x11.diagnostics.stability.spans import SlidingSpans

Entries: TypeAlias = Iterator[tuple[str, str]]

_SHORT_NAMES = {"residuals": "rsd", "original": "ori", "adjusted": "sa", "irregular": "irr"}
_F2A: tuple[Moving, ...] = (
    "original", "adjusted", "irregular", "trend", "seasonal", "prior", "calendar", "mcd_average",
    "modified_original", "modified_adjusted", "modified_irregular",
)  # fmt: skip
_F2C: tuple[Moving, ...] = ("original", "irregular", "trend", "seasonal", "adjusted", "mcd_average")
_F2D: tuple[Moving, ...] = ("adjusted", "irregular", "trend", "mcd_average")
_Q_LIMIT, _ACF_LIMIT = 0.05, 1.6


def entries(result: Diagnosed, *, max_lag: int | None = None) -> dict[str, str]:
    """Write each as `f"{key}: {value}"`. `max_lag` is that of `check{}`."""
    found = result.diagnostics
    groups = [_residuals(result, max_lag), _qs(found), _spectra(found)]
    if result.decomposed and result.decomposition.method == "x11":
        groups[1:1] = [_summary_measures(found), _seasonality(result), _quality(found)]
    return {key: value for group in groups for key, value in group}


def span_entries(spans: SlidingSpans | None) -> dict[str, str]:
    if spans is None:
        return {"sspans": "failed"}
    first = spans.spans[0]
    found = {
        "sspans": "yes",
        "ssa": f"{len(spans.spans):5}{first.length:5}{first.start.period:5}{first.start.year:5}",
    }
    if spans.runs[0].decomposition.method == "x11":
        tests = [Diagnostics(run) for run in spans.runs]
        for key, name in (
            ("ssfstab", "stable_seasonality"),
            ("ssfmov", "moving_seasonality"),
            ("ssm7", "m7"),
        ):
            found[key] = _row((getattr(each, name).statistic for each in tests), "10.2f")
    level = {"c": spans.adjusted} if spans.runs[0].mode == "add" else {"a": spans.factors}
    compared = {**level, "d": spans.changes, "e": spans.yearly_changes}
    for letter, each in compared.items():
        found[f"s2.{letter}.per"] = f"{each.flagged:3}  {each.compared:3}  {each.percent:7.3f}"
    return found


def history_entries(history: RevisionHistory, followed: Mapping[str, Sequence[int]]) -> dict[str, str]:
    """`followed` has the words of `history{estimates}`, each with its lags."""
    tables = {
        "sadj": ("r01", history.adjusted),
        "sadjchng": ("r02", history.changes),
        "trend": ("r04", history.trend),
        "trendchng": ("r05", history.trend_changes),
        "seasonal": ("r06", history.seasonal),
    }
    found = {}
    for word, lags in followed.items():
        name, each = tables[word]
        found[f"{name}.lag00.aar.all"] = f"{each.mean_size:.10E}"
        for lag in lags:
            if (remaining := each.remaining(lag)[:-lag]).size:
                found[f"{name}.lag{lag:02}.aar.all"] = f"{np.abs(remaining).mean():.10E}"
    return found


def _residuals(result: Diagnosed, max_lag: int | None) -> Entries:
    fit, shape = result.model, result.diagnostics.normality
    if fit is None:
        return
    values = innovations(fit)
    lags = min(max_lag or 2 * fit.axis.frequency, len(values) - 1)
    correlogram = correlogram_of(fit, lags)
    tests = {lag: test for lag in range(1, lags + 1) if (test := correlogram.ljung_box(lag))}
    failed = {
        lag: f"{test.statistic:7.3f}     {lag - correlogram.parameters:3}     {test.p_value:6.3f}"
        for lag, test in tests.items()
        if test.p_value < _Q_LIMIT
    }
    yield from _by_lag("lbq", "lblags", failed)
    pacf_errors = np.full(lags, correlogram.pacf_error)
    for name, found, errors in (
        ("sigacf", correlogram.acf, correlogram.acf_errors),
        ("sigpacf", correlogram.pacf, pacf_errors),
    ):
        pairs = enumerate(zip(found, errors, strict=True), 1)
        large = {
            lag: f"{r:7.4f}     {s:7.4f}   {r / s:7.4f}" for lag, (r, s) in pairs if abs(r) > _ACF_LIMIT * s
        }
        yield from _by_lag(name, f"{name}lags", large)
    if shape:
        yield from (("skewness", f"{shape.skewness:9.4f}"), ("a", f"{shape.geary:9.4f}"))
        yield "kurtosis", f"{shape.kurtosis:9.4f}"
    steps = np.diff(values)
    yield "durbinwatson", f"{ratio(steps @ steps, values @ values):.7E}"


def _by_lag(name: str, listing: str, lines: dict[int, str]) -> Entries:
    yield f"n{name}", f"{len(lines):3}"
    yield from ((f"{name}${lag:02}", line) for lag, line in lines.items())
    yield listing, " ".join(map(str, lines)) or "0"


def _summary_measures(found: Diagnostics) -> Entries:
    measures: SummaryMeasures | None = found.summary_measures
    assert measures is not None
    whole = measures.average_change("modified_original") ** 2
    shares = [100 * measures.change_shares[name] for name in SHARING]
    covered = [100 * ratio(*pair) for pair in zip(measures.squared_changes, whole, strict=True)]
    tables = (
        ("a", "15.7E", [measures.average_change(name) for name in _F2A]),
        ("b", "7.2f", [*shares, np.full(len(whole), 100.0), np.array(covered)]),
        ("c", "15.7E", [column for name in _F2C for column in measures.signed_change(name)]),
    )
    for letter, style, columns in tables:
        for span, row in enumerate(np.column_stack(columns), 1):
            yield f"f2.{letter}{span:02}", _row(row, style)
    yield "f2.d", _row(map(measures.run_length, _F2D), "7.2f")
    yield "f2.e", _row(measures.ic_ratios, "7.2f")
    yield "f2.mcd", f"{measures.mcd:7}"
    variances = list(measures.variance_shares.values())
    yield "f2.f", _row([*variances, sum(variances)], "7.2f")
    yield "f2.g", _row(measures.irregular_autocorrelations, "7.2f")


def _seasonality(result: Diagnosed) -> Entries:
    found = result.diagnostics
    yield "f2.ic", f"{result.decisions['ic_ratio']:11.2f}"
    yield "f2.is", f"{result.decisions['msr']:11.2f}"
    tests: dict[str, Finding | Outcome | None] = {
        "f2.fsb1": found.preliminary_seasonality,
        "f2.fsd8": found.stable_seasonality,
        "f2.kw": found.kruskal_wallis,
        "f2.msf": found.moving_seasonality,
    }
    for key, test in tests.items():
        if test:
            yield key, f"{test.statistic:10.3f} {100 * (test.p_value or 0):7.2f}"
    yield "f2.idseasonal", "yes" if found.has_identifiable_seasonality else "no"
    for key, test in (("d11.f", found.residual_seasonality), ("d11.3y.f", found.residual_seasonality_recent)):
        if test:
            yield key, f"{test.statistic:14.5f} {100 * (test.p_value or 0):13.5f}"


def _quality(found: Diagnostics) -> Entries:
    for key, finding in found.m_statistics.items():
        yield f"f3.m{int(key[1:]):02}", f"{finding.statistic:6.3f}"
    if found.q and found.q2:
        yield from (("f3.q", f"{found.q.statistic:5.2f}"), ("f3.qm2", f"{found.q2.statistic:5.2f}"))
        yield "f3.fail", f"{len(found.q.failures):2}"


def _qs(found: Diagnostics) -> Entries:
    tests = {
        "ori": found.qs_original,
        "rsd": found.qs_residuals,
        "sadj": found.qs_adjusted,
        "irr": found.qs_irregular,
    }
    whole: dict[str, Finding | Outcome | None] = {}
    recent: dict[str, Finding | Outcome | None] = {}
    for name, test in tests.items():
        if test:
            whole |= {f"qs{name}": test, f"qs{name}evadj": test.modified}
            recent |= {f"qss{name}": test.recent, f"qss{name}evadj": test.recent_modified}
    for key, outcome in (whole | recent).items():
        if outcome:
            yield key, f"{outcome.statistic:15.5f} {outcome.p_value:10.5f}"


def _spectra(found: Diagnostics) -> Entries:
    spectra: dict[str, Spectrum] = {
        short: spectrum
        for name, short in _SHORT_NAMES.items()
        if (spectrum := getattr(found, f"spectrum_{name}"))
    }
    for name, spectrum in spectra.items():
        yield from ((f"spc{name}.{key}", value) for key, value in _peaks(spectrum))
    if spectra:
        expected = "ori" if found.summary_measures else None
        weekly = [name for name, each in spectra.items() if each.trading_day_peaks]
        seasonal = [name for name, each in spectra.items() if each.seasonal_peaks and name != expected]
        yield "peaks.seas", " ".join(seasonal) or "none"
        yield "peaks.td", " ".join(weekly) or "none"


def _peaks(spectrum: Spectrum) -> Entries:
    yield "median", f"{np.median(spectrum.decibels):.9E}"
    yield "range", f"{np.ptp(spectrum.decibels):.9E}"
    highest = "no"
    for letter, labels in (("t", TRADING_DAY), ("s", SEASONAL)):
        peaks = {label: spectrum.peaks[label] for label in labels if label in spectrum.peaks}
        for label, peak in peaks.items():
            yield label, f"{peak.stars:6.1f} {'+' * peak.above_median}" if peak.stars > 0 else "nopeak"
        heights = {
            label: peak.decibels for label, peak in peaks.items() if peak.stars > 0 and peak.above_median
        }
        dominant = max(heights, key=heights.__getitem__, default="no")
        if peaks:
            yield f"{letter}.dom", dominant
        if heights and heights[dominant] > spectrum.decibels.max() - 1e-9:
            highest = dominant
    yield "dom", highest


def _row(values: Iterable[float], style: str) -> str:
    return " ".join(format(value, style) for value in values)
