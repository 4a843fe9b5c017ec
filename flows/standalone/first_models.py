"""A new publication's first model set: recovered where the source has its own adjustment, else identified."""

from __future__ import annotations

from collections.abc import Mapping

from flows.adjustment.following import BUDGET, Search, search_all, usual_seconds
from flows.runtime.progress import watcher
from flows.runtime.workers import run_batch
from flows.standalone.init import Start
from flows.standalone.one_series import Done, Job, adjust_one
from models import AUTOMATIC_MODEL, Catalogue, Model, ModelSet, Text
from models.recovery import Recovered, recovered_set

_AIRLINE = Model(decomposition="automatic", arima="(0 1 1)(0 1 1)")


def first_models(start: Start, budget: float | None = None) -> tuple[ModelSet, list[str]]:
    """Each series' model, written out so that it can be reviewed; and warnings."""
    publication, month = start.publication, str(max(each.values.index[-1] for each in start.data.values()))
    found = _recovered(start, month, budget)
    warnings = [
        f"{key}: no model gives the official series (the closest is {each.model.gap:g} away), so releases "
        "will print the official figures"
        for key, each in found.items()
        if not each.matches
    ]
    models = _identified(start, [key for key in start.data if key not in found], warnings)
    name, through = f"{publication.name}-{month}", f"{month[5:]}/{month[:4]}"
    sources = []
    if found:
        recovered = recovered_set(publication, found, None, month, name)
        models |= {key: recovered.model(key) for key in found}
        sources.append(
            ("inferidos das séries ajustadas oficiais", "inferred from the official adjusted series")
        )
    if len(found) < len(models):
        sources.append(("identificados automaticamente", "identified automatically"))
    model_set = ModelSet(
        name=name,
        publication=publication.name,
        first_month=month,
        source=Text(
            pt=f"Modelos {' ou '.join(pt for pt, _ in sources)}, com dados até {through}",
            en=f"Models {' or '.join(en for _, en in sources)}, on data through {month}",
        ),
        reason=Text(pt="Modelos iniciais da publicação.", en="The publication's first models."),
        inferred=len(found) == len(models),
        series={key: models[key] for key in start.data},
    )
    return model_set, warnings


def _recovered(start: Start, month: str, budget: float | None) -> Mapping[str, Recovered]:
    """The shipped models are tried first, since they are often still the source's."""
    shipped, known = Catalogue(), dict[str, Model]()
    for publication in shipped.publications().values():
        if publication.series.keys() & start.data.keys():
            in_force = shipped.in_force(publication, month).model_set
            known |= {key: in_force.model(key) for key in in_force.series}
    searches = {
        key: Search(
            each.values,
            each.official,
            (known[key],) if key in known else (),
            budget or usual_seconds(each.official),
        )
        for key, each in start.data.items()
        if each.official is not None
    }
    if not searches or budget == 0:
        return {}
    watcher().begin(f"Inferring the source's models for {len(searches)} series")
    return search_all(searches, budget or BUDGET, None)


def _identified(start: Start, keys: list[str], warnings: list[str]) -> dict[str, Model]:
    jobs, models = [Job(key, start.data[key].values, AUTOMATIC_MODEL) for key in keys], {}
    if jobs:
        watcher().begin(f"Identifying {len(jobs)} models")
    for job, done in zip(jobs, run_batch(adjust_one, jobs, progress=watcher().advance), strict=True):
        if not isinstance(done, Done):
            models[job.name] = _AIRLINE
            warnings.append(
                f"{job.name}: no model could be identified, so it starts with the airline: {done}"
            )
            continue
        chosen = {"decomposition": done.decomposition, "arima": done.arima, "regressors": done.regressors}
        models[job.name] = Model.model_validate(chosen)
        if not done.is_seasonal:
            warnings.append(f"{job.name}: no identifiable seasonality")
    return models
