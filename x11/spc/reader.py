"""From a spec file to a series and a `Spec`, with X-13's defaults."""

from __future__ import annotations

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Literal, get_args

import numpy as np

from x11.core.axis import Axis, Date, Table
from x11.core.errors import SpecError
from x11.core.notices import Message
from x11.core.series import usable
from x11.regarima.design import carries_leap_year
from x11.spc import vocabulary
from x11.spc.composite import Total
from x11.spc.data import Context, nth, read_data
from x11.spc.departures import departures
from x11.spc.faults import PLACEHOLDER, x13_faults
from x11.spc.files import read_text
from x11.spc.read_diagnostics import COMPONENT_HISTORIES, Checks, read_checks
from x11.spc.read_method import read_force, read_seats, read_x11
from x11.spc.read_model import given, read_arima, read_automdl, read_outlier, read_pickmdl, read_span
from x11.spc.read_regression import read_aic_tests, read_coefficients, read_regressors
from x11.spc.syntax import Block, SpcError, Token, parse, shorten
from x11.spc.table_names import SHORT_NAMES
from x11.spec import (
    X11,
    Arima,
    AutoModel,
    Estimation,
    PickModel,
    Predefined,
    Preset,
    PriorFactors,
    Seats,
    Span,
    Spec,
)
from x11.spec.model import cut
from x11.spec.whole import Transform, Unapplied

if TYPE_CHECKING:
    import pandas as pd

MISSING_CODE = -99999.0
_MODELS = ("arima", "automdl", "pickmdl")
_NEED_A_MODEL = ("regression", "estimate", "outlier", "check", "forecast", "seats")
_X11_SPECS = ("x11", "x11regression", "slidingspans")
_LONGEST_FORECAST = 1200
_UNAPPLIED: Mapping[str, Unapplied] = {
    "userseasonal" if kind == "seasonal" else kind: kind for kind in get_args(Unapplied)
}


class SpcNotice(UserWarning):
    """Something in a spec file was ignored or guessed.

    Example:
        >>> import warnings
        >>> with warnings.catch_warnings(action="error", category=SpcNotice):
        ...     again, spec = read_spc(write_spc("pim.spc", series))
    """


@dataclass(frozen=True, eq=False)
class SpecFile:
    """A spec file as read: the adjustment that it describes, and the output that it asks for."""

    #: With NaN in its gaps, and not yet cut to the spec's span.
    table: Table
    name: str
    spec: Spec
    #: (spec, short table name) for each table under `save=`.
    saves: tuple[tuple[str, str], ...]
    checks: Checks
    notices: tuple[str, ...]
    #: The spec file and every file that it names.
    sources: tuple[Path, ...]
    #: By name. A spec that the file lacks reads as an empty one.
    blocks: Mapping[str, Block]

    @property
    def series(self) -> pd.Series[float]:
        import pandas as pd

        if (period := self.table.axis.frequency) not in (4, 12):
            raise self.blocks["series"].error("period", f"is {period}: only the command dessaz x13 takes it")
        return pd.Series(self.table.values, self.table.axis.index(), name=self.name)

    @property
    def observed(self) -> Table:
        """As in X-13, a model estimates missing values at the ends too."""
        span = cut(self.table.axis, self.spec.span, "span")
        trimmed = usable(self.table, span)
        return Table(span, self.table.on(span)) if self.spec.has_model else trimmed


class _Blocks(dict[str, Block]):
    """A spec that the file lacks reads as an empty one."""

    def __missing__(self, name: str) -> Block:
        return Block("", name, 0)


def read_spc(path: str | PathLike[str]) -> tuple[pd.Series[float], Spec]:
    """The series and the spec of an X-13 spec file, ready for `adjust`.

    Data files are looked for beside it, then in the working folder. Notices come as `SpcNotice` warnings.

    Raises:
        SpcError: With the file and line of a mistake, or of an option that we lack.

    Example:
        >>> again, spec = read_spc(write_spc("pim.spc", series, Spec("log", AIRLINE)))
        >>> print(spec.arima)
        (0 1 1)(0 1 1)
    """
    loaded = load(Path(path))
    for notice in loaded.notices:
        warnings.warn(notice, SpcNotice, stacklevel=2)
    return loaded.series, loaded.spec


