import os
import subprocess
from pathlib import Path

import pytest

import x11
from flows.demo.data import industry
from tests.support.cli import dessaz
from tests.support.releases import AIRLINE, FOOD, FUEL, TOTAL, office, shop_data  # noqa: F401
from tests.support.x13 import needs_x13
from x11.spc.census import X13Run, x13_binary

PLAIN = 'series{file="data.txt" start=1985.1}\nx11{save=(d11 trend)}\n'


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("DESSAZ_HOME", str(tmp_path / "home"))
    Path("data.txt").write_text("\n".join(map(repr, industry())))
    Path("pim.geral.spc").write_text(PLAIN)


def saved(path):
    return X13Run({"d11": Path(path).read_text()}).adjusted


def written(stem):
    return sorted(path.name.removeprefix(stem) for path in Path().glob(f"{stem}.*"))


@pytest.mark.parametrize("name", ["pim.geral", "pim.geral.spc", "PIM.GERAL"])
def test_a_run_writes_the_saved_tables_beside_the_spec(name):
    outcome = dessaz("x13", name)
    assert (outcome.status, outcome.out) == (0, "")
    assert written("pim.geral") == [".d11", ".d12", ".err", ".log", ".out", ".spc"]
    expected = x11.adjust(industry(), x11.Spec()).adjusted
    assert saved("pim.geral.d11").to_numpy() == pytest.approx(expected.to_numpy(), rel=1e-14)


@pytest.mark.parametrize(
    "flags", [("pim.geral", "out/a", "-s"), ("-I", "pim.geral", "-o", r"out\a", "-S", "-n")]
)
def test_x13s_flags_name_the_output_and_ask_for_the_udg(flags):
    assert dessaz("x13", *flags).status == 0
    assert "f3.q:" in Path("out/a.udg").read_text()
    assert Path("out/a.d11").read_text().startswith("date\ta.d11\n")


def test_a_refusal_goes_to_the_err_file_too_and_keeps_earlier_tables():
    dessaz("x13", "pim.geral")
    before = Path("pim.geral.d11").read_text()
    Path("pim.geral.spc").write_text(PLAIN + "transform{adjustreg=td}")
    outcome = dessaz("x13", "pim.geral")
    assert outcome.status == 2 and "line 3: transform{adjustreg=td} is not supported" in outcome.err
    assert " ERROR: pim.geral.spc, line 3" in Path("pim.geral.err").read_text()
    assert Path("pim.geral.d11").read_text() == before


def test_a_rerun_leaves_nothing_of_a_longer_file():
    dessaz("x13", "pim.geral")
    first = Path("pim.geral.d11").read_bytes()
    Path("pim.geral.d11").write_bytes(first * 2)
    dessaz("x13", "pim.geral")
    assert Path("pim.geral.d11").read_bytes() == first


def test_verifying_writes_nothing():
    assert dessaz("x13", "pim.geral", "-v").status == 0
    assert written("pim.geral") == [".spc"]


def test_an_input_is_never_replaced():
    Path("data.txt").rename("pim.geral.d11")
    Path("pim.geral.spc").write_text(PLAIN.replace("data.txt", "pim.geral.d11"))
    before = Path("pim.geral.d11").read_text()
    assert "is an input of this run" in dessaz("x13", "pim.geral").err
    assert Path("pim.geral.d11").read_text() == before


def test_a_metafile_goes_on_after_a_failure_and_feeds_later_specs():
    Path("second pass.spc").write_text('series{file="first.d11" format=x13save} x11{save=d11}')
    Path("all.mta").write_text('C:\\specs\\pim.geral first\r\nabsent\r\n\r\n"second pass"\r\n', newline="")
    outcome = dessaz("x13", "-m", "all")
    assert outcome.status == 2
    assert "absent.spc: there is no such file" in outcome.err and "1 of 3 runs failed" in outcome.err
    assert len(saved("second pass.d11")) == len(industry())


