"""Seeded random mixes of X-13's options, as spec files that both programs read.

The text is put together here and not by our writer, so that the reader is judged along with the engine.
"""

import math
import random
from dataclasses import dataclass

import pandas as pd

from x11.core.axis import MONTHS

REGULAR = ("0 1 1", "0 1 1", "1 1 0", "0 1 2", "2 1 0", "1 1 1", "0 1 0", "0 2 2", "[2] 1 1", "0 1 [1 3]")
SEASONAL = ("0 1 1", "0 1 1", "0 1 1", "1 1 0", "0 1 0", "0 1 2", "1 0 0")
FILTERS = ("s3x1", "s3x3", "s3x5", "s3x9", "s3x15", "stable", "x11default", "msr")
USER_TYPES = (
    "constant",
    "seasonal",
    "td",
    "lom",
    "lpyear",
    "holiday",
    "ao",
    "ls",
    "so",
    "transitory",
    "user",
)


@dataclass(frozen=True)
class Mix:
    seed: int
    series: pd.Series
    #: The arguments of each spec, as text.
    specs: dict
    data: dict

    @property
    def name(self):
        return f"mix {self.seed} on {self.series.name}"

    def files(self, *, converged=False, scale=1.0):
        """`case.spc` and the files that it names. `scale` multiplies the series."""
        specs = dict(self.specs)
        if converged and "estimate" in specs:
            specs["estimate"] = [*specs["estimate"], "tol=1e-11 maxiter=5000"]
        text = "".join(name + "{" + "\n  ".join(arguments) + "}\n" for name, arguments in specs.items())
        series = _datevalue(self.series.index, [(self.series * scale).fillna(-99999).tolist()])
        return {"case.spc": text, "case.dat": series, **self.data}


def mix(seed, pool, *, saves=None):
    """One of the monthly series of `pool` under random options. `saves` adds tables to save, by spec."""
    draw = _Draw(seed, pool)
    modelled = draw.chance(0.85)
    draw.series(gaps=modelled)
    draw.scale(modelled)
    if modelled:
        draw.regression()
        draw.model()
    draw.x11(modelled)
    draw.extras(modelled)
    for spec, tables in ({"x11": "d11", "force": "saa"} | (saves or {})).items():
        if spec in draw.specs:
            draw.add(spec, f"save=({tables})")
    return Mix(seed, draw.values, draw.specs, draw.data)


def quarterly(series):
    quarters = series.groupby(series.index.asfreq("Q"))
    return quarters.mean()[quarters.size() == 3]


def highest_rho(length):
    """X-13 takes minutes to force a long series with rho=1."""
    return 1.0 if length <= 60 else 0.99


def _datevalue(index, columns):
    rows = zip(index.year, index.month if index.freqstr == "M" else index.quarter, *columns, strict=True)
    return "".join(" ".join(map(str, row)) + "\n" for row in rows)


