"""The comparison of methods: its figures, its page and its command."""

import re
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

import x11
from flows.demo.data import snapshot_text
from models import Catalogue
from reports.compare import comparison_page
from reports.text.settings import Settings
from tests.support.cli import dessaz
from tests.support.patterns import airline, simulated
from tests.support.sidra import MockSidra
from x11.compare.comparison import compare
from x11.compare.response import Filter
from x11.spec import METHODS, Preset, Seats, UserRegressor

SERIES = simulated(9, years=6, drifting=True)[0]
QUICK = ("--methods", "x11,seats")


@cache
def compared():
    return compare(SERIES, airline("x11"))


@pytest.fixture(autouse=True)
def elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("DESSAZ_HOME", str(tmp_path / "home"))
    (tmp_path / "two.csv").write_text(snapshot_text({"north": SERIES, "south": SERIES.iloc[:30]}))
    (tmp_path / "airline.toml").write_text('decomposition = "additive"\narima = "(0 1 1)(0 1 1)"\n')


def test_each_opinion_is_the_methods_own_adjustment():
    assert list(compared().opinions) == list(METHODS)
    for name in ("x11", "stl", "dummies"):
        expected = 100 * x11.adjust(SERIES, airline(name)).adjusted.pct_change().iloc[1:]
        np.testing.assert_allclose(compared().opinions[name].rates, expected, atol=1e-9)


def test_a_dispute_is_a_printed_rise_beside_a_printed_fall():
    printed = compared().rates.round(1)
    expected = (printed.min(axis=0) < 0) & (printed.max(axis=0) > 0)
    assert expected.any() and list(compared().disputed()) == list(expected)
    assert not compared().disputed(["x11"]).any()


def test_revisions_are_those_of_adjusting_month_after_month():
    found = compared().opinions["x11"]
    cuts = (SERIES.iloc[:length] for length in range(48, len(SERIES) + 1))
    states = [100 * x11.adjust(cut, airline("x11")).adjusted.pct_change() for cut in cuts]
    first = np.array([state.iloc[-1] for state in states[:-1]])
    second = np.array([state.iloc[-2] for state in states[1:]])
    assert found.revisions.count == 24
    assert found.revisions.next_period == pytest.approx(np.abs(second - first).mean(), abs=2e-3)
    assert found.revisions.to_date == pytest.approx(np.abs(states[-1].iloc[47:-1] - first).mean(), abs=2e-3)


def test_revisions_use_the_states_that_can_bear_the_model():
    """Until its month comes, the strike's regressor is all zeros and cannot be estimated."""
    strike = UserRegressor("strike", x11.Date(2004, 5), tuple(float(n == 12 + 61) for n in range(120)))
    found = compare(SERIES, airline("x11", regressors=(strike,)), ["x11"])
    assert found.opinions["x11"].revisions.count == 10


def test_every_filter_passes_the_level_and_stops_the_seasons():
    for name, opinion in compared().opinions.items():
        for found in (opinion.centre, opinion.end):
            np.testing.assert_allclose(
                found.gain(np.arange(7) / 12), [1, 0, 0, 0, 0, 0, 0], atol=0.02, err_msg=name
            )


def test_the_end_filter_is_late_and_the_central_one_is_not():
    opinion, two_years = compared().opinions["x11"], np.array([1 / 24])
    assert abs(opinion.centre.delay(two_years)[0]) < 0.1 < opinion.end.delay(two_years)[0]
    assert Filter(np.array([0.0, 1, 0, 0]), 3).delay(two_years) == pytest.approx(2)


def test_a_method_that_cannot_run_is_left_out_with_its_reason():
    presets = (Preset("ma1", 0.4, True), Preset("sma1", -0.5, True))
    spec = airline(Seats(), presets=presets)
    comparison = compare(SERIES.iloc[:48], spec, ["seats", "classical"])
    assert list(comparison.opinions) == ["classical"]
    page = comparison_page("Short", comparison, Settings(lang="en"))
    assert "no admissible decomposition" in page and "too short to be adjusted" in page
    second_opinion = compare(SERIES.iloc[:48], replace(spec, method=METHODS["x11"]), ["seats"])
    assert "was decomposed in its place" in comparison_page("Short", second_opinion, Settings(lang="en"))


@pytest.mark.parametrize(("lang", "gain"), [("pt", "ganho"), ("en", "gain")])
def test_the_page_has_every_part(lang, gain):
    page = comparison_page("<b>R&D</b>", compared(), Settings(lang=lang), simulated=True)
    sections = ["rates", "adjusted", "signs", "quality", "revisions", "filters", "subseries"]
    assert re.findall(r'<h2 id="(\w+)"', page) == sections
    assert page.count(f': {gain}"') == len(METHODS)
    assert "<b>R" not in page and "&lt;b&gt;R&amp;D" in page
    assert re.search("simula", page, re.IGNORECASE) and not re.search(r"\bnan\b|\{periods?\}", page)


def test_a_quarterly_balance_has_changes_in_its_own_units():
    balance = simulated(10, years=8, frequency=4, additive=True)[0] - 103
    comparison = compare(balance, airline("x11", "none", backcasts=4), ["x11", "seats", "dummies"])
    page = comparison_page("Balance", comparison, Settings(lang="en"))
    assert not comparison.percent and "Change on the previous quarter" in page and "In percent" not in page


def test_compares_a_files_series(tmp_path):
    outcome = dessaz("compare", "two.csv", "--only", "nor*", "--model", "airline.toml", *QUICK)
    assert outcome.status == 0
    assert [line.split()[0] for line in outcome.out.splitlines()] == ["method", "x11", "seats"]
    assert "decomposição aditiva" in (tmp_path / "compare-north.html").read_text(encoding="utf-8")
    assert not (tmp_path / "home").exists()


def test_fetches_a_series_that_no_release_has(tmp_path, monkeypatch):
    with MockSidra(Catalogue(tmp_path).publication("pim-br"), {"pim.geral.br": SERIES}, {}) as sidra:
        monkeypatch.setenv("DESSAZ_SIDRA_URL", sidra.url)
        outcome = dessaz("compare", "pim.geral.br", "--lang", "en", "-o", "out/page.html", *QUICK)
    assert outcome.status == 0 and "from SIDRA" in outcome.err
    assert "Total industry" in (tmp_path / "out/page.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["two.csv"], "name one with --only"),
        (["two.csv", "--only", "south"], "at least 36 months"),
        (["two.csv", "--only", "north", "--methods", "sabl"], "unknown method 'sabl'"),
        (["two.csv", "--only", "north", "--methods", ","], "name at least one method"),
        (["two.csv", "--only", "north", "-o", "two.csv"], "ends in .html"),
        (["two.csv", "--source", "two.csv"], "--source goes with a series' id"),
        (["pim.gerall.br"], "did you mean pim.geral.br"),
        (["absent.csv"], "neither a file nor a series"),
        (["pim.geral.br", "--source", "two.csv"], "two.csv"),
    ],
)
def test_bad_input_is_named_and_nothing_is_written(tmp_path, arguments, message):
    outcome = dessaz("compare", *arguments)
    assert outcome.status == 2 and message in outcome.err
    assert not list(tmp_path.glob("*.html"))
