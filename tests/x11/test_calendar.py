import calendar as stdlib
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from dateutil.easter import easter as dateutil_easter

from tests.support.shared import DATA, needs_shared
from x11 import Date, SpecError, calendar
from x11.core.axis import Axis
from x11.spec import Holiday, carnival, corpus_christi


def years(first, last, frequency=12):
    return Axis.starting(Date(first, 1), frequency * (last - first + 1), frequency)


@needs_shared
@pytest.mark.parametrize("start", [2000, 2002, 2003, 2012])
def test_holidays_equal_ibges_tables(start):
    table = pd.read_csv(DATA / "holidays" / f"ibge-2022-series-from-{start}.csv")
    axis = Axis.starting(Date(table.year[0], table.month[0]), len(table))
    for regressor in (carnival(), corpus_christi()):
        ours = calendar.holiday(regressor, axis, years(start, 2022))
        np.testing.assert_allclose(ours, table[regressor.name], rtol=0, atol=1e-14)


def test_easter_agrees_with_dateutil():
    assert all(calendar.easter_sunday(year) == dateutil_easter(year) for year in range(1583, 4100))


def test_weekday_counts_agree_with_the_standard_library():
    axis = years(1896, 1904)
    for position, counts in enumerate(calendar.weekday_counts(axis).T):
        weeks = np.array(stdlib.monthcalendar(*axis.date(position)))
        assert counts.tolist() == (weeks > 0).sum(axis=0).tolist()


def test_a_window_across_new_year_is_shared_between_the_years():
    dates = ("2019-12-25", "2020-12-25", "2021-12-25")
    shares = calendar.holiday(Holiday("natal", 3, 10, dates, "none"), years(2020, 2021), years(2020, 2021))
    assert shares[[0, 11, 12, 23]].tolist() == [0.5] * 4
    assert shares.sum() == 2


def test_several_dates_a_year_add_up_and_centre():
    dates = ("2020-01-30", "2020-12-20", "2021-01-15", "2021-12-31")
    regressor, axis = Holiday("feast", 0, 3, dates, "none"), years(2020, 2021)
    assert calendar.holiday(regressor, axis, axis)[[0, 1, 11, 12, 23]].tolist() == [0.5, 0.5, 1, 1, 0.25]
    by_month = calendar.holiday(replace(regressor, centring="calendar"), axis, axis)
    np.testing.assert_allclose(by_month.reshape(2, 12).sum(axis=0), 0, atol=1e-15)
    assert calendar.holiday(replace(regressor, centring="mean"), axis, axis).sum() == pytest.approx(0)


def test_listed_dates_must_cover_the_series():
    with pytest.raises(SpecError, match="dates from 2020 to 2020"):
        calendar.holiday(Holiday("feast", 0, 3, ("2020-01-30",)), years(2019, 2021), years(2019, 2021))


def test_working_days_are_those_that_ibge_counts():
    february = calendar.working_days(years(2023, 2024))[[1, 13]]
    assert february.tolist() == [18, 19]


def test_a_state_adds_its_own_holidays():
    axis = years(2024, 2024)
    fewer = calendar.working_days(axis) - calendar.working_days(axis, "SP")
    assert fewer[6] == 1  # 9 July
    with pytest.raises(SpecError, match="'XX' is not a Brazilian state"):
        calendar.working_days(axis, "XX")
