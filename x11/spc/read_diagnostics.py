"""The options of `check{}`, `slidingspans{}` and `history{}`, which never move the adjustment."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from x11.core.axis import Date
from x11.spc.data import Context
from x11.spc.read_model import given
from x11.spc.syntax import Block

#: What `history{estimates}` can follow. Only the first five need a decomposition.
COMPONENT_HISTORIES = ("sadj", "sadjchng", "trend", "trendchng", "seasonal")
_MODEL_HISTORIES = ("aic", "fcst", "arma", "td")
_LONGEST_LAG = 120


@dataclass(frozen=True)
class Checks:
    """`spans` and `history` are the arguments of those diagnostics; None when the file does not ask."""

    max_lag: int | None
    spans: Mapping[str, Any] | None
    #: Whether the spans of an additive adjustment are saved in percent, and not as differences.
    additive_percent: bool
    history: Mapping[str, Any] | None
    #: For each quantity that the history follows, the lags at which it is compared too.
    followed: Mapping[str, tuple[int, ...]]
    #: Where the tables of revisions end, and whether forecast errors are on the model's scale.
    history_end: Date | None
    transformed_errors: bool


def read_checks(blocks: Mapping[str, Block], context: Context) -> Checks:
    followed = _followed(blocks["history"], context) if "history" in blocks else {}
    return Checks(
        max_lag=blocks["check"].integer("maxlag", 1, 10_000),
        spans=_spans(blocks["slidingspans"], context.frequency) if "slidingspans" in blocks else None,
        additive_percent=blocks["slidingspans"].choice("additivesa", ("difference", "percent")) == "percent",
        history=_history(blocks, context.frequency, followed) if followed else None,
        followed=followed,
        history_end=blocks["history"].date("endtable", context.frequency),
        transformed_errors=blocks["history"].flag("transformfcst"),
    )


def _spans(block: Block, frequency: int) -> Mapping[str, Any]:
    return given(
        length=block.integer("length", 3 * frequency, 10_000),
        count=block.integer("numspans", 2, 4),
        start=block.date("start", frequency),
        factor_threshold=block.number("cutseas", 0),
        change_threshold=block.number("cutchng", 0),
        refit=block.choice("fixmdl", ("yes", "no", "clear")) in ("no", "clear"),
    )


def _lags(block: Block, argument: str) -> tuple[int, ...]:
    lags = block.numbers(argument)
    if not all(lag.is_integer() and 1 <= lag <= _LONGEST_LAG for lag in lags):
        raise block.error(argument, f"takes whole numbers from 1 to {_LONGEST_LAG}")
    return tuple(sorted(set(map(int, lags))))


def _followed(block: Block, context: Context) -> dict[str, tuple[int, ...]]:
    asked = block.choices("estimates", (*COMPONENT_HISTORIES, *_MODEL_HISTORIES)) or ["sadj"]
    lags = {"sadj": _lags(block, "sadjlags"), "trend": _lags(block, "trendlags")}
    lags["fcst"] = _lags(block, "fstep") or tuple({1: None, context.frequency: None})
    if "fcst" in asked and lags["fcst"][0] > 1:
        english = "lacks 1, so X-13 loses the first forecast of each lead; we keep it"
        context.notices.append(block.notice("spc_first_forecast", "fstep", english))
    return {name: lags.get(name.removesuffix("chng"), ()) for name in asked}


def _history(
    blocks: Mapping[str, Block], frequency: int, followed: Mapping[str, object]
) -> Mapping[str, Any]:
    block, last = blocks["history"], (blocks["series"].items("modelspan") or [None])[-1]
    end = last and blocks["series"].parse_date("modelspan", last.text, frequency)
    return {
        "start": block.date("start", frequency),
        "refit": not block.flag("fixmdl"),
        "of_model": any(name in _MODEL_HISTORIES for name in followed),
        "yearly": end.period if end and end.year == 0 else None,
    }
