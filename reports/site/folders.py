"""Renders releases into a static site that needs no server and no network."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

from models.files.atomic import replacing
from reports.bulletin import bulletin
from reports.data import FILES, MANIFEST, data_file
from reports.data.manifest import manifest
from reports.edition.edition import Edition, safe_name, series_path
from reports.layout.document import Document, marks_for
from reports.note import note
from reports.release import Listing, Release
from reports.render.fonts import FONT_FILES, FONT_LICENCE
from reports.render.html import Frame, Link, Pages, logo_name
from reports.render.pdf import pdf
from reports.site import listings
from reports.text.language import Language
from reports.text.settings import Settings

BULLETIN, FEED = "index.html", "feed.xml"
_ASSETS = "assets/"
#: Each page of a release, by the name of its phrase and of its template.
_PAGES = {"bulletin": BULLETIN, "note": "note.html", "overview": "series.html", "data": "data.html"}


def release_folder(release_id: str) -> Path:
    """Where a release lies under the site's root."""
    return Path(*map(safe_name, release_id.split("/")))


def render_release(release: Release, folder: Path, settings: Settings = Settings()) -> Path:
    """Write the release's own folder, and return the bulletin. Nothing is written unless all renders."""
    _write(release_files(release, settings), folder)
    return folder / BULLETIN


def render_copy(release: Release, folder: Path, settings: Settings, address: str, remark: str) -> None:
    """Write the release for another `address` under the root, with a last line on its pages."""
    _write(release_files(release, settings, address, remark), folder)


def bulletin_in_word(release: Release, settings: Settings = Settings()) -> bytes:
    from reports.render.word import word

    edition = Edition(release, settings)
    return word(bulletin(edition), _frame(edition), edition)


def render_index(
    releases: Iterable[Listing],
    site: Path,
    settings: Settings = Settings(),
    upcoming: Mapping[str, str] | None = None,
) -> Path:
    """Write the site's front page. A public copy gives `upcoming`: what to say of each publication's next."""
    pages, found = Pages(settings), list(releases)
    document = listings.index(
        pages.say, [(each, release_folder(each.id).as_posix()) for each in found], upcoming
    )
    simulated = bool(found) and all(each.simulated or each.publication.simulated for each in found)
    footer = [pages.say("index.footer")]
    footer += [pages.say("edition.contact", contact=settings.contact)] if settings.contact else []
    marks = marks_for(pages.say, draft=False, simulated=simulated)
    frame = Frame(_owner(pages.say, settings), marks=marks, footer=footer, assets=_ASSETS)
    frame = (
        frame if upcoming is None else replace(frame, feed=FEED, links=[Link(pages.say("menu.feed"), FEED)])
    )
    _write({**_assets(pages), "index.html": pages.page(document, frame, "index.html").encode()}, site)
    return site / "index.html"


def release_files(
    release: Release, settings: Settings = Settings(), address: str = "", remark: str = ""
) -> dict[str, bytes]:
    """Every file of a release's folder, by its path there."""
    edition = Edition(release, settings, address)
    pages = Pages(settings, edition.say)
    frame = _frame(edition)

    def page(document: Document, template: str, section: str, up: str = "") -> bytes:
        links = [Link(pages.say(f"menu.{name}"), up + path, name == section) for name, path in _PAGES.items()]
        links.append(Link(pages.say("menu.index"), f"{up}{edition.root}index.html"))
        around = replace(frame, links=links, assets=up + _ASSETS, root=up + edition.root)
        around = replace(around, footer=[*frame.footer, remark]) if remark else around
        return pages.page(document, around, f"{template}.html", release=release).encode()

    documents = {"bulletin": bulletin(edition), "note": note(edition)}
    # Typst runs outside the interpreter's lock, so the PDFs are set while the rest is written.
    with ThreadPoolExecutor(1) as pool:
        printing = {name: pool.submit(pdf, each, frame, edition) for name, each in documents.items()}
        files = _assets(pages) | {path: data_file(edition, format) for format, path in FILES.items()}
        files |= {_PAGES[name]: page(each, name, name) for name, each in documents.items()}
        files[_PAGES["overview"]] = page(listings.overview(edition), "overview", "overview")
        for key in edition.views:
            files[series_path(key)] = page(
                listings.series_document(edition, key), "series", "overview", "../"
            )
        files |= {f"{name}.pdf": job.result() for name, job in printing.items()}
    offered = {name: f"{name}.pdf" for name in documents} | FILES
    sizes: dict[str, tuple[str, int | None]] = {kind: (p, len(files[p])) for kind, p in offered.items()}
    files[_PAGES["data"]] = page(
        listings.downloads(edition, sizes | {"manifest": (MANIFEST, None)}), "data", "data"
    )
    return files | {MANIFEST: manifest(edition, files)}


def _frame(edition: Edition) -> Frame:
    return Frame(_owner(edition.say, edition.settings), edition.dateline, edition.marks, edition.footer)


def _owner(say: Language, settings: Settings) -> str:
    return settings.publisher or say("edition.owner")


def _assets(pages: Pages) -> dict[str, bytes]:
    files = {name: pages.render(name, fonts=True).encode() for name in ("style.css", "site.js")}
    files |= {path.name: path.read_bytes() for path in FONT_FILES}
    files["font-licence.txt"] = FONT_LICENCE.read_bytes()
    if logo := pages.settings.logo:
        files[logo_name(logo)] = logo.read_bytes()
    return {_ASSETS + name: content for name, content in files.items()}


def _write(files: dict[str, bytes], folder: Path) -> None:
    """Each file appears whole or not at all, since the site may be served as it is written."""
    for name, content in files.items():
        with replacing(folder / name, sync=False) as partial:
            partial.write_bytes(content)
