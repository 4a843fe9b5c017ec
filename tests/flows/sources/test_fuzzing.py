"""Seeded properties: any sound table is read exactly, and any damaged one is read or refused."""

import contextlib
import os

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from flows.runtime.errors import InputError
from flows.sources.named import read_named
from tests.flows.sources.test_dates import MONTHS
from tests.flows.sources.test_layouts import ONE_SERIES, TWO_SERIES, WIDE
from tests.support.tables import assert_same, figures, ods, read, reply, text_file, xlsx

many = settings(max_examples=int(os.environ.get("DESSAZ_FUZZ_EXAMPLES", 60)))
NAMES = ["Metalurgia", "São Paulo", "3.10 Alimentos", 'o "maior", enfim', "a;b", "x1", "PIB (R$)", "Maranhão"]
LAYOUTS = [*TWO_SERIES.values(), *ONE_SERIES.values()]
CELLS = (
    st.sampled_from(
        [
            "",
            "-",
            0,
            1,
            12,
            2020,
            202001,
            2020.1,
            44000,
            "jan",
            "2020Q1",
            "01/02/2020",
            "Total",
            "1,234",
            "Ano",
        ]
    )
    | st.text(max_size=6)
    | st.floats()
)


@st.composite
def tables(draw):
    start, length = (
        f"{draw(st.integers(1975, 2030))}-{draw(st.integers(1, 12)):02}",
        draw(st.integers(36, 60)),
    )
    expected = {}
    for seed, name in enumerate(draw(st.lists(st.sampled_from(NAMES), min_size=1, max_size=4, unique=True))):
        # These levels are those at which values look like years, dates and months.
        level = draw(st.sampled_from([6, 100, 2010, 44_000, 201_500]))
        series = figures(seed, length, start, level=level).round(draw(st.integers(0, 2)))
        series.iloc[draw(st.lists(st.integers(4, length - 2), max_size=2))] = np.nan
        expected[name] = series
    form, symbol = MONTHS[draw(st.sampled_from(sorted(MONTHS)))], draw(st.sampled_from(["", "-", "..."]))
    months = series.index[:: draw(st.sampled_from([1, -1]))]

    def cell(value):
        return symbol if np.isnan(value) else int(value) if value.is_integer() else float(value)

    if draw(st.booleans()):
        rows = [
            ["Período", *expected],
            *([form(p), *(cell(s[p]) for s in expected.values())] for p in months),
        ]
        rows = list(zip(*rows, strict=True)) if draw(st.booleans()) else rows
    else:
        rows = [
            ["Série", "Período", "Valor"],
            *([n, form(p), cell(s[p])] for n, s in expected.items() for p in months),
        ]
    titles = draw(
        st.lists(st.sampled_from([[], ["Vendas mensais"], ["Gerado em", "2023-02-10"]]), max_size=3)
    )
    margin = [""] * draw(st.integers(0, 2))
    rows = [[*margin, *row] for row in (*titles, *rows, *draw(st.sampled_from([[], [["Fonte: IBGE"]]])))]
    encoding, delimiter = draw(st.sampled_from(["utf-8", "utf-16", "cp1252"])), draw(st.sampled_from(",;\t"))
    return draw(st.sampled_from([xlsx, ods, *[lambda r: text_file(r, delimiter, encoding)] * 4]))(
        rows
    ), expected


@many
@given(tables())
def test_the_same_figures_come_out_of_any_form(table):
    assert_same(read(table[0]), table[1])


def survives(content):
    with contextlib.suppress(InputError):
        for each in read_named([reply(content)], everything=True).series:
            each.fault()
            assert not np.isinf(each.values).any()
            assert not np.isnan(each.values.iloc[[0, -1]]).any()


@many
@given(
    st.sampled_from(LAYOUTS),
    st.integers(1, 100),
    st.lists(st.tuples(st.integers(0, 99), st.integers(0, 99), CELLS), max_size=6),
)
def test_changed_cells_never_crash(layout, length, changes):
    rows = [list(row) or [""] for row in layout[:length]]
    for row, column, cell in changes:
        line = rows[row % len(rows)]
        line[column % len(line)] = cell
    survives(rows)


@many
@given(st.lists(st.lists(CELLS, max_size=5), max_size=7))
def test_any_grid_is_read_or_refused(rows):
    survives(rows)


@many
@given(
    st.sampled_from([text_file(WIDE), text_file(WIDE, ";", "utf-16"), xlsx(WIDE), ods(WIDE)]),
    st.lists(
        st.tuples(st.integers(0, 9999), st.integers(0, 3), st.binary(max_size=3)), min_size=1, max_size=4
    ),
)
def test_damaged_bytes_never_crash(body, changes):
    for position, removed, added in changes:
        position %= len(body)
        body = body[:position] + added + body[position + removed :]
    survives(body)


@many
@given(st.integers(1, 48), st.integers(0, 2), CELLS)
def test_one_changed_cell_is_refused_or_leaves_every_other_value_in_its_month(row, column, cell):
    rows = [list(each) for each in WIDE]
    rows[row][column] = cell
    with contextlib.suppress(InputError):
        found = read(rows)
        for name, series in read(WIDE).items():
            others = series.drop(series.index[row - 1])
            assert found[name].reindex(others.index).equals(others)
