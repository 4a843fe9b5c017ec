"""The canonical decomposition: against X-13's SEATS, and against its own theory."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import signal

import x11
import x11.spc
from flows.demo.data import industry
from tests.support.cli import dessaz
from tests.support.corpus import Case
from tests.support.patterns import airline, simulated
from tests.support.seats import both
from tests.support.shared import needs_shared, snapshot
from tests.support.x13 import X13Run, needs_x13, run_x13, write_case
from x11.core.matching import MATCH
from x11.methods.seats.canonical import canonical, power_ratio, squared, two_sided
from x11.methods.seats.model import read_model
from x11.spec import AIRLINE, Preset, Seats

TABLES = "s10 s11 s12 s13 s16 s18"
INADMISSIBLE = (Preset("ma1", 0.4, True), Preset("sma1", -0.5, True))


def assert_same_tables(outcome, names, tolerance):
    for name in names.split():
        np.testing.assert_allclose(
            outcome.ours.tables[name], outcome.theirs.table(name), atol=tolerance, err_msg=name
        )


@needs_x13
@pytest.mark.parametrize(
    ("log", "arima", "regressors"),
    [
        (True, "(0 1 1)(0 1 1)", "td easter[8]"),
        (False, "(0 1 1)(0 1 1)", "td const"),
        (True, "(0 1 2)(0 1 1)", "td"),
        (False, "(1 1 1)(0 1 1)", "td"),
        (True, "(2 1 0)(0 1 1)", "td"),
        (True, "(0 1 1)(1 1 0)", "td"),
    ],
)
def test_gives_x13s_tables(log, arima, regressors):
    assert_same_tables(both(Case("", industry(), log, arima, regressors, 2004), save=TABLES), TABLES, 2e-3)


@needs_x13
@needs_shared
def test_a_cycle_at_the_trading_days_frequency_leaves_the_adjusted_series():
    series = snapshot("pim-2024-07")["pim.bens-nao-duraveis.br"]
    outcome = both(Case("", series, True, "(2 1 0)(0 1 1)", "td easter[8]", 2025), save=f"{TABLES} s14")
    ours = outcome.ours
    assert "removed as a calendar effect" in ours.notices[-1]
    assert_same_tables(outcome, f"{TABLES} s14", 2e-3)
    np.testing.assert_allclose(ours.adjusted * ours.seasonal * ours.calendar, ours.original)
    np.testing.assert_allclose(ours.trend * ours.irregular, ours.adjusted)


@needs_x13
def test_the_seasonal_forecasts_hold_the_calendar_effects():
    spec = x11.Spec("log", AIRLINE, x11.parse_regressors("td easter[8]"), method=Seats())
    theirs = x11.spc.run_x13(industry(), spec, save=("sfd",)).table("sfd")
    np.testing.assert_allclose(x11.adjust(industry(), spec).tables["sfd"], theirs, atol=0.01)


@needs_x13
def test_standard_errors_are_x13s():
    """On an even number of values: on an odd number X-13 gives each end the error of a month further in."""
    outcome = both(Case("", industry().iloc[:216], False, "(0 1 1)(0 1 1)", "td", 2004), save="ase sse tse")
    for name in ("ase", "sse", "tse"):
        ours = outcome.ours.tables[name]
        np.testing.assert_allclose(ours, outcome.theirs.table(name).loc[ours.index], rtol=0.01, err_msg=name)


@needs_x13
@pytest.mark.parametrize("frequency", [12, 4])
def test_a_spec_file_saves_s10_to_s13(tmp_path, frequency):
    series, _ = simulated(8, drifting=True, frequency=frequency)
    body = "transform{function=log} arima{model=(0 1 1)(0 1 1)} seats{save=(s10 s11 s12 s13)}"
    write_case(tmp_path, series, body)
    assert dessaz("x13", tmp_path / "case").status == 0
    theirs = run_x13(series, body)
    ours = X13Run({path.suffix[1:]: path.read_text() for path in tmp_path.iterdir()}, theirs.frequency)
    for name in ("s10", "s11", "s12", "s13"):
        pd.testing.assert_series_equal(ours.table(name), theirs.table(name), atol=2e-3)


def test_an_inadmissible_model_is_refused_with_its_coefficients():
    with pytest.raises(
        x11.SpecError, match=r"no admissible decomposition with ma1 = 0.400, sma1 = -0.500.*noadmiss"
    ):
        x11.adjust(industry(), airline("seats", presets=INADMISSIBLE))


@needs_x13
def test_noadmiss_takes_the_model_that_seats_takes():
    ours = x11.adjust(industry(), airline(Seats(noadmiss=True), presets=INADMISSIBLE))
    theirs = run_x13(
        industry(),
        "transform{function=log} arima{model=(0 1 1)(0 1 1) ma=(0.4f -0.5f)}\n"
        "seats{noadmiss=yes save=s11 qmax=9999}",
    )
    assert ours.decisions["decomposed_model"] == theirs.udg["seatsmdl"] == "(0 1 1)(0 1 0)"
    assert "(0 1 1)(0 1 0) was decomposed in its place" in ours.notices[-1]
    assert (ours.adjusted - theirs.table("s11")).abs().max() < MATCH


def test_a_model_without_seasonality_says_so():
    result = x11.adjust(industry(), replace(airline("seats"), arima=x11.Arima.parse("(0 1 1)")))
    assert "no seasonal component" in result.notices[-1]
    np.testing.assert_allclose(result.adjusted, result.original)


@pytest.mark.parametrize(
    ("arima", "values"),
    [
        ("(0 1 1)(0 1 1)", (0.4, 0.6)),
        ("(2 1 1)(0 1 1)", (0.3, -0.4, 0.2, 0.7)),
        ("(0 1 2)(1 1 1)", (-0.2, 0.5, 0.1, 0.5)),
    ],
)
def test_the_components_spectra_add_up_and_each_touches_zero(arima, values):
    arima = x11.Arima.parse(arima)
    found = canonical(read_model(arima, dict(zip(arima.parameter_names, values, strict=True)), 12, Seats()))
    angles = np.linspace(0.01, np.pi - 1e-4, 4000)
    parts = (found.trend, found.seasonal, found.transitory, found.irregular)
    spectra = [power_ratio(part.numerator, part.ar.whole, angles) for part in parts]
    assert found.admissible
    np.testing.assert_allclose(
        sum(spectra), power_ratio(squared(found.model.ma), found.model.ar, angles), rtol=1e-4
    )
    assert all(abs(spectrum.min()) < 1e-4 for spectrum in spectra[:3])


def test_standard_errors_describe_the_errors_made():
    """Series are built from the canonical components themselves, so the true adjusted series is known."""
    values = {"ma1": 0.4, "sma1": 0.6}
    found, random = canonical(read_model(AIRLINE, values, 12, Seats())), np.random.default_rng(0)
    spec = airline("seats", "none", presets=tuple(Preset(*pair, True) for pair in values.items()))
    index = pd.period_range("2000-01", periods=96, freq="M")

    def draw(component):
        weights = two_sided(component.numerator)
        roots = np.roots(weights * (1 + 1e-9 * (np.arange(weights.size) == weights.size // 2)))
        ma = np.atleast_1d(np.poly(roots[np.abs(roots) < 1]).real)
        shocks = random.normal(0, np.sqrt(component.numerator[0] / (ma @ ma)), len(index) + 24)
        return signal.lfilter(ma, component.ar.whole, shocks)[24:]

    levels, changes = [], []
    for _ in range(60):
        truth = draw(found.trend) + draw(found.irregular)
        result = x11.adjust(pd.Series(truth + draw(found.seasonal), index), spec)
        errors = result.adjusted - truth
        levels.append(errors / result.tables["ase"])
        changes.append(errors.diff().iloc[1:] / result.tables["change_se"])
    assert np.std(levels) == pytest.approx(1, abs=0.06)
    assert np.std(changes) == pytest.approx(1, abs=0.06)
    assert np.std(np.array(changes)[:, -1]) == pytest.approx(1, abs=0.25)


def test_under_a_log_the_changes_error_is_in_percentage_points():
    series = industry()
    in_logs = x11.adjust(np.log(series), airline("seats", "none")).tables["change_se"]
    result = x11.adjust(series, airline("seats"))
    growth = (result.adjusted / result.adjusted.shift()).iloc[1:]
    np.testing.assert_allclose(result.tables["change_se"], 100 * in_logs * growth, rtol=1e-3)
