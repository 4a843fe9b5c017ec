"""One file of a release, on request."""

from __future__ import annotations

from reports.data import FILES, MANIFEST, data_file
from reports.edition.edition import Edition
from reports.errors import ReportError
from reports.release import Release
from reports.text.settings import Settings

#: Each format's file. All but the Word file lie in a release's folder too.
FORMATS = {**FILES, "manifest": MANIFEST, "docx": "bulletin.docx"}


def export(release: Release, format: str, settings: Settings = Settings()) -> bytes:
    """The same bytes as the file on the site."""
    if format not in FORMATS:
        raise ReportError(f"unknown format {format!r}; choose from {', '.join(FORMATS)}")
    if format in FILES:
        return data_file(Edition(release, settings), format)
    from reports.site.folders import bulletin_in_word, release_files

    if format == "docx":
        return bulletin_in_word(release, settings)
    return release_files(release, settings)[MANIFEST]
