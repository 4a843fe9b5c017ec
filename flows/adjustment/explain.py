"""Why a series moved between two releases.

The way from the old figures to the new is walked in four steps, each of which changes one thing:

1. raw data: the old model, with nothing estimated again, on the revised values of the old months;
2. new months: the same, with the new months added;
3. re-estimation: the old model set, as a run under it would have gone;
4. model change: the new release.

Each part is the difference between two neighbouring steps, so the parts sum to the whole.
"""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from flows.adjustment.batch import Work, adjust_by, adjust_month, cut, recall, table_of, with_parts
from flows.adjustment.following import same_in_essence
from flows.adjustment.refresh import unchanged
from flows.store import Edition, Entry, Store
from models import ModelSet, Total
from models.schema.diff import diff_models
from reports.release import RevisionSplit
from reports.release.series import Details, month_ordinal, rescaling
from x11.core.axis import Axis, Floats, Table
from x11.stats.changes import rates

PARTS = ("raw_data", "new_months", "reestimation", "model_change")
_FILTERS = {"seasonal_filter": "seasonal filter", "henderson": "Henderson filter"}
# Sums of multiples of this step have no rounding error.
_GRID = 2.0**-40


@dataclass(frozen=True, eq=False)
class Explanation:
    series: str
    against: str
    #: The months that both releases have.
    axis: Axis
    #: Five rows along `axis`: the old figures, then those after each of `PARTS`.
    levels: Floats
    #: Whether rates are in percent. They are differences for a series that is not positive.
    percent: bool
    #: What the re-estimation and the change of model did, in words.
    reestimated: tuple[str, ...]
    changed: tuple[str, ...]
    outliers_added: tuple[str, ...]
    outliers_dropped: tuple[str, ...]
    #: Whether either release printed the source's own figures, whose revision we can only guess at.
    borrowed: bool = False

    @property
    def splits(self) -> bool:
        """Whether a bulletin may give the parts as the causes of the rate's revision."""
        return self.percent and not self.borrowed

    @property
    def rates(self) -> Floats:
        """Like `levels`. The first month has none."""
        steps = np.array([[np.nan, *rates(row, percent=self.percent)] for row in self.levels])
        return np.asarray(np.round(steps / _GRID) * _GRID, dtype=np.float64)

    def newest_rate(self) -> RevisionSplit:
        steps = self.rates[:, -1]
        return RevisionSplit(
            self.axis.label(self.axis.length - 1),
            before=float(steps[0]),
            after=float(steps[-1]),
            **dict(zip(PARTS, np.diff(steps).tolist(), strict=True)),
            outliers_added=self.outliers_added,
            outliers_dropped=self.outliers_dropped,
        )


def explain(
    store: Store, new: Edition, series: Collection[str], against: str | None = None
) -> dict[str, Explanation]:
    """Each series against `against`, or else against its last published release, if it had one."""
    wanted = {key: against or entry.previous for key, entry in new.entries.items() if key in series}
    found: dict[str, Explanation] = {}
    for release in dict.fromkeys(filter(None, wanted.values())):
        keys = [key for key in wanted if wanted[key] == release]
        old = store.edition(release, ())
        keys = [key for key in keys if key in old.publication.series]
        found |= _between(
            store, store.edition(release, with_parts(old.publication, old.models, keys)), new, keys
        )
    return {key: found[key] for key in wanted if key in found}


def _between(store: Store, old: Edition, new: Edition, series: Collection[str]) -> dict[str, Explanation]:
    keys = [key for key in series if key in old.entries]
    then = _raw(old.entries)
    now = _raw({key: new.entries.get(key, entry) for key, entry in old.entries.items()})
    # The old coefficients are in the old base, so the steps are walked in it.
    scales = {key: _scale(entry, now[key]) for key, entry in old.entries.items()}
    now = {key: values / scales[key] for key, values in now.items()}
    revised = {key: now[key].reindex(values.index) for key, values in then.items()}
    work = Work(new.id, new.reference, old.publication, old.models, now, inferred=old.inferred)
    recipes = {
        key: unchanged("concurrent" if entry.inferred else old.models.refresh, entry)
        for key, entry in old.entries.items()
    }
    held = [
        adjust_by(replace(work, original=cut(data, new.reference)), recipes).entries
        for data in (then, revised, now)
    ]
    changed = {key: found for key in keys if (found := _model_changes(old, new, key))}
    rerun: Mapping[str, Entry] = {}
    if changed:
        earlier = old.reference < new.reference
        basis = recall(store, {key: old.id if earlier else entry.basis for key, entry in old.entries.items()})
        rerun = adjust_month(work, {}, basis).entries
    explained = {}
    for key in keys:
        middle = rerun.get(key) if key in changed else new.entries[key]
        steps = [*(each.get(key) for each in held), middle]
        if explanation := _explanation(key, old, new, steps, changed.get(key, ()), scales[key]):
            explained[key] = explanation
    return explained


