"""What X-13 (1.1, build 62) gave for invented series, so that these need neither it nor any data.

To record them again: python -m tests.x11.spc.test_recorded
"""

import json
import re
from pathlib import Path

import numpy as np
import pytest

from tests.support.spec_text import gap, invented, numbers, our_output, spec_files
from tests.support.x13 import needs_x13
from x11.spc.census import run_files

RECORDING = Path(__file__).with_name("recorded.json")
LOG, AIRLINE = "transform{function=log} ", "arima{model=(0 1 1)(0 1 1)} "
D11, FORECAST = "x11{save=(d11)} ", "estimate{} forecast{save=(fct)} "
HISTORY = "history{estimates=(sadj fcst aic) start=2016.6 save=(sar fce lkh)}"


def regressing(variables, rest=AIRLINE + D11, options=""):
    return spec_files(f"{LOG}regression{{variables=({variables}) {options}}} {rest}")


def cards(layout, line, period=12):
    """Two series in one file, of which ours opens in the third period of 2010."""
    years = np.pad(invented(6 * period - 4, period) * 10, 2).reshape(-1, period)
    text = "".join(
        line(name, 2010 + n, row) + "\n" for name in ("OTHER", "OURS") for n, row in enumerate(years)
    )
    series = f'series{{file="case.dat" format="{layout}" name="OURS" period={period} precision=1}}\n'
    return {"case.spc": series + D11, "case.dat": text}


def cells(values, width):
    return "".join(f"{value:{width}.0f}" for value in values)


CASES = {
    "plain": spec_files("x11{save=(b7 c17 d10 d11 d12)}"),
    "additive quarters": spec_files("x11{mode=add save=(d10 d11)}", "start=2010.2 period=4", invented(41, 4)),
    "automatic": spec_files(
        f"transform{{function=auto}} regression{{aictest=(td easter)}} automdl{{}} outlier{{}} {D11}"
    ),
    "calendar": regressing("td easter[1]", f"{AIRLINE}outlier{{types=all}} forecast{{maxback=12}} {D11}"),
    "stock": regressing("tdstock[31] easterstock[25] lomstock"),
    "stock, tested": spec_files(
        f"{LOG}regression{{aictest=(td easter) aicdiff=-9}} {AIRLINE}{D11}", "start=2010.1 type=stock"
    ),
    "holidays": regressing("tdstock1coef[15] labor[8] thank[-3] sceaster[8]"),
    "ramps": regressing("qi2011.2-2011.9 qd2014.1-2014.5 easter[0]", f"{AIRLINE}x11{{save=(d12)}}"),
    "regimes": regressing("td/2014.1/ sincos[1,2]//2013.5//", f"arima{{model=(0 1 1)}} {D11}"),
    "one regime": regressing("td1coef//2014.1/"),
    "fixed seasonal": regressing("const seasonal", "arima{model=(0 1 1)} seats{save=(s10 s11)}"),
    "not applied": regressing(
        "td ls2014.3 tc2012.7", f"{AIRLINE}x11{{save=(d11 d12)}}", "noapply=td trendtc=yes"
    ),
    "all at once": spec_files(f"{LOG}{AIRLINE}outlier{{method=addall criticalalpha=0.1}} {D11}"),
    "picked": spec_files(f"{LOG}pickmdl{{mode=both}} outlier{{}} {D11}"),
    "power": spec_files(f"transform{{power=0.3}} regression{{variables=td}} {AIRLINE}{FORECAST}{D11}"),
    "logistic": spec_files(f"transform{{function=logistic}} {AIRLINE}{FORECAST}", values=invented() / 1000),
    "constant": spec_files(f"transform{{function=log constant=50}} {AIRLINE}x11{{save=(d11 tac)}}"),
    "lognormal": spec_files(f"{LOG}{AIRLINE}estimate{{}} forecast{{lognormal=yes save=(fct ftr)}}"),
    "excluded": spec_files(f"{LOG}{AIRLINE}forecast{{exclude=10 maxlead=15 save=(fct)}}"),
    "trend": regressing("td", f"{AIRLINE}x11{{type=trend save=(d11 d12)}}"),
    "summary": spec_files("x11{type=summary save=(d12 d13)}"),
    "years": spec_files(f"arima{{model=(0 2 2)}} {FORECAST}", "start=1990 period=1", invented(30, 1)),
    "six a year": spec_files(f"{LOG}{AIRLINE}seats{{save=(s11)}}", "start=2010.1 period=6", invented(60, 6)),
    "history": spec_files(f"{LOG}{AIRLINE}x11{{}} {HISTORY}"),
    "late model": spec_files(f"{LOG}{AIRLINE}x11{{}} {HISTORY}", "start=2010.1 modelspan=(2011.9,)"),
    "known weights": spec_files(f"{D11}x11regression{{variables=(td) b=(0.1f 0.2f 0f 0.1 0.1 0.1)}}"),
    "regime of the irregular": spec_files(
        "x11{mode=add save=(d11)} x11regression{variables=(td//2013.1/ easter[8])}"
    ),
    "gaps at the ends": spec_files(f"{LOG}{AIRLINE}{D11}", values=[-99999, *invented(), -99999]),
    "transform first": spec_files(f"transform{{function=auto}} {AIRLINE}{D11}x11regression{{variables=td}}"),
    "1r": cards("1r", lambda name, year, row: f"{cells(row, 6)}{year % 100}{name:6}"),
    "2r": cards(
        "2r", lambda name, year, row: f"{cells(row[:6], 12)}\n{cells(row[6:], 12)}{year % 100}{name:6}"
    ),
    "2l2": cards(
        "2l2", lambda name, year, row: f"{name:8}{year}{cells(row[:6], 11)}\n{'':12}{cells(row[6:], 11)}"
    ),
}


