"""The reports of a run. They are our own, but for the lines that statsmodels and R's seasonal look for."""

from __future__ import annotations

from collections.abc import Iterable
from html import escape

from x11.diagnostics.suite import Diagnosed
from x11.display.text import summary
from x11.spc.udg import best_five
from x11.spec import AutoModel, Predefined


def printout(title: str, result: Diagnosed, verdicts: Iterable[str]) -> str:
    """The `.out` file."""
    parts = [title, summary(result), *verdicts]
    if best := best_five(result):
        rows = (
            f"     Model # {n:2} : {t.candidate:<20} (BIC = {t.value:10.3f})" for n, t in enumerate(best, 1)
        )
        parts.append("  Best Five ARIMA Models\n\n" + "\n".join(rows))
    if result.model and isinstance(result.spec.arima, AutoModel):
        parts.append(f"  Final automatic model choice : {result.model.arima}")
        if Predefined("const") not in result.model.regressors:  # or any "Constant" above would count as one
            parts.append("  Mean is not significant.")
    return "\n\n".join(parts) + "\n"


def page(title: str, result: Diagnosed, verdicts: Iterable[str]) -> str:
    """The same, as X-13's HTML version names it."""
    lines = [f"<h1>{escape(title)}</h1>", f"<pre>{escape(summary(result))}</pre>"]
    lines += (f"<p>{escape(verdict)}</p>" for verdict in verdicts)
    if best := best_five(result):
        rows = (
            f'Model # {n:2} : {t.candidate} (<abbr title="Schwarz">BIC</abbr> = {t.value:.3f}) <br> '
            for n, t in enumerate(best, 1)
        )
        lines += ["<p>Best Five ARIMA Models</p>", "", "<p>", *rows, "</p>"]
    return html(title, lines)


def html(title: str, lines: Iterable[str]) -> str:
    head = f'<!DOCTYPE html>\n<html lang="en">\n<meta charset="utf-8">\n<title>{escape(title)}</title>'
    return "\n".join([head, *lines, "</html>\n"])


def log(title: str, result: Diagnosed) -> str:
    """The `.log` file: the main figures, whatever `savelog` asks for."""
    found, lines = result.diagnostics, [f"  Log of dessaz for {title}", ""]
    if fit := result.model:
        lines += [f"  ARIMA model : {fit.arima}", f"  AICC : {fit.aicc:12.4f}"]
    findings = {
        "Stable Seasonal F, D8 table ": found.stable_seasonality,
        **{f"  M{int(key[1:]):02}": finding for key, finding in found.m_statistics.items()},
        "  Q  ": found.q,
        "  Q2 ": found.q2,
    }
    lines += (f"  {name} : {each.statistic:10.3f}" for name, each in findings.items() if each)
    return "\n".join(lines) + "\n"
