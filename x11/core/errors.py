"""What the engine raises. Each message names the cause and the way out."""


class AdjustmentError(ValueError):
    """Any refusal or failure of the engine."""


class SpecError(AdjustmentError):
    """The spec contradicts itself or does not suit the series."""


class SeriesError(AdjustmentError):
    """The series cannot be adjusted as it stands."""


class ExactFitError(SeriesError):
    """The series has too little noise to estimate a model from, in logs or in levels."""

    def __init__(self, message: str, log: bool = False) -> None:
        super().__init__(message)
        self.log = log


class CollinearityError(SpecError):
    """Some regressors repeat what others already say."""


class ConvergenceError(AdjustmentError):
    """The estimation did not settle."""
