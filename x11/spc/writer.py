"""From a series and a `Spec` to files that X-13 runs, and that `read_spc` reads back."""

from __future__ import annotations

import re
import textwrap
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import fields
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from x11.core.axis import MONTHS, Axis, Date, Floats, Table
from x11.core.dates import dated_for
from x11.core.errors import SpecError
from x11.regarima import design
from x11.spc import columns
from x11.spc.reader import MISSING_CODE
from x11.spc.table_names import SHORT_NAMES
from x11.spec import (
    AUTOMATIC,
    EASTER_CANDIDATES,
    X11,
    AicTests,
    Arima,
    AutoModel,
    Holiday,
    PickModel,
    Preset,
    Regressor,
    Seats,
    Span,
    Spec,
    StockDays,
    Transfer,
    UserRegressor,
    method_name,
)
from x11.spec.model import cut
from x11.spec.regressors import label

if TYPE_CHECKING:
    import pandas as pd

Options: TypeAlias = dict[str, Any]

#: X-13 refuses lines of over 132 characters, and cuts titles at 79 and regressors' names at 22.
_WIDTH, _TITLE, _NAME = 120, 79, 22
_ORDER = (
    "series", "transform", "regression", "arima", "automdl", "pickmdl", "estimate", "outlier", "check",
    "forecast", "x11", "x11regression", "seats", "force", "spectrum",
)  # fmt: skip
_ARGUMENTS = {
    "max_order": "maxorder", "max_diff": "maxdiff", "check_mean": "checkmu",
    "accept_default": "acceptdefault",
    "ljung_box_limit": "ljungboxlimit", "reduce_critical": "reducecv", "arma_limit": "armalimit",
    "forecast_limit": "fcstlim", "q_limit": "qlim", "overdifferencing": "overdiff",
    "out_of_sample": "outofsample", "tolerance": "tol", "max_iterations": "maxiter", "lambda_": "lambda",
}  # fmt: skip


def write_spc(
    path: str | PathLike[str],
    series: pd.Series[float],
    spec: Spec | None = None,
    *,
    save: Iterable[str] | None = None,
    title: str | None = None,
) -> Path:
    """Write a spec file and, beside it, the data files that it names. Returns its path.

    `save` lists tables by their short names; by default the four components. Run X-13 from that folder.

    Raises:
        SpecError: X-13 lacks something in the spec, such as its method. Nothing is written.

    Example:
        >>> write_spc("pim.spc", series, save=["d11"]).name
        'pim.spc'
    """
    path = Path(path)
    name = path.name.removesuffix(".spc")
    files = spc_files(name, series, spec, save=save, title=title)
    path.parent.mkdir(parents=True, exist_ok=True)
    for file, text in files.items():
        (path.parent / file).write_text(text, encoding="utf-8")
    return path.parent / f"{name}.spc"


def spc_files(
    name: str,
    series: pd.Series[float],
    spec: Spec | None = None,
    *,
    save: Iterable[str] | None = None,
    title: str | None = None,
) -> dict[str, str]:
    """What `write_spc` writes, by file name."""
    if not re.fullmatch(r'[^"\\/\n]+', name) or len(name.encode()) > _WIDTH - 30:
        raise SpecError(
            f"{name!r} cannot name a spec file; use up to 90 characters, with no quotes or slashes"
        )
    from x11.api.series import read_series

    table = read_series(series, Span())
    spec = dated_for(spec or AUTOMATIC, table.axis.frequency)
    writer = _Writer(name, table, spec)
    blocks = writer.blocks(title or str(series.name or name))
    if save is None:
        save = [f"{'s' if isinstance(spec.method, Seats) else 'd'}{number}" for number in range(10, 14)]
    _add_saves(blocks, save, spec)
    return {f"{name}.spc": render(blocks), **writer.files}


def model_file(series: Table, spec: Spec) -> str:
    """The regression and arima specs alone, which `estimate{file=...}` reads."""
    blocks = _Writer(None, series, spec).model()
    return render({name: blocks[name] for name in ("regression", "arima") if name in blocks})


def render(blocks: Mapping[str, Options]) -> str:
    lines = []
    for name in sorted(blocks, key=_ORDER.index):
        lines.append(name + "{")
        for argument, value in blocks[name].items():
            if _is_given(value):
                # A quoted name must stay on one line, so its spaces are hidden from the wrapping.
                text = re.sub(
                    '"[^"]*"', lambda name: name[0].replace(" ", "\0"), f"  {argument}={_text(value)}"
                )
                lines += textwrap.wrap(text, _WIDTH, subsequent_indent="    ", break_on_hyphens=False)
        lines.append("}")
    return "\n".join(lines).replace("{\n}", "{}").replace("\0", " ") + "\n"


def _is_given(value: object) -> bool:
    """NumPy's numbers cannot be compared with a tuple."""
    return bool(value) if isinstance(value, tuple) else value is not None


