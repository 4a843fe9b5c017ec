"""SIDRA's website exports, in every arrangement, matched to a publication's series."""

import itertools
import json

import pandas as pd
import pytest

from flows.runtime.errors import InputError
from flows.sources import Vintage, fetch, parse
from flows.sources.files.decode.loading import load
from flows.sources.named import read_named
from models import Catalogue
from tests.support.shared import DATA, needs_shared, snapshot
from tests.support.sidra import MockSidra
from tests.support.tables import assert_same, figures, ods, reply, spelled, text_file, xlsx

PMC, PIM_BR, PIM_ES = map(Catalogue().publication, ("pmc", "pim-br", "pim-es"))
MONTHS = figures().index
RAW, ADJUSTED = "PIMPF - Número-índice (2022=100)", "PIMPF - Número-índice com ajuste sazonal (2022=100)"
RATE = "PIMPF - Variação mês/mesmo mês do ano anterior (M/M-12)"
DIMENSIONS = {
    "Variável": [RAW, ADJUSTED, RATE],
    "Brasil e Unidade da Federação": ["Brasil", "Espírito Santo"],
    "Seções e atividades industriais (CNAE 2.0)": ["1 Indústria geral", "3.24 Metalurgia"],
    "Mês": [spelled(month) for month in MONTHS],
}
CELLS = {key: figures(n) for n, key in enumerate(itertools.product(*list(DIMENSIONS.values())[:3]))}
TITLE = "Tabela 8888 - Produção Física Industrial, por seções e atividades industriais"
LEGEND = [
    [],
    ["Legenda"],
    ["Símbolo", "Significado"],
    ["-", "Zero absoluto"],
    ["0", "Zero"],
    ["X", "Inibido"],
]
VALUES = {frozenset((*key, spelled(p))): v for key, series in CELLS.items() for p, v in series.items()}


def expected(place, variable):
    suffix = "br" if place == "Brasil" else "es"
    pairs = (("geral", "1 Indústria geral"), ("metalurgia", "3.24 Metalurgia"))
    return {f"pim.{key}.{suffix}": CELLS[variable, place, name] for key, name in pairs}


def members(names):
    return list(itertools.product(*(DIMENSIONS[name] for name in names)))


def blanked(keys):
    """Outer labels only where they change, as merged cells leave them."""
    return [
        [
            text if not n or key[: depth + 1] != keys[n - 1][: depth + 1] else ""
            for depth, text in enumerate(key)
        ]
        for n, key in enumerate(keys)
    ]


def blocks(above, down, across, merge):
    """One table for each member of the dimensions `above`."""
    rows, columns = members(down), members(across)
    for fixed in members(above):
        header = [[" x ".join(across)], *zip(*blanked(columns), strict=True)]
        yield [
            [TITLE],
            *([f"{name} - {member}"] for name, member in zip(above, fixed, strict=True)),
            *([*([""] * len(down) if merge and n else down), *line] for n, line in enumerate(header)),
            *(
                [*stub, *(VALUES[frozenset((*fixed, *row, *column))] for column in columns)]
                for row, stub in zip(rows, blanked(rows) if merge else rows, strict=True)
            ),
            ["Fonte: IBGE - Pesquisa Industrial Mensal - Produção Física"],
        ]


def arrangements():
    """The dimensions above the table, down it and across it."""
    for order in itertools.permutations(DIMENSIONS):
        for first, second in ((0, 1), (0, 2), (0, 3), (1, 2), (1, 3), (2, 3)):
            if "Mês" not in order[:first] and sorted(order[:first]) == list(order[:first]):
                yield order[:first], order[first:second], order[second:]


def check(*replies):
    for publication, place in ((PIM_BR, "Brasil"), (PIM_ES, "Espírito Santo")):
        vintage = parse(replies, publication)
        assert_same(vintage.original, expected(place, RAW))
        assert_same(vintage.official, expected(place, ADJUSTED))
        assert not vintage.notices


