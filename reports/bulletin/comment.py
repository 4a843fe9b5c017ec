"""The analyst's Markdown as blocks. Paragraphs, headings, lists and bold are kept; all else is plain text."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import groupby

from markdown_it import MarkdownIt
from markdown_it.tree import SyntaxTreeNode

from reports.layout.document import Block, Bullets, Heading, Paragraph, Span

# With their rules off, HTML, images and code stay just as they were typed.
_MARKDOWN = MarkdownIt("zero").enable(["heading", "list", "emphasis", "escape", "newline", "link"])


def comment_blocks(text: str) -> Iterator[Block]:
    for node in SyntaxTreeNode(_MARKDOWN.parse(text)).children:
        if node.type == "heading":
            if title := "".join(span.text for span in _spans(node)).strip():
                yield Heading(title, level=3)
        elif node.type == "bullet_list":
            yield Bullets([_spans(item) for item in node.children])
        elif node.type == "ordered_list":
            yield from (Paragraph([f"{item.info}. ", *_spans(item)]) for item in node.children)
        else:
            yield Paragraph(_spans(node))


def _spans(node: SyntaxTreeNode) -> list[Span]:
    runs = groupby(_pieces(node, strong=False), key=lambda piece: piece[1])
    return [Span("".join(text for text, _ in run), style="strong" if strong else "") for strong, run in runs]


def _pieces(node: SyntaxTreeNode, strong: bool) -> Iterator[tuple[str, bool]]:
    if node.type in ("softbreak", "hardbreak") or (node.block and node.previous_sibling and node.level > 1):
        yield " ", strong
    if node.type == "text":
        yield node.content, strong
    for child in node.children:
        yield from _pieces(child, strong or node.type == "strong")
    if node.type == "link":
        # Spelt out, so that paper has it too and nothing can hide behind the words.
        address = _MARKDOWN.normalizeLinkText(str(node.attrs["href"]))
        yield f" ({address})", strong
