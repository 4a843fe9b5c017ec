"""The fitted model under X-13's titles, which its `.udg`, `.est` and `.rts` files share."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from x11.calendar.days import WEEKDAYS
from x11.regarima import design
from x11.regarima.fit import Coefficient, Fit
from x11.spc import columns
from x11.spc.reader import SpecFile
from x11.spc.syntax import Block, to_date
from x11.spec import AicTests, Regime, Sincos, StockDays

_USER_GROUPS = {
    "constant": " Constant", "seasonal": " Seasonal", "td": " Trading Day", "lom": " LOM", "loq": " LOQ",
    "lpyear": " Leap Year", "holiday": " Holiday", "ao": " AO", "ls": " LS", "so": " SO",
    "transitory": " Transitory", "user": "", **{f"holiday{n}": f" Holiday Group {n}" for n in range(2, 6)},
}  # fmt: skip
FOUND_OUTLIERS = "Automatically Identified Outliers"
_OUTLIER = re.compile(r"(AO|LS|TC|SO|Rp|TL|QI|QD)(\d+(?:\.\w+)?)(-.*)?")
_OPERATORS = {"ar": ("AR", "Nonseasonal"), "sar": ("AR", "Seasonal"), "ma": ("MA", "Nonseasonal")}


class Term(NamedTuple):
    """A regression coefficient. `position` is its place in `Fit.regression`; -1 if it is derived."""

    group: str
    name: str
    coefficient: Coefficient
    position: int = -1


class Lag(NamedTuple):
    """An ARMA coefficient."""

    operator: str
    factor: str
    period: int
    lag: int
    coefficient: Coefficient


def terms(file: SpecFile, fit: Fit) -> list[Term]:
    """In X-13's order: outliers by date, after the calendar and before the user's; tested ones last."""
    users, spelled = _user_groups(file.blocks["regression"]), spellings(file, fit.axis.frequency)
    found, groups = [], dict(_groups(fit))
    for position, each in enumerate(fit.regression):
        if each.name.startswith("MV") and each.name not in users:
            continue
        group = users.get(each.name) or groups.get(each.name) or group_of(each)
        found.append(Term(group, spelled.get(each.name, each.name), each, position))

    tests = file.spec.aic_tests or AicTests()
    candidates = (each for each in tests.trading_day + tests.length + tests.easter if each in fit.regressors)
    tested = {*columns.all_names(candidates, fit.axis.frequency, leap_year=not fit.log), *tests.user}

    def place(term: Term) -> tuple[int, ...]:
        if term.group not in ("Outlier", "AutoOutlier"):
            return (
                2 * (term.name in users or (bool(users) and term.name in tested)),
                term.name in tested,
                term.name in tested and term.name in users,
            )
        outlier = _OUTLIER.fullmatch(term.name)
        date = (outlier and to_date(outlier[2], fit.axis.frequency)) or ()
        return (3 if term.coefficient.found else 1, *date)

    return sorted(found, key=place)


def irregular_terms(file: SpecFile, decisions: Mapping[str, str | int | float], table: str) -> list[Term]:
    """The coefficients of table `b15` or `c15`, then the outliers that its search found."""
    users, found = _user_groups(file.blocks["x11regression"]), []
    for prefix, group in ((f"{table}_", ""), (f"outlier_{table}_", FOUND_OUTLIERS)):
        for key in decisions:
            if key.startswith(prefix) and f"se_{key}" in decisions:
                name, value, error = key.removeprefix(prefix), decisions[key], decisions[f"se_{key}"]
                coefficient = Coefficient(name, float(value), float(error), "td")
                found.append(Term(group or users.get(name) or group_of(coefficient), name, coefficient))
    return found


def _user_groups(block: Block) -> Mapping[str, str]:
    names = block.texts("user")
    types = [item.text.lower() if item else "user" for item in block.items("usertype")] or ["user"]
    types = types if len(types) > 1 else types * len(names)
    return {name: f"User-defined{_USER_GROUPS[kind]}" for name, kind in zip(names, types, strict=True)}


def spellings(file: SpecFile, frequency: int) -> Mapping[str, str]:
    """X-13 keeps a date as the spec spells it, `AO2020.4`, where we say `AO2020.Apr`."""
    spelled = {}
    for text in file.blocks["regression"].texts("variables"):
        if found := re.fullmatch(r"(ao|ls|tc|so|rp|tl|qi|qd)(\d+\.\w+)(?:-(\d+\.\w+))?", text, re.IGNORECASE):
            kind, texts = found[1].upper().replace("RP", "Rp"), list(filter(None, found.groups()[1:]))
            dates = [to_date(each, frequency) for each in texts]
            ours = "-".join(date.label(frequency) for date in dates if date)
            spelled[kind + ours] = kind + "-".join(texts)
    return spelled


def _groups(fit: Fit) -> Iterator[tuple[str, str]]:
    """The groups that do not follow from a coefficient's name, by that name."""
    regimes = {each.regressor: each for each in fit.regressors if isinstance(each, Regime)}
    for regressor in fit.regressors:
        own = regressor.regressor if isinstance(regressor, Regime) else regressor
        if not (isinstance(own, StockDays | Sincos) or own in regimes):
            continue
        when = ""
        if own in regimes:
            regime, changes = (
                regressor if isinstance(regressor, Regime) else regimes[own],
                own in fit.regressors,
            )
            side = "before" if regime.before == (regressor is regime) else "after" if changes else "starting"
            side = "change for " * (changes and regressor is regime) + side
            when = f" ({side} {regime.date.label(fit.axis.frequency)})"
        for column in design.columns(regressor, fit.axis, fit.axis, log=fit.log):
            group = group_of(Coefficient(column.name.rstrip(" I"), 0.0, 0.0, column.effect))
            if isinstance(own, StockDays):
                group = group.replace("Trading Day", f"Stock Trading Day[{own.day}]")
            yield column.name, "Trigonometric " * isinstance(own, Sincos) + group + when