def _explanation(
    key: str, old: Edition, new: Edition, steps: list[Entry | None], changes: tuple[str, ...], scale: float
) -> Explanation | None:
    first, last = old.entries[key], new.entries[key]
    shared = np.intersect1d(first.figures.axis.ordinals, last.figures.axis.ordinals)
    if shared.size < 2:
        return None
    axis = Axis(int(shared[0]), shared.size)

    def values(entry: Entry | None) -> Floats:
        if entry is None:
            return np.full(axis.length, np.nan)
        return Table(entry.figures.axis, entry.figures.published).over(axis)

    before, after, start = values(first), values(last), values(steps[0])
    window = new.models.revision_window
    closed = (before == after) & (
        window is not None and axis.ordinals < month_ordinal(new.reference) - window
    )
    # Steps are measured from the old model's own output, so that unchanged data give exactly zero.
    levels = [before]
    for step in steps[1:]:
        moved = (before + (values(step) - start)) * scale
        levels.append(np.where(closed | np.isnan(moved), levels[-1], moved))
    levels[3] = levels[3] if changes else after
    table = np.array([*levels, after])
    middle = steps[3] or first
    reestimated = [*_differences(first.details, middle.details)]
    if None in steps:
        reestimated.append("the old model could not be run on the new data; its share falls to the next part")
    came, went = _outlier_changes(first.details, last.details)
    borrowed = first.figures.borrowed or last.figures.borrowed
    remodelled = (*changes, *_differences(middle.details, last.details))
    return Explanation(
        key, old.id, axis, table, bool(table.min() > 0), tuple(reestimated), remodelled, came, went, borrowed
    )


def _raw(entries: Mapping[str, Entry]) -> dict[str, pd.Series[float]]:
    return {
        key: pd.Series(entry.figures.original, entry.figures.axis.index()) for key, entry in entries.items()
    }


def _scale(old: Entry, now: pd.Series[float]) -> float:
    factor = rescaling(old.figures, table_of(now))
    return factor if factor > 0 else 1.0


def _model_changes(old: Edition, new: Edition, key: str) -> tuple[str, ...]:
    one, other, found = old.models, new.models, []
    before, after = old.entries[key], new.entries[key]
    if before.inferred or after.inferred:
        was, is_now = before.inferred or one.model(key), after.inferred or other.model(key)
        if not same_in_essence(was, is_now):
            found.append(f"{_named(before, one, key)} gave way to {_named(after, other, key)}".rstrip(","))
    else:
        parts = with_parts(old.publication, one, [key])
        alike = all(part in new.publication.series and _same_model(one, other, part) for part in parts)
        # A new set ends what a refresh policy carried over, even where its models are the same.
        renewed = one.name != other.name and (one.refresh, other.refresh) != ("concurrent", "concurrent")
        if not alike or renewed or one.revision_window != other.revision_window:
            found.append(f"model set {one.name} gave way to {other.name}")
        if _sums(old, parts) != _sums(new, parts):
            found.append("the publication changed the parts or the weights of the total")
    found += [
        f"{each.release} printed the official figures, for want of a model that gives them"
        for each in (before, after)
        if each.figures.borrowed
    ]
    if old.engine_version != new.engine_version:
        found.append(f"engine version {old.engine_version} gave way to {new.engine_version}")
    return tuple(found)


def _same_model(one: ModelSet, other: ModelSet, series: str) -> bool:
    return diff_models(series, one.model(series), other.model(series)) is None


def _sums(edition: Edition, series: Collection[str]) -> list[Total]:
    """The declared totals among `series` that are summed from their parts."""
    totals = (total for total in edition.publication.totals if total.series in series)
    return [total for total in totals if edition.models.model(total.series).aggregation == "indirect"]


def _named(entry: Entry, models: ModelSet, key: str) -> str:
    if entry.inferred:
        return f"the inferred model {entry.inferred.ordinary.with_outliers(())}"
    return f"the model of {models.name}, {models.model(key).with_outliers(())},"


def _outlier_changes(before: Details, after: Details) -> tuple[tuple[str, ...], tuple[str, ...]]:
    old, new = (
        (*d.model.listed_outliers, *d.model.found_outliers) if d.model else () for d in (before, after)
    )
    return tuple(name for name in new if name not in old), tuple(name for name in old if name not in new)


def _differences(before: Details, after: Details) -> list[str]:
    came, went = _outlier_changes(before, after)
    found = [f"outlier {name} came" for name in came] + [f"outlier {name} went" for name in went]
    old, new = _choices(before), _choices(after)
    return found + [
        f"{name} {old[name]} became {new[name]}" for name in old if new.get(name, old[name]) != old[name]
    ]


def _choices(details: Details) -> dict[str, object]:
    choices: dict[str, object] = {"method": details.method, "mode": details.mode}
    choices |= {name: details.decisions[key] for key, name in _FILTERS.items() if key in details.decisions}
    if model := details.model:
        choices |= {"ARIMA": model.arima, "regressors": f"[{' '.join(sorted(model.regressors))}]"}
        if model.holidays:
            choices["the holidays' centring year"] = model.holidays[0].last_year
    return choices
