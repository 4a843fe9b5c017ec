"""The site in headless Chromium, opened from the disk as `dessaz open` does."""

import shutil
from dataclasses import replace
from pathlib import Path
from urllib.parse import urldefrag, urlparse
from urllib.request import url2pathname

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import sync_playwright

from reports.release import Absent, Listing, RevisionRange
from reports.site.folders import release_folder, render_index, render_release
from reports.text.settings import Settings
from tests.support.editions import as_previous, simulated_release

CHROMIUM = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
pytestmark = pytest.mark.skipif(not CHROMIUM, reason="needs Chromium")

RELEASE = "pim-es/2025-12/r1/"
SERIES = RELEASE + "series/pim.geral.es.html"
KINDS = ("index.html", *(f"{RELEASE}{name}.html" for name in ("index", "note", "series", "data")), SERIES)
HOSTILE = "<img src=x onerror=console.error(1)></script>"


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    root, whole = tmp_path_factory.mktemp("site"), simulated_release("pim-es", start="2014-01")
    labels = whole.publication.series
    labels = {**labels, "pim.minerais.es": labels["pim.minerais.es"].replace(label=HOSTILE)}
    release = replace(
        whole,
        publication=whole.publication.replace(series=labels),
        series={key: part for key, part in whole.series.items() if key != "pim.celulose.es"},
        absent={"pim.celulose.es": Absent("missing")},
        draft=True,
        previous=as_previous(whole),
        revision_ranges={"pim.geral.es": RevisionRange(-0.2, 0.3, 0.1, 24)},
    )
    settings = Settings(publisher="Instituto de Teste", colour="#f5b800")
    render_release(release, root / release_folder(release.id), settings)
    listing = Listing(release.id, release.reference, release.created_at, release.publication, True, True)
    render_index([listing], root, settings)
    return root


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        # No name resolves, so a stray request could not leave the machine.
        found = playwright.chromium.launch(
            executable_path=CHROMIUM, args=["--host-resolver-rules=MAP * ~NOTFOUND"]
        )
        yield found
        found.close()


@pytest.fixture
def visit(browser, site):
    """Opens a page. The test fails on any console message, failed request or request outside the site."""
    faults, pages = [], []

    def open_page(path, width=1200, **options):
        page = browser.new_page(viewport={"width": width, "height": 900}, **options)
        page.set_default_timeout(120_000)
        page.on("console", lambda message: faults.append(message.text))
        page.on("pageerror", faults.append)
        page.on("requestfailed", lambda request: faults.append(request.url))
        page.on("request", lambda r: r.url.startswith((site.as_uri(), "data:")) or faults.append(r.url))
        page.goto((site / path).as_uri())
        pages.append(page)
        return page

    yield open_page
    for page in pages:
        page.close()
    assert faults == []


def test_every_link_leads_somewhere_and_every_page_is_reached(visit, site):
    page = visit("index.html")
    waiting, seen = [page.url], {page.url}
    while waiting:
        page.goto(waiting.pop())
        page.evaluate("document.fonts.ready")
        for link in page.eval_on_selector_all("a", "links => links.map(link => link.href)"):
            address, anchor = urldefrag(link)
            assert address.startswith(site.as_uri()) and Path(url2pathname(urlparse(address).path)).is_file()
            assert not anchor or page.locator(f'[id="{anchor}"]').count() == 1
            if address not in seen and address.endswith(".html"):
                waiting.append(address)
            seen.add(address)
    assert {
        path.as_uri() for path in site.rglob("*.*") if path.is_file() and "assets" not in path.parts
    } == seen


def test_a_reader_clicks_from_the_index_to_a_series_and_back(visit):
    page = visit("index.html")
    for link, title in [
        ("Dezembro de 2025", "Produção industrial do Espírito Santo"),
        ("Nota metodológica", "Nota metodológica"),
        ("Dados", "Dados"),
        ("Séries", "Séries"),
        (HOSTILE, HOSTILE),
        ("Edições", "Todas as edições"),
    ]:
        page.evaluate("document.fonts.ready")
        page.get_by_role("link", name=link, exact=True).first.click()
        page.wait_for_load_state()
        assert page.inner_text("h1").startswith(title)


@pytest.mark.parametrize("path", KINDS)
def test_accessible_and_fit_for_a_phone(visit, path):
    page = visit(path)
    # Left to itself, axe fetches the style sheets again, which a page on the disk may not do.
    results = Axe().run(page, options={"resultTypes": ["violations"], "preload": False})
    assert results.violations_count == 0, results.generate_report()
    page.set_viewport_size({"width": 320, "height": 640})
    page.evaluate("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))")
    assert page.evaluate("document.documentElement.scrollWidth") <= 320


def test_text_tables_and_charts_need_no_javascript(visit):
    page = visit(RELEASE + "index.html", java_script_enabled=False)
    assert "Em dezembro de 2025, a produção industrial" in page.inner_text("main")
    assert page.get_by_role("rowheader", name="Metalurgia").first.is_visible()
    assert page.locator(".trace").first.bounding_box()["width"] > 500


def test_charts_are_read_and_zoomed_by_mouse_and_keyboard(visit):
    page = visit(SERIES)
    chart = page.locator("figure.chart").first
    plot, readout = chart.locator(".plot"), chart.locator(".readout")
    original, adjusted, trend = page.locator("tr.total").first.locator("td").all_inner_texts()[-3:]
    plot.scroll_into_view_if_needed()
    box = plot.bounding_box()
    page.mouse.move(box["x"] + box["width"] - 1, box["y"] + 50)
    assert readout.locator("strong").all_inner_texts() == ["dez/2025", original, adjusted, trend]

    def points_in_view():
        return int(chart.locator(".traces").get_attribute("viewBox").split()[2])

    page.mouse.down()
    page.mouse.move(box["x"] + 0.75 * box["width"] + 1, box["y"] + 50)
    page.mouse.up()
    assert points_in_view() == 36
    chart.get_by_role("button", name="Mostrar tudo").click()
    assert points_in_view() == 144
    assert chart.locator(".tools button:visible").count() == 1
    assert page.evaluate("document.activeElement.name") == "zoom_in"
    for key in ("+", "Home", "ArrowRight"):
        plot.press(key)
    assert points_in_view() == 72
    assert readout.locator("strong").first.inner_text() == "fev/2020"


def test_the_overview_sorts_and_filters(visit):
    page = visit(RELEASE + "series.html")
    for descending in (False, True):
        page.get_by_role("button", name="Mês anterior").press("Enter")
        *cells, last = page.locator("tbody tr td:nth-child(3)").all_inner_texts()
        rates = [float(cell.replace(",", ".").replace("−", "-")) for cell in cells]
        assert rates == sorted(rates, reverse=descending) and last == "..."
    shown = page.locator("tbody tr:visible th")
    page.get_by_label("Buscar").fill("ALIMENTICIOS")
    assert [text.splitlines()[0] for text in shown.all_inner_texts()] == ["Produtos alimentícios"]
    page.get_by_label("Buscar").fill("")
    page.get_by_role("combobox").select_option("Sem dados")
    assert shown.count() == 1 and shown.inner_text().startswith("Celulose")