def _text(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, tuple):
        return "(" + (", " if None in value else " ").join(map(_text, value)) + ")"
    return "" if value is None else str(value)


def _ascii(text: str) -> str:
    return unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode()


def _changed(options: Any, *left_out: str) -> Options:
    """The fields of a spec that differ from their defaults, under X-13's names."""
    values = ((each, getattr(options, each.name)) for each in fields(options) if each.name not in left_out)
    return {_ARGUMENTS.get(each.name, each.name): value for each, value in values if value != each.default}


def coefficients(names: Sequence[str], presets: Iterable[Preset]) -> tuple[str | None, ...]:
    values = {each.name: f"{float(each.value)!r}{'f' * each.fixed}" for each in presets}
    return tuple(map(values.get, names)) if values.keys() & set(names) else ()


def arima_options(arima: Arima, presets: Sequence[Preset]) -> Options:
    names = {kind: [name for name in arima.parameter_names if kind in name] for kind in ("ar", "ma")}
    return {"model": arima} | {kind: coefficients(names[kind], presets) for kind in names}


def variable(regressor: Regressor, frequency: int) -> str:
    if isinstance(regressor, Transfer):
        raise SpecError(f"X-13 has no transfer functions, so no spec file can describe {regressor.name}")
    name = label(regressor, frequency)
    return name[:2].lower() + name[2:]


def _add_saves(blocks: dict[str, Options], save: Iterable[str], spec: Spec) -> None:
    """Each table goes under the spec that saves it. One that this adjustment cannot have is left out."""
    open_to = {*blocks, "transform", "spectrum"}
    open_to |= {"regression", "estimate", "check", "forecast"} if spec.has_model else set()
    for table in map(str.lower, save):
        owners = [name for name in _ORDER if table in SHORT_NAMES.get(name, ())]
        if not owners:
            raise SpecError(f"X-13 saves no table called {table!r}")
        for owner in [name for name in owners if name in open_to][:1]:
            block = blocks.setdefault(owner, {})
            block["save"] = (*block.get("save", ()), table)


