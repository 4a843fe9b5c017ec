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
    "grouped_dates": "{origin}: {cell} was read as {number} with a thousands separator, and so were the "
    "others in its line, since they follow one another as dates do",
    "unused_numbers": "{origin}: left out numbers that belong to no series ({count} in all): {places}",
    "short_header": "{origin}: row {row} has one heading fewer than the rows under it have fields, "
    "as R writes tables; the headings were taken to start at the second column",
    "no_heading": "{origin}: {column} has no heading while the dates have {heading}; if the headings stand "
    "one column too far left, move them",
    "date_column": "{origin}: the dates were taken from {column}, and not from {others}, which differ; "
    "--date-column chooses",
    "two_tables": "{origin}: the figures from {column} on were dated by their own column of dates; "
    "--date-column dates them all by one",
    "crop_year": "{origin}: the years do not start in January, so {year} was read as {first} to {last}, "
    "and the others likewise; if that is wrong, write each date with its own year",
    "calendar_quarters_in_file": "{origin}: the dates were taken for calendar quarters, {month} for "
    "{quarter}; for other quarters, date each by its last day",
    "joined": "{name} was joined from {parts}; if these are different things, choose with --sheet or --range",
    "footnote_marks": "{origin}: footnote marks were taken off the numbers ({count} in all), such as {cell}",
    "uncomputed": "{origin}: left out formulas that were never computed, in {places}; open the workbook in a "
    "spreadsheet, recalculate it and save it",
    "maybe_adjusted": "{origin}: taken as unadjusted, though the name may say otherwise: {names}",
    "passed_over": "{count} other series in the files are not used: {names}",
}


def remark(code: str, **values: Value) -> Message:
    return Message(code, _ENGLISH[code], **values)
