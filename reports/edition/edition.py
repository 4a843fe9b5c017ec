"""A release in one language: the view that every page, PDF and workbook is made from."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import TYPE_CHECKING

from reports.edition.rates import Rates, value_at
from reports.edition.view import BORROWED, SeriesView
from reports.errors import ReportError
from reports.layout.document import Cell, Mark, Span, marks_for
from reports.release import Release
from reports.release.series import month_ordinal
from reports.text.language import Language, capitalised
from reports.text.settings import Settings
from x11.core.axis import Axis, Floats

if TYPE_CHECKING:
    from models import BulletinTable, Text

SERIES_FOLDER = "series"
#: Ends the name of the folder that keeps a superseded release's files as they first went out.
AS_PUBLISHED = "-as-published"
_BASE = re.compile(r"\s*\((\d{4})\s*=\s*100\)")
#: Enough for indices that were published with one decimal.
_BASE_TOLERANCE = 0.1


class Edition:
    def __init__(self, release: Release, settings: Settings = Settings(), folder: str = "") -> None:
        """`folder` is where its pages will lie under the site's root, if not at the release's own address."""
        self.root = "../" * len((folder or release.id).split("/"))
        self.release, self.settings, self.publication = release, settings, release.publication
        self.say = Language(settings)
        self.now = month_ordinal(release.reference)
        self.simulated = release.simulated or self.publication.simulated
        #: In the publication's order.
        self.views = {
            key: SeriesView(self.say, release.series[key], self.now)
            for key in self.publication.series
            if key in release.series
        }
        self.has_official = any(view.official_gap for view in self.views.values())

    def text(self, text: Text | None) -> str:
        return text[self.say.code] if text else ""

    @property
    def title(self) -> str:
        return self.text(self.publication.title)

    @property
    def month(self) -> str:
        return self.say.period(self.now)

    @property
    def name(self) -> str:
        return f"{self.title} · {capitalised(self.month)}"

    @cached_property
    def unit(self) -> str:
        """The publication's unit, but never with a base year that the data contradict, as older data do."""
        unit = self.text(self.publication.unit)
        stated = _BASE.search(unit)
        if not stated or not self.views:
            return unit
        based, year = self._years_at_100(), int(stated[1])
        if based.get(year, year < min(based, default=0)):
            return unit
        others = [str(other) for other, is_base in based.items() if is_base]
        return unit.replace(stated[0], stated[0].replace(stated[1], others[0]) if len(others) == 1 else "")

    def _years_at_100(self) -> dict[int, bool]:
        """For each whole year of the data, whether most raw series average 100 in it."""
        votes: dict[int, list[bool]] = {}
        for view in self.views.values():
            skipped = -view.axis.first % 12
            years = view.figures.original[skipped:][: (view.axis.length - skipped) // 12 * 12].reshape(-1, 12)
            for year, mean in enumerate(years.mean(axis=1).tolist(), (view.axis.first + skipped) // 12):
                votes.setdefault(year, []).append(abs(mean - 100) < _BASE_TOLERANCE)
        return {year: 2 * sum(each) > len(each) for year, each in votes.items()}

    @property
    def marks(self) -> list[Mark]:
        say, release = self.say, self.release
        marks = marks_for(say, draft=release.draft, simulated=self.simulated)
        if successor := release.successor:
            links = [Span(say("mark.successor"), f"{successor.id}/index.html")]
            if not release.draft:
                links.append(Span(say("mark.as_published"), f"{release.id}{AS_PUBLISHED}/index.html"))
            text = say("mark.superseded_text", date=say.date(successor.released_at))
            marks.insert(0, Mark("superseded", say("mark.superseded"), text, links))
        return marks

    @property
    def flags(self) -> dict[str, str]:
        """The marks as data files carry them."""
        return {
            "status": "draft" if self.release.draft else "published",
            "origin": "simulated" if self.simulated else "observed",
        }

    @property
    def byline(self) -> str:
        author = self.release.comment.byline if self.release.comment else ""
        return " · ".join(filter(None, (author, self.dateline)))

    @property
    def dateline(self) -> str:
        say, release = self.say, self.release
        moment = release.listing.released_at
        when = say.moment(moment) if release.approval and release.approval.embargo else say.date(moment)
        parts = [
            say("edition.drafted" if release.draft else "edition.published", date=when, id=release.id),
            say("edition.corrected") if release.corrects else "",
        ]
        return " · ".join(filter(None, parts))

    @property
    def of_source(self) -> str:
        """`do IBGE`. Another source's name would need its gender, so it is "the source"."""
        return self.say("edition.of_ibge" if self.publication.credit.pt == "IBGE" else "edition.of_source")

    @property
    def credit(self) -> str:
        """Who made the raw data, and who adjusted it."""
        source = ", ".join(filter(None, map(self.text, (self.publication.credit, self.publication.survey))))
        data = (
            self.say("edition.simulated_data") if self.simulated else self.say("edition.data", source=source)
        )
        publisher = self.settings.publisher
        by = self.say("edition.by", publisher=publisher) if publisher else self.say("edition.by_us")
        return f"{data} {by}"

    @property
    def footer(self) -> list[str]:
        agrees = self.release.followed and self.has_official
        caveat = self.say("edition.following" if agrees else "edition.independent", of_source=self.of_source)
        lines = [f"{self.credit} {caveat}"]
        return lines + ([self.say("edition.contact", contact=c)] if (c := self.settings.contact) else [])

    @cached_property
    def headlines(self) -> list[str]:
        """The headline series that have this month's rate. A release of one series leads with it."""
        found = [key for key in self.publication.headline_series if self.is_current(key)]
        current = [key for key in self.views if self.is_current(key)]
        return found or (current if len(current) == 1 else [])

    def is_current(self, key: str) -> bool:
        return key in self.views and self.views[key].is_current

    @cached_property
    def _earlier_rates(self) -> dict[str, tuple[Axis, Floats]]:
        figures = self.release.previous.figures if self.release.previous else {}
        return {k: (f.axis, Rates(f.axis, f.original, f.published).monthly) for k, f in figures.items()}

    def earlier_rate(self, key: str, month: int) -> float:
        """The monthly rate as the previous release gave it, or NaN."""
        return value_at(*self._earlier_rates[key], month) if key in self._earlier_rates else math.nan

    def series_title(self, key: str) -> str:
        series = self.publication.series.get(key)
        return series.title(self.say.code) if series else key

    @cached_property
    def _varying(self) -> list[str]:
        """Of the place and the measure, those that tell the publication's series apart."""
        series = self.publication.series.values()
        return [part for part in ("place", "measure") if len({getattr(each, part) for each in series}) > 1]

    def _qualifiers(self, key: str) -> list[str]:
        series = self.publication.series[key]
        return [text for part in self._varying if (text := self.text(getattr(series, part)))]

    def mention(self, key: str, *more: str) -> str:
        """The series in running text: `Bebidas`, or `Comércio varejista (Bahia, Volume de vendas)`."""
        if key not in self.publication.series:
            return key
        aside = ", ".join([*self._qualifiers(key), *more])
        return f"{self.label(key)} ({aside})" if aside else self.label(key)

    def label(self, key: str) -> str:
        return self.text(self.publication.series[key].label)

    def subject(self, key: str) -> str:
        """How a sentence names the series, in the singular."""
        subject = self.publication.series[key].subject
        return self.text(subject) or self.say("edition.subject", title=self.mention(key))

    def row_names(self, table: BulletinTable) -> dict[str, str]:
        """The label or the place of each row, or the whole title where those would not tell rows apart."""
        series = {row.series: self.publication.series[row.series] for row in table.rows}
        names = {
            key: self.text(each.place if table.by == "place" and each.place else each.label)
            for key, each in series.items()
        }
        return names if len(set(names.values())) == len(names) else {k: self.series_title(k) for k in names}

    def name_cell(self, key: str, name: str, detail: str = "") -> Cell:
        return Cell(self.marked(key, name), href=series_path(key) if key in self.views else "", detail=detail)

    def marked(self, key: str, name: str) -> str:
        return name + BORROWED if self.is_borrowed(key) else name

    def is_borrowed(self, key: str) -> bool:
        return key in self.views and self.views[key].figures.borrowed

    def note(self, keys: Iterable[str], *sentences: str) -> str:
        """For a table or a chart of these series: the sentences, and what any mark means."""
        mark = (
            self.say("table.borrowed_note", of_source=self.of_source)
            if any(map(self.is_borrowed, keys))
            else ""
        )
        return " ".join(filter(None, (mark, *sentences)))

    def listed_cell(self, key: str) -> Cell:
        """The series' name in a list of all of them, where the label alone may stand many times."""
        *place, detail = self._qualifiers(key) or [""]
        return self.name_cell(key, " · ".join([self.label(key), *place]), detail)

    def groups(self) -> Iterator[tuple[str, dict[str, str]]]:
        """Each adjusted series once, under the first table that lists it: titles, and names by id."""
        left = dict(self.views)
        for table in self.publication.bulletin_tables:
            if names := {key: name for key, name in self.row_names(table).items() if left.pop(key, None)}:
                yield self.text(table.title), names
        if left:
            yield self.say("edition.other_series"), {key: self.series_title(key) for key in left}


def series_path(key: str) -> str:
    return f"{SERIES_FOLDER}/{safe_name(key)}.html"


def safe_name(name: str) -> str:
    """An id as a file name. Publications refuse a bad one already; this holds for any other caller."""
    from models.schema.fields import check_id

    try:
        return check_id(name)
    except ValueError as error:
        raise ReportError(str(error)) from None
