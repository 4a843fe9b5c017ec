"""Slips in a total, changes of base, and corrections to the publication itself."""

import numpy as np
import pytest

from flows.adjustment.batch import table_of
from flows.adjustment.explain import explain
from models import Catalogue, Total
from reports.bulletin import bulletin
from reports.edition.edition import Edition
from reports.release.composition import compose
from tests.support.cli import dessaz
from tests.support.editions import words
from tests.support.releases import AIRLINE, FOOD, FUEL, TOTAL, shop_data
from tests.support.shared import needs_shared, snapshot

ESTIMATED = (Total(series=TOTAL, parts=(FOOD, FUEL)),)


def text_of(office, release):
    return words(bulletin(Edition(office.store.release(release))))


@pytest.mark.parametrize(("key", "month", "slip"), [(TOTAL, "2024-06", -2.7), (FUEL, "2019-03", 0.09)])
@pytest.mark.parametrize("weights", ["declared", "estimated"])
def test_a_month_whose_parts_do_not_add_up_holds_the_release_once(office, key, month, slip, weights):
    if weights == "estimated":
        office.publish_as(totals=ESTIMATED)

    def slipped(through):
        data = shop_data(through)
        data[key][month] += slip
        return data

    held = office.run(slipped("2024-06"))
    assert [(each.code, each.series, each.period) for each in held.holds] == [("sum", TOTAL, month)]
    assert dessaz("approve", held.release, "--reason", "The source confirms it").status == 0
    assert office.run(slipped("2024-07")).holds == ()


def test_parts_that_never_added_up_hold_nothing(office):
    data = shop_data()
    data[TOTAL] += np.random.default_rng(0).normal(0, 0.7, len(data[TOTAL]))
    assert office.run(data).holds == ()


@needs_shared
@pytest.mark.parametrize("decimals", [5, 1])
def test_real_totals_add_up_in_every_month_and_a_slip_in_any_stands_out(decimals):
    data = {key: values.round(decimals) for key, values in snapshot("pim-2026-03").items()}
    total = next(each for each in Catalogue().publication("pim-br").totals if each.series == "pim.geral.br")

    def strays(data):
        return compose(total, {key: table_of(values) for key, values in data.items()}).strays

    for back in range(24):
        assert strays({key: values[: len(values) - back] for key, values in data.items()}) == {}
        slipped = data[total.series].copy()
        slipped.iloc[-1 - back] -= 2.7
        assert list(strays(data | {total.series: slipped})) == [2026 * 12 + 2 - back]


@pytest.mark.parametrize("decomposition", ["additive", "multiplicative"])
def test_a_new_base_is_told_to_the_reader_and_explains_no_revision(office, decomposition):
    office.use(default=AIRLINE.replace(decomposition=decomposition))
    office.run()
    rebased = office.run({key: values * 1.165 for key, values in shop_data().items()})
    found = explain(office.store, office.store.edition(rebased.release), [TOTAL])[TOTAL]
    assert np.nanmax(np.abs(np.diff(found.rates, axis=0))) < 1e-4
    text = text_of(office, rebased.release)
    assert "multiplicado por cerca de 1,165" in text and "explicada" not in text


@pytest.mark.parametrize("command", ["run", "rerun"])
def test_a_corrected_title_can_be_published(office, command):
    first = office.run().release
    office.publish_as(title="Vendas do varejo")
    second = office.run() if command == "run" else office.rerun(first)
    assert (second.release, second.new, office.run().new) == ("shop/2024-06/r2", True, False)
    assert "Mudaram títulos, nomes ou tabelas da publicação." in text_of(office, second.release)


def test_corrected_weights_are_named_as_the_cause(office):
    office.use(series={TOTAL: AIRLINE.replace(aggregation="indirect")})
    office.run()
    office.publish_as(totals=(Total(series=TOTAL, parts=(FOOD, FUEL), weights=(0.5, 0.5)),))
    release = office.run().release
    split = office.store.release(release).revision_splits[TOTAL]
    assert abs(split.reestimation) < 1e-9 < abs(split.model_change)
    assert "weights" in explain(office.store, office.store.edition(release), [TOTAL])[TOTAL].changed[0]
    assert "Mudaram os componentes ou os pesos dos totais." in text_of(office, release)
