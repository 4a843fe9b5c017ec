"""The ARIMA orders that a search may try."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache
from itertools import islice, product
from typing import NamedTuple

from models.schema.model import Model
from x11 import Arima


class Orders(NamedTuple):
    p: int
    d: int
    q: int
    sp: int
    sd: int
    sq: int
    constant: int = 0

    @classmethod
    def of(cls, model: Model) -> Orders:
        return cls(*_parsed(model.arima), int("const" in model.regressors))

    def given_to(self, model: Model) -> Model:
        """The model under these orders, with its parameters estimated."""
        outliers = model.outliers
        calendar = (name for name in model.regressors if name != "const" and name not in outliers)
        regressors = (*calendar, *self.regressors, *outliers)
        return model.model_copy(update={"arima": self.arima, "regressors": regressors, **NOTHING_FIXED})

    @property
    def arima(self) -> str:
        return "({} {} {})({} {} {})".format(*self)

    @property
    def may_stall(self) -> bool:
        """Whether X-13 often stops short of the likelihood's maximum, or at another peak."""
        return bool(self.sp and (self.sq or self.q)) or bool(self.p and self.q)

    @property
    def regressors(self) -> tuple[str, ...]:
        return ("const",) * self.constant

    @property
    def parameters(self) -> int:
        return self.p + self.q + self.sp + self.sq

    @property
    def guesses(self) -> list[tuple[float, ...]]:
        """X-13's first guess with more smoothing, and the far end of an ARMA factor's ridge."""
        ar, ma = (0.1,) * (self.p + self.sp), (0.2,) * self.q + (0.5,) * self.sq
        return [(*ar, *ma), *([(0.5, *ar[1:], 0.7, *ma[1:])] if self.p and self.q else [])]

    def adapted(self, other: Orders, parameters: tuple[float, ...]) -> tuple[float, ...]:
        """A start for these orders from the parameters of `other`: each factor is cut or lengthened."""
        left, adapted = iter(parameters), []
        for factor in ("p", "sp", "q", "sq"):
            own = [*islice(left, getattr(other, factor)), *[_SMALL] * getattr(self, factor)]
            lost = {"p": other.d - self.d, "sp": other.sd - self.sd}.get(factor, 0)
            adapted += ([_NEARLY_ONE, *own] if lost > 0 else own)[: getattr(self, factor)]
        return tuple(adapted)

    def trimmed(self, parameters: tuple[float, ...]) -> Orders:
        """Without the highest lags of each factor, where their parameters are next to zero.

        A seasonal AR parameter next to one becomes a difference.
        """
        left, orders = iter(parameters), {}
        for factor in ("p", "sp", "q", "sq"):
            own = enumerate(islice(left, getattr(self, factor)), start=1)
            orders[factor] = max((lag for lag, size in own if abs(size) > 2 * _SMALL), default=0)
        if orders["sp"] == 1 and not self.sd and parameters[self.p] > 1 - _SMALL:
            orders |= {"sp": 0, "sd": 1}
        return self._replace(**orders)

    def neighbours(self) -> Iterator[Orders]:
        """One order up or down, then one traded for another of the same factor."""
        steps = [{field: step} for field in self._fields for step in (-1, 1)]
        trades = (("p", "q"), ("p", "d"), ("sp", "sq"), ("sp", "sd"))
        steps += [{first: step, second: -step} for first, second in trades for step in (-1, 1)]
        steps += [{"d": step, "q": step} for step in (-1, 1)] + [{"p": step, "q": step} for step in (-1, 1)]
        steps += [{"d": -step, "p": step, "constant": step} for step in (-1, 1)]
        steps += [{"d": -step, "q": -step, "constant": step} for step in (-1, 1)]
        for step in steps:
            other = self._replace(**{field: getattr(self, field) + by for field, by in step.items()})
            within = all(0 <= order <= most for order, most in zip(other, _HIGHEST, strict=True))
            if within and other.parameters <= _MOST_PARAMETERS:
                yield other


@cache
def _parsed(arima: str) -> tuple[int, int, int, int, int, int]:
    return Arima.parse(arima).orders


NOTHING_FIXED = {"parameters": (), "coefficients": ()}
#: Where a new parameter starts, and one that takes the place of a difference.
_SMALL, _NEARLY_ONE = 0.01, 0.95
_HIGHEST, _MOST_PARAMETERS = Orders(4, 2, 4, 2, 1, 2, 1), 8
_REGULAR = ((0, 1, 1), (1, 1, 0), (1, 1, 1), (0, 1, 2), (2, 1, 0), (0, 1, 0), (2, 1, 1), (1, 0, 0), (3, 1, 0),
            (1, 1, 2), (2, 1, 2), (1, 0, 1), (2, 0, 0), (3, 1, 1), (0, 2, 2))  # fmt: skip
_SEASONAL = ((1, 1, 1), (1, 0, 1), (1, 1, 0), (1, 0, 0), (0, 1, 0), (2, 1, 1), (2, 0, 1))

#: Where a search starts: what automatic identification picks most, the commonest first.
COMMON = (
    *(Orders(*regular, 0, 1, 1) for regular in _REGULAR),
    *(Orders(*regular, *seasonal) for regular, seasonal in product(_REGULAR[:2], _SEASONAL)),
)
#: The shapes on which X-13 stalls, the commonest in IBGE's notes first.
STALLING = tuple(
    orders
    for regular in ((0, 1, 1), (1, 1, 1), (0, 1, 2), (2, 1, 1), (2, 1, 2))
    for seasonal in ((0, 1, 1), (1, 1, 1), (2, 1, 1), (1, 0, 1), (2, 0, 1))
    if (orders := Orders(*regular, *seasonal)).may_stall
)
