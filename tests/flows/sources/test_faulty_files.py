"""Each refusal names the file, the row, the cell's text and the cause."""

import gzip
import io
import re
import zipfile

import pytest
import xlsxwriter

from flows.runtime.errors import InputError
from flows.sources.files.decode import limits
from flows.sources.files.decode.loading import load
from flows.sources.named import read_named
from tests.support.tables import figures, ods, read, reply, text_file, xls, xlsx, zipped

A = figures()
ROWS = [["data", "vendas"], *([str(p), v] for p, v in A.items())]


def changed(row, column, cell):
    rows = [list(each) for each in ROWS]
    rows[row - 1][column] = cell
    return rows


def refusal(content, name="dados.csv", **hints):
    with pytest.raises(InputError) as caught:
        read(content, name, **hints)
    assert str(caught.value).startswith(name)
    return str(caught.value)


@pytest.mark.parametrize("row", [2, 17, 49])
@pytest.mark.parametrize("text", ["doze", "1O3.5", "12..5", "#DIV/0", "inf", "1e999", "102,3 mil", "jan/20"])
def test_text_in_a_number_column(text, row):
    rows = changed(row, 1, text)
    assert f'row {row}, column B: "{text}" is text where a number should be' in refusal(rows)
    assert re.search(
        f'row 2, column [A-Z]+: "{re.escape(text)}" is text', refusal(list(zip(*rows, strict=True)))
    )


@pytest.mark.parametrize("save", [xlsx, xls, ods])
def test_a_workbook_is_named_by_its_own_rows_and_columns(save):
    rows = [[], [], *(["", "", *row] for row in changed(10, 1, "erro"))]
    assert 'row 12, column D: "erro"' in refusal(save(rows), "a.xlsx")


def test_a_formula_that_failed_is_not_a_missing_value():
    body = io.BytesIO()
    with xlsxwriter.Workbook(body) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(ROWS):
            sheet.write_row(number, 0, row)
        sheet.write_formula("B3", "=NA()", None, "#N/A")
        sheet.write_formula("B49", "=1/0", None, "#DIV/0!")
    assert 'row 49, column B: "#DIV/0!" is text' in refusal(body.getvalue())


def test_a_month_given_twice_names_both_cells():
    message = refusal([*ROWS, ["2020-03", 1.5]])
    assert '2020-03 of "vendas" is given twice with different values' in message
    assert f'"{A["2020-03"]}" in row 16, column B and "1.5" in row 50, column B' in message


def test_a_month_revised_in_another_file_names_both_files():
    with pytest.raises(InputError, match=r'a.csv: 2022-12 .* twice .* row 49.* b.csv, "1.5" in row 2'):
        read_named([reply(ROWS, "a.csv"), reply([ROWS[0], ["2022-12", 1.5]], "b.csv")])


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        (ROWS[:36], r"has 35 months, 2019-01 to 2021-11 \(the last is .* in row 36.*at least 36 months"),
        (ROWS[:2], "has 1 month, "),
        ([ROWS[0], *ROWS[1::12]], "only 4 of the 37 months.*only monthly and quarterly"),
    ],
)
def test_a_series_that_is_too_short_or_yearly(rows, expected):
    assert re.search(expected, read_named([reply(rows)]).series[0].fault())


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (b"", "is empty"),
        (b"\xef\xbb\xbf\r\n", "is empty"),
        (b"data,valor\n", "no column or row holds months"),
        (
            [[n, v] for n, v in enumerate(A, 100)],
            'no column or row holds months or quarters; row 2 has "101"',
        ),
        ([[2000 + n, v] for n, v in enumerate(A)], "no column or row holds months"),
        ([row[:1] for row in ROWS], "has dates in column A, but no values"),
        ([[row[0], "..."] for row in ROWS], "holds dates but no values"),
        ([["data", "peso"], *([p, f"{v} kg"] for p, v in ROWS[1:])], r'row 2, column B: ".* kg" is text'),
        ([["mês", "v"], ["jan", 1.5], ["fev", 2.5]], '"jan" has no year'),
        (changed(9, 0, ""), "row 9, column A: .* is empty, so the values beside it have no date"),
        (changed(9, 1, "99,5"), 'row 9, column B: "99,5" has another decimal mark than'),
        (text_file(ROWS).replace(b".", b","), "row 2, column C: .* a comma inside a number has split it"),
        (text_file(ROWS).replace(b"2020-03,", b'2020-03,"'), "row 16: a quotation mark is never closed"),
        ([["data", "Variação mensal (%)"], *ROWS[1:]], 'only rates of change \\("Variação mensal'),
        ([["data", "PIM com ajuste sazonal"], *ROWS[1:]], "already seasonally adjusted"),
        (
            xlsx([[p, f"{v:.4f}" if v < 100 else round(v * 1e4)] for p, v in ROWS[1:]]),
            "dropped its decimal mark",
        ),
        (text_file(changed(9, 1, "101.234"), ";"), 'row 9, column B: "101.234" is out of scale'),
        (b"%PDF-1.7\n", "is a PDF"),
        (b"<html><title>Just a moment...</title></html>", "is a web page"),
        (bytes(range(256)) * 9, "is not a table"),
        (b'[{"NC": "1", "V"', "cut short"),
        (b'{"erro": 1}', "neither a reply"),
        (xlsx(ROWS)[:2000], "cut short"),
        (xls(ROWS)[:2000], "damaged workbook"),
        (zipped({"word/document.xml": "<a/>"}), "no table in it"),
        (gzip.compress(gzip.compress(b"a")), "within an archive"),
    ],
    ids=lambda value: value[:30] if isinstance(value, str) else "",
)
def test_what_cannot_be_read_says_why(content, expected):
    assert re.search(expected, refusal(content))


