"""The commands that run no flow, and the mistakes that the others catch before starting one."""

import io
import re
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from flows.cli.commands import COMMANDS
from tests.support.cli import dessaz
from tests.support.releases import FOOD, TOTAL, shop_data

JUNE, JULY = "shop/2024-06/r1", "shop/2024-07/r1"
ROOT = Path(__file__).parents[3]


def table(*arguments):
    status, text, message = dessaz(*arguments)
    assert status == 0, message
    return pd.read_csv(io.StringIO(text))


def loaded_by(*arguments):
    code = "import sys, flows.cli; assert flows.cli.main(sys.argv[1:]) == 0; print(*sys.modules)"
    done = subprocess.run(
        [sys.executable, "-c", code, *arguments], capture_output=True, text=True, check=True
    )
    return set(done.stdout.splitlines()[-1].split())


def test_help_loads_nothing_heavy():
    assert not loaded_by("--help") & {"prefect", "pandas", "numpy", "pydantic", "duckdb", "numba"}


def test_the_manual_names_every_command_and_variable():
    manual = (ROOT / "docs" / "commands.md").read_text(encoding="utf-8")
    assert [words for words in COMMANDS if f"`{words}" not in manual] == []
    source = "".join(path.read_text(encoding="utf-8") for path in (ROOT / "flows").rglob("*.py"))
    assert set(re.findall(r"DESSAZ_\w+", manual)) == set(re.findall(r"DESSAZ_\w+", source))


def test_two_months_through_the_commands(office, monkeypatch):
    office.run(shop_data("2024-06", provisional=True))
    office.run("2024-07")
    assert "prefect" not in loaded_by("explain", JULY)

    assert [line.split()[:2] for line in dessaz("releases").out.splitlines()[1:]] == [
        [JUNE, "published"],
        [JULY, "published"],
    ]
    assert f"revises   {JUNE}" in dessaz("releases", JULY).out
    exported = table("export")
    assert list(exported)[:8] == [
        "series",
        "period",
        "original",
        "adjusted",
        "trend",
        "seasonal",
        "calendar",
        "irregular",
    ]
    np.testing.assert_array_equal(
        exported[exported.series == FOOD].adjusted, office.entry(JULY).figures.adjusted
    )
    assert dessaz("export", "shop/2024-06", "-o", office.folder / "june.csv").status == 0
    assert pd.read_csv(office.folder / "june.csv").period.max() == "2024-06"
    assert dessaz("export", "-o", office.home.store).status == 2

    parts = table("explain", JULY, "--format", "csv")
    assert (
        parts.raw_data + parts.new_months + parts.reestimation + parts.model_change == parts.revision
    ).all()
    printed = [
        line.split()[1:] for line in dessaz("explain", JULY, FOOD).out.splitlines() if line.startswith("202")
    ]
    rows = np.array(printed, dtype=float)
    assert rows.shape == (24, 7)
    np.testing.assert_allclose(rows[:, :5].sum(axis=1), rows[:, 6], atol=1e-9)
    assert "revises nothing" in dessaz("explain", JUNE).err
    assert dessaz("explain", JUNE, "--against", JULY).status == 2

    assert list(table("revisions", TOTAL, "--format", "csv")) == ["period", JUNE, JULY, "origin"]
    assert "1 month" in dessaz("revisions", TOTAL).out
    assert "concurrent *" in dessaz("backtest", "--months", 2).out
    assert (
        table("backtest", JUNE, "--months", 2, "--only", FOOD, "--format", "csv")
        .groupby("policy")
        .size()
        .tolist()
        == [2] * 5
    )

    before, opened = office.contents(), []
    shutil.rmtree(office.home.site)
    monkeypatch.setattr("webbrowser.open", opened.append)
    assert dessaz("open", JUNE).status == dessaz("render", "--all").status == 0
    assert opened == [(office.home.site / JUNE / "index.html").as_uri()]
    assert office.contents() == before


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("run nothing", "there is no publication 'nothing'"),
        ("run shop --source absent.csv", "absent.csv"),
        ("run shop --models absent", "there is no model set 'absent'"),
        ("run shop --only pmc.*", "no series of shop matches"),
        ("run shop --lang fr", "lang is 'fr'"),
        ("rerun shop --reason x", "holds no release"),
        ("rerun shop", "--reason"),
        ("export --format odt", "--format is 'odt'"),
        ("replay ../../x", "holds no release"),
        ("revisions shop.food", "holds no release"),
        ("backup", "holds no store"),
        ("restore absent.zip", "no such file"),
    ],
)
def test_bad_input_is_refused_before_prefect_starts(office, arguments, cause):
    status, answer, message = dessaz(*arguments.split())
    assert (status, answer) == (2, "")
    assert cause in message
    assert not office.home.store.exists()
    assert "Prefect" not in message
