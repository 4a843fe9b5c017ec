"""Documents as tagged PDF/A, through a Typst template that the user can replace.

The template gets the document as JSON, so that no text is ever read as Typst markup.
"""

from __future__ import annotations

import json
import re
import shutil
import tempfile
from collections.abc import Mapping, Sequence
from dataclasses import fields, is_dataclass, replace
from pathlib import Path
from typing import Any

from reports.edition.edition import Edition
from reports.errors import ReportError
from reports.layout.charts import HEIGHT, Bars, Chart
from reports.layout.document import Cell, Document, Grid, Span
from reports.render.colours import readable
from reports.render.fonts import FONT_FILES, printable
from reports.render.html import Frame, logo_name
from reports.render.typesetting import Failure, typeset
from reports.text.language import TEMPLATES, Language, in_brasilia
from reports.text.settings import Settings, read_text

_MAIN, _FIGURES = "document.typ", "figures.typ"
#: Dots an inch.
_DOTS = 200


def pdf(document: Document, frame: Frame, edition: Edition) -> bytes:
    """The same release, settings and versions give the same bytes."""
    root = edition.settings.url or edition.root
    # Templates know two tones of mark, and a correction takes the draft's.
    marks = [
        replace(
            mark,
            kind="draft" if mark.kind == "superseded" else mark.kind,
            links=[replace(link, href=root + link.href, style="strong") for link in mark.links],
        )
        for mark in frame.marks
    ]
    data = {"document": document, "frame": replace(frame, marks=marks)}
    stamp = int(in_brasilia(edition.release.created_at).timestamp())
    printed: bytes = _compiled(_MAIN, data, edition, pdf_standards=["a-2a", "ua-1"], timestamp=stamp)
    return printed


def pictures(figures: Sequence[Chart | Bars], edition: Edition) -> list[bytes]:
    """Each as a PNG, drawn as in the PDF."""
    drawn = _compiled(_FIGURES, {"figures": figures}, edition, format="png", ppi=_DOTS) if figures else []
    return drawn if isinstance(drawn, list) else [drawn]


def _compiled(template: str, content: Mapping[str, object], edition: Edition, **options: Any) -> Any:
    say, settings = edition.say, edition.settings
    data = {
        **{name: _plain(value, say) for name, value in content.items()},
        "lang": say.tag.split("-"),
        "colour": settings.colour,
        "ink": readable(settings.colour),
        "logo": settings.logo and logo_name(settings.logo),
        "page": printable(say("page.number", page="{page}", pages="{pages}")),
    }
    with tempfile.TemporaryDirectory(prefix="dessaz-") as name:
        folder = Path(name)
        _gather(folder, settings)
        (folder / "document.json").write_text(json.dumps(data), encoding="utf-8")
        fonts = [str(folder / "fonts")]
        printed = typeset(
            str(folder / template), root=name, font_paths=fonts, ignore_system_fonts=True, **options
        )
    if isinstance(printed, Failure):
        raise ReportError(_explained(printed, settings))
    return printed


def _explained(error: Failure, settings: Settings) -> str:
    """With the line of the user's template at fault, or else the files of theirs that may be."""
    own = _own_templates(settings)
    for path in own:
        if found := re.search(rf"(?<!dessaz[/\\])\b{re.escape(path.name)}:(\d+)", error.diagnostic):
            return f"{path}, line {found[1]}: {error.message}"
    suspects = " and ".join(str(path) for path in (*own, settings.logo) if path)
    return f"the PDF could not be made: {error.message}" + (f"; check {suspects}" if suspects else "")


def _gather(folder: Path, settings: Settings) -> None:
    """Typst reads nothing outside one folder."""
    for target in (folder, folder / "dessaz"):
        target.mkdir(exist_ok=True)
        for path in TEMPLATES.glob("*.typ"):
            shutil.copyfile(path, target / path.name)
    for path in _own_templates(settings):
        (folder / path.name).write_text(read_text(path), encoding="utf-8")
    (folder / "fonts").mkdir()
    own_fonts = sorted(settings.templates.glob("*.[ot]tf")) if settings.templates else []
    for path in (*FONT_FILES, *own_fonts):
        shutil.copyfile(path, folder / "fonts" / path.name)
    if settings.logo:
        shutil.copyfile(settings.logo, folder / logo_name(settings.logo))


def _own_templates(settings: Settings) -> list[Path]:
    return sorted(settings.templates.glob("*.typ")) if settings.templates else []


def _plain(value: Any, say: Language) -> Any:
    """As JSON has it. A cell or a span with nothing but text is that text."""
    if isinstance(value, str):
        return printable(value)
    if isinstance(value, list | tuple):
        return [_plain(item, say) for item in value]
    if isinstance(value, Cell) and not (value.detail or value.grade or value.strong):
        return printable(value.text)
    if isinstance(value, Span) and not (value.style or value.lang or value.grade):
        return printable(value.text)
    if isinstance(value, Chart):
        return _chart(value, say)
    if not is_dataclass(value):
        return value
    found = {field.name: _plain(getattr(value, field.name), say) for field in fields(value)}
    if isinstance(value, Grid):
        found["groups"] = _plain(value.groups, say)
    if isinstance(value, Bars):
        found |= {"zero": value.zero, "extents": [value.extent(bar) for bar in value.bars]}
    return {"kind": getattr(value, "kind", ""), **found}


def _chart(chart: Chart, say: Language) -> dict[str, Any]:
    """Places are shares of the plot's width, and of its height from the top."""
    count, scale = len(chart.labels), chart.scale
    traces = [
        {
            "name": printable(trace.name),
            "shape": trace.shape,
            "pen": pen._asdict(),
            "runs": [[((x + 0.5) / count, y / HEIGHT) for x, y in run] for run in chart.runs(trace)],
        }
        for trace, pen in zip(chart.traces, chart.pens, strict=True)
    ]
    return {
        **{name: printable(getattr(chart, name)) for name in ("kind", "title", "subtitle", "note")},
        "description": printable(chart.description or chart.title),
        "short": chart.short,
        "step": 1 / count,
        "baseline": None if chart.baseline is None else scale.height(chart.baseline) / HEIGHT,
        "levels": [(scale.height(tick.at) / HEIGHT, tick.label) for tick in scale.ticks(say)],
        "ticks": [((tick.at + 0.5) / count, printable(tick.label)) for tick in chart.ticks],
        "traces": traces,
    }
