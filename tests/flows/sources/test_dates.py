import datetime as dt

import pytest

from flows.runtime.errors import InputError
from flows.sources.named import read_named
from tests.support.tables import (
    PORTUGUESE,
    assert_same,
    figures,
    ods,
    read,
    reply,
    spelled,
    text_file,
    xls,
    xlsx,
)

MONTHLY, QUARTERLY = figures(start="2018-07"), figures(freq="Q", start="2015Q3", periods=22)
SHORT = [name[:3] for name in PORTUGUESE]


def first_day(period):
    return period.start_time.date()


def strf(pattern, end=False):
    return lambda period: (period.end_time if end else period.start_time).strftime(pattern)


MONTHS = {
    **{
        pattern: strf(pattern)
        for pattern in (
            *(
                "%Y-%m",
                "%Y%m",
                "%Y.%m",
                "%Y/%m",
                "%m/%Y",
                "%m-%Y",
                "%m.%Y",
                "%m%Y",
                "%m/%y",
                "%Y,%m",
                "%YM%m",
            ),
            *("%b %Y", "%B %Y", "%b-%y", "%y-%b", "%Y %b", "%Y.%b", "%b %d, %Y", "%d-%b-%y", "%d%b%Y"),
            *("%d/%m/%Y", "%m/%d/%Y", "%d/%m/%y", "%d.%m.%Y", "%Y-%m-%d", "%Y%m%d", "%Y-%m-15", "%Y:%m"),
            *("%Y-%m-%d 00:00:00", "%Y-%m-%dT03:00:00.000Z", "%d/%m/%Y 00:00", "%m/%d/%Y 12:00:00 AM"),
            *(" %Y-%m ", '="%Y-%m"', "'%Y-%m", "%Y-%m*", "%b/%y (p)", "%A, %B %d, %Y"),
            *("X%Y.%m", "X%Y.%m.%d"),
        )
    },
    "month-end": strf("%Y-%m-%d", end=True),
    "month-end, day first": strf("%d/%m/%Y", end=True),
    "month-end, month first": strf("%m/%d/%Y", end=True),
    "dezembro 2022": spelled,
    "DEZEMBRO DE 2022": lambda p: spelled(p).replace(" ", " de ").upper(),
    "1 de dezembro de 2022": lambda p: "1º de " + spelled(p).replace(" ", " de "),
    "dez/22": lambda p: f"{SHORT[p.month - 1]}/{p.year % 100}",
    "dez./2022": lambda p: f"{SHORT[p.month - 1]}./{p.year}",
    "moving quarter": lambda p: "-".join(SHORT[(p - n).month - 1] for n in (2, 1, 0)) + f" {p.year}",
    "1/2022": lambda p: f"{p.month}/{p.year}",
    "2022.1 and 2022.10": lambda p: f"{p.year}.{p.month}",
    "2022.01 and 2022.1": lambda p: float(f"{p.year}.{p.month:02}"),
    "2022.1 twice": lambda p: float(f"{p.year}.{p.month}"),
    "decimal year": lambda p: f"{p.year + (p.month - 1) / 12:.7g}",
    "202212.0": lambda p: p.year * 100.0 + p.month,
    "serial": lambda p: (first_day(p) - dt.date(1899, 12, 30)).days,
    "changing form": lambda p: (
        str(p) if p.year < 2020 else spelled(p) if p.year < 2022 else p.strftime("%Y%m")
    ),
}
QUARTERS = {
    **{
        pattern: lambda p, pattern=pattern: pattern.format(y=p.year, q=p.quarter, s=p.year % 100)
        for pattern in (
            *("{y}Q{q}", "{y}-Q{q}", "Q{q} {y}", "{y} T{q}", "{q}T{s}", "{q}T{y}", "T{q}/{y}", "{s}Q{q}"),
            *("{q}º trimestre {y}", "{q}° tri/{s}", "{y}.{q}", "{y}0{q}", "{q}/{y}"),
        )
    },
    "2022.IV": lambda p: f"{p.year}.{['I', 'II', 'III', 'IV'][p.quarter - 1]}",
    "first day": strf("%d/%m/%Y"),
    "last day": strf("%Y-%m-%d", end=True),
    "last month": strf("%Y-%m", end=True),
    "out-dez 2022": lambda p: f"{SHORT[3 * p.quarter - 3]}-{SHORT[3 * p.quarter - 1]} {p.year}",
    "decimal year": lambda p: p.year + (p.quarter - 1) / 4,
}
FORMS = [(MONTHLY, name, form) for name, form in MONTHS.items()]
FORMS += [(QUARTERLY, f"quarters {name}", form) for name, form in QUARTERS.items()]


