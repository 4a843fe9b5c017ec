"""Which of a new publication's series are the weighted sums of which others."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

from models import Publication, Total
from reports.release.composition import compose
from x11.core.axis import Table

#: SIDRA's code for the wholesale of food, which joined extended retail in 2023.
_WHOLESALE = (85, 56741)


def find_totals(
    publication: Publication, raw: Mapping[str, Table], shipped: Sequence[Publication]
) -> tuple[Total, ...]:
    """A list of parts is kept only if the raw figures bear it out."""
    known = {total.series.rpartition(".")[0]: total for each in shipped for total in each.totals}
    found = []
    for table in (table for table in publication.tables if table.by == "activity"):
        for key in (row.series for row in table.rows if row.role == "total"):
            pattern = known.get(key.rpartition(".")[0])
            lists = [*(_like(pattern, key, publication) if pattern else ()), table.items]
            totals = (Total(series=key, parts=parts) for parts in lists if len(parts) > 1)
            borne_out = (each for each in totals if (made := compose(each, raw)) and made.adds_up)
            if total := next(borne_out, None):
                found.append(total)
            elif pattern and pattern.series == key and pattern.rest and raw.keys() >= set(pattern.parts):
                found.append(pattern)
    return tuple(found)


def _like(pattern: Total, key: str, publication: Publication) -> Iterator[tuple[str, ...]]:
    """The parts that the total has for Brazil, of which a state may survey only some."""
    place, series = key.rpartition(".")[2], publication.series
    parts = tuple(own for part in pattern.parts if (own := f"{part.rpartition('.')[0]}.{place}") in series)
    if pattern.rest:
        rest = (
            other
            for other, each in series.items()
            if each.sidra
            and _WHOLESALE in each.sidra.classifications.items()
            and other.split(".")[1] == key.split(".")[1]
        )
        yield (*parts, *rest)
    yield parts
