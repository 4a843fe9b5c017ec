"""What each method makes of the pre-adjusted series, before the regression effects return."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

import numpy as np

from x11.core.axis import Axis, Floats, Table
from x11.core.notices import Message
from x11.core.series import require_positive
from x11.preadjust.stages import Preadjusted
from x11.spec import Mode


@dataclass(frozen=True, eq=False)
class Sample:
    """The pre-adjusted series on the scale where its components add: in logs when they multiply."""

    #: The observed span.
    axis: Axis
    #: With the model's backcasts and forecasts, if any.
    extended: Table
    log: bool

    @classmethod
    def of(cls, preadjusted: Preadjusted) -> Sample:
        linear, log = preadjusted.linear, preadjusted.multiplicative
        if log:
            require_positive(linear, "a multiplicative adjustment")
        return cls(preadjusted.axis, Table(linear.axis, np.log(linear.values)) if log else linear, log)

    @property
    def mode(self) -> Mode:
        return "mult" if self.log else "add"

    @property
    def values(self) -> Floats:
        return self.extended.on(self.axis)

    @property
    def observed(self) -> slice:
        return self.axis.within(self.extended.axis)

    @property
    def frequency(self) -> int:
        return self.axis.frequency

    @property
    def typical_change(self) -> float:
        """The size of the movements that neither a steady trend nor a fixed seasonal explains; never zero."""
        values = self.values
        changes = np.diff(values[self.frequency :] - values[: -self.frequency])
        return max(float(changes.std()), 1e-6 * float(values.std())) or 1.0


@dataclass(frozen=True, eq=False)
class Split:
    """Components on the sample's scale. What they leave of the series is the irregular."""

    #: On the observed span.
    trend: Floats
    #: On the observed span and at least a year more.
    seasonal: Floats
    #: The seasonal on the observed span as a linear function of the extended series, with every
    #: estimate and choice held. It takes one series a column, and is run only to describe the filter.
    seasonal_filter: Callable[[Floats], Floats]
    decisions: Mapping[str, str | int | float] = field(default_factory=dict)
    notices: tuple[str, ...] = ()
    #: Whether averages were taken of logs, which leaves the levels too low unless they are corrected.
    geometric: bool = True


def from_logs(trend: Floats, seasonal: Floats, irregular: Floats, frequency: int) -> tuple[Floats, Floats]:
    """The trend and the seasonal factors, corrected as SEATS does for the bias of averaging logs.

    The factors average 1 over the whole years of data, and so does the irregular, which spans the data.
    """
    seasonal_bias = np.exp(seasonal[: irregular.size // frequency * frequency]).mean()
    return np.exp(trend) * seasonal_bias * np.exp(irregular).mean(), np.exp(seasonal) / seasonal_bias


def repeat_last_year(seasonal: Floats, frequency: int) -> Floats:
    return np.concatenate([seasonal, seasonal[-frequency:]])


def by_column(function: Callable[[Floats], Floats]) -> Callable[[Floats], Floats]:
    return lambda columns: np.column_stack([function(column) for column in columns.T])


def centred_weights(frequency: int) -> Floats:
    """The 2x12 or 2x4 moving average."""
    return np.convolve(np.ones(frequency), np.ones(2)) / (2 * frequency)


def unsettled(method: str) -> Message:
    english = "the estimates of the {method} method did not settle; compare with another method"
    return Message("unsettled", english, method=method)
