"""The note, in the order that it is read."""

from __future__ import annotations

from collections.abc import Iterator

from reports.edition import concerns
from reports.edition.edition import Edition
from reports.layout.document import Block, Bullets, Document, Facts, Heading, Paragraph, Rich, Span
from reports.note import method, model_set, quality, totals
from reports.text.language import in_brasilia


def note(edition: Edition) -> Document:
    say = edition.say
    opening = say.counted("note.opening", len(edition.views), month=edition.month, title=edition.title)
    blocks = [
        *concerns.status_blocks(edition),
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
    yield Paragraph(say("policy.editions"))


def _reproduction(edition: Edition) -> Iterator[Block]:
    say, release, made = edition.say, edition.release, edition.release.provenance
    yield Heading(say("replay.heading"), "reproduction")
    command = Span(f"dessaz replay {release.id}", style="code")
    yield Paragraph([say("replay.before") + " ", command, " " + say("replay.after")])
    facts: list[tuple[str, Rich]] = [
        (say("replay.release"), release.id),
        (
            say("replay.program"),
            say("replay.versions", dessaz=made.dessaz_version, engine=made.engine_version),
        ),
    ]
    if made.fetched_at:
        time = in_brasilia(made.fetched_at).strftime("%H:%M")
        facts.append((say("replay.fetched"), say("replay.moment", date=say.date(made.fetched_at), time=time)))
    if approval := release.approval:
        approved = say("replay.approved", by=approval.by, date=say.date(approval.at), reason=approval.reason)
        facts.append((say("replay.approval"), approved))
    for name in ("data_hash", "publication_hash", "models_hash", "results_hash"):
        if value := getattr(made, name):
            facts.append((say(f"replay.{name}"), [Span(value, style="code")]))
    for number, (origin, digest) in enumerate(made.replies.items(), 1):
        value = [Span(digest, style="code"), Span(_public(origin), style="quiet")]
        facts.append((say("replay.reply", n=number), value))
    yield Facts(facts)
    # Under any other policy the figures also depend on earlier releases, which a spec file does not hold.
    alone = release.models.refresh == "concurrent" and release.models.revision_window is None
    if alone and all(view.details.method == "x11" for view in edition.views.values()):
        command = Span(f"dessaz models export-spc {release.models.name} --release {release.id}", style="code")
        yield Paragraph([say("replay.specs_before") + " ", command, " " + say("replay.specs_after")])


def _public(origin: str) -> str:
    """A file's folder is no business of the readers'."""
    return origin if "://" in origin else origin.replace("\\", "/").rsplit("/", 1)[-1]
