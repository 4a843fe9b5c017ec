"""Puts the demonstration's publications, model sets and data in the home folder, under names of their own."""

from __future__ import annotations

from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from flows.adjustment.batch import table_of
from flows.demo.data import industry, simulate, snapshot_text
from flows.runtime.atomic import write_whole
from flows.runtime.home import Home
from models import Catalogue, Model, ModelSet, Publication, Series, Text, write
from x11.calendar.days import leap_year_factor
from x11.spec import Predefined

MONTHS = ("2025-11", "2025-12")
_MOOD, _MOOD_SEED = 0.006, 22
#: The regressors that take a leap year's February to be longer.
_LEAPING = (Predefined("td"), Predefined("td1coef"))


class Run(NamedTuple):
    publication: str
    source: Path
    about: str


def prepare(home: Home) -> list[Run]:
    real, (retail, models) = industry(), simulated_retail()
    for publication, model_set in (_industry(str(real.name)), (retail, models)):
        # An earlier demo's files stay: its releases have used them, and the user may have edited them.
        for document, folder in ((publication, home.publications), (model_set, home.model_sets)):
            if not (path := folder / f"{document.name}.toml").exists():
                write(document, path)
    runs = []

    def add(name: str, file: str, about: str, data: dict[str, pd.Series[float]]) -> None:
        runs.append(Run(name, home.root / "demo" / file, about))
        write_whole(runs[-1].source, snapshot_text(data).encode())

    about = "Brazil's industrial output, 1985-2003 (real)"
    add("demo-industria", "industry-1985-2003.csv", about, {str(real.name): real})
    for month in MONTHS:
        about = f"A full-size retail survey for {month} (simulated)"
        add(retail.name, f"simulated-pmc-{month}.csv", about, simulated_data(retail, models, month))
    return runs


def simulated_retail() -> tuple[Publication, ModelSet]:
    """The PMC without its SIDRA addresses, so that no real figure can ever be marked as simulated."""
    shipped = Catalogue()
    real = shipped.publication("pmc")
    series = {key: each.replace(sidra=None) for key, each in real.series.items()}
    # The simulated activities do not add up to the country, so they cannot be given influences.
    publication = real.replace(
        name="demo-pmc", simulated=True, calendar_product=None, series=series, totals=()
    )
    return publication, shipped.model_set("pmc-2022-04").replace(
        name="demo-pmc-2022", publication=publication.name, known_through=None
    )


def simulated_data(publication: Publication, models: ModelSet, month: str) -> dict[str, pd.Series[float]]:
    """What the source would say in `month`, with 2022 = 100. Its newest value is provisional."""
    regressors = {key: models.spec(key, month).regressors for key in publication.series}
    data = {key: simulate(key, month, regressors=each, provisional=True) for key, each in regressors.items()}
    axis = table_of(next(iter(data.values()))).axis
    # A release tells one story: a month is good or bad for all, and the country is the mean of its states.
    mood = np.exp(np.random.default_rng(_MOOD_SEED).normal(0, _MOOD, axis.length))
    for key in data:
        subject, _, place = key.rpartition(".")
        states = [data[each] for each in data if each != key and each.rpartition(".")[0] == subject]
        if place == "br" and states:
            data[key] = pd.concat(states, axis=1).mean(axis=1).rename(key)
    for key, values in data.items():
        levels = np.asarray(values) * mood
        if any(each in _LEAPING for each in regressors[key]):
            levels *= leap_year_factor(axis)
        rebased = 100 * levels / levels[axis.years == 2022].mean()
        data[key] = pd.Series(rebased, values.index, name=key).round(5)
    return data


def _industry(key: str) -> tuple[Publication, ModelSet]:
    series = Series(
        label=Text(pt="Indústria geral", en="All industry"),
        place=Text(pt="Brasil", en="Brazil"),
        subject=Text(pt="a produção industrial", en="industrial production"),
    )
    publication = Publication(
        name="demo-industria",
        title=Text(
            pt="Produção industrial: Brasil, 1985-2003", en="Industrial production: Brazil, 1985-2003"
        ),
        unit=Text(pt="Número-índice", en="Index"),
        series={key: series},
    )
    regressors = ("carnaval", "corpus", "td", "easter[1]")
    return publication, ModelSet(
        name="demo-industria-2003",
        publication=publication.name,
        first_month="2003-01",
        source=Text(pt="Demonstração do dessaz", en="The dessaz demonstration"),
        reason=Text(
            pt="O modelo de linhas aéreas, com os efeitos do calendário brasileiro.",
            en="The airline model, with Brazil's calendar effects.",
        ),
        series={key: Model(decomposition="multiplicative", arima="(0 1 1)(0 1 1)", regressors=regressors)},
    )
