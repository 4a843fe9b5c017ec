"""What the text and the notebook summaries both say."""

from __future__ import annotations

from x11.core.axis import UNITS
from x11.diagnostics import Finding
from x11.diagnostics.suite import NEVER_FAIL, Diagnosed, keys_at
from x11.spec import Interval, Outlier

COEFFICIENT_COLUMNS = ("Coefficient", "Estimate", "Std. error", "t")
_MODES = {
    "mult": "multiplicative",
    "add": "additive",
    "logadd": "log-additive",
    "pseudoadd": "pseudo-additive",
}
#: Shown whatever they say. The others are shown when they fail.
_HEADLINES = ("identifiable_seasonality", "qs_adjusted", "q", "ljung_box", "likelihood", "quality_score")


def title(result: Diagnosed) -> str:
    what = "Seasonal adjustment" if result.decomposed else "regARIMA model"
    name = result.name
    return what if name is None else f"{what} of {name}"


def facts(result: Diagnosed) -> dict[str, str]:
    axis, fit = result.axis, result.model
    unit = UNITS.get(axis.frequency, "period") + "s"
    found = {"Span": f"{axis.label(0)} to {axis.label(axis.length - 1)}, {axis.length} {unit}"}
    if result.decomposed:
        found["Method"] = _method(result)
    if fit:
        scale = f"{fit.power} transform" if fit.power else "logs" if fit.log else "levels"
        found["Model"] = f"{fit.arima} on the {scale}, AICC {fit.aicc:.2f}"
        outliers = [each for each in fit.regressors if isinstance(each, Outlier | Interval)]
        found["Regressors"] = " ".join(each.name for each in fit.regressors if each not in outliers)
        found["Outliers"] = " ".join(each.label(axis.frequency) for each in outliers)
        for each in fit.transfers:
            response = " ".join(f"{value:.3g}" for value in each.impulse_response(each.regressor.delay + 8))
            line = f"{each.regressor.label(axis.frequency)}: {response} ..., in all {each.gain:.3g}. "
            found["Responses"] = found.get("Responses", "") + line
    if result.decomposed:
        before, last = result.decomposed.adjusted[-2:]
        change = f"{100 * (last / before - 1):+.1f}%" if before > 0 else f"{last - before:+.4g}"
        found["Latest"] = f"{last:.6g} adjusted, {change} on the {unit[:-1]} before"
    return {name: text for name, text in found.items() if text}


def coefficients(result: Diagnosed) -> list[tuple[str, ...]]:
    """Under `COEFFICIENT_COLUMNS`."""
    return [
        (each.name, f"{each.value:.4g}", *_precision(each.standard_error, each.t_value, each.fixed))
        for each in (result.model.coefficients if result.model else ())
    ]


def headlines(result: Diagnosed) -> list[Finding]:
    findings = (result.diagnostics.get(key) for key in keys_at("release") if key not in NEVER_FAIL)
    return [each for each in findings if each and (each.key in _HEADLINES or each.failed)]


def figures(finding: Finding) -> tuple[str, str]:
    """The statistic and the p-value."""
    statistic, p_value = finding.statistic, finding.p_value
    printed = f"{statistic:.0f}" if finding.key in ("mcd", "quality_score") else f"{statistic:.2f}"
    return printed, "" if p_value is None else f"{p_value:.3f}" if p_value >= 0.001 else "<0.001"


def _precision(standard_error: float, t_value: float, fixed: bool) -> tuple[str, str]:
    if not standard_error:
        return "fixed" if fixed else "", ""
    return f"{standard_error:.3g}", f"{t_value:.2f}"


def _method(result: Diagnosed) -> str:
    name, decisions = result.decomposition.method, result.decisions
    text = f"{'X-11' if name == 'x11' else name}, {_MODES[result.mode]}"
    if name == "x11":
        seasonal = str(decisions["seasonal_filter"]).replace("s3x", "3x")
        text += f"; {seasonal} seasonal filter, {decisions['henderson']}-term Henderson"
    return text