class _Draw(random.Random):
    def __init__(self, seed, pool):
        super().__init__(seed)
        self.specs, self.data = {"series": []}, {}
        self.values = self.choice(pool)
        self.period = 4 if self.chance(0.2) else 12
        if self.period == 4:
            self.values = quarterly(self.values)
        self.span = self.fitted = self.values.index
        self.log, self.mode, self.calendar, self.length_prior = self.chance(0.65), None, False, False

    def chance(self, probability):
        return self.random() < probability

    def add(self, spec, *arguments):
        self.specs.setdefault(spec, []).extend(arguments)

    def maybe(self, probability, spec, argument, *values):
        if self.chance(probability):
            self.add(spec, f"{argument}={self.choice(values)}")

    def date(self, period):
        if self.period == 4:
            return f"{period.year}.{period.quarter}"
        return f"{period.year}.{self.choice((period.month, MONTHS[period.month - 1].lower()))}"

    def part(self, index, spec, argument, years):
        """Write a random span of at least that many years, and return it."""
        spare = max(len(index) - years * self.period, 0)
        first = self.randint(0, spare) * self.chance(0.7)
        last = len(index) - 1 - self.randint(0, min(spare - first, 4 * self.period)) * self.chance(0.7)
        self.add(spec, f"{argument}=({self.date(index[first])}, {self.date(index[last])})")
        return index[first : last + 1]

    def file(self, spec, name, index, columns):
        self.data[name] = _datevalue(index, columns)
        self.add(spec, f'file="{name}" format="datevalue"')

    def series(self, *, gaps):
        self.add("series", f"period={self.period}")
        if self.chance(0.6):
            self.span = self.fitted = self.part(self.span, "series", "span", 6 if gaps else 3)
        if gaps and self.chance(0.2):
            self.fitted = self.part(self.span, "series", "modelspan", 6)
        # Each special date is used once, so that no two regressors say the same.
        self.dates = self.sample(list(self.fitted[self.period + 1 : -3 : 2]), 8 if gaps else 0)
        self.values = self.values.round(5)
        if gaps and self.chance(0.15):
            self.values[[self.dates.pop() for _ in range(self.randint(1, 3))]] = math.nan
        self.add("series", 'file="case.dat" format="datevalue"')

    def around(self):
        """Dates for regressors and prior factors: enough for any backcasts and forecasts."""
        return pd.period_range(self.values.index[0] - 2 * self.period, self.span[-1] + 4 * self.period)

    def scale(self, modelled):
        if modelled:
            self.add("transform", f"function={'log' if self.log else 'none'}")
            self.mode = "logadd" if self.log and self.chance(0.15) else None
        else:
            self.mode = self.choice(("mult", "add", "logadd", "pseudoadd"))
            self.log = self.mode != "add"
        if self.mode == "pseudoadd":
            return
        if self.chance(0.12):
            mode, centre, spread = (
                self.choice((("ratio", 1, 0.02), ("percent", 100, 2))) if self.log else ("diff", 0, 2)
            )
            index = self.around()
            self.file(
                "transform", "prior.dat", index, [[round(self.gauss(centre, spread), 4) for _ in index]]
            )
            self.add("transform", f"mode={mode} type={self.choice(('permanent', 'temporary'))}")
        if self.log and self.chance(0.08):
            self.add("transform", f"adjust={self.choice(('lpyear', self.length()))}")
            self.length_prior = True

    def length(self):
        return "lom" if self.period == 12 else "loq"

    def variables(self):
        """Each with the number of its coefficients."""
        found = {"const": 1} if self.chance(0.15) else {}
        days = {"tdnolpyear": 6, "td1nolpyear": 1}
        days |= {} if self.length_prior else {"td": 7 - self.log, "td1coef": 2 - self.log}
        kind = self.choice(list(days)) if self.chance(0.6) else None
        if kind:
            found[kind] = days[kind]
        if kind not in ("td", "td1coef") and not self.length_prior and self.chance(0.3):
            found[self.choice(("lpyear", self.length()))] = 1
        self.calendar = bool(found.keys() - {"const"})
        if self.chance(0.4):
            found[f"easter[{self.choice((1, 8, 15, self.randint(1, 25)))}]"] = 1
        for kind in self.sample(("ao", "ls", "tc", "so", "rp", "tl"), self.choice((0, 0, 1, 2, 3))):
            date = self.dates.pop()
            end = (
                f"-{self.date(min(date + self.randint(2, 9), self.fitted[-2]))}"
                if kind in ("rp", "tl")
                else ""
            )
            found[kind + self.date(date) + end] = 1
        return found

    def regression(self):
        variables = self.variables()
        self.add("regression", f"variables=({' '.join(variables)})")
        users = self.choice((0, 0, 1, 2))
        if users:
            index = self.around()
            types = [self.choice(USER_TYPES) for _ in range(users)]
            # X-13 takes no regressor for the month's length beside a prior adjustment for it.
            taken = self.length_prior or (self.log and {"td", "td1coef"} & variables.keys())
            lengths = {"lom": "td", "lpyear": "td"} if taken else {"lom": self.length()}
            types = [lengths.get(kind, kind) for kind in types]
            columns = [
                [round(math.sin(pace * step) + self.gauss(0.2, 0.5), 4) for step in range(len(index))]
                for pace in (0.7, 1.9)[:users]
            ]
            self.file("regression", "user.dat", index, columns)
            self.add(
                "regression", f"user=({' '.join(('first', 'second')[:users])}) usertype=({' '.join(types)})"
            )
            self.maybe(0.3, "regression", "centeruser", "mean", "seasonal")
            self.calendar = True
        count = sum(variables.values()) + users
        if count and self.chance(0.15):
            self.add("regression", self.presets("b", count, 0.01 if self.log else 1))

    def presets(self, name, count, size):
        values = (f"{self.uniform(-size, size):.4f}{self.choice(('f', ''))}" for _ in range(count))
        return f"{name}=(" + "\n    ".join(values) + ")"

    def model(self):
        regular, seasonal = self.choice(REGULAR), self.choice(SEASONAL)
        self.add("arima", f"model=({regular})({seasonal})")
        sparse = {"[2] 1 1": "1 1 1", "0 1 [1 3]": "0 1 2"}
        orders = [list(map(int, sparse.get(factor, factor).split())) for factor in (regular, seasonal)]
        for name, place in (("ar", 0), ("ma", 2)):
            if (count := orders[0][place] + orders[1][place]) and self.chance(0.15):
                self.add("arima", self.presets(name, count, 0.45))
        self.add("estimate")
        if self.chance(0.65):
            self.add("outlier")
            self.maybe(0.7, "outlier", "types", "all", "all", "ao", "ls", "(ao tc)", "(ls tc)")
            self.maybe(0.4, "outlier", "critical", 3.3, 3.5, 4, 4.5, "(3.5, 4.2, 3.8)")
            self.maybe(0.15, "outlier", "tcrate", 0.5, 0.85)
            if self.chance(0.25):
                self.part(self.fitted, "outlier", "span", 2)
        self.add("forecast")
        self.maybe(0.5, "forecast", "maxlead", 0, 1, self.period // 2, 2 * self.period, 3 * self.period)
        self.maybe(0.35, "forecast", "maxback", 1, self.period, self.period, 2 * self.period)
        self.maybe(0.2, "forecast", "probability", 0.8, 0.9, 0.99)

    def x11(self, modelled):
        self.add("x11", *([f"mode={self.mode}"] if self.mode else []))
        each = "(" + " ".join(self.choice(FILTERS[:6]) for _ in range(self.period)) + ")"
        self.maybe(0.45, "x11", "seasonalma", *FILTERS, each, each)
        self.maybe(0.3, "x11", "trendma", *((5, 7, 9) if self.period == 4 else (7, 9, 13, 15, 17, 23, 31)))
        self.maybe(0.25, "x11", "sigmalim", "(1.8, 2.8)", "(1.25, 2.75)", "(2, 3.5)", "(, 3)", "(8, 9)")
        select = f"select sigmavec=({'jan feb dec' if self.period == 12 else 'q1'})"
        self.maybe(0.2, "x11", "calendarsigma", "all", "signif", select)
        self.maybe(0.2, "x11", "appendfcst", "yes")
        if modelled:
            self.maybe(0.15, "x11", "excludefcst", "yes")
            self.maybe(0.1, "x11", "appendbcst", "yes")
            self.maybe(0.25, "x11", "final", "ao", "ls", "tc", "user", "(ao ls tc)")

    def extras(self, modelled):
        free = not (self.calendar or self.length_prior or self.mode == "pseudoadd")
        if free and self.chance(0.2 if modelled else 0.5):
            if self.log and self.chance(0.3):
                self.add("x11regression", "tdprior=(1.1 1.2 1.2 1.1 1.2 0.7 0.5)")
            if "x11regression" not in self.specs or self.chance(0.5):
                self.add("x11regression", "variables=td")
                self.maybe(0.3, "x11regression", "sigma", 2, 3)
        if self.chance(0.2):
            self.add("force", f"type={(kind := self.choice(('denton', 'regress')))}")
            self.maybe(0.3, "force", "start", "q2" if self.period == 4 else "apr")
            self.maybe(0.3, "force", "target", "calendaradj", "permprioradj", "both")
            self.maybe(0.3, "force", "usefcst", "no")
            if kind == "regress":
                self.maybe(0.5, "force", "lambda", 0.5, 1)
                self.maybe(0.5, "force", "rho", 0.3, 0.8, highest_rho(len(self.span)))
