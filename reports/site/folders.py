"""Renders releases into a static site that needs no server and no network."""

from __future__ import annotations

import shutil
from collections.abc import Iterable, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path

from models.files.atomic import replacing
from reports.bulletin import bulletin
from reports.data import FILES, MANIFEST, data_pieces
from reports.data.manifest import Checksum, manifest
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
    _write(_files(Edition(release, settings)), folder)
    return folder / BULLETIN


def render_copy(release: Release, folder: Path, settings: Settings, address: str, remark: str) -> None:
    """Write the release for another `address` under the root, with a last line on its pages."""
    _write(_files(Edition(release, settings, address), remark), folder)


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
    frame = Frame(owner_name(pages.say, settings), marks=marks, footer=footer, assets=_ASSETS)
    frame = (
        frame if upcoming is None else replace(frame, feed=FEED, links=[Link(pages.say("menu.feed"), FEED)])
    )
    files = {**_assets(pages), "index.html": pages.page(document, frame, "index.html").encode()}
    _write(((name, [content]) for name, content in files.items()), site)
    return site / "index.html"


def release_files(release: Release, settings: Settings = Settings()) -> dict[str, bytes]:
    """Every file of a release's folder, by its path there."""
    return {path: b"".join(pieces) for path, pieces in _files(Edition(release, settings))}


def _files(edition: Edition, remark: str = "") -> Iterator[tuple[str, Iterable[bytes]]]:
    """One at a time, so that none need be held. Each must be read before the next is asked for."""
    pages, frame = Pages(edition.settings, edition.say), _frame(edition)
    sums: dict[str, Checksum] = {}

    def counted(path: str, pieces: Iterable[bytes]) -> tuple[str, Iterable[bytes]]:
        return path, map(sums.setdefault(path, Checksum()).add, pieces)

    def page(path: str, document: Document, template: str, section: str) -> tuple[str, Iterable[bytes]]:
        up = "../" * path.count("/")
        links = [Link(pages.say(f"menu.{name}"), up + to, name == section) for name, to in _PAGES.items()]
        links.append(Link(pages.say("menu.index"), f"{up}{edition.root}index.html"))
        around = replace(frame, links=links, assets=up + _ASSETS, root=up + edition.root)
        around = replace(around, footer=[*frame.footer, remark]) if remark else around
        text = pages.page(document, around, f"{template}.html", release=edition.release)
        return counted(path, [text.encode()])

    documents = {"bulletin": bulletin(edition), "note": note(edition)}
    # Typst runs outside the interpreter's lock, so the PDFs are set while the rest is written.
    with ThreadPoolExecutor(1) as pool:
        printing = {name: pool.submit(pdf, each, frame, edition) for name, each in documents.items()}
        yield from (counted(path, [content]) for path, content in _assets(pages).items())
        yield from (counted(path, data_pieces(edition, format)) for format, path in FILES.items())
        for name, document in (documents | {"overview": listings.overview(edition)}).items():
            yield page(_PAGES[name], document, name, name)
        for key in edition.views:
            yield page(series_path(key), listings.series_document(edition, key), "series", "overview")
        yield from (counted(f"{name}.pdf", [job.result()]) for name, job in printing.items())
    offered = {name: f"{name}.pdf" for name in documents} | FILES
    sizes: dict[str, tuple[str, int | None]] = {kind: (p, sums[p].size) for kind, p in offered.items()}
    yield page(
        _PAGES["data"], listings.downloads(edition, sizes | {"manifest": (MANIFEST, None)}), "data", "data"
    )
    yield MANIFEST, [manifest(edition, sums)]


def _frame(edition: Edition) -> Frame:
    return Frame(owner_name(edition.say, edition.settings), edition.dateline, edition.marks, edition.footer)


def owner_name(say: Language, settings: Settings) -> str:
    return settings.publisher or say("edition.owner")


def _assets(pages: Pages) -> dict[str, bytes]:
    files = {name: pages.render(name, fonts=True).encode() for name in ("style.css", "site.js")}
    files |= {path.name: path.read_bytes() for path in FONT_FILES}
    files["font-licence.txt"] = FONT_LICENCE.read_bytes()
    if logo := pages.settings.logo:
        files[logo_name(logo)] = logo.read_bytes()
    return {_ASSETS + name: content for name, content in files.items()}


def _write(files: Iterable[tuple[str, Iterable[bytes]]], folder: Path) -> None:
    """Nothing appears until all is written, and then each file whole, since the site may be being served."""
    new = not folder.exists()
    try:
        with ExitStack() as finishing:
            for name, pieces in files:
                with finishing.enter_context(replacing(folder / name, sync=False)).open("wb") as file:
                    file.writelines(pieces)
    except BaseException:
        if new:
            shutil.rmtree(folder, ignore_errors=True)
        raise
