import hashlib
import html
import io
import json
import os
import pickle
import re
import subprocess
import sys
from dataclasses import replace

import pandas as pd
import pytest
from pypdf import PdfReader

import x11
from flows.demo.data import simulate
from models import Model
from reports.errors import ReportError
from reports.release import Adjusted, Listing
from reports.release.series import Details
from reports.series.page import series_report
from reports.site.exports import FORMATS, export
from reports.site.folders import release_files, release_folder, render_index, render_release
from reports.text.settings import Settings
from tests.support.editions import build_release, made_up, made_up_release, shipped
from x11.spec.methods import METHODS

HOSTILE = ("<script>alert(1)</script>", '#import "x"', "R$ 10", "=1+1", "{{ 7*7 }} {x} *a* _b_ @c \\ // d")


@pytest.fixture(scope="module")
def release():
    """A simulated draft whose table runs over a page, and whose every text is hostile."""
    labels = [*HOSTILE, "中 ≥ α", *(f"Item {n}" for n in range(90))]
    series = {f"s{n}": {"label": label} for n, label in enumerate(labels)}
    parts = {key: made_up([100] * 39 + [100 + n]) for n, key in enumerate(list(series)[:6])}
    publication = {"title": HOSTILE[0], "unit": HOSTILE[1], "survey": HOSTILE[4]}
    return made_up_release(
        parts, series, publication=publication, draft=True, simulated=True, reason=HOSTILE[0]
    )


@pytest.fixture(scope="module")
def files(release):
    return release_files(release, Settings(publisher=HOSTILE[1]))


def pdf_pages(content):
    return [" ".join(page.extract_text().split()) for page in PdfReader(io.BytesIO(content)).pages]


def test_users_text_stays_text_in_pages_and_pdfs(files):
    printed = " ".join(pdf_pages(files["bulletin.pdf"]))
    for label in HOSTILE:
        assert label in printed
        assert label in html.unescape(files["index.html"].decode())
    assert not any(b"<script>alert" in content for name, content in files.items() if name.endswith(".html"))


def test_tables_and_charts_of_very_long_names_lose_no_row_on_paper():
    parts = {f"s{n}": made_up([100] * 39 + [100 + n]) for n in range(28)}
    series = {key: {"label": f"{'Fabricação de produtos diversos ' * 8}fim{key}."} for key in parts}
    content = release_files(made_up_release(parts, series))["bulletin.pdf"]
    heights = []
    for page in PdfReader(io.BytesIO(content)).pages:
        page.extract_text(visitor_text=lambda text, at, *_: "fims" in text and heights.append(at[5]))
    assert len(heights) > 2 * 28 and min(heights) > 50


def test_a_character_that_the_font_lacks_is_spelt_out_in_the_pdf(files):
    assert "[U+4E2D] ≥ " in " ".join(pdf_pages(files["bulletin.pdf"]))
    assert "中 ≥ α" in files["index.html"].decode()


def test_every_page_says_draft_and_simulated(files):
    pages = [content.decode() for name, content in files.items() if name.endswith(".html")]
    assert len(pages) == 4 + 6
    assert all(
        "<strong>Rascunho</strong>" in page and "<strong>Dados simulados</strong>" in page for page in pages
    )
    for name in ("bulletin.pdf", "note.pdf"):
        assert all("RASCUNHO" in page and "DADOS SIMULADOS" in page for page in pdf_pages(files[name]))


def test_pdfs_are_tagged_pdf_a_with_page_numbers_and_repeating_headers(files):
    for name in ("bulletin.pdf", "note.pdf"):
        root, pages = PdfReader(io.BytesIO(files[name])).root_object, pdf_pages(files[name])
        metadata = root["/Metadata"].get_data().decode()
        assert "<pdfaid:part>2<" in metadata and "<pdfaid:conformance>A<" in metadata
        assert root["/MarkInfo"]["/Marked"] and "/StructTreeRoot" in root and root["/Lang"] == "pt-BR"
        assert all(f"Página {n} de {len(pages)}" in page for n, page in enumerate(pages, 1))
    with_rows = [page for page in pdf_pages(files["bulletin.pdf"]) if re.search(r"Item \d+ \.\.\.", page)]
    assert len(with_rows) > 1 and all("jan fev mar" in page for page in with_rows)


def test_another_process_in_another_zone_renders_the_same_bytes(release, files, tmp_path):
    (tmp_path / "job").write_bytes(pickle.dumps((release, tmp_path / "out", Settings(publisher=HOSTILE[1]))))
    program = (
        "import pickle, sys, reports.site.folders as s; "
        "s.render_release(*pickle.load(open(sys.argv[1], 'rb')))"
    )
    environment = {**os.environ, "TZ": "Asia/Tokyo", "PYTHONHASHSEED": "7"}
    subprocess.run([sys.executable, "-c", program, tmp_path / "job"], check=True, env=environment)
    assert [
        name for name, content in files.items() if (tmp_path / "out" / name).read_bytes() != content
    ] == []


