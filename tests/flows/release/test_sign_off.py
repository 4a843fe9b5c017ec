"""From a draft to the public copy: comments, embargoes and corrections, on the real pages."""

import html
import re
from datetime import UTC, date, datetime, timedelta
from xml.etree import ElementTree

import docx
import pytest
from pypdf import PdfReader

from flows.release import public
from flows.release.typed import read_comment, read_embargo
from flows.runtime.errors import InputError
from flows.store.backup import back_up, unpack
from reports.release import Comment
from reports.site import folders
from reports.text.settings import Settings
from tests.support.cli import dessaz
from tests.support.releases import FOOD, FUEL, TOTAL, Office, shop_data

JUNE, CORRECTED, JULY = "shop/2024-06/r1", "shop/2024-06/r2", "shop/2024-07/r1"
HOSTILE = '<script>alert(1)</script> #import "x" {{ 7*7 }} $x$ @y'
RENDER_INDEX = folders.render_index


@pytest.fixture
def real(tmp_path, monkeypatch):
    """An office whose pages are the real ones."""
    monkeypatch.setattr("reports.site.folders.render_index", RENDER_INDEX)
    monkeypatch.setenv("DESSAZ_HOME", str(tmp_path / "home"))
    return Office(tmp_path)


def page(path):
    return html.unescape(re.sub(r"<[^>]+>", "", path.read_text(encoding="utf-8")))


def sheets(path):
    return [" ".join(each.extract_text().split()) for each in PdfReader(path).pages]


def test_a_draft_is_commented_approved_and_shown_to_the_public_after_its_embargo(real, tmp_path):
    real.publish_as(sign_off=True)
    assert [each.code for each in real.run().holds] == ["sign-off"]
    (tmp_path / "c.md").write_text(f"# Vendas reagem\n\nAlta de **preços**. {HOSTILE}", encoding="cp1252")
    assert dessaz("comment", JUNE, tmp_path / "c.md", "--byline", "Equipe de conjuntura").status == 0
    out = tmp_path / "public"
    assert dessaz("site", "-o", out, "--offline").status == 0 and not (out / "shop").exists()

    assert dessaz("approve", JUNE, "--embargo", "2099-07-10 10:00").status == 0
    assert dessaz("site", "-o", out, "--offline").status == 0 and not (out / "shop").exists()
    assert "2024-06" not in (out / "index.html").read_text() + (out / "feed.xml").read_text()
    moment = datetime(2099, 7, 10, 13, tzinfo=UTC)
    assert public.publish(real.home, out, Settings(), now=moment - timedelta(seconds=1)).public == ()
    assert public.publish(real.home, out, Settings(), {"shop": date(2099, 8, 13)}, moment).public == (JUNE,)

    latest = out / "shop" / "latest"
    word = dessaz("export", "--format", "docx", "-o", tmp_path / "b.docx")
    file = docx.Document(tmp_path / "b.docx")
    in_word = " ".join(each.text for each in file.paragraphs)
    for text in (page(latest / "index.html"), " ".join(sheets(latest / "bulletin.pdf")), in_word):
        for expected in (
            "Vendas reagem",
            "Alta de preços.",
            HOSTILE,
            "Equipe de conjuntura",
            "2099, às 10:00",
        ):
            assert expected in text
        assert "rascunho" not in text.lower()
    assert "<script>alert" not in (latest / "index.html").read_text()
    assert word.status == 0 and len(file.tables) > 3 and len(file.inline_shapes) > 3
    assert "Análise" in [each.text for each in file.paragraphs if each.style.name == "Heading 1"]
    assert all("13 de agosto de 2099" in page(each / "index.html") for each in (out, latest))
    links = ElementTree.parse(out / "feed.xml").iterfind("{*}entry/{*}link")
    assert [link.get("href") for link in links] == [f"{JUNE}/index.html"]
    for path in out.rglob("*.html"):
        for link in re.findall(r'(?:href|src)="(?![a-z]+:)([^"#]+)', path.read_text(encoding="utf-8")):
            assert (path.parent / link).exists(), (path, link)
        assert not re.search(r"\broot\b|`|/r1|dessaz (approve|replay|run|models)", page(path)), path

    backup = back_up(real.home, tmp_path / "backup.zip")
    (tmp_path / "other").mkdir()
    unpack(backup, (other := Office(tmp_path / "other")).home)
    assert other.store.release(JUNE).comment == real.store.release(JUNE).comment


