from dataclasses import replace
from datetime import UTC, datetime

import pytest

from models import Model
from reports.edition.edition import Edition
from reports.note import note
from reports.release import Approval, Concern
from reports.release.series import Check, Details
from reports.text.settings import Settings
from tests.support.editions import as_previous, made_up, made_up_release, simulated_release, words


@pytest.fixture(scope="module")
def release():
    return simulated_release("pim-es", start="2010-01")


def text_of(release, lang="pt"):
    return words(note(Edition(release, Settings(lang=lang))))


def test_each_model_is_printed_as_it_ran_with_found_outliers_apart(release):
    part = release.series["pim.geral.es"]
    details = replace(part.details, model=replace(part.details.model, found_outliers=("AO2025.Dec",)))
    text = text_of(
        replace(release, series={**release.series, "pim.geral.es": replace(part, details=details)})
    )
    # The set also lists LS2008.Nov, which falls before these data.
    assert (
        "Indústria geral | Aditiva | (0 1 1)(0 1 1) | Carnaval, Corpus Christi | LS2015.Nov | AO2025.Dec"
        in text
    )
    assert "LS2008.Nov está fora do período dos dados" in text


def test_spans_holidays_and_the_sets_own_remarks(release):
    text = text_of(release)
    assert "192 meses, de janeiro de 2010 a dezembro de 2025." in text
    assert "(dias −50 a −47, contados da Páscoa). | 7" in text
    assert "início da série até 2026" in text
    assert text.count("LS20019.Jan") == 1


def test_series_that_start_late_are_counted_and_marked():
    parts = {"a": made_up([100] * 60), "b": made_up([100] * 60), "late": made_up([100] * 40)}
    document = note(Edition(made_up_release(parts)))
    assert "Dezembro de 2022 a março de 2026 | 40 | 1" in words(document)
    names = [row.cells[0] for block in document.blocks for row in getattr(block, "rows", ())]
    assert [(cell.text, cell.detail) for cell in names if cell.detail] == [("Late", "Desde dez/2022")]


def test_outliers_that_a_policy_carries_over_are_not_passed_off_as_the_sets(release):
    later = replace(release, previous=as_previous(release))
    carried = text_of(replace(later, models=release.models.replace(refresh="parameters")))
    assert "detectados em edições anteriores" in carried
    assert "edições anteriores" not in text_of(later)


def test_a_bad_adjustment_is_listed_with_its_heaviest_fault():
    checks = (
        Check("skewness", 2.0, 0.0, "bad", ""),
        Check("trading_day_adjusted", 9.0, 0.0, "bad", ""),
        Check("quality_score", 105.0, None, "bad", ""),
    )
    part = replace(made_up([100] * 40), details=Details("x11", "mult", checks=checks))
    assert "A | Ruim | Restou efeito dos dias da semana." in text_of(made_up_release({"a": part}))


def test_warnings_are_in_portuguese_and_those_for_the_operator_stay_out():
    warnings = (
        Concern("source", "not recognised as series of own: x"),
        Concern(
            "models", "No model set is in force for 2021-08; using the earliest, a-2022-04, which starts"
        ),
    )
    text = text_of(made_up_release({"a": made_up([100] * 40)}, warnings=warnings))
    assert "em vigor em agosto de 2021; foi usado o mais antigo, a-2022-04." in text
    assert "recognised" not in text


def test_quality_statistics_are_the_engines(release):
    details, say = release.series["pim.metalurgia.es"].details, Edition(release).say
    statistics = [details.check(key) for key in (*(f"m{n}" for n in range(1, 12)), "q")]
    row = " | ".join(["Metalurgia", *(say.number(c.statistic, 2) if c else ".." for c in statistics)])
    assert row in text_of(release)
    assert f"Metalurgia | {say.number(details.check('stable_seasonality').statistic)} | " in text_of(release)


def test_changes_since_the_previous_set_and_why(release):
    old = Model(
        decomposition="multiplicative", arima="(1 1 0)(0 1 1)", regressors="carnaval td LS2008.Nov LS2015.Nov"
    )
    series = {**release.models.series, "pim.geral.es": old}
    text = text_of(
        replace(release, previous_models=release.models.replace(name="old", series=series, refresh="fixed"))
    )
    assert "O conjunto pim-es-2023 substitui o old. Motivo: Modelos para as atividades" in text
    assert "Mudou o modelo de uma série." in text
    assert "Política de revisão: de modelo fixo para concorrente" in text
    assert (
        "Decomposição: de multiplicativa para aditiva; ARIMA: de (1 1 0)(0 1 1) para (0 1 1)(0 1 1); "
        "entrou Corpus Christi; saiu Dias da semana"
    ) in text


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({}, "The adjustment is concurrent"),
        ({"refresh": "projected"}, "factors that the previous release projected"),
        (
            {"refresh": "last-outliers", "revision_window": 24},
            "Only the 24 months before the reference month",
        ),
        ({"refresh": "parameters", "revision_window": 0}, "Figures already published are not revised."),
        ({"refresh": "fixed", "inferred": True}, "These models are inferred"),
    ],
)
def test_the_policy_is_the_sets(release, changes, expected):
    assert expected in text_of(replace(release, models=release.models.replace(**changes)), "en")


def test_distance_from_the_official_series():
    parts = {
        "same": made_up([100] * 40, official=[100.001] * 40),
        "off": made_up([100] * 40, official=[100] * 39 + [102]),
        "alone": made_up([100] * 40),
    }
    text = text_of(made_up_release(parts))
    assert "Em uma delas, a distância não passa de 0,005" in text
    assert "Off | 0,050 | 2,000 | mar/2026 | 0,0 | 2,0" in text


def test_hashes_and_approval_are_printed_but_no_local_folder(release):
    approval = Approval("analista", "Greve confirmada", datetime(2026, 5, 9, 1, tzinfo=UTC))
    text = text_of(replace(release, approval=approval, holds=(Concern("rebased", "base", "pim.geral.es"),)))
    made = release.provenance
    assert all(
        each in text for each in (made.data_hash, made.models_hash, made.results_hash, *made.replies.values())
    )
    assert "source.csv" in text and "/home/" not in text
    assert "Por analista, em 8 de maio de 2026. Motivo: Greve confirmada" in text
    assert "A base do índice parece ter mudado: Indústria geral." in text
