"""Documents as HTML, through templates that the user can replace."""

from __future__ import annotations

import base64
import traceback
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

import jinja2
from markupsafe import Markup

from reports.errors import ReportError
from reports.layout.charts import HEIGHT
from reports.layout.document import Document, Mark, marks_for, spans
from reports.render import svg
from reports.render.colours import readable
from reports.text.language import TEMPLATES, Language
from reports.text.settings import LOGO_TYPES, Settings, read_text

_REMEMBERED = 2048


@dataclass(frozen=True)
class Link:
    text: str
    href: str
    current: bool = False


@dataclass(frozen=True)
class Frame:
    """What surrounds a document, on the web and on paper."""

    #: The name in the masthead.
    owner: str = ""
    edition: str = ""
    marks: Sequence[Mark] = ()
    footer: Sequence[str] = ()
    links: Sequence[Link] = ()
    #: The way to the folder of styles, scripts and fonts. With none, the page holds its own.
    assets: str | None = None
    #: The way to the site's root, and to its feed if it has one.
    root: str = ""
    feed: str = ""


class _Compiled(jinja2.BytecodeCache):
    """A run has several sets of pages, and need compile each template only once. Jinja checks its text."""

    def __init__(self) -> None:
        self._kept: dict[str, bytes] = {}

    def load_bytecode(self, bucket: jinja2.bccache.Bucket) -> None:
        bucket.bytecode_from_string(self._kept.get(bucket.key, b""))

    def dump_bytecode(self, bucket: jinja2.bccache.Bucket) -> None:
        self._kept[bucket.key] = bucket.bytecode_to_string()


_COMPILED = _Compiled()


class Pages:
    """Renders pages under one set of settings."""

    def __init__(self, settings: Settings = Settings(), say: Language | None = None) -> None:
        self.settings = settings
        self.say = say or Language(settings)
        packaged = jinja2.FileSystemLoader(TEMPLATES)
        self._environment = jinja2.Environment(
            # The prefix lets a user's template extend the one that it replaces.
            loader=jinja2.ChoiceLoader(
                [_OwnTemplates(settings.templates), packaged, jinja2.PrefixLoader({"dessaz": packaged})]
            ),
            autoescape=jinja2.select_autoescape(["html"]),
            undefined=jinja2.StrictUndefined,
            trim_blocks=True,
            lstrip_blocks=True,
            auto_reload=False,
            bytecode_cache=_COMPILED,
        )
        self._environment.filters["short_name"] = self.say.short_name
        self._environment.globals.update(
            say=self.say,
            settings=settings,
            ink=readable(settings.colour),
            again=lru_cache(_REMEMBERED)(lambda macro, *arguments: macro(*arguments)),
            tuple=tuple,
            zip=zip,
            spans=spans,
            svg=svg,
            HEIGHT=HEIGHT,
            inline=lambda name: Markup(self.render(name, fonts=False)),
        )

    def page(self, document: Document, frame: Frame, template: str = "page.html", **extra: object) -> str:
        return self.render(template, document=document, frame=frame, logo=self._logo(frame), **extra)

    def render(self, template: str, **context: object) -> str:
        try:
            return self._environment.get_template(template).render(**context)
        except jinja2.TemplateSyntaxError as error:
            raise ReportError(f"{error.filename}, line {error.lineno}: {error.message}") from None
        except Exception as error:
            if place := self._own_line(error):
                raise ReportError(f"{place}: {error}") from None
            raise

    def _own_line(self, error: Exception) -> str | None:
        """The last line of a user's template that the error passed through."""
        own, frames = self.settings.templates, traceback.extract_tb(error.__traceback__)
        lines = [f for f in frames if own and Path(f.filename).is_relative_to(own)]
        return f"{lines[-1].filename}, line {lines[-1].lineno}" if lines else None

    def _logo(self, frame: Frame) -> str:
        logo = self.settings.logo
        if logo is None:
            return ""
        if frame.assets is not None:
            return frame.assets + logo_name(logo)
        return f"data:{LOGO_TYPES[logo.suffix.lower()]};base64,{base64.b64encode(logo.read_bytes()).decode()}"


class _OwnTemplates(jinja2.BaseLoader):
    """The user's templates, in whatever encoding their editor chose."""

    def __init__(self, folder: Path | None) -> None:
        self._folder = folder

    def get_source(
        self, environment: jinja2.Environment, template: str
    ) -> tuple[str, str, Callable[[], bool]]:
        path = self._folder and self._folder.joinpath(*jinja2.loaders.split_template_path(template))
        if not path or not path.is_file():
            raise jinja2.TemplateNotFound(template)
        return read_text(path), str(path), lambda: True


def logo_name(logo: Path) -> str:
    return "logo" + logo.suffix.lower()


def standalone_page(document: Document, settings: Settings = Settings(), *, simulated: bool = False) -> str:
    """One HTML file that holds its own styles and scripts."""
    pages = Pages(settings)
    marks = marks_for(pages.say, draft=False, simulated=simulated)
    return pages.page(
        document, Frame(settings.publisher or "dessaz", marks=marks, footer=[pages.say("made_with")])
    )