def test_a_table_with_no_dates_does_not_go_missing_among_several():
    with pytest.raises(InputError, match=r"b.csv: no column or row holds months"):
        read_named([reply(ROWS, "a.csv"), reply([[f"p{n}", v] for n, v in enumerate(A)], "b.csv")])


def test_paths_that_hold_no_table(tmp_path):
    with pytest.raises(InputError, match=r"nada\.csv: no such file"):
        load([tmp_path / "nada.csv"])
    with pytest.raises(InputError, match="the folder holds no file"):
        load([tmp_path])


def test_a_file_beyond_the_size_limit_is_not_read(tmp_path):
    with (tmp_path / "big.csv").open("wb") as file:
        file.truncate(limits.LARGEST_FILE + 1)
    with pytest.raises(InputError, match="larger than 256 MB"):
        load([tmp_path / "big.csv"])


def test_too_many_rows_or_cells():
    assert "more than 5,000,000 rows" in refusal(b"1\n" * (limits.MOST_ROWS + 1))
    assert "30,000,000 cells" in refusal(b"," * 100_000 + b"\n" + text_file(ROWS) * 10)


def test_a_workbook_that_unpacks_beyond_the_limit(monkeypatch):
    monkeypatch.setattr(limits, "LARGEST_UNPACKED", limits.MEGABYTE)
    assert "unpacks to more than 1 MB" in refusal(zipped({"xl/sharedStrings.xml": " " * 2_000_000}))


def test_cells_far_apart_are_refused_before_the_sheet_is_laid_out():
    archive = zipfile.ZipFile(io.BytesIO(xlsx(ROWS)))
    members = {name: archive.read(name) for name in archive.namelist()}
    name = "xl/worksheets/sheet1.xml"

    def with_cell(cell):
        last = b'<row r="1048576">' + cell + b"</row></sheetData>"
        return zipped(members | {name: members[name].replace(b"</sheetData>", last)})

    assert "30,000,000 cells" in refusal(with_cell(b'<c r="XFD1048576"><v>1</v></c>'))
    assert list(read(with_cell(b'<c r="XFD1048576" s="0"/>'))) == ["vendas"]


def test_repeated_cells_count_only_when_they_hold_something():
    cell = '<table:table-cell {} table:number-columns-repeated="1000"/>'
    row = f'<table:table-row table:number-rows-repeated="1000000">{cell}</table:table-row>'
    assert "30,000,000 cells" in refusal(ods(ROWS, row.format('office:value-type="float" office:value="1"')))
    assert list(read(ods(ROWS, row.format("")))) == ["vendas"]
