"""The base class of users' problems, and their solutions."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import Any

from metaheur.errors import InputError, PluginError
from metaheur.problem import Problem
from metaheur_kernels.rng import Rng

Changes = Mapping[int, Any]


class CustomProblem(Problem):
    """A problem whose solutions are lists of a fixed length. Write `cost`, `start` and `move`.

    `delta` makes it faster, and `crossover` opens the methods that need one. The items of a
    list must not change in place: use numbers, text or tuples.
    """

    @abstractmethod
    def cost(self, values: list[Any]) -> float:
        """Return the number to minimise."""

    @abstractmethod
    def start(self, rng: Rng) -> Iterable[Any]:
        """Return the values of a first solution."""

    @abstractmethod
    def move(self, values: list[Any], rng: Rng) -> Changes:
        """Return a small random change as `{position: new value}`, and leave `values` alone."""

    def delta(self, values: list[Any], changes: Changes) -> float:
        """Return what `changes` would add to the cost. If you leave this out, `cost` is used."""
        raise NotImplementedError

    def crossover(self, first: list[Any], second: list[Any], rng: Rng) -> Iterable[Any]:
        """Return the values of a child, and leave the parents alone."""
        raise NotImplementedError

    def defines(self, method: str) -> bool:
        """Return whether the subclass has its own `delta` or `crossover`."""
        return getattr(type(self), method) is not getattr(CustomProblem, method)

    @cached_property
    def size(self) -> int:
        """The length of a solution."""
        return len(list(self.start(Rng(0))))

    @property
    def defaults(self) -> Mapping[str, Any]:
        return {
            "method": "ils",
            "constructor": "own-start",
            "perturbation": "random-moves",
            "local_search": "random-descent",
            "crossover": "own-crossover",
            "move": "own-move",
        }

    def solution(self, values: Iterable[Any]) -> Vector:
        listed = self._listed(values)
        return Vector(self, listed, self.evaluate(listed))

    def decode(self, solution: Vector) -> list[Any]:
        return list(solution.values)

    def evaluate(self, values: Iterable[Any]) -> float:
        cost = self.cost(self._listed(values))
        return cost.item() if hasattr(cost, "item") else cost  # NumPy's numbers are not JSON's.

    def _listed(self, values: Iterable[Any]) -> list[Any]:
        listed = list(values)
        if len(listed) != self.size:
            raise InputError(f"a solution has {self.size} values, not {len(listed)}")
        return listed


class Vector:
    """A solution of a `CustomProblem`. Read its `values`, and change them through `apply`."""

    def __init__(self, problem: CustomProblem, values: list[Any], cost: float) -> None:
        self.problem, self.values, self.cost = problem, values, cost
        self._has_delta = problem.defines("delta")
        self._committed_cost = cost
        self._committed: dict[int, Any] = {}  # What each changed position held at the commit.

    def cost_after(self, changes: Changes) -> float:
        """Return the cost that `changes` would lead to."""
        if not hasattr(changes, "items"):
            raise PluginError(f"a move must be a dict of position: new value, not {changes!r}")
        if self._has_delta:
            return self.cost + self.problem.delta(self.values, changes)
        changed = self.values.copy()
        for position, value in changes.items():
            changed[position] = value
        return self.problem.cost(changed)

    def apply(self, changes: Changes, cost: float | None = None) -> None:
        """Make the changes. Pass what `cost_after` returned, if you have it, to save a call."""
        self.cost = self.cost_after(changes) if cost is None else cost
        for position, value in changes.items():
            self._committed.setdefault(position % len(self.values), self.values[position])
            self.values[position] = value

    def copy(self) -> Vector:
        """Return an independent solution in the same state, committed."""
        return Vector(self.problem, self.values.copy(), self.cost)

    def commit(self) -> None:
        """Make the present state the one that `rollback` returns to."""
        self._committed.clear()
        self._committed_cost = self.cost

    def rollback(self) -> None:
        """Undo every change since the last `commit`."""
        for position, value in self._committed.items():
            self.values[position] = value
        self._committed.clear()
        self.cost = self._committed_cost

    def snapshot(self) -> Vector:
        """Remember the present state."""
        return self.copy()

    def restore(self, state: Vector) -> None:
        """Take on the state of a snapshot, or of another solution."""
        pairs = enumerate(zip(self.values, state.values, strict=True))
        self.apply({position: new for position, (old, new) in pairs if new is not old}, state.cost)

    def __repr__(self) -> str:
        return f"<Vector of {len(self.values)} values, cost {self.cost}>"
