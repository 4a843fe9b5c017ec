"""From the tables of a methodological note, as printed, to each series' model."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from models.files.reading import validate
from models.importing.matching import match
from models.importing.rows import PrintedRow, read_rows
from models.importing.words import (
    Reading,
    is_decomposition,
    month_language,
    read_decomposition,
    read_regressors,
    suggestions,
)
from models.schema.errors import ModelError
from models.schema.fields import Text
from models.schema.model import Model
from models.schema.publication import Publication

_HOLIDAYS = ("carnaval", "corpus")
_MOST_OFFERED = 4


@dataclass(frozen=True)
class Slip:
    """Something printed that was read as something else. An empty `read_as` was left out."""

    line: int
    series: str
    printed: str
    read_as: str
    why: str

    def __str__(self) -> str:
        printed = f"{self.printed!r} " if self.printed else ""
        outcome = f"read as {self.read_as}" if self.read_as else "left out"
        return f"line {self.line}, {self.series or 'a row'}: {self.why}: {printed}{outcome}"


@dataclass(frozen=True)
class Question:
    """A regressor or a row's name that only a person can settle."""

    line: int
    printed: str
    doubt: str
    suggestions: tuple[str, ...] = ()

    def __str__(self) -> str:
        offer = f"Is it {' or '.join(self.suggestions)}?" if self.suggestions else "What is meant?"
        return f"line {self.line}: {self.printed!r} {self.doubt}. {offer}"


@dataclass
class Imported:
    """The models are complete only when no question is left."""

    models: dict[str, Model] = field(default_factory=dict)
    slips: list[Slip] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)

    @property
    def notes(self) -> tuple[Text, ...]:
        """What a set must disclose: the readings that a person chose."""
        return tuple(model.note for model in self.models.values() if model.note)


def likeliest_publication(text: str, origin: str, publications: Iterable[Publication]) -> Publication:
    """The one that has the most of the printed rows, and the fewest series beside them."""
    rows = read_rows(text, origin)
    scores = [
        (sum(bool(match(row, each).series) for row in rows), -len(each.series), each) for each in publications
    ]
    known, _, best = max(scores, key=lambda score: score[:2])
    if not known or [score[:2] for score in scores].count((known, -len(best.series))) > 1:
        raise ModelError(f"{origin}: cannot tell which publication the rows belong to; give --publication")
    return best


def import_models(
    text: str, origin: str, publication: Publication, answers: Mapping[str, str] | None = None
) -> Imported:
    """Read every table in `text`. `answers` maps a doubtful text to a regressor, a series id or nothing."""
    answers = answers or {}
    rows = read_rows(text, origin)
    cells = [list(read_regressors(row.regressors, answers)) for row in rows]
    languages = Counter(month_language(item.printed) for cell in cells for item in cell)
    unusual = "en" if languages["pt"] >= languages["en"] else "pt"
    imported = Imported()
    lines: dict[str, int] = {}
    for row, cell in zip(rows, cells, strict=True):
        if series := _series(row, publication, answers, imported):
            if lines.setdefault(series, row.line) != row.line:
                raise ModelError(
                    f"{origin}: line {row.line}: {row.name!r} reads as {series}, as line {lines[series]} "
                    "did; put each table's heading on the line above it, or the series' id in the row"
                )
            content = _content(row, cell, series, unusual, imported)
            imported.models[series] = validate(Model, content, f"{origin}: line {row.line}: series {series}")
    return imported


def _series(row: PrintedRow, publication: Publication, answers: Mapping[str, str], into: Imported) -> str:
    if row.name in answers:
        if answers[row.name] and answers[row.name] not in publication.series:
            raise ModelError(f"{answers[row.name]} is not a series of {publication.name}")
        into.slips.append(Slip(row.line, answers[row.name], row.name, answers[row.name], "as answered"))
        return answers[row.name]
    found = match(row, publication)
    if len(found.series) != 1:
        doubt = f"is not a series of {publication.name}"
        if found.series:
            doubt = "fits several series (a heading above the table would tell them apart)"
        into.questions.append(Question(row.line, row.name, doubt, found.series[:_MOST_OFFERED]))
        return ""
    if not found.exact:
        label = publication.series[found.series[0]].label.pt
        into.slips.append(Slip(row.line, found.series[0], row.name, label, "another name"))
    return found.series[0]


def _content(
    row: PrintedRow, cell: Sequence[Reading], series: str, unusual: str, into: Imported
) -> dict[str, object]:
    def mended(printed: str, read_as: str, why: str) -> None:
        into.slips.append(Slip(row.line, series, printed, read_as, why))

    decomposition = read_decomposition(row.decomposition)
    if not is_decomposition(row.decomposition):
        mended(row.decomposition, str(decomposition), "a misspelling")
    names: list[str] = []
    for printed, name, slip in cell:
        if name is None:
            into.questions.append(Question(row.line, printed, "is not a regressor", suggestions(printed)))
        elif name in names:
            mended(printed, "", "listed twice")
        else:
            names += [name] if name else []
            if slip or month_language(printed) == unusual:
                mended(printed, name, slip or "a month in the other language")
    answered = [item for item in cell if item.slip == "as answered"]
    pairs = "; ".join(f"{item.printed} → {item.name or '—'}" for item in answered)
    note = Text(
        pt=f"Em {series}, a leitura do texto impresso é uma suposição: {pairs}.",
        en=f"For {series}, the reading of the printed text is a guess: {pairs}.",
    )
    return {
        "decomposition": decomposition,
        "arima": row.arima,
        # X-13 takes the user's regressors apart from its own, so their place in the cell means nothing.
        "regressors": sorted(names, key=lambda name: name not in _HOLIDAYS),
        "note": note if answered else None,
    }
