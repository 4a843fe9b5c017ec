from dataclasses import replace

import numpy as np
import pytest

import x11
from flows.demo.data import industry
from tests.support.mixes import mix
from tests.support.x13 import needs_x13
from x11.spc import X13Error, run_x13
from x11.spc.reader import load
from x11.spec import AIRLINE, AUTOMATIC, PickModel, PriorFactors, Seats, Stl, UserRegressor

RECIPE = x11.Spec(
    "log",
    AIRLINE,
    x11.parse_regressors("carnaval corpus td easter[1] LS1990.Apr AO2020.Apr"),
    x11.OutlierSearch(),
    forecasts=12,
    backcasts=12,
)


def round_trip(folder, series, spec):
    file = load(x11.write_spc(folder / "again", series, spec))
    return file.series, file.spec


@pytest.mark.parametrize(
    "names",
    [("precipitacao_media_mensal_norte", "precipitacao_media_mensal_sul"), ("pará", "Para"), ("雨", "雪")],
)
def test_regressors_that_x13_could_not_tell_apart_are_numbered(names, tmp_path):
    columns = np.random.default_rng(0).normal(size=(2, 240))
    users = tuple(UserRegressor(name, "1985-01", each) for name, each in zip(names, columns, strict=True))
    _, spec = round_trip(tmp_path, industry(), x11.Spec("log", AIRLINE, users))
    assert [each.values for each in spec.regressors] == [each.values for each in users]
    assert all(0 < len(each.name) <= 22 for each in spec.regressors)


def test_a_long_line_is_not_broken_inside_a_file_name(tmp_path):
    priors = tuple(PriorFactors("1985-01", [1.0] * 240, permanent) for permanent in (True, False))
    path = tmp_path / "the sales of the shops of the north and of the south.spc"
    assert load(x11.write_spc(path, industry(), x11.Spec(priors=priors))).spec.priors == priors


def test_numpy_numbers_are_written_like_any_others(tmp_path):
    search = x11.OutlierSearch(critical=np.float64(3.5))
    given = x11.Spec("log", AIRLINE, outliers=search, tc_rate=np.float64(0.6))
    _, spec = round_trip(tmp_path, industry(), given)
    assert (spec.outliers.critical, spec.tc_rate) == (3.5, 0.6)


@pytest.mark.parametrize("seed", range(60))
def test_a_spec_comes_back_as_it_was_written(seed, read, tmp_path):
    files = mix(seed, [industry()]).files()
    first = read(files.pop("case.spc"), files, series="")
    series, spec = round_trip(tmp_path, first.series, first.spec)
    assert series.equals(first.series)
    assert set(spec.regressors) == set(first.spec.regressors)
    assert replace(spec, regressors=()) == replace(first.spec, regressors=())


@pytest.mark.parametrize(
    "spec",
    [
        AUTOMATIC,
        x11.Spec("log", PickModel((AIRLINE, x11.Arima.of(2, 1, 0, 0, 1, 1)), "best"), method=Seats(0.4)),
    ],
)
def test_automatic_specs_come_back(spec, tmp_path):
    assert round_trip(tmp_path, industry(), spec)[1] == spec


@pytest.mark.parametrize("frozen", [False, True])
def test_our_own_regressors_are_written_as_the_users(frozen, tmp_path):
    spec = replace(RECIPE, regressors=x11.parse_regressors("carnaval corpus workingdays[ES] AO2020.Apr"))
    result = x11.adjust(industry(), spec)
    again = x11.adjust(*round_trip(tmp_path, industry(), result.freeze() if frozen else spec))
    assert again.adjusted.to_numpy() == pytest.approx(result.adjusted.to_numpy(), abs=1e-4)


def test_a_method_that_x13_lacks_is_refused_and_nothing_is_written(tmp_path):
    with pytest.raises(x11.SpecError, match="X-13 has no stl method"):
        x11.write_spc(tmp_path / "case", industry(), x11.Spec(method=Stl()))
    assert not list(tmp_path.iterdir())


@needs_x13
@pytest.mark.parametrize("effect", ["tc", "user", "constant"])
def test_x13_runs_what_we_write_and_agrees(effect):
    values = tuple(float(step % 7 == 0) for step in range(300))
    own = UserRegressor("greve geral", x11.Date(1983, 1), values, effect)
    days = UserRegressor("days", x11.Date(1983, 1), tuple(float(step % 5) for step in range(300)), "td")
    spec = replace(RECIPE, regressors=(*RECIPE.regressors, days, own), outliers=None)
    ours = x11.adjust(industry(), spec)
    assert (ours.adjusted - run_x13(industry(), spec).adjusted).abs().max() < 1e-3


@needs_x13
def test_x13s_refusal_is_passed_on():
    with pytest.raises(X13Error, match=r"(?i)log"):
        _ = run_x13(industry() - 100, RECIPE).adjusted
