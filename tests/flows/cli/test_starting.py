"""What a command loads, and the everyday calls of `dessaz x13` that go past Typer."""

import subprocess
import sys

import pytest
import typer

import x11
from flows.cli import x13 as command
from flows.cli.x13_runs import plain_arguments
from flows.demo.data import industry

LOADED = "import sys, flows.cli; status = flows.cli.main(); print(*sys.modules); sys.exit(status)"


def test_a_spec_file_runs_from_cached_machine_code_without_pandas_or_scipy(tmp_path):
    spec = x11.Spec("log", x11.Arima.parse("(0 1 1)(0 1 1)"), x11.parse_regressors("td"), x11.OutlierSearch())
    x11.write_spc(tmp_path / "a.spc", industry(), spec, save=("d11",))
    words = [sys.executable, "-c", LOADED, "x13", "a", "-s"]
    for _ in range(2):  # the first may compile
        done = subprocess.run(words, cwd=tmp_path, capture_output=True, text=True, check=True)
    assert not set(done.stdout.split()) & {"pandas", "scipy", "pydantic", "typer", "numba.np.arraymath"}
    saved = [float(line.split()[1]) for line in (tmp_path / "a.d11").read_text().splitlines()[2:]]
    assert saved == pytest.approx(x11.adjust(industry(), spec).adjusted.tolist(), rel=1e-14)


@pytest.mark.parametrize(
    "words", ["a", "a b -s", "-q a -s b", "-m all", "--launched-as x13as -i a -o b", "-i a b", "-m a -m b"]
)
def test_an_everyday_call_means_what_it_means_to_typer(words):
    app = typer.Typer(add_completion=False)
    app.command()(command.x13)
    parsed = typer.main.get_command(app).make_context("x13", words.split()).params
    assert plain_arguments(words.split()) == {key: value for key, value in parsed.items() if value}


@pytest.mark.parametrize("words", ["a b c", "-m", "-m -s", "a -v", "--help", "a --home h", "-- a", "-sq a"])
def test_any_other_call_is_left_to_typer(words):
    assert plain_arguments(words.split()) is None