class _Writer:
    """Without a `name` for the data files, the numbers stand in the spec itself."""

    def __init__(self, name: str | None, data: Table, spec: Spec) -> None:
        self.name, self.data, self.spec = name, data, spec
        if data.axis.shift:
            raise SpecError(
                "X-13 knows only the calendar's quarters, so no spec file can describe this series"
            )
        self.frequency = data.axis.frequency
        self.span = cut(data.axis, spec.span, "span")
        self.files: dict[str, str] = {}

    def blocks(self, title: str) -> dict[str, Options]:
        spec = self.spec
        values = np.where(np.isnan(self.data.values), MISSING_CODE, self.data.values)
        series = {
            "title": '"' + " ".join(_ascii(title).replace('"', "'").split())[:_TITLE] + '"',
            "period": self.frequency,
            **self._file("", self.data.axis, [values]),
            "span": self._span(spec.span),
            "modelspan": self._span(spec.model_span),
            "missingval": self._placeholder(),
            "decimals": spec.force and spec.force.decimals,
        }
        blocks = {"series": series}
        transform = {
            "function" if isinstance(spec.transform, str) else "power": spec.transform,
            "adjust": spec.prior_length,
            "constant": spec.constant or None,
            "temppriortrend": "temporary" in spec.in_trend or None,
            **self._priors(),
        }
        if spec.log_preference != Spec.log_preference:
            transform["aicdiff"] = -spec.log_preference
        if any(value is not None for value in transform.values()):
            blocks["transform"] = transform
        if spec.has_model:
            blocks |= self.model()
        return blocks | self._method()

    def _placeholder(self) -> float | None:
        """By default the gaps' interpolated level, since X-13's own 1e9 upsets its AICC and its tests."""
        values, gaps = self.data.values, np.isnan(self.data.values)
        if not gaps.any():
            return None
        filled = np.interp(np.flatnonzero(gaps), np.flatnonzero(~gaps), values[~gaps])
        return self.spec.missing_value or (float(np.exp(np.log(filled).mean())) if filled.min() > 0 else 1.0)

    def _span(self, span: Span) -> tuple[str | None, ...]:
        dates = tuple(date and date.label(self.frequency) for date in (span.start, span.end))
        return dates if any(dates) else ()

    def _keep(self, suffix: str, text: str) -> str:
        self.files[f"{self.name}{suffix}"] = text
        return f'"{self.name}{suffix}"'

    def _file(self, suffix: str, axis: Axis, values: Sequence[Floats]) -> Options:
        if self.name is None:
            numbers = np.column_stack(values).ravel().tolist()
            return {"start": axis.start.label(self.frequency), "data": tuple(numbers)}
        rows = zip(
            axis.years.tolist(), axis.periods.tolist(), *(each.tolist() for each in values), strict=True
        )
        text = "".join(" ".join(map(repr, row)) + "\n" for row in rows)
        return {"file": self._keep(f"{suffix}.dat", text), "format": '"datevalue"'}

    def _axis(self, start: Date, values: Sequence[float]) -> Axis:
        return Axis.starting(start, len(values), self.frequency)

    def _priors(self) -> Options:
        priors, method = self.spec.priors, self.spec.method
        if not priors:
            return {}
        if len({prior.permanent for prior in priors}) < len(priors):
            raise SpecError("X-13 takes one set of permanent prior factors and one of temporary ones")
        mode = method.mode if isinstance(method, X11) else None
        additive = mode == "add" if mode else self.spec.transform == "none"
        kinds = tuple("permanent" if prior.permanent else "temporary" for prior in priors)
        files = [
            self._file(f"-{kind}", self._axis(prior.start, prior.values), [np.array(prior.values)])
            for kind, prior in zip(kinds, priors, strict=True)
        ]
        return {
            "type": kinds,
            "mode": ("diff" if additive else "ratio",) * len(kinds),
            "file": tuple(file["file"] for file in files),
            "format": tuple(file["format"] for file in files),
            "start": tuple(prior.start.label(self.frequency) for prior in priors),
        }

    def model(self) -> dict[str, Options]:
        spec = self.spec
        probability = spec.forecast_probability
        blocks = {
            "regression": self._regression(),
            "estimate": _changed(spec.estimation),
            "forecast": {
                "maxlead": spec.forecasts,
                "maxback": spec.backcasts or None,
                "exclude": spec.excluded or None,
                "lognormal": spec.lognormal or None,
                "probability": None if probability == Spec.forecast_probability else probability,
            },
        }
        if isinstance(spec.arima, AutoModel):
            blocks["automdl"] = _changed(spec.arima) | ({"maxdiff": None} if spec.arima.diff else {})
        elif isinstance(spec.arima, PickModel):
            blocks["pickmdl"] = _changed(spec.arima)
            if blocks["pickmdl"].pop("candidates", None):
                listed = " X\n".join(map(str, spec.arima.candidates)) + "\n"
                blocks["pickmdl"]["file"] = self._keep("-candidates.txt", listed)
        else:
            blocks["arima"] = arima_options(spec.arima or Arima(), spec.presets)
        if search := spec.outliers:
            types = search.types or "none"
            blocks["outlier"] = {"types": types, "critical": search.critical, "span": self._span(search.span)}
            blocks["outlier"] |= {
                "method": "addall" if search.add_all else None,
                "criticalalpha": _changed(search).get("level"),
            }
        if not any(map(_is_given, blocks["regression"].values())):
            del blocks["regression"]
        return blocks

    def _regression(self) -> Options:
        spec, tests = self.spec, self.spec.aic_tests or AicTests()
        regressors = [regressor for regressor in spec.regressors if self._applies(regressor)]
        words, declared = _aic_tests(tests, regressors)
        regressors += [regressor for regressor in declared if regressor not in regressors]
        regressors.sort(key=lambda each: _would_mislead(each, spec))
        names = columns.all_names(regressors, self.frequency, leap_year=spec.transform not in ("log", "auto"))
        return self._regressors(regressors, "-regressors") | {
            "b": coefficients(names, spec.presets),
            "aictest": words,
            "aicdiff": tests.threshold or None,
            "tcrate": spec.tc_rate,
            "noapply": tuple("userseasonal" if kind == "seasonal" else kind for kind in spec.unapplied),
            "trendtc": "tc" in spec.in_trend or None,
        }

    def _applies(self, regressor: Regressor) -> bool:
        """The engine leaves out an outlier that lies beyond the data, where X-13 would stop."""
        return design.can_be_estimated(regressor, cut(self.span, self.spec.model_span, "model span"))

    def _regressors(self, regressors: Sequence[Regressor], suffix: str) -> Options:
        users = [each for each in regressors if isinstance(each, columns.UserLike)]
        predefined = columns.in_order(regressors)[: len(regressors) - len(users)]
        options: Options = {"variables": tuple(variable(each, self.frequency) for each in predefined)}
        if not users:
            return options
        own = [each for each in users if isinstance(each, UserRegressor)]
        axes = [self._axis(each.start, each.values) for each in own]
        if own == users and len(set(axes)) == len({each.centring for each in own}) == 1:
            axis, values = axes[0], [np.array(each.values) for each in own]
            options["centeruser"] = {"calendar": "seasonal", "mean": "mean"}.get(own[0].centring)
        else:
            ahead = max(self.spec.forecasts or 0, 3 * self.frequency)
            axes.append(self.span.extended(self.spec.backcasts, ahead))
            first = max(each.first for each in axes)
            axis = Axis(first, min(each.first + each.length for each in axes) - first, self.frequency)
            values = [design.columns(each, axis, self.span)[0].values for each in users]
        return options | {
            "user": _user_names(each.name for each in users),
            "usertype": tuple(_user_type(each, self.spec) for each in users),
            **self._file(suffix, axis, values),
        }

    def _method(self) -> dict[str, Options]:
        spec, method = self.spec, self.spec.method
        if method is None:
            return {}
        if isinstance(method, Seats) and not spec.final:
            blocks = {"seats": _changed(method)}
        elif isinstance(method, X11):
            blocks = {"x11": _changed(method, "regression", "pinned") | {"final": spec.final}}
            blocks["x11"]["sigmavec"] = tuple(map(self._period, method.sigmavec))
            if regression := method.regression:
                names = columns.all_names(
                    regression.regressors, self.frequency, leap_year=method.mode == "add"
                )
                options = _changed(regression, "regressors", "fixed", "outlier_span") | {
                    "span": self._span(regression.span),
                    "critical": regression.critical or None,
                    "b": coefficients(names, (Preset(*each, fixed=True) for each in regression.fixed)),
                    "outlierspan": self._span(regression.outlier_span),
                }
                blocks["x11regression"] = self._regressors(regression.regressors, "-x11regressors") | options
        else:
            what = (
                "final effects under SEATS" if isinstance(method, Seats) else f"{method_name(method)} method"
            )
            raise SpecError(f"X-13 has no {what}, so no spec file can describe this adjustment")
        if force := spec.force:
            blocks["force"] = _changed(force, "decimals") | {
                "type": force.type,
                "round": force.decimals is not None or None,
                "start": None if force.start == 1 else self._period(force.start),
                "mode": "diff" if force.mode == "difference" else None,
            }
        return blocks

    def _period(self, period: int) -> str:
        return MONTHS[period - 1].lower() if self.frequency == 12 else f"q{period}"


