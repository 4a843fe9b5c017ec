"""The ARIMA model or its search, the outlier search and the spans, from their specs."""

from __future__ import annotations

import re
from dataclasses import replace
from typing import Any, cast

from x11.core.axis import Axis, Date
from x11.core.errors import SpecError
from x11.spc.data import Context
from x11.spc.syntax import Block
from x11.spec import Arima, AutoModel, OutlierSearch, PickModel, Preset, Span
from x11.spec.regressors import OutlierKind

_FACTOR = re.compile(r"(\([^()]*\))\s*(\d*)\s*")


def given(**options: Any) -> dict[str, Any]:
    """The options that the file sets, so that the others keep their defaults."""
    return {name: value for name, value in options.items() if value is not None}


def read_span(block: Block, argument: str, within: Axis) -> Span:
    """Two dates, either left out by a comma. An end such as `0.Dec` is the last December of `within`."""
    items = block.items(argument) or [None, None]
    if len(items) != 2:
        raise block.error(argument, "takes two dates; a comma holds the place of one, as in (2012.1, )")
    start, end = (item and block.parse_date(argument, item.text, within.frequency) for item in items)
    if end and end.year == 0:
        end = Date(within.end.year - (end.period > within.end.period), end.period)
    if not within.start <= (start or within.start) <= (end or within.end) <= within.end:
        limits = f"{within.label(0)} to {within.label(within.length - 1)}"
        raise block.error(argument, f"must run forwards and lie within {limits}")
    return Span(start, end)


def _orders(block: Block, argument: str, text: str, frequency: int) -> tuple[Arima, list[str]]:
    """The model, and its factors in the order written, each as the prefix of its parameters' names."""
    text = re.sub(r"\) (?=\d)", ")", " ".join(text.split()))
    factors: dict[str, str] = {}
    third_period = 0
    unstated = iter(("1", str(frequency)))  # as in X-13, whichever periods the other factors state
    for orders, period in _FACTOR.findall(text):
        prefix = {str(frequency): "s", "1": ""}.get(period or next(unstated, "1"), "t")
        if prefix in factors:
            raise block.refusal(argument, text)
        factors[prefix] = orders
        third_period = int(period[:9]) if prefix == "t" else third_period
    regular, seasonal, third = (factors.get(prefix, "(0 0 0)") for prefix in ("", "s", "t"))
    try:
        unread = not factors or _FACTOR.sub("", text).strip()
        arima, other = Arima.parse((text if unread else regular + seasonal)[:200]), Arima.parse(third[:200])
        if other.ar or other.ma:
            arima = replace(arima, third_period=third_period, third_ar=other.ar, third_ma=other.ma)
    except SpecError as error:
        raise block.error(argument, f"cannot be read: {error}") from None
    if other.d:
        raise block.refusal(argument, text)
    return arima, list(factors)


def read_arima(block: Block, frequency: int) -> tuple[Arima, tuple[Preset, ...]]:
    arima, written = (
        _orders(block, "model", block.raw("model"), frequency) if "model" in block else (Arima(), [])
    )
    presets: list[Preset] = []
    for argument in ("ar", "ma"):
        names = [
            name for prefix in written for name in arima.parameter_names if name.startswith(prefix + argument)
        ]
        values = block.coefficients(argument)
        if values and len(values) != len(names):
            raise block.error(argument, f"has {len(values)} values, but {arima} takes {len(names)}")
        presets += [Preset(name, *value) for name, value in zip(names, values, strict=False) if value]
    return arima, tuple(presets)


def _pair(block: Block, argument: str, highest: tuple[int, int]) -> tuple[int, int] | None:
    if argument not in block:
        return None
    regular, seasonal = block.pair(argument, usual=(2, 1))
    if regular not in range(highest[0] + 1) or seasonal not in range(highest[1] + 1):
        raise block.error(argument, f"takes whole numbers from (0 0) to ({highest[0]} {highest[1]})")
    return int(regular), int(seasonal)


def read_automdl(block: Block, context: Context) -> AutoModel:
    if "method" in block:
        english = "is ignored: it belongs to X-12, and X-13 rejects it"
        context.notices.append(block.notice("spc_obsolete", "method", english))
    return AutoModel(
        mixed=block.flag("mixed", True),
        balanced=block.flag("balanced"),
        check_mean=block.flag("checkmu", True),
        accept_default=block.flag("acceptdefault"),
        **given(
            max_order=_pair(block, "maxorder", (4, 2)),
            max_diff=_pair(block, "maxdiff", (2, 1)),
            diff=None if "maxdiff" in block else _pair(block, "diff", (2, 1)),
            ljung_box_limit=block.number("ljungboxlimit", 0, 1),
            reduce_critical=block.number("reducecv", 0, 1),
            arma_limit=block.number("armalimit", 0),
        ),
    )


def read_pickmdl(block: Block, estimate: Block, context: Context) -> PickModel:
    candidates = None
    # Under mode=both X-13 also measures the backcasts' error, but never rejects a model for it.
    block.choice("mode", ("fcst", "both"))
    if name := block.text("file"):
        _, text = context.read(block, name)
        # Models end with X, or with * for the one that serves when none passes.
        models = [model for model in re.split(r"[xX*]", re.sub(r"#.*", "", text)) if model.strip()]
        candidates = tuple(_orders(block, "file", model, context.frequency)[0] for model in models)
        if not candidates:
            raise block.error("file", "lists no model")
    return PickModel(
        out_of_sample=block.flag("outofsample", estimate.flag("outofsample")),
        **given(
            candidates=candidates,
            method=block.choice("method", ("first", "best")),
            identify=block.choice("identify", ("first", "all")),
            forecast_limit=block.number("fcstlim", 0, 100),
            q_limit=block.number("qlim", 0, 100),
            overdifferencing=block.number("overdiff", 0, 1),
        ),
    )


def read_outlier(block: Block, model_axis: Axis) -> OutlierSearch | None:
    words = block.choices("types", ("ao", "ls", "tc", "all", "none")) or ["ao", "ls"]
    types = [cast(OutlierKind, kind.upper()) for kind in ("ao", "ls", "tc") if {kind, "all"} & set(words)]
    values = [item and block.parse_number("critical", item) for item in block.items("critical")]
    if len(values) > 3 or any(value is not None and value <= 0 for value in values):
        raise block.error("critical", "takes one positive value, or one each for AO, LS and TC")
    ao, ls, tc = [*values, None, None, None][:3]
    span = read_span(block, "span", model_axis)
    add_all = block.choice("method", ("addone", "addall")) == "addall"
    critical = (ao, ls, tc) if len(values) > 1 else ao
    level = block.number("criticalalpha", 1e-9, 0.1) or 0.05
    return OutlierSearch(tuple(types), critical, span, add_all, level) if types else None
