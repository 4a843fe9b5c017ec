"""Frozen, typed descriptions of an adjustment."""

from x11.spec.methods import (
    METHODS,
    Classical,
    Dummies,
    HoltWinters,
    Method,
    Seats,
    Stl,
    Structural,
    Trigonometric,
    method_name,
    method_named,
)
from x11.spec.model import (
    AIRLINE,
    EASTER_CANDIDATES,
    TRADING_DAY_CANDIDATES,
    AicTests,
    Arima,
    AutoModel,
    Estimation,
    OutlierSearch,
    PickModel,
    Preset,
    PriorFactors,
    Span,
)
from x11.spec.names import parse_regressor, parse_regressors
from x11.spec.passes import X11, Force, IrregularRegression, Mode, Pinned, SeasonalFilter
from x11.spec.regressors import (
    Easter,
    Effect,
    Feast,
    Holiday,
    Interval,
    Outlier,
    Predefined,
    Regime,
    Regressor,
    Sincos,
    StockDays,
    Transfer,
    UserRegressor,
    WorkingDays,
    carnival,
    corpus_christi,
)
from x11.spec.whole import AUTOMATIC, Spec

__all__ = [
    "AIRLINE", "AUTOMATIC", "EASTER_CANDIDATES", "METHODS", "TRADING_DAY_CANDIDATES", "X11", "AicTests",
    "Arima", "AutoModel", "Classical", "Dummies", "Easter", "Effect", "Estimation", "Feast", "Force",
    "Holiday", "HoltWinters", "Interval", "IrregularRegression", "Method", "Mode", "Outlier",
    "OutlierSearch", "PickModel", "Pinned", "Predefined", "Preset", "PriorFactors", "Regime", "Regressor",
    "SeasonalFilter", "Seats", "Sincos", "Span", "Spec", "Stl", "StockDays", "Structural", "Transfer",
    "Trigonometric", "UserRegressor", "WorkingDays", "carnival", "corpus_christi", "method_name",
    "method_named", "parse_regressor", "parse_regressors",
]  # fmt: skip
