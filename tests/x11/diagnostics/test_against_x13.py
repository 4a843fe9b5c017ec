"""Every diagnostic that X-13 also computes, to the digit that its .udg prints."""

import re

import numpy as np
import pytest

import x11
from flows.demo.data import industry
from tests.support.corpus import production_corpus
from tests.support.shared import needs_shared
from tests.support.x13 import needs_x13, run_x13
from x11.spc import udg_diagnostics

pytestmark = needs_x13

MONTHLY = industry()
SERIES = {
    "monthly": MONTHLY,
    "quarterly": MONTHLY.groupby(MONTHLY.index.asfreq("Q")).mean().iloc[1:-1],
    "four years": MONTHLY.iloc[4:55],
    "seven years": MONTHLY.iloc[7:95],
}
#: X-13's keys that we must have whenever it does. With no model it writes a QS of no residuals.
REQUIRED = re.compile(r"f[23]\.|qs(?!log|s?rsd)|d11\.|lbq|spc[a-z]+\.[st]\d|sig?p?acf\$")
AIRLINE = "arima{model=(0 1 1)(0 1 1)} check{}\n"


def both(tmp_path, series, body):
    theirs = run_x13(series, body)
    for extension in ("spc", "dat"):
        (tmp_path / f"case.{extension}").write_text(theirs.files[extension])
    return x11.adjust(*x11.read_spc(tmp_path / "case.spc")), theirs


def agree(ours, theirs, relative):
    if not re.fullmatch(r"-?\d+\.\d+(E.\d+)?", theirs):
        return ours == theirs
    last_digit = 1e-7 if "E" in theirs else 1.01 * 10.0 ** -len(theirs.partition(".")[2])
    return abs(float(ours) - float(theirs)) <= last_digit + relative * abs(float(theirs))


def differences(ours, theirs, relative):
    found = {}
    for key in ours.keys() & theirs.keys():
        # X-13 follows a significant moment with a mark.
        cells = ours[key].split(), theirs[key].split()[: 1 if key in ("skewness", "a", "kurtosis") else None]
        if len(cells[0]) != len(cells[1]) or not all(map(agree, *cells, [relative] * len(cells[0]))):
            found[key] = cells
    return found


def assert_same_udg(result, theirs):
    ours = udg_diagnostics.entries(result)
    assert [key for key in theirs.udg if REQUIRED.match(key) and key not in ours] == []
    assert "f3.q" in theirs.udg
    assert differences(ours, theirs.udg, 1e-4 if result.model else 1e-6) == {}


@pytest.mark.parametrize("name", SERIES)
@pytest.mark.parametrize("mode", ["mult", "add", "logadd", "pseudoadd"])
def test_every_mode_and_length(tmp_path, name, mode):
    assert_same_udg(*both(tmp_path, SERIES[name], f"x11{{mode={mode}}}"))


@pytest.mark.parametrize("seasonal", ["s3x1", "s3x3", "s3x5", "s3x9", "s3x15", "stable", "x11default"])
def test_q_weighs_by_the_filter(tmp_path, seasonal):
    assert_same_udg(*both(tmp_path, MONTHLY, f"x11{{seasonalma={seasonal}}}"))


@pytest.mark.parametrize("transform", ["log", "none"])
@pytest.mark.parametrize(
    ("name", "variables", "rest"),
    [
        ("monthly", "td easter[8] ao1990.4 ls1995.5 tc1991.2", "x11{}"),
        ("monthly", "so1992.3 rp1990.1-1990.7 ao1990.4", "forecast{maxback=7} x11{final=(ao ls)}"),
        ("quarterly", "td ls1995.2", "forecast{maxback=7} x11{}"),
        ("four years", "td1coef", "x11{}"),
    ],
)
def test_with_a_model(tmp_path, transform, name, variables, rest):
    body = f"transform{{function={transform}}} {AIRLINE} regression{{variables=({variables})}}\n{rest}"
    assert_same_udg(*both(tmp_path, SERIES[name], body))


@pytest.mark.parametrize("options", ["variables=td", "tdprior=(1.4 1.4 1.4 1.4 1.4 0 0)"])
def test_with_trading_days_from_the_irregular(tmp_path, options):
    assert_same_udg(*both(tmp_path, MONTHLY, f"x11{{mode=mult}} x11regression{{{options}}}"))


