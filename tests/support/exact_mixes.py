"""Seeded random mixes with no optimiser in them, so that every saved table can be held to 1e-8.

Each is written twice, as a `Spec` and as text for X-13. `mixes` covers estimated models and the reader.
"""

import random
from dataclasses import dataclass, field, replace
from functools import cache

import numpy as np
import pandas as pd

import x11
from flows.demo.data import industry
from tests.support.mixes import FILTERS, highest_rho, quarterly
from tests.support.shared import DATA, snapshot
from tests.support.x13 import run_x13
from x11.components.tables import cut
from x11.core.axis import MONTHS, Date
from x11.spec import Force, IrregularRegression, Preset, PriorFactors, Span, UserRegressor

SAVED = {
    "series": "a1 a18 a19 b1",
    "transform": "a2 a2p a2t a3 a3p a4d a4p",
    "regression": "otl ao ls tc so td hol usr a10",
    "x11": """b2 b3 b5 b6 b7 b8 b10 b11 b13 b17 b19 b20 c1 c2 c4 c5 c6 c7 c9 c10 c11 c13 c17 c19 c20
        d1 d2 d4 d5 d6 d7 d8 d8b d9 d10 d11 d12 d13 d16 d18 e1 e2 e3 e5 e6 e7 e8 e11 e18 f1
        pe5 pe6 pe7 pe8 psf pir paf fsd fad ars tal bcf ira chl tad saf trf iwf""",
    "x11regression": "a4 b14 c14 b16 c16 b18 c18 bxh xhl bxc xca bcc xcc",
    "force": "saa e6a p6a cr rr ffc",
}


@dataclass
class Mix:
    series: pd.Series
    spec: x11.Spec = field(default_factory=x11.Spec)
    blocks: dict = field(default_factory=lambda: {"x11": []})
    files: dict = field(default_factory=dict)

    @property
    def period(self):
        return 12 if self.series.index.freqstr == "M" else 4

    def date(self, position):
        when = self.series.index[0] + position
        return Date(when.year, when.month if self.period == 12 else when.quarter)

    def label(self, position):
        return self.date(position).label(self.period)

    def say(self, block, *lines):
        self.blocks.setdefault(block, []).extend(lines)

    def set(self, **changes):
        self.spec = replace(self.spec, **changes)

    def option(self, name, value):
        self.set(method=replace(self.spec.method, **{name: value}))
        self.say("x11", f"{name}={spelled(value)}")

    @property
    def body(self):
        blocks = []
        for name, lines in self.blocks.items():
            save = [f"save=({SAVED[name]})"] if name in SAVED else []
            blocks.append(name + "{" + "\n".join(lines + save) + "}")
        return "\n".join(blocks)

    def x13(self):
        options = f"decimals=1 save=({SAVED['series']})"
        return run_x13(self.series, self.body, series_options=options, files=self.files)


def spelled(value):
    if isinstance(value, tuple):
        return "(" + "\n".join(map(spelled, value)) + ")"
    return ("yes" if value else "no") if isinstance(value, bool) else str(value)


@cache
def real_series():
    names = ("pim-2026-03", "pmc-2022-12") if DATA.is_dir() else ()
    return [industry(), *(series for name in names for series in snapshot(name).values())]


def draw(seed, *, regression=False, model=False, force=False):
    random_ = random.Random(f"{seed} {regression} {model} {force}")
    series = random_.choice(real_series())
    series, period = (quarterly(series), 4) if random_.random() < 0.35 else (series, 12)
    shortest = (6 if model or force else 4 if regression else 3) * period
    if regression and period == 4:  # quarters differ so little that fewer leave the weekdays collinear
        shortest = 48
    longest = min(len(series), random_.choice((max(8 * period, shortest), len(series))))
    length = random_.randint(min(shortest, longest), longest)
    start = random_.randint(0, len(series) - length)
    mix = Mix(series.iloc[start : start + length])
    _filters(mix, random_, ("mult", "add", "logadd", *(() if regression else ("pseudoadd",))))
    if model:
        _model(mix, random_, calendar=not regression)
    if random_.random() < 0.25 and mix.spec.method.mode != "pseudoadd":
        _priors(mix, random_, lengths=not regression and not model)
    if regression:
        _regression(mix, random_)
    if force:
        _force(mix, random_)
    return mix


