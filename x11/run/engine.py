"""One whole adjustment: pre-adjust, then decompose."""

from __future__ import annotations

from x11 import passes
from x11.core.axis import Table
from x11.core.interrupts import safe_interrupts
from x11.preadjust.removal import preadjust as with_priors
from x11.preadjust.stages import Decomposition, Preadjusted
from x11.run.inputs import with_inputs
from x11.run.outcome import Run
from x11.spec import X11, Spec, Transfer


@safe_interrupts()
def run(series: Table, spec: Spec) -> Run:
    """Adjust a series that is already cut to the spec's span."""
    preadjusted = _preadjust(series, spec)
    return Run(spec, preadjusted, _decompose(preadjusted, spec) if spec.method else None)


def _preadjust(series: Table, spec: Spec) -> Preadjusted:
    if any(isinstance(each, Transfer) for each in spec.regressors):
        return with_inputs(series, spec)
    return with_priors(series, spec, passes.calendar_priors)


def _decompose(preadjusted: Preadjusted, spec: Spec) -> Decomposition:
    """Run the spec's method on a series that is already pre-adjusted."""
    if isinstance(spec.method, X11):
        return passes.decompose(preadjusted, spec)
    from x11 import methods

    return methods.decompose(preadjusted, spec)


preadjust, decompose = safe_interrupts()(_preadjust), safe_interrupts()(_decompose)