def test_a_superseded_release_says_so_everywhere_and_its_first_files_are_kept(real, tmp_path):
    real.run()
    first = real.home.site / JUNE
    as_published = (first / "bulletin.pdf").read_bytes()
    data = shop_data()
    data[FOOD].iloc[-1] += 1
    data[TOTAL].iloc[-1] += 0.6
    real.rerun(JUNE, "Um informante corrigiu junho", source=[real.source(data)])
    assert dessaz("site", "-o", tmp_path / "public", "--offline").status == 0
    for site in (real.home.site, tmp_path / "public"):
        for path in (site / JUNE).rglob("*.html"):
            links = re.findall(r'href="([^"#]+)', path.read_text(encoding="utf-8"))
            assert "Edição substituída" in page(path)
            assert (site / CORRECTED / "index.html").resolve() in [
                (path.parent / to).resolve() for to in links
            ]
        for name in ("bulletin.pdf", "note.pdf"):
            assert all("EDIÇÃO SUBSTITUÍDA" in sheet for sheet in sheets(site / JUNE / name))
        assert (site / f"{JUNE}-as-published" / "bulletin.pdf").read_bytes() == as_published
    text = page(tmp_path / "public" / "shop" / "latest" / "index.html")
    assert "Motivo: Um informante corrigiu junho" in text and "dados brutos de 2 séries" in text.replace(
        "duas", "2"
    )


def test_only_a_finding_needs_a_reason_and_a_comment_belongs_to_one_release(office, tmp_path):
    (tmp_path / "c.md").write_text("Texto.")
    office.run(draft=True)
    assert dessaz("comment", JUNE, tmp_path / "c.md").status == dessaz("approve", JUNE).status == 0
    data = shop_data("2024-07")
    data[FUEL].iloc[-1] *= 3
    office.run(data)
    assert (office.store.release(JUNE).comment, office.store.release(JULY).comment) == (
        Comment("Texto."),
        None,
    )
    assert (dessaz("approve", JULY).status, office.store.find(JULY).draft) == (2, True)


@pytest.mark.parametrize("folder", ["home", "home/site/public", ".", "theirs", "theirs/index.html"])
def test_the_public_copy_exposes_no_draft_and_overwrites_nobody(office, tmp_path, folder):
    office.run()
    (tmp_path / "theirs").mkdir()
    (tmp_path / "theirs" / "index.html").write_text("theirs")
    assert dessaz("site", "-o", tmp_path / folder, "--offline").status == 2
    assert (tmp_path / "theirs" / "index.html").read_text() == "theirs"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Só texto.\r\n", Comment("Só texto.")),
        ("#\xa0Título\nTexto", Comment("Texto", "Título")),
        ('---\nmanchete: "A: b"\nAutor: Equipe\n---\n# Parte\n', Comment("# Parte", "A: b", "Equipe")),
    ],
)
def test_a_comments_file(text, expected):
    assert read_comment(text, "c.md") == expected


@pytest.mark.parametrize(
    "text", ["2026-05-07 09:00", "07/05/2026 9:00", "2026-05-07", "2026-05-07T12:00Z", "9:00"]
)
def test_an_embargo_is_in_brasilia_unless_it_says_otherwise(text):
    assert read_embargo(text, datetime(2026, 5, 8, 1, tzinfo=UTC)) == datetime(2026, 5, 7, 12, tzinfo=UTC)


def test_an_unreadable_embargo_is_refused():
    with pytest.raises(InputError, match="write it like"):
        read_embargo("tomorrow")
