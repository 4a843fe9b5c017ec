"""From the models recovered one by one to a whole set."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping

from models.files.reading import validate
from models.recovery.series import Recovered
from models.schema.fields import Text
from models.schema.model import AUTOMATIC_MODEL, Model
from models.schema.model_set import ModelSet
from models.schema.publication import Publication

_FIXED = Text(
    pt="Em alguns modelos, os parâmetros ficam fixos nos valores que a série oficial revela, "
    "pois estimá-los não a reproduz.",
    en="In some models the parameters are fixed at the values that the official series reveals, "
    "because estimating them does not reproduce it.",
)


def recovered_set(
    publication: Publication, found: Mapping[str, Recovered], current: ModelSet | None, month: str, name: str
) -> ModelSet:
    """In force from the data's last month. A series that was not recovered keeps its model of `current`."""
    votes = Counter(year for each in found.values() for year in each.years)
    # Among years that do equally well, the first counted is the nearest to the PMC's rule.
    year = max(votes, key=votes.__getitem__, default=None)
    models = {key: _centred(each, year) for key, each in found.items()}
    kept = [key for key in publication.series if key not in found]
    if current and not current.default:
        kept = [key for key in kept if key in current.series]
    notes = [_FIXED] if any(model.parameters for model in models.values()) else []
    usual = int(month[:4]) + 1
    if current and kept:
        for key in kept:
            model = current.model(key)
            own = model.centring_year or (None if year in (None, usual) else usual)
            models[key] = model.replace(centring_year=None if own == year else own)
        notes += [
            Text(
                pt=f"{len(kept)} séries não foram inferidas e mantêm os modelos de {current.name}.",
                en=f"{len(kept)} series were not inferred, and keep their models of {current.name}.",
            ),
            *current.notes,
        ]
    credit = publication.credit
    takes_over = current and current.first_month == month and current.name != name
    content = {
        "name": name,
        "publication": publication.name,
        "first_month": month,
        "known_through": month,
        "source": Text(
            pt=f"Inferidos das séries ajustadas oficiais ({credit.pt}) até {month}; "
            "não são modelos divulgados",
            en=f"Inferred from the official adjusted series ({credit.en}) through {month}; "
            "not published models",
        ),
        "reason": Text(
            pt="Reproduzir as séries ajustadas oficiais.", en="To reproduce the official adjusted series."
        ),
        "inferred": True,
        "replaces": current.name if current and takes_over else None,
        "notes": list(dict.fromkeys(notes)),
        # A set that moves its year with the calendar goes on doing so, while the figures bear that out.
        "centring_year": None if year == usual and current and not current.centring_year else year,
        "default": AUTOMATIC_MODEL if kept and not current else None,
        "series": {key: models[key] for key in publication.series if key in models},
    }
    return validate(ModelSet, content, "the recovered set")


def _centred(found: Recovered, year: int | None) -> Model:
    """With a centring year of its own only where the set's does not serve."""
    own = None if year in found.years or not found.years else found.years[0]
    return found.model.replace(centring_year=own)
