"""What runs share, and what they put off, changes no result."""

import pickle

import numpy as np
import pytest

import x11
from flows.demo.data import industry
from x11.core.axis import Axis, Date
from x11.regarima.design import columns
from x11.spc.layout import Layout, scientific
from x11.spec import AIRLINE, Outlier, parse_regressors

SPEC = x11.Spec("log", AIRLINE, parse_regressors("td carnaval"), x11.OutlierSearch(), backcasts=6)
MONTHS = Axis.starting(Date(2000, 1), 64)


@pytest.mark.parametrize("name", ["td", "easter[8]", "carnaval", "LS2002.Jan"])
def test_a_shared_column_cannot_be_changed(name):
    column = columns(parse_regressors(name)[0], MONTHS, MONTHS)[0]
    with pytest.raises(ValueError, match="read-only"):
        column.values[0] = 1


@pytest.mark.parametrize("position", [-300, -64, -1, 0, 63, 64, 128, 500])
def test_an_outlier_has_its_shape_wherever_it_falls(position):
    since = np.arange(MONTHS.length) - position
    shapes = {"AO": since == 0, "LS": -1.0 * (since < 0), "TC": (since >= 0) * 0.7 ** np.abs(since)}
    for kind, shape in shapes.items():
        [column] = columns(Outlier(kind, MONTHS.date(position)), MONTHS, MONTHS)
        np.testing.assert_allclose(column.values, shape, rtol=1e-12)


def test_what_was_put_off_is_sent_finished_and_ignores_later_changes_to_the_series():
    series, expected = industry(), x11.adjust(industry(), SPEC)
    result = x11.adjust(series, SPEC)
    series.iloc[:] = 1.0
    for sent in (pickle.dumps(result.preadjusted), pickle.dumps(result.diagnostics.qs_adjusted)):
        assert b"functools" not in sent
    again = pickle.loads(pickle.dumps(result))
    assert again.forecasts.equals(expected.forecasts)
    assert again.model.coefficients == expected.model.coefficients
    assert again.diagnostics.qs_adjusted.recent_modified == expected.diagnostics.qs_adjusted.recent_modified


@pytest.mark.parametrize("digits", [1, 2, 15])
def test_a_column_is_written_as_its_numbers_are(digits):
    values = np.array(
        [0.0, -0.0, 1, -9.9999999999999999, 0.0995, 123.456, 1e20, 1e21, -3e-21, 1e-120, np.inf]
    )
    rows = Layout(digits).table("n", map(str, range(len(values))), {"x": values}).splitlines()[2:]
    assert [row.split("\t")[1] for row in rows] == [scientific(value, digits) for value in values]
