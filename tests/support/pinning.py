"""Writes the backup that pins the current version of the store's format.

    python -m tests.support.pinning

It is small, yet has one of everything: both kinds of reply, a rerun under other models, a total, a failed
series, a refresh policy, a window, an inferred model, official figures, a comment and an embargo.
"""

import os
import tempfile
from datetime import UTC, datetime
from pathlib import Path

import x11
from flows.demo.data import simulate
from flows.release.approval import approve, attach
from flows.release.pipeline import produce
from flows.release.plan import plan_run
from flows.store import schema
from flows.store.backup import back_up
from reports.release import Comment
from reports.text.settings import Settings
from tests.support.releases import AIRLINE, FOOD, FUEL, SHOP, TOTAL, Office
from tests.support.sidra import MockSidra

BACKUPS = Path(__file__).parents[1] / "flows" / "release" / "backups"


def pinned_data(month):
    data = {key: simulate(key, month, start="2019-01", provisional=True) for key in (FOOD, FUEL)}
    data[FOOD]["2021-03"] *= 1.25
    data[FUEL]["2020-04":] *= 0.8
    return {TOTAL: (0.6 * data[FOOD] + 0.4 * data[FUEL]).round(5), **data}


def fill(office):
    rich = AIRLINE.replace(regressors=("carnaval", "td", "easter[8]", "LS2020.Apr"))
    office.use(refresh="parameters", revision_window=36, series={FUEL: rich})
    office.publish_as(official="follow")
    theirs = AIRLINE.replace(regressors=("td",)).spec("2024-05")
    official = x11.adjust(pinned_data("2024-05")[TOTAL], theirs).adjusted.round(2)
    with MockSidra(SHOP, pinned_data("2024-05"), official={TOTAL: official}) as sidra:
        os.environ["DESSAZ_SIDRA_URL"] = sidra.url
        produce(office.home, plan_run(office.home, "shop"))
    june = office.run(pinned_data("2024-06")).release
    methods = {FOOD: AIRLINE.replace(method="seats"), FUEL: AIRLINE.replace(method="stl")}
    office.rerun(june, "Other methods", models=office.other_models(series=methods))
    july = pinned_data("2024-07")
    july[FUEL]["2022-02"] = -1.0
    draft = office.run(july).release
    attach(office.home, draft, Comment("Sem **combustíveis**.", "Manchete", "Equipe"), Settings())
    approve(
        office.home, draft, "Fuel can wait", Settings(), "operator", datetime(2024, 9, 12, 12, tzinfo=UTC)
    )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        fill(office := Office(Path(folder)))
        print(back_up(office.home, BACKUPS / f"version-{len(schema.MIGRATIONS)}.zip"))
