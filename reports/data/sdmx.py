"""The original, adjusted and trend series as an SDMX-CSV 2.0 data message."""

from __future__ import annotations

from reports.data.tabular import number_cells, period_cells
from reports.edition.edition import Edition, safe_name

_HEADER = (
    "STRUCTURE,STRUCTURE_ID,ACTION,FREQ,SERIES,ADJUSTMENT,TIME_PERIOD,OBS_VALUE,OBS_STATUS,CONF_STATUS,ORIGIN"
)
#: SDMX's codes for: not adjusted; calendar and seasonally adjusted; trend.
_ADJUSTMENTS = {"N": "original", "Y": "adjusted", "T": "trend"}


def sdmx(edition: Edition) -> bytes:
    """Every field is a code, an id or a number, so none needs quotes."""
    draft = edition.release.draft
    flow = edition.publication.name.upper().replace(".", "_")
    start = f"dataflow,DESSAZ:{flow}(1.0),I,M"
    # Provisional and not for publication, or normal and free.
    usual, end = "P" if draft else "A", f"{'N' if draft else 'F'},{edition.flags['origin']}"
    lines = [_HEADER]
    for key in map(safe_name, edition.publication.series):
        view = edition.views.get(key)
        if view is None:
            lines += [f"{start},{key},{code},{edition.release.reference},,O,{end}" for code in _ADJUSTMENTS]
            continue
        periods = period_cells(view.axis)
        observed = (view.figures.original == view.figures.original).tolist()
        for code, name in _ADJUSTMENTS.items():
            values = number_cells(getattr(view.figures, name))
            # O is a missing value, and E one that the model estimated across a gap.
            lines += [
                f"{start},{key},{code},{period},{value},{'O' if not value else usual if known else 'E'},{end}"
                for period, value, known in zip(periods, values, observed, strict=True)
            ]
    return "\r\n".join([*lines, ""]).encode()
