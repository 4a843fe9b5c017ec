"""Each effect ends in the component where X-13 puts it, under every method."""

import os
import random

import numpy as np
import pandas as pd
import pytest

import x11
from tests.support.spec_text import gap, invented, numbers, our_output, spec_files
from tests.support.x13 import needs_x13
from x11.core.notices import code_of
from x11.regarima.design import columns
from x11.spc.census import run_files
from x11.spec import AIRLINE, METHODS, Arima, Preset, Spec

FAMILIES = (
    ("const",),
    ("td", "td1coef", "tdnolpyear lom", "td1nolpyear lpyear", "tdstock[31]",
     "tdstock1coef[9]", "td/2014.1/", "td1coef//2013.1/"),
    ("easter[8]", "easterstock[8]", "sceaster[6]"),
    ("labor[8]", "thank[1]"),
    ("ao2012.7",), ("ls2014.3",), ("tc2015.2",), ("so2013.9",),
    ("rp2011.2-2011.8", "tl2011.2-2011.8", "qi2011.2-2011.8", "qd2011.2-2011.8"),
)  # fmt: skip
SEASONALS = ("seasonal", "sincos[1,2]", "seasonal/2014.1/")
USER_TYPES = ("constant", "seasonal", "td", "holiday", "ao", "ls", "so", "transitory", "user")


def drawn(seed):
    """The ARMA parameters are fixed, so that no optimiser stands between the two programs."""
    draw = random.Random(seed)
    variables = [draw.choice(family) for family in FAMILIES if draw.random() < 0.4]
    model = "(0 1 1)(0 1 1) ma=(0.4f 0.6f)"
    if draw.random() < 0.3:
        variables, model = [*variables, draw.choice(SEASONALS)], "(0 1 1) ma=(0.4f)"
    user = f'user=own file="own.dat" start=2010.1 usertype={draw.choice(USER_TYPES)}' * (draw.random() < 0.6)
    letter, method = draw.choice((("d", "x11"), ("s", "seats")))
    tables = [f"{letter}{number}" for number in (10, 11, 12, 13, 16)]
    body = (
        f"transform{{function={draw.choice(('log', 'none'))}}} "
        f"regression{{variables=({' '.join(variables)})\n{user}}} "
        f"arima{{model={model}}} {method}{{save=({' '.join(tables)})}}"
    )
    return spec_files(body) | {"own.dat": "".join(f"{draw.gauss(0, 1):.3f}\n" for _ in range(140))}, tables


@needs_x13
@pytest.mark.parametrize("seed", range(int(os.environ.get("DESSAZ_DRAWS", 40))))
def test_random_regressors_under_x11_and_seats(seed):
    files, tables = drawn(seed)
    theirs, output = run_files(files), our_output(files)
    ours = output.files
    if "spc_x13_fault" in map(code_of, output.notices):  # then ours must at least add up, as X-13's do not
        combine = np.multiply if "=log" in files["case.spc"] else np.add
        adjusted, factors = (numbers(ours[name])[:, 1] for name in ("s11", "s16"))
        assert combine(adjusted, factors) == pytest.approx(invented())
        return
    gaps = {
        name: gap(numbers(ours[name]), numbers(theirs.files[name])) for name in tables if name in theirs.files
    }
    assert len(gaps) >= 3 and max(gaps.values()) < 1e-5, (files["case.spc"], gaps, theirs.error)


@pytest.mark.parametrize("name", METHODS)
def test_every_method_puts_a_known_effect_in_its_component(name):
    series = pd.Series(invented(), pd.period_range("2010-01", periods=96, freq="M"))
    fixed = (Preset("ma1", 0.4, True), Preset("sma1", 0.6, True))
    plain = x11.adjust(series, Spec("log", AIRLINE, presets=fixed, method=METHODS[name])).to_frame()
    homes = {
        "easter[8]": "calendar",
        "AO2012.Jul": "irregular",
        "QI2011.Feb-2011.Aug": "trend",
        "SO2013.Sep": "seasonal",
    }
    regressors, whole = x11.parse_regressors(" ".join(homes)), x11.adjust(series, Spec()).axis
    effects = {each.name: np.exp(0.01 * columns(each, whole, whole)[0].values) for each in regressors}
    presets = (*fixed, *(Preset(each, 0.01, True) for each in homes))
    moved = x11.adjust(
        series * np.prod(list(effects.values()), axis=0),
        Spec("log", AIRLINE, regressors, presets=presets, method=METHODS[name]),
    )
    for regressor, component in homes.items():
        assert (moved.to_frame() / plain)[component].to_numpy() == pytest.approx(effects[regressor], rel=1e-4)


@pytest.mark.parametrize("name", METHODS)
def test_every_method_removes_a_fixed_seasonal(name):
    series = pd.Series(invented(), pd.period_range("2010-01", periods=96, freq="M"))
    result = x11.adjust(
        series, Spec("log", Arima.of(0, 1, 1), x11.parse_regressors("seasonal"), method=METHODS[name])
    )
    assert np.ptp(result.seasonal) > 0.2
