"""What a run must say when the model set is no longer the source's."""

from __future__ import annotations

import shlex
from collections.abc import Iterator, Mapping
from pathlib import Path

from flows.adjustment.batch import Work
from flows.adjustment.following import are_many, same_in_essence
from flows.runtime.home import Home
from flows.store import Edition, Entry
from models import Catalogue, Model, write
from models.catalogue.adoption import free_name
from reports.release import Concern
from x11.core.notices import Message, Value

#: A distance beyond the rounding of figures with one decimal, in index points.
_DEPARTED = 0.06


def model_concerns(
    home: Home, work: Work, entries: Mapping[str, Entry], last: Edition | None
) -> Iterator[Concern]:
    """When many series have left the set, a new one is written, ready to be adopted."""
    models = work.models
    if models.known_through and work.month > models.known_through:
        english = "model set {name} is known to be the source's only through {month}"
        yield Concern(
            "models-dated", Message("models_dated", english, name=models.name, month=models.known_through)
        )
    compared = [key for key, entry in entries.items() if entry.figures.official_gap is not None]
    off = [key for key in compared if _has_own_model(work, key) and _has_left(work, key, entries[key])]
    moved = [key for key in compared if last and _has_moved(work, key, last)]
    if not (are_many(off, compared) or are_many(moved, compared)):
        return
    values: dict[str, Value] = {"count": len({*off, *moved}), "total": len(compared), "name": models.name}
    english = "the source seems to have changed its models: {count} of {total} series left {name}"
    english += "" if off else " and the last release's models"
    if work.inferred:
        command = (
            f"dessaz models adopt {shlex.quote(str(_proposal(home, work)))} --from {work.month} "
            '--reason "New models at the source"'
        )
    else:
        command = f"dessaz models recover {work.publication.name}"
    yield Concern(
        "models-changed", Message("models_changed", english + ". Next: {command}", command=command, **values)
    )


def _has_own_model(work: Work, key: str) -> bool:
    return work.models.model(key).arima != "automatic"


def _has_left(work: Work, key: str, entry: Entry) -> bool:
    """Other parameters or outliers under the same model are only this month's estimates."""
    if entry.inferred and not entry.figures.borrowed:
        return not same_in_essence(entry.inferred, work.models.model(key))
    return entry.inferred is not None or (entry.figures.official_gap or 0.0) > _DEPARTED


def _has_moved(work: Work, key: str, last: Edition) -> bool:
    before = last.entries.get(key)
    if before is None or before.inferred is None or before.figures.borrowed or key not in work.inferred:
        return False
    return not same_in_essence(before.inferred, work.inferred[key])


def _proposal(home: Home, work: Work) -> Path:
    from models.recovery import Recovered, recovered_set

    def recovered(model: Model) -> Recovered:
        year = model.centring_year or int(work.month[:4]) + 1
        return Recovered(model, (year,), read=False, matches=True)

    name = free_name(Catalogue(home.root), f"{work.publication.name}-{work.month}")
    found = {key: recovered(model.ordinary) for key, model in work.inferred.items()}
    proposed = recovered_set(work.publication, found, work.models, work.month, name)
    return write(proposed, home.root / "proposed" / f"{name}.toml")
