"""The installed command with Prefect, from a folder whose own modules have our packages' names."""

import io
import json
import os
import signal
import socket
import sqlite3
import subprocess
import sys
from contextlib import closing
from dataclasses import replace
from functools import partial
from itertools import pairwise
from pathlib import Path

import pandas as pd
import pytest

import x11
from flows.release.pipeline import Steps, produce
from flows.release.plan import plan_run
from flows.runtime.home import Home
from flows.store import Store
from models import Catalogue
from tests.support.cli import dessaz
from tests.support.proxy import Proxy
from tests.support.releases import FUEL, shop_data
from tests.support.shared import needs_shared, snapshot
from x11.spec import Preset

DESSAZ = Path(sys.executable).with_name("dessaz")
#: The states' pages would be most of the demo's time. `make lowest` runs it whole.
NATIONAL_ONLY = """
import sys
from flows.cli import main
from flows.release import plan

matching = plan.matching
plan.matching = lambda publication, only: matching(publication, ["*.br"] if publication.simulated else only)
sys.exit(main())
"""


@pytest.fixture
def installed(tmp_path):
    (tmp_path / "reports").mkdir()
    for name in ("models.py", "flows.py", "x11.py", "reports/__init__.py"):
        (tmp_path / name).write_text("raise SystemExit('the folder shadowed a package')")

    def command(*arguments, program=(DESSAZ,), **variables):
        environment = os.environ | {"DESSAZ_HOME": str(tmp_path / "home"), **variables}
        environment.pop("PREFECT_HOME", None)
        return subprocess.run(
            [*program, *arguments], cwd=tmp_path, env=environment, capture_output=True, text=True
        )

    return command


def test_the_demo(installed, tmp_path):
    done, home = installed("demo", program=(sys.executable, "-Pc", NATIONAL_ONLY)), Home(tmp_path / "home")
    assert done.returncode == 0, done.stderr
    assert not any(
        sign in done.stderr for sign in ("Traceback", "INFO", "Flow run", "models-dated", "warning: total")
    )
    assert "against demo-pmc/2025-11/r1 (SIMULATED figures)" in done.stdout
    assert [(each.id, each.status, each.adjusted, each.simulated) for each in Store(home).headers()] == [
        ("demo-industria/2003-01/r1", "published", 1, False),
        ("demo-pmc/2025-11/r1", "published", 26, True),
        ("demo-pmc/2025-12/r1", "published", 26, True),
    ]
    split = Store(home).release("demo-pmc/2025-12/r1").revision_splits["pmc.volume.varejo.br"]
    assert split.raw_data and split.new_months
    assert all(
        "simulad" in page.read_text().lower() for page in (home.site / "demo-pmc").rglob("r1/**/*.html")
    )
    assert set(pd.read_csv(io.StringIO(dessaz("export", "--home", home.root).out)).origin) == {"simulated"}
    with closing(sqlite3.connect(home.prefect / "prefect.db")) as records:
        assert records.execute("SELECT state_type FROM flow_run").fetchall() == [("COMPLETED",)] * 3
        tasks = records.execute("SELECT id, name, task_inputs FROM task_run").fetchall()
    names = {key: name for key, name, _ in tasks}
    edges = {
        (names[each["id"]], name)
        for _, name, inputs in tasks
        for given in json.loads(inputs).values()
        for each in given
    }
    assert edges >= set(pairwise(Steps._fields))


def test_a_rerun_that_is_held_exits_3_and_passes_by_the_offices_proxy(installed, office):
    office.run()
    data = shop_data()
    del data[FUEL]
    with Proxy(403) as proxy:
        proxies = {"HTTP_PROXY": proxy.url, "https_proxy": proxy.url, "NO_PROXY": "intranet.example"}
        done = installed("rerun", "shop", "--reason", "no fuel", "--source", office.source(data), **proxies)
    assert (done.returncode, done.stdout, proxy.calls) == (3, "", []), done.stderr
    with closing(sqlite3.connect(office.home.prefect / "prefect.db")) as records:
        assert records.execute("SELECT state_name FROM flow_run").fetchall() == [("Held",)]
        held = records.execute("SELECT name FROM task_run WHERE state_name = 'Held'").fetchall()
    assert held == [("publish",)]
    assert f"held: missing: {FUEL}" in done.stderr
    assert str(office.home.site / "shop/2024-06/r2/index.html") in done.stderr


def test_an_api_that_does_not_answer_is_named(installed, office, deaf):
    done = installed("run", "shop", PREFECT_API_URL=f"{deaf}/api")
    assert done.returncode == 1
    assert done.stderr.splitlines()[-1].startswith(f"error: Prefect's API at {deaf}/api does not answer")


def distances_from_ibge(office, serve_snapshot, publication, name, **options):
    serve_snapshot(name)
    outcome = produce(office.home, plan_run(office.home, publication, **options))
    assert outcome.status == "published"
    exported = pd.read_csv(io.StringIO(dessaz("export").out))
    return outcome, (exported.adjusted - exported.official).abs().groupby(exported.series).max()


@needs_shared
def test_ibges_industrial_series_are_reproduced(office, serve_snapshot):
    _, gaps = distances_from_ibge(office, serve_snapshot, "pim-br", "pim-2026-03", search_seconds=0)
    assert len(gaps) == 27 and set(gaps.index[gaps > 0.005]) <= {"pim.alimentos.br", "pim.madeira.br"}


@needs_shared
def test_ibges_retail_series_are_reproduced_but_for_one(office, serve_snapshot):
    outcome, gaps = distances_from_ibge(
        office, serve_snapshot, "pmc", "pmc-2022-12", allow_partial=True, models="pmc-2022-04"
    )
    assert (len(gaps), (gaps <= 0.005).sum()) == (16, 13)
    # X-13 stops short of this model's maximum likelihood, and from there sees no level shift.
    far = "pmc.receita.hipermercados-alimentos.br"
    assert list(gaps.index[gaps > 0.6]) == [far]
    assert [each.series for each in outcome.warnings if each.code == "official-gap"] == [far]
    series, spec = snapshot("pmc-2022-12")[far], Catalogue().model_set(outcome.models).spec(far, "2022-12")
    stopped = {"sar1": -0.50713, "sar2": -0.38079, "ma1": 0.34465, "sma1": -0.07769}
    presets = tuple(Preset(name, value, fixed=True) for name, value in stopped.items())
    theirs = x11.adjust(series, replace(spec, presets=presets))
    assert (theirs.adjusted - snapshot("pmc-2022-12", "official")[far]).abs().max() <= 0.005
    same_outliers = x11.adjust(series, replace(theirs.freeze(), presets=()))
    assert same_outliers.model.log_likelihood > theirs.model.log_likelihood + 0.5


def test_ctrl_c_while_sidra_is_silent_ends_the_run_without_a_complaint(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as silent:
        url = f"http://127.0.0.1:{silent.getsockname()[1]}"
        command = [DESSAZ, "run", "pim-es", "--home", tmp_path, "--sidra-url", url]
        # A shell's background job would hand down its deafness to Ctrl-C.
        hearing = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)
        options = {"stderr": subprocess.PIPE, "text": True, "start_new_session": True, "preexec_fn": hearing}
        with subprocess.Popen(command, **options) as run:
            assert "Getting the data...\n" in run.stderr
            os.killpg(run.pid, signal.SIGINT)
            assert (run.stderr.read(), run.wait()) == ("", 130)
