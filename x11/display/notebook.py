"""The summary as HTML. Styles are inline and take the text's colour, so that any notebook theme suits."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from html import escape

import numpy as np

from x11.diagnostics import Finding
from x11.diagnostics.suite import Diagnosed
from x11.display import content
from x11.display.figure import ADJUSTED, ORIGINAL

_GRADE_COLOURS = {"good": "#1b7837", "uncertain": "#8a6100", "bad": "#c2410c", "severe": "#b2182b"}
_WIDTH, _HEIGHT, _LEFT, _TOP, _BOTTOM = 760, 200, 56, 22, 20


def html(result: Diagnosed) -> str:
    """Example:
    >>> "<table" in html(adjust(series, Spec()))
    True
    """
    facts = (_row([f"<b>{name}</b>", escape(text)]) for name, text in content.facts(result).items())
    parts = [
        f'<p style="font-size:1.15em;margin:.3em 0"><b>{escape(content.title(result))}</b></p>',
        _table(facts),
        _chart(result) if result.decomposed else "",
        _findings(content.headlines(result)),
        *(f"<p><b>Notice:</b> {escape(notice)}</p>" for notice in result.notices),
    ]
    if rows := content.coefficients(result):
        lines = (_row(map(escape, row), numeric=(1, 2, 3)) for row in rows)
        parts.append(
            _folded("Coefficients", _table([_header(content.COEFFICIENT_COLUMNS, (1, 2, 3)), *lines]))
        )
    parts.append(_folded("All diagnostics", _findings(result.diagnostics.findings())))
    return f'<div style="max-width:56em">{"".join(parts)}</div>'


def _findings(findings: Iterable[Finding]) -> str:
    rows = [_header(("Diagnostic", "Value", "p", "Grade", "Verdict"), (1, 2))]
    for each in findings:
        style = f"background:{_GRADE_COLOURS[each.grade]};color:#fff;border-radius:.3em;padding:0 .4em"
        texts = map(escape, (each.title, *content.figures(each)))
        rows.append(
            _row([*texts, f'<span style="{style}">{each.grade}</span>', escape(each.verdict)], (1, 2))
        )
    return _table(rows)


def _table(rows: Iterable[str]) -> str:
    style = "border-collapse:collapse;margin:.5em 0;table-layout:auto;color:inherit;font-size:inherit"
    return f'<table style="{style}">{"".join(rows)}</table>'


def _header(names: Sequence[str], numeric: Sequence[int]) -> str:
    return _row(names, numeric, "th")


def _row(cells: Iterable[str], numeric: Sequence[int] = (), tag: str = "td") -> str:
    style = "padding:.15em .6em;vertical-align:top;text-align"
    aligned = (
        f'<{tag} style="{style}:{"right" if column in numeric else "left"}">{cell}</{tag}>'
        for column, cell in enumerate(cells)
    )
    return f"<tr>{''.join(aligned)}</tr>"


def _folded(label: str, body: str) -> str:
    return f'<details><summary style="cursor:pointer">{label}</summary>{body}</details>'


def _chart(result: Diagnosed) -> str:
    """Drawn by hand because importing matplotlib would add a second to the first result shown."""
    axis = result.axis
    lines = {ORIGINAL: result.preadjusted.original, ADJUSTED: result.decomposition.adjusted}
    low, high = min(v.min() for v in lines.values()), max(v.max() for v in lines.values())
    xs = np.linspace(_LEFT, _WIDTH - 16, axis.length)
    shapes = []
    for colour, values in lines.items():
        ys = np.interp(values, (low, high), (_HEIGHT - _BOTTOM, _TOP))
        points = " ".join(f"{x:.1f},{y:.1f}" for x, y in zip(xs, ys, strict=True))
        shapes.append(f'<polyline points="{points}" fill="none" stroke="{colour}" stroke-width="1.4"/>')
    januaries = np.flatnonzero(axis.periods == 1)
    labels = [
        (xs[i], _HEIGHT - 4, "middle", str(axis.years[i])) for i in januaries[:: len(januaries) // 12 + 1]
    ]
    labels += [
        (_LEFT - 6, _TOP + 4, "end", f"{high:.4g}"),
        (_LEFT - 6, _HEIGHT - _BOTTOM, "end", f"{low:.4g}"),
    ]
    shapes += [f'<text x="{x:.0f}" y="{y}" text-anchor="{side}">{text}</text>' for x, y, side, text in labels]
    shapes.append(
        f'<text x="{_LEFT}" y="11"><tspan fill="{ORIGINAL}">━</tspan> original '
        f'<tspan fill="{ADJUSTED}" dx="10">━</tspan> adjusted</text>'
    )
    return (
        f'<svg viewBox="0 0 {_WIDTH} {_HEIGHT}" role="img" aria-label="The original and the adjusted series" '
        f'style="width:100%;max-width:{_WIDTH}px;font-size:11px" fill="currentColor">{"".join(shapes)}</svg>'
    )
