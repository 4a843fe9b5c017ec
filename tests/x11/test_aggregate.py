"""A total adjusted directly and as the sum of its parts."""

import json
from functools import cache
from types import SimpleNamespace

import numpy as np
import pytest

import x11
from tests.support.corpus import production_corpus
from tests.support.patterns import airline, simulated
from tests.support.shared import needs_shared
from x11.aggregate import Aggregate, TotalSummary, aggregate, aggregate_all

WEIGHTS = np.array([0.2, 0.5, 0.3])


def adjusted(series, transform="log"):
    return x11.adjust(series, airline("x11", transform, regressors=x11.parse_regressors("td1coef")))


@cache
def parts():
    raw = [simulated(seed, years=10, drifting=seed == 1)[0] for seed in range(3)]
    return {"a": adjusted(raw[0]), "b": adjusted(raw[1], "none"), "c": adjusted(raw[2])}


def weighted(name, weights=WEIGHTS):
    return sum(weight * getattr(part, name) for weight, part in zip(weights, parts().values(), strict=True))


@cache
def total():
    return adjusted(weighted("original"))


def declared(series, *parts):
    return SimpleNamespace(series=series, parts=parts, weights=None, base_year=None)


def test_estimates_the_weights_and_says_so():
    summary = aggregate(total(), parts()).summary
    assert summary.weights_estimated and summary.base_start == "2005-05" and not summary.notices
    np.testing.assert_allclose(list(summary.weights.values()), WEIGHTS, atol=1e-8)


@pytest.mark.parametrize("weights", [None, (20, 50, 30), (0.2, 0.5, 0.3)])
def test_the_indirect_total_is_the_weighted_sum_and_its_contributions_add_up(weights):
    both = aggregate(total(), parts(), weights=weights, publish="indirect")
    result, summary = both.result, both.summary
    assert summary.weights_estimated == (weights is None)
    np.testing.assert_allclose(result.adjusted, weighted("adjusted"))
    np.testing.assert_allclose(result.trend, weighted("trend"))
    np.testing.assert_allclose(result.adjusted * result.seasonal * result.calendar, total().original)
    np.testing.assert_allclose(result.trend * result.irregular, result.adjusted)
    rates = 100 * result.adjusted.pct_change().iloc[1:]
    np.testing.assert_allclose(summary.published_rates, rates, atol=1e-9)
    np.testing.assert_allclose(np.sum(list(summary.contributions.values()), axis=0), rates, atol=1e-6)


def test_the_direct_totals_rate_is_the_contributions_and_a_remainder():
    both = aggregate(total(), parts())
    summary = both.summary
    assert both.result is total()
    np.testing.assert_allclose(
        np.sum([*summary.contributions.values(), summary.remainder], axis=0), summary.direct_rates, atol=1e-9
    )
    gaps = 100 * (total().adjusted / weighted("adjusted") - 1).abs()
    assert (summary.mean_discrepancy, summary.largest_discrepancy) == pytest.approx((gaps.mean(), gaps.max()))
    assert 0.85 < summary.sign_agreement <= 1


def test_amounts_are_summed_not_averaged():
    both = aggregate(adjusted(weighted("original", (1, 1, 1))), parts(), weights=(1, 1, 1))
    np.testing.assert_allclose(both.indirect.adjusted, weighted("adjusted", (1, 1, 1)))


def test_the_users_weights_are_kept_even_when_they_fit_badly():
    both = aggregate(total(), parts(), weights=(8, 1, 1))
    np.testing.assert_allclose(both.indirect.adjusted, weighted("adjusted", (0.8, 0.1, 0.1)))
    assert "miss the raw total" in both.summary.notices[0]


def test_finds_the_base_period_of_a_linked_index():
    linked = weighted("original")
    linked[:"2010-12"] = weighted("original", (0.6, 0.1, 0.25))[:"2010-12"]
    both = aggregate(adjusted(linked), parts())
    assert both.summary.base_start == "2011-01"
    np.testing.assert_allclose(list(both.summary.weights.values()), WEIGHTS, atol=1e-8)
    np.testing.assert_allclose(
        both.indirect.adjusted[:"2010-12"], weighted("adjusted", (0.6, 0.1, 0.25))[:"2010-12"]
    )


