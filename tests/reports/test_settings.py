import io

import pytest
from pypdf import PdfReader

from reports.errors import ReportError
from reports.render.colours import readable
from reports.site.folders import release_files
from reports.text.settings import load_settings
from tests.support.editions import made_up, made_up_release

LOGO = '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 9 9"><circle cx="4" cy="4" r="4"/></svg>'


def render(home, files, lang=None):
    for name, text in files.items():
        (home / name).parent.mkdir(exist_ok=True)
        (home / name).write_text(text, encoding="utf-8")
    return release_files(made_up_release({"a": made_up([100] * 39 + [101])}), load_settings(home, lang))


def first_page(content):
    return PdfReader(io.BytesIO(content)).pages[0].extract_text()


def test_publisher_logo_and_colour(tmp_path):
    settings = 'publisher = "Instituto Capixaba"\nlogo = "marca.svg"\ncolour = "#ffcc00"\ncontact = "a@b.br"'
    files = render(tmp_path, {"settings.toml": settings, "marca.svg": LOGO})
    page = files["series/a.html"].decode()
    assert '<img src="../assets/logo.svg"' in page and files["assets/logo.svg"] == LOGO.encode()
    assert "Ajuste sazonal e elaboração: Instituto Capixaba." in page and "Contato: a@b.br" in page
    assert "Esta não é uma publicação do IBGE" in page
    assert "--brand: #ffcc00" in files["assets/style.css"].decode()
    assert "Instituto Capixaba" in first_page(files["bulletin.pdf"])


def test_a_pale_colour_is_darkened_for_text_only():
    assert readable("#14507a") == "#14507a"
    assert readable("#fc0") < "#900000"


def test_the_flag_wins_over_the_files_language(tmp_path):
    (tmp_path / "settings.toml").write_bytes('lang = "en"\r\npublisher = "São"'.encode("utf-8-sig"))
    assert (load_settings(tmp_path).lang, load_settings(tmp_path, "pt-BR").lang) == ("en", "pt")
    assert load_settings(tmp_path).publisher == "São"


def test_templates_phrases_and_styles_can_be_replaced(tmp_path):
    own = {
        "templates/bulletin.html": '{% extends "dessaz/bulletin.html" %}'
        "{% block footer %}Ramal 7{% endblock %}",
        "templates/pt.toml": 'moved.up = "avançou {value}"',
        "templates/extra.css": "h1 { color: teal }",
        "templates/document.typ": '#include "dessaz/document.typ"\nRamal 8',
    }
    files = render(tmp_path, own)
    assert b"Ramal 7" in files["index.html"] and b"Ramal 7" not in files["note.html"]
    assert "avançou 1,0%" in files["index.html"].decode() and "avançou" in first_page(files["bulletin.pdf"])
    assert b"color: teal" in files["assets/style.css"]
    assert "Ramal 8" in PdfReader(io.BytesIO(files["note.pdf"])).pages[-1].extract_text()


def test_one_part_of_the_pdf_can_be_replaced(tmp_path):
    theme = '#import "dessaz/theme.typ": *\n#let font = "Libertinus Serif"'
    assert b"Libertinus" in render(tmp_path, {"templates/theme.typ": theme})["bulletin.pdf"]


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ({"settings.toml": 'colour = "red; }"'}, r"settings.toml: colour is 'red; }'"),
        ({"settings.toml": 'publsher = "x"'}, "unknown key 'publsher'"),
        ({"settings.toml": "publisher = 3"}, "publisher must be text"),
        ({"settings.toml": "publisher = "}, "settings.toml"),
        ({"settings.toml": 'lang = "es"'}, "use 'pt' or 'en'"),
        ({"settings.toml": 'logo = "gone.png"'}, "gone.png does not exist"),
        ({"settings.toml": 'logo = "bad.png"', "bad.png": "text"}, "the PDF could not be made.*bad.png"),
        ({"templates/note.html": "\n{% if %}"}, "note.html, line 2"),
        ({"templates/note.html": "{{ nothing.here }}"}, "note.html, line 1: 'nothing' is undefined"),
        ({"templates/pt.toml": 'moved.upp = "x"'}, "moved.upp is not a phrase"),
        ({"templates/pt.toml": 'moved.up = "{valor}"'}, "phrase moved.up may use {value}"),
        ({"templates/pt.toml": 'cardinals = "zero um"'}, "cardinals needs 11 words"),
        ({"templates/pt.toml": 'workbook.trend = "a/b"'}, "workbook.*sheet"),
        ({"templates/document.typ": "\n#nothing"}, "document.typ, line 2.*unknown variable: nothing"),
    ],
)
def test_a_mistake_is_named(tmp_path, files, message):
    with pytest.raises(ReportError, match=message):
        render(tmp_path, files)


def test_a_typesetter_that_dies_is_named(tmp_path, monkeypatch):
    (script := tmp_path / "killed.py").write_text("import os; os._exit(9)")
    monkeypatch.setattr("reports.render.typesetting.__file__", str(script))
    with pytest.raises(ReportError, match="the PDF could not be made: Typst was killed"):
        render(tmp_path, {})


def test_a_program_that_embeds_python_gets_the_same_pdf(tmp_path, monkeypatch):
    apart = render(tmp_path, {})["note.pdf"]
    monkeypatch.setattr("sys.executable", "/opt/office/server")
    assert render(tmp_path, {})["note.pdf"] == apart
