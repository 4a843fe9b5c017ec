import math
import string

import pytest
from hypothesis import given
from hypothesis import strategies as st

from reports.edition.vocabulary import notice, term_name, verdict
from reports.layout.document import Span
from reports.release.series import Check
from reports.text.language import Language, packaged_phrases
from reports.text.settings import Settings
from x11.diagnostics import GRADES, TITLES
from x11.spec.methods import METHODS

PT, EN = Language(), Language(Settings(lang="en"))
# What the program words in English itself, and what differs by grammar.
ONE_LANGUAGE = ("check.", "verdict.", "notice.", "places.", "ordinal.")


@pytest.mark.parametrize(
    ("value", "pt", "en"),
    [
        (1234.56, "1.234,6", "1,234.6"),
        (-0.26, "−0,3", "−0.3"),
        (-0.04, "0,0", "0.0"),
        (-0.0, "0,0", "0.0"),
        (100 * (100.25 / 100 - 1), "0,3", "0.3"),
        (math.nan, "...", "..."),
        (math.inf, "...", "..."),
    ],
)
def test_numbers(value, pt, en):
    assert (PT.number(value), EN.number(value)) == (pt, en)


@given(st.floats(-1e6, 1e6), st.integers(0, 4), st.booleans())
def test_zero_never_has_a_sign_and_a_minus_is_never_a_hyphen(value, digits, signed):
    text = PT.number(value, digits, signed=signed)
    assert "-" not in text
    assert text.strip("0,−+") or text[0] == "0"


def test_both_languages_have_the_same_phrases_with_the_same_fields():
    def fields(code):
        return {
            key: {name for _, name, _, _ in string.Formatter().parse(phrase) if name}
            for key, phrase in packaged_phrases(code).items()
            if not key.startswith(ONE_LANGUAGE)
        }

    assert fields("pt") == fields("en")


def test_every_diagnostic_and_method_has_portuguese_words():
    for key in TITLES:
        assert f"check.{key}" in PT
        for grade in GRADES:
            assert verdict(PT, Check(key, 1.0, None, grade, "English.")).lang == "", key
    assert all(f"method.{name}.text" in PT for name in (*METHODS, "indirect"))


def test_an_unknown_diagnostic_keeps_its_english_verdict_and_says_so():
    assert verdict(PT, Check("new", 1.0, None, "good", "Fine.")) == Span("Fine.", lang="en")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("missing values were estimated by the model: 2020-04", "pelo modelo: abril de 2020."),
        (
            "refresh policy fixed: the model is carried over from a/2026-02/r1",
            "da edição de fevereiro de 2026,",
        ),
        (
            "(3 1 0)(0 1 1) was decomposed in the place of (3 1 1)(0 1 1), as SEATS would",
            "(3 1 1)(0 1 1) foi",
        ),
        ("(0 1 2)(0 1 1) has no admissible decomposition; (0 1 1)(0 1 1) was", "modelo (0 1 2)(0 1 1) foi"),
    ],
)
def test_the_engines_notices_in_portuguese(text, expected):
    assert expected in notice(PT, text).text and not notice(PT, text).lang


def test_an_unknown_notice_stays_in_english_and_says_so():
    assert notice(PT, "something new") == Span("Something new.", lang="en")


def test_terms():
    names = ("easter[8]", "Easter[1]", "sma1", "ar2", "workingdays[ES]", "Leap Year", "mare", "greve")
    assert [term_name(PT, name) for name in names] == [
        "Páscoa[8]", "Páscoa[1]", "MA sazonal(1)", "AR(2)", "Dias úteis (ES)", "Ano bissexto",
        "mare", "greve",
    ]  # fmt: skip


def test_ordinals_and_lists():
    assert [PT.ordinal(n) for n in (2, 10, 11)] == ["segunda", "décima", "11ª"]
    assert [EN.ordinal(n) for n in (3, 11, 21, 22)] == ["third", "11th", "21st", "22nd"]
    assert PT.join(["a", "b", "c"]) == "a, b e c"
    assert PT.join(["a, b", "c", "d"]) == "a, b; c; e d"