def test_estimated_weights_are_never_negative():
    summary = aggregate(adjusted(weighted("original", (0.7, 0.5, -0.2))), parts(), base_year=2005).summary
    assert summary.weights["c"] == 0 and sum(summary.weights.values()) == pytest.approx(1)


def test_before_a_late_part_starts_the_total_is_direct():
    both = aggregate(total(), parts() | {"c": adjusted(parts()["c"].original["2008-01":])})
    np.testing.assert_allclose(both.indirect.adjusted[:"2007-12"], total().adjusted[:"2007-12"])
    assert "some parts start in 2008-01" in both.summary.notices[0]


def test_a_total_that_crosses_zero_has_changes_in_its_own_units():
    balances = {key: adjusted(part.original - 110, "none") for key, part in parts().items()}
    both = aggregate(adjusted(weighted("original") - 110, "none"), balances, publish="indirect")
    assert not both.summary.percent
    np.testing.assert_allclose(both.summary.indirect_rates, np.diff(both.result.adjusted))


def test_a_stored_summary_keeps_its_notices_codes_and_reads_bare_sentences():
    stored = json.loads(json.dumps(aggregate(total(), parts(), base_year=2100).summary.to_dict()))
    [notice] = TotalSummary.from_dict(stored).notices
    assert (notice.code, notice.values["year"]) == ("early_base", "2100")
    assert TotalSummary.from_dict(stored | {"notices": ["as it was"]}).notices == ("as it was",)


def test_the_summary_survives_json():
    summary = aggregate(total(), parts()).summary
    assert TotalSummary.from_dict(json.loads(json.dumps(summary.to_dict()))) == summary
    with pytest.raises(x11.AdjustmentError, match="upgrade dessaz"):
        TotalSummary.from_dict(summary.to_dict() | {"format": 99})


@pytest.mark.parametrize(
    ("change", "options", "message"),
    [
        (lambda given: {"a": given["a"]}, {}, "at least two parts"),
        (lambda given: given | {"d": given["a"]}, {}, "some parts repeat others"),
        (lambda given: given | {"c": adjusted(given["c"].original.iloc[:-1])}, {}, "c ends in 2015-03"),
        (dict, {"weights": (1, 2)}, "each of the 3 parts"),
        (dict, {"weights": (1, -2, 3)}, "a positive one"),
        (dict, {"publish": "both"}, "use 'direct' or 'indirect'"),
    ],
)
def test_says_why_it_cannot_add_up(change, options, message):
    with pytest.raises(x11.AdjustmentError, match=message):
        aggregate(total(), change(parts()), **options)


def test_a_subtotal_enters_its_total_as_published():
    results = parts() | {"all": total(), "ab": adjusted(weighted("original", (2 / 7, 5 / 7, 0)))}
    totals = [declared("all", "ab", "c"), declared("ab", "a", "b")]
    found = aggregate_all(totals, results, lambda key: "indirect")
    np.testing.assert_allclose(found["all"].result.adjusted, weighted("adjusted"))

    del results["a"]
    found = aggregate_all(totals, results, lambda key: "indirect")
    assert [str(found[key]) for key in ("ab", "all")] == [
        "ab cannot be added up without a",
        "all cannot be added up without ab",
    ]
    assert isinstance(aggregate_all(totals, results, lambda key: "direct")["all"], Aggregate)


@needs_shared
def test_total_industry_is_mining_and_manufacturing():
    cases = {case.name: case for case in production_corpus()}
    whole, mining, manufacturing = (
        x11.adjust((case := cases[f"pim-2026-03/pim.{key}.br"]).series, case.spec)
        for key in ("geral", "extrativas", "transformacao")
    )
    summary = aggregate(whole, {"mining": mining, "manufacturing": manufacturing}).summary
    assert summary.base_start == "2022-01" and summary.largest_misfit < 1e-4
    assert summary.weights["mining"] == pytest.approx(0.1456, abs=1e-4)
    assert summary.mean_discrepancy < 0.2 and summary.sign_agreement > 0.9
    assert not (summary.direct.residual_seasonality or summary.indirect.residual_seasonality)
