from dataclasses import replace

import numpy as np
import pytest

from reports.bulletin import breadth, bulletin
from reports.edition.edition import Edition
from reports.note import note
from reports.release import Absent, Concern, RevisionRange, RevisionSplit
from reports.text.language import Language
from reports.text.settings import Settings
from tests.support.editions import as_previous, made_up, made_up_release, real_release, words
from tests.support.shared import needs_shared

INDUSTRY = {"label": "Indústria", "subject": {"pt": "a produção industrial", "en": "industrial production"}}


def moving(*rates, end="2026-03", months=96, **more):
    """Level at 100, and then these monthly rates."""
    return made_up(
        [100] * (months - len(rates)) + list(100 * np.cumprod(1 + np.array(rates) / 100)), end, **more
    )


def text_of(release, lang="pt"):
    return words(bulletin(Edition(release, Settings(lang=lang))))


def story(part, lang="pt", **fields):
    return text_of(made_up_release({"total": part}, {"total": INDUSTRY}, **fields), lang)


@pytest.mark.parametrize(
    ("rates", "expected"),
    [
        ((0.5,), "Produção industrial cresce 0,5% em março"),
        ((-1.26,), "Produção industrial cai 1,3% em março"),
        ((-0.04,), "Produção industrial fica estável em março"),
        ((1, -0.04), "a produção industrial ficou estável (0,0%) frente a fevereiro"),
        ((1, -0.04), "Em fevereiro, havia crescido 1,0%."),
        ((1, 0, 0), "São dois meses seguidos de estabilidade."),
        ((-1, 1, 1, 1), "Foi a terceira alta seguida, com ganho acumulado de 3,0% no período."),
        ((-1, -1), "Foi a segunda queda seguida, com perda acumulada de 2,0% no período."),
        ((1,) * 11, "Foi a 11ª alta seguida"),
        ((-1, -1, 2), "O resultado interrompe uma sequência de duas quedas."),
        ((3,), "A média móvel trimestral cresceu 1,0% no trimestre encerrado em março."),
        (
            (1, 0),
            "Na comparação com março de 2025, sem ajuste sazonal, houve alta de 1,0%, a segunda seguida.",
        ),
        ((-3,), "O acumulado no ano mostra queda de 1,0%; o dos últimos 12 meses, queda de 0,3%."),
        ((2,), "2,0% acima do patamar pré-pandemia (fevereiro de 2020) e no maior nível da série"),
        ((10, -5), "5,0% abaixo do recorde da série, alcançado em fevereiro de 2026."),
        ((10, -0.01), "no mesmo nível do recorde de fevereiro de 2026."),
        ((1, -0.99), "está no mesmo patamar de antes da pandemia"),
    ],
)
def test_portuguese(rates, expected):
    assert expected in story(moving(*rates))


@pytest.mark.parametrize(
    ("rates", "expected"),
    [
        ((0.5,), "Industrial production rises 0.5% in March"),
        ((-1, -1), "In March 2026, industrial production fell 1.0% from February, seasonally adjusted."),
        ((-1, -1), "It was the second fall in a row, for a total loss of 2.0%."),
        ((-3,), "Down 3.0% on March 2025, and down 0.3% over the last 12 months."),
        ((0,), "Compared with March 2025, without seasonal adjustment, there was no change."),
    ],
)
def test_english(rates, expected):
    assert expected in story(moving(*rates), "en")


def test_january_and_december_do_not_say_the_same_rate_twice():
    january, december = story(moving(12, end="2026-01")), story(moving(12, end="2025-12"))
    assert "frente a dezembro de 2025" in january
    assert "O acumulado nos últimos 12 meses mostra alta de 1,0%." in january
    assert "O acumulado no ano mostra" not in january
    assert "O ano de 2025 fechou com alta de 1,0%." in december


@pytest.mark.parametrize(
    ("end", "expected"),
    [
        ("2024-02", "O mês teve 19 dias úteis, contra 18 em fevereiro de 2023."),
        ("2024-09", "O mês teve 21 dias úteis, contra 20 em setembro de 2023."),
        ("2025-06", "O mês teve 20 dias úteis, assim como junho de 2024."),
        ("2025-10", "O mês teve 23 dias úteis, assim como outubro de 2024."),
    ],
)
def test_working_days_are_those_that_ibge_announced(end, expected):
    assert expected in story(moving(1, end=end))


def test_nothing_is_said_that_the_data_cannot_support():
    assert "pandemia" not in story(moving(1, end="2019-05"))
    assert "pandemia" not in story(moving(1, months=40))
    gap = story(moving(1, original=[100] * 83 + [np.nan] + [100] * 12))
    assert "Frente a mar/2025: ..." in gap
    assert "Na comparação com" not in gap and "nan" not in gap.split()


