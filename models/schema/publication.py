"""A publication: the series released together, and all that their bulletin says about them."""

from __future__ import annotations

from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter
from typing import Annotated, Literal, Self, TypeAlias

from pydantic import Field, model_validator

from models.schema.document import Document
from models.schema.fields import Amount, Code, Flag, Id, Strict, Text, Year

#: An `item` is counted in "5 of the 8 activities rose"; a `total` sums items and a `detail` is part of one.
Role: TypeAlias = Literal["total", "item", "detail"]


class Sidra(Strict):
    """Where SIDRA keeps a series.

    Attributes:
        table: The table's number.
        level, territory: The territorial level and the territory in it. Both are 1 for Brazil.
        classifications: The category in each classification, by their codes.
        raw, adjusted: The variables of the raw series and of IBGE's own adjusted one, if it has one.

    Example:
        >>> Sidra(table=8888, classifications={544: 129314}, raw=12606, adjusted=12607).territory
        1
    """

    table: Code
    level: Code = 1
    territory: Code = 1
    classifications: dict[Annotated[int, Field(ge=0)], Code] = Field(default_factory=dict)
    raw: Code
    adjusted: Code | None = None


class Series(Strict):
    """One series of a publication: its names, and where it comes from.

    Attributes:
        label, place, measure: The activity, the territory, and what is measured, such as volume.
        subject: How a sentence names it, in the singular: "a produção industrial".
        sidra: Left out for a series that comes only from files.

    Example:
        >>> Series(label="Food", place="Bahia").title()
        'Food · Bahia'
    """

    label: Text
    place: Text | None = None
    measure: Text | None = None
    subject: Text | None = None
    #: Other names that files give it, such as SIDRA's own.
    aliases: tuple[str, ...] = ()
    sidra: Sidra | None = None

    def title(self, language: str = "en") -> str:
        """The label, place and measure together."""
        return " · ".join(part[language] for part in (self.label, self.place, self.measure) if part)


class Row(Strict):
    """One row of a bulletin's table.

    Attributes:
        series: The id of a series of the publication.
        role: An `item` counts in "5 of the 8 activities rose". A `total` sums items, a `detail` is in one.

    Example:
        >>> Row(series="shop.food").role
        'item'
    """

    series: Id
    role: Role = "item"


class BulletinTable(Strict):
    """A table of the bulletin.

    Attributes:
        id: Unique in the publication.
        by: Whether rows are named by their series' label (`activity`) or by its `place`.
        rows: In the order of printing.

    Example:
        >>> rows = (Row(series="shop.total", role="total"), Row(series="shop.food"))
        >>> BulletinTable(id="activities", title="Activities", rows=rows).items
        ('shop.food',)
    """

    id: Id
    title: Text
    by: Literal["activity", "place"] = "activity"
    rows: tuple[Row, ...] = Field(min_length=1)

    @property
    def items(self) -> tuple[str, ...]:
        """The series that count as an activity or a state."""
        return tuple(row.series for row in self.rows if row.role == "item")


class Total(Strict):
    """A series as a weighted sum of others, which lets it be adjusted indirectly and its change be split.

    Attributes:
        series, parts: Ids of the publication's series.
        weights: One for each part. Left out, they are estimated from the raw series.

    Example:
        >>> Total(series="shop.total", parts=("shop.food", "shop.fuel"), weights=(0.7, 0.3)).weights
        (0.7, 0.3)
    """

    series: Id
    parts: tuple[Id, ...] = Field(min_length=2)
    weights: tuple[Annotated[Amount, Field(gt=0)], ...] | None = None
    #: The first year in which the weights hold; left out, it is found from the data.
    base_year: Year | None = None
    #: The name of what the parts leave out. The weights are then shares of the whole, and sum to under one.
    rest: Text | None = None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if len(set(self.parts)) < len(self.parts):
            raise ValueError("a part is listed twice")
        if self.weights is not None and len(self.weights) != len(self.parts):
            raise ValueError(f"give one weight for each of the {len(self.parts)} parts")
        if self.rest and (self.weights is None or sum(self.weights) >= 1):
            raise ValueError("with a rest, give weights that sum to less than one")
        return self


class Publication(Document):
    """The series that are released together, and how their bulletin is laid out.

    Attributes:
        name: What commands call it.
        series: By id.
        headline: The first leads the bulletin. It is the first series when none is named.
        tables: The bulletin's. With none, there is one of every series.
        totals: The series that are sums of others.

    Example:
        >>> shop = Publication(name="shop", title="Sales", series={"shop.food": Series(label="Food")})
        >>> shop.headline_series
        ('shop.food',)
    """

    title: Text
    survey: Text | None = None
    #: Who made the raw data.
    credit: Text = Text(pt="IBGE", en="IBGE")
    unit: Text | None = None
    #: The product's number in IBGE's release calendar.
    calendar_product: Code | None = None
    #: The state whose holidays count in working days, such as `ES`.
    state: Annotated[str, Field(pattern=r"^[A-Z]{2}$")] | None = None
    simulated: Flag = False
    #: Whether a run may leave the model set to give the source's own adjusted figures, or only warns.
    official: Literal["follow", "compare"] = "compare"
    #: Every release waits for `dessaz approve`.
    sign_off: Flag = False
    headline: tuple[Id, ...] = ()
    tables: tuple[BulletinTable, ...] = ()
    totals: tuple[Total, ...] = ()
    series: dict[Id, Series] = Field(min_length=1)

    @property
    def headline_series(self) -> tuple[str, ...]:
        """Never empty."""
        return self.headline or (next(iter(self.series)),)

    @property
    def bulletin_tables(self) -> tuple[BulletinTable, ...]:
        """The declared tables, or else one of every series."""
        rows = tuple(
            Row(series=key, role="total" if key in self.headline_series else "item") for key in self.series
        )
        return self.tables or (BulletinTable(id="series", title=Text(pt="Séries", en="Series"), rows=rows),)

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        for key, series in self._references():
            if series not in self.series:
                raise ValueError(f"key {key}: {series} is not one of the publication's series")
        ids = [table.id for table in self.tables]
        for table in self.tables:
            if ids.count(table.id) > 1:
                raise ValueError(f"key tables: two tables have the id {table.id}")
            if len({row.series for row in table.rows}) < len(table.rows):
                raise ValueError(f"key tables.{table.id}.rows: a series is listed twice")
        parts = {total.series: total.parts for total in self.totals}
        if len(parts) < len(self.totals):
            raise ValueError("key totals: a total is declared twice")
        try:
            TopologicalSorter(parts).prepare()
        except CycleError as error:
            raise ValueError(f"key totals: {error.args[1][0]} is a part of itself") from None
        return self

    def _references(self) -> Iterator[tuple[str, str]]:
        yield from (("headline", series) for series in self.headline)
        for table in self.tables:
            yield from ((f"tables.{table.id}.rows", row.series) for row in table.rows)
        for total in self.totals:
            yield "totals.series", total.series
            yield from (("totals.parts", part) for part in total.parts)
