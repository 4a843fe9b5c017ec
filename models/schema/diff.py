"""What differs between two model sets, as data for commands and reports to print."""

from __future__ import annotations

from dataclasses import dataclass

from models.schema.model import REMARKS, Model, shown
from models.schema.model_set import ModelSet

_SETTINGS = ("refresh", "revision_window", "centring_year")
_COMPARED = tuple(key for key in Model.model_fields if key not in ("regressors", *REMARKS))


@dataclass(frozen=True)
class Change:
    """A key with its two values as text. Empty text means that the key was not set.

    Example:
        >>> print(Change("henderson", "", "13"))
        henderson: default -> 13
    """

    key: str
    before: str
    after: str

    def __str__(self) -> str:
        return f"{self.key}: {self.before or 'default'} -> {self.after or 'default'}"


@dataclass(frozen=True)
class SeriesChange:
    """How one series' model differs between two sets.

    Attributes:
        before, after: One is None when only the other set has the series.
        changes: Every key that differs, but the regressors.
        added, removed: The regressors.

    Example:
        >>> old = Catalogue().model_set("pim-es-2023")
        >>> model = old.series["pim.geral.es"].with_outliers(["LS2008.Nov"])
        >>> diff(old, old.replace(series=old.series | {"pim.geral.es": model})).series[0].lines()
        ['removed: LS2015.Nov']
    """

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
    """What `diff` found. It is true when anything differs.

    Attributes:
        before, after: The sets' names.
        settings: The changes to keys of the whole set.
        series, unchanged: The series whose models differ, and the ids of the others.

    Example:
        >>> old = Catalogue().model_set("pim-es-2023")
        >>> bool(diff(old, old.replace(name="copy")))
        False
    """

    before: str
    after: str
    settings: tuple[Change, ...]
    series: tuple[SeriesChange, ...]
    unchanged: tuple[str, ...]

    def __bool__(self) -> bool:
        return bool(self.settings or self.series)


def diff(before: ModelSet, after: ModelSet) -> Diff:
    """Compare two model sets. Only what can move a number counts: not names, notes or regressors' order.

    Example:
        >>> old = Catalogue().model_set("pim-es-2023")
        >>> print(*diff(old, old.replace(refresh="fixed")).settings)
        refresh: concurrent -> fixed
    """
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
    change = SeriesChange(series, before, after, changes, added, removed)
    return change if changes or added or removed else None


def _changes(before: object, after: object, keys: tuple[str, ...]) -> tuple[Change, ...]:
    values = ((key, shown(getattr(before, key)), shown(getattr(after, key))) for key in keys)
    return tuple(Change(key, old, new) for key, old, new in values if old != new)
