"""The note, in the order that it is read."""

from __future__ import annotations

from collections.abc import Iterator

from reports.edition import concerns, corrections
from reports.edition.edition import Edition
from reports.layout.document import Block, Bullets, Document, Facts, Heading, Paragraph, Rich, Span
from reports.note import method, model_set, quality, totals
from reports.text.language import capitalised


def note(edition: Edition) -> Document:
    say = edition.say
    opening = say.counted("note.opening", len(edition.views), month=edition.month, title=edition.title)
    blocks = [
        *concerns.status_blocks(edition),
        *corrections.blocks(edition),
        Paragraph(f"{opening} {edition.footer[0]}"),
        *method.blocks(edition),
        *model_set.blocks(edition),
        *totals.blocks(edition),
        *_policy(edition),
        *quality.blocks(edition),
        *_reproduction(edition),
        Heading(say("note.references"), "references"),
        Bullets(list(say.section("reference").values())),
    ]
    title = say("note.title")
    return Document(
        title, blocks, edition.name, say("note.lead"), edition.byline, f"{title} · {edition.name}"
    )


def _policy(edition: Edition) -> Iterator[Block]:
    say, models = edition.say, edition.release.models
    window = models.revision_window
    if window is None:
        reach = say("policy.no_window")
    else:
        reach = say.counted("policy.window", window) if window else say("policy.frozen")
    yield Heading(say("policy.heading"), "policy")
    yield Paragraph(f"{say(f'policy.{models.refresh}')} {reach}")
    if edition.release.followed and edition.has_official:
        yield Paragraph(say("policy.following", of_source=edition.of_source))
    yield Paragraph(say("policy.editions"))


def _reproduction(edition: Edition) -> Iterator[Block]:
    say, release, made = edition.say, edition.release, edition.release.provenance
    yield Heading(say("replay.heading"), "reproduction")
    yield Paragraph(say("replay.text"))
    stated: dict[str, Rich] = {
        "release": say("replay.version", month=capitalised(edition.month), n=release.listing.number),
        "program": say("replay.versions", dessaz=made.dessaz_version, engine=made.engine_version),
    }
    if made.fetched_at:
        stated["fetched"] = say.moment(made.fetched_at)
    if approval := release.approval:
        words = {"by": approval.by, "date": say.date(approval.at), "reason": approval.reason}
        phrase = "approved" if approval.named else "approved_on"
        stated["approval"] = say(f"replay.{phrase}{'' if approval.reason else '_plainly'}", **words)
    for name in ("data_hash", "publication_hash", "models_hash", "results_hash"):
        if digest := getattr(made, name):
            stated[name] = [Span(digest, style="code")]
    facts = [(say(f"replay.{name}"), text) for name, text in stated.items()]
    for number, (origin, digest) in enumerate(made.replies.items(), 1):
        value = [Span(digest, style="code"), Span(_public(origin), style="quiet")]
        facts.append((say("replay.reply", n=number), value))
    yield Facts(facts)


def _public(origin: str) -> str:
    """A file's folder is no business of the readers'."""
    return origin if "://" in origin else origin.replace("\\", "/").rsplit("/", 1)[-1]