def test_the_official_rate_is_given_when_it_differs():
    assert "A série ajustada do IBGE mostra queda de 1,0% no mês." in story(
        moving(1, official=[100] * 95 + [99])
    )
    assert "coincide com a da série ajustada do IBGE" in story(moving(1, official=[100] * 95 + [101]))


def test_a_series_without_a_subject_needs_no_agreement():
    text = text_of(made_up_release({"abates": moving(1)}))
    assert text.startswith("Abates: alta de 1,0% em março")
    assert "a série “Abates” cresceu 1,0%" in text


def test_a_balance_moves_by_differences():
    text = text_of(made_up_release({"saldo": made_up([-30] * 40 + [12.5])}))
    assert "a série “Saldo” cresceu 42,5 frente a fevereiro" in text
    assert "42,5%" not in text and "e não percentuais" in text


@pytest.mark.parametrize(
    ("counts", "expected"),
    [
        ({"up": 8, "down": 16, "flat": 1}, "16 das 25 atividades caíram, oito cresceram e uma ficou estável"),
        ({"up": 2, "down": 1}, "duas das três atividades cresceram e uma caiu"),
        ({"down": 1, "up": 1}, "uma das duas atividades cresceu e uma caiu"),
        ({"down": 1, "flat": 2}, "uma das três atividades caiu e duas ficaram estáveis"),
        ({"up": 8}, "todas as oito atividades cresceram"),
        ({"down": 2}, "as duas atividades caíram"),
    ],
)
def test_tally(counts, expected):
    assert breadth.tally(Language(), counts, "atividades") == expected


@pytest.mark.parametrize(
    ("rates", "expected"),
    [
        ([2], "A única alta ocorreu em A (2,0%)."),
        ([1, 2], "As altas ocorreram em B (2,0%) e em A (1,0%)."),
        ([2, 2], "As altas ocorreram em A e em B (2,0% cada)."),
        ([4, 3, 2, 2, 1], "As maiores altas ocorreram em A (4,0%); em B (3,0%); e em C e em D (2,0% cada)."),
        ([4, 1, 1, 1, 1, 1], "A maior alta ocorreu em A (4,0%)."),
        ([1] * 6, ""),
        ([], ""),
    ],
)
def test_largest_moves_and_ties(rates, expected):
    moves = [(f"em {name}", rate) for name, rate in zip("ABCDEF", rates, strict=False)]
    assert breadth.largest(Language(), "up", moves) == expected


def states(parts, **fields):
    places = {"br": "Brasil", "pr": "Paraná", "ba": "Bahia", "go": "Goiás", "sp": "São Paulo"}
    series = {
        key: {"label": "Varejo", "place": place, "sidra": {"table": 1, "level": 3, "raw": 1}}
        for key, place in places.items()
    }
    rows = [{"series": key, "role": "total" if key == "br" else "item"} for key in places]
    table = {"id": "uf", "title": "Por estado", "by": "place", "rows": rows}
    return made_up_release(parts, series, publication={"tables": [table], "headline": ["br"]}, **fields)


def test_states_take_their_articles_and_a_missing_one_is_neither_counted_nor_zero():
    text = text_of(states({"br": moving(1), "pr": moving(2), "ba": moving(1), "go": moving(-1)}))
    assert "duas das três unidades da federação com resultado cresceram e uma caiu." in text
    assert "no Paraná (2,0%) e na Bahia (1,0%). A única queda ocorreu em Goiás (−1,0%)." in text
    assert "São Paulo" + " | ..." * 10 in text
    assert "Uma série está sem dados na fonte: Varejo (São Paulo)." in text


def test_states_are_known_by_name_when_they_have_no_sidra_address():
    release = states({"pr": moving(2), "ba": moving(1)})
    series = {key: each.replace(sidra=None) for key, each in release.publication.series.items()}
    release = replace(release, publication=release.publication.replace(series=series))
    assert "as duas unidades da federação com resultado cresceram" in text_of(release)


def test_other_totals_are_told_and_rows_outside_the_count_are_named():
    parts = {"total": moving(1), "receita": moving(2), "a": moving(-1), "b": moving(-2), "carros": moving(5)}
    series = {"total": INDUSTRY, "receita": {"label": "Receita", "subject": "a receita nominal"}}
    roles = {"receita": "total", "a": "item", "b": "item", "carros": "detail"}
    table = {"id": "t", "title": "Receita", "rows": [{"series": k, "role": r} for k, r in roles.items()]}
    text = text_of(made_up_release(parts, series, publication={"tables": [table], "headline": ["total"]}))
    assert "A receita nominal cresceu 2,0% frente a fevereiro" in text
    assert "as duas atividades caíram. As quedas ocorreram em B (−2,0%) e em A (−1,0%)." in text
    assert "Fica fora dessa contagem Carros (5,0%)." in text


