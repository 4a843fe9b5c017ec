"""Fits a model's parameters to an official series rather than to the likelihood.

X-13's optimiser stalls on many models with a seasonal AR term, at a point that depends on the last bits
of its arithmetic. No estimation finds that point again, but the official figures give it away. At times its
regression coefficients are not those of that point either, and then they are fitted too.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from models.recovery.orders import Orders
from models.recovery.sketch import Sketch
from models.recovery.trials import Trials
from models.schema.model import Model
from x11.core.axis import Floats

Residuals = Callable[[Sketch], Floats]

_DECIMALS, _STEP = 7, 1e-6
_MOST_STEPS = 25
#: Levenberg's damping, as a share of the largest slope. The next is tried when a step fails.
_DAMPINGS = (1e-6, 1e-3, 0.01, 0.04, 0.15, 0.5, 2.0)
#: Two steps in a row that gain less than this share end the fit.
_LEAST_GAIN = 0.01
#: The median gap, in usual monthly changes, that coefficients a little off their estimates can leave.
_NEARLY = 0.01
_FIGURES_FOR_EACH = 4


def official(sketch: Sketch) -> Floats:
    return sketch.apart


def fitted(trials: Trials, model: Model, residuals: Residuals = official, *, enough: float = 0.0) -> Model:
    """`model`, whose search is off, with its parameters fixed where `residuals` are least.

    Gauss-Newton, with weights that follow the median residual: a few residuals stay large, where X-11 takes
    another value as extreme, while the rest must fall by five orders of magnitude.
    """
    sketch = trials.sketch(model)
    if sketch is None or not sketch.parameters or not np.isfinite(left := residuals(sketch)).all():
        return model
    idle = level = 0
    for _ in range(_MOST_STEPS):
        if idle == 2 or np.abs(left).max() <= enough:
            break
        weights = 1 / np.hypot(1, left / (2 * np.median(np.abs(left)) + 1e-12))
        u, sizes, v = np.linalg.svd(weights[:, None] * slopes(sketch, residuals), full_matrices=False)
        pull, before = (weights * left) @ u, spread(left)
        for level in range(max(level - 2, 0), len(_DAMPINGS)):  # noqa: B020
            step = (pull * sizes / (sizes**2 + (_DAMPINGS[level] * sizes[0]) ** 2 + 1e-30)) @ v
            other = sketch.at(sketch.point - step / max(1.0, 2.5 * np.abs(step).max()))
            if other and spread(moved := residuals(other)) < before:
                break
        else:
            break
        sketch, left = other, moved
        idle = idle + 1 if spread(left) > (1 - _LEAST_GAIN) * before else 0
    parameters = _invertible(Orders.of(model), sketch.estimate.parameters).round(_DECIMALS)
    fixed = tuple((name, round(size, _DECIMALS + 1)) for name, size in sketch.fixed.items())
    return model.model_copy(update={"parameters": tuple(parameters.tolist()), "coefficients": fixed})


def polished(trials: Trials, model: Model) -> Model:
    """Fitted to the official figures themselves, with its regression coefficients too if need be."""
    pair = trials.pair
    enough = pair.step / 2 + 3e-5
    model = fitted(trials, model, enough=enough)
    # An outlier that was listed before a late official series begins shows only in the other estimates.
    may_be_off = pair.late or Orders.of(model).sp
    if trials.gap(model) <= pair.tolerance or not may_be_off or not (sketch := trials.sketch(model)):
        return model
    log = model.decomposition == "multiplicative"
    limit = _NEARLY * (1 + 4 * pair.late) * pair.usual_change(log)
    if np.median(np.abs(sketch.apart) / pair.points(log)) > limit:
        return model
    columns = (each.name for each in sketch.estimate.model.columns if not each.name.startswith("MV"))
    sizes = tuple((name, sketch.sizes[name]) for name in columns)
    # With few official figures, so many unknowns could make any model match.
    if len(sizes) + len(model.parameters) > len(pair.rows) / _FIGURES_FOR_EACH:
        return model
    pinned = fitted(trials, model.model_copy(update={"coefficients": sizes}), enough=enough)
    return pinned if trials.gap(pinned) <= pair.tolerance else model


def trimmed(trials: Trials, model: Model) -> Model:
    """A model with fixed parameters, fitted again without those that are next to zero."""
    own = Orders.of(model)
    if not model.parameters or (orders := own.trimmed(model.parameters)) == own:
        return model
    parameters = orders.adapted(own, model.parameters)
    return polished(trials, orders.given_to(model).model_copy(update={"parameters": parameters}))


def slopes(sketch: Sketch, residuals: Residuals = official) -> Floats:
    """Of the residuals, a column for each parameter."""
    here, parameters = residuals(sketch), sketch.point
    columns = np.zeros((len(here), len(parameters)))
    for at, unit in enumerate(np.eye(len(parameters))):
        step = -_STEP if parameters[at] > 0 else _STEP
        if other := sketch.at(parameters + step * unit):
            columns[:, at] = (residuals(other) - here) / step
    return np.nan_to_num(columns, posinf=0.0, neginf=0.0)


def spread(residuals: Floats) -> float:
    """Square roots, so that many residuals near zero count for more than a few far off."""
    return float(np.sqrt(np.abs(residuals)).mean() ** 2)


def _invertible(orders: Orders, parameters: Floats) -> Floats:
    """A moving average's root and its reciprocal give the same figures, and X-13 takes only one of them."""
    ar, *averages = np.split(parameters, np.cumsum([orders.p + orders.sp, orders.q]))
    for at, factor in enumerate(averages):
        roots = np.roots([1.0, *-factor])
        if (outside := np.abs(roots) > 1).any():
            roots[outside] = 1 / roots[outside]
            averages[at] = np.asarray(-np.poly(roots).real[1:], np.float64)
    return np.concatenate([ar, *averages])
