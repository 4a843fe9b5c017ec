"""The publications and model sets at hand: the shipped ones, and the user's in their home folder."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple

from models.files.reading import parse_model_set, parse_publication, parse_toml, read_text
from models.files.writing import write
from models.schema.errors import ModelError
from models.schema.fields import Text
from models.schema.model import AUTOMATIC_MODEL
from models.schema.model_set import ModelSet
from models.schema.publication import Publication
from x11.core.notices import Message

SHIPPED = Path(__file__).parents[1] / "data"
PUBLICATIONS, SETS = "publications", "model-sets"

_NO_SET = "No model set is in force for {month}; using the earliest, {name}, which starts in {start}."
_RIVALS = "{other} and {name} both start in {start}; using {name}."

_peek = lru_cache(maxsize=64)(parse_toml)


class InForce(NamedTuple):
    """What `Catalogue.in_force` returns: the set for a month, and a notice if the choice needs one.

    Example:
        >>> known = Catalogue()
        >>> model_set, notice = known.in_force(known.publication("pmc"), "2022-12")
        >>> model_set.name, notice
        ('pmc-2022-04', None)
    """

    model_set: ModelSet
    #: Why the choice is not the plain one, when it is not.
    notice: str | None


@dataclass(frozen=True)
class Catalogue:
    """The publications and model sets at hand, by name. Files are read again at each call.

    Args:
        home: A folder whose `publications` and `model-sets` are looked in, beside the shipped files.

    Example:
        >>> [each.name for each in Catalogue().model_sets("pim-es")]
        ['pim-es-2023']
    """

    home: Path | None = None

    def files(self, folder: str) -> list[Path]:
        """The TOML files of `PUBLICATIONS` or `SETS`, the shipped ones first."""
        roots = [SHIPPED, *([Path(self.home)] if self.home else [])]
        paths = [path for root in roots for path in sorted((root / folder).glob("*"))]
        return [path for path in paths if path.suffix.lower() == ".toml" and path.name[0] not in ".~"]

    def publications(self) -> dict[str, Publication]:
        """By name. The user's file takes the place of a shipped one of the same name."""
        return self._publications()

    def publication(self, name_or_file: str | Path) -> Publication:
        if is_file(name_or_file):
            return parse_publication(read_text(name_or_file), str(name_or_file))
        name = str(name_or_file)
        if found := self._publications(name):
            return found[name]
        raise ModelError(f"there is no publication {name!r}; there are {', '.join(self.publications())}")

    def model_sets(self, publication: str | None = None) -> list[ModelSet]:
        """By first month. Among those of one month, the last is the one in force."""
        sets = self._sets("publication", publication)
        by_name = {each.name: each for each in sets}

        def generation(model_set: ModelSet) -> int:
            older: list[str] = []
            while model_set.replaces in by_name and model_set.replaces not in older:
                model_set = by_name[model_set.replaces]
                older.append(model_set.name)
            return len(older)

        return sorted(
            sets,
            key=lambda each: (each.publication, each.first_month, not is_shipped(each), generation(each)),
        )

    def model_set(self, name_or_file: str | Path, publication: Publication | None = None) -> ModelSet:
        """A set by name or from a file, checked against `publication` when that is given."""
        if is_file(name_or_file):
            found = [parse_model_set(read_text(name_or_file), str(name_or_file))]
        elif not (found := self._sets("name", str(name_or_file))):
            others = self.model_sets(publication.name if publication else None)
            names = ", ".join(each.name for each in others)
            raise ModelError(f"there is no model set {str(name_or_file)!r}; there are {names or 'none'}")
        if publication:
            found[0].check(publication)
        return found[0]

    def find(self, wanted: str) -> ModelSet:
        """A set by name or from a file, or else the newest set of the publication of that name."""
        if is_file(wanted) or self.has_set(wanted) or not self.has_publication(wanted):
            return self.model_set(wanted)
        return self.in_force(self.publication(wanted), "9999-12").model_set

    def has_set(self, name: str) -> bool:
        return any(self._texts(SETS, "name", name))

    def has_publication(self, name: str) -> bool:
        return any(self._texts(PUBLICATIONS, "name", name))

    def in_force(self, publication: Publication, month: object) -> InForce:
        """The set for a reference month (`"2022-12"` or a Period), else the earliest with a notice."""
        sets = self.model_sets(publication.name)
        follows = publication.official == "follow"
        if not sets and follows:
            return InForce(_automatic(publication), None)
        if not sets:
            raise ModelError(
                f"{publication.name} has no model set; put one in force with 'dessaz models adopt', "
                "or name one with --models"
            )
        start = max((each.first_month for each in sets if each.first_month <= str(month)), default=None)
        *rivals, chosen = [each for each in sets if each.first_month == (start or sets[0].first_month)]
        chosen.check(publication)
        if follows and not chosen.default and publication.series.keys() - chosen.series.keys():
            chosen = chosen.model_copy(update={"default": AUTOMATIC_MODEL})
        notice = None
        if not start:
            notice = Message("no_set", _NO_SET, month=str(month), name=chosen.name, start=chosen.first_month)
        elif rivals and chosen.replaces != rivals[-1].name:
            notice = Message("rival_sets", _RIVALS, other=rivals[-1].name, name=chosen.name, start=start)
        return InForce(chosen, notice)

    def add(self, document: Publication | ModelSet) -> Path:
        """Save in the home folder, under a name that is not taken."""
        if self.home is None:
            raise ModelError("there is no home folder to save in")
        folder = PUBLICATIONS if isinstance(document, Publication) else SETS
        path = Path(self.home) / folder / f"{document.name}.toml"
        taken = [origin for _, origin in self._texts(folder, "name", document.name)]
        if taken or path.exists():
            raise ModelError(f"the name {document.name} is taken by {[*taken, path][0]}; choose another")
        return write(document, path)

    def _publications(self, name: str | None = None) -> dict[str, Publication]:
        found: dict[str, Publication] = {}
        for text, origin in self._texts(PUBLICATIONS, "name", name):
            publication = parse_publication(text, origin)
            other = found.get(publication.name)
            if other and other != publication and not is_shipped(other):
                raise ModelError(f"{origin}: key name: {other.origin} is also named {other.name}")
            found[publication.name] = publication
        return found

    def _sets(self, key: str, wanted: str | None) -> list[ModelSet]:
        found: dict[str, ModelSet] = {}
        for text, origin in self._texts(SETS, key, wanted):
            model_set = parse_model_set(text, origin)
            other = found.setdefault(model_set.name, model_set)
            if other != model_set:
                raise ModelError(
                    f"{origin}: key name: {other.name} is also the name of {other.origin}; "
                    "a changed set needs a new name"
                )
        return list(found.values())

    def _texts(self, folder: str, key: str, wanted: str | None) -> Iterator[tuple[str, str]]:
        """The files that may be the wanted one: a mistake in a file that plainly is not stops nothing."""
        for path in self.files(folder):
            text = read_text(path)
            content: dict[str, Any] = _peek(text, str(path))
            if wanted is None or content.get(key, wanted) == wanted:
                yield text, str(path)


def _automatic(publication: Publication) -> ModelSet:
    """For a publication that follows its source, and so needs no models of its own."""
    return ModelSet(
        name=f"{publication.name[:90]}-automatic",
        publication=publication.name,
        first_month="1900-01",
        source=Text(pt="Identificação automática", en="Automatic identification"),
        reason=Text(
            pt="A publicação não fixa modelos próprios.", en="The publication has no models of its own."
        ),
        default=AUTOMATIC_MODEL,
    )


def is_shipped(document: Publication | ModelSet) -> bool:
    return Path(document.origin).is_relative_to(SHIPPED)


def is_file(name_or_file: str | Path) -> bool:
    text = str(name_or_file)
    return isinstance(name_or_file, Path) or text.lower().endswith(".toml") or Path(text).name != text
