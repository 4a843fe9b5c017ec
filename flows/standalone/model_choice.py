"""Which model each series of a file gets: from flags, a TOML file, a model set or the automatic default."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from flows.runtime.errors import InputError
from flows.runtime.home import Home
from flows.sources.matching import Matcher
from flows.sources.named import Named
from flows.sources.words import quoted, some
from models import AUTOMATIC_MODEL, Catalogue, Model, ModelSet, read_model
from models.files.reading import validate

#: Carnival and Corpus Christi never leave their quarters, where they cannot be told from the season.
_AUTOMATIC_BY_QUARTER = AUTOMATIC_MODEL.replace(regressors=())
_NOTHING = ("none", "")


class Chooser:
    """`flags` are keys of a model, and take the place of those in the file or in the default."""

    def __init__(self, name_or_file: str | None, flags: Mapping[str, str | None], home: Home) -> None:
        self._catalogue = Catalogue(home.root)
        self._flags: dict[str, object] = {
            key: "" if key in ("regressors", "outlier_search") and text.lower() in _NOTHING else text
            for key, text in flags.items()
            if text is not None
        }
        if "regressors" in self._flags:
            self._flags["test_calendar"] = False
        if search := self._flags.get("outlier_search"):
            self._flags["outlier_search"] = str(search).upper()
        self._given: Model | ModelSet | None = None
        if name_or_file is not None:
            is_file = name_or_file.lower().endswith(".toml") or Path(name_or_file).is_file()
            self._given = read_model(name_or_file) if is_file else self._catalogue.model_set(name_or_file)
        self._with_flags(AUTOMATIC_MODEL)

    def identified(self, series: Sequence[Named]) -> Iterator[Named]:
        """Under a model set, the series of its publication take their ids, which is how it knows them."""
        given = self._given
        publication = isinstance(given, ModelSet) and self._catalogue.publications().get(given.publication)
        if not publication:
            yield from series
            return
        matcher, taken = Matcher(publication), {each.name for each in series}
        for each in series:
            matches = matcher.by_description(each.pieces[0])
            if len(matches) == 1 and matches[0].role == "original" and matches[0].series not in taken:
                taken.add(matches[0].series)
                yield replace(each, name=matches[0].series)
            else:
                yield each

    def model(self, series: Named) -> Model:
        given = self._given
        if given is None:
            return self._with_flags(AUTOMATIC_MODEL if series.frequency == 12 else _AUTOMATIC_BY_QUARTER)
        if isinstance(given, Model):
            return self._with_flags(given)
        if series.name not in given.series and not given.default:
            raise InputError(
                f"{series.origin}: {quoted(series.name)} has no model in {given.name}, "
                f"which has no [default] and names {some(given.series, 2)}"
            )
        return self._with_flags(given.model(series.name))

    def _with_flags(self, model: Model) -> Model:
        return validate(Model, {**dict(model), **self._flags}, "the model's flags") if self._flags else model
