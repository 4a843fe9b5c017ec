"""The options of `check{}`, `slidingspans{}` and `history{}`, which never move the adjustment."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from x11.spc.data import Context
from x11.spc.read_model import given
from x11.spc.syntax import Block

#: What `history{estimates}` can follow. Only the first five need a decomposition, and we have only those.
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


def read_checks(blocks: Mapping[str, Block], context: Context) -> Checks:
    followed = _followed(blocks["history"], context) if "history" in blocks else {}
    return Checks(
        max_lag=blocks["check"].integer("maxlag", 1, 10_000),
        spans=_spans(blocks["slidingspans"], context.frequency) if "slidingspans" in blocks else None,
        additive_percent=blocks["slidingspans"].choice("additivesa", ("difference", "percent")) == "percent",
        history=_history(blocks["history"], context.frequency, followed) if followed else None,
        followed=followed,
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
    if lacking := [name for name in asked if name in _MODEL_HISTORIES]:
        context.notices.append(
            block.notice(
                "spc_no_history",
                "estimates",
                "has {names}, of which no history is made",
                names=", ".join(lacking),
            )
        )
    lags = {"sadj": _lags(block, "sadjlags"), "trend": _lags(block, "trendlags")}
    return {name: lags.get(name.removesuffix("chng"), ()) for name in asked if name not in lacking}


def _history(block: Block, frequency: int, followed: Mapping[str, tuple[int, ...]]) -> Mapping[str, Any]:
    return {
        "start": block.date("start", frequency),
        "lags": sorted({lag for lags in followed.values() for lag in lags}),
        "refit": not block.flag("fixmdl"),
    }