def table(series, form):
    return [["quando", "vendas"], *([form(period), value] for period, value in series.items())]


@pytest.mark.parametrize(("series", "form"), [pytest.param(s, form, id=name) for s, name, form in FORMS])
def test_every_form_of_date_down_across_and_newest_first(series, form):
    rows = table(series, form)
    for arranged in (rows, zip(*rows, strict=True), table(series[::-1], form)):
        assert_same(read(text_file(arranged)), {"vendas": series})


@pytest.mark.parametrize("save", [xlsx, xls, ods])
@pytest.mark.parametrize(
    "form", [first_day, *(MONTHS[k] for k in ("2022.01 and 2022.1", "202212.0", "serial"))]
)
def test_spreadsheet_dates_and_numbers(save, form):
    assert_same(read(save(table(MONTHLY, form))), {"vendas": MONTHLY})


def test_serials_that_look_like_months_without_their_zero():
    series = figures(start="2014-06")
    assert_same(read(table(series, MONTHS["serial"])), [series])


def test_two_digit_years_cross_the_century():
    series = figures(start="1998-01")
    assert_same(read(table(series, MONTHS["dez/22"])), [series])


def test_october_in_a_long_table_sorted_by_date():
    form, other = MONTHS["2022.1 twice"], figures(1, start="2018-07")
    rows = [[form(p), name, s[p]] for p in MONTHLY.index for name, s in (("a", MONTHLY), ("b", other))]
    assert_same(read([["data", "serie", "valor"], *rows]), {"a": MONTHLY, "b": other})


def test_dates_that_a_spreadsheet_turned_round_are_read_with_a_remark():
    reading = read_named([reply(xlsx(table(MONTHLY, lambda p: dt.date(p.year, 1, p.month))))])
    assert reading.series[0].values.equals(MONTHLY)
    assert "takes the day for the month" in reading.remarks[0]


def test_day_against_month_names_the_flag_and_the_flag_settles_it():
    text = "data,valor\n01/02/2020,1\n03/04/2020,2\n"
    with pytest.raises(
        InputError, match=r'dados.csv, row 2, column A: "01/02/2020".*--dates dmy or --dates mdy'
    ):
        read(text)
    assert [str(read(text, dates=order)["valor"].index[0]) for order in ("dmy", "mdy")] == [
        "2020-02",
        "2020-01",
    ]


def test_month_against_quarter_names_the_flag_and_the_flag_settles_it():
    text = "quando,valor\n2020.1,1\n2020.2,2\n2020.3,5\n"
    with pytest.raises(InputError, match="--frequency monthly or --frequency quarterly"):
        read(text)
    ends = [str(read(text, frequency=each)["valor"].index[-1]) for each in ("monthly", "quarterly")]
    assert ends == ["2020-03", "2020Q3"]


def test_a_flag_that_the_dates_contradict_is_refused():
    with pytest.raises(InputError, match=r'"31/07/2018" is not a date in the order of --dates mdy'):
        read(table(MONTHLY, MONTHS["month-end, day first"]), dates="mdy")
    with pytest.raises(InputError, match="check --dates mdy"):
        read(table(MONTHLY, strf("%d/%m/%Y")), dates="mdy")


def test_both_orders_in_one_column_are_refused():
    rows = table(MONTHLY, MONTHS["month-end, day first"])
    rows[7][0] = "01/31/2019"
    with pytest.raises(
        InputError, match=r'row 8, column A: "01/31/2019" has its day and month in the opposite'
    ):
        read(rows)


@pytest.mark.parametrize("step", [1, 7])
def test_daily_and_weekly_dates_are_refused(step):
    rows = [[dt.date(2020, 1, 1) + dt.timedelta(step * n), n + 0.5] for n in range(400)]
    with pytest.raises(InputError, match="daily or weekly"):
        read([["data", "valor"], *rows])


@pytest.mark.parametrize("row", [1, 20, 48])
@pytest.mark.parametrize(
    ("form", "bad"),
    [
        (str, "2020-13"),
        (spelled, "dezenbro 2020"),
        (strf("%Y%m"), "202013"),
        (strf("%d/%m/%Y"), "31/02/2020"),
    ],
)
def test_a_bad_date_is_named_wherever_it_stands(form, bad, row):
    rows = table(MONTHLY, form)
    rows[row][0] = bad
    with pytest.raises(InputError, match=f'row {row + 1}, column A: "{bad}" is not a month'):
        read(rows)
    with pytest.raises(InputError, match=f'row 1, column [A-Z]+: "{bad}" is not a month'):
        read(text_file(zip(*rows, strict=True)))
