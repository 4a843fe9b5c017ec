"""What the next release would say of one series, for raw values that are not known yet."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from flows.adjustment.batch import Past, Work, adjust_month, recall
from flows.analysis.loading import load_series
from flows.release.plan import named_models
from flows.runtime.errors import InputError
from flows.runtime.home import Home
from flows.sources import Hints
from flows.store import Store
from models import Catalogue, Model, ModelSet, Publication
from reports.edition.rates import Rates
from reports.release.series import Figures
from x11.core.axis import Date


class Scenario(NamedTuple):
    figures: Figures
    #: The outlier that the search would put on the new month, if any.
    outlier: str | None

    @property
    def rates(self) -> Rates:
        return Rates(self.figures.axis, self.figures.original, self.figures.adjusted)


@dataclass(frozen=True, eq=False)
class Outlook:
    """A series as it stands, with the models under which its next month will be adjusted."""

    key: str
    values: pd.Series[float]
    publication: Publication
    models: ModelSet
    origin: str
    #: Its last published adjustment, from which a refresh policy and a revision window start.
    past: dict[str, Past]
    notice: str | None
    #: The model that the last release inferred for it, which the next will try first.
    inferred: Mapping[str, Model]

    @property
    def month(self) -> pd.Period:
        following: pd.Period = self.values.index[-1] + 1
        return following

    def given(self, value: float) -> Scenario:
        """Nothing is stored."""
        values = pd.concat([self.values, pd.Series([value], pd.PeriodIndex([self.month]))]).rename(self.key)
        data = {self.key: values}
        work = Work("whatif", str(self.month), self.publication, self.models, data, inferred=self.inferred)
        done = adjust_month(work, self.past, self.past)
        if self.key not in done.entries:
            raise InputError(f"{self.key} cannot be adjusted with {value:g}: {done.failed[self.key]}")
        entry, label = done.entries[self.key], Date(self.month.year, self.month.month).label()
        found = entry.details.model.found_outliers if entry.details.model else ()
        return Scenario(entry.figures, next((name for name in found if name.endswith(label)), None))


def outlook(home: Home, key: str, source: Sequence[Path], models: str | None, hints: Hints) -> Outlook:
    store, catalogue = Store(home), Catalogue(home.root)
    publication, vintage, origin, _, release = load_series(home, key, source, hints)
    values, used = vintage.original[key], store.edition(release.id, ()).models if release else None
    last = values.index[-1]
    if models:
        chosen, notice = named_models(home, models, publication), None
    elif used and not catalogue.model_sets(publication.name):
        chosen, notice = used, None
    else:
        chosen, notice = catalogue.in_force(publication, last + 1)
        if used and used.name != chosen.name:
            notice = f"{origin} used {used.name}, but the next run will take {chosen.name}; see --models"
    newest = [each for each in store.holding(key, publication.name) if each.reference <= str(last)]
    inferred = {}
    if newest and not models and publication.official == "follow":
        header = max(reversed(newest), key=lambda each: each.reference)
        if header.models == chosen.name and (inferred := store.edition(header.id, [key]).inferred):
            inferred = {key: inferred[key].ordinary}
            notice = f"using the model that {header.id} inferred: {inferred[key]}"
    if not inferred and chosen.model(key).aggregation == "indirect":
        raise InputError(
            f"under {chosen.name}, {key} is the sum of its adjusted parts, so its own raw value does not "
            "decide its rate; ask about a part"
        )
    past = recall(store, {key: store.last_published(publication.name, str(last)).get(key)})
    return Outlook(key, values, publication, chosen, origin, past, notice, inferred)
