"""Transfer functions, against X-13, the temporary change, a published example and a known truth."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter

import x11
from flows.demo.data import industry
from flows.store.specs import spec_from_json, spec_to_json
from tests.support.x13 import needs_x13
from x11.core.notices import code_of
from x11.spc import run_x13
from x11.spec import AIRLINE, Arima, Outlier, OutlierSearch, Predefined, Spec, Transfer, UserRegressor

MONTHS = pd.period_range("2000-01", periods=240, freq="M")
STRIKE = Outlier("AO", "1995-05")


def driven(seed=0):
    """An input with seasonality, passed on after two months; the output has another of its own."""
    rng, t = np.random.default_rng(seed), np.arange(len(MONTHS))
    response = [0, 0, 0.8], [1, -0.6]
    carried, own = 5 * np.sin(t * np.pi / 6), 3 * np.cos(t * np.pi / 2)
    source = carried + rng.normal(0, 2, len(t))
    values = 100 + lfilter(*response, source) + own + rng.normal(0, 0.2, len(t)).cumsum()
    transfer = Transfer(UserRegressor("orders", "2000-01", source), delay=2)
    return pd.Series(values, MONTHS)[24:], transfer, own[24:], lfilter(*response, carried)[24:]


@needs_x13
def test_with_no_denominator_it_is_x13_with_lagged_regressors():
    values = np.random.default_rng(1).normal(size=320)
    lagged = [UserRegressor(f"lag{lag}", pd.Period("1984-01") + lag, values) for lag in (1, 2, 3)]
    transfer = Transfer(UserRegressor("x", "1984-01", values), 1, 2, 0, seasonal=False)
    series = industry() * np.exp(0.02 * values[11 : 11 + len(industry())])
    ours, theirs = (
        x11.adjust(series, Spec("log", AIRLINE, (transfer,))),
        run_x13(series, Spec("log", AIRLINE, lagged)),
    )
    estimates = [float(theirs.udg[f"User-defined${each.name}"].split()[0]) for each in lagged]
    assert [each.value for each in ours.model.transfers[0].omega] == pytest.approx(estimates, abs=1e-6)
    assert ours.model.aicc == pytest.approx(float(theirs.udg["aicc"]), abs=1e-3)
    assert (ours.adjusted - theirs.adjusted).abs().max() < 1e-3


def test_a_pulse_that_decays_at_0_7_is_a_temporary_change():
    pulse, change = (
        x11.adjust(industry(), Spec("log", AIRLINE, (each,)))
        for each in (Transfer(STRIKE, decay=0.7), replace(STRIKE, kind="TC"))
    )
    pd.testing.assert_frame_equal(pulse.to_frame(), change.to_frame(), rtol=1e-8)
    assert pulse.model.aicc == pytest.approx(change.model.aicc)


def test_box_and_jenkinss_sales_and_leading_indicator():
    """They print 0.035 + 4.82 B³ / (1 - 0.72 B) and θ = 0.54, by conditional least squares."""
    data = pd.read_csv(Path(__file__).parent / "data" / "series_m.csv", comment="#").set_index(MONTHS[:150])
    lead = Transfer(UserRegressor("lead", MONTHS[0], data.lead), delay=3)
    fit = x11.adjust(
        data.sales, Spec("none", Arima.of(0, 1, 1), (Predefined("const"), lead), method=None)
    ).model
    for each, published in zip(fit.coefficients, (0.035, 4.82, 0.72, 0.54), strict=True):
        assert each.value == pytest.approx(published, abs=2.5 * each.standard_error)
    assert [fit.transfers[0].omega[0].value, fit.transfers[0].delta[0].value] == pytest.approx(
        [4.82, 0.72], rel=0.03
    )
    assert fit.variance == pytest.approx(0.0484, rel=0.05)


def test_the_response_and_the_two_seasonals_are_recovered():
    series, transfer, own, carried = driven()
    result = x11.adjust(series, Spec("none", AIRLINE, (transfer,), OutlierSearch()))
    [fit] = result.model.transfers
    assert fit.impulse_response(5) == pytest.approx([0, 0, 0.8, 0.48, 0.288], abs=0.02)
    assert fit.gain == pytest.approx(2, abs=0.1)
    split = result.seasonality
    assert np.abs(split.own - own).mean() < 0.2 and np.abs(split.orders - carried).mean() < 1
    assert (split.own + split.orders).to_numpy() == pytest.approx((series - result.adjusted).to_numpy())
    assert "Responses" in result.summary()


def test_the_decays_standard_error_describes_its_errors():
    deltas = []
    for seed in range(16):
        series, transfer, *_ = driven(seed)
        deltas += x11.adjust(series, Spec("none", AIRLINE, (transfer,), method=None)).model.transfers[0].delta
    assert 0.6 < np.std([(each.value - 0.6) / each.standard_error for each in deltas]) < 1.5


@pytest.mark.parametrize("rate", [0.3, 0.9])
def test_a_shocks_rate_of_decay_is_estimated_frozen_and_stored(rate):
    since = np.arange(len(industry())) - industry().index.get_loc("1999-03")
    series = industry() * np.exp(-0.6 * np.where(since >= 0, rate ** since.clip(0), 0))
    result = x11.adjust(
        series, replace(x11.spec.AUTOMATIC, regressors=x11.parse_regressors("tf[AO1999.Mar]"))
    )
    assert result.model.transfers[0].delta[0].value == pytest.approx(rate, abs=0.06)
    assert result.irregular["1999-03"] < 0.6 or result.mode == "add"
    again = x11.adjust(series, spec_from_json(spec_to_json(result.freeze())))
    assert again.adjusted.to_numpy() == pytest.approx(result.adjusted.to_numpy(), rel=1e-9)
    assert result.diagnostics.history(start="2002-06") is not None


def test_a_short_input_is_forecast_for_a_year_at_most():
    series, transfer, *_ = driven()

    def adjusted(count):
        short = replace(transfer, input=replace(transfer.input, values=transfer.input.values[:count]))
        return x11.adjust(series, Spec("none", AIRLINE, (short,)))

    assert [[code_of(each) for each in adjusted(count).notices] for count in (238, 236)] == [
        [],
        ["short_input"],
    ]
    with pytest.raises(x11.SpecError, match="input orders runs from 2000-01 to 2016-08"):
        adjusted(200)


@pytest.mark.parametrize(("date", "codes"), [("2002-12", []), ("2030-01", ["outside"])])
def test_a_shock_at_the_end_or_past_it_does_not_stop_a_run(date, codes):
    result = x11.adjust(industry()[:"2002-12"], Spec("log", AIRLINE, (Transfer(Outlier("AO", date)),)))
    assert [code_of(each) for each in result.notices] == codes


@pytest.mark.parametrize(
    "options", [{"decay": 1.1}, {"decay": (0.5, 0.2)}, {"delay": -1}, {"numerator": 1.5}]
)
def test_impossible_orders_are_refused(options):
    with pytest.raises(x11.SpecError, match=next(iter(options))):
        Transfer(STRIKE, **options)
