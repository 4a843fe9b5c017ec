import re

import pytest

import x11
from flows.demo.data import industry
from tests.support.corpus import holiday_file
from tests.support.shared import SHARED, needs_shared, snapshot
from x11 import Arima, Date
from x11.spc import SpcError, SpcNotice
from x11.spec import (
    AIRLINE,
    EASTER_CANDIDATES,
    TRADING_DAY_CANDIDATES,
    X11,
    AutoModel,
    Force,
    OutlierSearch,
    Preset,
    Seats,
    Span,
    carnival,
    corpus_christi,
)

MODEL = "arima{model=(0 1 1)(0 1 1)}\n"


def test_an_empty_x11_spec_is_plain_x11(read):
    file = read("x11{}")
    assert file.spec == x11.Spec()
    assert file.series.equals(industry())


def test_x13s_defaults_are_kept(read):
    spec = read(MODEL + "outlier{}").spec
    assert spec.outliers == OutlierSearch(("AO", "LS"))
    assert (spec.method, spec.transform, spec.forecasts, spec.backcasts) == (None, None, 0, 0)


def test_case_comments_accents_and_windows_line_ends_change_nothing(read):
    plain = read(MODEL + "transform{function=log} regression{variables=(td ao1990.apr)} x11{}")
    dressed = read(
        "# Produção {física}\r\nARIMA { Model = (0,1,1) (0,1,1)12 } # ação\r\nTransform {Function=LOG}\r\n"
        "REGRESSION { VARIABLES = (TD, AO1990.04) PRINT = (none +rmx) }\r\nX11{SaveLog=(q ids)}\r\n\x1a",
        series="SERIES{TITLE='Indústria # 1' START=1985.JAN FILE=(\"DATA.TXT\") Decimals=2}\r\n",
        encoding="latin-1",
    )
    assert dressed.spec == plain.spec
    assert dressed.blocks["series"].text("title") == "Indústria # 1"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("(0 1 1)(0 1 1)12", AIRLINE),
        ("(0 1 1)12 (1 1 0)1", Arima.of(1, 1, 0, 0, 1, 1)),
        ("(0 1 1)12", Arima.of(0, 0, 0, 0, 1, 1)),
        ("([2, 4] 1 0)", Arima(ar=(2, 4), d=1)),
    ],
)
def test_models(read, text, expected):
    assert read(f"arima{{model={text}}}").spec.arima == expected


def test_commas_hold_places(read):
    spec = read(
        "arima{model=(0 1 1)(0 1 1) ma=( ,0.6f)} outlier{types=all critical=(3.5,,4)} x11{sigmalim=(,3)}",
        series='series{file="data.txt" start=1985.1 span=(1986.mar,) modelspan=(,0.dec)}',
    ).spec
    assert spec.presets == (Preset("sma1", 0.6, True),)
    assert spec.outliers.critical == (3.5, None, 4)
    assert spec.method == X11(sigmalim=(1.5, 3))
    assert (spec.span, spec.model_span) == (Span(Date(1986, 3)), Span(None, Date(2002, 12)))


def test_automatic_modelling(read):
    spec = read(
        "transform{function=auto} regression{aictest=(td easter)} automdl{maxorder=(3,)} seats{}"
    ).spec
    assert (spec.transform, spec.arima, spec.method) == ("auto", AutoModel(max_order=(3, 1)), Seats())
    assert (spec.aic_tests.trading_day, spec.aic_tests.easter) == (TRADING_DAY_CANDIDATES, EASTER_CANDIDATES)


def test_pickmdl_reads_its_models_from_a_file(read):
    spec = read(
        'pickmdl{file="my.mdl" method=best}', {"my.mdl": "(0 1 1)(0 1 1) *\n(2,1,0)(0,1,1) X\n(1 1 0)"}
    ).spec
    assert spec.arima.candidates == (AIRLINE, Arima.of(2, 1, 0, 0, 1, 1), Arima.of(1, 1, 0))


def test_rounding_takes_the_series_decimals(read):
    file = read("x11{} force{round=yes}", series='series{file="data.txt" start=1985.1 decimals=1}')
    assert file.spec.force == Force("none", decimals=1)


def test_a_windows_path_is_found_by_its_end_with_a_notice(read, tmp_path):
    read(
        "x11{}", {"dados/pim.dat": "1 2 3"}, series=r'series{file="C:\Users\Ana\Dados\PIM.DAT" start=2000.1}'
    )
    with pytest.warns(SpcNotice, match="pim.dat instead"):
        series, _ = x11.read_spc(tmp_path / "case.spc")
    assert series.tolist() == [1, 2, 3]


@pytest.mark.parametrize(
    ("options", "text"),
    [
        ("start=1999.11", "1.5 2.25\n\n -3.0D0,40.0"),
        ("start=1999.11 format=freecomma", "1,5 2,25\n-3 40"),
        ('format="datevalue"', "1999 11 1.5\n1999\t12\t2.25\n2000 1 -3\n2000 02 4e1\n"),
        ("format=datevaluecomma", "99 11 1,5\n99 12 2,25\n0 1 -3\n0 2 40\n"),
        (
            "format=x13save",
            "date\ta.d11\n---\t---\n199911\t+0.15E+01\n199912\t2.25\n200001\t-3\n200002\t40\n",
        ),
        ("format=tramo", "title\n4 1999 11 12\n1.5\n2.25\n-3\n40\n"),
        ('start=1999.11 format="(4x,3f5.2)"', "1999  150  225 -300\n2000 40.0\n"),
        ('start=1999.11 format="(2(1x,f4.0),/,t3,2f3.0)"', "  1.5 2.25\nxx -3 40\n"),
    ],
)
def test_data_formats(read, options, text):
    series = read("", {"own.dat": text}, series=f'series{{file="own.dat" {options}}}').series
    assert (str(series.index[0]), series.tolist()) == ("1999-11", [1.5, 2.25, -3, 40])


