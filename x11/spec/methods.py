"""The options of the methods beside X-11, and the names that model sets and flags give them."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from math import inf
from types import MappingProxyType
from typing import TypeAlias

from x11.core.errors import SpecError
from x11.spec.passes import X11


@dataclass(frozen=True)
class Seats:
    """The canonical decomposition of the fitted ARIMA model. The options and defaults are X-13's.

    Example:
        >>> adjust(series, Spec("log", AIRLINE, method=Seats())).decomposition.method
        'seats'
    """

    #: Stationary AR roots weaker than this go to the transitory component.
    rmod: float = 0.5
    #: How near, in degrees, a complex AR root must lie to a seasonal frequency to be seasonal.
    epsphi: float = 2.0
    #: MA roots nearer to the unit circle than this are moved back to it.
    xl: float = 0.99
    #: Put a simpler model in the place of one that has no admissible decomposition, instead of refusing it.
    noadmiss: bool = False
    appendfcst: bool = False

    def __post_init__(self) -> None:
        if not 0 <= self.rmod <= 1:
            raise SpecError(f"rmod is {self.rmod}; it must lie between 0 and 1")
        if not 0 <= self.epsphi < 15:
            raise SpecError(f"epsphi is {self.epsphi}; it must be at least 0 and under 15 degrees")
        if not 0.5 <= self.xl < 1:
            raise SpecError(f"xl is {self.xl}; it must be at least 0.5 and under 1")


@dataclass(frozen=True)
class Structural:
    """Harvey's basic structural model: a local linear trend, a drifting seasonal and noise.

    Example:
        >>> adjust(series, Spec(method=Structural((1e-4, 1e-4, 0, 1e-6)))).decomposition.method
        'structural'
    """

    #: Of the irregular, the level, the slope and the seasonal; left out, they are estimated.
    variances: tuple[float, float, float, float] | None = None

    def __post_init__(self) -> None:
        given = self.variances
        if given is not None and not (len(given) == 4 and all(0 <= v < inf for v in given) and any(given)):
            raise SpecError(f"variances is {given}; give four, none negative and at least one positive")


@dataclass(frozen=True)
class Stl:
    """Seasonal-trend decomposition by loess. `years` is the window that smooths each month's values.

    Example:
        >>> adjust(series, Spec("log", AIRLINE, method=Stl(years=7))).decomposition.method
        'stl'
    """

    years: int = 11
    robust: bool = True

    def __post_init__(self) -> None:
        if self.years < 3 or self.years % 2 == 0:
            raise SpecError(f"STL's window is {self.years} years; it must be odd and at least 3")


@dataclass(frozen=True)
class HoltWinters:
    """Exponential smoothing of level, slope and seasonal.

    Example:
        >>> adjust(series, Spec("log", AIRLINE, method=HoltWinters((0.5, 0, 0.2)))).decomposition.method
        'holt-winters'
    """

    #: The weights of the level, the slope and the seasonal; left out, they are estimated.
    smoothing: tuple[float, float, float] | None = None

    def __post_init__(self) -> None:
        given = self.smoothing
        if given is not None and not (len(given) == 3 and all(0 <= weight <= 1 for weight in given)):
            raise SpecError(f"smoothing is {given}; give three weights between 0 and 1")


@dataclass(frozen=True)
class Classical:
    """The ratio to a centred moving average of one year, averaged by calendar month.

    Example:
        >>> adjust(series, Spec("log", AIRLINE, method=Classical())).decomposition.method
        'classical'
    """


@dataclass(frozen=True)
class Dummies:
    """Regression on monthly dummies and a smooth trend. With `moving`, each effect drifts in a line.

    Example:
        >>> adjust(series, Spec("log", AIRLINE, method=Dummies(moving=True))).decomposition.method
        'moving-dummies'
    """

    moving: bool = False


@dataclass(frozen=True)
class Trigonometric:
    """Regression on seasonal sines and cosines and a smooth trend.

    It takes the first `harmonics` seasonal frequencies; left out, the BIC chooses among them all.

    Example:
        >>> adjust(series, Spec("log", AIRLINE, method=Trigonometric(3))).decomposition.method
        'trigonometric'
    """

    harmonics: int | None = None

    def __post_init__(self) -> None:
        if self.harmonics is not None and not 1 <= self.harmonics <= 6:
            raise SpecError(f"harmonics is {self.harmonics}; a year of months has 1 to 6")


Method: TypeAlias = X11 | Seats | Structural | Stl | HoltWinters | Classical | Dummies | Trigonometric

#: Every method under its public name, with its default options.
METHODS: Mapping[str, Method] = MappingProxyType(
    {
        "x11": X11(),
        "seats": Seats(),
        "structural": Structural(),
        "stl": Stl(),
        "holt-winters": HoltWinters(),
        "classical": Classical(),
        "dummies": Dummies(),
        "moving-dummies": Dummies(moving=True),
        "trigonometric": Trigonometric(),
    }
)


def method_named(name: str) -> Method:
    """The method that a model set or a flag names, with its default options.

    Raises:
        SpecError: It is not one of `METHODS`.

    Example:
        >>> method_named("stl")
        Stl(years=11, robust=True)
    """
    try:
        return METHODS[name.strip().lower()]
    except KeyError:
        raise SpecError(f"unknown method {name!r}; choose from {', '.join(METHODS)}") from None


def method_name(method: Method) -> str:
    """The public name of a method, whatever its options.

    Example:
        >>> method_name(Stl(years=7))
        'stl'
    """
    if isinstance(method, Dummies):
        return "moving-dummies" if method.moving else "dummies"
    return next(name for name, default in METHODS.items() if type(default) is type(method))