def load(
    path: Path,
    *,
    folders: Sequence[Path] | None = None,
    data_file: str | None = None,
    total: Total | None = None,
) -> SpecFile:
    """`data_file` stands for the series' own, as in a data metafile. `total` gathers a composite's parts."""
    blocks = _Blocks(parse(str(path), read_text(path)))
    context = Context(folders or (path.parent, Path()))
    for block in blocks.values():
        context.notices += vocabulary.check(block)
    total, saves = total or Total(), _saves(blocks)
    if "composite" in blocks and blocks.setdefault("series", blocks["composite"]) is not blocks["composite"]:
        raise blocks["composite"].error(None, "and series exclude each other")
    if "series" not in blocks:
        raise SpcError(f"{path}: there is no series{{...}} spec")
    if data_file:
        blocks["series"].values.pop("data", None)
        blocks["series"].values["file"] = [Token("text", data_file, blocks["series"].line)]
    for rivals in (_MODELS, ("x11", "seats"), ("x11regression", "seats")):
        present = [name for name in blocks if name in rivals]
        if len(present) > 1:
            raise blocks[present[1]].error(None, f"and {present[0]} exclude each other")
    table = total.series(blocks["composite"]) if "composite" in blocks else _series(blocks["series"], context)
    context.frequency, context.start, axis = table.axis.frequency, table.axis.start, table.axis
    span = read_span(blocks["series"], "span", axis)
    context.span = cut(axis, span, "span")
    within_span = Table(context.span, table.on(context.span))
    total.join(blocks["series"], within_span)
    try:
        spec = _spec(blocks, context, span)
    except SpcError:
        raise
    except SpecError as error:
        raise SpcError(f"{path}: {error}") from None
    if np.isnan(table.values).any():
        spec = replace(spec, missing_value=blocks["series"].number("missingval", 1e-9) or PLACEHOLDER)
    for fault in x13_faults(spec):
        english = "{file}: the results may differ from X-13's, because {fault}"
        context.notices.append(Message("spc_x13_fault", english, file=str(path), fault=fault))
    context.notices += departures(blocks, spec, within_span)
    checks, sources = read_checks(blocks, context), (path, *context.sources)
    name = blocks["series"].text("name") or path.stem
    return SpecFile(table, name, spec, saves, checks, tuple(context.notices), sources, blocks)


def _series(block: Block, context: Context) -> Table:
    period = block.integer("period", 1, 12)
    context.frequency = period or 12
    data = read_data(block, context)
    if period and data.frequency not in (None, period):
        raise block.error("period", f"is {period}, but the file says {data.frequency}")
    context.frequency, context.start = data.frequency or context.frequency, data.start or Date(1, 1)
    code = block.number("missingcode")
    values = data.values[:, 0]
    values = np.where(values == (MISSING_CODE if code is None else code), np.nan, values)
    axis = Axis.starting(context.start, len(values), context.frequency)
    if context.start.year < 1 or axis.end.year > 9999:
        raise block.error("start", "puts the series outside the years 1 to 9999")
    return Table(axis, values / 10.0 ** (block.integer("divpower", -9, 9) or 0))