def group_of(coefficient: Coefficient) -> str:
    name = coefficient.name
    if _OUTLIER.fullmatch(name):
        return "AutoOutlier" if coefficient.found else "Outlier"
    if name in WEEKDAYS:
        return "Trading Day"
    if name == "Weekday":
        return "1-Coefficient Trading Day"
    return "Seasonal" if coefficient.effect == "constant" and name != "Constant" else name


def derived(listed: list[Term], fit: Fit) -> Iterator[Term]:
    """The coefficients that follow from the others: Sunday's, the weekend's and the last month's."""
    last = "Dec" if fit.axis.frequency == 12 else design.ORDINALS[fit.axis.frequency - 1]
    rules = (
        ("Seasonal", last, -1.0),
        (("Trading Day", "Stock Trading Day"), "Sun", -1.0),
        ("1-Coefficient", "Sat/Sun", -2.5),
    )
    for opening, rest, weight in rules:
        for group in dict.fromkeys(term.group for term in listed if term.group.startswith(opening)):
            members = [term for term in listed if term.group == group]
            name = rest + "".join(members[0].name.partition(" ")[1:])
            positions = [term.position for term in members]
            variance = float(fit.regression_covariance[np.ix_(positions, positions)].sum())
            value = weight * sum(term.coefficient.value for term in members)
            error = abs(weight) * math.sqrt(max(variance, 0.0))
            yield Term(group, name, Coefficient(name, value, error, "td", fixed=not error))


def lags(fit: Fit) -> list[Lag]:
    found = []
    for each in fit.arma:
        prefix = each.name.rstrip("0123456789")
        operator, factor = _OPERATORS.get(prefix, ("MA", "Seasonal"))
        period = fit.axis.frequency if factor == "Seasonal" else 1
        if prefix in ("tar", "tma"):
            period = fit.arima.third_period
            operator, factor = prefix[1:].upper(), f"Period {period}"
        found.append(Lag(operator, factor, period, period * int(each.name[len(prefix) :]), each))
    return found


def roots(fit: Fit) -> Iterator[tuple[str, str, int, list[float]]]:
    """Operator, factor, number, and then the real part, imaginary part, modulus and frequency."""
    polynomials: dict[tuple[str, str], dict[int, float]] = {}
    for each in lags(fit):
        polynomials.setdefault(each[:2], {0: 1.0})[each.lag // each.period] = -each.coefficient.value
    for (operator, factor), powers in polynomials.items():
        found = np.roots([powers.get(power, 0.0) for power in range(max(powers), -1, -1)]).astype(complex)
        for number, root in enumerate(sorted(found.tolist(), key=lambda z: (round(abs(z), 9), -z.imag)), 1):
            frequency = math.atan2(root.imag, root.real) / (2 * math.pi)
            yield operator, factor, number, [root.real, root.imag, abs(root), frequency]


def variance_error(fit: Fit) -> float:
    return fit.variance * math.sqrt(2 / fit.effective)
