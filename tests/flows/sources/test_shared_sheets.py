"""Tables that share a sheet keep their own dates, however those are written, or are refused."""

import datetime as dt
from itertools import zip_longest

import pytest

from flows.runtime.errors import InputError
from tests.flows.sources.test_doubts import MONTHS, NORTH, column, remarks
from tests.support.tables import assert_same, figures, read, xlsx

LATER = figures(1, start="2018-06", level=500)
FIRST = column(NORTH, "norte")


def grouped(number, mark="."):
    return f"{number:,}".replace(",", mark)


def code(period):
    return period.year * 100 + period.month


def serial(period):
    return (period.start_time.date() - dt.date(1899, 12, 30)).days


def beside(left, right, gap=("",)):
    return [[*one, *gap, *other] for one, other in zip_longest(left, right, fillvalue=())]


def second(dates, series=LATER, headings=("ref",)):
    return [[*headings, "sul"], *([*dates(period), value] for period, value in series.items())]


LAYOUTS = {
    "at the right": lambda rows: beside(FIRST, rows),
    "with no gap": lambda rows: beside(FIRST, rows, ()),
    "at the left": lambda rows: beside(rows, FIRST, ()),
    "across": lambda rows: [*zip(*FIRST, strict=True), [], *zip(*rows, strict=True)],
}
READABLE = {
    "201806": lambda p: [code(p)],
    "201.806": lambda p: [grouped(code(p))],
    "201,806": lambda p: [grouped(code(p), ",")],
    "201 806": lambda p: [grouped(code(p), " ")],
    "201.806,00": lambda p: [f"{grouped(code(p))},00"],
    "201.81": lambda p: [code(p) / 1000],
    "62.018": lambda p: [grouped(p.month * 10_000 + p.year)],
    "20.180.601": lambda p: [grouped(code(p) * 100 + 1)],
    "43.252": lambda p: [grouped(serial(p))],
}
UNREADABLE = {
    "1806": lambda p: [code(p) % 10_000],
    "18.06": lambda p: [p.strftime("%y.%m")],
    "06-18": lambda p: [p.strftime("%m-%y")],
    "01062018": lambda p: [p.strftime("01%m%Y")],
}


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("form", READABLE)
def test_a_second_table_is_read_with_its_own_dates(layout, form):
    found = read(LAYOUTS[layout](second(READABLE[form])))
    assert found.keys() == {"norte", "sul"}
    assert found["norte"].equals(NORTH) and found["sul"].equals(LATER)


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("form", UNREADABLE)
def test_a_second_table_whose_dates_cannot_be_read_is_refused_by_cell(layout, form):
    with pytest.raises(InputError, match=rf'row \d+, column \w: "{form}" is not a month'):
        read(LAYOUTS[layout](second(UNREADABLE[form])))


@pytest.mark.parametrize("gap", [("",), ()])
@pytest.mark.parametrize(
    ("headings", "dates"),
    [
        (("ano", "mes"), lambda p: [grouped(p.year), p.month]),
        (("mes", "ano"), lambda p: [p.month, p.year]),
        (("mes", "ano"), lambda p: [MONTHS[p.month - 1], p.year]),
    ],
)
def test_a_second_table_with_years_and_months_apart(gap, headings, dates):
    assert_same(read(beside(FIRST, second(dates, headings=headings), gap)), {"norte": NORTH, "sul": LATER})


@pytest.mark.parametrize("orders", [(-1, -1), (1, -1), (-1, 1), (-1, -1, -1)])
def test_tables_at_the_side_may_have_their_dates_last(orders):
    series = dict(
        list({"norte": NORTH, "sul": LATER, "leste": figures(2, start="2017-03")}.items())[: len(orders)]
    )
    rows = []
    for (name, values), order in zip(series.items(), orders, strict=True):
        table = [row[::order] for row in column(values, name)]
        rows = beside(rows, table) if rows else table
    assert_same(read(rows), series)


def test_a_few_new_months_at_the_side_continue_the_series():
    whole = figures(periods=53)
    rows = beside(column(whole[:48]), column(whole[48:]))
    assert_same(read(rows), [whole])


def test_yearly_totals_at_the_side_are_left_out_and_spoken_of():
    rows = beside(FIRST, [["ano", "soma"], *([year, 1234.5 + year] for year in range(2019, 2023))])
    assert_same(read(rows), {"norte": NORTH})
    assert "E2:E5" in remarks(rows)["unused_numbers"]


def test_a_dropped_separator_is_stated_and_values_keep_theirs():
    assert "201806" in remarks(xlsx(second(READABLE["201.81"])))["grouped_dates"]
    lookalikes = (NORTH * 0 + [201.801 + n % 12 / 1000 + n * 7 % 5 * 0.3 for n in range(48)]).round(3)
    assert "grouped_dates" not in remarks(xlsx(column(lookalikes)))
    assert_same(read(xlsx(column(lookalikes))), [lookalikes])


def test_rates_and_echoes_under_headings_of_time_start_no_table():
    rates = NORTH.diff().fillna(0.5).round(1)
    rows = [["data", "norte", "ano", "periodo", "leste", "", "Mês", "sul"]]
    rows += [[str(p), v, p.year, n, v, "", rates[p], v] for n, (p, v) in enumerate(NORTH.items(), 1)]
    found = read(rows)
    assert all(found[name].equals(NORTH) for name in ("norte", "leste", "sul"))