@pytest.mark.parametrize("merge", [False, True])
def test_every_arrangement_of_four_dimensions(merge):
    digest = Vintage(expected("Espírito Santo", RAW), expected("Espírito Santo", ADJUSTED)).digest
    for arrangement in arrangements():
        rows = [row for block in blocks(*arrangement, merge) for row in [*block, []]]
        vintage = parse([reply(text_file(rows + LEGEND, ";", "utf-8-sig"))], PIM_ES)
        assert vintage.digest == digest, arrangement
        assert not vintage.notices


def test_a_sheet_for_each_variable_and_the_other_formats():
    variable, place, activity, month = DIMENSIONS
    tables = list(blocks([variable], [place, activity], [month], True))
    check(reply(xlsx(**{f"PIMPF {n}": rows for n, rows in enumerate(tables)}, Notas=LEGEND)))
    check(reply(ods([row for rows in tables for row in rows])))
    check(*(reply(text_file(rows, "\t"), f"tabela8888 ({n}).tsv") for n, rows in enumerate(tables)))


def test_the_long_export_with_its_units():
    rows = [
        [spelled(p), variable, place, activity, value, "%" if variable == RATE else "Número-índice"]
        for p in MONTHS
        for (variable, place, activity), series in CELLS.items()
        for value in [series[p]]
    ]
    check(
        reply(text_file([["Mês", "Variável", "Unidade territorial", "Seções", "Valor", "Un"], *rows], "\t"))
    )


def test_codes_alone_are_enough():
    header = [
        "Variável (Código)",
        "Unidade da Federação (Código)",
        "Atividade (Código)",
        "Mês (Código)",
        "Valor",
    ]
    rows = [
        [variable, place, activity, p.strftime("%Y%m"), value]
        for (variable, place, activity), series in zip(
            itertools.product((12606, 12607), (1, 32), (129314, 129333)), CELLS.values(), strict=False
        )
        for p, value in series.items()
    ]
    for publication, place, official in ((PIM_BR, "Brasil", 2), (PIM_ES, "Espírito Santo", 1)):
        vintage = parse([reply([header, *rows])], publication)
        assert_same(vintage.original, expected(place, RAW))
        assert_same(vintage.official, list(expected(place, ADJUSTED).values())[:official])


def test_saved_replies_of_the_api_and_what_sidrapy_makes_of_them(monkeypatch):
    with MockSidra(PIM_BR, expected("Brasil", RAW), expected("Brasil", ADJUSTED)) as mock:
        monkeypatch.setenv("DESSAZ_SIDRA_URL", mock.url)
        (fetched,) = fetch(PIM_BR, list(mock.original))
    frame = pd.DataFrame(json.loads(fetched.body))
    forms = (
        fetched.body,
        frame.to_csv(),
        frame[1:].to_csv(),
        frame[1:].set_axis(frame.iloc[0], axis=1).to_csv(index=False, sep=";"),
    )
    assert {parse([reply(form)], PIM_BR).digest for form in forms} == {parse([fetched], PIM_BR).digest}


@pytest.mark.parametrize("first_row", [0, 1])
def test_sidrapys_frames_with_a_sheet_for_each_table(monkeypatch, first_row):
    pmc = Catalogue().publication("pmc")
    keys = [key for key in pmc.series if key.endswith(".br")]
    original, official = ({key: figures(n + shift) for n, key in enumerate(keys)} for shift in (0, 50))
    with MockSidra(pmc, original, official) as mock:
        monkeypatch.setenv("DESSAZ_SIDRA_URL", mock.url)
        replies = fetch(pmc, keys)
    frames = [pd.DataFrame(json.loads(each.body))[first_row:] for each in replies]
    book = xlsx(**{f"Sheet{n}": [list(each), *each.to_numpy().tolist()] for n, each in enumerate(frames)})
    assert parse([reply(book)], pmc, keys).digest == parse(replies, pmc, keys).digest


def test_the_nested_reply_of_the_agregados_api():
    series = {p.strftime("%Y%m"): str(v) for p, v in figures().items()}
    result = {
        "classificacoes": [{"id": "544", "categoria": {"129333": "3.24 Metalurgia"}}],
        "series": [
            {"localidade": {"id": "32", "nivel": {"id": "N3"}, "nome": "Espírito Santo"}, "serie": series}
        ],
    }
    body = json.dumps([{"id": "12606", "variavel": RAW, "resultados": [result]}])
    assert_same(parse([reply(body)], PIM_ES).original, {"pim.metalurgia.es": figures()})