def _spec(blocks: _Blocks, context: Context, span: Span) -> Spec:
    model_span = read_span(blocks["series"], "modelspan", context.span)
    transform = _transform(blocks["transform"])
    method = _method(blocks, context)
    _include_model_file(blocks, context)
    has_model = _has_model(blocks)
    regression, forecast, estimate = blocks["regression"], blocks["forecast"], blocks["estimate"]
    regressors = read_regressors(regression, context)
    arima, presets = _arima(blocks, context)
    presets += read_coefficients(
        regression, regressors, context.frequency, leap_year=transform not in ("log", "auto")
    )
    outliers = read_outlier(blocks["outlier"], cut(context.span, model_span, "model span"))
    stock = blocks["series"].choice("type", ("flow", "stock")) == "stock"
    rate_holder = regression if "tcrate" in regression else blocks["outlier"]
    if "tcrate" in regression and "tcrate" in blocks["outlier"]:
        raise blocks["outlier"].error("tcrate", "is also given in regression")
    forecasts = forecast.integer("maxlead", 0, _LONGEST_FORECAST)
    if isinstance(method, Seats) and (forecasts is not None or context.frequency < 4):
        forecasts = max(forecasts or 0, 12, 3 * context.frequency)
    excluded = forecast.integer("exclude", 0, _LONGEST_FORECAST) or 0
    if excluded and method:
        english = "is ignored, as in X-13: an adjustment needs forecasts from the end of the series"
        context.notices.append(forecast.notice("spc_no_exclude", "exclude", english))
    log_penalty = blocks["transform"].number("aicdiff")
    mode = method.mode if isinstance(method, X11) else None
    if mode and transform == "auto":
        raise blocks["x11"].error("mode", "cannot be set under transform{function=auto}, which chooses it")
    if isinstance(method, Seats) and "td" in regression.choices("noapply", _UNAPPLIED):
        raise regression.refusal("noapply", "td under seats")
    in_trend: dict[Literal["tc", "temporary"], bool] = {
        "tc": regression.flag("trendtc"),
        "temporary": blocks["transform"].flag("temppriortrend"),
    }
    spec = Spec(
        transform=transform,
        arima=arima if has_model else None,
        regressors=regressors,
        outliers=outliers if "outlier" in blocks else None,
        forecasts=0 if method is None and has_model and "forecast" not in blocks else forecasts,
        backcasts=forecast.integer("maxback", 0, _LONGEST_FORECAST) or 0,
        method=method,
        aic_tests=read_aic_tests(regression, regressors, context.frequency, stock=stock),
        presets=_fixed(estimate, presets, arima),
        estimation=_estimation(estimate),
        span=span,
        model_span=model_span,
        priors=_priors(blocks["transform"], context, mode == "add" if mode else transform == "none"),
        prior_length=_prior_length(blocks["transform"], context.frequency),
        force=read_force(blocks["force"], blocks["series"], context.frequency) if method else None,
        constant=blocks["transform"].number("constant", 0) or 0.0,
        unapplied=tuple(_UNAPPLIED[word] for word in regression.choices("noapply", _UNAPPLIED)),
        in_trend=tuple(kind for kind, asked in in_trend.items() if asked and isinstance(method, X11)),
        lognormal=forecast.flag("lognormal"),
        excluded=0 if method else excluded,
        final=tuple(dict.fromkeys(blocks["x11"].choices("final", ("ao", "ls", "tc", "user")))),
        tc_rate=rate_holder.number("tcrate", 1e-9, 1 - 1e-9),
        **given(
            log_preference=None if log_penalty is None else -log_penalty,
            forecast_probability=forecast.number("probability", 1e-9, 1 - 1e-9),
        ),
    )
    return _with_month_lengths(spec, blocks) if isinstance(method, X11) and method.type == "trend" else spec


def _estimation(block: Block) -> Estimation:
    return Estimation(
        block.number("tol", 1e-300) or Estimation.tolerance,
        block.integer("maxiter", 1, 10**6) or Estimation.max_iterations,
        block.choice("exact", ("arma", "ma", "none")) or "arma",
    )


def _with_month_lengths(spec: Spec, blocks: _Blocks) -> Spec:
    """With no seasonal to absorb them, X-13's `td` takes out the months' whole lengths, not the leap year."""
    tested = spec.aic_tests.trading_day if spec.aic_tests else ()
    days = [each for each in spec.regressors + tested if carries_leap_year(each)]
    if not days:
        return spec
    if tested or spec.transform == "auto" or not isinstance(days[0], Predefined):
        raise blocks["x11"].refusal("type", "trend with td tested, or in regimes")
    plain = Predefined("tdnolpyear" if days[0].name == "td" else "td1nolpyear")
    regressors = tuple(plain if each == days[0] else each for each in spec.regressors)
    if spec.transform == "log":
        return replace(spec, regressors=regressors, prior_length="lom")
    return replace(spec, regressors=(*regressors, Predefined("lom")))


def _has_model(blocks: _Blocks) -> bool:
    if "arima" in blocks and "model" not in blocks["arima"]:
        raise blocks["arima"].error(None, "needs a model, such as model=(0 1 1)(0 1 1)")
    if any(name in blocks for name in _MODELS):
        return True
    for name in blocks:
        if name in _NEED_A_MODEL:
            raise blocks[name].error(None, "needs a model: add arima{model=...}, automdl{} or pickmdl{}")
    # X-13 then fits white noise.
    return "identify" in blocks


def _transform(block: Block) -> Transform | float | None:
    if "power" in block:
        power = block.number("power", -9, 9)
        return "log" if power == 0 else "none" if power == 1 else power
    function: Transform | None = block.choice("function", get_args(Transform))
    return function