def _user_names(names: Iterable[str]) -> tuple[str, ...]:
    """Short and in ASCII. Those that would then be alike, as X-13 compares them, are numbered."""
    taken: dict[str, str] = {}
    for name in names:
        name = stem = re.sub(r'["\s]', "_", _ascii(name))[:_NAME] or "user"
        number = 1
        while name.lower() in taken:
            number += 1
            name = f"{stem[: _NAME - 4]}_{number}"
        taken[name.lower()] = name
    return tuple(name if re.fullmatch(r"[A-Za-z]\w*", name) else f'"{name}"' for name in taken.values())


def _would_mislead(regressor: Regressor, spec: Spec) -> bool:
    """Whether X-13 would give its type to a plain user regressor listed after it."""
    return (
        isinstance(regressor, columns.UserLike) and _user_type(regressor, spec) not in columns.COUNTED_EFFECTS
    )


def _user_type(regressor: columns.UserLike, spec: Spec) -> str:
    if not isinstance(regressor, UserRegressor):
        return "holiday" if isinstance(regressor, Holiday) else "td"
    # X-13 has no such type. An AO goes where a temporary change does.
    if regressor.effect == "tc" and ("ao" in spec.final) != ("tc" in spec.final):
        raise SpecError(f"X-13 has no user regressor of type tc; give {regressor.name} the type ao")
    return "ao" if regressor.effect == "tc" else regressor.effect


def _aic_tests(tests: AicTests, regressors: Sequence[Regressor]) -> tuple[tuple[str, ...], list[Regressor]]:
    """The words of `aictest`, and the candidates that X-13 tries only when they are declared."""
    words: list[str] = []
    declared: list[Regressor] = []
    days, lengths = ([each.name for each in family] for family in (tests.trading_day, tests.length))
    users = {each.name for each in regressors if isinstance(each, columns.UserLike)}
    pairs = (["td", "td1coef"], ["tdnolpyear", "td1nolpyear"])
    counted_on = {each.day if isinstance(each, StockDays) else None for each in tests.trading_day}
    stock = len(counted_on) == 1 and None not in counted_on
    if not (stock or days in ([], *pairs, *([name] for name in columns.TRADING_DAYS))) or len(lengths) > 1:
        raise SpecError(f"X-13 cannot test {', '.join(days + lengths)} against each other")
    if tests.user and set(tests.user) != users:
        raise SpecError(f"X-13 tests all user regressors together ({', '.join(sorted(users))}), not some")
    words += [name.partition("[")[0] for name in days[:1]] + lengths
    if stock or days in (["td"], ["tdnolpyear"]):
        declared += tests.trading_day[:1]
    if tests.easter:
        words.append("easterstock" if tests.easter[0].name.startswith("easterstock") else "easter")
        declared += tests.easter if tests.easter != EASTER_CANDIDATES else ()
    return (*words, *["user"] * bool(tests.user)), declared
