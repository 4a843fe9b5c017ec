"""Every number is used or spoken of, and every guess that could change a figure is stated."""

import io
import os
import re
import zipfile

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from flows.runtime.errors import InputError
from flows.sources import Hints, parse
from flows.sources.named import read_named
from tests.flows.sources.test_layouts import ONE_SERIES, TWO_SERIES
from tests.support.cli import dessaz
from tests.support.releases import FOOD, FUEL, SHOP
from tests.support.tables import (
    PORTUGUESE,
    assert_same,
    figures,
    read,
    reply,
    spelled,
    text_file,
    xls,
    xlsx,
    zipped,
)

NORTH, SOUTH = figures(0), figures(1, level=500)
BOTH = {"norte": NORTH, "sul": SOUTH}
WIDE = [["mes", "norte", "sul"], *([str(p), NORTH[p], SOUTH[p]] for p in NORTH.index)]
MONTHS = [name[:3] for name in PORTUGUESE]


def remarks(content, **hints):
    return {each.code: each for each in read_named([reply(content, **hints)]).remarks}


def column(series, heading="vendas"):
    return [["mes", heading], *([str(p), value] for p, value in series.items())]


def edited(workbook, pattern, replacement):
    archive = zipfile.ZipFile(io.BytesIO(workbook))
    return zipped({n: re.sub(pattern, replacement, archive.read(n).decode()) for n in archive.namelist()})


def as_r_writes(rows, delimiter, quote):
    return "\n".join(
        delimiter.join(f"{quote}{cell}{quote}" if isinstance(cell, str) else str(cell) for cell in row)
        for row in rows
    )


SHORT_HEADERS = {
    "dates as row names": [WIDE[0][1:], *WIDE[1:]],
    "numbered rows": [WIDE[0], *([str(n), *row] for n, row in enumerate(WIDE[1:], 1))],
    "dates across": [[str(p) for p in NORTH.index], ["norte", *NORTH], ["sul", *SOUTH]],
}


@pytest.mark.parametrize("layout", SHORT_HEADERS)
@pytest.mark.parametrize(("delimiter", "quote"), [(" ", '"'), ("\t", ""), (",", '"'), (";", "")])
def test_a_header_that_is_one_cell_short(layout, delimiter, quote):
    text = as_r_writes(SHORT_HEADERS[layout], delimiter, quote)
    assert_same(read(text), BOTH)
    assert "short_header" in remarks(text)
    assert_same(read(f"{as_r_writes([['Vendas', 'da loja']], delimiter, quote)}\n\n{text}"), BOTH)


def test_a_last_column_without_a_heading_moves_no_other():
    assert_same(read(text_file([WIDE[0][:2], *WIDE[1:]], ";")), {"norte": NORTH, "column C": SOUTH})
    assert "no_heading" in remarks(xlsx([WIDE[0][1:], *WIDE[1:]]))


@pytest.mark.parametrize(
    ("headings", "dates"),
    [
        (["", "ref"], lambda p: ["", p.year * 100 + p.month]),
        (["ref"], lambda p: [p.year * 100 + p.month]),
        (["", "dia"], lambda p: ["", (p.start_time.date() - p.start_time.date().replace(1899, 12, 30)).days]),
        (["", "ano", "mes"], lambda p: ["", p.year, p.month]),
        (["", "ano", "mes"], lambda p: ["", p.year, MONTHS[p.month - 1]]),
    ],
)
def test_tables_side_by_side_keep_their_own_dates_in_any_form(headings, dates):
    later = figures(1, start="2018-06", level=500)
    right = [[*headings, "sul"], *([*dates(p), value] for p, value in later.items())]
    rows = [[*one, *other] for one, other in zip(column(NORTH, "norte"), right, strict=True)]
    assert_same(read(rows), {"norte": NORTH, "sul": later})


