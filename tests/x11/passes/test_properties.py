"""Identities that hold whatever the options, on seeded mixes."""

import json
import pickle
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import x11
from flows.demo.data import industry
from tests.support.exact_mixes import draw
from x11.components.tables import combined
from x11.passes import pin
from x11.passes.weights import henderson, henderson_rows
from x11.spec import X11, IrregularRegression

KINDS = [{}, {"regression": True}, {"model": True}, {"model": True, "regression": True}]
every_kind = pytest.mark.parametrize("kind", KINDS, ids=lambda kind: "+".join(kind) or "plain")


@every_kind
def test_components_recombine(kind):
    for seed in range(100, 140):
        mix = draw(seed, **kind)
        result = x11.adjust(mix.series, replace(mix.spec, final=()))
        parts, before = result.decomposition, result.preadjusted
        inside, outside = (
            combined(before, before.axis, *each) for each in (("user", "temporary"), ("permanent",))
        )
        if result.mode == "add":
            assert_allclose(parts.trend + parts.irregular + inside, parts.adjusted)
            assert_allclose(parts.adjusted + parts.seasonal + parts.calendar + outside, mix.series)
        elif result.mode == "pseudoadd":
            assert_allclose(parts.trend * (parts.seasonal + parts.irregular - 1), mix.series)
        else:
            assert_allclose(parts.trend * parts.irregular * inside, parts.adjusted)
            assert_allclose(parts.adjusted * parts.seasonal * parts.calendar * outside, mix.series)


@every_kind
def test_scaling_the_series_scales_the_adjustment(kind):
    for seed in range(140, 170):
        mix = draw(seed, **kind)
        spec, scale = replace(mix.spec, priors=()), 10.0 ** (seed % 13 - 6)
        if spec.method.mode == "logadd" or spec.method.calendarsigma == "signif":
            spec = replace(spec, method=replace(spec.method, calendarsigma="none", sigmavec=()))
        plain, scaled = x11.adjust(mix.series, spec), x11.adjust(mix.series * scale, spec)
        assert_allclose(scaled.adjusted / scale, plain.adjusted, rtol=1e-7)
        assert_allclose(scaled.trend / scale, plain.trend, rtol=1e-7)


@every_kind
def test_an_additive_adjustment_follows_a_shift(kind):
    mixes = [mix for seed in range(170, 250) if (mix := draw(seed, **kind)).spec.method.mode == "add"]
    assert len(mixes) > 10
    for mix in mixes:
        plain, shifted = x11.adjust(mix.series, mix.spec), x11.adjust(mix.series - 500, mix.spec)
        assert_allclose(shifted.adjusted + 500, plain.adjusted, atol=1e-6)
        assert_allclose(shifted.seasonal, plain.seasonal, atol=1e-6)


def test_moving_the_dates_by_whole_years_changes_nothing():
    for seed in range(250, 280):
        mix = draw(seed)
        spec = replace(mix.spec, priors=(), prior_length=None)
        later = mix.series.set_axis(mix.series.index + 7 * mix.period)
        assert_array_equal(x11.adjust(later, spec).adjusted, x11.adjust(mix.series, spec).adjusted)


@pytest.mark.parametrize("coefficients", [True, False])
@every_kind
def test_pinning_changes_no_number(kind, coefficients):
    for seed in range(280, 310):
        mix = draw(seed, **kind)
        result = x11.adjust(mix.series, mix.spec)
        stored = json.loads(json.dumps(dict(result.decisions)))
        pinned = pin(mix.spec.method, stored, coefficients=coefficients)
        again = x11.adjust(mix.series, replace(mix.spec, method=pinned))
        assert_array_equal(again.to_frame(), result.to_frame())
        assert pin(pinned, again.decisions, coefficients=coefficients) == pinned


def test_pinned_choices_hold_on_data_that_would_change_them():
    calm = industry()
    noisy = calm * np.random.default_rng(0).lognormal(0, 0.2, len(calm))
    options = X11(regression=IrregularRegression(x11.parse_regressors("td")))
    chosen = x11.adjust(calm, x11.Spec(method=options)).decisions
    free = x11.adjust(noisy, x11.Spec(method=options)).decisions
    held = x11.adjust(noisy, x11.Spec(method=pin(options, chosen))).decisions
    for name in ("seasonal_filter", "henderson", "henderson_c7", "c15_Mon"):
        assert held[name] == chosen[name] != free[name]


@every_kind
def test_results_survive_pickling_before_their_tables_are_made(kind):
    mix = draw(3, force=True, **kind)
    result = x11.adjust(mix.series, mix.spec)
    copy = pickle.loads(pickle.dumps(result))
    assert dict(copy.decisions) == dict(result.decisions)
    for name, table in result.tables.items():
        assert np.isfinite(table).all()
        assert_array_equal(copy.tables[name], table)


@pytest.mark.parametrize("terms", [3, 5, 9, 13, 23, 101, 301])
def test_henderson_filters_keep_cubics_and_their_ends_keep_levels(terms):
    lags = np.linspace(-1, 1, terms)
    assert_allclose([henderson(terms) @ lags**power for power in range(4)], [1, 0, 0, 0], atol=1e-12)
    assert_allclose(henderson_rows(terms, 3.5).sum(axis=1), 1)


def test_a_series_from_1910_is_adjusted():
    index = pd.period_range("1910-01", "2025-12", freq="M")
    pattern = 1 + 0.1 * np.sin(np.asarray(index.month) * np.pi / 6)
    pattern *= np.where(index.month == 2, index.days_in_month / 28.25, 1)
    trend = np.linspace(20, 200, len(index))
    series = pd.Series(trend * pattern * np.random.default_rng(1).lognormal(0, 0.005, len(index)), index)
    options = X11(seasonalma="s3x15", trendma=151, regression=IrregularRegression(x11.parse_regressors("td")))
    result = x11.adjust(series, x11.Spec(method=options))
    assert_allclose(result.seasonal * result.calendar, pattern, atol=0.03)
    assert_allclose(result.trend, trend, rtol=0.03)


def test_yearly_totals_compare_the_series_with_the_adjusted_one():
    result = x11.adjust(industry().iloc[3:], x11.Spec())
    assert [str(each) for each in result.tables["e4"].index[[0, -1]]] == ["1986-01", "2002-12"]
    assert_allclose(
        result.tables["e4"]["1990"], result.original["1990"].sum() / result.adjusted["1990"].sum()
    )
