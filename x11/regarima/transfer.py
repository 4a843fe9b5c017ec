"""The denominators of transfer functions, by Gauss-Newton steps on the exact likelihood.

At given δs the model is an ordinary regARIMA one. The effect's slopes in the δs, added to it as regressors,
give both the next step and, at the maximum, standard errors that allow for every other estimate.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace

import numpy as np

from x11.core.axis import Floats, Table
from x11.core.errors import AdjustmentError, SpecError
from x11.regarima.fit import Coefficient, Fit, TransferFit
from x11.regarima.model import Estimate
from x11.spec import Transfer, UserRegressor
from x11.spec.regressors import dies_out

#: A pulse's likelihood can have several peaks, so the search begins at the best of these.
_STARTS = (-0.5, 0.1, 0.4, 0.9)
_MOST_STEPS, _HALVINGS, _TOLERANCE = 50, 12, 1e-8


def with_best_decays(estimate: Estimate) -> Estimate:
    data = estimate.model.data
    for transfer in _transfers(estimate):
        if not dies_out(data.decay(transfer)):
            raise SpecError(f"the given δs of {transfer.name} make an effect that never dies out")
        if transfer not in data.decays and not any(each.fixed for each in data.decay_presets(transfer)):
            starts = ({transfer: (first, 0.0, 0.0)[: transfer.denominator]} for first in _STARTS)
            for start in starts if transfer.denominator else ():
                estimate = _better(estimate, start) or estimate
    for _ in range(_MOST_STEPS):
        before, widened = estimate, _with_slopes(estimate)
        steps = {each.name: each.value for each in widened.regression} if widened else {}
        for share in 0.5 ** np.arange(_HALVINGS if steps else 0):
            if moved := _better(estimate, dict(_stepped(estimate, steps, share))):
                estimate = moved
                break
        if estimate.log_likelihood - before.log_likelihood < 100 * _TOLERANCE:
            break
    return estimate


def with_transfers(fit: Fit, estimate: Estimate) -> Fit:
    """The fit with its transfer functions, and with joint standard errors."""
    if not (transfers := _transfers(estimate)):
        return fit
    data, joint = estimate.model.data, _with_slopes(estimate) or fit
    errors = {each.name: each.standard_error for each in joint.regression}
    regression = {each.name: replace(each, standard_error=errors[each.name]) for each in fit.regression}
    found = []
    for transfer in transfers:
        omega = tuple(regression[column.name] for column in data.columns(transfer))
        delta = tuple(
            Coefficient(each.name, value, errors.get(each.name, 0.0), omega[0].effect, each.fixed)
            for each, value in zip(data.decay_presets(transfer), data.decay(transfer), strict=True)
        )
        found.append(TransferFit(transfer, omega, delta, Table(data.wide, _effect(estimate, transfer))))
    rows = [list(errors).index(name) for name in regression]
    covariance = joint.regression_covariance[np.ix_(rows, rows)]
    return replace(
        fit, regression=tuple(regression.values()), regression_covariance=covariance, transfers=tuple(found)
    )


def _transfers(estimate: Estimate) -> list[Transfer]:
    return [each for each in estimate.model.regressors if isinstance(each, Transfer)]


def _effect(estimate: Estimate, transfer: Transfer) -> Floats:
    values = dict(zip((each.name for each in estimate.model.columns), estimate.coefficients, strict=True))
    return np.asarray(sum(values[each.name] * each.values for each in estimate.model.data.columns(transfer)))


def _with_slopes(estimate: Estimate) -> Fit | None:
    """None when no δ is free, or the data cannot tell one, as for a pulse in the last month."""
    data, slopes = estimate.model.data, []
    for transfer in _transfers(estimate):
        decay = data.decay(transfer)
        for lag, preset in enumerate(data.decay_presets(transfer)):
            if not preset.fixed:
                nudged = tuple(value + 1e-6 * (i == lag) for i, value in enumerate(decay))
                values = _effect(_at(estimate, {transfer: nudged}), transfer) - _effect(estimate, transfer)
                slopes.append(UserRegressor(preset.name, data.wide.start, tuple(1e6 * values)))
    with suppress(AdjustmentError):
        if slopes:
            return estimate.changed((*estimate.model.regressors, *slopes)).estimate(_TOLERANCE).to_fit()
    return None


def _stepped(
    estimate: Estimate, steps: Mapping[str, float], share: float
) -> Iterator[tuple[Transfer, tuple[float, ...]]]:
    data = estimate.model.data
    for transfer in _transfers(estimate):
        pairs = zip(data.decay_presets(transfer), data.decay(transfer), strict=True)
        yield transfer, tuple(float(value + share * steps.get(each.name, 0.0)) for each, value in pairs)


def _at(estimate: Estimate, decays: Mapping[Transfer, tuple[float, ...]]) -> Estimate:
    """The same coefficients at other δs."""
    data = estimate.model.data
    return replace(
        estimate, model=replace(estimate.changed(), data=replace(data, decays={**data.decays, **decays}))
    )


def _better(estimate: Estimate, decays: Mapping[Transfer, tuple[float, ...]]) -> Estimate | None:
    with suppress(AdjustmentError):
        if all(map(dies_out, decays.values())):
            moved = _at(estimate, decays).model.estimate(_TOLERANCE)
            gain = moved.log_likelihood - estimate.log_likelihood
            return moved if gain > _TOLERANCE else None
    return None
