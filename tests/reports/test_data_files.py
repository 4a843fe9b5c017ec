import csv
import io
import zipfile
from dataclasses import replace
from datetime import date

import duckdb
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from python_calamine import CalamineWorkbook

from reports.data.tabular import number_cells
from reports.errors import ReportError
from reports.site.exports import FORMATS, export
from tests.support.editions import made_up, made_up_release

ADJUSTED = 100 + np.arange(40) / 7
RAW = np.where(np.arange(40) == 5, np.nan, ADJUSTED + 1)
LABELS = {"a": "=1+1", "b": '<r>R$ 10; "x"</r>', "gone": "Ausente"}


@pytest.fixture(scope="module")
def release():
    parts = {"a": made_up(ADJUSTED, original=RAW, official=ADJUSTED), "b": made_up(ADJUSTED[:30])}
    return made_up_release(parts, {key: {"label": label} for key, label in LABELS.items()})


def sheets(release):
    book = CalamineWorkbook.from_filelike(io.BytesIO(export(release, "xlsx")))
    return {name: book.get_sheet_by_name(name).to_python(skip_empty_area=False) for name in book.sheet_names}


def test_csv_reads_back_exactly(release):
    content = export(release, "csv")
    assert content.startswith(b"series,period,original,adjusted,trend,seasonal,calendar,irregular,")
    frame = pd.read_csv(io.BytesIO(content), dtype=str).query("series == 'a'")
    np.testing.assert_array_equal([float(cell) for cell in frame["adjusted"]], ADJUSTED)
    np.testing.assert_array_equal([float(cell) for cell in frame["original"]], RAW)
    assert frame["period"].iloc[-1] == "2026-03"


@given(st.lists(st.floats() | st.floats(1e-5, 1e-3) | st.floats(1e15, 1e17), max_size=3))
def test_numbers_are_spelt_as_python_spells_them(values):
    assert number_cells(np.array(values)) == [repr(each) if each == each else "" for each in values]


def test_brazilian_csv_has_decimal_commas_and_no_formula(release):
    content = export(release, "csv-br")
    assert content.startswith(b"\xef\xbb\xbfseries;period;")
    frame = pd.read_csv(io.BytesIO(content), sep=";", decimal=",")
    np.testing.assert_allclose(frame["adjusted"][:40], ADJUSTED, rtol=1e-14)
    assert set(frame["label"]) == {"'=1+1", LABELS["b"]}


def test_parquet_is_typed_and_has_nulls(release, tmp_path):
    path = tmp_path / "series.parquet"
    path.write_bytes(export(release, "parquet"))
    query = "select date, period, original, adjusted, label from read_parquet(?) where series = 'a'"
    rows = duckdb.connect().execute(query, [str(path)]).fetchall()
    assert rows[5] == (date(2023, 5, 1), "2023-05", None, ADJUSTED[5], "=1+1")
    assert [row[3] for row in rows] == ADJUSTED.tolist()


def test_sdmx_codes_adjustment_and_status(release):
    def read(release):
        rows = list(csv.DictReader(io.StringIO(export(release, "sdmx").decode())))
        assert {row["STRUCTURE_ID"] for row in rows} == {"DESSAZ:OWN(1.0)"}
        return {
            (r["SERIES"], r["ADJUSTMENT"], r["TIME_PERIOD"]): (
                r["OBS_VALUE"],
                r["OBS_STATUS"],
                r["CONF_STATUS"],
            )
            for r in rows
        }

    found = read(release)
    assert len(found) == 3 * (40 + 30 + 1)
    assert found["a", "Y", "2022-12"] == ("100.0", "A", "F")
    assert found["a", "N", "2023-05"] == found["gone", "Y", "2026-03"] == ("", "O", "F")
    assert found["a", "T", "2023-05"][1] == "E"
    assert read(replace(release, draft=True))["a", "N", "2022-12"] == ("101.0", "P", "N")


def test_sdmx_gives_the_figures_that_the_pages_print(release):
    part = release.series["a"]
    printed = replace(part, figures=replace(part.figures, substitute=part.figures.adjusted + 7))
    data = export(replace(release, series={**release.series, "a": printed}), "sdmx-data")
    assert b",a,Y,2022-12,107.0," in data


def test_sdmx1_reads_the_pair_and_every_code_is_valid_and_listed(release, tmp_path):
    import sdmx

    from reports.data.sdmx import code

    for format in ("sdmx-data", "sdmx-structure"):
        (tmp_path / FORMATS[format]).write_bytes(export(release, format))
    (flow,) = sdmx.read_sdmx(tmp_path / "sdmx-structure.xml").dataflow.values()
    observations = sdmx.read_sdmx(tmp_path / "sdmx-data.csv", structure=flow).data[0].obs
    found = {tuple(each.key.get_values())[1:]: float(each.value) for each in observations}
    assert (len(found), found["a", "Y", "2022-12"]) == (3 * (40 + 30 + 1), 100.0)
    codes = flow.structure.dimensions.get("SERIES").local_representation.enumerated
    assert [str(each.name) for each in codes] == list(LABELS.values())
    assert {key[0] for key in found} == {each.id for each in codes}
    assert [code(key) for key in ("a.b-c", "a_b-c")] == ["a_b-c", "a$b-c"]


def test_workbook_has_real_dates_and_numbers_and_text_as_typed(release):
    found = sheets(release)
    original = found["Original"]
    assert original[3] == ["Mês", *LABELS.values()]
    assert original[5] == [date(2022, 12, 1), 101.0, "", ""]
    assert original[10][1] == "" and original[-1][3] == "..."
    assert [row[1] for row in found["Com ajuste"][5:]] == pytest.approx(ADJUSTED, rel=1e-15)
    assert found["Tabela 1"][5][:4] == ["=1+1", 0.1, 0.1, 0.1]
    assert found["Tabela 1"][7] == ["Ausente"] + ["..."] * 10
    with zipfile.ZipFile(io.BytesIO(export(release, "xlsx"))) as archive:
        assert not any(b"<f>" in archive.read(name) for name in archive.namelist())


def test_every_export_of_a_simulated_draft_says_so(release, tmp_path):
    marked = replace(release, draft=True, simulated=True)
    for format in ("csv", "csv-br", "sdmx", "sdmx-data"):
        assert all("simulated" in line for line in export(marked, format).decode().splitlines()[1:])
    assert b'"status": "draft",\n "origin": "simulated"' in export(marked, "manifest")
    assert all(rows[2][0] == "RASCUNHO · DADOS SIMULADOS" for rows in sheets(marked).values())
    (tmp_path / "p").write_bytes(export(marked, "parquet"))
    query = "select distinct status, origin from read_parquet(?)"
    assert duckdb.connect().execute(query, [str(tmp_path / "p")]).fetchall() == [("draft", "simulated")]


def test_an_unknown_format_lists_the_known_ones(release):
    with pytest.raises(ReportError, match=", ".join(FORMATS)):
        export(release, "ods")
