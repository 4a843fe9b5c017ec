"""The files of a run, beside those that the real X-13 writes for the same spec."""

from dataclasses import replace

import pytest

import x11
from flows.demo.data import industry
from tests.support.mixes import quarterly
from tests.support.x13 import needs_x13, run_x13, write_case
from x11.spc.census import X13Run
from x11.spc.layout import scientific
from x11.spc.program import run
from x11.spc.reader import load

MODELLED = """transform{function=log save=trn}
regression{variables=(const td easter[8] LS1990.Apr ao1991.1) save=(td hol ls ao otl rmx)}
arima{model=(2 1 0)(0 1 1) ar=(-0.2f, )}
estimate{save=(est lks rts rcm rsd)}
outlier{types=(ao tc) critical=3.4}
check{maxlag=18 save=(acf pcf)}
forecast{maxlead=6 maxback=3 probability=0.9 save=(fct ftr bct btr)}
x11{save=(seasadj d8 d9 d10 d12 d13 d16 d18 c17 e6) appendfcst=no}
spectrum{save=(sp0 sp1)}"""
STABILITY = """x11{seasonalma=s3x3}
slidingspans{numspans=3 save=(sfs chs)}
history{start=2001.6 sadjlags=2 estimates=(sadj sadjchng trend) save=(sae sar che chr tre trr)}"""
FORCED = "x11{mode=add save=d11} x11regression{variables=td save=c16} force{type=regress rho=0.8 save=saa}"
ADDITIVE = "x11{mode=add} slidingspans{save=(sfs chs ycs)}"
IRREGULAR = "x11{save=d11} x11regression{variables=(td easter[8]) critical=2.8 save=(b15 c15 xhl)}"
OWN = "user=(one two) data=(" + "\n".join(f"{step % 5} {step % 7}" for step in range(260)) + ")"
#: X-13 gives the second regressor the first one's type.
MISTYPED = f"""transform{{function=log}} arima{{model=(0 1 1)(0 1 1)}} x11{{save=(d11 d18)}}
regression{{usertype=(td user) {OWN}}}"""
OWN_IRREGULAR = f"x11{{save=d11}} x11regression{{variables=td save=c15 {OWN}}}"
AUTOMATIC = "transform{function=auto} regression{aictest=(td easter)} automdl{} x11{save=d11}"
SEATS = "transform{function=log} arima{model=(0 1 1)(0 1 1)} seats{save=(s10 s11 s12 s13)}"
MONTHLY = {
    "modelled": MODELLED, "stability": STABILITY, "forced": FORCED, "seats": SEATS, "additive": ADDITIVE,
    "irregular": IRREGULAR, "mistyped": MISTYPED, "own irregular": OWN_IRREGULAR,
}  # fmt: skip
QUARTERS = quarterly(industry())


def ours(folder, series, body, **options):
    write_case(folder, series, body, **options)
    return X13Run(run(load(folder / "case.spc"), "case", summary=True).files)


def assert_alike(mine, theirs, where):
    """The same words, and the same numbers as far as they are printed and an optimiser settles them."""
    assert len(mine.split()) == len(theirs.split()), where
    for one, other in zip(mine.split(), theirs.split(), strict=True):
        try:
            number = float(other)
        except ValueError:
            assert one == other, where
            continue
        printed = 10.0 ** -len(other.partition(".")[2]) if "." in other else 0
        assert float(one) == pytest.approx(number, rel=1e-3, abs=1.5 * printed + 2e-4), where


@needs_x13
@pytest.mark.parametrize(
    ("series", "body"),
    [*((industry(), body) for body in MONTHLY.values()), (QUARTERS, AUTOMATIC)],
    ids=[*MONTHLY, "quarterly"],
)
def test_saved_tables_are_x13s(series, body, tmp_path):
    options = {"series_options": "save=(a1 b1)"}
    mine, theirs = ours(tmp_path, series, body, **options), run_x13(series, body, **options)
    tables = [table for _, table in load(tmp_path / "case.spc").saves]
    for table in tables:
        assert_alike(mine.files[table], theirs.files[table], table)
        assert mine.files[table].splitlines()[0] == theirs.files[table].splitlines()[0]
        assert list(map(len, mine.files[table].splitlines())) == list(
            map(len, theirs.files[table].splitlines())
        )


@needs_x13
@pytest.mark.parametrize(
    ("body", "keys"),
    [
        (MODELLED, ["loglikelihood", "aicc", "Trading Day$Sun", "Outlier$AO1991.1", "AR$Nonseasonal$01$01"]),
        (AUTOMATIC, ["aictrans", "arimamdl", "automdl", "aictest.td", "aictest.e", "sfmsr", "finmode"]),
        (AUTOMATIC, ["aictest.trans.aicc.log", "aictest.diff.td", "d9a.07", "autosf.msr01"]),
    ],
    ids=["modelled", "automatic", "criteria"],
)
def test_the_udg_has_x13s_keys_and_values(body, keys, tmp_path):
    mine, theirs = ours(tmp_path, industry(), body).udg, run_x13(industry(), body).udg
    quality = [*(f"f3.m{number:02}" for number in range(1, 12)), "f3.q"]
    coefficients = [key for key in theirs if "$" in key and key[0].isupper()]
    for key in (*keys, *quality, *coefficients, "span", "nobs", "nreg", "nefobs", "transform", "samode"):
        assert_alike(mine[key], theirs[key], key)
    assert mine.keys() <= theirs.keys()


@needs_x13
@pytest.mark.parametrize("options", ["", "missingval=100"])
def test_the_aicc_counts_a_gap_as_x13_does(options, tmp_path):
    series = industry().mask(industry().index == "1993-06")
    body = "transform{function=log} arima{model=(0 1 1)(0 1 1)} x11{save=d11}"
    mine = ours(tmp_path, series, body, series_options=options)
    assert_alike(mine.udg["aicc"], run_x13(series, body, series_options=options).udg["aicc"], "aicc")


def test_a_saved_model_gives_the_same_series_again(tmp_path):
    values = " ".join(str(step % 5) + "\n" * (step % 20 == 0) for step in range(260))
    regression = f"regression{{variables=td user=mine data=({values})}}"
    body = (
        f"transform{{function=log}} {regression} automdl{{}} outlier{{}} estimate{{save=mdl}} x11{{save=d11}}"
    )
    first = ours(tmp_path, industry(), body)
    body = 'transform{function=log} estimate{file="saved.mdl" fix=all} x11{save=d11}'
    again = ours(tmp_path, industry(), body, files={"saved.mdl": first.files["mdl"]})
    assert (again.adjusted - first.adjusted).abs().max() < 1e-8
    assert again.udg["Trading Day$Mon"].endswith("(fixed)")


def test_a_table_that_the_run_lacks_is_named(read):
    output = run(read("x11{save=(d11 d18 h1)}"), "case")
    assert "d11" in output.files and "udg" not in output.files
    assert output.notices[0].endswith("line 2: x11{save} asks for d18, h1, which this run does not make")


def test_the_engines_refusal_names_the_file(read):
    file = read("x11{}")
    with pytest.raises(x11.SeriesError, match=r"case\.spc: .*1985-01"):
        run(replace(file, table=replace(file.table, values=-file.table.values)), "case")


@pytest.mark.parametrize(
    ("value", "text"),
    [(35.25, "+0.3525E+02"), (-0.00099999, "-0.1000E-02"), (0, "+0.0000E+00"), (1e-200, "+0.0000E+00")],
)
def test_fortran_numbers(value, text):
    assert scientific(value, 4) == text