def asked(files):
    return " ".join(re.findall(r"save=\((.*?)\)", files["case.spc"])).split()


def from_x13(files):
    done = run_files(files)
    assert not done.error, done.error
    return {
        name: [[float(f"{x:.9g}") for x in column] for column in numbers(done.files[name]).T]
        for name in asked(files)
    }


@pytest.fixture(scope="module")
def recorded():
    return json.loads(RECORDING.read_text())


@pytest.mark.parametrize("case", CASES)
def test_we_give_x13s_tables(case, recorded):
    ours = our_output(CASES[case]).files
    gaps = {name: gap(numbers(ours[name]), np.array(recorded[case][name]).T) for name in asked(CASES[case])}
    assert max(gaps.values()) < 1e-5, gaps


def test_a_pair_of_outliers_that_x13_may_name_otherwise_is_pointed_out():
    values = invented() * np.where(np.arange(96) == 50, 0.75, 1)
    notices = our_output(spec_files(f"{LOG}{AIRLINE}outlier{{}} {D11}", values=values)).notices
    assert [notice.code for notice in notices] == ["spc_tie"]


def test_quarterly_cards_hold_the_same_series_as_a_list():
    """X-13 cannot read its own layout for them."""
    carded = cards("1l", lambda name, year, row: f"{name:6}{year % 100}{cells(row, 18)}", 4)
    listed = spec_files(D11, "start=2010.3 period=4", invented(20, 4))
    assert gap(*(numbers(our_output(files).files["d11"]) for files in (carded, listed))) < 1e-12


@needs_x13
def test_the_recording_is_x13s(recorded):
    for case, files in CASES.items():
        for name, columns in from_x13(files).items():
            assert gap(np.array(recorded[case][name]).T, np.array(columns).T) < 1e-6, case


if __name__ == "__main__":
    rows = (
        f"{json.dumps(case)}:{json.dumps(from_x13(files), separators=(',', ':'))}"
        for case, files in CASES.items()
    )
    RECORDING.write_text("{\n" + ",\n".join(rows) + "\n}\n")
