"""The real IBGE data that lies beside the checkout, and is never part of it."""

import os
import re
from functools import cache
from pathlib import Path

import pandas as pd
import pytest

SHARED = Path(os.environ.get("DESSAZ_SHARED") or Path(__file__).resolve().parents[3] / "shared")
DATA = SHARED / "data"

needs_shared = pytest.mark.skipif(not DATA.is_dir(), reason="needs the IBGE data in ../shared")


def monthly_snapshots():
    """The names of those that have raw monthly series, the oldest first."""
    names = (path.stem for path in (DATA / "snapshots").glob("*.csv"))
    monthly = (name for name in names if re.search(r"\d{4}-\d{2}$", name))
    return sorted(monthly, key=lambda name: (name[-7:], name))


@cache
def snapshot(name, column="original"):
    """A snapshot's series by id, each on a monthly PeriodIndex and without its empty months."""
    frame = pd.read_csv(DATA / "snapshots" / f"{name}.csv", dtype=str)
    frame.index = pd.PeriodIndex(frame["period"], freq="M")
    frame["value"] = pd.to_numeric(frame[column], errors="coerce")
    return {key: part["value"].rename(key) for key, part in frame.dropna(subset="value").groupby("series")}
