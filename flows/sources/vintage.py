"""What the source said at one fetch."""

from __future__ import annotations

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd


@dataclass(frozen=True)
class Notice:
    """Something that the reader noticed and worked round. `series` is None when it concerns no one series."""

    series: str | None
    #: A `Message`.
    text: str

    def __str__(self) -> str:
        return f"{self.series}: {self.text}" if self.series else self.text


@dataclass(frozen=True, eq=False)
class Vintage:
    """A publication's series by id, in the publication's order.

    Each lies on a PeriodIndex of consecutive months, from its first value to its last, with NaN in any gap.
    """

    original: Mapping[str, pd.Series[float]]
    #: IBGE's own adjusted series, where there is one.
    official: Mapping[str, pd.Series[float]] = field(default_factory=dict)
    #: The series that were asked for and have no value at all.
    missing: tuple[str, ...] = ()
    notices: tuple[Notice, ...] = ()
    #: Each index's base, such as `2022=100`, where the source states it.
    bases: Mapping[str, str] = field(default_factory=dict)
    #: Says which other series the files hold. For whoever runs, since it is no fault of the release.
    passed_over: str | None = None

    @property
    def month(self) -> pd.Period:
        """The reference month: the latest that any series reaches."""
        latest: pd.Period = max(series.index[-1] for series in self.original.values())
        return latest

    @cached_property
    def digest(self) -> str:
        """A hash of the figures alone: the same for the same figures, whatever form they came in."""
        digest = hashlib.sha256()
        for role, group in (("original", self.original), ("official", self.official)):
            for name in sorted(group):
                series = group[name]
                digest.update(f"{role}\0{name}\0{series.index[0]}\0{len(series)}\0".encode())
                values = series.to_numpy(dtype=np.float64)
                # Adding zero and replacing NaN give each figure a single bit pattern.
                digest.update(np.where(np.isnan(values), np.inf, values + 0.0).astype("<f8").tobytes())
        return digest.hexdigest()