def test_missing_values_and_quarters(read):
    series = read("", series="series{data=(1 -1 3) missingcode=-1 period=4 start=2000.4}").series
    assert series.isna().tolist() == [False, True, False]
    assert str(series.index[-1]) == "2001Q2"


@pytest.mark.parametrize(
    ("options", "text", "message"),
    [
        ("start=2000.1", "91,86\n92,10\n", "own.dat, line 1: '91,86' seems to have a decimal comma"),
        ("start=2000.1", "1\nn/a\n", "own.dat, line 2: 'n/a' is not a number"),
        ("format=datevalue", "2000 1 5\n2000 3 6\n", "line 2: expected 2000.Feb, found 2000.Mar"),
        ("format=datevalue", "2000 1\n2000 2 6\n", "line 1: expected a date and 1 value"),
        ("format=datevalue start=2001.1", "2000 1 5\n", "the file starts in 2000.Jan"),
        ("start=2000.1", ",", "holds no numbers"),
        ('start=2000.1 format="(12f6.1)"', "\n", "own.dat, which is empty"),
    ],
)
def test_doubtful_data_are_refused(read, options, text, message):
    with pytest.raises(SpcError, match=message):
        read("", {"own.dat": text}, series=f'series{{file="own.dat" {options}}}')


@pytest.mark.parametrize(
    ("spec", "option"),
    [
        ("transform", "adjustreg=td"),
        ("regression", "eastermeans=no"),
        ("x11", "x11easter=yes"),
    ],
)
def test_what_we_lack_is_refused_by_name_and_line(read, spec, option):
    with pytest.raises(SpcError, match=re.escape(f"case.spc, line 4: {spec}{{{option}}} is not supported")):
        read(f"{MODEL}{spec}{{\n{option}}}")


def test_what_we_lack_is_accepted_at_its_default(read):
    assert read(MODEL + "estimate{exact=ARMA} x11{type=sa}").spec == read(MODEL + "x11{}").spec


@pytest.mark.parametrize(
    ("body", "message"),
    [
        (
            "x11{seasonalm=s3x3}",
            "line 2: x11{seasonalm} is not an argument of X-13; did you mean seasonalma?",
        ),
        ("x12{}", "is not a spec of X-13; did you mean x11?"),
        ("x11{mode=mult", "x11 is not closed"),
        ("x11{}\nx11{}", "line 3: x11 already appears on line 2"),
        ("x11{save=d99}", "has 'd99', which this spec cannot save"),
        ("x11{trendma=12}", "a Henderson filter has an odd length"),
        ("x11{calendarsigma=select}", "line 2: x11 cannot be used"),
        ("x11{} forecast{maxlead=12}", "forecast needs a model"),
        (MODEL + "automdl{}", "automdl and arima exclude each other"),
        (MODEL + "regression{variables=td b=(1 2)}", "has 2 values for 7 coefficients"),
        (MODEL + "regression{user=a data=(1 2 3)}", "does not cover the series"),
        (MODEL + 'regression{user=a file="absent.dat"}', 'names "absent.dat", which was not found'),
    ],
)
def test_mistakes_are_named(read, body, message):
    with pytest.raises(SpcError, match=re.escape(message)):
        read(body)


def test_a_spec_that_meets_a_fault_of_x13_says_so(read):
    fixed = MODEL + "regression{variables=easter[8] b=0.1f}"
    assert not read(fixed).notices
    assert "may differ from X-13's" in read(fixed + "forecast{maxback=12}").notices[0]


@needs_shared
def test_the_specs_of_the_pmc_note_run_as_printed(read):
    annex = (SHARED / "sources" / "note-pmc-2022.txt").read_text(encoding="utf-8").replace("```", "")
    automatic, fixed = re.findall(r"series\{.*?savelog = \(ids\) }", annex, re.DOTALL)
    series = snapshot("pmc-2021-08")["pmc.volume.varejo.br"]
    files = {
        "auto_br.dat": "\n".join(map(repr, series)),
        "2022_Pesos_ajuste_sazonal_series_iniciadas_em_2000.dat": holiday_file(
            series, [carnival(), corpus_christi()]
        ),
    }
    first, second = (read(text, files, series="", encoding="latin-1") for text in (automatic, fixed))
    assert any("automdl{method} is ignored" in notice for notice in first.notices)
    assert first.spec.aic_tests.user == ("carnaval", "corpus")
    assert x11.adjust(first.series, first.spec).model.arima.seasonal_d == 1
    assert x11.adjust(second.series, second.spec).model.arima == Arima.of(2, 1, 1, 2, 0, 1)


@pytest.mark.parametrize(
    ("layout", "line"),
    [
        ("datevalue", "2000 1 3,313.92"),
        ("free", "3,313.92"),
        ("free", "1,313,920"),
        ("freecomma", "3.313,92"),
    ],
)
def test_a_thousands_separator_is_refused(read, layout, line):
    with pytest.raises(SpcError, match=r"line 1: .* thousands separator"):
        read("x11{}", {"a.dat": line}, series=f'series{{file="a.dat" format={layout}}}')
