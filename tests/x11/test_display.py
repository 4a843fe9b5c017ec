"""The summary, the notebook's HTML and the figure."""

from xml.etree import ElementTree

import matplotlib
import pytest

import x11
from flows.demo.data import industry
from x11.spec import AIRLINE, Stl

matplotlib.use("agg")

MODEL = x11.Spec("log", AIRLINE, x11.parse_regressors("td AO1990.Apr"))


def test_the_summary_names_the_model_and_gives_verdicts():
    result = x11.adjust(industry(), MODEL)
    text = result.summary()
    for expected in ("1985-01 to 2003-01", "(0 1 1)(0 1 1) on the logs", "AO1990.Apr", "sma1", "3x5"):
        assert expected in text
    assert f"Q: {result.diagnostics.q.statistic:.2f}" in text
    assert max(map(len, text.splitlines())) <= 100


def test_the_html_is_well_formed_and_keeps_a_name_as_text():
    name = "<script>alert(1)</script> & co"
    page = ElementTree.fromstring(x11.adjust(industry().rename(name), MODEL)._repr_html_())
    assert page.find(".//script") is None and name in "".join(page.itertext())
    assert [len(line.get("points").split()) for line in page.iter("polyline")] == [len(industry())] * 2


@pytest.mark.parametrize(
    ("spec", "panels"),
    [
        (MODEL, ["", "seasonal", "calendar", "irregular"]),
        (x11.Spec("none", method=Stl()), ["", "seasonal", "irregular"]),
        (x11.Spec("log", AIRLINE, method=None), ["", "residuals"]),
    ],
)
def test_each_kind_of_result_is_shown(spec, panels):
    result = x11.adjust(industry().to_timestamp().rename(r"R$ \frac US$"), spec)
    figure = result.plot()
    figure.canvas.draw()
    assert [panel.get_ylabel() for panel in figure.axes] == panels
    assert figure.axes[0].lines[0].get_ydata() == pytest.approx(industry().to_numpy())
    assert "217 months" in result.summary() and "217 months" in result._repr_html_()
    matplotlib.pyplot.close(figure)
