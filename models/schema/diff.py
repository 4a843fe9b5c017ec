"""What differs between two model sets, as data for commands and reports to print."""

from __future__ import annotations

from dataclasses import dataclass

from models.schema.model import REMARKS, Model, shown
from models.schema.model_set import ModelSet

_SETTINGS = ("refresh", "revision_window", "centring_year")
_COMPARED = tuple(key for key in Model.model_fields if key not in ("regressors", *REMARKS))


@dataclass(frozen=True)
class Change:
    """A key with its two values as text. Empty text means that the key was not set."""

    key: str
    before: str
    after: str

    def __str__(self) -> str:
        return f"{self.key}: {self.before or 'default'} -> {self.after or 'default'}"


@dataclass(frozen=True)
class SeriesChange:
    """`before` or `after` is None when only one set has the series. `changes` leaves out the regressors."""

    series: str
    before: Model | None
    after: Model | None
    changes: tuple[Change, ...] = ()
    added: tuple[str, ...] = ()
    removed: tuple[str, ...] = ()

    def lines(self) -> list[str]:
        if self.before is None or self.after is None:
            return [f"new: {self.after}" if self.before is None else f"gone: {self.before}"]
        regressors = {"added": self.added, "removed": self.removed}
        listed = [f"{verb}: {' '.join(names)}" for verb, names in regressors.items() if names]
        return [*map(str, self.changes), *listed]


@dataclass(frozen=True)
class Diff:
    before: str
    after: str
    settings: tuple[Change, ...]
    series: tuple[SeriesChange, ...]
    unchanged: tuple[str, ...]

    def __bool__(self) -> bool:
        return bool(self.settings or self.series)


def diff(before: ModelSet, after: ModelSet) -> Diff:
    """Only what can move a number counts: not names, reasons, notes or the order of regressors."""
    settings = _changes(before, after, _SETTINGS)
    pairs = {
        key: (before.series.get(key, before.default), after.series.get(key, after.default))
        for key in {**after.series, **before.series}
    }
    if before.default and after.default:
        pairs["default"] = before.default, after.default
    found = {key: diff_models(key, *pair) for key, pair in pairs.items()}
    changed = tuple(change for change in found.values() if change)
    return Diff(before.name, after.name, settings, changed, tuple(k for k in found if not found[k]))


def diff_models(series: str, before: Model | None, after: Model | None) -> SeriesChange | None:
    """None when both give the same adjustment."""
    if before is None or after is None:
        return SeriesChange(series, before, after)
    changes = _changes(before, after, _COMPARED)
    added = tuple(name for name in after.regressors if name not in before.regressors)
    removed = tuple(name for name in before.regressors if name not in after.regressors)
    return (
        SeriesChange(series, before, after, changes, added, removed) if changes or added or removed else None
    )


def _changes(before: object, after: object, keys: tuple[str, ...]) -> tuple[Change, ...]:
    values = ((key, shown(getattr(before, key)), shown(getattr(after, key))) for key in keys)
    return tuple(Change(key, old, new) for key, old, new in values if old != new)