@pytest.mark.parametrize(
    ("name", "length", "model"),
    [
        ("monthly", 36, "(0 1 2)"),
        ("monthly", 72, "(0 0 1)(0 1 1)"),
        ("monthly", 72, "(0 1 1)(0 1 1)"),
        ("monthly", 84, "(0 1 3)"),
        ("monthly", 97, "(0 1 1)"),
        ("monthly", 100, "(0 1 0)(0 1 0)"),
        ("monthly", 100, "(0 1 1)(0 1 1)"),
        ("quarterly", 24, "(0 1 2)"),
    ],
)
def test_a_short_series_has_the_same_rows_of_qs(tmp_path, name, length, model):
    result, theirs = both(tmp_path, SERIES[name][:length], f"arima{{model={model}}} check{{}} x11{{}}")
    ours = udg_diagnostics.entries(result)
    rows = [{key for key in each if re.match("qs(?!log)", key)} for each in (ours, theirs.udg)]
    assert rows[0] == rows[1]
    assert_same_udg(result, theirs)


def test_correlogram_and_spectrum_tables(tmp_path):
    body = (
        "transform{function=log} arima{model=(0 1 1)(0 1 1)} check{save=(acf pcf)} x11{} spectrum{save=sp1}"
    )
    result, theirs = both(tmp_path, MONTHLY, body)

    def column(name, position):
        return np.array([float(line.split()[position]) for line in theirs.files[name].splitlines()[2:]])

    found = result.diagnostics
    assert found.ljung_box.correlogram.acf == pytest.approx(column("acf", 1), abs=1e-5)
    assert found.ljung_box.correlogram.pacf == pytest.approx(column("pcf", 1), abs=1e-5)
    assert found.ljung_box.statistic == pytest.approx(column("acf", 3)[-1], rel=1e-5)
    assert found.ljung_box.p_value == pytest.approx(column("acf", 5)[-1], rel=1e-3)
    assert found.spectrum_adjusted.frequencies == pytest.approx(column("sp1", 1))
    assert found.spectrum_adjusted.decibels == pytest.approx(column("sp1", 2), abs=1e-3)


@pytest.mark.parametrize(
    ("name", "body"),
    [
        ("monthly", "x11{}"),
        ("monthly", "x11{mode=add seasonalma=s3x3}"),
        ("monthly", "x11{seasonalma=stable}"),
        ("quarterly", "x11{seasonalma=s3x9}"),
        ("quarterly", f"transform{{function=log}} {AIRLINE} x11{{}}"),
        (
            "monthly",
            f"transform{{function=log}} {AIRLINE} regression{{variables=(td ao1990.4 ls1995.5)}} x11{{}}",
        ),
    ],
)
def test_sliding_spans_and_history(tmp_path, name, body):
    studies = """slidingspans{additivesa=percent}
    history{estimates=(sadj sadjchng trend trendchng) additivesa=percent}"""
    result, _ = both(tmp_path, SERIES[name], body)
    theirs = run_x13(SERIES[name], f"{body}\n{studies}").udg
    found = result.diagnostics
    ours = udg_diagnostics.span_entries(found.sliding_spans) | udg_diagnostics.history_entries(
        found.revision_history, dict.fromkeys(("sadj", "sadjchng", "trend", "trendchng"), ())
    )
    assert {
        "ssa",
        "ssm7",
        "s2.d.per",
        "r01.lag00.aar.all",
        "r05.lag00.aar.all",
    } <= ours.keys() & theirs.keys()
    assert differences(ours, theirs, 1e-3) == {}


@needs_shared
@pytest.mark.parametrize("name", ["pmc-2022-12/pmc.receita.combustiveis.br", "pim-2026-03/pim.geral.br"])
def test_ibges_recipe(name):
    case = next(case for case in production_corpus() if case.name == name)
    given = case.x13_input()
    assert_same_udg(
        x11.adjust(case.series, case.spec),
        run_x13(case.series, given["body"] + " check{}", files=given["files"]),
    )
