"""A model set: each series' model, with the month from which it applies and the reason for it."""

from __future__ import annotations

from typing import Annotated, ClassVar, Literal, Self, TypeAlias

from pydantic import Field, model_validator

from models.schema.document import Document
from models.schema.errors import ModelError
from models.schema.fields import Flag, Id, Month, Text, Year
from models.schema.model import Model
from models.schema.publication import Publication
from x11.spec import Spec

#: What a new month re-estimates: everything; the parameters and the last year's outliers; the parameters;
#: nothing; or nothing, with the factors that the previous release projected.
Refresh: TypeAlias = Literal["concurrent", "last-outliers", "parameters", "fixed", "projected"]


class ModelSet(Document):
    """The models of a publication's series, with the month from which they apply and the reason for them.

    Attributes:
        first_month: The first reference month, such as `2022-02`. A later set ends this one.
        source, reason, notes: Printed in each release's methodological note.
        series: The models, by series id.

    Example:
        >>> retail = Catalogue().model_set("pmc-2022-04")
        >>> retail.model("pmc.volume.varejo.br").arima
        '(0 1 1)(0 1 1)'
    """

    #: What is learnt about a set later does not make it another set.
    _INCIDENTAL: ClassVar[frozenset[str]] = frozenset({"known_through"})

    publication: Id
    first_month: Month
    #: The last month for which these are known to be the source's own models.
    known_through: Month | None = None
    source: Text
    reason: Text
    #: Found by search against the official series, rather than published by their producer.
    inferred: Flag = False
    #: The set that this one takes over from, when both start in the same month.
    replaces: Id | None = None
    notes: tuple[Text, ...] = ()
    refresh: Refresh = "concurrent"
    #: How many months before the reference month a release may revise. Older values stay as published.
    revision_window: Annotated[int, Field(strict=True, ge=0)] | None = None
    #: By default, the year after the reference month's.
    centring_year: Year | None = None
    #: For the series that have no model of their own.
    default: Model | None = None
    series: dict[Id, Model] = Field(default_factory=dict)

    @model_validator(mode="after")
    def _has_models(self) -> Self:
        if not self.series and not self.default:
            raise ValueError("key series: the set holds no model")
        if self.default and self.default.aggregation == "indirect":
            raise ValueError("key default.aggregation: only a total's own model can be indirect")
        return self

    def model(self, series: str) -> Model:
        """The series' model, with the set's centring year filled in."""
        model = self.series.get(series, self.default)
        if model is None:
            raise ModelError(f"{self.origin}: series {series} has no model, and the set has no [default]")
        return model.model_copy(update={"centring_year": model.centring_year or self.centring_year})

    def spec(self, series: str, month: object) -> Spec:
        """The series' spec for the reference month `month`: `"2022-12"` or a pandas Period."""
        return self.model(series).spec(month)

    def check(self, publication: Publication) -> None:
        """Refuse a set that does not give exactly the publication's series their models."""
        if self.publication != publication.name:
            raise ModelError(
                f"{self.origin}: key publication: the set is for {self.publication}, not {publication.name}"
            )
        name = publication.name
        faults = [f"series {key} is not in {name}" for key in self.series if key not in publication.series]
        for key, series in () if self.default else publication.series.items():
            followed = publication.official == "follow" and series.sidra and series.sidra.adjusted
            if key not in self.series and not followed:
                faults.append(f"series {key} has no model")
        totals = {total.series for total in publication.totals if not total.rest}
        faults += [
            f"series {key}: key aggregation: {name} does not declare it as a total"
            for key, model in self.series.items()
            if model.aggregation == "indirect" and key not in totals
        ]
        if faults:
            raise ModelError.listing(self.origin, faults)
