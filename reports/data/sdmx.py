"""The original, adjusted and trend series as an SDMX-CSV 2.0 data message."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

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


def sdmx(edition: Edition, *, strict: bool) -> Iterator[bytes]:
    """A piece for each series. Strict codes are valid, and the structure message describes them.

    Every field is a code, an id or a number, so none needs quotes.
    """
    flow = flow_id(edition) if strict else edition.publication.name.upper().replace(".", "_")
    end = f"{'N' if edition.release.draft else 'F'},{edition.flags['origin']}\r\n"
    yield ",".join(_COLUMNS).encode() + b"\r\n"
    for key in edition.publication.series:
        start = f"dataflow,{AGENCY}:{flow}({VERSION}),I,M,{code(key) if strict else safe_name(key)},"
        lines = _observations(edition, key, "NaN" if strict else "")
        yield (start + f",{end}{start}".join(lines) + f",{end}").encode()


def _observations(edition: Edition, key: str, missing: str) -> list[str]:
    """The status is normal, provisional in a draft, E when estimated across a gap, or O when missing."""
    view, usual = edition.views.get(key), "P" if edition.release.draft else "A"
    if view is None:
        return [f"{adjustment},{edition.release.reference},{missing},O" for adjustment in _ADJUSTMENTS]
    states = np.where(np.isnan(view.figures.original), "E", usual).tolist()
    return [
        f"{adjustment},{period},{value},{state}" if value else f"{adjustment},{period},{missing},O"
        for adjustment, name in _ADJUSTMENTS.items()
        for period, value, state in zip(
            period_cells(view.axis), number_cells(getattr(view.figures, name)), states, strict=True
        )
    ]
