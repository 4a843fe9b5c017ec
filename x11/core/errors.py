"""What the engine raises. Each message names the cause and the way out."""


class AdjustmentError(ValueError):
    """Any refusal or failure of the engine.

    Example:
        >>> try:
        ...     adjust(series[:12])
        ... except AdjustmentError as error:
        ...     print(error)
        the series has 12 months; at least 36 months are needed
    """


class SpecError(AdjustmentError):
    """The spec contradicts itself or does not suit the series.

    Example:
        >>> Spec(forecasts=-1)
        Traceback (most recent call last):
        x11.core.errors.SpecError: the numbers of forecasts and backcasts cannot be negative
    """


class SeriesError(AdjustmentError):
    """The series cannot be adjusted as it stands.

    Example:
        >>> adjust(-series, Spec("log"))
        Traceback (most recent call last):
        x11.core.errors.SeriesError: the log transform needs positive values, but 1985-01 is ...
    """


class ExactFitError(SeriesError):
    """The series has too little noise to estimate a model from, in logs or in levels."""

    def __init__(self, message: str, log: bool = False) -> None:
        super().__init__(message)
        self.log = log


class CollinearityError(SpecError):
    """Some regressors repeat what others already say.

    Example:
        >>> adjust(series, Spec("log", AIRLINE, parse_regressors("td td1coef")))
        Traceback (most recent call last):
        x11.core.errors.CollinearityError: regressor Weekday is collinear with ...
    """


class ConvergenceError(AdjustmentError):
    """The estimation did not settle.

    Example:
        >>> adjust(series, Spec("log", AIRLINE, estimation=Estimation(max_iterations=1)))
        Traceback (most recent call last):
        x11.core.errors.ConvergenceError: the estimation of (0 1 1)(0 1 1) did not converge ...
    """
