"""A total's comparison and contributions as plain data, which a release stores and shows."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any, Literal, TypeAlias

from x11.core.errors import AdjustmentError
from x11.core.notices import dumped, loaded
from x11.diagnostics.roughness import Quality

Aggregation: TypeAlias = Literal["direct", "indirect"]

#: Raise it when a field changes its meaning. A new field with a default needs no change.
FORMAT = 1


@dataclass(frozen=True)
class TotalSummary:
    """Rates and discrepancies are in percent and contributions in percentage points.

    When `percent` is false the total is not positive throughout, and all are in its own units.

    Example:
        >>> part = adjust(series, Spec())
        >>> aggregate(part, {"a": part, "b": part}, weights=[1, 1]).summary.sign_agreement
        1.0
    """

    published: Aggregation
    #: Each part's share in the current base period, which starts at `base_start`. They sum to one.
    weights: Mapping[str, float]
    weights_estimated: bool
    base_start: str
    #: The furthest that the weighted raw parts fall from the raw total in that period.
    largest_misfit: float
    percent: bool
    #: Every period that has a rate. The next four run along it.
    periods: tuple[str, ...]
    direct_rates: tuple[float, ...]
    indirect_rates: tuple[float, ...]
    contributions: Mapping[str, tuple[float, ...]]
    #: The published rate less the contributions.
    remainder: tuple[float, ...]
    #: Of the direct series from the indirect one, in absolute value.
    mean_discrepancy: float
    largest_discrepancy: float
    #: The share of periods in which the two rates do not point opposite ways.
    sign_agreement: float
    direct: Quality
    indirect: Quality
    notices: tuple[str, ...] = ()

    @property
    def published_rates(self) -> tuple[float, ...]:
        return self.direct_rates if self.published == "direct" else self.indirect_rates

    def to_dict(self) -> dict[str, Any]:
        return {"format": FORMAT, **asdict(self), "notices": tuple(map(dumped, self.notices))}

    @classmethod
    def from_dict(cls, stored: Mapping[str, Any]) -> TotalSummary:
        if stored.get("format") != FORMAT:
            raise AdjustmentError(
                f"this total was stored in format {stored.get('format')!r} and this version reads {FORMAT}; "
                "upgrade dessaz"
            )
        fields: dict[str, Any] = {
            name: tuple(value) if isinstance(value, list) else value
            for name, value in stored.items()
            if name in cls.__dataclass_fields__
        }
        fields["contributions"] = {part: tuple(values) for part, values in stored["contributions"].items()}
        fields |= {name: Quality(**stored[name]) for name in ("direct", "indirect")}
        fields["notices"] = tuple(map(loaded, stored.get("notices", ())))
        return cls(**fields)
