"""The releases as an Atom feed."""

from __future__ import annotations

from collections.abc import Iterable
from datetime import UTC, datetime
from uuid import NAMESPACE_URL, uuid5
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from reports.release import Listing
from reports.release.series import month_ordinal
from reports.site.folders import BULLETIN, FEED, owner_name
from reports.text.language import Language, capitalised, in_brasilia
from reports.text.settings import Settings

_MOST = 100


def feed(releases: Iterable[Listing], settings: Settings) -> bytes:
    """Its links are relative to itself, unless the settings give the site's `url`."""
    say, every = Language(settings), list(releases)
    newest = sorted(every, key=lambda each: (each.released_at, each.reference, each.number), reverse=True)[
        :_MOST
    ]
    owner = owner_name(say, settings)
    root = Element("feed", {"xmlns": "http://www.w3.org/2005/Atom", "xml:lang": say.tag})
    _describe(root, owner, owner, newest[0].released_at if newest else datetime.fromtimestamp(0, UTC))
    SubElement(SubElement(root, "author"), "name").text = _legal(owner)
    SubElement(root, "link", rel="self", href=settings.url + FEED)
    SubElement(root, "link", href=settings.url + BULLETIN)
    for each in newest:
        corrects = any(other.successor([each]) and not other.draft for other in every)
        words = [
            say("mark.simulated") if each.simulated or each.publication.simulated else "",
            each.publication.title[say.code],
            capitalised(say.period(month_ordinal(each.reference))),
            say("edition.corrected") if corrects else "",
        ]
        entry = SubElement(root, "entry")
        _describe(entry, f"{owner}/{each.id}", " · ".join(filter(None, words)), each.released_at)
        SubElement(entry, "link", href=f"{settings.url}{each.id}/{BULLETIN}")
        if summary := (each.comment and each.comment.headline) or (corrects and each.reason):
            SubElement(entry, "summary").text = _legal(summary)
    indent(root)
    written: bytes = tostring(root, "utf-8", xml_declaration=True)
    return written


def _describe(element: Element, identity: str, title: str, moment: datetime) -> None:
    SubElement(element, "id").text = uuid5(NAMESPACE_URL, identity).urn
    SubElement(element, "title").text = _legal(title)
    SubElement(element, "updated").text = in_brasilia(moment).isoformat(timespec="seconds")


def _legal(text: str) -> str:
    """XML cannot hold control characters."""
    return "".join(each if each.isprintable() else " " for each in text)
