"""The commands that show what is stored: `releases`, `export`, `render` and `open`."""

from __future__ import annotations

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from flows.cli.options import LangOption, ReleaseOrLast
from flows.cli.output import show, show_table
from flows.runtime.console import say
from flows.runtime.errors import InputError
from flows.runtime.locks import exclusive
from flows.runtime.progress import watcher

if TYPE_CHECKING:
    from flows.store import Header
    from reports.release import Release

_BINARY = ("xlsx", "parquet", "docx")


def releases(
    which: Annotated[
        str | None,
        typer.Argument(metavar="[WHICH]", help="A publication or its month; or one release, shown in full."),
    ] = None,
) -> None:
    """List the stored releases, or show one with all its findings."""
    from flows.store import Store

    store = Store.current()
    headers = store.headers()
    if which is not None:
        if (found := store.find(which)).id == which:
            _show_release(store.release(found.id))
            return
        headers = [each for each in headers if each.id.startswith(f"{which.rstrip('/')}/")]
    if not headers:
        say(f"{store.home.root} holds no release yet; make one with `dessaz run` or `dessaz demo`.")
        return
    rows = [
        (
            each.id,
            each.status,
            f"{each.created_at.astimezone():%Y-%m-%d %H:%M}",
            f"{each.adjusted}/{each.adjusted + each.lacking}",
            each.models,
            _remarks(each),
        )
        for each in headers
    ]
    show_table(("release", "status", "made", "series", "models", "note"), rows, right=("series",))


def _remarks(header: Header) -> str:
    remarks = ["simulated" if header.simulated else "", header.reason]
    if header.approval:
        remarks.append(f"approved by {header.approval.by}: {header.approval.reason}")
    return "; ".join(filter(None, remarks))


def _show_release(release: Release) -> None:
    provenance, approval = release.provenance, release.approval
    facts = {
        "release": release.id,
        "status": ("draft" if release.draft else "published") + (", simulated" if release.simulated else ""),
        "made": f"{release.created_at.astimezone():%Y-%m-%d %H:%M %Z}",
        "series": len(release.series),
        "models": f"{release.models.name} (refresh: {release.models.refresh})",
        "revises": release.previous and release.previous.id,
        "reason": release.reason,
        "approved": approval
        and f"by {approval.by} on {approval.at.astimezone():%Y-%m-%d %H:%M}: {approval.reason}",
        "embargo": approval and approval.embargo and f"{approval.embargo.astimezone():%Y-%m-%d %H:%M %Z}",
        "replaced": release.successor and f"by {release.successor.id}",
        "versions": f"dessaz {provenance.dessaz_version}, engine {provenance.engine_version}",
        "results": f"sha256 {provenance.results_hash}",
    }
    for label, value in facts.items():
        if value:
            show(f"{label:<9} {value}")
    groups = (("hold", release.holds), ("warning", release.warnings))
    if rows := [(kind, each.code, each.series, each.message) for kind, group in groups for each in group]:
        show()
        show_table(("kind", "code", "series", "finding"), rows)


def export(
    release: ReleaseOrLast = None,
    format: Annotated[
        str | None,
        typer.Option(
            "--format",
            metavar="FORMAT",
            help="csv, csv-br (for Brazilian Excel), xlsx, parquet, sdmx, sdmx-data, sdmx-structure, "
            "manifest, or docx for the bulletin [default: by FILE's suffix, or csv].",
        ),
    ] = None,
    output: Annotated[
        Path | None,
        typer.Option("-o", "--output", metavar="FILE", help="Write here, not to standard output."),
    ] = None,
    lang: LangOption = None,
) -> None:
    """Write a release's figures, at full precision. Drafts can be exported too."""
    from flows.runtime.atomic import write_whole
    from flows.store import Store
    from reports.site import exports
    from reports.text.settings import load_settings

    output = None if output == Path("-") else output
    suffix = output.suffix.lower().lstrip(".") if output else ""
    format = (format or (suffix if suffix in exports.FORMATS else "csv")).lower()
    if format not in exports.FORMATS:
        raise InputError(f"--format is {format!r}; use {', '.join(exports.FORMATS)}")
    if output is None and format in _BINARY and sys.stdout.isatty():
        raise InputError(f"{format} is not text; name a file with -o")
    store = Store.current()
    header = store.find(release)
    if output and output.exists() and output.samefile(store.home.store):
        raise InputError(f"{output} is the store itself; name another file")
    content = exports.export(store.release(header.id), format, load_settings(store.home.root, lang))
    if output:
        write_whole(output, content)
        say(f"Wrote {header.id} ({header.status}) to {output}")
    elif binary := getattr(sys.stdout, "buffer", None):
        binary.write(content)
        binary.flush()
    else:
        sys.stdout.write(content.decode())


def render(
    release: ReleaseOrLast = None,
    every: Annotated[bool, typer.Option("--all", help="Render every release.")] = False,
    lang: LangOption = None,
) -> None:
    """Render a stored release again, as after a change of settings or templates. No figure changes."""
    from flows.cli.terminal import steps_shown
    from flows.release import site
    from flows.store import Store
    from reports.text.settings import load_settings

    store = Store.current()
    home, header = store.home, store.find(release)
    settings = load_settings(home.root, lang)
    with steps_shown(), exclusive(home):
        watcher().begin("Rendering")
        done = site.catch_up(home, settings, [each.id for each in store.headers()] if every else [header.id])
    say(f"Rendered {done[0] if len(done) == 1 else f'{len(done)} releases'}.")
    say(f"Bulletin: {site.bulletin(home, header.id)}")


def open_page(release: ReleaseOrLast = None) -> None:
    """Open a release's bulletin in the browser, and print its path."""
    import webbrowser

    from flows.release import site
    from flows.store import Store
    from reports.text.settings import load_settings

    store = Store.current()
    page = site.bulletin(store.home, store.find(release).id)
    if not page.exists():
        with exclusive(store.home):
            site.catch_up(store.home, load_settings(store.home.root))
    show(str(page))
    if not webbrowser.open(page.as_uri()):
        say("No browser could be started; open the file yourself.")