def test_a_data_metafile_runs_one_spec_on_many_series():
    Path("double.dat").write_text("\n".join(map(repr, 2 * industry())))
    Path("both.dta").write_text("data.txt single\ndouble.dat\n")
    Path("common.spc").write_text("series{start=1985.1} x11{save=d11}")
    assert dessaz("x13", "common", "-d", "both").status == 0
    assert saved("double.d11").to_numpy() == pytest.approx(2 * saved("single.d11").to_numpy())


@pytest.mark.parametrize("arguments", [(), ("absent",), ("pim.geral", "-m", "all"), ("-m", "absent")])
def test_bad_usage(arguments):
    assert dessaz("x13", *arguments).status == 2


@pytest.mark.parametrize(("name", "count"), [("pmc", 134), ("pim-es-2023", 7), ("pim-br-2026", 27)])
def test_every_shipped_model_is_exported_and_reads_back(name, count):
    outcome = dessaz("models", "export-spc", name, "-o", "specs")
    assert outcome.status == 0 and "the data are simulated" in outcome.err
    [metafile] = Path("specs").glob("*.mta")
    names = metafile.read_text().split()
    assert len(names) == count
    assert "SIMULATED" in Path(f"specs/{names[0]}.spc").read_text()
    assert dessaz("x13", "-m", metafile, "-v").status == 0


@needs_x13
def test_x13_runs_an_export_and_gives_the_releases_figures(office):  # noqa: F811
    office.use(default=AIRLINE.model_copy(update={"regressors": ("carnaval", "td", "AO2030.Jan")}))
    release = office.run().release
    assert dessaz("models", "export-spc", "shop", "--only", "shop.f*").status == 0
    subprocess.run([x13_binary(), "-m", "shop-2020"], cwd="shop-2020-spc", capture_output=True, check=True)
    for key in (FOOD, FUEL):
        ours = office.entry(release, key).figures.adjusted
        assert saved(f"shop-2020-spc/{key}.d11").to_numpy() == pytest.approx(ours, abs=0.005)
    assert not Path(f"shop-2020-spc/{TOTAL}.spc").exists()


def test_an_export_takes_its_data_from_a_file(office):  # noqa: F811
    source = office.source({FOOD: shop_data()[FOOD]})
    outcome = dessaz("models", "export-spc", "shop", "--source", source, "-o", "specs")
    assert "2 series have no data" in outcome.err
    assert x11.read_spc(f"specs/{FOOD}.spc")[0].tolist() == pytest.approx(shop_data()[FOOD].tolist())


def test_an_export_keeps_the_mark_on_a_file_of_simulated_data(office):  # noqa: F811
    publication = Path(os.environ["DESSAZ_HOME"], "publications", "shop.toml")
    publication.write_text("simulated = true\n" + publication.read_text())
    outcome = dessaz("models", "export-spc", "shop", "--source", office.source(shop_data()), "-o", "specs")
    assert "simulated" in outcome.err and "SIMULATED" in Path(f"specs/{FOOD}.spc").read_text()


@needs_x13
def test_crosscheck_reports_each_series_gap(office):  # noqa: F811
    office.use(series={FUEL: AIRLINE.model_copy(update={"method": "stl"})})
    office.run()
    outcome = dessaz("crosscheck", "shop/2024-06/r1")
    rows = {line.split()[0]: line for line in outcome.out.splitlines()}
    assert outcome.status == 0 and "2 of 2 series within 0.005 of X-13; 1 could not" in outcome.err
    assert float(rows[FOOD].split()[1]) < 0.005 and "match" in rows[FOOD]
    assert "X-13 has no stl method" in rows[FUEL]
    assert "differs" in dessaz("crosscheck", "--only", FOOD, "--tolerance", "0").out


@needs_x13
def test_crosscheck_follows_the_refresh_policy_and_the_revision_window(office):  # noqa: F811
    office.use(refresh="parameters", revision_window=3)
    office.run("2024-05")
    office.run("2024-06")
    out = dessaz("crosscheck", "--only", FOOD).out
    assert "match" in out and "refresh policy parameters" in out and "revision window" in out


def test_crosscheck_says_how_to_get_x13(monkeypatch):
    monkeypatch.setattr("x11.spc.census.x13_installed", lambda: False)
    outcome = dessaz("crosscheck")
    assert outcome.status == 2 and "[x13]" in outcome.err
