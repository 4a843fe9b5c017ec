"""What an analyst would have to add or strike out before signing."""

import re
from dataclasses import replace

import numpy as np
import pytest

from models import Catalogue
from reports.bulletin import bulletin
from reports.edition.contributions import contributions
from reports.edition.edition import Edition
from reports.layout.charts import Chart
from reports.release import RevisionRange
from reports.release.series import Check
from tests.reports.test_bulletin import moving, story, text_of
from tests.support.editions import build_release, made_up, made_up_release
from tests.support.shared import needs_shared, snapshot


def nested(**changes):
    """A total of `a` and of a subtotal of `b` and `c`, which weigh 0.2, 0.5 and 0.3."""
    values = {key: np.full(48, 100.0) for key in "abc"}
    for key, change in changes.items():
        values[key][-1] += change
    values["sub"] = (0.5 * values["b"] + 0.3 * values["c"]) / 0.8
    values = {"total": 0.2 * values["a"] + 0.8 * values["sub"], **values}
    totals = [
        {"series": "total", "parts": ["a", "sub"], "weights": [20, 80]},
        {"series": "sub", "parts": ["b", "c"], "weights": [50, 30]},
    ]
    return made_up_release(
        {key: made_up(each) for key, each in values.items()}, publication={"totals": totals}
    )


def test_the_main_influence_is_sought_among_the_finest_parts():
    release = nested(a=1, b=4, c=-6)
    splits = contributions(Edition(release))["total"].splits
    assert splits["monthly"].parts == splits["yearly"].parts == {"a": 0.2, "b": 2.0, "c": -1.8}
    assert splits["year_to_date"].parts == {"a": 0.07, "b": 0.67, "c": -0.6}
    assert (
        "as principais influências positivas vieram de B (+2,00 p.p.) e A (+0,20 p.p.); "
        "a principal influência negativa veio de C (−1,80 p.p.)."
    ) in text_of(release)


def test_the_residual_of_a_direct_total_is_stated():
    release = nested(b=2)
    total = made_up([100] * 47 + [101.5], original=release.series["total"].figures.original)
    text = text_of(replace(release, series=release.series | {"total": total}))
    assert "somam +1,00 p.p., e o resíduo, de +0,50 p.p., existe porque o total e seus componentes" in text


@needs_shared
def test_march_2026_was_moved_by_refining_and_chemicals():
    publication, models = Catalogue().publication("pim-br"), Catalogue().model_set("pim-br-2026-03")
    release = build_release(publication, models, snapshot("pim-2026-03"), depth=None)
    assert re.search(
        r"vieram de Coque[^(]+\(\+0,30 p.p.\) e Produtos químicos \(\+0,27 p.p.\)", text_of(release)
    )
    splits = contributions(Edition(release))["pim.geral.br"].splits
    assert all(len(split.parts) == 25 for split in splits.values())
    assert max(abs(splits[name].residual) for name in ("yearly", "year_to_date")) <= 0.03


@pytest.mark.parametrize(("rate", "slight"), [(0.051, True), (-0.25, True), (0.9, False)])
def test_a_rate_inside_the_usual_revision_is_no_headline_rise(rate, slight):
    text = story(moving(rate), revision_ranges={"total": RevisionRange(-0.3, 0.3, 0.12, 24)})
    assert text.startswith("Produção industrial varia") == ("seu sinal pode mudar" in text) == slight


@pytest.mark.parametrize(
    ("rates", "expected"),
    [
        ((3, *[0] * 11, 2), "Foi a maior alta desde março de 2025 (3,0%)."),
        ((-1, *[0] * 11, -2), "Foi a maior queda da série, iniciada em abril de 2018."),
        ((2.04, *[0] * 11, 2.01), "Foi a maior alta desde março de 2025 (2,0%)."),
        ((3, 0, 2), None),
    ],
)
def test_the_largest_since(rates, expected):
    assert re.findall(r"Foi a maior .*?\.(?= )", story(moving(*rates))) == ([expected] if expected else [])


def test_every_line_of_the_lead_chart_falls_with_a_collapse():
    part = made_up([100] * 30 + [75] * 3 + [100] * 30)
    part = replace(part, figures=replace(part.figures, trend=np.linspace(100, 104, 63)))
    document = bulletin(Edition(made_up_release({"total": part})))
    chart = next(block for block in document.blocks if isinstance(block, Chart))
    assert [np.nanmin(trace.values) for trace in chart.traces] == [75, 75, 75]


@pytest.mark.parametrize("key", ["q", "m7"])
def test_a_series_that_fails_q_or_m7_is_not_rated_good(key):
    checks = (Check("quality_score", 80, None, "good", ""), Check(key, 1.52, None, "bad", ""))
    part = made_up([100] * 40)
    release = made_up_release({"a": replace(part, details=replace(part.details, checks=checks))})
    assert Edition(release).views["a"].grade in ("uncertain", "bad")


@pytest.mark.parametrize(("end", "quarterly"), [("2026-03", True), ("2026-04", False)])
def test_quarters_are_told_when_they_close_and_each_row_has_its_distances(end, quarterly):
    parts = {"a": made_up([100] * 90 + [120] * 3 + [108] * 3, end), "b": made_up([100] * 96, end)}
    text = text_of(made_up_release(parts))
    assert ("caiu 10,0% frente ao trimestre anterior" in text) == quarterly
    assert re.search(r"^A \| 8,0 \| −10,0 \| \w+/202[56]$", text, re.MULTILINE)


def test_a_state_is_set_beside_brazil_and_ranked():
    rates = {"es": 1.0, "br": 0.4, "sp": 2.0, "pr": 1.0, "ba": -1.0}
    places = {"es": "Espírito Santo", "br": "Brasil", "sp": "São Paulo", "pr": "Paraná", "ba": "Bahia"}
    rows = [{"series": key, "role": "total" if key == "br" else "item"} for key in rates]
    release = made_up_release(
        {key: moving(rate) for key, rate in rates.items()},
        {key: {"label": "Varejo", "place": place} for key, place in places.items()},
        publication={"tables": [{"id": "locais", "title": "Locais", "by": "place", "rows": rows}]},
    )
    assert (
        "no Espírito Santo (1,0%) ficou acima da registrada no Brasil (0,4%) e dividiu a segunda posição"
    ) in text_of(release)
