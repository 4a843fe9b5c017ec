"""Best-first search, for costs that are dear to compute and too rough for a plain descent."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, field
from typing import Generic, TypeVar

_State = TypeVar("_State", bound=Hashable)
_Kind = TypeVar("_Kind", bound=Hashable)


@dataclass
class Search(Generic[_State]):
    """Remembers each state's cost, and stops at the first that is `enough` or when `budget` are tried."""

    cost: Callable[[_State], float]
    enough: float
    budget: int
    costs: dict[_State, float] = field(default_factory=dict)

    @property
    def done(self) -> bool:
        return len(self.costs) >= self.budget or min(self.costs.values(), default=float("inf")) <= self.enough

    @property
    def ranked(self) -> list[_State]:
        """The cheapest first; among equals, the one tried first."""
        return sorted(self.costs, key=self.costs.__getitem__)

    @property
    def best(self) -> _State:
        return min(self.costs, key=self.costs.__getitem__)

    def leaders(self, kind: Callable[[_State], _Kind], count: int) -> dict[_Kind, _State]:
        """The cheapest kinds, each with its cheapest state."""
        found: dict[_Kind, _State] = {}
        for state in self.ranked:
            found.setdefault(kind(state), state)
        return dict(list(found.items())[:count])

    def visit(self, states: Iterable[_State]) -> None:
        if self.done:
            return
        for state in states:
            if state not in self.costs:
                self.costs[state] = cost = self.cost(state)
                if cost <= self.enough or len(self.costs) >= self.budget:
                    return

    def explore(self, neighbours: Callable[[_State], Iterable[_State]], patience: int) -> None:
        """Visit the neighbours of the best state not yet opened, until `patience` in a row gain nothing."""
        opened: set[_State] = set()
        idle = 0
        while idle < patience and not self.done and len(opened) < len(self.costs):
            record = self.costs[self.best]
            state = next(each for each in self.ranked if each not in opened)
            opened.add(state)
            self.visit(neighbours(state))
            idle = 0 if self.costs[self.best] < 0.99 * record else idle + 1
