"""The original, adjusted and trend series as an SDMX-CSV 2.0 data message."""

from __future__ import annotations

from collections.abc import Iterator

from reports.data.tabular import number_cells, period_cells
from reports.edition.edition import Edition, safe_name

AGENCY, VERSION = "DESSAZ", "1.0"
DIMENSIONS = ("FREQ", "SERIES", "ADJUSTMENT")
ATTRIBUTES = ("OBS_STATUS", "CONF_STATUS", "ORIGIN")
_COLUMNS = ("STRUCTURE", "STRUCTURE_ID", "ACTION", *DIMENSIONS, "TIME_PERIOD", "OBS_VALUE", *ATTRIBUTES)
#: SDMX's codes for: not adjusted; calendar and seasonally adjusted; trend.
_ADJUSTMENTS = {"N": "original", "Y": "published", "T": "trend"}


def code(key: str) -> str:
    """An id as SDMX allows it, which is without dots. No two ids give one code."""
    return safe_name(key).replace("_", "$").replace(".", "_")


def flow_id(edition: Edition) -> str:
    return code(edition.publication.name).upper()


def sdmx(edition: Edition) -> bytes:
    """With the series' own ids, which strict readers refuse."""
    return _csv(edition, edition.publication.name.upper().replace(".", "_"), strict=False)


def sdmx_data(edition: Edition) -> bytes:
    """With valid codes, which the structure message describes."""
    return _csv(edition, flow_id(edition), strict=True)


def _csv(edition: Edition, flow: str, *, strict: bool) -> bytes:
    """Every field is a code, an id or a number, so none needs quotes."""
    start = f"dataflow,{AGENCY}:{flow}({VERSION}),I,M"
    end = f"{'N' if edition.release.draft else 'F'},{edition.flags['origin']}"
    lines = (
        f"{start},{code(key) if strict else safe_name(key)},{fields},{end}"
        for key in edition.publication.series
        for fields in _observations(edition, key, "NaN" if strict else "")
    )
    return "\r\n".join([",".join(_COLUMNS), *lines, ""]).encode()


def _observations(edition: Edition, key: str, missing: str) -> Iterator[str]:
    """The status is normal, provisional in a draft, E when estimated across a gap, or O when missing."""
    view, usual = edition.views.get(key), "P" if edition.release.draft else "A"
    for adjustment, name in _ADJUSTMENTS.items():
        if view is None:
            yield f"{adjustment},{edition.release.reference},{missing},O"
            continue
        observed = (view.figures.original == view.figures.original).tolist()
        values = number_cells(getattr(view.figures, name))
        for period, value, known in zip(period_cells(view.axis), values, observed, strict=True):
            yield f"{adjustment},{period},{value or missing},{'O' if not value else usual if known else 'E'}"
