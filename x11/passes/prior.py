"""The calendar effects that X-11 takes out beforehand, so that a model and the passes never see them."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from x11.components.tables import PRIORS
from x11.core.axis import Axis, Floats, Table
from x11.core.errors import SeriesError, SpecError
from x11.passes.filters import Filters
from x11.passes.iteration import PassB, PassC, pass_b, pass_c
from x11.preadjust.stages import Preadjusted, Removed
from x11.regarima.design import columns
from x11.spec import X11, Mode, Spec

if TYPE_CHECKING:
    from x11.passes.calendar import Calendar, CalendarEstimate, Factors


def mode_of(options: X11, multiplicative: bool) -> Mode:
    return options.mode or ("mult" if multiplicative else "add")


def calendar_of(preadjusted: Preadjusted, options: X11, mode: Mode) -> Calendar | None:
    if not options.regression:
        return None
    from x11.passes.calendar import Calendar

    data = preadjusted.axis
    wide = next((effect.axis for effect in preadjusted.effects.values()), data.extended(0, data.frequency))
    return Calendar(options.regression, mode, data, wide)


@dataclass(frozen=True, eq=False)
class Regressions:
    """The regressions of passes B and C. Those that ran first are repeated, if anyone asks to see them."""

    calendar: Calendar | None
    preadjusted: Preadjusted
    options: X11
    inline: tuple[PassB, PassC] | None

    @cached_property
    def passes(self) -> tuple[PassB, PassC] | None:
        if not self.calendar or not self.calendar.options.estimates:
            return None
        series = Table(self.preadjusted.axis, self.preadjusted.original)
        priors = {kind: table.values for kind, table in self.preadjusted.effects.items() if kind in PRIORS}
        return self.inline or first_run(series, priors, self.options, self.calendar)

    @property
    def estimates(self) -> dict[str, CalendarEstimate]:
        found = {"b": self.passes[0].end.calendar, "c": self.passes[1].end.calendar} if self.passes else {}
        return {letter: estimate for letter, estimate in found.items() if estimate}


def runs_first(spec: Spec, calendar: Calendar) -> bool:
    """Whether the regression gets a run of passes B and C to itself, rather than a step in the final ones."""
    options = calendar.options
    early = calendar.span.end < calendar.observed.end
    return options.estimates and (spec.has_model or options.prior or early)


def calendar_priors(
    series: Table, spec: Spec, multiplicative: bool, priors: Mapping[Removed, Floats], wide: Axis
) -> dict[Removed, Floats]:
    """The prior daily weights' factors, or those of a regression that runs first. All lie on `wide`.

    Example:
        >>> table = adjust(series, Spec()).observed
        >>> spec = Spec(method=X11(regression=IrregularRegression(tdprior=(1, 1, 1, 1, 1, 0, 0))))
        >>> list(calendar_priors(table, spec, True, {}, table.axis))
        ['td']
    """
    options = spec.method
    if not isinstance(options, X11) or not options.regression:
        return {}
    from x11.passes.calendar import Calendar

    calendar = Calendar(options.regression, mode_of(options, multiplicative), series.axis, wide)
    _refuse_overlap(spec, calendar)
    if runs_first(spec, calendar):
        _, c = first_run(series, priors, options, calendar)
        if c.end.calendar:
            return as_effects(c.end.calendar.combined, multiplicative)
    factors = calendar.prior_factors()
    return {} if factors is None else {"td": factors}


def as_effects(factors: Factors, multiplicative: bool) -> dict[Removed, Floats]:
    """Effects that combine into `factors.both`."""
    effects: dict[Removed, Floats] = {} if factors.trading_day is None else {"td": factors.trading_day}
    if factors.holiday is not None:
        remove = np.divide if multiplicative else np.subtract
        effects["holiday"] = remove(factors.both, effects.get("td", float(multiplicative)))
    return effects


def first_run(
    series: Table, priors: Mapping[Removed, Floats], options: X11, calendar: Calendar
) -> tuple[PassB, PassC]:
    """Passes B and C on the series less its prior factors, as far as the regression's span goes."""
    axis, mode = series.axis, calendar.mode
    axis = Axis(axis.first, calendar.span.first + calendar.span.length - axis.first, axis.frequency)
    if axis.length < 3 * axis.frequency:
        raise SpecError("the span of the irregular regression must end three years or more into the series")
    values = series.on(axis)
    if np.isnan(values).any():
        raise SeriesError(
            f"{axis.label(int(np.argmax(np.isnan(values))))} is missing, and the irregular regression runs "
            "before the model can estimate it; put the calendar regressors in the model instead"
        )
    for factors in (*priors.values(), calendar.prior_factors()):
        if factors is not None:
            part = factors[axis.within(calendar.axis)]
            values = values - part if mode == "add" else values / part
    filters = Filters(replace(options, pinned=None), mode, axis, axis)
    with np.errstate(all="ignore"):
        b = pass_b(filters, np.log(values) if mode == "logadd" else values, calendar, options.pinned)
        return b, pass_c(filters, b, calendar, options.pinned)


def _refuse_overlap(spec: Spec, calendar: Calendar) -> None:
    axis, tests = calendar.observed, spec.aic_tests
    modelled = {column.effect for each in spec.regressors for column in columns(each, axis, axis)}
    modelled |= {"td"} if tests and tests.trading_day else set()
    modelled |= {"holiday"} if tests and tests.easter else set()
    for effect, name in (("td", "trading days"), ("holiday", "holidays")):
        if effect in modelled and (
            effect in calendar.effects or (effect == "td" and calendar.options.tdprior)
        ):
            raise SpecError(f"both the model and the irregular regression treat {name}; keep one of them")
    if spec.prior_length and "td" in calendar.effects:
        raise SpecError(
            f"the irregular regression already treats the leap year; drop the adjustment {spec.prior_length}"
        )