def test_without_its_total_the_bulletin_leads_with_the_count():
    stale = moving(9, end="2026-02")
    text = text_of(states({"br": stale, "pr": moving(-2), "ba": moving(-1), "go": moving(1)}))
    assert text.startswith("Duas das três unidades da federação com resultado caem em março")
    assert "não tem resultado para março de 2026" in text


def test_a_draft_gives_its_reasons_in_the_readers_language():
    holds = (Concern("implausible", "it doubled", "pr", "2026-03"), Concern("failed", "too short", "ba"))
    release = states(
        {"br": moving(1), "pr": moving(99)}, draft=True, holds=holds, absent={"ba": Absent("failed")}
    )
    assert "Há valor novo implausível: Varejo (Paraná, mar/2026)." in text_of(release)
    assert "Uma série não pôde ser ajustada: Varejo (Bahia)." in text_of(release)
    assert "A new value is implausible: Varejo (Paraná, Mar 2026)." in text_of(release, "en")


def test_revisions_are_stated_split_and_set_against_the_usual():
    before = made_up_release({"total": moving(0.9, end="2026-02")})
    text = story(
        moving(1.2, 0.1),
        previous=as_previous(before),
        revision_splits={"total": RevisionSplit("2026-02", 0.9, 1.2, 0.1, 0.25, -0.05, 0, ("AO2026.Mar",))},
        revision_ranges={"total": RevisionRange(-0.21, 0.3, 0.12, 24)},
    )
    assert "Desde a edição anterior, foram revistos os dados brutos de uma série." in text
    assert "A taxa de fevereiro foi revista de 0,9% para 1,2%. A variação do mês é pequena" in text
    assert "a taxa de fevereiro de 2026 foi revista de 0,9% para 1,2%." in text
    assert (
        "a revisão foi de +0,30 p.p., explicada pela entrada de novos dados (+0,25 p.p.), pela revisão dos "
        "dados brutos (+0,10 p.p.) e pela reestimação do modelo (−0,05 p.p.). "
        "Passou a ser tratado como atípico o valor de março de 2026 (AO2026.Mar)."
    ) in text
    for row, rate in (("Edição anterior (%)", "0,9"), ("Esta edição (%)", "1,2"), ("Revisão (p.p.)", "0,3")):
        assert f"{row}{' | 0,0' * 5} | {rate}\n" in text
    assert "Indústria | 0,10 | 0,25 | −0,05 | 0,00 | 0,30" in text
    assert "Frente a fev/2026: 0,1% Revisão usual: −0,2 a +0,3 p.p." in text


def test_a_rerun_tells_what_became_of_its_own_headline():
    before = made_up_release({"total": moving(0.9)})
    assert "A taxa de março foi revista de 0,9% para 0,4%." in story(
        moving(0.4), previous=as_previous(before)
    )


def test_a_month_that_the_model_filled_in_is_not_passed_off_as_observed():
    assert "essa taxa é uma estimativa do modelo" in story(moving(1, original=[100] * 95 + [np.nan]))


def test_an_unrevised_rate_is_said_to_stand():
    before = made_up_release({"total": moving(0.9, end="2026-02")})
    text = story(moving(0.9, 0.1), previous=as_previous(before))
    assert "os dados brutos não foram revistos" in text and "foi mantida em 0,9%." in text


def test_the_base_year_is_the_one_that_the_data_bear_out():
    def unit(values):
        release = made_up_release(
            {"a": made_up(values, "2022-12")}, publication={"unit": "Índice (2022 = 100)"}
        )
        return Edition(release).unit

    assert unit([90] * 24 + [100] * 12) == "Índice (2022 = 100)"
    assert unit([100] * 12 + [110] * 24) == "Índice (2020 = 100)"
    assert unit([120] * 36) == "Índice"


@needs_shared
def test_the_real_industrial_release():
    release = real_release("pim-br", "pim-2026-03", depth=None)
    text = text_of(release)
    assert text.startswith("Produção industrial varia 0,1% em março")
    assert "houve alta de 4,3%" in text and "das 25 atividades" in text
    assert "abaixo do recorde da série, alcançado em maio de 2011" in text
    assert "Número-índice (2022 = 100)" in text
    assert "Peso estimado (%)" in text
    assert "Direto (publicado) | Indireto" in words(note(Edition(release)))
