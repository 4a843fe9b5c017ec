"""An ARIMA factor whose period is neither 1 nor the year."""

import pytest

import x11
from flows.demo.data import industry
from flows.store.specs import spec_from_json, spec_to_json
from tests.support.spec_text import gap, numbers, our_output, spec_files
from tests.support.x13 import needs_x13
from x11.spc.census import X13Run, run_files
from x11.spc.syntax import SpcError
from x11.spec import AIRLINE, Arima, Preset, Spec


@needs_x13
@pytest.mark.parametrize("model", ["(1 1 0)(1 0 0)3(0 1 1)", "(0 0 1)4(0 1 1)12(0 1 1) ma=(0.2f 0.6f 0.1)"])
def test_it_gives_x13s_tables(model):
    files = spec_files(
        f"transform{{function=log}} arima{{model={model}}} outlier{{}} forecast{{save=fct}} x11{{save=d11}}"
    )
    theirs, ours = run_files(files), X13Run(our_output(files).files)
    for table in ("d11", "fct"):
        assert gap(numbers(ours.files[table]), numbers(theirs.files[table])) < 1e-5, table
    [key] = [key for key in theirs.udg if "$Period" in key]
    assert float(ours.udg[key].split()[0]) == pytest.approx(float(theirs.udg[key].split()[0]), abs=1e-4)


def test_it_is_written_and_stored_only_when_there_is_one(tmp_path):
    arima = Arima(ar=(1,), d=1, seasonal_d=1, seasonal_ma=(1,), third_period=3, third_ar=(1,))
    spec = Spec("log", arima, presets=(Preset("tar1", 0.2, True),))
    again = x11.read_spc(x11.write_spc(tmp_path / "a.spc", industry(), spec))[1]
    assert (again.arima, again.presets) == (arima, spec.presets)
    assert spec_from_json(spec_to_json(spec)) == spec
    assert "third" not in spec_to_json(Spec("log", AIRLINE))


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("arima{model=(0 1 1)(0 1 1)(0 1 1)3}", "is not supported"),
        ("arima{model=(0 1 1)(1 0 0)3(1 0 0)4}", "is not supported"),
        ("arima{model=(0 1 1)1(0 1 1)}", "is not supported"),  # X-13 reads two regular factors
        ("arima{model=(0 1 1)(1 0 0)0}", "the period of a third factor"),
        ("arima{model=(0 1 1)(0 1 1)(0 0 1)3} seats{}", "SEATS takes only"),
    ],
)
def test_other_factors_are_refused(body, message):
    with pytest.raises(SpcError, match=message):
        our_output(spec_files(body))
