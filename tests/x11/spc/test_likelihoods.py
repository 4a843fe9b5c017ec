"""`estimate{exact}`: likelihoods that are conditional on the first values."""

import pytest

import x11
from flows.demo.data import industry
from flows.store.specs import spec_from_json, spec_to_json
from tests.support.spec_text import gap, numbers, our_output, spec_files
from tests.support.x13 import needs_x13
from x11.spc.census import X13Run, run_files
from x11.spec import AIRLINE, AutoModel, Estimation, Spec


@needs_x13
@pytest.mark.parametrize("exact", ["ma", "none"])
@pytest.mark.parametrize("model", ["(2 1 0)(0 1 1)", "(0 1 1)(1 1 0)"])
def test_a_conditional_likelihood_gives_x13s_tables(exact, model):
    files = spec_files(
        f"transform{{function=log}} regression{{variables=td}} arima{{model={model}}} outlier{{types=all}} "
        f"estimate{{exact={exact} save=rsd}} forecast{{maxback=12 save=(fct bct)}} x11{{save=d11}}"
    )
    theirs, ours = run_files(files), X13Run(our_output(files).files)
    for table in ("d11", "fct", "bct", "rsd"):
        assert gap(numbers(ours.files[table]), numbers(theirs.files[table])) < 1e-5, table
    for key in ("nefobs", "loglikelihood"):
        assert float(ours.udg[key]) == pytest.approx(float(theirs.udg[key]), abs=1e-3)


def test_the_choice_is_written_and_stored_only_when_it_is_made(tmp_path):
    spec = Spec("log", AIRLINE, estimation=Estimation(exact="ma"))
    assert x11.read_spc(x11.write_spc(tmp_path / "a.spc", industry(), spec))[1].estimation == spec.estimation
    assert spec_from_json(spec_to_json(spec)) == spec
    assert "exact" not in spec_to_json(Spec("log", AIRLINE))


def test_automdl_needs_the_exact_likelihood():
    with pytest.raises(x11.SpecError, match="needs the exact likelihood"):
        Spec("log", AutoModel(), estimation=Estimation(exact="ma"))
