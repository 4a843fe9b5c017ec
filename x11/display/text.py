"""The summary as plain text."""

from __future__ import annotations

from textwrap import fill

from x11.diagnostics.suite import Diagnosed
from x11.display import content

_WIDTH = 100


def summary(result: Diagnosed) -> str:
    """The model, the main verdicts and whatever fails, as text.

    Example:
        >>> print(summary(adjust(series, Spec())))
        Seasonal adjustment ...
    """
    facts = [_hanging(f"{name:<12}", text) for name, text in content.facts(result).items()]
    findings = []
    for finding in content.headlines(result):
        statistic, p_value = content.figures(finding)
        figures = f"{statistic}, p {p_value}" if p_value else statistic
        findings.append(_hanging(f"{finding.grade:<12}", f"{finding.title}: {figures}. {finding.verdict}"))
    notices = [_hanging(f"{'Notice':<12}", notice) for notice in result.notices]
    blocks = [[content.title(result)], facts, _coefficients(result), findings, notices]
    return "\n\n".join("\n".join(block) for block in blocks if block)


def _hanging(label: str, text: str) -> str:
    if len(line := label + text) <= _WIDTH and text == " ".join(text.split()) != "":
        return line
    return fill(
        text, _WIDTH, initial_indent=label, subsequent_indent=" " * len(label), break_on_hyphens=False
    )


def _coefficients(result: Diagnosed) -> list[str]:
    rows = content.coefficients(result)
    if not rows:
        return []
    rows.insert(0, content.COEFFICIENT_COLUMNS)
    width = max(len(row[0]) for row in rows)
    return [(f"{name:<{width}}" + "".join(f"{cell:>13}" for cell in cells)).rstrip() for name, *cells in rows]
