"""`dessaz models list`, `show`, `check`, `diff` and `adopt`."""

from pathlib import Path

import pytest

from models import Catalogue, read_model_set
from tests.support.cli import dessaz

pytestmark = pytest.mark.usefixtures("home")


def edited(file="mine.toml", name="mine", old="(2 1 0)(0 1 1)", new="(1 1 0)(0 1 1)"):
    text = Catalogue().model_set("pim-es-2023").text.replace('"pim-es-2023"', f'"{name}"')
    Path(file).parent.mkdir(parents=True, exist_ok=True)
    Path(file).write_text(text.replace(old, new), encoding="utf-8")
    return file


def in_force(home, month):
    known = Catalogue(home)
    return known.in_force(known.publication("pim-es"), month)


def test_list_gives_each_set_its_months_and_marks_the_inferred(home):
    lines = {line.split()[2]: line for line in dessaz("models", "list").out.splitlines()}
    assert "134" in lines["pmc-2022-04"]
    assert "2022-02 to 2025-09" in lines["pmc-2022-04"]
    assert "inferred" in lines["pim-br-2026"]
    assert "inferred" not in lines["pim-es-2023"]
    assert not home.exists()


def test_show_prints_the_models_and_the_notes():
    status, out, _ = dessaz("models", "show", "pim-es-2023", "--only", "*celulose*")
    assert status == 0
    assert "(0 1 1)(1 0 1)  carnaval corpus td LS2002.Jun" in out
    assert "LS20019.Jan" in out
    assert "pim.metalurgia.es" not in out
    assert dessaz("models", "show", "pim-es", "--toml").out == Catalogue().model_set("pim-es-2023").text


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        (("list", "pms"), "there is no publication 'pms'; there are pim-br, pim-categories"),
        (("show", "pmc-2021"), "there is no model set 'pmc-2021'; there are "),
        (("show", "pmc", "--only", "pim*"), "no series of pmc-2026-09 matches 'pim*'"),
        (("diff", "pmc", "gone.toml"), "gone.toml: cannot be read"),
        (("adopt", "pim-es-2023", "--from", "01/2025", "--reason", "x"), "--from: '01/2025' is not a month"),
        (("adopt", "pim-es-2023", "--from", "2025-01", "--reason", " "), "--reason: say why"),
        (("adopt", "pim-es-2023", "--from", "2025-01", "--reason", "x", "--name", "../x"), "not a valid id"),
        (("adopt", "pim-es-2023", "--from", "2025-01", "--reason", "x", "--name", "pmc-2022-04"), "already"),
    ],
)
def test_bad_requests_exit_2_and_write_nothing(home, arguments, complaint):
    status, out, err = dessaz("models", *arguments)
    assert (status, out) == (2, "")
    assert complaint in err
    assert not home.exists()


def test_check_passes_what_is_shipped():
    status, out, _ = dessaz("models", "check")
    assert status == 0
    assert "ok  model set pmc-2022-04: 134 models for pmc" in out


def test_check_goes_on_past_a_faulty_file(home):
    edited(home / "model-sets/a.toml", "a", "LS2019.Feb", "LS2019.Fev")
    edited(home / "model-sets/b.toml", "b", '"pim.minerais.es"', '"pim.mineral.es"')
    status, out, err = dessaz("models", "check")
    assert status == 2
    assert "a.toml: series pim.extrativas.es: key regressors" in err
    assert "b.toml: series pim.mineral.es is not in pim-es" in err
    assert "ok  model set pim-es-2023" in out


def test_check_refuses_a_changed_set_under_a_taken_name(home):
    edited(home / "model-sets/copy.toml", "pim-es-2023")
    status, _, err = dessaz("models", "check")
    assert status == 2
    assert "a changed set needs a new name" in err


def test_diff_shows_only_what_moves_a_number():
    path = Path(edited())
    text = path.read_text("utf-8").replace("TC2014.Dec TC2020.Apr", "TC2020.Apr AO2021.Jan")
    path.write_text(text.replace("LS2008.Nov LS2015.Nov", "LS2015.Nov LS2008.Nov"), "utf-8")
    assert dessaz("models", "diff", "pim-es-2023", path).out.splitlines() == [
        "pim-es-2023 -> mine: 2 series changed, 5 unchanged",
        "pim.extrativas.es",
        "    arima: (2 1 0)(0 1 1) -> (1 1 0)(0 1 1)",
        "pim.minerais.es",
        "    added: AO2021.Jan",
        "    removed: TC2014.Dec",
    ]
    assert dessaz("models", "diff", "pmc", "pmc-2026-09").out.endswith("no difference\n")


def test_an_adopted_set_is_in_force_from_its_month_with_its_reason(home):
    reason = 'Revisão "anual"\n[series]'
    assert dessaz("models", "adopt", edited(), "--from", "2025-01", "--reason", reason).status == 0
    assert read_model_set(home / "model-sets/mine.toml").reason.pt == reason
    assert [in_force(home, month).model_set.name for month in ("2024-12", "2025-01")] == [
        "pim-es-2023",
        "mine",
    ]
    assert "2023-05 to 2024-12" in dessaz("models", "list", "pim-es").out


def test_the_last_set_adopted_for_a_month_wins_and_the_others_stay(home):
    for name in ("z", "a", "pim-es-2023"):
        chosen = name if name == "pim-es-2023" else edited(name=name)
        assert dessaz("models", "adopt", chosen, "--from", "2023-05", "--reason", "A change").status == 0
        model_set, notice = in_force(home, "2024-01")
        assert (model_set.name, notice) == (name.replace("2023", "2023-05"), None)
    assert len(Catalogue(home).model_sets("pim-es")) == 4


def test_a_month_before_every_set_takes_the_earliest_with_a_notice(home):
    model_set, notice = in_force(home, "2020-01")
    assert model_set.name == "pim-es-2023"
    assert "No model set is in force for 2020-01" in notice


@pytest.mark.parametrize("command", ["models recover", "models review", "models export-spc", "backtest"])
def test_whatever_reads_a_source_takes_the_flags_that_the_reader_advises(command):
    months = "".join(f"{2020 + n // 12}-{n % 12 + 1:02},{100 + n % 7}\n" for n in range(48))
    Path("data.csv").write_text(f"period,pim.geral.es\n{months}", encoding="utf-8")
    done = dessaz(*command.split(), "pim-es", "--source", "data.csv", "--range", "A1:B20")
    assert done.status == 2
    assert "has 19 months" in done.err
