import csv

import numpy as np
import pytest
from python_calamine import CalamineWorkbook

from reports.edition.rates import Rates
from reports.text.language import rounded
from tests.support.shared import DATA, needs_shared
from x11.core.axis import Axis

JANUARY_2000 = 2000 * 12


def numbers(cells):
    return np.array([np.nan if cell in ("-", "..", "...", "X", "") else float(cell) for cell in cells])


def agreement(ours, theirs):
    """How many of IBGE's rates we have, the share that print alike, and the largest distance."""
    ours, theirs = np.concatenate(ours), np.concatenate(theirs)
    both = np.isfinite(ours + theirs)
    printed = np.array([rounded(value) for value in ours[both]])
    return both.sum(), np.mean(printed == theirs[both]), np.abs(ours - theirs)[both].max()


@needs_shared
def test_year_to_date_is_ibges_own_from_five_decimals():
    book = CalamineWorkbook.from_path(str(DATA / "exports" / "tabela8882.xlsx"))
    indices, published = (
        [numbers(row[2:]) for row in book.get_sheet_by_index(i).to_python()[5:-1]] for i in (0, 1)
    )
    ours = [Rates(Axis(JANUARY_2000, len(index)), index, index).year_to_date for index in indices]
    count, alike, furthest = agreement(ours, published)
    assert count == np.isfinite(published).sum() > 2000
    assert alike == 1
    assert furthest < 0.0501


@needs_shared
@pytest.mark.parametrize(
    ("name", "column"), [("monthly", 2), ("yearly", 3), ("year_to_date", 4), ("twelve_months", 5)]
)
def test_all_four_rates_are_ibges_own_within_the_rounding_of_one_decimal(name, column):
    with (DATA / "exports" / "tabela3419_volume.csv").open(encoding="utf-8-sig") as file:
        tables = [
            numbers(row[4:]).reshape(-1, 6) for row in csv.reader(file) if row and row[0] in ("BR", "UF")
        ]
    compared = 0
    for table in tables:
        axis, theirs = Axis(JANUARY_2000, len(table)), table[:, column]
        ours = getattr(Rates(axis, table[:, 0], table[:, 1]), name)
        # IBGE's rates come from unrounded indices. Each of ours is off by up to 0.05, and so is their rate.
        level, lag = (table[:, 1], 1) if name == "monthly" else (table[:, 0], 12)
        reach = lag if name in ("monthly", "yearly") else 23
        for at in np.flatnonzero(np.isfinite(ours + theirs)):
            base = np.nanmin(level[max(at - reach, 0) : at - lag + 1])
            assert abs(ours[at] - theirs[at]) <= 0.05 + 0.0505 * (200 + ours[at]) / base
            compared += 1
    assert compared > 2000


def test_rates_follow_their_definitions():
    raw = np.arange(100.0, 130.0)
    rates = Rates(Axis(2020 * 12, 30), raw, raw * 2)
    assert rates.monthly[-1] == pytest.approx(100 * (129 / 128 - 1))
    assert rates.moving_average[-1] == pytest.approx(100 * (128 / 127 - 1))
    assert rates.yearly[-1] == pytest.approx(100 * (129 / 117 - 1))
    assert rates.year_to_date[-1] == pytest.approx(100 * (raw[24:].sum() / raw[12:18].sum() - 1))
    assert rates.twelve_months[-1] == pytest.approx(100 * (raw[18:].sum() / raw[6:18].sum() - 1))


def test_a_year_that_starts_late_has_no_year_to_date_to_compare_with():
    rates = Rates(Axis(2020 * 12 + 3, 30), np.full(30, 100.0), np.full(30, 100.0))
    assert np.isnan(rates.year_to_date[:21]).all()
    assert (rates.year_to_date[21:] == 0).all()


def test_a_gap_spoils_only_the_rates_that_need_it():
    raw = np.full(48, 100.0)
    raw[13] = np.nan
    rates = Rates(Axis(2020 * 12, 48), raw, np.full(48, 100.0))
    assert np.flatnonzero(np.isnan(rates.yearly[12:])).tolist() == [1, 13]
    assert np.isnan(rates.twelve_months[36]) and rates.twelve_months[37] == 0
    assert np.isnan(rates.year_to_date[35]) and rates.year_to_date[36] == 0


def test_there_is_no_percentage_of_zero():
    values = np.array([5.0, 0.0, 5.0])
    monthly = Rates(Axis(0, 3), values, values).monthly
    assert monthly[1] == -100 and np.isnan(monthly[2])


def test_a_series_with_negative_values_has_differences():
    values = np.array([-2.0, 1.0, 0.5])
    rates = Rates(Axis(0, 3), values, values)
    assert not rates.percent
    assert rates.monthly[1:].tolist() == [3.0, -0.5]
