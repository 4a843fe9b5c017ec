"""Series and dates as users have them, and what they are told."""

import datetime
import signal
import subprocess
import sys
from contextlib import suppress

import numpy as np
import pandas as pd
import pytest

import x11
from flows.demo.data import industry
from flows.runtime.workers import run_batch
from x11.core.interrupts import safe_interrupts
from x11.core.notices import code_of
from x11.regarima import outliers
from x11.spec import AIRLINE, Force, Outlier, OutlierSearch, PriorFactors, Span, Spec, UserRegressor

INTERRUPTED = """
import _thread, signal, threading, x11
signal.signal(signal.SIGINT, signal.default_int_handler)
from flows.demo.data import industry
series, spec = industry(), x11.Spec("log", x11.spec.AIRLINE, outliers=x11.OutlierSearch(critical=3))
x11.adjust(series, spec).adjusted
caught = 0
for turn in range(60):
    try:
        threading.Timer(0.003 + turn / 7000, _thread.interrupt_main).start()
        for _ in range(300):
            x11.adjust(series, spec)
    except KeyboardInterrupt:
        caught += 1
# Between two adjustments, one can land in a timer's own finaliser, where Python drops it.
assert caught >= 57, caught
"""


def codes(result):
    return [code_of(notice) for notice in result.notices]


def test_ctrl_c_raises_and_never_crashes():
    assert subprocess.run([sys.executable, "-c", INTERRUPTED], timeout=300).returncode == 0


def test_ctrl_c_ends_a_batch_whose_threads_are_busy():
    def forever(item):
        if item:
            raise KeyboardInterrupt
        for _ in range(20_000):
            x11.adjust(industry(), Spec("log", AIRLINE))
        finished.append(item)

    finished = []
    with pytest.raises(KeyboardInterrupt):
        list(run_batch(forever, [1, 0], workers=2))
    assert not finished


def test_the_outlier_search_stops_at_its_limit_and_says_so(monkeypatch):
    spec = Spec("log", AIRLINE, outliers=OutlierSearch(critical=3))
    assert codes(x11.adjust(industry(), spec)) == []
    monkeypatch.setattr(outliers, "MOST_FOUND", 3)
    result = x11.adjust(industry(), spec)
    assert (len(result.model.found_outliers), codes(result)) == (3, ["outlier_limit"])


@pytest.mark.parametrize(
    ("opening", "index"),
    [
        ("1990-12", pd.date_range("1990-12-01", periods=120, freq="QS-DEC")),
        ("1990-12", pd.DatetimeIndex(list(pd.date_range("1991-02-28", periods=120, freq="QE-NOV")))),
        ("1990-12", pd.period_range("1991Q1", periods=120, freq="Q-NOV")),
        ("1991-02", pd.date_range("1991-02-01", periods=120, freq="QS-FEB")),
        ("1991-02", pd.period_range("1992Q1", periods=120, freq="Q-JAN")),
    ],
)
def test_fiscal_quarters_get_their_own_days(opening, index):
    edges = (np.datetime64(opening) + 3 * np.arange(121)).astype("datetime64[D]")
    weekdays, days = np.busday_count(edges[:-1], edges[1:]), np.diff(edges).astype(int)
    values = 500 + 4 * (weekdays - 2.5 * (days - weekdays)) + 9 * days
    series = pd.Series(values + np.random.default_rng(0).normal(0, 0.2, 120), index)
    result = x11.adjust(series, Spec("none", AIRLINE, x11.parse_regressors("td1coef")))
    assert [each.value for each in result.model.regression] == pytest.approx([4, 9], abs=0.3)
    assert codes(result) == ["fiscal_quarters"] and result.notices[0].values["first"] == opening


def test_quarters_dated_by_a_later_month_are_the_calendars_and_that_is_said():
    index = pd.DatetimeIndex(list(pd.date_range("1985-03-01", periods=60, freq="3MS")))
    series = pd.Series(industry().to_numpy()[:180].reshape(-1, 3).sum(axis=1), index)
    assert codes(x11.adjust(series, Spec())) == []
    assert codes(x11.adjust(series, Spec("log", AIRLINE, x11.parse_regressors("td")))) == [
        "calendar_quarters"
    ]


@pytest.mark.parametrize(
    "date",
    ["1990-04", "1990-04-01", "1990Q2", pd.Period("1990-04"), pd.Period("1990Q2"), pd.Timestamp("1990-04-30"),
     datetime.date(1990, 4, 1), np.datetime64("1990-04")],
)  # fmt: skip
@pytest.mark.parametrize("quarterly", [False, True])
def test_dates_are_taken_as_pandas_users_write_them(date, quarterly):
    series = industry().resample("Q").sum() if quarterly else industry()
    values = np.random.default_rng(0).uniform(1, 1.1, 300)

    def spec(date):
        regressors = (UserRegressor("u", date, values), Outlier("AO", date))
        return Spec("log", AIRLINE, regressors, span=Span(date), priors=(PriorFactors(date, values[::-1]),))

    right = x11.adjust(series, spec(x11.Date(1990, 2 if quarterly else 4)))
    assert x11.adjust(series, spec(date)).adjusted.equals(right.adjusted)


def test_a_span_takes_in_the_whole_of_its_last_year_and_refuses_what_is_no_date():
    result = x11.adjust(industry(), Spec(span=Span("1990", "1999")))
    assert (result.axis.start, result.axis.end) == ((1990, 1), (1999, 12))
    assert result.diagnostics.history(start="1999-06").axis.start == (1999, 6)
    for wrong in (1990.4, "soon", pd.NaT):
        with pytest.raises(x11.SpecError, match="is not a date"):
            Span(wrong)


@pytest.mark.parametrize(("frequency", "word"), [("W", "weekly"), ("B", "daily"), ("2W", "14 days apart")])
def test_finer_data_are_refused_for_what_they_are(frequency, word):
    with pytest.raises(x11.SeriesError, match=word):
        x11.adjust(pd.Series(np.arange(300.0), pd.date_range("2015-01-04", periods=300, freq=frequency)))


def test_counts_adjusted_below_zero_get_a_notice():
    means = np.tile([0.7, 12, 30, 4], 12)
    means[28:32] *= 0.05
    counts = pd.Series(
        np.random.default_rng(5).poisson(means), pd.period_range("2010Q1", periods=48, freq="Q")
    )
    assert "below_zero" in codes(x11.adjust(counts))
    assert "below_zero" not in codes(x11.adjust(counts - 1))


@pytest.mark.parametrize("start", [1, 7])
def test_a_rounded_series_keeps_every_yearly_total(start):
    series = industry().round()
    rounded = x11.adjust(series, Spec(force=Force(decimals=0, start=start))).tables["rnd"]
    years = slice(start - 1, start - 1 + 17 * 12)
    totals = [each.to_numpy()[years].reshape(-1, 12).sum(axis=1).tolist() for each in (rounded, series)]
    assert totals[0] == totals[1] and rounded.equals(rounded.round())


def test_the_spans_verdict_gives_each_threshold():
    verdict = x11.adjust(industry(), Spec()).diagnostics.spans(change_threshold=1).verdict
    assert "factors differ by 3% or more" in verdict and "changes differ by 1% or more" in verdict


def test_an_interrupt_that_a_finaliser_swallows_is_raised_again():
    # A shell's background jobs start with the signal ignored.
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt), safe_interrupts(), suppress(KeyboardInterrupt):
        signal.raise_signal(signal.SIGINT)
    signal.signal(signal.SIGINT, before)
    x11.adjust(industry(), Spec("log", AIRLINE))
