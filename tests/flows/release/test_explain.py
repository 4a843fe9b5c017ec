"""Each cause of a revision lands in its own part, and the parts sum to the whole."""

import numpy as np
import pytest

import x11
from flows.adjustment.explain import PARTS, explain
from flows.analysis.triangle import statistics, triangle
from tests.support.releases import AIRLINE, FOOD, TOTAL, shop_data

ADDITIVE = AIRLINE.replace(decomposition="additive")


def explained(office, release, series=FOOD):
    """The explanation, checked against the stored figures, and the parts that are not zero."""
    found = explain(office.store, office.store.edition(release), [series])[series]
    old, new = (
        office.entry(each, series).figures.adjusted[: found.axis.length] for each in (found.against, release)
    )
    np.testing.assert_array_equal(np.diff(found.levels, axis=0).sum(axis=0), new - old)
    np.testing.assert_array_equal(np.diff(found.rates, axis=0).sum(axis=0), found.rates[-1] - found.rates[0])
    assert found.rates[-1, -1] == pytest.approx(100 * (new[-1] / new[-2] - 1), abs=1e-10)
    sizes = np.abs(np.diff(found.levels, axis=0)).max(axis=1)
    return found, {part for part, size in zip(PARTS, sizes, strict=True) if size > 1e-11}


def test_a_new_month_alone(office):
    office.run()
    found, parts = explained(office, office.run("2024-07").release)
    assert parts == {"new_months", "reestimation"}
    frozen = x11.adjust(shop_data("2024-07")[FOOD], office.entry("shop/2024-06/r1").memory.frozen)
    np.testing.assert_allclose(found.levels[2], frozen.adjusted[:-1], rtol=1e-12)


def test_revised_data_alone_and_the_outlier_that_came(office):
    office.run()
    data = shop_data()
    data[FOOD]["2022-03"] *= 1.09
    found, parts = explained(office, office.run(data).release)
    assert parts == {"raw_data", "reestimation"}
    assert found.outliers_added == ("AO2022.Mar",)
    assert "outlier AO2022.Mar came" in found.reestimated


def test_a_change_of_model_alone(office):
    first = office.run().release
    models = office.other_models(default=AIRLINE.replace(seasonal_filter="s3x9"))
    found, parts = explained(office, office.rerun(first, models=models).release)
    assert parts == {"model_change"}
    assert found.changed[0] == "model set shop-2020 gave way to other"
    assert any(cause.endswith("became s3x9") for cause in found.changed)


def test_all_four_at_once_and_the_headlines_split_in_the_release(office):
    office.run(shop_data("2024-06", provisional=True))
    release = office.run("2024-07", models=office.other_models(default=ADDITIVE)).release
    found, parts = explained(office, release, TOTAL)
    assert parts == set(PARTS)
    split = office.store.release(release).revision_splits[TOTAL]
    assert (split, split.period) == (found.newest_rate(), "2024-06")
    assert sum(getattr(split, part) for part in PARTS) == split.after - split.before


@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        ({"refresh": "fixed"}, {"raw_data", "new_months"}),
        ({"refresh": "projected"}, {"raw_data"}),
        ({"revision_window": 0}, set()),
        (
            {"refresh": "fixed", "series": {TOTAL: AIRLINE.replace(aggregation="indirect")}},
            {"raw_data", "new_months"},
        ),
        *(
            ({"refresh": "fixed", "default": AIRLINE.replace(method=m)}, {"raw_data", "new_months"})
            for m in ("seats", "stl")
        ),
    ],
)
def test_what_is_held_fixed_explains_nothing(office, settings, expected):
    office.use(**settings)
    office.run(shop_data("2024-06", provisional=True), only=[TOTAL])
    assert explained(office, office.run("2024-07", only=[TOTAL]).release, TOTAL)[1] == expected


def test_the_triangle_and_its_statistics(office):
    releases = [office.run(month, only=[FOOD]).release for month in ("2024-04", "2024-05", "2024-06")]
    table = triangle(office.store, FOOD, "shop", "adjusted")
    assert list(table.columns) == releases
    assert table.tail(3).isna().sum().tolist() == [2, 1, 0]
    april, may, june = (office.entry(release).figures.adjusted for release in releases)
    one_month, two_months, latest = statistics(table, "adjusted")
    assert (one_month.count, two_months.count, latest.horizon) == (2, 1, None)
    assert one_month.mean == pytest.approx((may[-2] - april[-1] + june[-2] - may[-1]) / 2)
    assert two_months.mean_absolute == pytest.approx(abs(june[-3] - april[-1]))
