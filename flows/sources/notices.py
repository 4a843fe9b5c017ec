"""Everything that the sources remark on, by code."""

from __future__ import annotations

from x11.core.notices import Message, Value

_ENGLISH = {
    "retired": "table {table} is retired, and IBGE has replaced it with table {successor}",
    "gaps_in_source": "no value for {periods}",
    "sidra_refused": "SIDRA refused a part of the request: {reply}",
    "only_series": "taken to be {name}, the file's only series",
    "vague_series": "{origin}: {name} could be {series}; name the place and the measure too, "
    "or use the series' id",
    "unknown_series": "not recognised as series of {publication}: {names}",
    "empty_file": "{origin}: is empty",
    "no_dates": "{origin}: no column or row holds months or quarters; {row} has {cells}. "
    "Write the dates like 2022-12, dez/22 or 2022Q4",
    "hidden_sheet": "{origin}: left out, because it is hidden",
    "undated": "{origin}: left out for lack of a month or quarter: {places}",
    "text_column": "{origin}: left out {heading}, which holds text: {cell}",
    "jottings": "{origin}: left out a few numbers with no heading: {cell}",
    "swapped_dates": "{origin}: the dates are 1 to 12 January of each year, as a spreadsheet leaves them "
    "when it takes the day for the month; they were read as January to December",
}


def remark(code: str, **values: Value) -> Message:
    return Message(code, _ENGLISH[code], **values)
