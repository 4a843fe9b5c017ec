"""Regressors, their coefficients and their AIC tests, from `regression{}` and `x11regression{}`."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import cast

from x11.core.axis import Axis, Date
from x11.core.errors import SpecError
from x11.spc import columns
from x11.spc.data import Context, read_data
from x11.spc.syntax import Block, SpcError, Token, shorten
from x11.spec import (
    EASTER_CANDIDATES,
    AicTests,
    Easter,
    Effect,
    Feast,
    Outlier,
    Predefined,
    Preset,
    Regime,
    Regressor,
    StockDays,
    UserRegressor,
)
from x11.spec.names import parse_regressor, x13_variables
from x11.spec.regressors import Centring, PredefinedName

#: X-13 leaves a transitory effect in the series that it decomposes, as it does a constant.
_EFFECTS: Mapping[str, Effect] = {
    "constant": "constant", "seasonal": "seasonal", "td": "td", "lom": "td", "loq": "td", "lpyear": "td",
    "holiday": "holiday", "holiday2": "holiday", "holiday3": "holiday", "holiday4": "holiday",
    "holiday5": "holiday", "ao": "ao", "ls": "ls", "so": "so", "transitory": "constant", "user": "user",
}  # fmt: skip
_CENTRINGS: Mapping[str | None, Centring] = {None: "none", "mean": "mean", "seasonal": "calendar"}
_ONE_COEFFICIENT = {"td": "td1coef", "tdnolpyear": "td1nolpyear", "tdstock": "tdstock1coef"}
_STOCK_DAYS = ("tdstock", "tdstock1coef")


def read_regressors(block: Block, context: Context) -> tuple[Regressor, ...]:
    found: list[Regressor] = []
    for token in block.tokens("variables"):
        for regressor in _variable(block, token, context):
            if regressor in found:
                raise block.error("variables", f"lists {shorten(token.text)} twice", token.line)
            found.append(regressor)
    return (*found, *_user(block, context))


def _variable(block: Block, token: Token, context: Context) -> list[Regressor]:
    word, span = ",".join(token.text.lower().split()).replace("[,", "[").replace(",]", "]"), context.span

    def date(text: str) -> Date:
        return span.end if text == "0.0" else block.parse_date("variables", text, context.frequency)

    if run := re.fullmatch(r"(ao|ls)s([^-]+)-(.+)", word):
        first, last = (span.position(date(text)) for text in run.groups()[1:])
        if last < first:
            raise block.error("variables", f"has {token.text}, which must end after it starts", token.line)
        inside = range(max(first, 0), min(last + 1, span.length))
        return [Outlier("AO" if run[1] == "ao" else "LS", span.date(at)) for at in inside]
    if shift := re.fullmatch(r"(ls[^-]+)-.+", word):
        english = "has {name}, of which X-13 reads only the first date, and so do we; for a span write tl"
        context.notices.append(block.notice("spc_one_date", "variables", english, name=token.text))
        word = shift[1]
    try:
        found = x13_variables(re.sub(",+", ",", word), date)
    except SpcError:
        raise
    except SpecError as error:
        raise block.error("variables", f"has {shorten(token.text)}: {error}", token.line) from None
    if not found:
        raise block.error(
            "variables", f"has {shorten(token.text)}, which is no regressor of X-13", token.line
        )
    return found


def _user(block: Block, context: Context) -> list[UserRegressor]:
    names = block.texts("user")
    if not names:
        for argument in ("data", "file", "usertype"):
            if argument in block:
                raise block.error(argument, "needs user=(...) to name the regressors")
        return []
    if len({name.lower() for name in names}) < len(names):
        raise block.error("user", "has the same name twice")
    types = [
        block.pick("usertype", item.text, _EFFECTS) if item else "user" for item in block.items("usertype")
    ]
    if len(types) not in (0, 1, len(names)):
        raise block.error("usertype", f"needs one type, or one for each of the {len(names)} user regressors")
    types = types if len(types) > 1 else (types or ["user"]) * len(names)
    types = _as_x13_takes_them(block, names, types, context)
    centring = _CENTRINGS[block.choice("centeruser", ("mean", "seasonal"))]
    data = read_data(block, context, len(names))
    start = data.start or context.start
    axis = Axis.starting(start, len(data.values), context.frequency)
    if axis.start > context.span.start or axis.end < context.span.end:
        spans = [f"{each.label(0)} to {each.label(each.length - 1)}" for each in (axis, context.span)]
        raise block.error("user", f"runs from {spans[0]}, which does not cover the series, {spans[1]}")
    return [
        UserRegressor(name, start, tuple(column), _EFFECTS[kind], centring)
        for name, kind, column in zip(names, types, data.values.T.tolist(), strict=True)
    ]


def _as_x13_takes_them(block: Block, names: list[str], types: list[str], context: Context) -> list[str]:
    """X-13 looks up the type of a plain `user` regressor by a count that misses most other types."""
    seen = columns.COUNTED_EFFECTS if block.name == "regression" else ("user",)
    taken, counted = [], 0
    for name, kind in zip(names, types, strict=True):
        taken.append(types[counted] if kind == "user" else kind)
        counted += _EFFECTS[kind] in seen
        if taken[-1] != kind:
            english = "makes X-13 treat {name} as {kind}, and so do we; to avoid it, list {name} first"
            context.notices.append(
                block.notice("spc_usertype", "usertype", english, name=name, kind=taken[-1])
            )
    return taken


def read_coefficients(
    block: Block, regressors: tuple[Regressor, ...], frequency: int, *, leap_year: bool
) -> tuple[Preset, ...]:
    given = block.coefficients("b")
    if not given:
        return ()
    names = columns.all_names(regressors, frequency, leap_year=leap_year)
    if len(given) != len(names):
        raise block.error("b", f"has {len(given)} values for {len(names)} coefficients: {', '.join(names)}")
    return tuple(Preset(name, *value) for name, value in zip(names, given, strict=True) if value)


def read_aic_tests(
    block: Block, regressors: tuple[Regressor, ...], frequency: int, *, stock: bool
) -> AicTests | None:
    """X-13 tests the declared regressors of a kind, or its own candidates when none is declared."""
    days = (*columns.TRADING_DAYS, *_STOCK_DAYS)
    asked = block.choices("aictest", (*days, *columns.LENGTHS, "easter", "easterstock", "user"))
    thresholds = {block.parse_number("aicdiff", item) if item else 0.0 for item in block.items("aicdiff")}
    if len(thresholds) > 1:
        raise block.refusal("aicdiff", "(one for each test)")
    users = [regressor for regressor in regressors if isinstance(regressor, UserRegressor)]
    user_types = {text.lower() for item in block.items("usertype") if item for text in [item.text]}
    test_users = "user" in asked
    trading_day: tuple[Regressor, ...] = ()
    length: tuple[Regressor, ...] = ()
    easter: tuple[Regressor, ...] = ()
    if word := _only(block, asked, days):
        trading_day = _trading_day(block, word, regressors, stock)
        # A user regressor of the type stands in for the predefined one, and the test of users for its test.
        if "td" in user_types and trading_day[0] not in regressors:
            trading_day, test_users = (), True
    if word := _only(block, asked, columns.LENGTHS):
        if user_types.intersection(columns.LENGTHS):
            test_users = True
        elif word != ("loq" if frequency == 12 else "lom"):
            length = (Predefined(cast(PredefinedName, word)),)
    if word := _only(block, asked, ("easter", "easterstock")):
        of_stocks = tuple(Feast("easterstock", each.days) for each in EASTER_CANDIDATES)
        easter = tuple(
            each for each in regressors if isinstance(each, Easter | Feast) and "easter" in each.name
        )
        easter = easter or (of_stocks if stock or word == "easterstock" else EASTER_CANDIDATES)
    user = tuple(regressor.name for regressor in users) if test_users else ()
    if not (trading_day or length or easter or user):
        return None
    return AicTests(trading_day, length, easter, user, thresholds.pop() if thresholds else 0.0)


def _only(block: Block, asked: list[str], family: tuple[str, ...]) -> str | None:
    words = [word for word in asked if word in family]
    if len(words) > 1:
        raise block.error("aictest", f"takes only one of {', '.join(family)}")
    return words[0] if words else None


def _trading_day(
    block: Block, word: str, regressors: tuple[Regressor, ...], stock: bool
) -> tuple[Regressor, ...]:
    for declared in sorted(regressors, key=lambda each: isinstance(each, Regime)):
        if isinstance(declared, Predefined | StockDays | Regime) and declared.name.startswith("td"):
            if word not in ("td", re.split(r"[/\[]", declared.name)[0]):
                raise block.error("aictest", f"tests {word}, but the variables have {declared.name}")
            if word == "tdstock" and isinstance(declared, StockDays):
                return declared, StockDays(declared.day, one_coefficient=True)
            return (declared,)
    word = word.replace("td", "tdstock") if stock and word in ("td", "td1coef") else word
    names = (word, _ONE_COEFFICIENT[word]) if word in _ONE_COEFFICIENT else (word,)
    return tuple(parse_regressor(name + "[31]" * (name in _STOCK_DAYS)) for name in names)