def _filters(mix, random_, modes):
    lower = round(random_.uniform(0.8, 2.2), 2)
    choices = {
        "mode": (0.85, random_.choice(modes)),
        "seasonalma": (0.6, random_.choice((*FILTERS, *[tuple(random_.choices(FILTERS, k=mix.period))] * 3))),
        "trendma": (0.3, random_.randrange(5, min(len(mix.series) // 2, 102), 2)),
        "sigmalim": (0.3, (lower, round(lower + random_.uniform(0.3, 2), 2))),
        "calendarsigma": (0.3, random_.choice(("all", "signif", "select"))),
        **dict.fromkeys(("excludefcst", "appendfcst", "appendbcst", "sfshort", "true7term"), (0.25, True)),
    }
    if len(mix.series) < 4 * mix.period:  # X-13 would run its 3x3 filter past the two values of a month
        del choices["sfshort"]
    for name, (chance, value) in choices.items():
        if random_.random() >= chance:
            continue
        if value == "select":
            months = tuple(sorted(random_.sample(range(1, mix.period + 1), random_.randint(1, 3))))
            names = tuple(MONTHS[month - 1] if mix.period == 12 else f"q{month}" for month in months)
            mix.set(method=replace(mix.spec.method, calendarsigma="select", sigmavec=months))
            mix.say("x11", f"sigmavec={spelled(names)}")
        mix.option(name, value)
    if mix.spec.method.trendma and random_.random() < 0.3:
        mix.option("trendic", round(random_.uniform(0.5, 5), 2))


def _model(mix, random_, calendar):
    """An airline model with fixed ARMA coefficients, so that no optimiser stands between the two programs."""
    n, mode = len(mix.series), mix.spec.method.mode
    transform = "none" if mode == "add" else "log"
    forecasts = random_.choice((0, mix.period, mix.period, random_.randint(1, 3 * mix.period)))
    backcasts = random_.choice((0, 0, mix.period, random_.randint(1, 2 * mix.period)))
    presets = (Preset("ma1", 0.4, fixed=True), Preset("sma1", 0.6, fixed=True))
    mix.set(transform=transform, arima=x11.Arima.parse("(0 1 1)(0 1 1)"), presets=presets)
    mix.set(forecasts=forecasts, backcasts=backcasts)
    mix.say("transform", f"function={transform}")
    mix.say("arima", "model=(0 1 1)(0 1 1) ma=(0.4f 0.6f)")
    mix.say("forecast", f"maxlead={forecasts} maxback={backcasts}")
    if mode == "pseudoadd":
        return

    places = iter(random_.sample(range(mix.period + 2, n - mix.period - 2), 6))
    names = [
        f"{kind}{mix.label(next(places))}" for kind in ("AO", "LS", "TC", "SO") if random_.random() < 0.4
    ]
    for kind in ("Rp", "TL"):
        if random_.random() < 0.15:
            names.append(f"{kind}{mix.label(at := next(places))}-{mix.label(at + 3)}")
    if calendar:
        names += random_.choice(([], ["td"], ["td"], ["td1coef"], ["tdnolpyear"], ["lpyear"]))
        names += random_.choice(([], ["easter[8]"])) if mix.period == 12 else []
    regressors = x11.parse_regressors(" ".join(names))
    if names:
        mix.say("regression", f"variables={spelled(tuple(names))}")
    if random_.random() < 0.4:
        effects = ("user", "ao", "ls", "so", "seasonal", *(("td", "holiday") if calendar else ()))
        regressors += (_user(mix, random_, "regression", random_.choice(effects)),)
    mix.set(regressors=regressors)
    if regressors and random_.random() < 0.4:
        mix.set(final=tuple(random_.sample(("ao", "ls", "tc", "user"), random_.randint(1, 3))))
        mix.say("x11", f"final={spelled(mix.spec.final)}")


def _user(mix, random_, block, effect):
    values = tuple(round(random_.gauss(0, 1), 3) for _ in range(len(mix.series) + 7 * mix.period))
    start = -3 * mix.period
    mix.files[f"{block}.dat"] = "\n".join(map(str, values)) + "\n"
    mix.say(block, f'user=own usertype={effect} start={mix.label(start)} file="{block}.dat"')
    return UserRegressor("own", mix.date(start), values, effect)


def _priors(mix, random_, lengths):
    additive = mix.spec.method.mode == "add"
    if lengths and not additive and random_.random() < 0.4:
        mix.set(prior_length=random_.choice(("lpyear", "lom" if mix.period == 12 else "loq")))
        mix.set(transform="log")
        mix.say("transform", f"function=log adjust={mix.spec.prior_length}")
        if random_.random() < 0.5:
            return
    size, start = len(mix.series) + 7 * mix.period, -3 * mix.period
    values = tuple(round(random_.gauss(0, 2) if additive else random_.gauss(1, 0.02), 4) for _ in range(size))
    permanent = random_.random() < 0.5
    mix.set(priors=(PriorFactors(mix.date(start), values, permanent),))
    mix.files["prior.dat"] = "\n".join(map(str, values)) + "\n"
    mix.say("transform", f'file="prior.dat" start={mix.label(start)} mode={"diff" if additive else "ratio"}')
    mix.say("transform", f"type={'permanent' if permanent else 'temporary'}")


def _regression(mix, random_):
    n, period, options = len(mix.series), mix.period, {}
    takes_weights = mix.spec.method.mode != "add"
    names = [] if random_.random() < 0.25 and takes_weights else ["td"]
    if period == 12 and random_.random() < 0.3:
        names.append(f"easter[{random_.choice((1, 8, 15))}]")
    if names and random_.random() < 0.1:
        names.append(f"AO{mix.label(random_.randrange(period, 3 * period))}")
    if takes_weights and (not names or ("td" in names and random_.random() < 0.2)):
        options["tdprior"] = tuple(round(random_.uniform(0.5, 1.5), 2) for _ in range(7))
    if names and random_.random() < 0.3:
        limit = "sigma" if names == ["td"] and random_.random() < 0.7 else "critical"
        options[limit] = round(random_.uniform(2, 3) + (limit == "critical"), 1)
    if names and random_.random() < 0.1:
        options["prior"] = True
    mix.say("x11regression", *(f"{name}={spelled(value)}" for name, value in options.items()))
    if names:
        mix.say("x11regression", f"variables={spelled(tuple(names))}")
    if names and n > 6 * period and random_.random() < 0.25:
        # With a model, X-13 loses the end of the series after a span that ends early.
        early = 0 if mix.spec.has_model else random_.choice((0, random_.randrange(period)))
        first, last = random_.randrange(period), n - 1 - early
        options["span"] = Span(mix.date(first), mix.date(last))
        mix.say("x11regression", f"span=({mix.label(first)},{mix.label(last)})")
    regression = IrregularRegression(x11.parse_regressors(" ".join(names)), **options)
    mix.set(method=replace(mix.spec.method, regression=regression))


def _force(mix, random_):
    kind = random_.choice(("regress", "regress", "denton"))
    options = {"type": kind, "usefcst": random_.random() < 0.7}
    options["target"] = random_.choice(("original", "original", "calendaradj", "permprioradj", "both"))
    # X-13 takes the forecasts of these two targets to be zero.
    options["usefcst"] &= options["target"] in ("original", "calendaradj")
    if mix.spec.backcasts and mix.spec.priors:  # and shifts their prior factors by the backcasts
        options["target"] = "original"
    if kind == "regress":
        options["mode"] = random_.choice(("ratio", "difference"))
        options["lambda_"] = random_.choice((0.0, 0.5, 1.0, -1.0))
        rho = round(random_.uniform(0.1, 0.99), 2)
        options |= random_.choice(({}, {"rho": highest_rho(len(mix.series))}, {"rho": rho}))
    text = " ".join(f"{name.rstrip('_')}={spelled(value)}" for name, value in options.items())
    mix.say("force", text.replace("difference", "diff"))
    if random_.random() < 0.4:
        start = options["start"] = random_.randint(1, mix.period)
        mix.say("force", f"start={MONTHS[start - 1] if mix.period == 12 else f'q{start}'}")
    if random_.random() < 0.3:
        options["decimals"] = 1
        mix.say("force", "round=yes")
    mix.set(force=Force(**options))


def _faulty(result, run):
    """The tables that X-13 gets wrong in this run: wholly, then outside the data. docs/x11.md lists them."""
    spec, options, shifted = result.spec, result.spec.method, result.axis.start.period != 1
    wrong, partly = set() if "ira" in run.files else {"pir"}, {"otl"}
    if shifted or spec.backcasts:
        wrong |= {"cr", "rr"}
    if spec.prior_length:
        wrong |= {"d16", "paf"} if shifted or spec.priors else set()
        partly |= {"d16", "paf", "a18"}
    if spec.backcasts:
        wrong |= {"a2p", "a2t", "a3p", "a4p"}
        partly |= {"e18", "tad"}
    if spec.has_model and 2 * min(spec.forecasts or 99, spec.backcasts or 99) < result.axis.frequency:
        partly |= {"b2", "c2", "d2", "b3", "c4", "d4"}
    if spec.has_model and spec.forecasts < result.axis.frequency:
        partly |= {"a18", "td", "hol", "chl", "tc", "usr", "a10"}
        partly |= set() if spec.forecasts else {"ars", "d10", "psf", "d16", "paf", "d18"}
    if options.regression:
        wrong |= {"a3", "a19", "saf"} if spec.has_model else {"a3", "a18"}
        if options.regression.span.end:
            wrong |= {"a1", "a2", "a2p", "a2t", "a3p", "a4"}
    return wrong, partly


def differences(result, run, tolerance=1e-8):
    """For each table that X-13 saved and we do not match, what is wrong."""
    found, (wrong, partly) = {}, _faulty(result, run)
    for name in " ".join(SAVED.values()).split():
        if name not in run.files or name in wrong:
            continue
        if name not in result.decomposition.tables:
            found[name] = "missing"
            continue
        table = result.decomposition.tables[name]
        table = cut(table, result.axis) if name in partly else table
        dates = [f"{year}{period:02}" for year, period in map(table.axis.date, range(table.axis.length))]
        rows = (line.split() for line in run.files[name].splitlines()[2:])
        theirs = {row[0]: float(row[1]) for row in rows if name not in partly or row[0] in dates}
        if dates != list(theirs):
            found[name] = (
                f"spans {dates[0]}-{dates[-1]}, not {min(theirs, default='')}-{max(theirs, default='')}"
            )
        elif not (gaps := np.abs(table.values - list(theirs.values()))).max() <= tolerance:
            at = int(np.argmax(gaps))
            found[name] = f"{table.values[at]:.12g}, not {theirs[dates[at]]:.12g}, in {dates[at]}"
    return found