def test_the_manifest_hashes_every_other_file_and_exports_are_those_files(release, files):
    manifest = json.loads(files["manifest.json"])
    hashes = {name: hashlib.sha256(content).hexdigest() for name, content in files.items()}
    del hashes["manifest.json"]
    assert {name: entry["sha256"] for name, entry in manifest["files"].items()} == hashes
    assert len(manifest["absent"]) == 90
    for format, name in FORMATS.items():
        assert format == "docx" or export(release, format, Settings(publisher=HOSTILE[1])) == files[name]


@pytest.mark.parametrize("bad", ["../x/r1", "/etc/r1", "a/../../r1", "a\\b/2026-03/r1", "C:/a/r1"])
def test_a_release_id_cannot_leave_the_site(bad):
    with pytest.raises(ReportError, match="not a valid id"):
        release_folder(bad)


def test_a_series_id_cannot_leave_the_site(tmp_path):
    good = made_up_release({"a": made_up([100] * 40)})
    publication = good.publication.model_copy(update={"series": {"../../a": good.publication.series["a"]}})
    with pytest.raises(ValueError, match="not a valid id"):
        render_release(
            replace(good, publication=publication, series={"../../a": good.series["a"]}), tmp_path / "r"
        )
    assert list(tmp_path.iterdir()) == []


def test_the_index_lists_releases_newest_first_with_their_state(release, tmp_path):
    def listing(month, number, draft=False):
        return Listing(f"own/{month}/r{number}", month, release.created_at, release.publication, draft)

    listings = [
        listing("2026-02", 9),
        listing("2026-03", 1, True),
        listing("2026-02", 10),
        listing("2026-02", 11, True),
    ]
    page = render_index(listings, tmp_path).read_text(encoding="utf-8")
    assert re.findall(r'href="own/(\S+?)/index.*?(Rascunho|Publicada|Substituída)', page, re.DOTALL) == [
        ("2026-03/r1", "Rascunho"), ("2026-02/r11", "Rascunho"), ("2026-02/r10", "Publicada"),
        ("2026-02/r9", "Substituída"),
    ]  # fmt: skip
    assert "Ainda não há edições" in render_index([], tmp_path).read_text(encoding="utf-8")


def test_every_method_and_an_indirect_total_render_in_english():
    publication, models = shipped("pim-br")
    keys = list(publication.series)[: len(METHODS) + 1]
    airline = Model(decomposition="multiplicative", arima="(0 1 1)(0 1 1)", outlier_search=())
    chosen = {key: airline.replace(method=method) for key, method in zip(keys[1:], METHODS, strict=True)}
    models = models.replace(series={keys[0]: airline.replace(aggregation="indirect"), **chosen})
    data = {key: simulate(key, start="2018-01") for key in keys}
    data[keys[0]] = 0.2 * data[keys[1]] + 0.8 * data[keys[2]]
    release = build_release(publication, models, data)
    stored = {key: Details.from_json(part.details.to_json()) for key, part in release.series.items()}
    release = replace(release, series={k: replace(p, details=stored[k]) for k, p in release.series.items()})
    files = release_files(release, Settings(lang="en"))
    note, bulletin = files["note.html"].decode(), files["index.html"].decode()
    for name in ("X-11", "STL", "Holt-Winters", "Structural model", "Indirect adjustment"):
        assert f"{name} (one series)." in note
    assert '<html lang="en-GB">' in bulletin and "Indirect (published)" in note
    assert "is the sum of its adjusted components" in bulletin
    for key in keys:
        page = files[f"series/{key}.html"].decode()
        assert "Seasonal component" in page and not re.search(r"\b(nan|None</td>)", page)


def test_a_report_of_series_outside_a_release_may_be_quarterly():
    monthly = simulate("a", start="2012-01")
    quarterly = monthly.groupby(pd.PeriodIndex(monthly.index, freq="Q")).mean()
    spec = x11.Spec("log", x11.Arima.parse("(0 1 1)(0 1 1)"), x11.parse_regressors("AO2020.2"))
    parts = {"<m>": monthly, "q": quarterly}
    page = series_report(
        "Teste", {k: Adjusted.from_result(x11.adjust(v, spec), depth="quick") for k, v in parts.items()}
    )
    assert "&lt;m&gt;" in page and "Frente a T3/2025" in page and "T2/2020" in page
    assert not re.search(r'(src|href)="(?!#|data:)', page)