@pytest.mark.parametrize("names", [("Data", "Competência"), ("Lançamento", "quando"), ("Data", "Mês")])
@pytest.mark.parametrize("form", [lambda p: f"{p.month:02}/{p.year}", lambda p: p.year * 100 + p.month])
def test_of_two_columns_of_dates_the_reference_period_is_taken_and_named(names, form):
    rows = [[*names, "norte"], *([(p + 1).strftime("15/%m/%Y"), form(p), v] for p, v in NORTH.items())]
    assert read(rows)["norte"].equals(NORTH)
    assert all(name in remarks(rows)["date_column"] for name in names)
    for chosen in (names[0], "a"):
        assert read(rows, date_column=chosen)["norte"].index[0] == NORTH.index[1]
    with pytest.raises(InputError, match="is no column of dates; those are column A"):
        read(rows, date_column="norte")


@pytest.mark.parametrize("start", [4, 7, 12])
def test_a_crop_year_runs_into_the_next_calendar_year(start):
    series, names = figures(start=f"2019-{start:02}"), [*MONTHS[start - 1 :], *MONTHS[: start - 1]]
    grid = [["Safra", *names], *([2019 + n, *row] for n, row in enumerate(series.to_numpy().reshape(4, 12)))]
    long = [["Safra", "Mês", "t"], *([2019 + n // 12, names[n % 12], v] for n, v in enumerate(series))]
    for rows in (grid, list(zip(*grid, strict=True)), long):
        assert_same(read(rows), [series])
        assert remarks(rows)["crop_year"].values["first"] == f"2019-{start:02}"
    order = [MONTHS.index(name) + 1 for name in names]
    pivot = [
        ["Ano", *names],
        *([y, *(series.get(f"{y}-{m:02}", "") for m in order)] for y in range(2019, 2024)),
    ]
    assert_same(read(pivot), [series])
    assert not remarks(pivot)


@pytest.mark.parametrize(
    ("dates", "quarters", "is_guess"),
    [("QE-NOV", "Q-NOV", False), ("QE-JAN", "Q-OCT", False), ("QE", "Q-DEC", False), ("QS", "Q-DEC", False),
     ("QS-DEC", "Q-DEC", True)],
)  # fmt: skip
def test_quarters_that_are_not_the_calendars(tmp_path, dates, quarters, is_guess):
    days = pd.date_range("2010-01-01", periods=len(NORTH), freq=dates)
    rows = [["data", "norte"], *([f"{day:%d/%m/%Y}", v] for day, v in zip(days, NORTH, strict=True))]
    index = read(rows)["norte"].index
    assert index.freqstr == quarters
    assert ((index.start_time <= days) & (days <= index.end_time)).all()
    assert ("calendar_quarters_in_file" in remarks(rows)) == is_guess
    (path := tmp_path / "a.csv").write_bytes(text_file(rows))
    done = dessaz("adjust", path, "--arima", "(0 1 1)(0 1 1)", "--regressors", "td1coef")
    assert done.out.splitlines()[1].startswith("norte,2010Q1,")
    assert ("not the calendar's" in done.err) == (quarters != "Q-DEC")


def test_sheets_of_different_things_are_never_joined_in_silence():
    whole = figures(periods=60)
    old, new = column(whole[:48], FOOD), column(whole[48:], FOOD)
    for sheets in ({"Plan1": old, "Plan2": new}, {"Vendas 2019 a 2022": old, "Vendas 2023": new}):
        assert_same(read(xlsx(**sheets)), [whole])
        assert not remarks(xlsx(**sheets))
    shops = xlsx(Centro=old, Praia=new)
    assert 'sheet "Praia", B2:B13 (2023-01 to 2023-12)' in remarks(shops)["joined"]
    assert [each.text.code for each in parse([reply(shops)], SHOP, [FOOD]).notices] == ["joined"]
    for book in (xlsx(Real=old, Orçamento=new), xlsx(Centro=old, Praia=column(5 * whole[48:], FOOD))):
        assert [len(each) for each in read(book).values()] == [48, 12]
        with pytest.raises(InputError, match="different things"):
            parse([reply(book)], SHOP)
        assert_same(read(book, sheet="1"), [whole[:48]])


@pytest.mark.parametrize("mark", ["<sup>1</sup>", "<sup>(12)</sup>", '<a href="#n">4</a>', "²", "*", " (1)"])
def test_a_footnotes_mark_is_no_digit(mark):
    cells = [[str(p), f"<span>{value}</span>{mark * (p.month == 12)}"] for p, value in NORTH.items()]
    page = "<table>" + "".join(f"<tr><td>{a}</td><td>{b}</td></tr>" for a, b in [["mes", "norte"], *cells])
    assert_same(read(page), {"norte": NORTH})
    assert remarks(page)["footnote_marks"].values["count"] == 4


def test_a_superscript_in_a_workbook_is_no_digit():
    run = '<r><t>109.7</t></r><r><rPr><vertAlign val="superscript"/><sz val="9"/></rPr><t>1</t></r>'
    book = edited(xlsx([*column(NORTH), ["2023-01", "here"]]), "<t>here</t>", run)
    assert read(book)["vendas"].iloc[-1] == 109.7


@pytest.mark.parametrize("result", ["", "<v/>", "<v>0</v>"])
def test_formulas_that_were_never_computed_are_named(result):
    book = edited(xlsx(WIDE), r'(<c r="C\d+">)<v>[^<]*</v>', rf"\1<f>B2*2</f>{result}")
    assert_same(read(book), {"norte": NORTH})
    assert remarks(book)["uncomputed"].values["places"] == 'C2:C49 ("sul")'
    with pytest.raises(InputError, match="never computed"):
        read(edited(book, r'(<c r="B\d+">)<v>[^<]*</v>', rf"\1<f>1</f>{result}"))
    assert_same(read(edited(xlsx(WIDE), r'(<c r="C\d+">)', r"\1<f>B2*2</f>")), BOTH)


@pytest.mark.parametrize(
    "label",
    ["SA", "norte SA", "x_sa", "x (SA)", "x c/ ajuste", "Indice_ajuste_sazonal", "IndiceAjusteSazonal",
     "Norte ajustado", "desazonalizado", "x seas. adj."],
)  # fmt: skip
def test_adjusted_columns_are_passed_over(label):
    reading = read_named([reply([["mes", "norte", label], *WIDE[1:]])])
    assert ([each.name for each in reading.series], list(reading.left_out)) == (
        ["norte"],
        ["already adjusted"],
    )


@pytest.mark.parametrize(
    "label", ["Vale SA", "x s/ ajuste sazonal", "norte_NSA", "Ajuste de estoque", "Casa"]
)
def test_names_that_only_resemble_them_are_kept(label):
    rows = [["mes", "norte", label], *WIDE[1:]]
    assert list(read(rows)) == ["norte", label]
    assert ("maybe_adjusted" in remarks(rows)) == (label == "Vale SA")


def test_a_run_takes_no_adjusted_column_as_raw_and_says_what_it_passes_over():
    rows = [["", FOOD, FUEL, "outra"], ["mes", "NSA", "SA", "NSA"], *([*row, 1.5] for row in WIDE[1:])]
    vintage = parse([reply(rows)], SHOP)
    assert list(vintage.original) == [FOOD]
    assert vintage.passed_over.values["count"] == 2


@pytest.mark.parametrize("page", ["cp850", "cp1252", "mac_roman"])
@pytest.mark.parametrize("name", ["produção", "Indústria de São Paulo", "ÍNDICE DE PREÇOS", "Veículos"])
def test_old_code_pages(page, name):
    assert list(read(text_file([["mês", name], *column(NORTH)[1:]], ";", page))) == [name]


def test_ibges_historical_series():
    head = [
        ["SÉRIE HISTÓRICA"],
        [*[""] * 5, "(continua)"],
        [*[""] * 4, "VARIAÇÃO"],
        ["ANO", "MÊS", "NÚMERO ÍNDICE", "(%)"],
        ["", "", "(DEZ 93 = 100)", "NO", 3, 12],
        ["", "", "", "MÊS", "MESES", "MESES"],
    ]
    rows = []
    for p, value in NORTH.items():
        rows += [[], *head, []] if p.month == 1 and p.year % 2 else [[]] * (p.month == 1)
        rows.append([p.year if p.month == 1 else "", MONTHS[p.month - 1].upper(), value, *[value / 90] * 3])
    assert_same(read(xls(rows)), [NORTH])
    assert not remarks(xls(rows))


@pytest.mark.parametrize("keys", [[], [["NC", "V", "D1C", "D1N", "D2C", "D2N", "D3C", "D3N"]]])
def test_data_frames_of_sidra_with_a_sheet_for_each_table(keys):
    def table(first):
        head = ["Nível Territorial (Código)", "Valor", "Mês (Código)", "Mês", "Variável (Código)", "Variável"]
        body = (
            [
                "1",
                figures(n)[p],
                p.strftime("%Y%m"),
                spelled(p),
                "7169",
                "Número-índice",
                900 + n,
                f"Setor {n}x",
            ]
            for p in NORTH.index
            for n in range(first, first + 3)
        )
        return [*keys, [*head, "Atividades (Código)", "Atividades"], *body]

    book = xlsx(t8882=table(0), t8883=table(3))
    assert_same(read(book), [figures(n) for n in range(6)])
    assert not remarks(book)


def test_a_sheet_and_a_range_are_chosen_and_their_text_is_kept():
    hints = Hints(decimal="point", sheet="Vendas = 100%", cells="b2:C50", date_column="Mês de referência")
    assert Hints.parse(str(hints)) == hints
    assert Hints.parse("dates=dmy decimal=comma") == Hints("dmy", "comma")
    book = xlsx(
        Capa=[["x"]], Dados=[[7, 8], *([9, *row] for row in WIDE), [1, "2023-01", 5]], hidden=["Dados"]
    )
    assert_same(read(book, sheet="dados", cells="B2:C50"), {"norte": NORTH})
    for wrong, message in (({"sheet": "x"}, 'it has "Capa", "Dados"'), ({"cells": "C1:A9"}, "like B3:F60")):
        with pytest.raises(InputError, match=message):
            read(book, **wrong)


def test_inspect_shows_what_is_read_and_what_is_not(tmp_path):
    (path := tmp_path / "a.csv").write_bytes(
        text_file([["meta", 7.5], ["mes", "norte", "norte_SA"], *WIDE[1:]])
    )
    shown = dessaz("inspect", path)
    assert shown.status == 0
    for text in (
        "a.csv, B3:B50",
        "2019-01 to 2022-12, 48 months",
        f"{NORTH.iloc[-1]}\n",
        '"norte_SA"',
        'B1 ("7.5")',
    ):
        assert text in shown.out
    assert "Every number is used" in dessaz("inspect", path, "--range", "A2:B50").out


def is_spoken_of(row, column, said):
    """Whether a remark names the cell, its row or its column."""
    letters = (chr(64 + column // 26) if column > 25 else "") + chr(65 + column % 26)
    spans = re.findall(rf"\b{letters}(\d+)(?::{letters}(\d+))?\b", said)
    named = re.search(rf"\brow {row + 1}\b|\bcolumn {letters}\b|\d more", said)
    return bool(named) or any(int(top) <= row + 1 <= int(bottom or top) for top, bottom in spans)


@settings(max_examples=int(os.environ.get("DESSAZ_FUZZ_EXAMPLES", 150)))
@given(
    st.sampled_from([*ONE_SERIES.values(), *TWO_SERIES.values()]),
    st.lists(st.tuples(st.integers(0, 99), st.integers(0, 99)), min_size=1, max_size=3, unique=True),
    st.integers(0, 2),
)
def test_a_number_put_anywhere_is_used_or_spoken_of(layout, places, margin):
    width = max(map(len, layout)) + 2 * margin
    rows = [[*[""] * margin, *row] for row in (*[[]] * margin, *layout, *[[]] * margin)]
    rows = [row + [""] * (width - len(row)) for row in rows]
    planted = {(row % len(rows), column % width): 71.25 + n for n, (row, column) in enumerate(places)}
    for (row, column), number in planted.items():
        rows[row][column] = number
    try:
        reading = read_named([reply(text_file(rows, ";"))], everything=True)
    except InputError:
        return
    values = np.concatenate([each.values for each in reading.series])
    names = " ".join(label for each in reading.series for piece in each.pieces for label in piece.labels)
    for (row, column), number in planted.items():
        is_used = number in values or str(number).replace(".", ",") in names
        assert is_used or is_spoken_of(row, column, " ".join(reading.remarks)), (row, column, reading.remarks)
