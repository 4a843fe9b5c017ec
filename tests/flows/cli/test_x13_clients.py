"""Launchers in X-13's place, under statsmodels; and metafiles that end in a composite."""

import os
import subprocess
import warnings
from pathlib import Path

import pytest
from statsmodels.tsa.x13 import x13_arima_analysis, x13_arima_select_order

from flows.demo.data import industry
from tests.support.cli import dessaz
from tests.support.spec_text import gap, invented, numbers, our_output, spec_files
from tests.support.x13 import needs_x13
from x11.spc.census import x13_binary


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def launchers(tmp_path):
    assert dessaz("x13", "--install-as", "our bin").status == 0
    return tmp_path / "our bin"


@needs_x13
def test_statsmodels_gets_what_x13_gives_it(launchers, tmp_path):
    series, found = industry().to_timestamp(), []
    for path in (launchers, x13_binary().parent):
        with warnings.catch_warnings(action="ignore"):
            options = {"x12path": str(path), "tempdir": tmp_path}
            whole = x13_arima_analysis(series, trading=True, log_diagnostics=True, **options)
            order = x13_arima_select_order(series[:120], **options)
        found.append((whole, (order.order, order.sorder, order.include_mean)))
    (ours, our_order), (theirs, their_order) = found
    assert our_order == their_order and ours.x13_diagnostic == pytest.approx(theirs.x13_diagnostic, abs=0.002)
    for name in ("seasadj", "trend", "irregular"):
        assert (getattr(ours, name) - getattr(theirs, name)).abs().max() < 0.005


def test_the_report_says_when_the_automatic_model_has_no_mean():
    """statsmodels would otherwise find the word in a verdict on constant variance."""
    report = our_output(spec_files("transform{function=log} automdl{checkmu=no} x11{}")).files["out"]
    assert "Mean is not significant" in report


def test_a_launcher_fails_as_x13_does_and_ignores_the_working_folder(launchers):
    Path("models.py").write_text("raise SystemExit(9)")
    Path("bad.spc").write_text("series{<b>=1}")
    assert subprocess.run([launchers / "x13as"], capture_output=True).returncode == 0
    done = subprocess.run([launchers / "x13ashtml", "bad", "-n", "-s"], capture_output=True, text=True)
    assert done.returncode == 0 and "ERROR:" in done.stdout and "ERROR:" in Path("bad.err").read_text()
    assert "&lt;b&gt;" in Path("bad_err.html").read_text()


def test_a_real_x13_is_never_replaced_nor_hidden_unasked(tmp_path, monkeypatch):
    real = tmp_path / "real" / "x13as"
    real.parent.mkdir()
    real.write_text("#!/bin/sh\n")
    real.chmod(0o755)
    monkeypatch.setenv("PATH", f"{tmp_path / 'bin'}{os.pathsep}{real.parent}")
    assert "another program" in dessaz("x13", "--install-as", "real", "--shadow").err
    assert "would hide" in dessaz("x13", "--install-as", "bin").err and not Path("bin").exists()
    assert [dessaz("x13", "--install-as", "bin", "--shadow").status for _ in range(2)] == [0, 0]
    assert real.read_text() == "#!/bin/sh\n"


def write_composite():
    model = "transform{function=log}\nregression{variables=td}\narima{model=(0 1 1)(0 1 1)}\nx11{}"
    for seed, (name, role, rest) in enumerate(
        [
            ("a", "add compwt=3", model),
            ("b", "sub", "x11{mode=add}"),
            ("c", "add", "x11{type=summary}"),
            ("d", "none", "x11{}"),
        ]
    ):
        Path(f"{name}.dat").write_text("\n".join(map(str, invented(seed=seed))) + "\n")
        Path(f"{name}.spc").write_text(f'series{{file="{name}.dat" start=2010.1 comptype={role}}}\n{rest}\n')
    Path("total.spc").write_text("composite{save=(cms isa isf iaf ica itn iir)}\nx11{save=d11}\n")
    Path("all.mta").write_text("a\nb\nc\nd\ntotal\n")


@needs_x13
def test_a_composite_gives_x13s_direct_and_indirect_series():
    write_composite()
    names = [f"total.{table}" for table in ("cms", "isa", "isf", "iaf", "ica", "itn", "iir", "d11")]
    assert dessaz("x13", "-m", "all").status == 0
    ours = {name: numbers(Path(name).read_text()) for name in names}
    for name in names:
        Path(name).unlink()
    subprocess.run([x13_binary(), "-m", "all"], capture_output=True, check=True)
    gaps = {name: gap(ours[name], numbers(Path(name).read_text())) for name in names}
    assert max(gaps.values()) < 1e-6, gaps


@pytest.mark.parametrize("fault", ["x11{trendma=999}", "x11{nonsense=1}", "x11{"])
def test_a_composite_is_not_made_without_one_of_its_parts(fault):
    write_composite()
    assert "has no parts" in dessaz("x13", "total").err
    Path("b.spc").write_text(Path("b.spc").read_text().replace("x11{mode=add}", fault))
    assert "whose run failed" in dessaz("x13", "-m", "all").err and not Path("total.isa").exists()
