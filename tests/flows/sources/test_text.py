"""Encodings, delimiters, numbers and containers."""

import csv
import gzip
import json
import unicodedata

import numpy as np
import pytest

from flows.runtime.errors import InputError
from flows.sources.files.decode.loading import load
from flows.sources.named import read_named
from tests.support.tables import assert_same, figures, read, reply, spelled, text_file, xlsx, zipped

A, LARGE = figures(), figures(level=123_456)
ROWS = [["Mês", "Produção – aço"], *([spelled(p), value] for p, value in A.items())]
EXPECTED = {"Produção – aço": A}


def column(series, form, delimiter=";"):
    return text_file([["data", "valor"], *([p, form(v)] for p, v in series.items())], delimiter)


@pytest.mark.parametrize("delimiter", ",;\t|")
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings_and_delimiters(encoding, delimiter):
    assert_same(read(text_file(ROWS, delimiter, encoding, "\r\n")), EXPECTED)


@pytest.mark.parametrize(
    "body",
    [
        text_file(ROWS, ending="\r"),
        text_file(ROWS, ending="\r\r\n"),
        text_file(ROWS, ";", ending=";;;\n"),
        text_file(ROWS, quoting=csv.QUOTE_ALL),
        text_file(ROWS).replace(b",", b" , "),
        text_file(ROWS).rstrip() + b"\x1a",
        b"sep=;\r\n" + text_file(ROWS, ";"),
        b"# gerado em 2023, v2; teste\n" + text_file(ROWS),
        text_file(ROWS[:20]) + text_file(ROWS[20:], encoding="cp1252"),
        text_file(ROWS[:20], encoding="utf-8-sig") + text_file(ROWS[:1] + ROWS[20:], encoding="utf-8-sig"),
        unicodedata.normalize("NFD", text_file(ROWS).decode()).encode(),
        text_file(ROWS).decode().replace(" ", "\xa0").encode(),
        text_file(ROWS).decode("cp1252").encode(),
        text_file([line] for line in text_file(ROWS).decode().splitlines()),
        gzip.compress(text_file(ROWS)),
        zipped({"pasta/a.csv": text_file(ROWS), "__MACOSX/._a.csv": "\0", "leia.pdf": "%PDF"}),
        json.dumps([dict(zip(ROWS[0], row, strict=True)) for row in ROWS[1:]]).encode(),
        ("<table>" + "".join(f"<tr><td>{a}</td><td><b>{b}</b></td></tr>" for a, b in ROWS)).encode(),
    ],
    ids=range(18),
)
def test_other_ways_of_saving(body):
    assert_same(read(body), EXPECTED)


def test_columns_lined_up_with_spaces():
    assert_same(read("".join(f"{p.year} {p.month:3} {v:8}\n" for p, v in A.items())), [A])


@pytest.mark.parametrize("delimiter", ",;\t")
@pytest.mark.parametrize(
    "form",
    [
        "{:,.2f}".format,
        lambda v: f"{v:,.2f}".translate(str.maketrans(",.", ".,")),
        lambda v: f"{v:,.2f}".translate(str.maketrans(",.", "\u202f,")),
        lambda v: f"R$ {v:,.2f}".translate(str.maketrans(",.", ".,")),
        lambda v: f"{v:.2f}".replace(".", ","),
        "{:.7E}".format,
        "+{}".format,
    ],
)
def test_decimal_marks_and_thousands(form, delimiter):
    assert_same(read(column(LARGE, form, delimiter)), [LARGE])


@pytest.mark.parametrize("form", ["-{}".format, "−{}".format, "({})".format])
def test_negative_numbers(form):
    assert_same(read(column(A, form)), [-A])


def test_one_cell_settles_the_mark_for_its_column():
    series = figures(level=950).round() * 1000
    assert_same(read(column(series, lambda v: f"{v:,.0f}".replace(",", "."))), [series])


def test_three_decimals_with_the_mark_that_suits_the_delimiter():
    assert_same(read(column(A, "{:.3f}".format, ",")), [A])
    assert_same(read(column(A, lambda v: f"{v:.3f}".replace(".", ","))), [A])


def test_decimals_against_thousands_names_the_flag_and_the_flag_settles_it():
    whole = figures(level=5000).round()
    body = column(whole, lambda v: f"{v:,.0f}".replace(",", "."))
    with pytest.raises(InputError, match=r'row 2, column B: "5\.\d{3}".*--decimal comma or --decimal point'):
        read(body)
    assert_same(read(body, decimal="comma"), [whole])
    assert_same(read(body, decimal="point"), [whole / 1000])


def test_numbers_kept_as_text_in_a_workbook():
    rows = [[spelled(p), str(v).replace(".", ",") if p.month % 2 else v] for p, v in A.items()]
    assert_same(read(xlsx(rows)), [A])


@pytest.mark.parametrize("symbol", ["-", "..", "...", "…", "X", "", "NA", "#N/D"])
def test_a_symbol_is_a_later_start_or_a_gap_and_never_zero(symbol):
    expected = A.copy()
    expected.iloc[[0, 1, 2, 20]] = np.nan
    assert_same(read(column(expected, lambda v: symbol if np.isnan(v) else v)), [expected[3:]])


def test_several_files_and_a_folder(tmp_path):
    (tmp_path / "antes.csv").write_bytes(text_file(ROWS[:30], ";", "cp1252"))
    (tmp_path / "depois.XLSX").write_bytes(xlsx([ROWS[0], *ROWS[25:]]))
    (tmp_path / "~$depois.xlsx").write_bytes(b"\0lock")
    (tmp_path / "leia-me.txt").write_text("Dados de 2019 a 2022.")
    for paths in ([tmp_path], [tmp_path / "depois.XLSX", tmp_path / "antes.csv"]):
        assert_same({each.name: each.values for each in read_named(load(paths)).series}, EXPECTED)


def test_files_with_one_heading_and_other_figures_are_named_after_the_files():
    replies = [reply(column(A, str), "pr.csv"), reply(column(LARGE, str), "sc.csv")]
    assert [each.name for each in read_named(replies).series] == ["pr", "sc"]
