"""What IBGE says about a table, and about its own release dates."""

from __future__ import annotations

import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import pandas as pd

from flows.sources.replies import RawReply
from flows.sources.sidra.decoding import known_shape, load_json
from flows.sources.words import fold

#: The calendar's `tipo_id` of "Divulgação de Indicadores".
_INDICATORS = 1


class Classification(NamedTuple):
    name: str
    categories: Mapping[int, str]
    #: How far down SIDRA's tree each category lies.
    depths: Mapping[int, int]


@dataclass(frozen=True)
class Metadata:
    table: int
    #: Empty when IBGE gives none.
    name: str
    survey: str
    #: In IBGE's word, such as `mensal`.
    frequency: str
    #: Period codes, such as 200201.
    first: int
    last: int
    levels: tuple[int, ...]
    variables: Mapping[int, str]
    units: Mapping[int, str]
    classifications: Mapping[int, Classification]

    @property
    def is_monthly(self) -> bool:
        """A moving quarter, as in the household survey, has a value each month too."""
        return fold(self.frequency) in ("mensal", "trimestral movel")


class ReleaseDate(NamedTuple):
    """IBGE releases at 09:00 in Brasília. The API's own time of day has no zone, so it is left out."""

    day: dt.date
    #: The reference month, where the calendar gives one.
    month: pd.Period | None


def read_metadata(reply: RawReply) -> Metadata:
    content = load_json(reply.body)
    with known_shape():
        variables = content["variaveis"]
        return Metadata(
            table=int(content["id"]),
            name=str(content.get("nome") or ""),
            survey=str(content.get("pesquisa") or ""),
            frequency=str(content["periodicidade"]["frequencia"]),
            first=int(content["periodicidade"]["inicio"]),
            last=int(content["periodicidade"]["fim"]),
            levels=tuple(
                sorted(int(level[1:]) for group in content["nivelTerritorial"].values() for level in group)
            ),
            variables={int(each["id"]): str(each["nome"]) for each in variables},
            units={int(each["id"]): str(each.get("unidade") or "") for each in variables},
            classifications={
                int(each["id"]): Classification(
                    str(each["nome"]),
                    {int(item["id"]): str(item["nome"]) for item in each["categorias"]},
                    {int(item["id"]): int(item.get("nivel") or 0) for item in each["categorias"]},
                )
                for each in content["classificacoes"]
            },
        )


def read_calendar(reply: RawReply, product: int) -> tuple[list[ReleaseDate], int]:
    """One page's dates, and the number of pages."""
    content = load_json(reply.body)
    with known_shape():
        dates = []
        for item in content["items"]:
            if int(item.get("produto_id", product)) == product and _is_release(item):
                day = dt.datetime.strptime(item["data_divulgacao"][:10], "%d/%m/%Y").date()
                year, month = (int(item.get(f"{unit}_referencia_inicio") or 0) for unit in ("ano", "mes"))
                known = year > 0 and 1 <= month <= 12
                dates.append(ReleaseDate(day, pd.Period(year=year, month=month, freq="M") if known else None))
        return dates, int(content.get("totalPages") or 1)


def _is_release(item: Mapping[str, Any]) -> bool:
    """A product's calendar also lists its methodology reports and yearly studies."""
    title = fold(str(item.get("titulo") or ""))
    if "metodolog" in title:
        return False
    if int(item.get("mes_referencia_inicio") or 0):
        return True
    if kind := item.get("tipo_id"):
        return int(kind) == _INDICATORS
    return bool(int(item.get("ano_referencia_inicio") or 0))
