"""What `dessaz adjust` writes: the components as CSV or XLSX, and the diagnostics page."""

from __future__ import annotations

import io
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO, Literal, TypeAlias

from flows.runtime.atomic import replacing
from flows.runtime.errors import InputError
from flows.runtime.home import Home
from flows.standalone.one_series import Done
from reports.data.tabular import COLUMNS, components_csv, inert
from reports.release.series import Adjusted
from x11.api.result import COMPONENTS

Format: TypeAlias = Literal["csv", "csv-br", "xlsx"]

_ROWS_IN_A_SHEET = 1_048_576
_SERIES_ON_A_PAGE = 200
_UNWRITTEN = (".xls", ".xlsm", ".ods", ".tsv", ".json", ".parquet", ".html", ".pdf")


def format_for(path: Path | None, asked: Format | None, rows: int = 0) -> Format:
    """The format asked for, or else the one that the name implies."""
    suffix = path.suffix.lower() if path else ""
    chosen: Format = asked or ("xlsx" if suffix == ".xlsx" else "csv")
    if path and path.is_dir():
        raise InputError(f"{path}: is a folder; name a file, such as {path / 'adjusted.csv'}")
    if suffix in _UNWRITTEN or (suffix in (".csv", ".xlsx") and not chosen.startswith(suffix[1:])):
        raise InputError(f"{path}: the name does not suit {chosen}; adjust writes .csv or .xlsx")
    if chosen == "xlsx" and path is None:
        raise InputError("a workbook needs a file; give -o OUT.xlsx")
    if chosen == "xlsx" and rows >= _ROWS_IN_A_SHEET:
        raise InputError(
            f"{path}: {rows:,} rows do not fit in a sheet; write CSV, or choose series with --only"
        )
    return chosen


def write(series: Iterable[Done], path: Path | None, form: Format) -> None:
    """The file is replaced whole or not at all. With no path, the text goes to standard output."""
    if form == "xlsx":
        assert path
        with _opened(path) as file:
            file.write(_workbook(series))
        return
    chunks = components_csv(((inert(each.name), each.figures) for each in series), brazilian=form == "csv-br")
    if path is None:
        sys.stdout.writelines(chunk.decode() for chunk in chunks)
        return
    with _opened(path) as file:
        file.writelines(chunks)


class Report:
    """The diagnostics page. What would stop it is found before the work starts."""

    def __init__(self, path: Path, title: str, count: int, lang: str | None) -> None:
        from reports.text.settings import load_settings

        if count > _SERIES_ON_A_PAGE:
            raise InputError(
                f"--report shows up to {_SERIES_ON_A_PAGE} series, not {count}; choose with --only"
            )
        self._path, self._title, self._settings = path, title, load_settings(Home.current().root, lang)
        self._series: dict[str, Adjusted] = {}

    def add(self, done: Done) -> None:
        assert done.details
        self._series[done.name] = Adjusted(done.figures, done.details)

    def write(self) -> None:
        from reports.series.page import series_report

        (name, first), *others = self._series.items()
        title, series = (self._title, self._series) if others else (name, first)
        page = series_report(title, series, self._settings)
        with _opened(self._path) as file:
            file.write(page.encode())


@contextmanager
def _opened(path: Path) -> Iterator[BinaryIO]:
    if path.exists() and not path.is_file():
        with path.open("wb") as device:
            yield device
        return
    try:
        with replacing(path.resolve()) as partial, partial.open("wb") as file:
            yield file
    except OSError as error:
        # The user never named the half-made file.
        raise type(error)(error.errno, error.strerror, str(path)) from None


def _workbook(series: Iterable[Done]) -> bytes:
    import xlsxwriter

    content = io.BytesIO()
    options = {"constant_memory": True, "strings_to_formulas": False, "strings_to_urls": False}
    with xlsxwriter.Workbook(content, options) as book:
        values, models = book.add_worksheet("components"), book.add_worksheet("models")
        about = ("series", "decomposition", "arima", "regressors", "method", "identifiable seasonality")
        for sheet, titles, width in ((values, COLUMNS, 12), (models, about, 24)):
            sheet.set_column(0, 0, 40)
            sheet.set_column(1, len(titles) - 1, width)
            sheet.freeze_panes(1, 0)
            sheet.write_row(0, 0, titles, book.add_format({"bold": True}))
        row = 0
        for number, each in enumerate(series, 1):
            facts = (each.decomposition, each.arima, " ".join(each.regressors), each.method)
            for column, text in enumerate((each.name, *facts, "yes" if each.is_seasonal else "no")):
                models.write_string(number, column, text)
            columns = [getattr(each.figures, name).tolist() for name in COMPONENTS]
            for position, numbers in enumerate(zip(*columns, strict=True)):
                row += 1
                values.write_string(row, 0, each.name)
                values.write_string(row, 1, each.figures.axis.label(position))
                values.write_row(row, 2, [value if value == value else None for value in numbers])
    return content.getvalue()
