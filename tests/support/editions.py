"""Releases built straight from the engine, with no store and no flow."""

import hashlib
from dataclasses import replace
from datetime import UTC, datetime

import numpy as np

import x11
from flows.demo.data import simulate
from models import Catalogue, ModelSet, Publication
from reports.layout.document import Bullets, Facts, Grid, Heading, KeyFigures, Notice, Paragraph, spans
from reports.release import Absent, Adjusted, Previous, Provenance, Release
from reports.release.series import Details, Figures, month_ordinal
from tests.support.shared import snapshot
from x11.aggregate import Aggregate, aggregate_all
from x11.core.axis import Axis


def build_release(publication, models, original, official=None, *, depth="quick", **fields):
    """Adjust the publication's series that `original` has; the others are missing."""
    present = {key: original[key] for key in publication.series if key in original}
    month = str(max(series.index[-1] for series in present.values()))
    results = {key: x11.adjust(series, models.spec(key, month)) for key, series in present.items()}
    found = aggregate_all(publication.totals, results, lambda key: models.model(key).aggregation)
    totals = {key: total for key, total in found.items() if isinstance(total, Aggregate)}
    results |= {key: total.result for key, total in totals.items()}
    digests = [hashlib.sha256(word.encode()).hexdigest() for word in ("reply", "data", "results")]
    release = Release(
        id=f"{publication.name}/{month}/r1",
        reference=month,
        created_at=datetime(2026, 5, 7, 12, 5, tzinfo=UTC),
        publication=publication,
        models=models,
        series={
            key: Adjusted.from_result(result, (official or {}).get(key), depth=depth)
            for key, result in results.items()
        },
        provenance=Provenance(
            "0.1.0",
            x11.ENGINE_VERSION,
            {"/home/analyst/source.csv": digests[0]},
            digests[1],
            models.fingerprint,
            publication.fingerprint,
            digests[2],
        ),
        absent={key: Absent("missing") for key in publication.series if key not in present},
        totals={key: total.summary for key, total in totals.items()},
    )
    return replace(release, **fields)


def shipped(name):
    catalogue = Catalogue()
    return catalogue.publication(name), catalogue.model_sets(name)[0]


def real_release(name, snapshot_name, **fields):
    return build_release(
        *shipped(name), snapshot(snapshot_name), snapshot(snapshot_name, "official"), **fields
    )


def simulated_release(name, through="2025-12", start="2004-01", **fields):
    publication, models = shipped(name)
    series = {
        key: simulate(key, through, start=start, regressors=models.spec(key, through).regressors)
        for key in publication.series
    }
    return build_release(publication, models, series, simulated=True, **fields)


def as_previous(release):
    return Previous(
        release.id, release.reference, {key: part.figures for key, part in release.series.items()}
    )


def made_up(values, end="2026-03", *, original=None, official=None):
    """Chosen figures: `values` is the adjusted series, and the original too unless that is given."""
    adjusted = np.array(values, dtype=float)
    axis = Axis(month_ordinal(end) + 1 - len(adjusted), len(adjusted))
    raw, ones = adjusted if original is None else np.array(original, dtype=float), np.ones(len(adjusted))
    theirs = None if official is None else np.array(official, dtype=float)
    return Adjusted(Figures(axis, raw, adjusted, adjusted, ones, ones, ones, theirs), Details("x11", "mult"))


def made_up_release(parts, series=None, *, publication=None, **fields):
    """A release of `made_up` series. `series` and `publication` hold keys of the publication's file."""
    entries = {key: {"label": key.title()} for key in parts} | (series or {})
    found = Publication.model_validate(
        {"name": "own", "title": "Teste", "series": entries, **(publication or {})}
    )
    month = max(part.figures.axis.label(part.figures.axis.length - 1) for part in parts.values())
    models = ModelSet.model_validate(
        {
            "name": "own-1",
            "publication": found.name,
            "first_month": "2000-01",
            "source": "Própria",
            "reason": "Primeiros modelos.",
            "default": {"decomposition": "multiplicative", "arima": "(0 1 1)(0 1 1)"},
        }
    )
    created = datetime(2026, 5, 7, 12, 5, tzinfo=UTC)
    release = Release(
        f"{found.name}/{month}/r1", month, created, found, models, parts, Provenance("0.1.0", "1")
    )
    return replace(release, **fields)


def words(document):
    """All that a document says, a block or a row a line, with ordinary spaces."""
    lines = [document.title, document.lead]
    for block in document.blocks:
        if isinstance(block, Grid):
            lines += [block.title, block.subtitle, " | ".join(column.title for column in block.columns)]
            lines += [" | ".join(cell.text for cell in row.cells) for row in block.rows] + [block.note]
        elif isinstance(block, Paragraph | Heading):
            lines.append(_plain(block.text))
        elif isinstance(block, Bullets | Notice):
            lines += map(_plain, block.items)
        elif isinstance(block, Facts):
            lines += [f"{name}: {_plain(value)}" for name, value in block.items]
        elif isinstance(block, KeyFigures):
            lines += [f"{item.label}: {item.value} {item.remark}".strip() for item in block.items]
    return "\n".join(lines).replace("\u00a0", " ")


def _plain(text):
    return "".join(span.text for span in spans(text))