def wide(*headings):
    return [["data", *headings], *([str(p), *(figures(n)[p] for n in range(len(headings)))] for p in MONTHS)]


@pytest.mark.parametrize(
    "name",
    ["pim.alimentos.es", "PRODUTOS ALIMENTICIOS", "3.10 Fabricação de produtos alimentícios", "Food products",
     "fabricacao_de_produtos_alimenticios", "alimentos", "129317", "Espírito Santo - Produtos alimentícios"],
)  # fmt: skip
def test_a_series_by_id_code_or_name_whatever_the_case_and_accents(name):
    assert list(parse([reply(wide(name))], PIM_ES).original) == ["pim.alimentos.es"]


def test_another_place_is_not_taken_for_ours():
    with pytest.raises(InputError, match="no value for any wanted series of pim-es"):
        parse([reply([["Paraná"], *wide("Metalurgia")])], PIM_ES)


def test_a_name_that_fits_several_series_is_refused_until_the_file_says_more():
    with pytest.raises(InputError, match=r"could be pmc.receita.livros.br, pmc.volume.livros.br"):
        parse([reply(wide("Livros, jornais, revistas e papelaria"))], PMC)
    titled = [["Volume de vendas"], *wide("Livros, jornais, revistas e papelaria")]
    assert list(parse([reply(titled)], PMC).original) == ["pmc.volume.livros.br"]


def test_a_name_that_is_not_recognised_is_pointed_out():
    vintage = parse([reply(wide("Metalurgia", "Celuloze"))], PIM_ES)
    assert "pim.celulose.es" in vintage.missing
    assert '"Celuloze"' in str(vintage.notices[0])


def test_a_gap_is_reported_by_month_and_a_late_start_is_not():
    rows = wide("Metalurgia")
    rows[1][1] = rows[20][1] = rows[21][1] = rows[30][1] = "-"
    vintage = parse([reply(rows)], PIM_ES)
    assert str(vintage.original["pim.metalurgia.es"].index[0]) == "2019-02"
    assert list(map(str, vintage.notices)) == ["pim.metalurgia.es: no value for 2020-08 to 2020-09, 2021-06"]


def test_an_export_of_one_month_is_too_short_alone_but_extends_another_file():
    latest = [
        [TITLE],
        [f"Variável - {RAW}"],
        ["", "", "Mês"],
        ["", "", "janeiro 2023"],
        ["Espírito Santo", "3.24 Metalurgia", 99.5],
    ]
    with pytest.raises(InputError, match=r"has 1 month.*at least 36"):
        parse([reply(latest)], PIM_ES)
    for name in ("Metalurgia", "pim.metalurgia.es"):
        vintage = parse([reply(wide(name), "a.csv"), reply(latest, "b.csv")], PIM_ES)
        assert vintage.original["pim.metalurgia.es"].tolist() == [*figures(), 99.5]


def retail(table, kinds, *categories, shift=0):
    """An export with codes, and with each value's unit in a column after it."""
    stubs = ["Cód.", "Brasil e Unidade da Federação", *["Atividades"] * len(categories)]
    columns = [(p, kind, figures(n + shift)[p]) for p in MONTHS for n, kind in enumerate(kinds)]
    rows = [
        [f"Tabela {table} - Índice e variação da receita nominal e do volume de vendas no varejo"],
        ["Variável - PMC - Número-índice (2022=100)"],
        [*stubs, "Mês x Tipos de índice"],
        [*stubs, *(cell for p, kind, _ in columns for cell in (spelled(p) * (kind == kinds[0]), ""))],
        [*stubs, *(cell for _, kind, _ in columns for cell in (f"Índice de {kind}", "Unidade"))],
        [1, "Brasil", *categories, *(cell for *_, value in columns for cell in (value, "Número-índice"))],
    ]
    return reply(rows, f"tabela{table}.csv")