def _method(blocks: _Blocks, context: Context) -> X11 | Seats | None:
    holders = [blocks[name] for name in ("series", "forecast", "x11", "seats")]
    append = {name: any(each.flag(name) for each in holders) for name in ("appendfcst", "appendbcst")}
    if "seats" in blocks:
        if context.frequency == 1:
            raise blocks["seats"].error(None, "needs more than one period a year")
        return read_seats(blocks["seats"], append)
    estimates = {text.lower() for text in blocks["history"].texts("estimates")} or {"sadj"}
    revised = "history" in blocks and estimates.intersection(COMPONENT_HISTORIES)
    if revised or any(name in blocks for name in _X11_SPECS):
        with (blocks["x11"] if "x11" in blocks else blocks["series"]).blamed():
            return read_x11(blocks["x11"], blocks.get("x11regression"), context, append)
    return None


def _arima(blocks: _Blocks, context: Context) -> tuple[Arima | AutoModel | PickModel, tuple[Preset, ...]]:
    if "automdl" in blocks:
        return read_automdl(blocks["automdl"], context), ()
    if "pickmdl" in blocks:
        return read_pickmdl(blocks["pickmdl"], blocks["estimate"], context), ()
    return read_arima(blocks["arima"], context.frequency)


def _include_model_file(blocks: _Blocks, context: Context) -> None:
    """`estimate{file=...}` names a saved `.mdl`, which holds a regression spec and an arima spec."""
    name = blocks["estimate"].text("file")
    if name is None:
        return
    for other in ("regression", *_MODELS):
        if other in blocks:
            raise blocks[other].error(None, "cannot stand beside a model read with estimate{file}")
    for block in parse(*context.read(blocks["estimate"], name)).values():
        if block.name not in ("regression", "arima"):
            raise block.error(None, "does not belong in a model file")
        context.notices += vocabulary.check(block)
        blocks[block.name] = block


def _fixed(block: Block, presets: tuple[Preset, ...], arima: object) -> tuple[Preset, ...]:
    fix = block.choice("fix", ("nochange", "none", "arma", "reg", "all"))
    if fix in (None, "nochange") or "file" not in block:
        return presets
    arma = arima.parameter_names if isinstance(arima, Arima) else ()
    return tuple(
        replace(each, fixed=fix in ("all", "arma" if each.name in arma else "reg")) for each in presets
    )


def _prior_length(block: Block, frequency: int) -> Literal["lom", "loq", "lpyear"] | None:
    word = block.choice("adjust", ("none", "lom", "loq", "lpyear"))
    if word in ("lom", "loq"):
        return "lom" if frequency == 12 else "loq"
    return "lpyear" if word == "lpyear" else None


def _priors(block: Block, context: Context, additive: bool) -> tuple[PriorFactors, ...]:
    if "data" not in block and "file" not in block:
        return ()
    types = block.choices("type", ("permanent", "perm", "temporary", "temp")) or ["permanent"]
    files, formats = len(block.texts("file")), [text.lower() for text in block.texts("format")]
    if len({kind[0] for kind in types}) < len(types) or files > len(types):
        raise block.error("type", "must name one permanent and one temporary set of factors, or just one")
    modes = block.choices("mode", ("percent", "ratio", "diff"))
    priors = []
    for number, kind in enumerate(types):
        data = read_data(block, context, 1, number) if files > 1 else read_data(block, context, len(types))
        values = data.values[:, 0 if files > 1 else number]
        saved = nth(formats or ["free"], number) in ("x12save", "x13save")
        mode = nth(modes or ["diff" if additive else "ratio" if saved else "percent"], number)
        if additive and mode != "diff":
            raise block.error("mode", f"is {mode}, but an additive adjustment takes differences (mode=diff)")
        if not additive and mode != "ratio":
            values = values / 100 if mode == "percent" else np.exp(np.clip(values, -700, 700))
        priors.append(PriorFactors(data.start or context.start, tuple(values.tolist()), kind[0] == "p"))
    return tuple(priors)


def _saves(blocks: _Blocks) -> tuple[tuple[str, str], ...]:
    saves = []
    for block in blocks.values():
        for token in block.tokens("save"):
            short = SHORT_NAMES.get(block.name, {}).get(token.text.lower())
            if short is None:
                raise block.error(
                    "save", f"has {shorten(token.text)}, which this spec cannot save", token.line
                )
            saves.append((block.name, short))
    return tuple(dict.fromkeys(saves))
