"""The order in which the automatic choices are made: transform, regressors, orders and outliers."""

from __future__ import annotations

from dataclasses import dataclass, replace

from x11.core.errors import AdjustmentError, SpecError
from x11.core.notices import Message
from x11.identify.applicable import applicable
from x11.identify.regressors import Regressors, aic_tests, check_names, log_test
from x11.identify.trace import Trace
from x11.regarima.data import Data
from x11.regarima.fit import Trial
from x11.regarima.model import Estimate, RegArima
from x11.regarima.outliers import Critical, critical_values, search
from x11.regarima.transfer import with_best_decays
from x11.spec import AIRLINE, Arima, AutoModel, PickModel, Transfer
from x11.spec.regressors import is_fixed_seasonal

_MOST_TURNS = 4


@dataclass(frozen=True, eq=False)
class Choice:
    """The model that won.

    Example:
        >>> from x11.preadjust.removal import model_data
        >>> choose([model_data(adjust(series, Spec()).observed, Spec("log", AIRLINE), log=True)]).extends
        True
    """

    estimate: Estimate
    critical: Critical | None
    trials: tuple[Trial, ...]
    notices: tuple[str, ...]
    #: False when the model is too poor to forecast with.
    extends: bool = True


def choose(scales: list[Data], compared: list[Data] | None = None) -> Choice:
    """`scales` holds the series under its one transform, or in levels and then in logs.

    `compared` stands in for them in the choice of the transform.

    Example:
        >>> from x11.preadjust.removal import model_data
        >>> data = model_data(adjust(series, Spec()).observed, Spec("log", AIRLINE), log=True)
        >>> print(choose([data]).estimate.model.arima)
        (0 1 1)(0 1 1)
    """
    choice = _choose(scales, compared or scales)
    if not any(isinstance(each, Transfer) for each in scales[0].spec.regressors):
        return choice
    # The choices are made at given rates of decay, and made again if the best rates are others.
    for turn in range(_MOST_TURNS):
        best = with_best_decays(choice.estimate)
        if turn == _MOST_TURNS - 1 or best.log_likelihood - choice.estimate.log_likelihood < 0.01:
            break
        scales = [replace(each, decays=best.model.data.decays) for each in scales]
        choice = _choose(scales, compared or scales)
    return replace(choice, estimate=best)


def _choose(scales: list[Data], compared: list[Data]) -> Choice:
    data, spec, trace = scales[0], scales[0].spec, Trace()
    regressors, notices = applicable(data)
    _check_presets(data)
    if spec.aic_tests:
        check_names(spec.aic_tests, spec.regressors)
    model = RegArima.starting(data, _first_arima(data, regressors), regressors)
    if len(scales) > 1:
        log, estimate = log_test(replace(model, data=compared[0]), replace(model, data=compared[1]), trace)
        data = scales[log]
        model = replace(model if spec.aic_tests else estimate.changed(), data=data)
    critical = critical_values(data, spec.outliers) if spec.outliers else None

    def tested(model: RegArima) -> Estimate:
        return (spec.aic_tests and aic_tests(model, spec.aic_tests, trace)) or model.estimate()

    def complete(model: RegArima) -> Estimate:
        """The first estimate gets no name, so that the search can let go of it."""
        return search(tested(model), spec.outliers, critical) if spec.outliers and critical else tested(model)

    if isinstance(spec.arima, AutoModel):
        from x11.identify.automodel import AutomaticModel

        automatic = AutomaticModel(data, regressors, spec.arima, critical, trace)
        try:
            return Choice(automatic.run(model.arima), automatic.critical, tuple(trace), notices)
        except AdjustmentError as error:
            english = "automatic identification failed, so {arima} was used: {error}"
            notices += (Message("unidentified", english, arima=str(model.arima), error=str(error)),)
    elif isinstance(spec.arima, PickModel):
        from x11.identify.pickmodel import pick_model

        estimate, passed = pick_model(
            spec.arima, lambda a: complete(RegArima.starting(data, a, regressors)), trace
        )
        if not passed:
            english = (
                "no candidate model passed: {arima} gives the regression effects, "
                "and the series is not extended with forecasts"
            )
            notices += (Message("no_candidate", english, arima=str(estimate.model.arima)),)
        return Choice(estimate, critical, tuple(trace), notices, passed)
    return Choice(complete(model), critical, tuple(trace), notices)


def _first_arima(data: Data, regressors: Regressors) -> Arima:
    """The spec's own orders, or those with which the automatic choices begin."""
    spec = data.spec
    if isinstance(spec.arima, Arima):
        return spec.arima
    if spec.has_model and spec.arima is None:
        return Arima()
    return (
        Arima.of(0, 1, 1) if data.axis.frequency == 1 or any(map(is_fixed_seasonal, regressors)) else AIRLINE
    )


def _check_presets(data: Data) -> None:
    spec = data.spec
    if not spec.presets:
        return
    tested = (
        spec.aic_tests.trading_day + spec.aic_tests.length + spec.aic_tests.easter if spec.aic_tests else ()
    )
    names = [column.name for each in spec.regressors + tested for column in data.columns(each)]
    names += spec.arima.parameter_names if isinstance(spec.arima, Arima) else ()
    transfers = (each for each in spec.regressors if isinstance(each, Transfer))
    names += [preset.name for each in transfers for preset in data.decay_presets(each)]
    known = {name.lower() for name in names}
    if unknown := [preset.name for preset in spec.presets if preset.name.lower() not in known]:
        raise SpecError(
            f"a value is given for {', '.join(unknown)}, which the model lacks; "
            f"its coefficients are {', '.join(dict.fromkeys(names)) or 'chosen automatically'}"
        )