def test_the_retail_tables_together_each_give_their_own_series():
    kinds = ["receita nominal de vendas no comércio varejista", "volume de vendas no comércio varejista"]
    wider, books = [f"{kind} ampliado" for kind in kinds], "Livros, jornais, revistas e papelaria"
    replies = [retail(8880, kinds), retail(8881, wider, shift=2), retail(8882, kinds, books, shift=4)]
    vintage = parse([*replies, retail(8883, wider, books), retail(3416, kinds, shift=7)], PMC)
    keys = itertools.product(("varejo", "ampliado", "livros"), ("receita", "volume"))
    wanted = {f"pmc.{measure}.{name}.br": figures(n) for n, (name, measure) in enumerate(keys)}
    assert vintage.digest == Vintage(wanted).digest
    assert "table 3416 is retired" in str(parse([retail(3416, kinds)], PMC).notices[0])


def test_a_plain_table_by_state_under_a_title():
    rows = [["Volume de vendas no comércio varejista"], *wide("Brasil", "PR", "sao paulo")]
    assert set(parse([reply(rows)], PMC).original) == {f"pmc.volume.varejo.{uf}" for uf in ("br", "pr", "sp")}


def test_two_bases_are_not_joined():
    old, new = ([[f"Índice ({year} = 100)"], *wide("Metalurgia")] for year in (2012, 2022))
    with pytest.raises(InputError, match="different bases"):
        parse([reply(old[:20], "a.csv"), reply(new[:2] + new[20:], "b.csv")], PIM_ES)


def test_our_own_adjusted_series_is_not_taken_for_the_official_one():
    header = ["series", "period", "original", "adjusted", "trend", "seasonal", "calendar", "irregular"]
    rows = [["pim.geral.es", p, v, v + 1, v + 2, 0.5, 1.5, v / 7] for p, v in figures().items()]
    vintage = parse([reply([header, *rows])], PIM_ES)
    assert_same(vintage.original, [figures()])
    assert not vintage.official


@needs_shared
@pytest.mark.parametrize(
    ("export", "name", "count", "official"),
    [("tabela3419_volume.csv", "pmc-2021-08", 11, 11), ("tabela8882.xlsx", "pmc-2025-05", 9, 0)],
)
def test_real_exports_agree_with_the_snapshots(export, name, count, official):
    files = [DATA / "exports" / export]
    vintage = parse(fetch(PMC, files=files), PMC)
    assert (len(vintage.original), len(vintage.official)) == (count, official)
    for column, found in (("original", vintage.original), ("official", vintage.official)):
        assert_same(found, [snapshot(name, column)[key] for key in found])
    measure = "volume" if "volume" in export else "receita"
    known = [tuple(s) for key, s in snapshot(name).items() if measure in key and ".varejo." not in key]
    assert sorted(tuple(each.values.dropna()) for each in read_named(load(files)).series) == sorted(known)


@needs_shared
@pytest.mark.parametrize("export", ["tabela3653.xlsx", "tabela1737-resaved.csv"])
def test_real_exports_of_rates_are_refused_for_that_reason(export):
    with pytest.raises(InputError, match="holds only rates of change"):
        parse(fetch(PIM_BR, files=[DATA / "exports" / export]), PIM_BR)


@needs_shared
def test_the_real_price_index_and_its_rates_agree_across_two_exports():
    (index,) = read_named(load([DATA / "exports" / "tabela1737.tsv"])).series
    (rates,) = read_named(load([DATA / "exports" / "tabela1737-resaved.csv"]), everything=True).series
    assert (len(index.values), index.values.iloc[0], index.values["1993-12"]) == (500, 7.6183e-9, 100)
    gaps = (100 * index.values.pct_change() - rates.values).dropna()
    assert len(gaps) > 100
    assert gaps.abs().max() < 0.006


@needs_shared
def test_the_real_industrial_rates_follow_the_snapshot():
    series = read_named(load([DATA / "exports" / "tabela3653.xlsx"]), everything=True).series
    rates = 100 * snapshot("pim-2021-12", "official")["pim.geral.br"].pct_change()
    assert series[0].name == "1 Indústria geral"
    # They are ten releases apart, so the adjusted series was revised.
    assert series[0].values.corr(rates) > 0.98


@needs_shared
def test_the_real_reply_is_decoded():
    series = read_named(load([DATA / "api" / "values-8888.excerpt.json"])).series
    assert series[0].values.to_dict() == {pd.Period("2025-01"): 94.9752}
