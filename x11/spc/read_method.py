"""The decomposition, from `x11{}`, `x11regression{}`, `seats{}` and `force{}`."""

from __future__ import annotations

from typing import Literal, get_args

from x11.spc.data import Context
from x11.spc.read_model import given, read_span
from x11.spc.read_regression import read_coefficients, read_regressors
from x11.spc.syntax import Block
from x11.spec import X11, Force, IrregularRegression, Mode, SeasonalFilter, Seats

_MONTHS = (
    "january", "february", "march", "april", "may", "june", "july", "august", "september", "october",
    "november", "december",
)  # fmt: skip
_IRREGULAR_TESTS: tuple[Literal["td", "td1coef", "easter"], ...] = ("td", "td1coef", "easter")


def period_names(frequency: int) -> dict[str, int]:
    if frequency == 4:
        return {f"q{quarter}": quarter for quarter in range(1, 5)}
    return {name[:size]: month for size in (3, None) for month, name in enumerate(_MONTHS, 1)}


def read_x11(block: Block, regression: Block | None, context: Context, append: dict[str, bool]) -> X11:
    limits = block.pair("sigmalim", X11.sigmalim)
    if not 0 < limits[0] <= limits[1]:
        raise block.error("sigmalim", "takes a positive lower limit, then a higher one")
    trendma = block.integer("trendma", 3, 1001)
    if trendma and trendma % 2 == 0:
        raise block.error("trendma", f"is {trendma}; a Henderson filter has an odd length")
    periods, additive = period_names(context.frequency), block.raw("mode").lower() == "add"
    return X11(
        mode=block.choice("mode", get_args(Mode)),
        seasonalma=_filters(block, context.frequency),
        trendma=trendma,
        trendic=block.number("trendic", 1e-6),
        sigmalim=limits,
        calendarsigma=block.choice("calendarsigma", ("none", "all", "signif", "select")) or "none",
        sigmavec=tuple(sorted({periods[name] for name in block.choices("sigmavec", periods)})),
        excludefcst=block.flag("excludefcst"),
        appendfcst=append["appendfcst"],
        appendbcst=append["appendbcst"],
        sfshort=block.flag("sfshort"),
        true7term=block.flag("true7term"),
        type=block.choice("type", ("sa", "summary", "trend")) or "sa",
        regression=_irregular_regression(regression, context, additive) if regression else None,
    )


def _filters(block: Block, frequency: int) -> SeasonalFilter | tuple[SeasonalFilter, ...]:
    items = block.items("seasonalma")
    if len(items) not in (0, 1, frequency):
        raise block.error("seasonalma", f"takes 1 filter or {frequency}, not {len(items)}")
    names = [item and block.pick("seasonalma", item.text, get_args(SeasonalFilter)) for item in items]
    # An empty place takes the first period's filter, and an empty first place is stable.
    first: SeasonalFilter = (names[0] or "stable") if names else "msr"
    return tuple(name or first for name in names) if len(names) > 1 else first


def _irregular_regression(block: Block, context: Context, additive: bool) -> IrregularRegression:
    weights = tuple(block.numbers("tdprior"))
    if len(weights) not in (0, 7):
        raise block.error("tdprior", "takes seven weights, Monday to Sunday")
    regressors = read_regressors(block, context)
    for text in block.texts("aictest"):
        if text.lower() in ("user", "tdstock", "tdstock1coef"):
            raise block.refusal("aictest", text)
    presets = read_coefficients(block, regressors, context.frequency, leap_year=additive)
    with block.blamed():
        return IrregularRegression(
            regressors,
            weights or None,
            sigma=block.number("sigma", 1e-6),
            span=read_span(block, "span", context.span),
            critical=block.number("critical", 1e-6),
            prior=block.flag("prior"),
            aictest=tuple(dict.fromkeys(block.choices("aictest", _IRREGULAR_TESTS))),
            aicdiff=block.number("aicdiff") or 0.0,
            fixed=tuple((each.name, each.value) for each in presets if each.fixed),
            outlier_span=read_span(block, "outlierspan", context.span),
        )


def read_seats(block: Block, append: dict[str, bool]) -> Seats:
    return Seats(
        noadmiss=block.flag("noadmiss"),
        appendfcst=append["appendfcst"],
        **given(
            rmod=block.number("rmod", 0, 1),
            epsphi=block.number("epsphi", 0, 14.999),
            xl=block.number("xl", 0.5, 0.999999),
        ),
    )


def read_force(block: Block, series: Block, frequency: int) -> Force | None:
    kind = block.choice("type", ("none", "denton", "regress"))
    if kind is None and any(name in block for name in ("lambda", "rho", "mode")):
        kind = "regress"
    elif kind is None and ("start" in block or "target" in block):
        kind = "denton"
    periods = period_names(frequency)
    start, mode = block.choice("start", periods), block.choice("mode", ("ratio", "diff", "difference"))
    options = given(
        type=kind or "none",
        decimals=(series.integer("decimals", 0, 5) or 0) if block.flag("round") else None,
        lambda_=block.number("lambda", -3, 3),
        rho=block.number("rho", 0, 1),
        mode="difference" if mode == "diff" else mode,
        target=block.choice("target", ("original", "calendaradj", "permprioradj", "both")),
        start=periods[start] if start else None,
        usefcst=block.flag("usefcst", True),
    )
    return Force(**options) if options["type"] != "none" or "decimals" in options else None
