"""A total's rates, split among the finest parts that the publication declares."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass

from reports.edition.edition import Edition
from reports.edition.view import SeriesView
from reports.release.composition import Composition, compose
from reports.text.language import rounded
from x11.core.axis import Table

DIGITS = 2
RATES = ("monthly", "yearly", "year_to_date")


@dataclass(frozen=True)
class Split:
    """One rate of a total. All are rounded as printed, and the residual makes them add up."""

    rate: float
    parts: Mapping[str, float]

    @property
    def residual(self) -> float:
        return rounded(self.rate - sum(self.parts.values()), DIGITS)


@dataclass(frozen=True)
class Contributions:
    weights: Mapping[str, float]
    #: Those of the total and of each subtotal that was opened.
    compositions: Mapping[str, Composition]
    #: By the names of `RATES`, where the data allow.
    splits: Mapping[str, Split]


def contributions(edition: Edition) -> dict[str, Contributions]:
    """Of each total that leads the bulletin or is a part of no other."""
    raw = {
        key: Table(view.axis, view.figures.original) for key, view in edition.views.items() if view.is_current
    }
    composed = {total.series: each for total in edition.publication.totals if (each := compose(total, raw))}
    inner = {part for each in composed.values() for part in each.weights}
    found = {}
    for key in (key for key in composed if key in edition.headlines or key not in inner):
        weights, opened = _leaves(key, composed)
        splits = {name: _split(edition, key, weights, name) for name in RATES}
        found[key] = Contributions(
            weights, opened, {n: s for n, s in splits.items() if math.isfinite(s.residual)}
        )
    return {key: each for key, each in found.items() if each.splits}


def _leaves(key: str, composed: Mapping[str, Composition]) -> tuple[dict[str, float], dict[str, Composition]]:
    weights, opened = dict[str, float](), {key: composed[key]}
    for part, weight in composed[key].weights.items():
        inner, more = _leaves(part, composed) if part in composed else ({part: 1.0}, {})
        opened |= more
        for leaf, share in inner.items():
            weights[leaf] = weights.get(leaf, 0.0) + weight * share
    return weights, opened


def _split(edition: Edition, key: str, weights: Mapping[str, float], name: str) -> Split:
    """A part's contribution is its weighted change, as a share of the total's level before."""
    total = edition.views[key]
    before = _levels(total, name)[0]
    scale = (100 / before if before > 0 else math.nan) if total.rates.percent else 1.0
    parts = {}
    for part, weight in weights.items():
        then, now = _levels(edition.views[part], name)
        parts[part] = rounded(scale * weight * (now - then), DIGITS)
    return Split(rounded(total.at(getattr(total.rates, name)), DIGITS), parts)


def _levels(view: SeriesView, name: str) -> tuple[float, float]:
    """The two levels that the rate compares."""
    if name == "monthly":
        return view.at(view.figures.published, 1), view.at(view.figures.published)
    months = view.now % 12 + 1 if name == "year_to_date" else 1
    then, now = (
        sum(view.at(view.figures.original, lag + back) for back in range(months)) / months for lag in (12, 0)
    )
    return then, now
