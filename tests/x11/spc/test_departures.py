"""What is known to differ from X-13's results never does so in silence."""

import numpy as np
import pytest

from tests.support.spec_text import invented, our_output, spec_files
from x11.spc.reader import load

MODEL = "arima{model=(0 1 1)(0 1 1)} "


@pytest.mark.parametrize(
    ("body", "series", "codes"),
    [
        ("automdl{}", "period=6", ["spc_other_model"]),
        ("automdl{}", "period=4", []),
        ("transform{constant=5} x11{}", "", ["spc_other_quality"]),
        (MODEL + "transform{constant=5} seats{}", "", []),
        (MODEL + "estimate{exact=none}", "", ["spc_other_criteria"]),
        (MODEL + "estimate{exact=ma}", "", []),
        ("x11{type=trend}", "", ["spc_other_quality"]),
        (MODEL + "history{} slidingspans{}", "", ["spc_other_reruns"] * 2),
        (MODEL + "history{}", "span=(2010.2,)", []),
    ],
)
def test_a_known_departure_has_a_notice(tmp_path, body, series, codes):
    for name, text in spec_files(body, f"start=2010.1 {series}", np.r_[-99999, invented()]).items():
        (tmp_path / name).write_text(text)
    assert [notice.code for notice in load(tmp_path / "case.spc").notices] == codes


@pytest.mark.parametrize(
    ("model", "told"), [("(0 1 1)(1 1 1)", True), ("([3] 1 1)(0 1 1)", True), ("(1 1 0)(1 1 1)", False)]
)
def test_a_model_that_x13_estimates_erratically_has_a_notice(model, told):
    notices = our_output(spec_files(f"arima{{model={model}}}")).notices
    assert ("spc_erratic" in [notice.code for notice in notices]) == told
